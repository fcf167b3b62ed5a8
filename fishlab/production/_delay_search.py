"""The best delay-difference fit within bounds, and the profile limits of each estimate."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from fishlab._core.bootstrap import Resampling
from fishlab._core.errors import FitError
from fishlab._core.inputs import Array
from fishlab._core.intervals import critical_value
from fishlab._core.solver import Stacked, solve
from fishlab.production._delay_equations import steady
from fishlab.production._delay_problem import PLAIN, Problem, with_slopes

# A positive quantity this many times above or below its working unit has no limit on that side.
_FAR = 1e3
_SOFT = 0.01
_STEP = 3e-8
# The most refits on the way to one limit.
_WALK = 16


def descend(misfit: Stacked, x: Array, box: Array, rounds: int) -> tuple[Array, Array]:
    """Minimise each row's sum of squares within a box. Return the parameters and the sums.

    The solver knows no bounds. So a parameter that passes one is held there until the end of a
    short round, and is then put back on it, from where it may leave again.
    """
    x, rss, active = x.copy(), np.full(len(x), np.inf), np.arange(len(x))
    low, high = box

    def residuals(at: Array, rows: Array) -> Array:
        return misfit(np.clip(at, low, high), active[rows])

    def jacobian(at: Array, rows: Array) -> Array:
        # One real call for all the differences is several times faster than the complex step.
        m, k = at.shape
        near = np.clip(at, low, high)[:, None] + _STEP * np.eye(k + 1, k)
        found = misfit(near.reshape(-1, k), np.repeat(active[rows], k + 1)).reshape(m, k + 1, -1)
        values, slopes = found[:, k], (found[:, :k] - found[:, k:]) / _STEP
        uphill = np.einsum("mkn,mn->mk", slopes, values)
        stuck = (at < low) | (at > high) | (at == low) & (uphill > 0) | (at == high) & (uphill < 0)
        # A slope that is only rounding would be scaled up into a wild step.
        size = np.abs(slopes).max(axis=2)
        slopes[stuck | (size < 1e-7 * size.max(axis=1, keepdims=True))] = 0
        return slopes

    for _ in range(rounds):
        found = solve(residuals, x[active], jacobian=jacobian, max_steps=12)
        inside = np.clip(found.params, low, high)
        settled = found.converged & (inside == found.params).all(axis=1)
        settled |= ~(found.rss < rss[active] * (1 - 1e-9))
        x[active], rss[active] = inside, found.rss
        if not (active := active[~settled]).size:
            break
    return x, rss


def search(problem: Problem) -> tuple[Array, Array]:
    """Return where many starts ended, best first, and their sums of squares."""

    def misfit(x: Array, rows: Any = None) -> Array:
        return problem.residuals(problem.parameters(x))

    count = len(problem.variant.free)
    x = problem.starts(20 * count**2)
    rss = np.nan_to_num(np.sum(misfit(x) ** 2, axis=1), nan=np.inf, posinf=np.inf)
    if not np.isfinite(rss).any():
        raise FitError(
            f"Under model {problem.variant.label}, every stock that was tried predicts a catch of "
            "0 or less in some year, which has no logarithm. Look for a sudden fall in catch per "
            "effort, doubt the fixed values, or try constant weight."
        )
    if count:
        # The best-looking starts crowd into one valley, so as many are taken unseen.
        some = count**2 // 2 + 1
        x = x[np.union1d(np.argsort(rss)[:some], np.flatnonzero(np.isfinite(rss))[:some])]
        x, rss = descend(misfit, np.clip(x, *problem.box), problem.box, rounds=3)
        best = np.argsort(rss)[:6]
        x[best], rss[best] = descend(misfit, x[best], problem.box, rounds=15)
    order = np.argsort(rss)[: np.isfinite(rss).sum()]
    return x[order], rss[order]


@dataclass(frozen=True)
class Surface:
    """The optima of a problem, best first, and what follows from them."""

    problem: Problem
    x: Array
    rss: Array
    _limits: dict[float, Array] = field(default_factory=dict)

    @cached_property
    def _plain(self) -> Array:
        return np.isin(self.problem.reported, PLAIN)

    @cached_property
    def _typical(self) -> Array:
        """The size from which each quantity is judged to be far. A held F sets that of a stock."""
        problem = self.problem
        stock = 1 / min(problem.held.get(problem.variant.fishing, 1), 1)
        sizes = {"RV": stock, "beta": 1 / stock, "MSY": np.sqrt(stock)}
        return np.array([sizes.get(name, 1.0) for name in problem.reported])

    @cached_property
    def ends(self) -> tuple[Array, Array]:
        """Where each quantity's range is taken to end, and what is reported there."""
        marks, shown = [], []
        for name, size in zip(self.problem.reported, self._typical):
            low, high = self.problem.ranges.get(name, (0.0, 1.0))
            if name in PLAIN:
                marks.append((low + 1e-4, high - 1e-4))
                shown.append((-1, 1) if name == "lambda" else (low, high))
            else:
                rate = name in ("M", "q", "F")
                marks.append((size / _FAR, high * (1 - 1e-4) if rate else size * _FAR))
                shown.append((0, high if rate else np.inf))
        return np.reshape(marks, (-1, 2)).T, np.reshape(shown, (-1, 2)).T

    def shown(self, values: Array) -> Array:
        """Put quantities in the user's units, with 0 or infinity for those that have run off."""
        (low, high), (least, most) = self.ends
        values = np.where(values <= low, least, np.where(values >= high, most, values))
        return values * self._units

    @cached_property
    def _units(self) -> Array:
        return np.array([self.problem.units.get(name, 1) for name in self.problem.reported])

    @cached_property
    def best(self) -> Array:
        """The reported quantities at the best fit, in working units."""
        return self.problem.quantities(self.x[:1])[0]

    def _scaled(self, values: Array, which: Any = slice(None)) -> Array:
        """Return quantities on a logarithmic scale that is bent to bring 0 and infinity near."""
        ratio = values / self._typical[which]
        return np.where(self._plain[which], values, np.log((ratio + _SOFT) / (1 + _SOFT * ratio)))

    def _unscaled(self, z: Array) -> Array:
        ratio = (np.exp(z) - _SOFT) / np.maximum(1 - _SOFT * np.exp(z), 0)
        return np.where(self._plain, z, ratio * self._typical)

    def _errors(self, function: Callable[[Array], Array]) -> Array:
        """Return the standard errors of a function, with any parameter on a bound held there."""
        problem, x = self.problem, self.x[:1]
        inside = ((x > problem.box[0]) & (x < problem.box[1]))[0] if x.size else np.zeros(0, bool)
        if not inside.any():
            return np.zeros(len(problem.reported))
        slopes = with_slopes(lambda x: problem.residuals(problem.parameters(x)), x)[1][0, inside]
        directions, strength, _ = np.linalg.svd(slopes, full_matrices=False)
        rank = problem.structure[0]
        along = directions[:, :rank].T @ with_slopes(function, x)[1][0, inside]
        spread = along / np.maximum(strength[:rank, None], 1e-10 * strength[0])
        return np.linalg.norm(spread, axis=0) * np.sqrt(self.rss[0] / problem.df)

    @property
    def se(self) -> Array:
        """The standard error of each reported quantity, in the user's units."""
        return self._errors(self.problem.quantities) * self._units

    def limits(self, level: float) -> Array:
        """Return the lower and the upper profile limits of every quantity, in working units."""
        if level not in self._limits:
            with np.errstate(all="ignore"):
                self._limits[level] = self._unscaled(self._walk(level))
        return self._limits[level]

    def _pulled(self, x: Array, which: Array, target: Array, stiffness: Array) -> Array:
        """Refit each row with one quantity tied to a target by a spring.

        The spring gives a little, but wherever the quantity ends is a point of its profile.
        """
        problem = self.problem
        rates = np.geomspace(1e-3, 1 if problem.variant.timing == "linear" else 20, 160)

        def misfit(at: Array, rows: Array) -> Array:
            p, values = problem.parameters(at), np.zeros(len(at))
            for j in np.unique(which[rows]):
                own = which[rows] == j
                name = problem.reported[j]
                part = {name: p[name][own]} if name in p else {n: v[own] for n, v in p.items()}
                if name == "MSY":
                    # A rough peak is enough to steer by, and costs a fifth of an exact one.
                    values[own] = steady(part, rates, problem.variant.timing)[1].max(axis=1)
                else:
                    values[own] = problem.quantity(name, part)[:, 0]
            pull = stiffness[rows] * (self._scaled(values, which[rows]) - target[rows])
            return np.column_stack([problem.residuals(p), pull])

        return descend(misfit, x, problem.box, rounds=2)[0]

    def _rivals(self, rise: float) -> Array:
        """Return a few other optima that fit nearly as well as the best."""
        distinct = np.diff(self.rss, prepend=self.rss[0]) > rise / 100
        return self.x[distinct & (self.rss < self.rss[0] + 2 * rise)][:4]

    def _walk(self, level: float) -> Array:
        """Walk out along every profile at once, to where it crosses the limit or its range ends."""
        problem, count = self.problem, len(self.problem.reported)
        t, centre = critical_value(level, problem.df), np.tile(self._scaled(self.best), 2)
        rise = self.rss[0] * t**2 / problem.df
        which, side = np.tile(np.arange(count), 2), np.repeat([-1, 1], count)
        loose = np.tile(np.isin(problem.reported, problem.structure[1]), 2)
        done = loose.copy()
        if rise < 1e-20 or not self.x.size:
            return centre.reshape(2, -1)

        def measure(x: Array) -> tuple[Array, Array]:
            """Return how far out each point is on every walk, and a height whose limit is 1."""
            rss = np.sum(problem.residuals(problem.parameters(x)) ** 2, axis=1)
            out = side * (np.tile(self._scaled(problem.quantities(x)), 2) - centre)
            return np.nan_to_num(out, nan=-np.inf), np.sqrt(np.maximum(rss - self.rss[0], 0) / rise)

        def pull(x: Array, walks: Array, aim: Array) -> Array:
            target = centre[walks] + side[walks] * aim
            return self._pulled(x, which[walks], target, 30 * np.sqrt(rise) / aim)

        end = side * (self._scaled(self.ends[0]).ravel() - centre)
        first = np.tile(t * self._errors(lambda x: self._scaled(problem.quantities(x))), 2)
        first = np.where(first > 0, np.minimum(first, 0.5), 0.1)
        pool, (out, height) = self.x, measure(self.x)
        outer, outer_height = np.full((2, 2 * count), np.inf)
        rivals = self._rivals(rise)
        for step in range(_WALK):
            # A point that one walk finds acceptable counts for all, which frees a stuck walk.
            furthest = np.argmax(np.where(height[:, None] <= 1, out, -np.inf), axis=0)
            inner, inner_height = out[furthest, np.arange(2 * count)], height[furthest]
            outer[outer <= inner] = np.inf
            share = np.nan_to_num((1 - inner_height) / (outer_height - inner_height))
            crossing = np.where(np.isfinite(outer), inner + share * (outer - inner), inner)
            close = np.isfinite(outer) & ((outer_height < 1.003) | (outer < 1.002 * inner))
            rows = np.flatnonzero(~(done | close | (inner >= end) | (inner_height > 0.999)))
            if not rows.size and len(rivals) and (short := np.flatnonzero(inner < end)).size:
                # Another valley may reach further than the one that each walk has followed.
                each = np.repeat(short, len(rivals))
                aim = 1.02 * np.maximum(crossing, first / 9)[each]
                x = pull(np.tile(rivals, (len(short), 1)), each, aim)
                pool, out, height = map(np.concatenate, zip((pool, out, height), (x, *measure(x))))
                rivals, done = rivals[:0], loose.copy()
                continue
            if not rows.size or step == _WALK - 1:
                break
            onward = np.maximum(
                inner * np.minimum(1.02 / inner_height, 2.5), first * (inner < first / 9)
            )
            between = inner + np.clip(share, 0.1 * (outer_height > 1.5), 0.95) * (outer - inner)
            aim = np.minimum(np.where(np.isfinite(outer), between, onward), 1.01 * end + 1e-3)[rows]
            x = pull(pool[furthest[rows]], rows, aim)
            new_out, new_height = measure(x)
            reached, over = new_out[np.arange(len(rows)), rows], new_height > 1
            done[rows] = np.where(over, reached >= outer[rows], reached <= inner[rows] * (1 + 1e-4))
            nearer = over & ~done[rows]
            outer[rows[nearer]], outer_height[rows[nearer]] = reached[nearer], new_height[nearer]
            pool, out = np.vstack([pool, x]), np.vstack([out, new_out])
            height = np.append(height, new_height)
        return (centre + side * crossing).reshape(2, -1)

    def resampling(self) -> Resampling:
        """Plan a bootstrap that runs the fitted stock forward under resampled errors."""
        problem, best = self.problem, self.x[0]
        errors = problem.residuals(problem.parameters(self.x[:1]))[0]
        # A fit leaves residuals that are smaller than the errors, by this factor.
        errors = (errors - errors.mean()) * np.sqrt(len(errors) / problem.df)

        def refit(rng: np.random.Generator, m: int) -> Array:
            catch = problem.simulated(best, rng.choice(errors, size=(m, len(errors))))

            def misfit(x: Array, rows: Array) -> Array:
                return problem.residuals(problem.parameters(x), catch[rows])

            x, rss = descend(misfit, np.tile(best, (m, 1)), problem.box, rounds=8)
            return np.where(np.isfinite(rss)[:, None], self.shown(problem.quantities(x)), np.nan)

        def estimates(*columns: Array) -> dict[str, Any]:
            found = dict(zip(problem.reported, columns)) | problem.variant.held
            return found | dict.fromkeys(problem.structure[1], np.nan)

        # A refit holds complex slopes for every parameter, so it takes the memory of many series.
        return Resampling("the residuals", refit, estimates, 10 * best.size * len(problem.data))
