"""The likelihood of a catch-at-age model, written as a sum of squares, and its search."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from fishlab._core.errors import FitError
from fishlab._core.inputs import Array
from fishlab._core.solver import Solution, covariance_root, solve
from fishlab.cohort._separable import Population, Separable, total
from fishlab.stats._counts import deviance_factor

# A parameter that passes one of its limits by 0.01 adds 1 to the sum of squares.
_STIFFNESS = 100.0
# The most that F can be, and the most recruits that there can be for each fish caught in a year.
HIGHEST_F, MOST_RECRUITS = 5.0, 1e5
# The yearly step in the level of ln recruitment, as a share of sigma_R.
_DRIFT = 1 / 3


class Part(NamedTuple):
    """Residuals, each in units of its standard deviation, and their slopes."""

    residuals: Array
    slopes: Array


@dataclass(frozen=True)
class Likelihood:
    """The data of a fit and their errors. Catches are in units of the mean yearly catch.

    `index` has a column for each index, and `index_cv`, `midyear` and `fishable` a value for each.
    """

    model: Separable
    catch: Array
    index: Array
    weight: Array
    aged: Array
    catch_cv: Array
    index_cv: Array
    midyear: Array
    fishable: Array
    sigma_R: float | None

    def until(self, end: int) -> "Likelihood":
        """Return the same problem with only its first years."""
        model = replace(self.model, M=self.model.M[:end], fished=self.model.fished[:end])
        by_year = {n: getattr(self, n)[:end] for n in ("catch", "index", "aged", "catch_cv")}
        return replace(self, model=model, **by_year)

    @cached_property
    def counts(self) -> Array:
        """The fish of each age in each fished year's sample."""
        catch = self.catch[self.model.fished]
        return self.aged[self.model.fished, None] * catch / catch.sum(axis=1, keepdims=True)

    @property
    def n(self) -> int:
        """The number of observations: a year's total and its shares make one for each age."""
        return self.counts.size + int(np.isfinite(self.index).sum())

    def seen(self, stock: Population) -> tuple[Array, Array]:
        """Return the biomass that each index follows, by year, and the slopes of its logarithm."""
        each = []
        for midyear, fishable in zip(self.midyear, self.fishable):
            there = stock.N[:-1] * np.exp(-midyear * stock.Z / 2) * stock.selectivity**fishable
            slopes = stock.d_ln_N[:-1] - midyear * stock.d_Z / 2 + fishable * stock.d_ln_selectivity
            each.append(total(there * self.weight, slopes))
        biomass, slopes = (np.stack(arrays, axis=1) for arrays in zip(*each))
        return biomass, slopes

    def _catches(self, stock: Population) -> tuple[Part, Part, Array]:
        """Compare the totals and the ages, and give the slopes behind the ages' information."""
        fished, counts = self.model.fished, self.counts
        catch, d_ln_catch, cv = stock.catch[fished], stock.d_ln_catch[fished], self.catch_cv[fished]
        landed, d_ln_landed = total(catch, d_ln_catch)
        totals = np.log(self.catch[fished].sum(axis=1) / landed) / cv

        expected = self.aged[fished, None] * catch / landed[:, None]
        d_ln_expected = d_ln_catch - d_ln_landed[:, None]
        # The squares of these residuals add up to the multinomial deviance.
        excess = counts / expected - 1
        factor = deviance_factor(excess)
        informed = np.sqrt(expected)[..., None] * d_ln_expected
        ages = Part(np.sqrt(expected) * excess * factor, -informed / factor[..., None])
        return Part(totals, -d_ln_landed / cv[:, None]), ages, informed

    def _indices(self, params: Array, stock: Population) -> Part:
        biomass, slopes = self.seen(stock)
        slopes = slopes + np.eye(len(params))[self.model.q]
        misfit = (np.log(self.index / biomass) - params[self.model.q]) / self.index_cv
        known = ~np.isnan(self.index)
        return Part(misfit[known], -(slopes / self.index_cv[:, None])[known])

    @cached_property
    def _penalty(self) -> Array:
        """The matrix that turns the parameters into independent surprises in recruitment."""
        earlier, unit = self.catch.shape[1] - 1, np.eye(self.model.q.stop)[self.model.cohorts]
        if self.sigma_R is None:
            return unit[:0]
        # The fishing that earlier cohorts met is only a guess, so they are held half as firmly.
        scatter = np.diag(np.where(np.arange(len(unit)) < earlier, 2.0, 1) ** 2)
        # A change from one cohort to the next is a step of the level, plus the two's scatter.
        covariance = np.diff(np.diff(scatter), axis=0) + _DRIFT**2 * np.eye(len(unit) - 1)
        root = self.sigma_R * np.linalg.cholesky(covariance)
        return np.asarray(np.linalg.solve(root, np.diff(unit, axis=0)))

    @cached_property
    def _limits(self) -> Array:
        """The lowest and highest value of each parameter. Beyond them the likelihood is flat."""
        model = self.model
        limits = np.tile([-np.inf, np.inf], (model.q.stop, 1))
        limits[model.cohorts, 1] = np.log(MOST_RECRUITS)
        limits[model.fishing, 1] = np.log(HIGHEST_F)
        if model.size is None:
            limits[model.gear] = np.log([1e-5, 1e2])
        else:
            # Sizes run from 0 to 1. The narrowest range takes one age from 1% to 99%, or nearly.
            limits[model.gear] = [-0.5, 1], np.log([np.diff(np.sort(model.size)).max() / 5, 2])
        return limits.T

    def beyond(self, params: Array) -> Array:
        """Return how far each parameter is past its limits: 0 for one that is within them."""
        return np.asarray(params - np.clip(params, *self._limits))

    def parts(self, params: Array, *, expected: bool = False) -> dict[str, Part]:
        """Return the residuals whose squares add up to -2 ln(likelihood), less a constant.

        With `expected`, the slopes are those whose cross-products give Fisher's information.
        """
        stock, beyond = self.model.run(params), self.beyond(params)
        totals, ages, informed = self._catches(stock)
        slopes = (informed if expected else ages.slopes).reshape(-1, len(params))
        return {
            "catch": totals,
            "ages": Part(ages.residuals.ravel(), slopes),
            "index": self._indices(params, stock),
            "recruits": Part(self._penalty @ params, self._penalty),
            "limits": Part(_STIFFNESS * beyond, _STIFFNESS * np.diag(beyond != 0)),
        }

    @staticmethod
    def _by_cohort(table: Array) -> Array:
        """Sum a table along its diagonals, from the oldest cohort to the youngest."""
        year, age = np.indices(table.shape)
        return np.bincount((year - age + age.max()).ravel(), table.ravel())

    def _start(self, F: float) -> Array:
        """Return parameters that roughly match the catches, if fishing were about `F`."""
        model, ages = self.model, self.catch.shape[1]
        params, peak = np.zeros(model.q.stop), int(self.counts.sum(axis=0).argmax())
        params[model.fishing] = np.log(F)
        if model.size is None:
            params[model.gear] = np.minimum(np.arange(ages - 2) - peak, 0)
        else:
            step = np.diff(np.sort(model.size)).max()
            params[model.gear] = model.size[peak] - step / 2, np.log(step)

        # Each cohort is scaled to its catches. One that was hardly fished follows its neighbours.
        cohorts = np.arange(model.cohorts.stop)
        shared = 0.1 ** np.minimum(np.abs(cohorts - cohorts[:, None]), 30)
        caught, each = self._by_cohort(self.catch), self._by_cohort(model.run(params).catch)
        params[model.cohorts] = np.log(shared @ caught / (shared @ each))

        stock = model.run(params)
        ratio = self.catch.sum(axis=1)[model.fished] / stock.catch.sum(axis=1)[model.fished]
        params[model.fishing] += np.log(np.minimum(ratio, 2))
        gaps = np.log(self.index / self.seen(model.run(params))[0])
        params[model.q] = np.nansum(gaps, axis=0) / np.maximum(np.isfinite(gaps).sum(axis=0), 1)
        return params

    def _descend(self, F: float) -> Solution:
        """Search from a stock that is fished at about `F`."""

        # The solver asks for the slopes at the point whose residuals it has just had.
        @lru_cache(maxsize=2)
        def joined(point: bytes) -> Part:
            return Part(*map(np.concatenate, zip(*self.parts(np.frombuffer(point)).values())))

        with np.errstate(all="ignore"):
            return solve(
                lambda stack, _: joined(stack.tobytes()).residuals[None],
                self._start(F)[None],
                jacobian=lambda stack, _: joined(stack.tobytes()).slopes.T[None],
                max_steps=300,
            )

    def search(self) -> Array:
        """Return the best parameters, from a heavily fished start if a moderate one fails."""
        fished = np.broadcast_to(self.model.fished[:, None], self.catch.shape)
        unseen = (self._by_cohort(self.catch) == 0) & (self._by_cohort(fished) > 0)
        if self.sigma_R is None and unseen.any():
            raise FitError("A cohort was never caught, so it fits best with no fish. Give sigma_R.")
        for F in 0.25, 0.8:
            found = self._descend(F)
            params: Array = found.params[0]
            boundless = self.beyond(params)[self.model.cohorts].any()
            if found.converged[0] and not boundless:
                return params
        if boundless:
            raise FitError(
                "These data set no upper limit to the stock: they fit best if fishing has had no "
                "effect on it. Check that M is not too high, and that the index follows the stock."
            )
        raise FitError(
            "The search found no best fit: a parameter runs off to a limit. Look for a catch or "
            "an index that is far out of line."
        )

    def rival(self, params: Array) -> float:
        """Return the deviance of a second optimum with a far larger stock; infinity if none."""
        found = self._descend(0.001)
        larger = np.mean((found.params[0] - params)[self.model.cohorts]) > np.log(2)
        return float(found.rss[0]) if larger else np.inf

    def covariance_root(self, params: Array) -> Array:
        """Return R such that the inverse of Fisher's information is ``R @ R.T``."""
        slopes = np.vstack([part.slopes for part in self.parts(params, expected=True).values()])
        if (root := covariance_root(slopes.T)) is None:
            raise FitError(
                "These data cannot separate the parameters: many stocks fit them equally well. "
                "They need more years, or more change in the fishing."
            )
        return root
