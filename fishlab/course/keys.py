"""The key of an exercise, and the register of the keys that a notebook has loaded.

A key is a function, so it can compute its answers and slips from the data. A student copy carries
the source of its keys in base64: enough that the answers are not seen by accident, and no secret.
"""

from __future__ import annotations

from base64 import b64decode, b64encode
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from fishlab._core.errors import InputError

if TYPE_CHECKING:
    from fishlab.course.answers import Answer, Status

_FORMAT = "1"


class Key:
    """The answers to an exercise, with its hints.

    Parameters
    ----------
    hints : sequence of str
        In Markdown, from a nudge to the formula.
    why : str, optional
        A sentence or two of plain text on what the answer means, shown once it is right.
    **answers : Number, Choice or Function
        One for each keyword that `check` is to be given.
    """

    def __init__(self, *, hints: Sequence[str], why: str = "", **answers: Answer) -> None:
        if not answers or not all(hasattr(answer, "judge") for answer in answers.values()):
            raise InputError("A Key needs answers, each a Number, a Choice or a Function.")
        self.hints = [hints] if isinstance(hints, str) else list(hints)
        self.why, self.answers = why, answers


@dataclass
class Exercise:
    """A registered key, and how far the student has come with it."""

    build: Callable[[], Key] = field(repr=False)
    status: Status = "unattempted"
    hints_seen: int = 0

    @cached_property
    def key(self) -> Key:
        """The key, computed when it is first needed. Its warnings would give the game away."""
        import warnings

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return self.build()


# A kernel runs one notebook, so this is that notebook's list of exercises.
EXERCISES: dict[str, Exercise] = {}


def key(name: str) -> Callable[[Callable[[], Key]], Callable[[], Key]]:
    """Register the function that builds the key of an exercise.

    Use it as a decorator, in a solution notebook, between ``### BEGIN KEY`` and ``### END KEY``.
    The function may use the notebook's imports and whatever else the key blocks define, but not
    the worked answer, which the student copy lacks.
    """

    def register(build: Callable[[], Key]) -> Callable[[], Key]:
        # Running the cell again keeps the student's progress.
        before = EXERCISES.get(name, Exercise(build))
        EXERCISES[name] = Exercise(build, before.status, before.hints_seen)
        return build

    return register


def pack(source: str) -> str:
    """Return the source of some keys in the form that `load_keys` takes."""
    return f"{_FORMAT}:{b64encode(source.encode()).decode()}"


def load_keys(packed: str) -> None:
    """Register the keys that ``fishlab release`` packed into a student copy, by running them."""
    version, _, encoded = packed.partition(":")
    if version != _FORMAT and version.isdigit():
        raise InputError("This notebook was made by a newer fishlab. Upgrade fishlab to check it.")
    try:
        code = compile(b64decode(encoded, validate=True), "<keys>", "exec")
    except (ValueError, SyntaxError):
        code = None
    if code is None or version != _FORMAT:
        raise InputError("The keys in this cell are damaged. Undo the edit, or get a fresh copy.")
    exec(code, {"__name__": "fishlab_keys"})
