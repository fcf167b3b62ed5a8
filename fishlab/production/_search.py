"""The search for the history that best follows the indices of abundance."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fishlab._core.errors import FitError
from fishlab._core.inputs import Array
from fishlab._core.solver import SMALLEST_GAIN, solve
from fishlab.production._histories import Histories

QUANTITIES = ["r", "K", "B_init", "MSY", "B_MSY", "F_MSY", "B_final", "depletion", "p"]
# Every quantity is of order one in working units. Past this factor it counts as 0 or infinite.
FAR = np.log(1e3)


class Stocks(NamedTuple):
    """A stack of histories, each with its sum of squares."""

    params: Array
    path: Array
    rss: Array

    def take(self, rows: Any) -> Stocks:
        """Return some of the stack."""
        return Stocks(*(part[rows] for part in self))

    def join(self, other: Stocks) -> Stocks:
        """Return both stacks as one."""
        return Stocks(*map(np.concatenate, zip(self, other)))


class Pull(NamedTuple):
    """For each stock, one more residual: ``weight * (ln quantity - target)``."""

    column: Array
    target: Array
    weight: Array


def _quantities(r: Any, K: Any, first: Any, last: Any, p: Any, above: Any, peak: Any) -> list[Any]:
    """Add up logarithms, or their slopes, in the order of QUANTITIES.

    `above` is ln(1 + p), and `peak` is ln(B_MSY / K).
    """
    return [r, K, K + first, r - above + K + peak, K + peak, r - above, K + last, last, p]


@dataclass(frozen=True)
class Problem:
    """A model and the observations that it is to follow.

    Attributes
    ----------
    when, which
        The year and the index of each observation, as positions.
    y
        The observations on the scale on which squares are taken.
    level
        The mean of each index, in the unit of y, by which its catchability is measured.
    errors
        "lognormal", "normal", or "mean_ratio" for normal errors with the manual's catchability.
    """

    histories: Histories
    when: Array
    which: Array
    y: Array
    level: Array
    errors: str
    midyear: bool

    @property
    def df(self) -> int:
        """The residual degrees of freedom."""
        return len(self.y) - len(self.level) - len(self.histories.names)

    @cached_property
    def _averaging(self) -> Array:
        member = self.which[:, None] == np.arange(len(self.level))
        return member / member.sum(axis=0)

    def seen(self, path: Array) -> Array:
        """Return ln(biomass) at the time of year of the indices."""
        if self.midyear:
            return np.logaddexp(path[:, :-2], path[:, 1:-1]) - np.log(2) + path[:, -1:]
        return path[:, :-2] + path[:, -1:]

    def compare(self, path: Array, y: Array) -> tuple[Array, Array]:
        """Return the residuals, and ln(catchability), which follows from the path by a formula."""
        log_B, mean = self.seen(path)[:, self.when], self._averaging
        if self.errors == "lognormal":
            log_q = (y - log_B) @ mean
            return y - log_B - log_q[:, self.which], log_q
        B = np.exp(log_B)
        q = (y / B) @ mean if self.errors == "mean_ratio" else (y * B) @ mean / (B**2 @ mean)
        return y - q[:, self.which] * B, np.log(q)

    def compare_slopes(self, path: Array, slopes: Array, y: Array) -> tuple[Array, Array]:
        """Return the slopes of what `compare` returns, given those of the path."""
        of_B, mean = slopes[..., :-2] + slopes[..., -1:], self._averaging
        if self.midyear:
            late = 1 / (1 + np.exp(path[:, None, :-2] - path[:, None, 1:-1]))
            of_B = of_B + late * np.diff(slopes[..., :-1])
        of_B = of_B[..., self.when]
        if self.errors == "lognormal":
            of_q = -of_B @ mean
            return -of_B - of_q[..., self.which], of_q
        B, q = (
            np.exp(self.seen(path)[:, None, self.when]),
            np.exp(self.compare(path, y)[1])[:, None],
        )
        y, fitted = y[..., None, :], q[..., self.which] * B
        if self.errors == "mean_ratio":
            of_q = -(y / B * of_B) @ mean / q
        else:
            of_q = ((y - 2 * fitted) * B * of_B) @ mean / (B**2 @ mean) / q
        return -fitted * (of_B + of_q[..., self.which]), of_q

    def logs(self, params: Array, path: Array, y: Array | None = None) -> Array:
        """Return the logarithm of each of QUANTITIES, and then of each catchability."""
        v = self.histories.values(params)
        # A p this small is Fox's curve to the last digit, and has a logarithm.
        p = np.maximum(v["p"], 1e-300) * np.ones_like(v["r"])
        ends = path[:, -1:], path[:, :1], path[:, -2:-1]
        found = _quantities(np.log(v["r"]), *ends, np.log(p), np.log1p(p), -np.log1p(p) / p)
        log_q = self.compare(path, self.y if y is None else y)[1]
        return np.hstack([*found, log_q - np.log(self.level)])

    def log_slopes(self, params: Array, slopes: Array, of_q: Array) -> Array:
        """Return the slopes of `logs`, given those of the path and of the catchabilities."""
        by = self.histories.log_slopes(params)
        p = np.maximum(self.histories.values(params)["p"], 1e-300)[..., None]
        ends = slopes[..., -1:], slopes[..., :1], slopes[..., -2:-1]
        of_shape = by["p"] * p / (1 + p), by["p"] * (np.log1p(p) / p - 1 / (1 + p))
        return np.concatenate([*_quantities(by["r"], *ends, by["p"], *of_shape), of_q], axis=-1)

    def stocks(self, params: Array, path: Array, y: Array | None = None) -> Stocks:
        """Score some histories. One that was not found has an infinite sum of squares."""
        rss = np.sum(self.compare(path, self.y if y is None else y)[0] ** 2, axis=1)
        return Stocks(params, path, np.where(np.isnan(rss), np.inf, rss))

    def inward(self, stocks: Stocks) -> Stocks:
        """Move starts in from the edges, where a parameter has too little effect to be led back."""
        grid = self.histories.grid()
        params = np.clip(stocks.params, grid.min(axis=0) - 1, grid.max(axis=0) + 1)
        moved = self.stocks(params, self.histories.settle(params, stocks.path, 30))
        rows = np.arange(len(params))
        return stocks.join(moved).take(rows + len(rows) * np.isfinite(moved.rss))


class _Descent:
    """The residuals and slopes of a stack, which remembers each path as a guess for the next."""

    def __init__(
        self, problem: Problem, start: Stocks, y: Array, pull: Pull | None, brake: float
    ) -> None:
        self.problem, self.y, self.pull, self.brake = problem, y, pull, brake
        self.params, self.path = start.params.copy(), start.path.copy()
        self.tried, self.tried_path = start.params.copy(), start.path.copy()
        self.slopes = np.zeros((*self.params.shape, self.path.shape[1]))
        self.size, self.tried_size = np.zeros((2, len(self.params)))

    def residuals(self, params: Array, rows: Array) -> Array:
        change = np.einsum("mk,mkn->mn", params - self.params[rows], self.slopes[rows])
        path = self.problem.histories.settle(params, self.path[rows] + change, 5)
        misfit = np.zeros((len(rows), len(self.problem.y) + 1 + params.shape[1]))
        misfit[:, : len(self.problem.y)] = self.problem.compare(path, self.y[rows])[0]
        if self.pull:
            column, target, weight = (part[rows] for part in self.pull)
            value = self.problem.logs(params, path)[np.arange(len(rows)), column]
            misfit[:, len(self.problem.y)] = weight * (value - target)
        self.tried[rows], self.tried_path[rows] = params, path
        self.tried_size[rows] = np.linalg.norm(misfit, axis=1)
        return misfit

    def keep(self, params: Array, rows: Array) -> None:
        """Adopt the last trial wherever the solver did."""
        kept = rows[(params == self.tried[rows]).all(axis=1)]
        self.params[kept], self.path[kept] = self.tried[kept], self.tried_path[kept]
        self.size[kept] = self.tried_size[kept]

    def jacobian(self, params: Array, rows: Array) -> Array:
        self.keep(params, rows)
        problem, path = self.problem, self.path[rows]
        self.slopes[rows] = slopes = problem.histories.slopes(params, path)
        of_misfit, of_q = problem.compare_slopes(path, slopes, self.y[rows])
        of_pull = np.zeros(params.shape)
        if self.pull:
            of_logs = problem.log_slopes(params, slopes, of_q)
            of_pull = of_logs[np.arange(len(rows)), :, self.pull.column[rows]]
            of_pull *= self.pull.weight[rows, None]
        # These slopes belong to residuals that are always 0. They move no optimum, but hold a
        # step to 1 / (2 brake), so that a parameter with little effect cannot leap to an edge.
        brakes = self.brake * self.size[rows, None, None] * np.eye(params.shape[1])
        return np.concatenate([of_misfit, of_pull[..., None], brakes], axis=-1)


def descend(
    problem: Problem,
    start: Stocks,
    *,
    steps: int,
    brake: float,
    y: Array | None = None,
    pull: Pull | None = None,
    least_gain: float = SMALLEST_GAIN,
) -> Stocks:
    """Go downhill from each start. `y` may give each its own observations."""
    y = np.broadcast_to(problem.y if y is None else y, (len(start.rss), len(problem.y)))
    descent = _Descent(problem, start, y, pull, brake)
    found = solve(
        descent.residuals,
        start.params,
        jacobian=descent.jacobian,
        max_steps=steps,
        least_gain=least_gain,
    )
    descent.keep(found.params, np.arange(len(y)))
    # One more step leaves only rounding, so that running the estimates forward retraces the path.
    exact = problem.histories.settle(descent.params, descent.path, 1)
    return problem.stocks(descent.params, np.where(np.isnan(exact), descent.path, exact), y)


def distinct(stocks: Stocks, most: int) -> Stocks:
    """Return the best few of a stack, passing over any that is nearly the same as a better one."""
    left, kept = np.argsort(stocks.rss), list[int]()
    while left.size and len(kept) < most and np.isfinite(stocks.rss[left[0]]):
        kept.append(left[0])
        left = left[np.abs(stocks.path[left] - stocks.path[left[0]]).max(axis=1) > 0.05]
    return stocks.take(kept)


def search(problem: Problem) -> tuple[Stocks, Stocks]:
    """Return the local optima, best first, and the grid of histories that led to them."""
    histories = problem.histories
    params = histories.grid()
    grid = problem.stocks(params, histories.settle(params, histories.guess(params), 25))
    grid = grid.take(np.argsort(grid.rss)[: np.isfinite(grid.rss).sum()])
    if not grid.rss.size:
        raise FitError(
            "No stock could be found that follows these data. Look for a catch or an index that "
            "is far larger or smaller than the rest."
        )
    # The best at each value of each parameter, and at each r with each value of another.
    leaders = [
        np.unique(grid.params[:, [0, i]], axis=0, return_index=True)[1]
        for i in range(params.shape[1])
        if i != 1
    ]
    leaders.append(np.unique(grid.params[:, 1], return_index=True)[1])
    rough = descend(problem, grid.take(np.unique(np.concatenate(leaders))), steps=25, brake=0.1)
    return distinct(descend(problem, distinct(rough, 6), steps=100, brake=0.003), 6), grid
