"""Google Colab opens a notebook alone, so that notebook must install fishlab."""

from copy import deepcopy

import nbformat
from nbformat import NotebookNode

from fishlab.course.settings import Repository

FOLDER = "colab"
_CELL = """# On Google Colab, this installs the course's library from the course's own repository.
import importlib.util
import subprocess
import sys

if "google.colab" in sys.modules and not importlib.util.find_spec("fishlab"):
    source = {source!r}
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", source], check=True)"""


def with_install(notebook: NotebookNode, repository: Repository) -> NotebookNode:
    """Return a notebook that begins by installing the package, if it finds itself on Colab."""
    source = f"git+{repository.url}@{repository.branch}"
    source += f"#subdirectory={repository.folder}" if repository.folder else ""
    cell = nbformat.v4.new_code_cell(_CELL.format(source=source))
    cell.id = "fishlab-install"
    copy = deepcopy(notebook)
    first = next((i for i, each in enumerate(copy.cells) if each.cell_type == "code"), None)
    if first is not None:
        copy.cells.insert(first, cell)
    # Cell ids, which older notebooks lack, came with this version of the format.
    for number, each in enumerate(copy.cells):
        each.setdefault("id", f"cell-{number}")
    copy.nbformat_minor = 5
    return copy
