"""A course in fish stock assessment for Jupyter, and the small library behind it.

Each topic is a module: ``from fishlab import growth``. Nothing is imported until it is used,
so that ``import fishlab`` and the command line start at once.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fishlab._core.errors import FishlabWarning, FitError, InputError
    from fishlab._core.result import Result
    from fishlab.course.checking import check, hint, progress
    from fishlab.tables import read_table

__version__ = "0.1.0"
__all__ = [
    "FishlabWarning",
    "FitError",
    "InputError",
    "Result",
    "check",
    "hint",
    "progress",
    "read_table",
]

_HOMES = {
    "FishlabWarning": "_core.errors",
    "FitError": "_core.errors",
    "InputError": "_core.errors",
    "Result": "_core.result",
    "check": "course.checking",
    "hint": "course.checking",
    "progress": "course.checking",
    "read_table": "tables",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"fishlab.{_HOMES[name]}"), name)
    if name.isidentifier() and not name.startswith("_") and find_spec(f"fishlab.{name}"):
        return import_module(f"fishlab.{name}")
    raise AttributeError(f"module 'fishlab' has no attribute {name!r}")


def __dir__() -> list[str]:
    from pkgutil import iter_modules

    return [*__all__, *(m.name for m in iter_modules(__path__) if not m.name.startswith("_"))]
