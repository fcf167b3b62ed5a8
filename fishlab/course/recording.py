"""What `check` does in a graded copy: it keeps the answer, and has no key to judge it by."""

import json
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from fishlab.course.answers import is_blank
from fishlab.course.keys import EXERCISES
from fishlab.course.student import STUDENT, plain_name

# No answer in a course is longer than this, and a longer one need not be carried to be wrong.
_MOST_VALUES, _MOST_LETTERS = 100_000, 500


def still_to_do(answer: Any) -> bool:
    """Say whether an answer is blank, or is a function that still has its ``return ...``."""
    code = getattr(answer, "__code__", None)
    return is_blank(answer) or bool(code and ... in code.co_consts and not code.co_names)


@dataclass
class Recorder:
    """The exercises of a graded copy, and whether each has an answer.

    While a hand-in is being graded, each answer is also added to the file `log`. `trials` then has
    the inputs on which to try a function, by exercise and part.
    """

    answered: dict[str, bool] = field(default_factory=dict)
    log: Path | None = None
    trials: Mapping[str, Mapping[str, Sequence[tuple[Any, ...]]]] = field(default_factory=dict)

    def record(self, exercise: str, unnamed: Sequence[Any], answers: Mapping[str, Any]) -> None:
        """Keep what was given to one call of `check`."""
        self.answered[exercise] = not all(map(still_to_do, [*unnamed, *answers.values()]))
        if self.log is None:
            return
        trials = self.trials.get(exercise, {})
        given = dict(answers) | ({"": unnamed[0]} if len(unnamed) == 1 and not answers else {})
        kept = {
            part: _kept(value, trials.get(part or next(iter(trials), "")))
            for part, value in given.items()
        }
        with self.log.open("a", encoding="utf-8") as file:
            file.write(json.dumps({"exercise": exercise, "answers": kept}) + "\n")


RECORDER = Recorder()


def _as_data(value: Any) -> Any:
    """Return an answer as JSON can hold it. What a check cannot read becomes its type's name."""
    if is_blank(value):
        return None
    if isinstance(value, str):
        return value[:_MOST_LETTERS]
    try:
        values = np.asarray(sorted(value) if isinstance(value, set) else value)
        if values.size <= _MOST_VALUES:
            return (values if values.dtype.kind in "bU" else values.astype(float)).tolist()
    except Exception:
        pass
    return {"type": type(value).__name__}


def _kept(value: Any, trials: Sequence[tuple[Any, ...]] | None) -> Any:
    """Return an answer as data. A function is replaced by what it returns in each trial."""
    if trials is None or not callable(value):
        return _as_data(value)
    outputs: list[Any] = []
    for arguments in trials:
        try:
            with np.errstate(all="ignore"):
                output = value(*deepcopy(arguments))
        except (Exception, SystemExit) as error:
            return {"outputs": outputs, "error": f"{type(error).__name__}: {error}"[:_MOST_LETTERS]}
        outputs.append("..." if output is ... else _as_data(output))
    return {"outputs": outputs}


def record_answers(exercises: Sequence[str], student: str = "") -> None:
    """Make `check` record the answers to these exercises. A graded copy calls this near its top."""
    EXERCISES.clear()
    RECORDER.answered = dict.fromkeys(exercises, False) | RECORDER.answered
    if student and RECORDER.log is None:
        STUDENT.name, STUDENT.fixed = plain_name(student), True
