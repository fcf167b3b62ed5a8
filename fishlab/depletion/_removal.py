"""The number of fish in a closed place, from repeated passes of equal effort."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core import estimator as guard
from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import columns
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.inputs import COUNT, Array, option
from fishlab._core.intervals import Interval, likelihood_ratio
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NAMES = {"carle_strub": "Carle and Strub's", "zippin": "Zippin's"}
# The search for N ends at this many times the catch, where a float can no longer tell N from N + 1.
_FARTHEST = 1e5
_MOST_FISH = 1e10


def _totals(catch: Array) -> tuple[Array, Array]:
    """Return the total catch T, and X, the sum of the catches made before each pass."""
    return catch.sum(axis=-1), catch @ np.arange(catch.shape[-1])[::-1]


def _past_the_peak(N: Array, T: Array, X: Array, k: int, estimator: str) -> Array:
    """Say whether N + 1 fish explain the catches no better than N."""
    if estimator == "zippin":
        return np.log1p(T / (N - T + 0.5)) + k * np.log1p(-T / (k * N - X)) < 0
    chances = (k * N - X)[:, None] + 2 + np.arange(k)
    return np.log1p(T / (N - T + 1)) + np.log1p(-(T[:, None] + 1) / chances).sum(axis=1) <= 1e-15


def _search(catch: Array, estimator: str) -> Array:
    """Return N and p for a stack of experiments, by bisection over whole numbers of fish."""
    (T, X), k = _totals(catch), catch.shape[-1]
    below, above = T - 1, T * _FARTHEST
    with np.errstate(divide="ignore", invalid="ignore"):
        bounded = _past_the_peak(above, T, X, k, estimator)
        while (unsettled := above - below > 1).any():
            middle = np.where(unsettled, (below + above) // 2, above)
            past = _past_the_peak(middle, T, X, k, estimator)
            below, above = np.where(past, below, middle), np.where(past, middle, above)
        N = np.where(T > 0, np.where(bounded, above, np.inf), np.nan)
        return np.column_stack([N, T / (k * N - X)])


def _shares(p: float, k: int) -> Array:
    """Return each pass's expected share of the total catch."""
    falling = (1 - p) ** np.arange(k)
    return falling / falling.sum()


def _inflation(catch: Array, p: float, notes: Notes) -> float:
    """Return the factor on the variances: 1, unless the catches reject the model at 1%."""
    from scipy.special import chdtrc

    expected = catch.sum() * _shares(p, len(catch))
    enough = expected >= 1
    df, pearson = enough.sum() - 2, np.sum((catch - expected)[enough] ** 2 / expected[enough])
    if df < 1 or chdtrc(df, pearson) > 0.01:
        return 1.0
    notes.warn(
        f"The catches scatter more than chance explains (chi-squared {pearson:.1f} on {df} df), so "
        "the errors and intervals (but not a bootstrap's) were widened. The assumption in doubt is "
        "that every pass takes the same share; if that share falls, N is too low."
    )
    return float(pearson / df)


def _intervals(catch: Array, N: float, p: float, inflation: float) -> dict[str, Interval]:
    """Return profile intervals. N is searched as the share caught, which is bounded."""
    from scipy.optimize import minimize_scalar
    from scipy.special import betaln, gammaln, xlog1py, xlogy

    (T, X), k = _totals(catch), len(catch)

    def of_share(share: float) -> float:
        size = T / max(share, 1 / _FARTHEST)
        tries = k * size - X
        ways = gammaln(T) - betaln(size - T + 1, T)
        return float(-2 * (ways + xlogy(T, T / tries) + xlog1py(tries - T, -T / tries)) / inflation)

    def of_p(chance: float) -> float:
        return float(-2 * xlogy(catch, _shares(chance, k)).sum() / inflation)

    def around(deviance: Any, estimate: float) -> Interval:
        inside = minimize_scalar(deviance, bounds=(0, 1), options={"xatol": 1e-10}).x
        profile = likelihood_ratio(deviance, min([inside, 0, 1], key=deviance), (0, 1))

        def limits(level: float) -> tuple[float, float]:
            lower, upper = profile.limits(level)
            return min(lower, estimate), max(upper, estimate)

        return Interval(profile.kind, limits)

    return {
        "N": around(of_share, float(T / N)).through(lambda share: T / share),
        "p": around(of_p, p),
    }


