"""The geometric-mean line, for two measurements that both scatter."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fishlab._core.bootstrap import Resampling, count_draws
from fishlab._core.errors import FitError, Notes
from fishlab._core.inputs import Array
from fishlab._core.intervals import Interval, critical_value
from fishlab._core.least_squares import Optimum
from fishlab.stats._line import line, line_model


def geometric_line(x: Array, y: Array, weights: Any = 1.0) -> tuple[Array, Array]:
    """Return the intercept and slope, NaN where x and y are uncorrelated or either is constant.

    The points run along the last axis.
    """
    x, y, weights = np.broadcast_arrays(x, y, weights)
    share = weights / weights.sum(axis=-1, keepdims=True)
    mean_x, mean_y = (np.sum(share * values, axis=-1, keepdims=True) for values in (x, y))
    dx, dy = x - mean_x, y - mean_y
    sd_x, sd_y = (np.sqrt(np.sum(share * d**2, axis=-1)) for d in (dx, dy))
    together = np.sum(share * dx * dy, axis=-1)
    # Rounding leaves a constant with a spread, and unrelated values with a sign.
    defined = np.abs(together) > 1e-12 * sd_x * sd_y
    defined &= (sd_x > 1e-14 * np.abs(mean_x[..., 0])) & (sd_y > 1e-14 * np.abs(mean_y[..., 0]))
    slope = np.sign(together) * sd_y / np.where(defined, sd_x, np.nan)
    return mean_y[..., 0] - slope * mean_x[..., 0], slope


@dataclass(frozen=True)
class GeometricLine(Optimum):
    """A fitted geometric-mean line of `y` on `u`, the transformed x, whose mean is zero."""

    u: Array

    @cached_property
    def slope_variance(self) -> float:
        """The variance of the slope, which is that of the ordinary slope."""
        intercept, slope = line(self.u, self.y)
        return np.sum((self.y - intercept - slope * self.u) ** 2) / self.df / np.sum(self.u**2)

    @cached_property
    def covariance(self) -> Array:
        """The covariance of the height at the centre and the slope."""
        return np.diag([self.rss / self.df / self.n, self.slope_variance])

    def slope_interval(self, slope: float) -> Interval:
        """Return Jolicoeur and Mosimann's limits for the slope, given in its reported unit."""

        def limits(level: float) -> tuple[float, float]:
            B = critical_value(level, self.df) ** 2 * self.slope_variance / self.params[1] ** 2
            lower, upper = sorted(slope * (np.sqrt(B + 1) + side * np.sqrt(B)) for side in (-1, 1))
            return lower, upper

        return Interval(f"geometric-mean limits, {self.df} df", limits)

    def resampling(self, *, cases: str | None) -> Resampling | None:
        """Plan a bootstrap of whole points, since x scatters too."""
        if self.df < 1:
            return None

        def refit(rng: np.random.Generator, m: int) -> Array:
            return np.column_stack(geometric_line(self.u, self.y, count_draws(rng, m, self.n)))

        model = self.model
        return Resampling(cases or "the points", refit, model.estimates, self.n, model.predict)


def fit_geometric(
    x: Array,
    y: Array,
    estimates: Callable[[Any, Any], Mapping[str, Any]],
    *,
    transform: Callable[[Array], Array],
    log_errors: bool = False,
    notes: Notes,
) -> GeometricLine:
    """Fit the line of `line_model` by the geometric mean. `transform` must centre x."""
    u, y = transform(x), np.log(y) if log_errors else y
    params = np.array(geometric_line(u, y))
    if np.isnan(params).any():
        raise FitError(
            "The two measurements are not correlated at all, so a geometric-mean line has no "
            "direction. Use least squares."
        )
    model = line_model(estimates, transform=transform, log_errors=log_errors)
    fit = GeometricLine(model, x, y, np.ones(len(x)), params, u)
    if fit.df and abs(line(u, y)[1]) < critical_value(0.95, fit.df) * np.sqrt(fit.slope_variance):
        notes.warn(
            "The correlation could be zero (p > 0.05). A geometric-mean slope and its limits "
            "never reach zero, so they are no evidence of a relation, and the sign is in doubt."
        )
    return fit
