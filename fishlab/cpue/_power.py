"""How much more one vessel catches than another."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import columns
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, Array, option
from fishlab._core.intervals import critical_value, delta_method, fieller, log_wald
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.result import Result
from fishlab.cpue._hauls import without_zeros

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_EQUATIONS = {
    "normal": "power = mean(first) / mean(second)",
    "lognormal": "power = exp(d - var(d) / 2), where d = mean(ln first) - mean(ln second)",
}


def _catches(first: Any, second: Any, paired: bool, logs: bool, notes: Notes) -> list[Array]:
    given = {"first": (first, NON_NEGATIVE), "second": (second, NON_NEGATIVE)}
    catches = []
    for group in [given] if paired else [{name: given[name]} for name in given]:
        data = columns(**group).without_missing(notes)
        if logs:
            data = without_zeros(data, 'errors="normal"', notes, *group)
        data.need(2)
        catches += [data[name] for name in group]
    if not catches[1].any():
        raise FitError("The second vessel caught nothing, so it cannot be the standard.")
    return catches


def _covariance(one: Array, other: Array, paired: bool, pooled: bool) -> Array:
    """Return the covariance of the two means, for hauls along the last axis: shape (2, 2, ...)."""
    n = one.shape[-1], other.shape[-1]
    v1, v2 = one.var(axis=-1, ddof=1), other.var(axis=-1, ddof=1)
    if pooled:
        v1 = v2 = ((n[0] - 1) * v1 + (n[1] - 1) * v2) / (sum(n) - 2)
    shared = (v1 + v2 - (one - other).var(axis=-1, ddof=1)) / (2 * n[0]) if paired else 0 * v1
    return np.array([[v1 / n[0], shared], [shared, v2 / n[1]]])


def _log_variance(covariance: Array) -> Any:
    return np.maximum(covariance[0, 0] + covariance[1, 1] - 2 * covariance[0, 1], 0)


def _doubt_unequal_spreads(
    one: Array, other: Array, paired: bool, power: float, notes: Notes
) -> None:
    """Warn if the logs differ in spread, by the F test or, for pairs, Pitman and Morgan's."""
    from scipy.special import fdtr

    v1, v2 = one.var(ddof=1), other.var(ddof=1)
    if paired:
        unshared = v1 * v2 - np.cov(one, other)[0, 1] ** 2
        df = len(one) - 2
        differ = df > 0 and df * (v1 - v2) ** 2 > 4 * unshared * critical_value(0.95, df) ** 2
    else:
        with np.errstate(all="ignore"):
            differ = abs(fdtr(len(one) - 1, len(other) - 1, v1 / v2) - 0.5) > 0.475
    if differ and not np.isclose(v1, v2):
        notes.warn(
            f"The log catches differ in spread (SD {v1**0.5:.2g} and {v2**0.5:.2g}), so power "
            "compares typical hauls and not mean catches. Those stand in a ratio of about "
            f"{power * np.exp((v1 - v2) / 2):.3g}."
        )


