"""A small course with every kind of exercise, and students who work it."""

import csv
import json

from notebook_support import write_notebook

from fishlab.course.cli import main

BLANKS = {"Z = ...": "Z = 0.693", "A = ...": "A = 0.5", "return ...": "return 2 * x"}
BLANKS |= {"mine = ...": "mine = own + 1", "letter = ...": "letter = 'b'"}
SOLUTION = [
    "md:# 01 Demo: solutions",
    "import numpy as np\n\nfrom fishlab import check\nfrom fishlab.course import own_seed",
    """### BEGIN KEY
from fishlab.course import Choice, Function, Key, Number, key
@key("demo-1")
def _():
    Z = Number(np.log(2), slips={"Fraction, not rate.": 0.5})
    return Key(Z=Z, A=Number(0.5), hints=["Nudge."])
@key("demo-2")
def _():
    return Key(double=Function(lambda x: 2 * x, [(np.arange(3.0),), (7,)]), hints=[])
@key("demo-3")
def _():
    return Key(mine=Number(own_seed("demo-3") % 1000 + 1), hints=[])
@key("demo-4")
def _():
    return Key(letter=Choice("b", slips={"a": "Not a."}), hints=[])
### END KEY""",
    '### BEGIN SOLUTION\nZ = np.log(2)\nA = 0.5\n### END SOLUTION\ncheck("demo-1", Z=Z, A=A)',
    "def double(x):\n    ### BEGIN SOLUTION\n    return x + x\n    ### END SOLUTION\n"
    'check("demo-2", double=double)',
    'own = own_seed("demo-3") % 1000',
    '### BEGIN SOLUTION\nmine = own + 1\n### END SOLUTION\ncheck("demo-3", mine=mine)',
    '### BEGIN SOLUTION\nletter = "b"\n### END SOLUTION\ncheck("demo-4", letter)',
    "md:**Your answer to demo-4**\n\n"
    "<!-- ### BEGIN SOLUTION -->\nModel.\n<!-- ### END SOLUTION -->",
]


def make_course(folder):
    write_notebook(folder / "solutions/01-demo.ipynb", *SOLUTION)
    return folder


def worked(copy, **changes):
    """Return a student copy as JSON, with its blanks filled rightly, and then any changes made."""
    notebook = json.loads(copy.read_text("utf-8"))
    for cell in notebook["cells"]:
        cell["source"] = "".join(cell["source"])
        for old, new in [*BLANKS.items(), *changes.values()]:
            cell["source"] = cell["source"].replace(old, new)
    return notebook


def place_of(notebook, text):
    return next(i for i, cell in enumerate(notebook["cells"]) if text in cell["source"])


def add_cell(notebook, before, source, kind="code"):
    cell = {
        "cell_type": kind,
        "id": f"added-{len(notebook['cells'])}",
        "metadata": {},
        "source": source,
    }
    cell |= {"outputs": [], "execution_count": None} if kind == "code" else {}
    notebook["cells"].insert(place_of(notebook, before) if before else len(notebook["cells"]), cell)
    return notebook


def save(path, notebook):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(notebook), "utf-8")


def run(*words):
    return main([str(word) for word in words])


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
