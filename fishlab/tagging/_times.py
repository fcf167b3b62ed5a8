"""Mortality from the exact times at which tags come back, under steady fishing."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling, count_draws
from fishlab._core.columns import Columns, columns
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, POSITIVE, Array, number, option
from fishlab._core.intervals import Interval, delta_method, log_wald, wald
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.result import Result
from fishlab._core.solver import solve
from fishlab.tagging._census import SHARE, SOME_FISH

if TYPE_CHECKING:
    from matplotlib.axes import Axes

OTHER_LOSSES = "natural mortality, with any steady loss of tags"


def within_period(x: Array) -> tuple[Array, Array]:
    """Return the mean and variance of a time from 0 to 1 whose density falls as exp(-x t)."""
    # Near zero the closed forms are differences of huge terms, so take their series.
    small = np.abs(x) < 0.05
    y, z = np.where(small, 1, np.abs(x)), np.where(small, x, 0)
    left, gone = np.exp(-y), -np.expm1(-y)
    mean = 1 / y - left / gone
    return (
        np.where(
            small, 1 / 2 - z / 12 + z**3 / 720 - z**5 / 30240, np.where(x > 0, mean, 1 - mean)
        ),
        np.where(small, 1 / 12 - z**2 / 240 + z**4 / 6048, y**-2.0 - left / gone**2),
    )


def checked_returns(
    time: ArrayLike, tagged: float | None, reporting: float, retention: float
) -> tuple[Columns, float | None, float]:
    """Return the times, the number tagged, and the share of caught tags that would be seen."""
    data = columns(time=(time, NON_NEGATIVE))
    data.refuse_missing(
        "Leaving out a tag that came back would understate the fishing, so give its likeliest "
        "time, or leave it out and lower reporting to match."
    )
    data.need(3)
    seen = number("reporting", reporting, SHARE) * number("retention", retention, SHARE)
    if tagged is None:
        if seen < 1:
            raise InputError("reporting and retention are used only with tagged. Give tagged too.")
        return data, None, seen
    m = number("tagged", tagged, SOME_FISH)
    if len(data) > m:
        raise InputError(
            f"time has {len(data)} values, which is more than the {m:g} tagged. "
            "Give one time for each tag that came back."
        )
    return data, m, seen


def refuse_late(data: Columns, end: float, what: str) -> None:
    """Refuse a return from after the study."""
    if (late := data["time"] > end).any():
        raise InputError(
            f"time is beyond {what}, {end:g}, at {data.place(late)} ({data['time'][late][0]:g}). "
            "Count both from the release, in one unit."
        )


def redraw(rng: np.random.Generator, resamples: int, n: int, tagged: float | None) -> Array:
    """Return how often each of n returns is drawn, out of all the tagged fish if that is known."""
    if tagged is None:
        return count_draws(rng, resamples, n)
    return rng.multinomial(rng.binomial(round(tagged), n / tagged, resamples), np.full(n, 1 / n))


def draw_returns(ax: Axes, times: Array, grid: Array, expected: Array) -> None:
    """Draw the running total of the returns, and the one that the fit expects."""
    steps = np.append(0, np.sort(times))
    ax.step(steps, np.arange(len(steps)), where="post", color=DATA_COLOUR, label="Returned")
    ax.plot(grid, expected, color=FIT_COLOUR, ls="--", label="Fitted")
    ax.set(xlabel="Time since release", ylabel="Tags returned so far")
    ax.legend()


def _truncated_rate(mean: Array) -> Array:
    """Return the rate at which times from 0 to 1 have each mean."""
    from scipy.special import logit

    with np.errstate(all="ignore"):
        target, start = logit(mean), 1 / mean - 1 / (1 - mean)
        # In proportion to a start that is already close, the unknown is of order one.
        scale = 1 + np.abs(start)

        def misfit(x: Array, rows: Array) -> Array:
            return np.asarray(logit(within_period(x * scale[rows, None])[0]) - target[rows, None])

        found = solve(misfit, (start / scale)[:, None])
        return np.where(found.converged, found.params[:, 0] * scale, np.nan)


def _gamma_interval(n: int, total: float) -> Interval:
    def limits(level: float) -> tuple[float, float]:
        from scipy.special import gammainccinv, gammaincinv

        tail = (1 - level) / 2
        return gammaincinv(n, tail) / total, gammainccinv(n, tail) / total

    return Interval("exact gamma", limits)


@estimator
def fit_times(
    time: ArrayLike,
    *,
    tagged: float | None = None,
    duration: float | None = None,
    reporting: float = 1.0,
    retention: float = 1.0,
    estimator: str = "adjusted",
) -> Result:
    """Estimate mortality from the times at which tags came back, under steady fishing.

    If n tags come back after T years at large in all, ``Z = (n - 1) / T``. Then
    ``F = Z n / (tagged * retention * reporting)``, and ``X = Z - F``. If the study ended while
    tags were still at large, Z solves ``T / n = 1 / Z - duration / (exp(Z duration) - 1)``
    instead, and F is divided by ``1 - exp(-Z duration)``.

    Parameters
    ----------
    time : array_like
        For each tag that came back, the years from its release to its recapture. With another
        unit, the rates are per that unit.
    tagged : int, optional
        The number of fish released with tags. Without it, only ``Z`` is estimated.
    duration : float, optional
        How long every tag was waited for. The default is until none was left at large.
    reporting, retention : float, default 1
        As for `fishing_from_returns`. They change ``F`` and ``X``, but not ``Z``.
    estimator : {"adjusted", "simple"}, default "adjusted"
        ``"simple"`` is Gulland's maximum likelihood form, ``Z = n / T``, which runs high. With a
        `duration` there is no adjustment, and both give the maximum likelihood estimate.

    Returns
    -------
    Result
        ``Z`` and, given `tagged`, ``F`` and ``X``, all per year.

    Notes
    -----
    Assumes that F and X are steady, with no fishing season, and that tagged fish run the same
    risks as the rest. ``X`` is natural mortality, with any shed and unreported tags.
    Leaving out `duration` for a study that was cut short makes every rate too high; a warning says
    if the returns seem to stop too suddenly. The standard errors are for large samples. Without
    a `duration`, the interval of ``Z`` is exact.

    References
    ----------
    Chapman (1961), equations 2.16 to 2.21, 2.30, 2.31 and 2.35. Where the times do not thin out,
    he puts Z at 0. Here it is left below zero, with a warning.

    Examples
    --------
    >>> fit = fit_times([0.2, 0.5, 1.1, 2.2, 4.0], tagged=20)
    >>> round(fit["Z"], 3), round(fit["F"], 3), round(fit["X"], 3)
    (0.5, 0.125, 0.375)
    """
    from scipy.special import exprel

    option("estimator", estimator, ["adjusted", "simple"])
    data, m, seen = checked_returns(time, tagged, reporting, retention)
    times, n, notes = data["time"], len(data), Notes()
    end = None if duration is None else number("duration", duration, POSITIVE)
    if end:
        refuse_late(data, end, "the duration")
    one = estimator == "adjusted"

    def rate(n: Array, total: Array) -> Array:
        return _truncated_rate(total / n / end) / end if end else (n - one) / total

    def estimates(Z: Any, share: Any) -> dict[str, Any]:
        F = share / seen * (1 / (end * exprel(-Z * end)) if end else Z)
        return {"Z": Z, "F": F, "X": Z - F} if m else {"Z": Z}

    if not times.any() or np.isnan(Z := rate(np.array([n]), times.sum(keepdims=True))[0]):
        raise FitError(
            "The tags all came back at the very start or the very end, so there is no rate of "
            "decline to measure. Give each its own time, counted from the release."
        )
    share = n / m if m else 1.0
    found = estimates(Z, share)
    var_Z = 1 / (n * end**2 * within_period(Z * end)[1]) if end else Z**2 / (n - 2)
    covariance = np.diag([var_Z, share * (1 - share) / (m or 1)])
    se = delta_method(estimates, np.array([Z, share]), covariance)
    intervals = {name: (log_wald if name == "F" else wald)(found[name], se[name]) for name in se}
    if not end:
        intervals["Z"] = _gamma_interval(n, times.sum())
        if n * np.log(-np.expm1(-n * times.max() / times.sum())) < np.log(0.01):
            notes.warn(
                f"The returns stop more suddenly, at {times.max():.3g}, than steady mortality "
                "explains. If the study ended then, give duration, or every rate is too high."
            )
    elif Z <= 0:
        notes.warn(
            f"Z = {Z:.3g} is impossible: the returns do not thin out. Either the study is too "
            "short to show it, or the assumption in doubt is that fishing was steady."
        )
    elif intervals["Z"].limits(0.95)[0] < 0:
        notes.warn(
            "The study is too short, or the returns too few, to tell Z from zero. Report its "
            "interval, and do not average only those such estimates that come out above zero."
        )
    if m and Z > 0 and found["X"] < 0:
        notes.warn(
            "F is above Z, which is impossible. Either reporting or retention is set too low, or "
            "fishing was not steady, or it is chance: see the interval of X."
        )

    def refit(rng: np.random.Generator, resamples: int) -> Array:
        draws = redraw(rng, resamples, n, m)
        count = draws.sum(axis=1)
        Z = np.where(count > 1, rate(count, draws @ times), np.nan)
        return np.column_stack([Z, count / (m or n)])

    def draw(ax: Axes) -> None:
        grid = np.linspace(0, end or times.max(), 200)
        whole = end * exprel(-Z * end) if end else 1 / Z
        draw_returns(ax, times, grid, n * grid * exprel(-Z * grid) / whole)

    form = f"cut off at {end:g}" if end else f"{estimator} form"
    return Result(
        method=f"Times of tag returns under steady fishing, {form}",
        equation="returns per unit of time = tagged * retention * reporting * F exp(-Z time)",
        estimates=found,
        meanings={"Z": "total mortality", "F": "fishing mortality", "X": OTHER_LOSSES},
        se=se,
        intervals=intervals,
        notes=notes,
        n=n,
        draw=draw,
        resampling=Resampling("the tagged fish" if m else "the returns", refit, estimates, n),
    )
