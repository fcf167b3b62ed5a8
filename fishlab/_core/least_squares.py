"""Fitting a curve to points: the optimum, its covariance, and refits for the bootstrap."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fishlab._core.bootstrap import Resampling, count_draws
from fishlab._core.condensed import TERMS, Condensed
from fishlab._core.errors import FitError
from fishlab._core.inputs import Array, Values
from fishlab._core.intervals import delta_method
from fishlab._core.solver import Solution, Stacked, covariance_root, differences, solve


@dataclass(frozen=True)
class Model:
    """A curve to fit. Its working parameters are of order one, and need not be those reported.

    Attributes
    ----------
    curve
        ``curve(x, *params)``, broadcasting. With `log_errors`, it returns the logarithm.
    estimates
        ``estimates(*params)`` gives the quantities to report, broadcasting.
    log_errors
        Whether the squares are taken on the logarithm of y.
    slopes
        ``slopes(x, *params)`` gives the derivative of `curve` by each parameter, for speed.
    formula
        ``formula(x, y, weights)`` gives the parameters of a stack of datasets, shape (m, k),
        where no search is needed.
    smooth
        Whether `curve` bends gently between its x, which lets many distinct x be refitted fast.
    """

    curve: Callable[..., Array]
    estimates: Callable[..., Mapping[str, Any]]
    log_errors: bool = False
    slopes: Callable[..., Sequence[Any]] | None = None
    formula: Callable[[Array, Array, Array], Array] | None = None
    smooth: bool = False

    def predict(self, x: Array, *params: Any) -> Array:
        """Return the curve in the unit of the data."""
        values = self.curve(x, *params)
        return np.exp(values) if self.log_errors else values

    def stacked(self, x: Array) -> tuple[Stacked, Stacked]:
        """Return the curve and its Jacobian in the form that the solver takes."""

        def curve(params: Array, rows: Array) -> Array:
            return self.curve(x, *params.T[..., None])

        if (slopes := self.slopes) is None:
            return curve, differences(curve)

        def jacobian(params: Array, rows: Array) -> Array:
            each = slopes(x, *params.T[..., None])
            return np.stack(
                [np.broadcast_to(slope, (len(params), len(x))) for slope in each], axis=1
            )

        return curve, jacobian

    def search(self, x: Array, y: Array, weights: Array, start: Array) -> Solution:
        """Fit a stack of datasets that share x; y and weights have a row for each."""
        curve, jacobian = self.stacked(x)
        unit = 1.0 if self.log_errors else np.sqrt(np.mean(y**2)) or 1.0
        factor = np.sqrt(weights / weights.mean()) / unit
        return solve(
            lambda p, rows: (curve(p, rows) - y[rows]) * factor[rows],
            start,
            jacobian=lambda p, rows: jacobian(p, rows) * factor[rows, None, :],
        )


class _Groups:
    """Points that share an x. Their weighted mean fits exactly as they do, and much faster."""

    def __init__(self, x: Array) -> None:
        self.order = np.argsort(x, kind="stable")
        self.x, self.first = np.unique(x[self.order], return_index=True)

    def means(self, y: Array, weights: Array, counts: Array | None = None) -> tuple[Array, Array]:
        """Return each group's mean and weight. `counts` says how often each point is used."""
        y, weights = np.take(y, self.order, axis=-1), weights[self.order]
        if counts is not None:
            weights = np.take(counts, self.order, axis=-1) * weights
        if len(self.x) < len(self.order):
            total, weighted = (
                np.add.reduceat(values, self.first, axis=-1) for values in (weights, weights * y)
            )
            y, weights = weighted / np.where(total > 0, total, 1), total
        y, weights = np.broadcast_arrays(y, weights)
        return y, weights


