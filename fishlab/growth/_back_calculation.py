"""How long a fish was at each earlier age, from the rings on its scale."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import Columns, columns
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import (
    FINITE,
    POSITIVE,
    Array,
    array,
    number,
)
from fishlab._core.intervals import wald
from fishlab._core.least_squares import least_squares
from fishlab._core.result import Result
from fishlab.stats._line import line_model

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _scales(length: Any, radius: Any, annuli: Any, notes: Notes) -> tuple[Columns, Array]:
    """Check the fish and the radii of their rings."""
    rings = array("annuli", annuli, POSITIVE)
    if rings.ndim != 2 or not rings.shape[1]:
        raise InputError(
            f"annuli must be a table with a row per fish and a column per ring, but it has shape "
            f"{rings.shape}. Use NaN for the rings that a fish is too young to have."
        )
    rows: Any = np.arange(len(rings))
    if hasattr(annuli, "iloc"):
        rows = annuli.iloc[:, 0].isna() * 0 + rows
    data = columns(length=(length, POSITIVE), radius=(radius, POSITIVE), annuli=(rows, FINITE))
    data = data.without_missing(notes)
    data.need(1)
    rings = rings[data["annuli"].astype(int)]
    if (outside := (rings > data["radius"][:, None]).any(axis=1)).any():
        raise InputError(
            f"annuli must lie within radius, but they do not at {data.place(outside)}. "
            "Measure both from the centre, along one line and in one unit."
        )
    if (shrinking := (rings < np.fmax.accumulate(rings, axis=1)).any(axis=1)).any():
        raise InputError(
            f"annuli must rise from each ring to the next, but they fall at "
            f"{data.place(shrinking)}. If these are the widths between rings, add them up."
        )
    return data, rings


def _intercept(data: Columns) -> dict[str, Any]:
    """Return the intercept of length on radius, with its uncertainty."""
    if len(np.unique(data["radius"])) < 3:
        raise InputError(
            "The intercept needs at least 3 fish with different values of radius. "
            "Add more, or give intercept= yourself."
        )
    unit = data["radius"].max()
    model = line_model(lambda at_zero, slope: {"intercept": at_zero}, transform=lambda r: r / unit)
    line = least_squares(model, data["radius"], data["length"])
    return {
        "estimates": line.estimates,
        "se": line.se,
        "intervals": {"intercept": wald(line.params[0], line.se["intercept"], line.df)},
    }


@estimator
def back_calculate(
    length: ArrayLike, radius: ArrayLike, annuli: ArrayLike, *, intercept: float | None = None
) -> Result:
    """Work out how long each fish was when each yearly ring of its scale or otolith formed.

    ``L at ring = intercept + (length - intercept) ring / radius``, the Fraser-Lee formula.

    Parameters
    ----------
    length : array_like
        The length of each fish at capture, in any unit.
    radius : array_like
        The radius of its scale, from the centre to the edge, in any unit.
    annuli : array_like
        The radius of each ring: a row per fish and a column per ring, starting with the first.
        NaN marks the rings that a fish is too young to have.
    intercept : float, optional
        The length at which the radius is zero. The default is from the least-squares line of
        `length` on `radius`, which needs a wide range of sizes. 0 makes length proportional to
        radius, which is the Dahl-Lea formula.

    Returns
    -------
    Result
        ``intercept``; ``length``, a DataFrame of fish by ring; and ``mean``, a DataFrame of age
        at capture by ring. A fish's age is taken to be the number of its last ring.

    Notes
    -----
    Assumes one ring a year, and that each fish's length and radius have grown along a straight
    line from the intercept. If a column of ``mean`` falls with age at capture, that is Lee's
    phenomenon: fast growers die sooner, the gear selects by size, or the intercept is too low.

    References
    ----------
    Ricker (1975), sections 9.4 and 9.5, which describe the method without a formula.

    Examples
    --------
    >>> back_calculate([230], [4.0], [[1.0, 3.0]], intercept=30)["length"].to_numpy().tolist()
    [[80.0, 180.0]]
    """
    import pandas as pd

    notes = Notes()
    data, rings = _scales(length, radius, annuli, notes)
    ring = pd.RangeIndex(1, rings.shape[1] + 1, name="ring")
    read = ~np.isnan(rings)
    age = np.max(read * ring.to_numpy(), axis=1)
    if not age.any():
        raise InputError("annuli is missing for every fish. Give the radius of at least one ring.")
    if (gap := read.sum(axis=1) < age).any():
        notes.warn(f"An inner ring of annuli is missing at {data.place(gap)}, and gives NaN.")

    if intercept is None:
        parts = _intercept(data)
    else:
        parts = {"estimates": {"intercept": number("intercept", intercept)}}
    at_zero, shortest = parts["estimates"]["intercept"], data["length"].min()
    if at_zero >= shortest:
        raise (FitError if intercept is None else InputError)(
            f"The intercept, {at_zero:.4g}, is not below the shortest length, {shortest:g}, so "
            "that fish would have shrunk. Give a lower intercept=, found from small fish."
        )
    earlier = at_zero + ((data["length"] - at_zero) / data["radius"])[:, None] * rings
    if (impossible := (earlier <= 0).any(axis=1)).any():
        notes.warn(
            f"An early length is not above zero at {data.place(impossible)}. The assumption in "
            "doubt is that the line of length on radius holds for the smallest fish."
        )
    lengths = pd.DataFrame(earlier, data.rows, ring)
    means = lengths[age > 0].groupby(age[age > 0]).mean().rename_axis("age")
    parts["estimates"] = parts["estimates"] | {"mean": means, "length": lengths}

    def draw(ax: Axes) -> None:
        for caught_at, history in means.iterrows():
            ax.plot(ring, history, "o-", label=str(caught_at))
        ax.set(xlabel="Ring", ylabel="Mean length")
        ax.locator_params(axis="x", integer=True)
        ax.legend(title="Age at capture", ncols=2)

    return Result(
        method="Back-calculated lengths",
        equation="L at ring = intercept + (length - intercept) ring / radius",
        meanings={
            "intercept": "length at zero radius",
            "mean": "by age at capture and ring",
            "length": "by fish and ring",
        },
        notes=notes,
        n=len(data),
        draw=draw,
        **parts,
    )