@estimator
def fishing_power(
    first: ArrayLike,
    second: ArrayLike,
    *,
    paired: bool = False,
    errors: str = "normal",
    equal_variance: bool = False,
) -> Result:
    """Estimate the fishing power of one vessel or gear, relative to a second.

    ``power = mean(first) / mean(second)``

    Parameters
    ----------
    first, second : array_like
        The catch of each haul of the two, in one unit and for equal effort.
    paired : bool, default False
        Whether each haul of `first` was made beside that of `second`. Otherwise the two must have
        fished at random over the same ground, and may have made different numbers of hauls.
    errors : {"normal", "lognormal"}, default "normal"
        ``"normal"`` needs only that the two *means* be nearly normal, and keeps empty hauls.
        ``"lognormal"`` takes the difference d of the mean logarithms, and reports
        ``exp(d - var(d) / 2)``, which corrects the bias of ``exp(d)``.
    equal_variance : bool, default False
        For hauls that are not paired, pool the two variances, on ``n1 + n2 - 2`` degrees of
        freedom. The default keeps them apart, as Welch's test does.

    Returns
    -------
    Result
        ``power``. Multiply the first vessel's effort by it to get the second's unit.

    Notes
    -----
    Assumes that one factor holds at every density of fish. A regression of one catch on the other
    would understate it, since both have errors.

    With normal errors the interval is Fieller's, and has no upper limit unless the second mean is
    clearly above zero. A ratio of means has no true variance, so trust the interval over the
    standard error. With log-normal errors the interval is centred on ``exp(d)``, and the estimate
    is a ratio of medians: a warning says when that differs from the ratio of means.

    References
    ----------
    An unsigned paper on the distributions of catch per effort; chapter 17 derives its results.

    Examples
    --------
    >>> fishing_power([30, 19, 62, 28, 41], [21, 15, 39, 15, 30], paired=True)["power"]
    1.5
    """
    option("paired", paired, [False, True])
    option("errors", errors, list(_EQUATIONS))
    option("equal_variance", equal_variance, [False, True])
    if paired and equal_variance:
        raise InputError("equal_variance is for hauls that are not paired. Leave it out.")
    notes, logs = Notes(), errors == "lognormal"
    catches = _catches(first, second, paired, logs, notes)
    one, other = (np.log(c) if logs else c / catches[1].mean() for c in catches)
    sizes = np.array([len(one), len(other)])

    def estimate(one: Array, other: Array) -> Any:
        if not logs:
            return one.mean(axis=-1) / other.mean(axis=-1)
        variance = _log_variance(_covariance(one, other, paired, equal_variance))
        return np.exp(one.mean(axis=-1) - other.mean(axis=-1) - variance / 2)

    power, covariance = estimate(one, other), _covariance(one, other, paired, equal_variance)
    parts = np.diag(covariance) * [1, 1 if logs else power**2]
    if paired or equal_variance or not parts.any():
        df = sizes[0] - 1 if paired else sizes.sum() - 2
    else:
        df = 1 / np.sum((parts / parts.sum()) ** 2 / (sizes - 1))
    if logs:
        centre, spread = np.exp(one.mean() - other.mean()), np.sqrt(_log_variance(covariance))
        se, interval = power * spread, log_wald(centre, centre * spread, df)
        _doubt_unequal_spreads(one, other, paired, power, notes)
    else:
        means = np.array([power, 1.0])
        se = delta_method(lambda a, b: {"power": a / b}, means, covariance)["power"]
        interval = fieller(power, 1.0, covariance, df).at_least(0, "zero")
        if np.isinf(interval.limits(0.95)[1]):
            notes.warn(
                "The second vessel's mean catch is too uncertain to divide by, so these data put "
                "no upper limit on power (at the 95% level). Make more hauls."
            )

    def draw(ax: Axes) -> None:
        if paired:
            ax.plot(*catches[::-1], "o", color=DATA_COLOUR, alpha=0.6, mew=0)
            ax.axline((0, 0), slope=power, color=FIT_COLOUR)
            ax.set(xlabel="Catch of the second", ylabel="Catch of the first")
        else:
            ax.boxplot(catches, tick_labels=["First", "Second"], showmeans=True)
            ax.set(ylabel="Catch")

    def refit(rng: np.random.Generator, m: int) -> Array:
        drawn = [rng.integers(size, size=(m, size)) for size in sizes]
        return np.asarray(estimate(one[drawn[0]], other[drawn[0 if paired else 1]]))[:, None]

    return Result(
        method=f"Fishing power from {'paired' if paired else 'independent'} hauls",
        equation=_EQUATIONS[errors],
        estimates={"power": power},
        meanings={"power": "catch of the first for each unit that the second takes"},
        se={"power": se},
        intervals={"power": interval},
        notes=notes,
        n=int(sizes[0] if paired else sizes.sum()),
        draw=draw,
        resampling=Resampling(
            "the pairs" if paired else "each vessel's hauls",
            refit,
            lambda power: {"power": power},
            int(sizes.sum()),
        ),
    )
