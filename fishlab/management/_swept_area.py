"""The size of a stock, from the ground that a survey covers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import columns
from fishlab._core.errors import Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, POSITIVE, Array, Rule, array, number
from fishlab._core.intervals import log_wald
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_EFFICIENCY = Rule(
    "above 0 and at most 1",
    lambda v: (v > 0) & (v <= 1),
    "Divide a percentage by 100. If the gear herds fish, count that width as swept.",
)


@estimator
def swept_area(catch: ArrayLike, swept: ArrayLike, *, area: float, efficiency: float = 1) -> Result:
    """Scale a survey's catches up to the stock: ``total = area mean(catch / swept) / efficiency``.

    Parameters
    ----------
    catch : array_like
        The number or weight in each tow, including the empty ones.
    swept : float or array_like
        The ground that each tow covered: the width of the gear times the distance towed.
    area : float
        The ground within which the tows were placed, in the unit of `swept`.
    efficiency : float, default 1
        The share caught of the fish in the gear's path. With 1, the total is a minimum.

    Returns
    -------
    Result
        ``total``, in the unit of `catch`, and ``density``, per unit of area.

    Notes
    -----
    Assumes tows placed at random, on a small part of the ground. For a survey in zones, estimate
    each, and add the totals and the squares of their standard errors. The interval takes
    `efficiency` as known, and is too narrow if a few tows hold most of the catch.

    References
    ----------
    DeAlteris, chapter XI.

    Examples
    --------
    >>> round(swept_area([12, 0, 30, 18], swept=0.05, area=200, efficiency=0.5)["total"])
    120000
    """
    notes = Notes()
    if array("swept", swept, POSITIVE).ndim == 0:
        swept = np.full(array("catch", catch).shape[:1], number("swept", swept))
    data = columns(catch=(catch, NON_NEGATIVE), swept=(swept, POSITIVE)).without_missing(notes)
    data.need(2)
    area, n = number("area", area, POSITIVE), len(data)
    densities = data["catch"] / data["swept"] / number("efficiency", efficiency, _EFFICIENCY)
    if data["swept"].sum() > area:
        notes.warn("The tows swept more ground than there is. Give swept and area in one unit.")

    def scaled(density: Any) -> dict[str, Any]:
        return {"total": area * density, "density": density}

    found, se = scaled(densities.mean()), scaled(densities.std(ddof=1) / np.sqrt(n))
    if not densities.any():
        notes.warn("Every tow was empty. The stock may be small or patchy, and has no interval.")
        se = {}
    elif n > 4 and densities.max() > densities.sum() / 2:
        notes.warn(
            f"The tow at {data.place(densities == densities.max())} gives over half of the "
            "estimate, so the interval is not to be trusted. The survey needs more tows."
        )

    def refit(rng: np.random.Generator, m: int) -> Array:
        return rng.choice(densities, (m, n)).mean(axis=1, keepdims=True)

    def draw(ax: Axes) -> None:
        ax.hist(densities, bins=20, range=(0, densities.max() or 1), color=DATA_COLOUR)
        ax.axvline(found["density"], color=FIT_COLOUR, label="Mean")
        ax.set(xlabel="Density", ylabel="Tows")
        ax.legend()

    return Result(
        method="Swept-area estimate",
        equation="total = area mean(catch / swept) / efficiency",
        estimates=found,
        meanings={"total": "stock in the whole area", "density": "stock per unit of area"},
        se=se,
        intervals={name: log_wald(found[name], error, n - 1) for name, error in se.items()},
        notes=notes,
        n=n,
        draw=draw,
        resampling=Resampling("the tows", refit, scaled, n),
    )
