"""Checks on single arguments: numbers, arrays and options."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fishlab._core.errors import InputError, Notes

Array: TypeAlias = NDArray[Any]
# What a curve returns: a float for single numbers, otherwise an array.
Values: TypeAlias = Any


@dataclass(frozen=True)
class Rule:
    """What the values of an argument must be, and what to do if they are not."""

    must_be: str
    holds: Callable[[Array], Array]
    remedy: str = "Check that value."


FINITE = Rule("finite", np.isfinite)
POSITIVE = Rule("above zero", lambda v: v > 0, "Correct it, or use NaN for a missing value.")
NON_NEGATIVE = Rule("zero or more", lambda v: v >= 0, "Correct it, or use NaN for a missing value.")
COUNT = Rule(
    "a count (0, 1, 2, ...)",
    lambda v: (v >= 0) & (v == np.round(v)),
    "Give numbers of fish, not rates or weights.",
)
FRACTION = Rule(
    "a fraction from 0 to 1", lambda v: (v >= 0) & (v <= 1), "Divide a percentage by 100."
)


def labels_of(value: Any) -> Any:
    """Return the index of a pandas Series, or None for anything else."""
    return value.index if hasattr(value, "iloc") and value.ndim == 1 else None


def listing(items: Iterable[Any], most: int = 6) -> str:
    """Write items as English: '1, 2 and 3', or '1, 2, 3 and 40 more'."""
    words = [f"{item:g}" if isinstance(item, float) else str(item) for item in items]
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _place(value: Any, shape: tuple[int, ...], flat_position: int) -> str:
    if not shape:
        return "it"
    if (labels := labels_of(value)) is not None:
        return f"the value in row {labels[flat_position]}"
    position = ", ".join(str(i) for i in np.unravel_index(flat_position, shape))
    return f"the value at position {position}"


def _is_missing(item: Any) -> bool:
    return item is None or type(item).__name__ == "NAType"


def _floats(name: str, value: Any) -> Array:
    if value is ... or value is None:
        raise InputError(f"{name} has not been given a value: it is {value!r}. Give it numbers.")
    try:
        raw = np.asarray(value)
    except ValueError:
        raise InputError(f"{name} has rows of unequal length. Give plain numbers.") from None
    if raw.dtype.kind in "biuf":
        # astype copies, so nothing that follows can change the caller's data.
        floats = raw.astype(float)
        if isinstance(value, np.ma.MaskedArray):
            floats[np.ma.getmaskarray(value)] = np.nan
        return floats
    if raw.dtype.kind in "mM":
        raise InputError(f"{name} holds dates or times. Convert them to years first.")
    items = np.asarray(value, dtype=object)
    for position, item in enumerate(items.flat):
        if not (_is_missing(item) or isinstance(item, Real | Decimal | np.bool_)):
            raise InputError(
                f"{name} must be numbers, but {_place(value, items.shape, position)} is "
                f"{item!r:.60}. Replace it with a number, or with NaN if it is missing."
            )
    return np.reshape([np.nan if _is_missing(i) else float(i) for i in items.flat], items.shape)


def array(name: str, value: Any, rule: Rule = FINITE) -> Array:
    """Return an argument as a new float array of any shape. NaN passes; infinity does not."""
    values = _floats(name, value)
    for test in (FINITE, rule):
        broken = ~(np.isnan(values) | test.holds(values))
        if broken.any():
            first, others = int(np.argmax(broken)), int(broken.sum()) - 1
            raise InputError(
                f"{name} must be {test.must_be}, but {_place(value, values.shape, first)} is "
                f"{values.flat[first]:g}{f' (and {others} more like it)' if others else ''}. "
                f"{test.remedy}"
            )
    return values


def arrays(**arguments: tuple[Any, Rule]) -> list[Array]:
    """Check the arguments of a curve, each against its rule, and that they broadcast."""
    checked = {name: array(name, *argument) for name, argument in arguments.items()}
    try:
        np.broadcast_shapes(*(values.shape for values in checked.values()))
    except ValueError:
        shapes = listing(f"{name} has shape {v.shape}" for name, v in checked.items() if v.ndim)
        raise InputError(
            f"These arguments do not fit together: {shapes}. "
            "Give single numbers, or arrays of one length."
        ) from None
    return list(checked.values())


def warn_of_gaps(notes: Notes, **arguments: Array) -> None:
    """Explain the NaN that a missing argument leaves in the estimates of a formula."""
    for name, values in arguments.items():
        if gaps := np.isnan(values).sum():
            notes.warn(f"{name} is missing in {gaps} of {values.size} places, which give NaN.")


def number(name: str, value: Any, rule: Rule = FINITE) -> float:
    """Return an argument that must be one number, and not a missing one."""
    values = array(name, value, rule)
    if values.size != 1:
        raise InputError(f"{name} must be one number, but it has shape {values.shape}. Pick one.")
    if np.isnan(values).all():
        raise InputError(f"{name} is missing (NaN). Give it a number.")
    return values.item()


def whole_number(name: str, value: Any, least: int) -> int:
    """Return an argument that says how many of something to make."""
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, but it is {value!r}.")
    return int(value)


def option(name: str, value: Any, choices: Sequence[Any]) -> None:
    """Refuse an option that is not among its choices."""
    if not (isinstance(value, str | Integral | np.bool_) and value in choices):
        allowed = ", ".join(repr(choice) for choice in choices)
        raise InputError(f"{name} must be one of {allowed}, but it is {value!r}.")


def generator(seed: Any) -> np.random.Generator:
    """Return the random number generator for a seed."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"seed must be a whole number, 0 or more, but it is {seed!r}.") from None


def plain(values: Any) -> Values:
    """Return a float for a single value, so that it prints as one, and an array otherwise."""
    return float(values) if np.ndim(values) == 0 else values
