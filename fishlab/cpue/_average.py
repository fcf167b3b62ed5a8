"""One catch rate from many hauls of unequal effort."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.errors import Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import Array, option
from fishlab._core.intervals import log_wald
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.result import Result
from fishlab.cpue._hauls import hauls, without_zeros

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_METHODS = {
    "ratio": ("ratio of the totals", "rate = sum(catch) / sum(effort)"),
    "mean": ("mean of the hauls' rates", "rate = mean(catch / effort)"),
    "lognormal": (
        "log-normal mean",
        "typical = exp(m - s^2 / 2n), rate = typical exp(s^2 / 2), for logs of mean m and SD s",
    ),
}


def _averages(catch: Array, effort: Array, method: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return each average of hauls that run along the last axis, and the variance of its log."""
    n, rates = catch.shape[-1], catch / effort
    if method == "lognormal":
        mean, spread = np.log(rates).mean(axis=-1), np.log(rates).var(axis=-1, ddof=1)
        typical = np.exp(mean - spread / (2 * n))
        return (
            {"rate": typical * np.exp(spread / 2), "typical": typical},
            {"rate": spread / n + spread**2 * (n - 1) / (2 * n**2), "typical": spread / n},
        )
    weights = effort if method == "ratio" else np.ones_like(effort)
    weights = weights / weights.sum(axis=-1, keepdims=True)
    rate = np.sum(weights * rates, axis=-1, keepdims=True)
    variance = np.sum((weights * (rates / rate - 1)) ** 2, axis=-1) * n / (n - 1)
    return {"rate": rate[..., 0]}, {"rate": variance}


@estimator
def catch_rate(catch: ArrayLike, effort: ArrayLike, *, method: str = "ratio") -> Result:
    """Average the catch rates of hauls of unequal effort.

    ``rate = sum(catch) / sum(effort)``, or one of two other averages.

    Parameters
    ----------
    catch, effort : array_like
        The catch and the effort of each haul, in any units.
    method : {"ratio", "mean", "lognormal"}, default "ratio"
        ``"ratio"`` is the most precise if the variance of a catch is proportional to its effort,
        as with scattered fish. ``"mean"`` averages ``catch / effort``, and is the most precise if
        the variance goes as the square of effort, as with patchy fish. ``"lognormal"`` works on
        the logarithms of those rates, and leaves out empty hauls with a warning.

    Returns
    -------
    Result
        ``rate``, the mean catch per unit of effort. With ``"lognormal"``, also ``typical``, the
        median, which is lower. Both are corrected for the bias of undoing a logarithm.

    Notes
    -----
    Assumes independent hauls whose expected catch is proportional to their effort, and whose effort
    does not depend on how well they are fishing. The errors of the first two methods hold under any
    variance. ``"lognormal"`` is biased if the rates are not log-normal. For counts,
    `fit_negative_binomial` finds the best weights from the data.

    References
    ----------
    An unsigned paper on the distributions of catch per effort; chapter 17 derives its results.

    Examples
    --------
    >>> [catch_rate([10, 60], [1, 3], method=m)["rate"] for m in ("ratio", "mean")]
    [17.5, 15.0]
    """
    option("method", method, list(_METHODS))
    notes = Notes()
    data = hauls(catch, effort, notes)
    if method == "lognormal":
        data = without_zeros(data, 'method="mean"', notes, "catch")
        data.need(2)
    C, f, n = data["catch"], data["effort"], len(data)
    found, variance = _averages(C, f, method)
    se = {name: value * np.sqrt(variance[name]) for name, value in found.items()}

    def draw(ax: Axes) -> None:
        ax.plot(f, C, "o", color=DATA_COLOUR, alpha=0.6, mew=0, label="Hauls")
        ax.plot([0, f.max()], [0, found["rate"] * f.max()], color=FIT_COLOUR, label="Mean rate")
        ax.set(xlabel="Effort", ylabel="Catch")
        ax.legend()

    def refit(rng: np.random.Generator, m: int) -> Array:
        drawn = rng.integers(n, size=(m, n))
        return np.column_stack(list(_averages(C[drawn], f[drawn], method)[0].values()))

    return Result(
        method=f"Catch rate, as the {_METHODS[method][0]}",
        equation=_METHODS[method][1],
        estimates=found,
        meanings={"rate": "mean catch per unit of effort", "typical": "that of the median haul"},
        se=se,
        intervals={name: log_wald(found[name], error, n - 1) for name, error in se.items()},
        notes=notes,
        n=n,
        draw=draw,
        resampling=Resampling("the hauls", refit, lambda *values: dict(zip(found, values)), n),
    )
