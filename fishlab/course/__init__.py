"""The machinery of a course: keys and checks, student copies, the site, and the commands.

The names here are for those who write exercises. They are imported on first use, so that the
command line starts without NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fishlab.course.answers import Choice, Function, Number
    from fishlab.course.keys import Key, key, load_keys
    from fishlab.course.recording import record_answers
    from fishlab.course.reference import Reference
    from fishlab.course.student import own_seed, sign

__all__ = [
    "Choice",
    "Function",
    "Key",
    "Number",
    "Reference",
    "key",
    "load_keys",
    "own_seed",
    "record_answers",
    "sign",
]

_HOMES = dict.fromkeys(["Choice", "Function", "Number"], "answers") | {
    "Key": "keys",
    "Reference": "reference",
    "key": "keys",
    "load_keys": "keys",
    "own_seed": "student",
    "record_answers": "recording",
    "sign": "student",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