@dataclass(frozen=True)
class Optimum:
    """A model at its best parameters. `y` is on the scale on which squares are taken."""

    model: Model
    x: Array
    y: Array
    weights: Array
    params: Array

    @cached_property
    def estimates(self) -> dict[str, Values]:
        """The reported quantities."""
        with np.errstate(all="ignore"):
            return dict(self.model.estimates(*self.params))

    @cached_property
    def residuals(self) -> Array:
        """Observed less fitted, unweighted."""
        return self.y - self.model.curve(self.x, *self.params)

    @property
    def rss(self) -> float:
        """The weighted sum of squared residuals."""
        return float(self.weights @ self.residuals**2)

    @property
    def n(self) -> int:
        """The number of points that carry weight."""
        return int(np.count_nonzero(self.weights))

    @property
    def df(self) -> int:
        """The residual degrees of freedom."""
        return self.n - len(self.params)

    @cached_property
    def covariance(self) -> Array:
        """The covariance of the working parameters, ``s^2 (J' W J)^-1``."""
        with np.errstate(all="ignore"):
            slopes = self.model.stacked(self.x)[1](self.params[None], np.zeros(1, dtype=int))[0]
        if (root := covariance_root(slopes * np.sqrt(self.weights))) is not None:
            return root @ root.T * self.rss / self.df
        raise FitError(
            "These data cannot separate the parameters: many curves fit them equally well. "
            "They need a wider range of values."
        )

    @cached_property
    def se(self) -> dict[str, Values]:
        """The standard errors of the reported quantities; none if no scatter is left."""
        if self.df < 1:
            return {}
        return delta_method(self.model.estimates, self.params, self.covariance)

    @property
    def aic(self) -> float:
        """Akaike's criterion for y in its own unit, so log and plain errors can be compared."""
        used = self.weights > 0
        with np.errstate(divide="ignore"):
            deviance = self.n * (np.log(2 * np.pi * self.rss / self.n) + 1)
        deviance -= np.log(self.weights[used]).sum()
        if self.model.log_errors:
            deviance += 2 * self.y[used].sum()
        return float(deviance + 2 * (len(self.params) + 1))

    @cached_property
    def _condensed(self) -> Condensed | None:
        x = np.unique(self.x[self.weights > 0])
        if not self.model.smooth or len(x) <= 3 * TERMS:
            return None
        condensed = Condensed(x)
        return (
            condensed if condensed.holds(self.model.curve(condensed.nodes, *self.params)) else None
        )

    def _search_again(self, x: Array, y: Array, weights: Array) -> Array:
        """Fit a stack of resamples, starting from this optimum. One that fails is NaN."""
        model, params = self.model, np.full((len(y), len(self.params)), np.nan)
        if quick := self._condensed:
            misfit = y - model.curve(x, *self.params)
            params = quick.refit(*model.stacked(quick.nodes), self.params, misfit, weights)
        if (left := np.isnan(params[:, 0])).any():
            found = model.search(x, y[left], weights[left], np.tile(self.params, (left.sum(), 1)))
            params[left] = np.where(found.converged[:, None], found.params, np.nan)
        return params

    def resampling(self, *, cases: str | None) -> Resampling | None:
        """Plan a bootstrap of whole observations, named by `cases`, or else of the residuals.

        Resampling cases suits a random sample of fish. With one point per age or year, it
        would leave out whole ages, so the residuals are resampled there.
        """
        if self.df < 1:
            return None
        used = self.weights > 0
        y, weights, residuals = self.y[used], self.weights[used], self.residuals[used]
        groups, model = _Groups(self.x[used]), self.model
        # A fit leaves residuals that are smaller than the errors, by this factor.
        errors = residuals * np.sqrt(weights * self.n / self.df)
        errors -= errors.mean()

        def refit(rng: np.random.Generator, m: int) -> Array:
            if cases:
                means, total = groups.means(y, weights, count_draws(rng, m, self.n))
            else:
                drawn = rng.choice(errors, size=(m, self.n))
                drawn /= np.sqrt(weights)
                drawn += y - residuals
                means, total = groups.means(drawn, weights)
            possible = np.count_nonzero(total, axis=1) >= len(self.params)
            found = (model.formula or self._search_again)(groups.x, means, total)
            return np.where(possible[:, None], found, np.nan)

        return Resampling(cases or "the residuals", refit, model.estimates, self.n, model.predict)


def least_squares(
    model: Model,
    x: Array,
    y: Array,
    *,
    starts: Any = None,
    weights: Array | None = None,
    advice: str = "Plot the data to see whether they follow this curve.",
) -> Optimum:
    """Fit a model by its formula, or from every row of `starts` at once, keeping the best."""
    y = np.log(y) if model.log_errors else y
    weights = np.ones(len(x)) if weights is None else weights
    groups = _Groups(x)
    means, total = groups.means(y, weights)
    if model.formula:
        return Optimum(model, x, y, weights, model.formula(groups.x, means[None], total[None])[0])

    starts = np.atleast_2d(starts)
    copies = (len(starts), 1)
    found = model.search(groups.x, np.tile(means, copies), np.tile(total, copies), starts)
    if (best := found.best()) is None:
        raise FitError(f"The search found no best fit: a parameter runs off to a limit. {advice}")
    return Optimum(model, x, y, weights, found.params[best])
