import shutil

import pytest
from notebook_support import SOLUTION_CELLS, write_notebook
from support import ROOT

from fishlab.course.keys import EXERCISES
from fishlab.course.recording import RECORDER
from fishlab.course.student import STUDENT


def forget_the_notebook():
    EXERCISES.clear()
    RECORDER.answered.clear()
    STUDENT.name, STUDENT.fixed = "", False


@pytest.fixture(autouse=True)
def no_keys_loaded():
    """Start each test as a new kernel would, and leave nothing for the examples in docstrings."""
    forget_the_notebook()
    yield
    forget_the_notebook()


@pytest.fixture
def course(tmp_path):
    """A course with one solution notebook, and the real course's settings for its site."""
    folder = tmp_path / "my course"
    write_notebook(folder / "solutions/01-demo.ipynb", *SOLUTION_CELLS)
    shutil.copy(ROOT / "_config.yml", folder)
    (folder / "_toc.yml").write_text("format: jb-book\nroot: solutions/01-demo\n")
    return folder
