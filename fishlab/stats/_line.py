"""Straight lines by weighted least squares, for one dataset or a stack of them."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from fishlab._core.inputs import Array
from fishlab._core.least_squares import Model


def line(x: Array, y: Array, weights: Any = 1.0) -> tuple[Array, Array]:
    """Return the intercept and slope of y on x. The points run along the last axis."""
    x, y, weights = np.broadcast_arrays(x, y, weights)
    share = weights / weights.sum(axis=-1, keepdims=True)
    mean_x, mean_y = (np.sum(share * values, axis=-1, keepdims=True) for values in (x, y))
    dx = x - mean_x
    slope = np.sum(share * dx * (y - mean_y), axis=-1) / np.sum(share * dx**2, axis=-1)
    return mean_y[..., 0] - slope * mean_x[..., 0], slope


def line_model(
    estimates: Callable[[Any, Any], Mapping[str, Any]],
    *,
    transform: Callable[[Array], Array] = np.asarray,
    log_errors: bool = False,
) -> Model:
    """Return the model ``y = intercept + slope * transform(x)``, or the same for ln y.

    ``estimates(intercept, slope)`` gives the quantities to report.
    """
    return Model(
        curve=lambda x, intercept, slope: intercept + slope * transform(x),
        estimates=estimates,
        log_errors=log_errors,
        slopes=lambda x, intercept, slope: (1.0, transform(x)),
        formula=lambda x, y, weights: np.stack(line(transform(x), y, weights), axis=-1),
    )
