"""Which names are public: those that the reference shows, and that every release keeps."""

from __future__ import annotations

import inspect
import re
from functools import cached_property
from types import FunctionType, ModuleType
from typing import Any, is_typeddict

import fishlab
from fishlab._core.bootstrap import Bootstrap
from fishlab._core.curve_fit import CurveFit

# Methods by which the package's own parts call one another.
_INTERNAL = {"add_to_legend", "outline", "path_style", "svg", "captions", "start_position"}
_INTERNAL |= {"judge", "judge_outputs", "reveal"}
# Exported so that they can be caught, filtered or named in annotations.
_MADE_BY_THE_PACKAGE = {"FishlabWarning", "FitError", "History", "InputError", "Result"}


def members(kind: type) -> dict[str, Any]:
    """Return the public methods and properties that a class itself defines."""
    return {
        name: member
        for name, member in vars(kind).items()
        if isinstance(member, FunctionType | property | cached_property)
        and not name.startswith("_")
        and name not in _INTERNAL
    }


def _returned(thing: Any) -> list[type]:
    """Return the package's own classes that a function, or the methods of a class, return."""
    found = []
    for function in members(thing).values() if inspect.isclass(thing) else [thing]:
        if inspect.isfunction(function):
            kind = function.__annotations__.get("return")
            kind = inspect.unwrap(function).__globals__.get(kind) if isinstance(kind, str) else kind
            if inspect.isclass(kind) and re.match(r"fishlab\.(?!_core)", kind.__module__):
                found.append(kind)
    return [kind for kind in found if not is_typeddict(kind)]


def entries(module: ModuleType) -> dict[str, Any]:
    """Return what a module exports, and then the classes that are only handed back."""
    things = [getattr(module, name) for name in module.__all__]
    things += [CurveFit, Bootstrap] * (module is fishlab)
    for thing in things:
        things += [kind for kind in dict.fromkeys(_returned(thing)) if kind not in things]
    return {thing.__name__: thing for thing in things}


def call(name: str, thing: Any, *, exported: bool = True) -> str:
    """Return how something is called, without annotations, or its name if users never call it."""
    if not exported or not callable(thing) or thing.__name__ in _MADE_BY_THE_PACKAGE:
        return name
    given = inspect.signature(thing).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in given if each.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def sections(thing: Any) -> dict[str, str]:
    """Split a numpydoc docstring by its headings. What comes before the first is under ''."""
    text = inspect.cleandoc(thing.__doc__ or "") or inspect.getdoc(thing) or ""
    parts = re.split(r"(?m)^([A-Z][A-Za-z ]+)\n-{3,}\n", text)
    return dict(zip(["", *parts[1::2]], (part.strip("\n") for part in parts[::2])))
