"""Reading and running shipped pages, and small notebooks for the tests of the commands."""

import json
import warnings
from functools import cache
from types import SimpleNamespace

import matplotlib.pyplot as plt
from support import ROOT

SOLUTION_CELLS = [
    "md:# Demo: solutions",
    "import math as m\n\nfrom fishlab import check, progress",
    """### BEGIN KEY
from fishlab.course import Key, Number, key
@key("demo-1")
def _():
    return Key(Z=Number(m.log(2), slips={"Fraction, not rate.": 0.5}), hints=["Nudge."])
### END KEY""",
    """### BEGIN SOLUTION
secret_step = 1 - 0.5
Z = -m.log(secret_step)
### END SOLUTION
check("demo-1", Z=Z)""",
    "md:<!-- ### BEGIN SOLUTION -->\nA secret discussion.\n<!-- ### END SOLUTION -->",
    "### BEGIN HIDDEN TESTS\nassert progress().complete\n### END HIDDEN TESTS\nprogress()",
]


def write_notebook(path, *sources):
    """Write a notebook. A source that starts with 'md:' is a Markdown cell."""
    code = {"cell_type": "code", "outputs": [], "execution_count": None}
    cells = [
        {"id": f"c{i}", "metadata": {}, "source": source.removeprefix("md:")}
        | ({"cell_type": "markdown"} if source.startswith("md:") else code)
        for i, source in enumerate(sources)
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = {"nbformat": 4, "nbformat_minor": 5, "metadata": {"kernelspec": kernel}}
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(notebook | {"cells": cells}), "utf-8")


def sources(path, kind=None):
    """Return the text of each cell of a notebook, or of each cell of one kind."""
    cells = json.loads(path.read_text("utf-8"))["cells"]
    return ["".join(cell["source"]) for cell in cells if kind in (None, cell["cell_type"])]


@cache
def page(name):
    """Run the visible code of a page of the book, and return the names that it leaves.

    A classic method that is a few lines of a page is tested on those very lines.
    """
    cells = json.loads((ROOT / "book" / f"{name}.ipynb").read_text("utf-8"))["cells"]
    names = {"__name__": "__main__"}
    with plt.rc_context(), warnings.catch_warnings(action="ignore"):
        for cell in cells:
            if cell["cell_type"] == "code" and not cell["metadata"].get("tags"):
                exec("".join(cell["source"]), names)
    return SimpleNamespace(**names)
