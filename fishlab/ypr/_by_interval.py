"""Ricker's balance of growth against death, interval by interval through a cohort's life."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.errors import Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import FINITE, NON_NEGATIVE, POSITIVE, Rule, array, number, option
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LOSS = Rule(NON_NEGATIVE.must_be, NON_NEGATIVE.holds, "Give mortality as a positive number.")
_MEANINGS = {
    "Y": "yield",
    "production": "all weight grown, by fish that die as well",
    "natural_loss": "weight of the fish that die naturally",
    "B_final": "biomass after the last interval",
    "B_start": "biomass as the interval starts",
    "B_mean": "mean biomass in the interval",
    "Y_by_interval": "yield in the interval",
}


@estimator
def interval_yield(
    *, G: ArrayLike, M: ArrayLike, F: ArrayLike, B_init: float = 1, mean: str = "exponential"
) -> Result:
    """Follow the weight of a cohort through intervals of any length, and add up its yield.

    In each interval the biomass is multiplied by ``exp(G - M - F)``. The yield is ``F B_mean``,
    the production ``G B_mean`` and the natural loss ``M B_mean``.

    Parameters
    ----------
    G : array_like
        Growth in each interval, ``ln(weight at its end / weight at its start)``. From a row of
        weights it is ``np.diff(np.log(weight))``. It is negative if the fish lose weight.
    M, F : array_like
        Natural and fishing mortality, as totals for each interval: the yearly rate times the
        interval's length in years. A single number serves for every interval.
    B_init : float, default 1
        The weight of the recruits as the first interval starts, in any unit.
    mean : {"exponential", "arithmetic"}
        Whether ``B_mean`` is ``B_start (exp(G - Z) - 1) / (G - Z)``, which is exact for steady
        rates, or the mean of the biomass at the two ends, as in Ricker's tables.

    Returns
    -------
    Result
        The totals ``Y``, ``production``, ``natural_loss`` and ``B_final``, and for each interval
        ``B_start``, ``B_mean`` and ``Y_by_interval``. All are in the unit of `B_init`.

    Notes
    -----
    Assumes that the three rates keep in proportion within an interval, and do not change with the
    size of the stock. No growth curve is assumed. Fish alive at the end yield nothing, so go on
    until ``B_final`` is small. With the exponential mean, the books balance exactly:
    ``B_init + production = Y + natural_loss + B_final``.

    References
    ----------
    Ricker (1975), sections 1.6 and 10.3.

    Examples
    --------
    >>> year = interval_yield(G=0.9, M=0.2, F=0.4, B_init=1000)
    >>> [round(year[name]) for name in ("production", "Y", "natural_loss", "B_final")]
    [1050, 466, 233, 1350]
    """
    option("mean", mean, ["exponential", "arithmetic"])
    B_init, notes = number("B_init", B_init, POSITIVE), Notes()
    given = {"G": (G, FINITE), "M": (M, _LOSS), "F": (F, _LOSS)}
    checked = {name: array(name, *argument) for name, argument in given.items()}
    count = max((len(values) for values in checked.values() if values.ndim), default=1)
    data = columns(
        **{
            name: (value if checked[name].ndim else np.full(count, checked[name]), rule)
            for name, (value, rule) in given.items()
        }
    )
    data.need(1)
    data.refuse_missing("A cohort cannot skip an interval, so give every one a value.")

    net = data["G"] - data["M"] - data["F"]
    B = B_init * np.exp(np.append(0, np.cumsum(net)))
    if mean == "arithmetic":
        B_mean = (B[:-1] + B[1:]) / 2
        if (coarse := np.abs(net) > 1.5).any():
            notes.warn(
                f"G - M - F is beyond 1.5 either way at {data.place(coarse)}, where the arithmetic "
                'mean is over 18% too high. Use shorter intervals, or mean="exponential".'
            )
    else:
        B_mean = B[:-1] * np.divide(np.expm1(net), net, out=np.ones_like(net), where=net != 0)
    caught = data["F"] * B_mean

    def draw(ax: Axes) -> None:
        ax.plot(B, "o-", color=DATA_COLOUR, label="Biomass")
        ax.bar(np.arange(len(data)) + 0.5, caught, color=FIT_COLOUR, label="Yield")
        ax.set(xlabel="Intervals gone by", ylabel="Weight")
        ax.legend()

    by_interval = {"B_start": B[:-1], "B_mean": B_mean, "Y_by_interval": caught}
    return Result(
        method=f"Yield of a cohort by intervals, with the {mean} mean",
        equation="B_end = B_start exp(G - M - F); Y = sum(F B_mean)",
        estimates={
            "Y": caught.sum(),
            "production": np.sum(data["G"] * B_mean),
            "natural_loss": np.sum(data["M"] * B_mean),
            "B_final": B[-1],
            **{name: data.label(values) for name, values in by_interval.items()},
        },
        meanings=_MEANINGS,
        notes=notes,
        draw=draw,
    )
