"""The checks on a run of years of catch and effort, in which the same fish are followed."""

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import Columns, columns
from fishlab._core.errors import Notes
from fishlab._core.inputs import NON_NEGATIVE, Array, Rule

_SHARE_NEW = Rule(
    "a fraction from 0 to below 1",
    lambda v: (v >= 0) & (v < 1),
    "Divide a percentage by 100. If all of a year's catch was new, start the series there.",
)


def years_of(catch: ArrayLike, effort: ArrayLike, new_recruits: ArrayLike | None) -> Columns:
    """Return catch, effort and ``gain``, the factor by which recruits have swelled the stock."""
    given = {"catch": (catch, NON_NEGATIVE), "effort": (effort, NON_NEGATIVE)}
    if new_recruits is not None:
        given["new_recruits"] = (new_recruits, _SHARE_NEW)
    data = columns(**given)
    data.need(2)
    data.refuse_missing("Every later year depends on it, so give your best figure.", "effort")
    new: Array = np.zeros(len(data))
    if new_recruits is not None:
        later = data.where(np.arange(1, len(data)))
        later.refuse_missing("Only the first year can do without it.", "new_recruits")
        new[1:] = later["new_recruits"]
    data.refuse_unexplained("catch", "effort")
    return Columns(data.values | {"gain": 1 / np.cumprod(1 - new)}, data.rows, data.labelled)


def doubt_the_rates(estimates: dict[str, float], notes: Notes) -> bool:
    """Warn of a rate that is not above zero, and say whether there was one."""
    impossible = {name: value for name, value in estimates.items() if value <= 0}
    for name, value in impossible.items():
        notes.warn(
            f"{name} = {value:.3g} is impossible. The assumption in doubt is that a unit of effort "
            "killed the same share of these fish in every year."
        )
    return bool(impossible)
