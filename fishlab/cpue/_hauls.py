"""The checks on catches and efforts that come haul by haul."""

from numpy.typing import ArrayLike

from fishlab._core.columns import Columns, columns
from fishlab._core.errors import FitError, Notes
from fishlab._core.inputs import NON_NEGATIVE, POSITIVE, Rule


def hauls(catch: ArrayLike, effort: ArrayLike, notes: Notes, rule: Rule = NON_NEGATIVE) -> Columns:
    """Return two or more complete hauls, of which some caught something."""
    data = columns(catch=(catch, rule), effort=(effort, POSITIVE)).without_missing(notes)
    data.need(2)
    if not data["catch"].any():
        raise FitError("Every catch is 0, so there is no catch rate to measure.")
    return data


def without_zeros(data: Columns, instead: str, notes: Notes, *names: str) -> Columns:
    """Leave out the rows in which a named column has no logarithm, with a warning."""
    for name in names:
        if (empty := data[name] == 0).any():
            notes.warn(
                f"Left out {empty.sum()} of {len(data)} hauls, since {name} is 0 at "
                f"{data.place(empty)} and has no logarithm. That flatters poor fishing; "
                f"{instead} keeps the zeros."
            )
        data = data.where(~empty)
    return data
