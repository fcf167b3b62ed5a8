"""The centre and spread of one sample."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import columns
from fishlab._core.errors import InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import COUNT, FINITE, Array
from fishlab._core.intervals import wald
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.result import Result
from fishlab.stats._sample import mean_and_sd, refuse_extreme

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _median(ordered: Array, counts: Array) -> Array:
    """Return the median of counted values, without writing each of them out."""
    so_far = np.cumsum(counts, axis=-1)
    half = so_far[..., -1:] / 2
    return (ordered[np.argmax(so_far >= half, -1)] + ordered[np.argmax(so_far > half, -1)]) / 2


@estimator
def summarise(values: ArrayLike, *, count: ArrayLike | None = None) -> Result:
    """Describe a sample, and give a confidence interval for the mean of its population.

    ``sd = sqrt(sum((x - mean)^2) / (n - 1))``, and the mean's standard error is ``sd / sqrt(n)``.

    Parameters
    ----------
    values : array_like
        The measurements, in any unit. With `count`, the middle of each class.
    count : array_like, optional
        How many were measured in each class, as in a length frequency.

    Returns
    -------
    Result
        ``mean``, with a Student's t interval, ``median``, ``sd``, and the coefficient of
        variation ``cv = sd / mean``, which is left out if any value is negative or all are zero.
        ``n`` is an attribute. The bootstrap gives intervals for all of them.

    Notes
    -----
    The interval assumes independent measurements, and a mean that is about normal. Fish from
    one haul are seldom independent: with several hauls, summarise the hauls' means. Every member
    of a class is taken to lie at its middle, so the median of grouped data is coarse.

    References
    ----------
    DeAlteris, chapter II.

    Examples
    --------
    >>> sample = summarise([10, 20, 30], count=[2, 5, 2])
    >>> sample["mean"], round(sample["sd"], 2), sample.n
    (20.0, 7.07, 9)
    """
    notes = Notes()
    grouped = {} if count is None else {"count": (count, COUNT)}
    data = columns(values=(values, FINITE), **grouped).without_missing(notes)
    data = data if count is None else data.where(data["count"] > 0)
    x, position = np.unique(data["values"], return_inverse=True)
    times = np.bincount(position, data.values.get("count"))
    if not 2 <= times.sum() < 1e15:
        remedy = "Add more data." if times.sum() < 2 else "Give the numbers actually measured."
        raise InputError(
            f"A summary needs from 2 to 1e15 measurements, but there are {times.sum():g}. {remedy}"
        )
    refuse_extreme("values", x)
    n = round(times.sum())

    def estimates(mean: Any, median: Any, sd: Any) -> dict[str, Any]:
        found = {"mean": mean, "median": median, "sd": sd}
        return found | ({"cv": sd / mean} if x[0] >= 0 and x[-1] > 0 else {})

    def describe(times: Array) -> Array:
        mean, sd = mean_and_sd(x, times)
        return np.stack([mean, _median(x, times), sd], axis=-1)

    found = estimates(*describe(times))
    se = found["sd"] / np.sqrt(n)
    if len(x) == 1:
        notes.warn(
            f"Every value is {x[0]:g}, so the interval has no width. "
            "The measurements may be too coarse to show their spread."
        )

    def draw(ax: Axes) -> None:
        if count is None:
            ax.hist(data["values"], bins="sturges", color=DATA_COLOUR, rwidth=0.95)
        else:
            ax.bar(x, times, 0.95 * min(np.diff(x), default=1), color=DATA_COLOUR)
        ax.axvline(found["mean"], color=FIT_COLOUR, label="Mean")
        ax.set(xlabel="Value", ylabel="Count")
        ax.legend()

    def refit(rng: np.random.Generator, m: int) -> Array:
        return describe(rng.multinomial(n, times / n, size=m))

    return Result(
        method="Summary of a sample",
        equation="sd = sqrt(sum((x - mean)^2) / (n - 1)), SE = sd / sqrt(n)",
        estimates=found,
        meanings={"median": "middle value", "sd": "standard deviation", "cv": "sd / mean"},
        se={"mean": se},
        intervals={"mean": wald(found["mean"], se, n - 1)},
        notes=notes,
        n=n,
        draw=draw,
        resampling=Resampling("the measurements", refit, estimates, len(x)),
    )
