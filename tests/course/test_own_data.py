"""From chapter 3 on, each notebook has an exercise in which a classmate's answers are no help."""

import re
import warnings

import matplotlib.pyplot as plt
import pytest
from notebook_support import sources
from support import ROOT

from fishlab import check
from fishlab._core.errors import FishlabWarning
from fishlab.course import Number, sign
from fishlab.course.keys import EXERCISES
from fishlab.course.student import STUDENT

SOLUTIONS = [path for path in sorted((ROOT / "solutions").glob("*.ipynb")) if path.name >= "03"]
NAMES = ["Ada", "Björn", "Chen"]


def own_exercises(cells):
    """Return the exercises whose keys use `own_seed`, and the cells that it takes to work them."""
    keys = {name: i for i, cell in enumerate(cells) for name in re.findall(r'@key\("(.+)"\)', cell)}
    own = [name for name, i in keys.items() if "own_seed(" in cells[i]]
    assert own, "No key draws its data from own_seed."
    last = max(i for i, cell in enumerate(cells) if re.search(rf'check\(\s*"{own[-1]}"', cell))
    return own, cells[: min(keys.values())] + cells[keys[own[0]] : last + 1]


def work(cells, student):
    """Run cells for one student of a roster, and return the answers given to each check."""
    STUDENT.fixed = False
    sign(student)
    STUDENT.fixed = True

    answers, names = {}, {"__name__": "__main__"}
    with plt.rc_context(), warnings.catch_warnings():
        warnings.simplefilter("ignore", FishlabWarning)
        for source in cells:
            exec(source, names)
            names["check"] = lambda name, **given: answers.update({name: given})
    return answers


def numbers(name):
    return [answer for answer in EXERCISES[name].key.answers.values() if isinstance(answer, Number)]


@pytest.mark.parametrize("path", SOLUTIONS, ids=lambda path: path.stem)
def test_each_student_has_answers_of_their_own(path):
    exercises, cells = own_exercises(sources(path, "code"))
    classmates = []
    for student in NAMES:
        answers = work(cells, student)
        for name in exercises:
            # This fails if the key and the visible cell draw different data.
            assert check(name, **answers[name]).status == "correct", (name, student)

        # A task with many right answers, such as a control rule, may suit two stocks.
        numerical = [name for name in exercises if numbers(name)]
        assert numerical
        for name in numerical:
            for copied in classmates:
                assert check(name, **copied[name]).status == "incorrect", (name, student)
            for answer in numbers(name):
                for reply, slip in answer.slips.items():
                    assert answer.judge(slip).reply == reply, (name, student)
        classmates.append(answers)
