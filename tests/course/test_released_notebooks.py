"""What users stored with each release still runs, checks and grades. Never edit those files.

A folder of `tests/released/` holds a course with one chapter, a self-checking copy that was
worked, and a graded copy that was worked and handed in, with its roster and gradebook. nbval runs
them too.
"""

import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from grading_support import rows_of, run
from notebook_support import sources
from support import ROOT

from fishlab import progress

RELEASES = sorted(path.parent for path in ROOT.glob("tests/released/*/roster.csv"))
NOTEBOOK = "04-mortality.ipynb"


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def stored(request, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(request.param, tmp_path / "stored"))
    return Path()


@pytest.mark.parametrize(
    ("folder", "status"), [("course/exercises", "unattempted"), ("worked", "correct")]
)
def test_a_student_copy_runs_and_checks_itself(stored, folder, status):
    names = {"__name__": "__main__"}
    with plt.rc_context():
        for source in sources(stored / folder / NOTEBOOK, "code"):
            exec(source, names)
    assert list(progress().statuses.values()) == [status] * 8


def test_hand_ins_get_the_marks_that_they_got(stored):
    assert (
        run("grade", "hand-ins", "--course", "course", "--roster", "roster.csv", "--out", "new.csv")
        == 0
    )
    assert rows_of(stored / "new.csv") == rows_of(stored / "grades.csv")


def test_a_course_releases_again_and_its_copy_is_not_taken_for_an_edited_one(stored):
    assert run("release", "course") == 0
    assert [path.name for path in (stored / "course/exercises").iterdir()] == [NOTEBOOK]


def test_there_is_a_release_to_test():
    assert "0.1.0" in [path.name for path in RELEASES]