def _standard_errors(N: float, p: float, k: int) -> dict[str, float]:
    """Return Zippin's large-sample standard errors."""
    miss = 1 - p
    left = miss**k
    information = (1 - left) ** 2 - (k * p) ** 2 * miss ** (k - 1)
    if not (np.isfinite(N) and information > 0):
        return {}
    return {
        "N": np.sqrt(N * (1 - left) * left / information),
        "p": p * np.sqrt(miss * (1 - left) / (N * information)),
    }


@guard.estimator
def removal(catch: ArrayLike, *, estimator: str = "carle_strub") -> Result:
    """Estimate the number of fish in a closed place from passes of equal effort.

    Each pass takes the share p of those left, so pass i should catch ``N p (1 - p)^(i - 1)``.

    Parameters
    ----------
    catch : array_like
        The number of fish removed by each pass, in order. At least two passes.
    estimator : {"carle_strub", "zippin"}, default "carle_strub"
        ``"zippin"`` is the most likely whole number. It is ``inf``, with a warning, if the catches
        do not fall. ``"carle_strub"`` averages the likelihood over all p from 0 to 1, and so
        always gives a number, which is a little lower.

    Returns
    -------
    Result
        ``N``, the number present before the first pass, and ``p``.

    Notes
    -----
    Assumes that no fish enter or leave, and that every fish has the same chance p at every pass.
    The easiest fish usually go first, which makes N too low. Two passes cannot reveal that.

    The standard errors are Zippin's. The intervals are likelihood profiles, stretched if need be
    to hold the estimate: N is never below the catch, and may have no upper limit. Both widen,
    with a warning, if Pearson's test rejects the fit at 1%.

    References
    ----------
    Ricker (1975), section 6.2.2, cites Moran (1951) and Zippin (1956). The whole-number forms,
    and that of Carle and Strub (1978), are as in the R package FSA.

    Examples
    --------
    >>> fit = removal([60, 30, 15])
    >>> fit["N"], round(fit["p"], 2)
    (118.0, 0.51)
    """
    option("estimator", estimator, list(_NAMES))
    notes = Notes()
    data = columns(catch=(catch, COUNT))
    data.refuse_missing("Enter 0 if the pass caught nothing.")
    data.need(2)
    counts, k = data["catch"], len(data)
    if not counts.any():
        raise FitError("No pass caught a fish, which says nothing of how many there were.")
    if counts.sum() > _MOST_FISH:
        raise InputError(f"catch sums to {counts.sum():g}, which is no count of fish. Use leslie.")

    N, p = _search(counts[None], estimator)[0]
    inflation = _inflation(counts, p, notes)
    intervals = _intervals(counts, N, p, inflation)
    if np.isinf(N) or np.isinf(intervals["N"].limits(0.95)[1]):
        notes.warn(
            "The catches do not fall by more than chance could explain (at the 95% level), so they "
            f"put no upper limit on N{'' if np.isinf(N) else ', and the estimate means little'}. "
            "Make more passes, or check that the place is closed."
        )
    passes = np.arange(1, k + 1)

    def draw(ax: Axes) -> None:
        ax.bar(passes, counts, color=DATA_COLOUR, label="Caught")
        ax.plot(passes, counts.sum() * _shares(p, k), "o-", color=FIT_COLOUR, label="Fitted")
        ax.set(xlabel="Pass", ylabel="Number of fish")
        ax.locator_params(axis="x", integer=True)
        ax.legend()

    def refit(rng: np.random.Generator, m: int) -> Array:
        fates = np.append(p * (1 - p) ** (passes - 1), (1 - p) ** k)
        return _search(rng.multinomial(int(N), fates, size=m)[:, :-1].astype(float), estimator)

    plan = Resampling("the fitted passes", refit, lambda N, p: {"N": N, "p": p}, k)
    return Result(
        method=f"Removal in {k} passes, {_NAMES[estimator]} estimate",
        equation="catch of pass i = N p (1 - p)^(i - 1)",
        estimates={"N": N, "p": p},
        meanings={"N": "fish present before the first pass", "p": "share that one pass takes"},
        se={name: se * np.sqrt(inflation) for name, se in _standard_errors(N, p, k).items()},
        intervals=intervals,
        notes=notes,
        n=int(counts.sum()),
        draw=draw,
        resampling=plan if np.isfinite(N) else None,
    )
