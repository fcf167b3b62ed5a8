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

    def at_least(self, least: float, what: str) -> "Interval":
        """Return the interval cut off at a known lower bound, which `what` names."""

        def limits(level: float) -> tuple[Values, Values]:
            lower, upper = self.limits(level)
            return np.maximum(lower, least), np.maximum(upper, least)

        return Interval(f"{self.kind}, no lower than {what}", limits)

    def noting(self, caveat: str) -> "Interval":
        """Return the same limits, with a known weakness added to their name."""
        return Interval(f"{self.kind}, {caveat}", self.limits)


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


def fieller(top: float, bottom: float, covariance: Array, df: float = np.inf) -> Interval:
    """Return Fieller's interval for ``top / bottom``, given the covariance of the two.

    It holds each ratio R for which ``top - R bottom`` could be zero. If `bottom` could be zero,
    those form two rays or the whole line, and the piece that holds the estimate is returned.
    """

    def limits(level: float) -> tuple[float, float]:
        spread = critical_value(level, df) ** 2 * (np.asarray(covariance) / bottom / bottom)
        ratio, flatness = top / bottom, 1 - spread[1, 1]
        # In the distance d from the estimate: flatness d^2 - 2 lean d - width = 0.
        lean = ratio * spread[1, 1] - spread[0, 1]
        width = max(spread[0, 0] - ratio * (spread[0, 1] - lean), 0)
        if (square := lean**2 + flatness * width) < 0:
            return -np.inf, np.inf
        reach = np.sqrt(square) + abs(lean)
        near = width / reach if reach else 0.0
        far = reach / flatness if flatness > 0 else np.inf
        return (ratio - near, ratio + far) if lean >= 0 else (ratio - far, ratio + near)

    return Interval("Fieller", limits)


def over_the_ellipse(
    estimate: Callable[[Array, Array], Array], params: Array, covariance: Array, df: float
) -> Interval:
    """Return the range of a function of two parameters over the values that the data allow.

    For a model that is linear in the two, this is the profile interval. It is lopsided, and can
    be unbounded, where the function divides by a parameter. A symmetric one would hide both.
    """

    def limits(level: float) -> tuple[float, float]:
        sd = np.sqrt(np.diag(covariance))
        angle = np.linspace(0, 2 * np.pi, 4000)
        with np.errstate(all="ignore"):
            lag = np.arccos(np.clip(np.nan_to_num(covariance[0, 1] / sd[0] / sd[1]), -1, 1))
            edge = critical_value(level, df) * sd[:, None] * np.cos([angle, angle + lag])
            values = estimate(*(params[:, None] + edge))
        return float(np.nanmin(values)), float(np.nanmax(values))

    return Interval("range over the parameters' confidence ellipse", limits)


def likelihood_ratio(
    deviance: Callable[[float], float], best: float, ends: tuple[float, float]
) -> Interval:
    """Return the values between `ends` whose deviance is not significantly above that at `best`."""

    def limits(level: float) -> tuple[float, float]:
        from scipy.optimize import brentq

        with np.errstate(all="ignore"):
            allowed = deviance(best) + critical_value(level) ** 2

            def excess(value: float) -> float:
                return float(np.fmin(deviance(value) - allowed, 1e6))

            lower, upper = (
                end if excess(end) <= 0 else brentq(excess, best, end, xtol=1e-14, rtol=1e-12)
                for end in ends
            )
        return lower, upper

    return Interval("profile likelihood", limits)


def percentile(samples: Array) -> Interval:
    """Return the central part of bootstrap samples, which run along the first axis."""

    def limits(level: float) -> tuple[Values, Values]:
        # Order statistics, since interpolating beside an infinite sample would give NaN.
        quantile = np.nanquantile if np.isnan(samples).any() else np.quantile
        lower = quantile(samples, (1 - level) / 2, axis=0, method="lower")
        return lower, quantile(samples, (1 + level) / 2, axis=0, method="higher")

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
