"""Keep a view as it was when its explorer was made, whatever later cells do to its names."""

from collections.abc import Iterator
from contextlib import suppress
from types import CellType, CodeType, FunctionType
from typing import Any

import numpy as np


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def frozen(view: Any) -> Any:
    """Return a copy of a function with its own copy of the data and helpers that it reads."""
    notebook = getattr(view, "__globals__", None)
    done: dict[int, Any] = {}

    def copy(value: Any) -> Any:
        if id(value) in done:
            return done[id(value)]
        if isinstance(value, FunctionType) and (
            value.__globals__ is notebook or value.__module__ == "__main__"
        ):
            return copy_function(value)
        if isinstance(value, np.ndarray) or hasattr(type(value), "iloc"):
            return value.copy()
        if type(value) is dict:
            return {name: copy(item) for name, item in value.items()}
        if type(value) in (list, tuple, set):
            return type(value)(copy(item) for item in value)
        return value

    def copy_function(function: FunctionType) -> FunctionType:
        names, cells = dict(function.__globals__), function.__closure__ or ()
        closure = tuple(CellType() for _ in cells)
        twin = FunctionType(function.__code__, names, function.__name__, None, closure)
        # Recorded before its contents are copied, so that a function may call itself.
        done[id(function)] = twin
        twin.__defaults__ = copy(function.__defaults__)
        twin.__kwdefaults__ = copy(function.__kwdefaults__)
        names.update({n: copy(names[n]) for n in set(_names(function.__code__)) & names.keys()})
        for new, old in zip(closure, cells):
            with suppress(ValueError):  # The variable has no value yet.
                new.cell_contents = copy(old.cell_contents)
        return twin

    return copy(view)
