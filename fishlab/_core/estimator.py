"""The last guard of every estimator: arithmetic that breaks down is an error, never a NaN."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

import numpy as np

from fishlab._core.errors import FitError
from fishlab._core.result import Result

_Arguments = ParamSpec("_Arguments")
_Found = TypeVar("_Found", bound=Result)

_REMEDY = "Look for values that are all alike, or far larger or smaller than the rest."


def estimator(function: Callable[_Arguments, _Found]) -> Callable[_Arguments, _Found]:
    """Turn an overflow, a division by zero or an unexplained NaN into a FitError.

    An estimator should still foresee its own failures, since it can say more about them. Where
    infinity or NaN is expected, it says so with ``np.errstate`` and explains it in a note.
    """

    @wraps(function)
    def guarded(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Found:
        try:
            with np.errstate(divide="raise", over="raise", invalid="raise"):
                result = function(*args, **kwargs)
        except (ArithmeticError, np.linalg.LinAlgError) as error:
            raise FitError(
                f"The arithmetic breaks down on these data ({error}). {_REMEDY}"
            ) from error
        for what, values in () if result.notes else (("value", result), ("error", result.se)):
            for name, value in values.items():
                if not np.isfinite(np.asarray(value, dtype=float)).any():
                    raise FitError(f"These data give no finite {what} of {name}. {_REMEDY}")
        return result

    return guarded
