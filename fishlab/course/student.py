"""Who is working a notebook, for exercises in which each student has data of their own."""

import unicodedata
from dataclasses import dataclass
from hashlib import sha256

from fishlab._core.errors import InputError
from fishlab.course.keys import EXERCISES, Exercise


@dataclass
class Student:
    """A name, and whether an instructor has fixed it."""

    name: str = ""
    fixed: bool = False
    # Lets a grader see which keys are the same for everyone.
    seeds_drawn: int = 0


# A kernel runs one notebook, for one student.
STUDENT = Student()


def plain_name(name: str) -> str:
    """Return a name without the differences of case and spacing that typing it twice may bring."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def sign(name: str) -> None:
    """Say who is working this notebook, so that `own_seed` gives data of their own.

    A new name starts the checks afresh. In a copy that was made for one student of a roster, the
    roster's name stands and this does nothing.
    """
    if not isinstance(name, str):
        raise InputError(f'Give your name in quotes, as in sign("Ada"), and not {name!r}.')
    if not STUDENT.fixed and plain_name(name) != STUDENT.name:
        STUDENT.name = plain_name(name)
        EXERCISES.update({each: Exercise(known.build) for each, known in EXERCISES.items()})


def own_seed(label: str) -> int:
    """Return a seed that depends on `label`, such as an exercise's name, and on the student.

    Call it both where the data are made and in the key. Everyone gets the same seed unless they
    have called `sign`, or have a copy from ``fishlab release --graded --roster``.

    Examples
    --------
    >>> own_seed("growth-8") == own_seed("growth-8") != own_seed("mortality-8")
    True
    """
    STUDENT.seeds_drawn += 1
    return int.from_bytes(sha256(f"{STUDENT.name}\n{label}".encode()).digest()[:4], "big")
