"""Likelihood profiles: how well the data can be fitted while one quantity is held at a value.

A quantity is held by one more residual that pulls it toward a target. Wherever such a search
ends, no nearby stock with the same value fits better, so the end is a point on the profile even
if it falls short of the target.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fishlab._core.inputs import Array
from fishlab._core.intervals import critical_value
from fishlab.production._search import (
    FAR,
    QUANTITIES,
    Problem,
    Pull,
    Stocks,
    descend,
    distinct,
    search,
)

# Missing a target by this share of its distance from the estimate costs as much as the rise in
# the sum of squares that marks a confidence limit.
_SLACK = 0.05
_BEYOND = FAR + 1.5
_ROUNDING = 1e-24


@dataclass(frozen=True)
class Surface:
    """The sum of squares around its optimum. Values are logarithms, in working units.

    Attributes
    ----------
    optima
        The local optima, best first.
    pool
        Every stock that has been scored, from which further searches start.
    """

    problem: Problem
    optima: Stocks
    pool: Stocks
    _limits: dict[float, Array] = field(default_factory=dict)

    @cached_property
    def estimates(self) -> Array:
        """Each quantity at the optimum."""
        return self.problem.logs(self.optima.params, self.optima.path)[0]

    @cached_property
    def columns(self) -> Array:
        """The quantities that the model leaves free."""
        every = np.arange(len(self.estimates))
        return every[(every != QUANTITIES.index("p")) | (self.problem.histories.p is None)]

    def rise(self, level: float) -> float:
        """Return the rise in the sum of squares that an F test just accepts."""
        df = self.problem.df
        return max(float(self.optima.rss[0]), _ROUNDING) * critical_value(level, df) ** 2 / df

    def hold(self, pool: Stocks, column: Array, target: Array, rise: float) -> Stocks:
        """Return the best stock near each target, searching from two starts for each."""
        problem = self.problem
        distance = np.maximum(np.abs(target - self.estimates[column]), 1e-9)
        weight = np.sqrt(rise) / (_SLACK * distance)
        miss = weight * (problem.logs(pool.params, pool.path)[:, column] - target)
        # One start is already near the target. The other fits well, and has further to go.
        near, good = (
            np.argmin(pool.rss[:, None] + share * miss**2, axis=0) for share in (1, 0.003)
        )
        start = pool.take(near).join(problem.inward(pool.take(good)))
        pull = Pull(*(np.tile(part, 2) for part in (column, target, weight)))
        found = descend(problem, start, steps=25, brake=0.03, pull=pull)
        value = problem.logs(found.params, found.path)[np.arange(len(found.rss)), pull.column]
        cost = np.nan_to_num(found.rss + (pull.weight * (value - pull.target)) ** 2, nan=np.inf)
        return found.take(np.arange(len(target)) + len(target) * cost.reshape(2, -1).argmin(axis=0))

    def profile(self, column: int, target: Array) -> tuple[Stocks, Array]:
        """Return the best stock at each target, and whether it got there."""
        problem, columns, rise = self.problem, np.full(len(target), column), self.rise(0.95)
        found = self.hold(self.pool, columns, target, rise)
        found = self.hold(self.pool.join(found), columns, target, rise)
        weight = np.sqrt(found.rss + rise) / (
            _SLACK * np.abs(target - self.estimates[column]) + 1e-4
        )
        aim = target.copy()
        # Aim past the target by as much as the last search fell short.
        for _ in range(5):
            found = descend(problem, found, steps=20, brake=0.01, pull=Pull(columns, aim, weight))
            short = target - problem.logs(found.params, found.path)[:, column]
            aim = aim + short
            if np.abs(short).max() < 1e-6:
                break
        return found, np.abs(short) < 2e-3

    def reach(self, pool: Stocks, level: float) -> Array:
        """Return the least and greatest of each quantity among the stocks that fit well enough."""
        inside = pool.take(pool.rss <= self.optima.rss[0] + self.rise(level))
        logs = self.problem.logs(inside.params, inside.path)
        return np.array([logs.min(axis=0), logs.max(axis=0)])

    def limits(self, level: float) -> Array:
        """Return the lower and upper confidence limit of each quantity, shape (2, quantities)."""
        if level not in self._limits:
            with np.errstate(all="ignore"):
                self._limits[level] = self._find_limits(level)
        return self._limits[level]

    def _find_limits(self, level: float) -> Array:
        pool, rise, best = self.pool, self.rise(level), self.optima.rss[0]
        side, column = np.repeat([0, 1], len(self.columns)), np.tile(self.columns, 2)
        sign, rows = 2 * side - 1, np.arange(len(side))
        # From here on, values are measured outward, so that both sides are treated alike.
        centre, inner = sign * self.estimates[column], sign * self.reach(pool, level)[side, column]
        first = np.maximum(0.5 * np.nan_to_num(self.se[column]).clip(1e-9, 0.3), inner - centre)
        ladder = np.geomspace(first, np.maximum(_BEYOND - centre, 2 * first), 7, axis=1)
        targets = centre[:, None] + ladder
        held, values, roots = inner < FAR, np.empty((len(side), 0)), np.empty((len(side), 0))
        outer = outer_root = np.full(len(side), np.inf)
        for _ in range(3):
            if not held.any():
                break
            count = targets.shape[1]
            columns, signs = np.repeat(column[held], count), np.repeat(sign[held], count)
            found = self.hold(pool, columns, signs * targets[held].ravel(), rise)
            pool = pool.join(found.take(np.isfinite(found.rss)))
            value, root = np.full((2, *targets.shape), np.inf)
            logs = self.problem.logs(found.params, found.path)
            value[held] = (signs * logs[np.arange(len(signs)), columns]).reshape(-1, count)
            root[held] = np.sqrt(np.maximum(found.rss - best, 0) / rise).reshape(-1, count)
            values, roots = np.hstack([value, values]), np.hstack([root, roots])
            inner = sign * self.reach(pool, level)[side, column]
            outside = np.where(values > inner[:, None], values, np.inf)
            outer, outer_root = outside.min(axis=1), roots[rows, outside.argmin(axis=1)]
            held = (inner < FAR) & np.isfinite(outer)
            targets = inner[:, None] + (outer - inner)[:, None] * np.linspace(0.2, 1, 4)

        # The root of the rise is nearly straight in the value, and is 1 at the limit.
        inside = pool.take(pool.rss <= best + rise)
        last = np.argmax(sign * self.problem.logs(inside.params, inside.path)[:, column], axis=0)
        inner_root = np.sqrt(np.maximum(inside.rss[last] - best, 0) / rise)
        share = (1 - inner_root) / (outer_root - inner_root)
        limit = np.where(held, inner + share * (outer - inner), inner)
        limits = np.tile(self.estimates, (2, 1))
        limits[side, column] = sign * np.where(limit < FAR, limit, np.inf)
        return limits

    @cached_property
    def se(self) -> Array:
        """The standard error of each logarithm, from the slopes at the optimum."""
        problem, (params, path, rss) = self.problem, self.optima.take([0])
        slopes = problem.histories.slopes(params, path)
        of_misfit, of_q = problem.compare_slopes(path, slopes, problem.y)
        directions, strength, _ = np.linalg.svd(of_misfit[0], full_matrices=False)
        spread = problem.log_slopes(params, slopes, of_q)[0].T @ directions / strength
        variance = np.sum(spread**2, axis=1)
        # Catchability has an error of its own, even if the path is known.
        own = np.ones(len(problem.y))
        if problem.errors != "lognormal":
            own = (problem.y - problem.compare(path, problem.y)[0][0]) ** 2
        variance[len(QUANTITIES) :] += 1 / np.bincount(problem.which, own)
        return np.sqrt(variance * rss[0] / problem.df)


def survey(problem: Problem) -> Surface:
    """Find the optimum, and look far from it for stocks that fit nearly as well."""
    optima, grid = search(problem)
    surface = Surface(problem, optima, optima.join(grid))
    column = np.repeat([QUANTITIES.index(name) for name in ("K", "MSY", "MSY")], 2)
    target = np.array([1, 0.6, 1, 0.4, -1, -0.4]) * _BEYOND
    far = surface.hold(surface.pool, column, target, surface.rise(0.95))
    far = far.take(np.isfinite(far.rss))
    if (far.rss < optima.rss[0]).any():
        optima = distinct(optima.join(descend(problem, far, steps=100, brake=0.003)), 6)
    return Surface(problem, optima, optima.join(far).join(grid))
