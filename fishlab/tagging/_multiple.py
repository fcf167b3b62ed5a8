"""The size of a closed stock from a series of samples, with more fish marked at each."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling, count_draws
from fishlab._core.columns import columns
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import Array, option, whole_number
from fishlab._core.intervals import Interval, wald
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.result import Result
from fishlab.stats._counts import poisson_interval
from fishlab.tagging._census import FISH, doubt_if_few, size_interval

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MEANINGS = {"N": "fish in the stock"}


class _Samples(NamedTuple):
    """The samples that could have held a marked fish, and the fewest fish there can be."""

    c: Array
    r: Array
    m: Array
    known: float


def _samples(
    caught: ArrayLike, recaptured: ArrayLike, newly_marked: ArrayLike, notes: Notes
) -> _Samples:
    data = columns(
        caught=(caught, FISH), recaptured=(recaptured, FISH), newly_marked=(newly_marked, FISH)
    )
    data.need(2)
    c, r, new = data.values.values()
    # Printed tables leave blank the first recaptures, which are none, and the last marks, unused.
    r[:1], new[-1:] = np.nan_to_num(r[:1]), np.nan_to_num(new[-1:])
    data.refuse_missing("Enter 0 if there were none.")
    m = np.cumsum(new) - new
    for most, what, remedy in [
        (c, "caught", "caught must include the marked fish."),
        (m, "marked before then", "Put the samples in order of time, from the first marking."),
    ]:
        if (over := r > most).any():
            raise InputError(
                f"recaptured is more than the number {what} at {data.place(over)} "
                f"({r[over][0]:g} against {most[over][0]:g}). {remedy}"
            )
    if (extra := new > c - r).any():
        notes.warn(
            f"newly_marked is more than the unmarked fish caught at {data.place(extra)}. Unless "
            "those fish were caught in some other way, N is too high: give the new marks of each "
            "sample, without recaptures, and not a running total."
        )
    used = (m > 0) & (c > 0)
    if not used.any():
        raise FitError("No fish were caught while marked fish were at large. Take more samples.")
    return _Samples(c[used], r[used], m[used], np.max(m + c - r))


def _against_known(N: float, samples: _Samples, interval: Interval, notes: Notes) -> Interval:
    """Warn of an estimate below the fish known to exist, and label an interval that goes there."""
    known = f"the {samples.known:,.0f} fish known to exist"
    if samples.known > N:
        notes.warn(
            f"N = {N:.4g} is fewer than {known}. Either nearly all are marked, "
            "or marked fish are the more easily caught."
        )
    elif samples.known > interval.limits(0.95)[0]:
        return Interval(f"{interval.kind}, reaching below {known}", interval.limits)
    return interval


def _drawing(samples: _Samples, N: float) -> Callable[[Axes], None]:
    def draw(ax: Axes) -> None:
        c, r, m, _ = samples
        area = 10 + 110 * c / c.max()
        ax.scatter(m, r / c, area, DATA_COLOUR, alpha=0.7, lw=0, label="Samples, sized by catch")
        ax.plot([0, m.max()], [0, m.max() / N], color=FIT_COLOUR, label="Fitted")
        ax.set(xlabel="Marked fish at large", ylabel="Share of the sample that is marked")
        ax.legend()

    return draw


@estimator
def schnabel(
    caught: ArrayLike,
    recaptured: ArrayLike,
    newly_marked: ArrayLike,
    *,
    estimator: str = "chapman",
    interval: str = "poisson",
) -> Result:
    """Estimate the size of a stock by pooling the recaptures of several samples.

    ``N = sum(c m) / (sum(r) + 1)``, where m fish had been marked before each sample.

    Parameters
    ----------
    caught : array_like
        The number of fish in each sample, c, marked or not, in order of time.
    recaptured : array_like
        How many of them were already marked, r. The first may be left blank.
    newly_marked : array_like
        How many new marks were released from each sample, less any marked fish that died in it.
        This is not a running total. The last is not used, and may be left blank.
    estimator : {"chapman", "simple"}, default "chapman"
        ``"simple"`` leaves out the +1, and runs high.
    interval : {"poisson", "normal"}, default "poisson"
        How to find limits of the total of r, which are then put into the estimator. Normal
        limits need many recaptures.

    Returns
    -------
    Result
        ``N``, the number of fish.

    Notes
    -----
    Assumes that no fish join, leave or die, that marks stay on and are all noticed, and that in
    each sample all fish are equally likely to be caught. Both intervals are on the wide side if
    more than about a tenth of the stock is marked, and the result says if one reaches below the
    number of fish known to exist. The bootstrap resamples the fish within each sample.

    References
    ----------
    Ricker (1975), equations 3.15 to 3.17. His Poisson limits for Chapman's form leave out the +1.

    Examples
    --------
    >>> round(schnabel([50, 60, 70], [0, 3, 7], [50, 57, 63])["N"], 1)
    953.6
    """
    option("estimator", estimator, ["chapman", "simple"])
    option("interval", interval, ["poisson", "normal"])
    notes, adjusted = Notes(), estimator == "chapman"
    c, r, m, _ = samples = _samples(caught, recaptured, newly_marked, notes)
    total = r.sum()
    doubt_if_few(total, notes, adjusted=adjusted)

    def size(total: Any) -> Any:
        return c @ m / (total + adjusted)

    def refit(rng: np.random.Generator, resamples: int) -> Array:
        drawn = rng.binomial(c.astype(int), r / c, size=(resamples, len(c)))
        return drawn.sum(axis=1, keepdims=True, dtype=float)

    N = size(total)
    # With no recaptures the normal approximation has no spread to work from.
    normal = interval == "normal" and total > 0
    of_total = wald(total, np.sqrt(total)) if normal else poisson_interval(total)
    plan = Resampling("the fish in each sample", refit, lambda total: {"N": size(total)}, len(c))
    return Result(
        method=f"Schnabel estimate, {'Chapman' if adjusted else 'simple'} form",
        equation=f"N = sum(c m) / {'(sum(r) + 1)' if adjusted else 'sum(r)'}, "
        f"with {total:.0f} recaptures",
        estimates={"N": N},
        meanings=_MEANINGS,
        se={"N": N * np.sqrt(total) / (total + adjusted)} if total else {},
        intervals={"N": _against_known(N, samples, size_interval(of_total, size), notes)},
        notes=notes,
        n=len(c),
        draw=_drawing(samples, N),
        resampling=plan if total else None,
    )


@estimator
def schumacher_eschmeyer(
    caught: ArrayLike, recaptured: ArrayLike, newly_marked: ArrayLike, *, df: int | None = None
) -> Result:
    """Estimate the size of a stock from how fast the marked share of the catch rises.

    ``N = sum(c m^2) / sum(r m)``: one over the slope of r / c on m, through the origin and
    weighted by c.

    Parameters
    ----------
    caught, recaptured, newly_marked : array_like
        As for `schnabel`.
    df : int, optional
        The degrees of freedom of the scatter about the line. The default is one fewer than the
        samples that could have held a marked fish. Ricker counts the first sample too.

    Returns
    -------
    Result
        ``N``, the number of fish. Its interval is that of the slope, inverted.

    Notes
    -----
    Assumes what `schnabel` assumes. But the interval comes from the scatter that was observed,
    so it widens if marked fish move in shoals. For the same reason it needs many samples. The
    bootstrap resamples whole samples.

    The weights ignore that r / c scatters more as m grows, so the 95% interval holds the truth
    only about 90% of the time. Unless marked fish shoal, quote the interval of `schnabel`.

    References
    ----------
    Ricker (1975), equations 3.12 to 3.14.

    Examples
    --------
    >>> round(schumacher_eschmeyer([50, 60, 70], [0, 3, 7], [50, 57, 63])["N"], 1)
    1058.3
    """
    notes = Notes()
    c, r, m, _ = samples = _samples(caught, recaptured, newly_marked, notes)
    df = len(c) - 1 if df is None else whole_number("df", df, least=1)
    doubt_if_few(r.sum(), notes, adjusted=False)
    if len(c) < 2:
        raise FitError(
            "Only one sample was taken while marked fish were at large, so there is no line to "
            "fit. Use petersen."
        )
    slope = r @ m / (c @ m**2)
    se_slope = np.sqrt(c @ (r / c - slope * m) ** 2 / df / (c @ m**2))
    N = 1 / slope
    of_N = size_interval(wald(slope, se_slope, df), lambda slope: 1 / slope)
    of_N = of_N.noting("somewhat too narrow")
    if se_slope < 1e-9 * slope:
        notes.warn(
            "The samples happen to lie exactly on the line, so the interval has no width. "
            "Take the one from schnabel."
        )
    elif np.isinf(of_N.limits(0.95)[1]):
        notes.warn(
            "The samples are too few or too scattered to put an upper 95% limit on N. "
            "Take more, or use schnabel."
        )

    def refit(rng: np.random.Generator, resamples: int) -> Array:
        draws = count_draws(rng, resamples, len(c))
        return (draws @ (c * m**2) / (draws @ (r * m)))[:, None]

    return Result(
        method="Schumacher-Eschmeyer estimate",
        equation=f"N = sum(c m^2) / sum(r m), with {r.sum():.0f} recaptures",
        estimates={"N": N},
        meanings=_MEANINGS,
        se={"N": se_slope * N**2},
        intervals={"N": _against_known(N, samples, of_N, notes)},
        notes=notes,
        n=len(c),
        draw=_drawing(samples, N),
        resampling=Resampling("the samples", refit, lambda N: {"N": N}, len(c)),
    )
