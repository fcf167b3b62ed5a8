"""The capstone's worked answers are right for whichever stock a name draws."""

import matplotlib.pyplot as plt
import pytest
from notebook_support import sources
from support import ROOT

from fishlab import check, progress
from fishlab.course import sign
from fishlab.course.keys import EXERCISES

# The dashboard only draws, and has tests of its own.
CELLS = [
    source
    for source in sources(ROOT / "solutions/21-manage-a-fishery.ipynb", "code")
    if "dashboard" not in source
]
NAMES = ["Zoë Ångström", "李明", "O'Brien", *(f"Student {number}" for number in range(47))]

pytestmark = pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")


def solved_as(name):
    names = {"__name__": "__main__"}
    with plt.rc_context():
        for source in CELLS:
            exec(source.replace('sign("")', f"sign({name!r})"), names)
    return names


@pytest.mark.parametrize("name", NAMES)
def test_the_solution_passes_and_no_slip_does(name):
    solved_as(name)
    assert set(progress().statuses.values()) == {"correct"}
    for exercise in EXERCISES.values():
        for part, answer in exercise.key.answers.items():
            for slip in answer.slips.values():
                assert answer.judge(slip).status == "incorrect", part


def test_a_new_name_starts_afresh_and_another_spelling_does_not():
    names = solved_as("Ada  Lovelace")
    sign(" ada lovelace")
    assert progress().complete
    sign("Grace")
    assert set(progress().statuses.values()) == {"unattempted"}
    assert (
        check("capstone-5", **{n: names[n] for n in ("B0", "B_now", "overfishing")}).status
        == "incorrect"
    )
