"""Confidence intervals, as functions of the level, and the standard errors behind them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishlab._core.inputs import Array, Values


@dataclass(frozen=True)
class Interval:
    """A named kind of interval. `limits` takes a level, such as 0.95."""

    kind: str
    limits: Callable[[float], tuple[Values, Values]]

    def through(self, function: Callable[[Values], Values]) -> "Interval":
        """Return the interval of a rising or falling function of the estimate."""

        def limits(level: float) -> tuple[Values, Values]:
            with np.errstate(over="ignore", divide="ignore"):
                one, other = (function(limit) for limit in self.limits(level))
            return np.minimum(one, other), np.maximum(one, other)

        return Interval(self.kind, limits)


def critical_value(level: float, df: float = np.inf) -> float:
    """Return the two-sided quantile of Student's t, or of the normal if df is infinite."""
    from scipy.special import ndtri, stdtrit

    upper = (1 + level) / 2
    return float(ndtri(upper) if np.isinf(df) else stdtrit(df, upper))


def wald(estimate: Values, se: Values, df: float = np.inf) -> Interval:
    """Return the estimate plus and minus so many standard errors."""

    def limits(level: float) -> tuple[Values, Values]:
        margin = critical_value(level, df) * se
        return estimate - margin, estimate + margin

    return Interval("normal" if np.isinf(df) else f"Student's t, {df:.4g} df", limits)


def log_wald(estimate: Values, se: Values, df: float = np.inf) -> Interval:
    """Return a Wald interval taken on the log scale, which cannot reach below zero."""
    on_logs = wald(np.log(estimate), se / estimate, df)
    return Interval(f"{on_logs.kind}, on the log scale", on_logs.through(np.exp).limits)


def percentile(samples: Array) -> Interval:
    """Return the central part of bootstrap samples, which run along the first axis."""

    def limits(level: float) -> tuple[Values, Values]:
        # Order statistics, since interpolating beside an infinite sample would give NaN.
        lower = np.nanquantile(samples, (1 - level) / 2, axis=0, method="lower")
        return lower, np.nanquantile(samples, (1 + level) / 2, axis=0, method="higher")

    return Interval("bootstrap percentiles", limits)


def delta_method(
    estimates: Callable[..., Mapping[str, Any]], params: Array, covariance: Array
) -> dict[str, Values]:
    """Return the standard errors of functions of the parameters.

    `estimates` takes one argument per parameter and broadcasts. The slope is taken over a
    small part of each parameter's standard error, so no scale has to be assumed.
    """
    steps = 1e-5 * np.sqrt(np.diag(covariance)) + 1e-9 * np.abs(params) + 1e-300
    with np.errstate(all="ignore"):
        above = estimates(*(params + np.diag(steps)).T)
        below = estimates(*(params - np.diag(steps)).T)
        slopes = {name: np.transpose(above[name] - below[name]) / (2 * steps) for name in above}
        variances = {name: np.sum(g @ covariance * g, axis=-1).T for name, g in slopes.items()}
    return {name: np.sqrt(np.maximum(variance, 0)) for name, variance in variances.items()}
