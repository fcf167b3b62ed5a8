"""Counts of fish that come in patches."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.errors import Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import COUNT, POSITIVE, Array, number
from fishlab._core.intervals import Interval, likelihood_ratio, log_wald
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.result import Result
from fishlab.cpue._hauls import hauls

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The range of ln k that is searched. Beyond its top, a float cannot tell the fit from Poisson's.
_LOG_K = (-14.0, 14.0)


def _best_rate(counts: Array, effort: Array, k: Any) -> Array:
    """Return the most likely rate at this k, for hauls along the last axis, which is kept."""
    rate = counts.sum(axis=-1, keepdims=True) / effort.sum(axis=-1, keepdims=True)
    for _ in range(100):
        weights, before = 1 / (1 + effort * rate / k), rate
        rate = np.sum(weights * counts, -1, keepdims=True) / np.sum(weights * effort, -1)[..., None]
        if np.allclose(rate, before, rtol=1e-11, atol=0):
            break
    return rate


def _best_k(counts: Array, effort: Array) -> Array:
    """Return the most likely k of each row of hauls, by bisection on the slope."""
    from scipy.special import digamma

    lower, upper = (np.full((len(counts), 1), end) for end in _LOG_K)
    for _ in range(40):
        k = np.exp(middle := (lower + upper) / 2)
        mean = effort * _best_rate(counts, effort, k)
        slope = digamma(counts + k) - digamma(k) - np.log1p(mean / k) + (mean - counts) / (k + mean)
        rising = slope.sum(axis=-1, keepdims=True) > 0
        lower, upper = np.where(rising, middle, lower), np.where(rising, upper, middle)
    mean = effort * _best_rate(counts, effort, np.inf)
    patchy = np.sum((counts - mean) ** 2 - counts, axis=-1, keepdims=True) > 0
    return np.where(patchy & (upper < _LOG_K[1]), k, np.inf)


def _log_chance(count: Array, mean: Array, k: float) -> Array:
    from scipy.special import betaln, gammaln, xlogy

    if np.isinf(k):
        return np.asarray(xlogy(count, mean) - mean - gammaln(count + 1))
    ways = -betaln(k, count + 1) - np.log(k + count)
    return np.asarray(ways - k * np.log1p(mean / k) + xlogy(count, mean / (mean + k)))


def _interval_of_k(counts: Array, effort: Array, k: float) -> Interval:
    """Return the profile interval, searched as 1 / (1 + k) so that it can reach Poisson's."""

    def k_of(share: Any) -> Any:
        return 1 / np.float64(share) - 1

    def deviance(share: float) -> float:
        k = k_of(share)
        return float(-2 * _log_chance(counts, effort * _best_rate(counts, effort, k), k).sum())

    return likelihood_ratio(deviance, 1 / (1 + k), (0, 1)).through(k_of)


@estimator
def fit_negative_binomial(
    catch: ArrayLike, effort: ArrayLike | None = None, *, k: float | None = None
) -> Result:
    """Fit the negative binomial distribution to counts of fish, by maximum likelihood.

    A haul has the mean ``m = rate effort`` and the variance ``m + m^2 / k``.

    Parameters
    ----------
    catch : array_like
        The number of fish in each haul. Zeros are welcome.
    effort : array_like, optional
        The effort of each haul, in any unit. The default is 1 for all.
    k : float, optional
        The evenness of the fish, if it is known. A small k means patchy fish.

    Returns
    -------
    Result
        ``rate``, in fish per unit of effort, and ``k`` unless it was given. If the catches vary no
        more than those of scattered fish would, ``k`` is ``inf`` (Poisson's), with a warning.

    Notes
    -----
    Assumes independent hauls, each within one patch, so that k does not depend on the effort. The
    rate solves ``sum((catch - m) / (1 + m / k)) = 0``. That is the ratio of the totals when k is
    large, and the mean of the hauls' rates when it is small. The interval of k is a profile.

    References
    ----------
    An unsigned paper on the distributions of catch per effort; chapter 17 derives its results.

    Examples
    --------
    >>> fit = fit_negative_binomial([0, 0, 0, 1, 1, 2, 3, 5, 8, 20])
    >>> round(fit["rate"], 3), round(fit["k"], 3)
    (4.0, 0.527)
    """
    notes = Notes()
    known = None if k is None else number("k", k, POSITIVE)
    effort = np.ones(np.shape(np.asarray(catch, dtype=object))[:1]) if effort is None else effort
    data = hauls(catch, effort, notes, COUNT)
    counts, f, n = data["catch"], data["effort"], len(data)

    def fit(counts: Array, effort: Array) -> Array:
        k = _best_k(counts, effort) if known is None else np.full((len(counts), 1), known)
        return np.hstack([_best_rate(counts, effort, k), k])

    def estimates(rate: Any, k: Any) -> dict[str, Any]:
        return {"rate": rate} | ({"k": k} if known is None else {})

    rate, evenness = fit(counts[None], f[None])[0]
    se = rate / np.sqrt(np.sum(1 / (1 / (rate * f) + 1 / evenness)))
    intervals = {"rate": log_wald(rate, se, n - 1 if known is None else np.inf)}
    if known is None:
        intervals["k"] = _interval_of_k(counts, f, evenness)
    if np.isinf(evenness):
        notes.warn(
            "The catches vary no more than those of fish scattered at random, so k has no limit "
            "and the fit is Poisson's."
        )

    def draw(ax: Axes) -> None:
        sizes = np.unique(np.linspace(0, min(counts.max(), 1e4), 200).round())
        chances = np.exp(_log_chance(np.arange(sizes[-1] + 1)[:, None], rate * f[:500], evenness))
        ax.ecdf(counts, color=DATA_COLOUR, label="Observed")
        fitted = chances.mean(axis=1).cumsum()[sizes.astype(int)]
        ax.step(sizes, fitted, where="post", color=FIT_COLOUR, label="Fitted")
        ax.set(xlabel="Fish in a haul", ylabel="Share of hauls with no more")
        ax.legend()

    def refit(rng: np.random.Generator, m: int) -> Array:
        drawn = rng.integers(n, size=(m, n))
        return fit(counts[drawn], f[drawn])

    return Result(
        method="Negative binomial catches" + ("" if known is None else f", with k = {known:g}"),
        equation="mean m = rate effort; variance = m + m^2 / k",
        estimates=estimates(rate, evenness),
        meanings={"rate": "mean catch per unit of effort", "k": "evenness: small for patchy fish"},
        se={"rate": se},
        intervals=intervals,
        notes=notes,
        n=n,
        draw=draw,
        resampling=Resampling("the hauls", refit, estimates, n),
    )
