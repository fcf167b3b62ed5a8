"""A forked kernel must be no different from one that Jupyter starts, but for its speed."""

import json
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Kernels are forked on Linux only.")

# In a process of its own, since the choice of kernels lasts as long as the process.
RUNNER = """
import json, os, sys
from fishlab.course.startup import skip_unused_grammar
skip_unused_grammar()
import nbformat, psutil
from nbclient import NotebookClient
from nbclient.exceptions import DeadKernelError
from fishlab.course.warm_kernels import use_warm_kernels

def run(*cells):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    try:
        NotebookClient(notebook, resources={"metadata": {"path": "pages"}}).execute()
    except DeadKernelError:
        return "died"
    return [[out.get("data") or out["text"] for out in cell.outputs] for cell in notebook.cells]

found = []
for step in json.load(sys.stdin):
    if step == "warm":
        use_warm_kernels()
        os.environ["SET_LATER"] = "yes"
    elif step == "lose the server":
        psutil.Process().children()[0].kill()
    else:
        found.append(run(*step))
print(json.dumps(found))
"""
PAGE = [
    "import numpy as np, pandas as pd, matplotlib.pyplot as plt, beside; beside.VALUE",
    "pd.DataFrame(np.arange(60).reshape(2, 30))",
    "plt.plot([1, 3, 2]);",
]
IS_WARM = ["import sys; print('scipy.stats' in sys.modules)"]
DRAW = ["import numpy, os; print(numpy.random.random(), os.environ['SET_LATER'], dir().count('x'))"]


@pytest.fixture
def run(tmp_path):
    (tmp_path / "pages").mkdir()
    (tmp_path / "pages/beside.py").write_text("VALUE = 42")

    def run(*steps):
        command = [sys.executable, "-c", RUNNER]
        return json.loads(
            subprocess.check_output(command, input=json.dumps(steps).encode(), cwd=tmp_path)
        )

    return run


def test_a_page_has_the_same_outputs_and_kernels_share_nothing(run):
    steps = PAGE, "warm", PAGE, IS_WARM, [*DRAW, "x = 1"], DRAW, ["import os; os._exit(1)"]
    usual, forked, warm, first, second, ended, fallback = run(*steps, "lose the server", IS_WARM)
    assert forked == usual and "image/png" in forked[2][0]
    assert (warm, ended, fallback) == ([["True\n"]], "died", [["False\n"]])
    first, second = (outputs[0][0].split() for outputs in (first, second))
    assert first[0] != second[0] and first[1:] == second[1:] == ["yes", "0"]


def test_a_matplotlibrc_beside_the_page_is_read(run, tmp_path):
    (tmp_path / "pages/matplotlibrc").write_text("lines.linewidth: 7")
    cell = "import matplotlib; print(matplotlib.rcParams['lines.linewidth'])"
    assert run("warm", [cell]) == [[["7.0\n"]]]
