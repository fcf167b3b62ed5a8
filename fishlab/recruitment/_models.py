"""The curves in the form in which they are searched.

Stock ``u`` and recruits are measured in units of their means. Beverton and Holt's and Shepherd's
curves are ``exp(level) u / (w + (1 - w) u^c)``, where ``w`` is the share of its uncrowded
survival that the mean stock keeps. An infinite ``a`` is then just ``w = 0``, and no crowding is
``w = 1``, so that either is a finding and not a failure to converge.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fishlab._core.inputs import Array
from fishlab._core.least_squares import Model
from fishlab._core.solver import Solution
from fishlab.stats._line import line, line_model

_SHARES = 1 / (1 + np.geomspace(1e-3, 1e3, 19))
# A share this close to 0 or 1 is on that limit, but for rounding.
_EDGE = 1e-9


@dataclass(frozen=True)
class Scale:
    """The mean stock and recruitment, and whether squares are taken on logarithms."""

    stock: float
    recruits: float
    on_logs: bool

    def model(
        self,
        shape: Callable[..., Array],
        log_slopes: Callable[..., list[Array]],
        estimates: Callable[..., dict[str, Any]],
    ) -> Model:
        """Return the model ``exp(level) shape(u, ...)``, given the slopes of ``ln shape``."""

        def curve(S: Array, level: Any, *rest: Any) -> Array:
            with np.errstate(all="ignore"):
                R = (
                    self.recruits
                    * np.exp(level)
                    * np.where(S == 0, 0, shape(S / self.stock, *rest))
                )
                return np.log(R) if self.on_logs else R

        def slopes(S: Array, level: Any, *rest: Any) -> list[Array]:
            size = np.ones_like(level * S) if self.on_logs else curve(S, level, *rest)
            u = np.where(S == 0, 1, S / self.stock)
            return [size, *(size * slope for slope in log_slopes(u, *rest))]

        return Model(curve, estimates, log_errors=self.on_logs, slopes=slopes)


def _best_start(model: Model, x: Array, y: Array, weights: Array, shapes: Array) -> Array:
    """Return, for each dataset, the best of some shapes, with the level that suits it."""
    curves = model.curve(x, np.zeros((len(shapes), 1)), *shapes.T[..., None])
    if model.log_errors:
        gap = np.sum(weights * y, axis=1, keepdims=True) - weights @ curves.T
        level = gap / weights.sum(axis=1, keepdims=True)
        misfit = weights @ curves.T**2 - 2 * (weights * y) @ curves.T - gap * level
    else:
        overlap = (weights * y) @ curves.T
        factor = overlap / (weights @ curves.T**2)
        level, misfit = np.log(factor), -overlap * factor
    best = np.argmin(np.where(np.isfinite(level + misfit), misfit, np.inf), axis=1)
    return np.column_stack([level[np.arange(len(y)), best], shapes[best]])


def ricker_model(scale: Scale) -> Model:
    """Return Ricker's curve, whose working parameters are a level and ``b`` times the mean."""

    def estimates(level: Any, fall: Any) -> dict[str, Any]:
        return {"a": scale.recruits / scale.stock * np.exp(level), "b": fall / scale.stock}

    model = scale.model(lambda u, fall: u * np.exp(-fall * u), lambda u, fall: [-u], estimates)
    falls = np.append([-1, 0], np.geomspace(0.03, 30, 25))[:, None]

    def regress(S: Array, y: Array, weights: Array) -> Array:
        level, slope = line(S / scale.stock, y - model.curve(S, 0, 0), weights)
        return np.stack([level, -slope], axis=-1)

    def search(S: Array, y: Array, weights: Array) -> Array:
        with np.errstate(all="ignore"):
            found = model.search(S, y, weights, _best_start(model, S, y, weights, falls))
        return np.where(found.converged[:, None], found.params, np.nan)

    return replace(model, formula=regress if scale.on_logs else search)


def _held_at(model: Model, w: float) -> Model:
    """Return a model with its share held at a limit."""
    slopes: Any = model.slopes

    def others(S: Array, level: Any, *rest: Any) -> list[Array]:
        by_level, _, *by_shape = slopes(S, level, w, *rest)
        return [by_level, *by_shape]

    return replace(
        model, curve=lambda S, level, *rest: model.curve(S, level, w, *rest), slopes=others
    )


def saturating_model(scale: Scale, *, free_shape: bool) -> Model:
    """Return Shepherd's curve, with working parameters level, w and ln c, or that with c = 1."""

    def shape(u: Array, w: Any, log_c: Any = 0.0) -> Array:
        divisor = w + (1 - w) * u ** np.exp(log_c)
        return np.where(divisor > 0, u / divisor, np.nan)

    def log_slopes(u: Array, w: Any, log_c: Any = 0.0) -> list[Array]:
        power = u ** np.exp(log_c)
        divisor = w + (1 - w) * power
        by_shape = [(w - 1) * power * np.log(u) * np.exp(log_c) / divisor] if free_shape else []
        return [(power - 1) / divisor, *by_shape]

    def estimates(level: Any, w: Any, log_c: Any = 0.0) -> dict[str, Any]:
        return {
            "a": scale.recruits / scale.stock * np.exp(level) / w,
            "b": ((1 - w) / w) ** np.exp(-log_c) / scale.stock,
        } | ({"c": np.exp(log_c)} if free_shape else {})

    model = scale.model(shape, log_slopes, estimates)
    tried = np.log([0.5, 1, 2, 5])[:, None] if free_shape else np.empty((1, 0))

    def search(S: Array, y: Array, weights: Array) -> Array:
        fits = []
        with np.errstate(all="ignore"):
            for w in (0.0, 1.0):
                held = _held_at(model, w)
                found = held.search(S, y, weights, _best_start(held, S, y, weights, tried))
                fits.append(found._replace(params=np.insert(found.params, 1, w, axis=1)))
            grids = [np.column_stack([_SHARES, np.tile(c, (len(_SHARES), 1))]) for c in tried]
            starts = np.vstack([_best_start(model, S, y, weights, grid) for grid in grids])
            copies = len(tried), 1
            found = model.search(S, np.tile(y, copies), np.tile(weights, copies), starts)
        inside = np.abs(found.params[:, 1] - 0.5) < 0.5 - _EDGE
        found = found._replace(rss=np.where(inside, found.rss, np.inf))
        fits += map(Solution, *(np.split(part, len(tried)) for part in found))
        params, rss, converged = (np.array(part) for part in zip(*fits))
        best = np.argmin(np.where(converged, rss, np.inf), axis=0), np.arange(len(y))
        # A search that ran on to a clearly better fit shows that there is no best one.
        settled = converged[best] & (rss[best] * (1 - 1e-6) - 1e-15 <= rss.min(axis=0))
        return np.where((settled & np.isfinite(rss[best]))[:, None], params[best], np.nan)

    return replace(model, formula=search)


def reciprocal_model(scale: Scale) -> Model:
    """Return the straight line of S / R on S, with both in units of their means."""

    def estimates(intercept: Any, slope: Any) -> dict[str, Any]:
        intercept = np.maximum(intercept, 0)
        return {"a": scale.recruits / scale.stock / intercept, "b": slope / intercept / scale.stock}

    return line_model(estimates, transform=lambda S: S / scale.stock)
