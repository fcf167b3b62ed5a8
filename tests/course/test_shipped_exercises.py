"""Every student copy runs untouched, and every check in it can tell right from wrong."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from notebook_support import sources
from support import ROOT

from fishlab import check, progress
from fishlab.course import Choice, Function, Number
from fishlab.course.keys import EXERCISES
from fishlab.course.release import pending

COPIES = sorted((ROOT / "exercises").glob("*.ipynb"))


@pytest.fixture(params=COPIES, ids=lambda path: path.stem)
def copy(request, tmp_path, monkeypatch):
    """Run a student copy from top to bottom in an empty folder."""
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    with plt.rc_context():
        for source in sources(request.param, "code"):
            exec(source, names)
    return request.param


def three_figures(values):
    return np.vectorize(lambda value: float(f"{value:.3g}"))(values)


def right(answer):
    if isinstance(answer, Number):
        return three_figures(answer.value)
    return "".join(answer.right) if isinstance(answer, Choice) else answer.reference


def wrong(answer):
    """Return wrong answers, each with the reply that it must get, or None for any."""
    if isinstance(answer, Choice):
        return list(answer.slips.items())
    slips = [(value, reply) for reply, value in answer.slips.items()]
    if isinstance(answer, Function):
        return [(lambda *given: 1.3 * np.asarray(answer.reference(*given)) + 0.1, None), *slips]
    finite = np.where(np.isfinite(answer.value), answer.value, 1)
    return [
        (np.where(finite == 0, 1, finite * factor), None) for factor in (0.63, 1.47, -1)
    ] + slips


def test_untouched_nothing_is_attempted_and_then_every_check_tells_right_from_wrong(copy):
    statuses = progress().statuses
    assert len(statuses) >= 6
    assert set(statuses.values()) == {"unattempted"}

    for name, exercise in EXERCISES.items():
        answers = exercise.key.answers
        good = {part: right(answer) for part, answer in answers.items()}
        assert check(name, **good).status == "correct", name
        assert len(exercise.key.hints) >= 2, name
        assert any(answer.slips for answer in answers.values()), f"{name} knows no likely slip"
        for part, answer in answers.items():
            for value, reply in wrong(answer):
                feedback = check(name, **good | {part: value})
                assert feedback.status == "incorrect", (name, part, reply)
                assert reply in (None, feedback.parts[part].reply), (name, part, reply)


@pytest.mark.parametrize("path", COPIES, ids=lambda path: path.stem)
def test_the_solution_asserts_that_all_is_correct_and_the_copy_shows_none_of_it(path):
    assert "assert progress().complete" in sources(ROOT / "solutions" / path.name)[-1]
    assert not re.search(r"### BEGIN|@key|slips=|assert ", path.read_text("utf-8"))


def test_the_student_copies_are_up_to_date():
    assert list(pending(ROOT)) == []
