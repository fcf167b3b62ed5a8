"""What can be said of single fish: how fast they grew, how plump they are, how long they were."""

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
    Values,
    array,
    arrays,
    number,
    plain,
    warn_of_gaps,
)
from fishlab._core.intervals import wald
from fishlab._core.least_squares import least_squares
from fishlab._core.result import Result
from fishlab.stats._line import line_model
from fishlab.stats._sample import labelled_like

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@estimator
def growth_rates(
    start: ArrayLike, end: ArrayLike, *, years: ArrayLike = 1, b: float | None = None
) -> Result:
    """Express the growth between two sizes as an amount, a fraction and a rate.

    ``absolute = (end - start) / years``, ``instantaneous = ln(end / start) / years`` and
    ``relative = exp(instantaneous) - 1``.

    Parameters
    ----------
    start, end : array_like
        Lengths or weights, in one unit.
    years : array_like, default 1
        The time between them.
    b : float, optional
        If the sizes are lengths, the exponent of weight on length.

    Returns
    -------
    Result
        ``absolute`` (unit of the sizes per year), ``relative`` (the fraction gained in a year)
        and ``instantaneous`` (per year). With `b`, also ``G = b instantaneous``, the
        instantaneous rate of growth in weight, which can be set against Z.

    Notes
    -----
    Mean sizes of different fish give the growth of the population. That is less than the growth
    of its fish if the larger of an age die faster. ``G`` assumes that condition does not change.

    References
    ----------
    Ricker (1975), sections 9.2 and 9.5.

    Examples
    --------
    >>> round(growth_rates(137, 166, b=3)["G"], 3)
    0.576
    """
    notes = Notes()
    given = arrays(start=(start, POSITIVE), end=(end, POSITIVE), years=(years, POSITIVE))
    warn_of_gaps(notes, **dict(zip(("start", "end", "years"), given)))
    first, last, time = np.broadcast_arrays(*given)
    if not first.size:
        raise InputError("start, end or years is empty. Give at least one pair of sizes.")
    rate = np.log(last / first) / time
    found = {"absolute": (last - first) / time, "relative": np.expm1(rate), "instantaneous": rate}
    if b is not None:
        found["G"] = number("b", b, POSITIVE) * rate
    label = labelled_like(start=start, end=end, years=years)
    return Result(
        method="Rates of growth",
        equation="instantaneous = ln(end / start) / years",
        estimates={name: label(values) for name, values in found.items()},
        meanings={
            "absolute": "gain per year",
            "relative": "fraction gained in a year",
            "instantaneous": "rate per year",
            "G": "instantaneous rate in weight",
        },
        notes=notes,
    )


def condition_factor(
    length: ArrayLike, weight: ArrayLike, a: ArrayLike = 0.01, b: ArrayLike = 3
) -> Values:
    """Return the weight of each fish as a multiple of a standard weight for its length.

    ``condition = W / (a L^b)``

    Parameters
    ----------
    length, weight : array_like
        Of each fish. The default `a` suits centimetres and grams.
    a, b : array_like, default 0.01 and 3
        The standard. The default gives Fulton's factor, ``100 W / L^3``, or Clark's if the fish
        are weighed gutted. For millimetres and grams, ``a=1e-5`` gives the same numbers. With
        ``a=1`` and the stock's own `b` it is the allometric factor. With both from
        `fit_length_weight`, it is the relative condition, which centres on 1.

    Returns
    -------
    float or ndarray
        Higher for a fish that is heavy for its length.

    Notes
    -----
    Fulton's factor assumes that b is 3. If it is not, the factor drifts with length, and can
    compare only fish of one size. Groups can be compared only against one shared standard.

    References
    ----------
    Ricker (1975), sections 9.3.3 and 9.3.4, where Fulton's factor lacks the 100.

    Examples
    --------
    >>> condition_factor(20, 120)
    1.5
    """
    length, weight, a, b = arrays(
        length=(length, POSITIVE), weight=(weight, POSITIVE), a=(a, POSITIVE), b=(b, POSITIVE)
    )
    with np.errstate(over="ignore", divide="ignore"):
        return plain(weight / (a * length**b))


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
