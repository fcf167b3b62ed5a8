"""Total mortality in its three forms, as every estimator of it reports them."""

from typing import Any

import numpy as np

from fishlab._core.errors import Notes
from fishlab._core.intervals import Interval

MEANINGS = {
    "Z": "total mortality rate, per year",
    "S": "share that survives a year",
    "A": "share that dies in a year",
    "F": "fishing mortality rate, per year",
    "M": "natural mortality rate, per year",
    "u": "share that is caught in a year",
    "v": "share that dies naturally in a year",
}


def three_forms(Z: Any) -> dict[str, Any]:
    """Return Z with its annual survival S and annual mortality A."""
    return {"Z": Z, "S": np.exp(-Z), "A": -np.expm1(-Z)}


def three_intervals(of_Z: Interval) -> dict[str, Interval]:
    """Carry an interval of Z over to S and A."""
    return {
        "Z": of_Z,
        "S": of_Z.through(lambda Z: np.exp(-Z)),
        "A": of_Z.through(lambda Z: -np.expm1(-Z)),
    }


def doubt_if_not_falling(Z: float, assumption: str, notes: Notes) -> None:
    """Warn of a Z that would have fish coming back to life."""
    if Z <= 1e-12:
        notes.warn(
            f"Z = {Z + 0.0:.3g} is impossible: the numbers do not fall with age. "
            f"The assumption in doubt is that {assumption}."
        )
