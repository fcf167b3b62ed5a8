"""Every history that a stock could have had under its catches, in a form that is easy to search.

Run forward from r and K, a depleted stock magnifies errors: a slightly smaller K collapses, and a
slightly larger one recovers. The good fits then lie in a crack too thin for a search to follow.
Run backward from its last biomass, a healthy stock does the same. So K is not a parameter here.
Its place is taken by the fishing pressure, the mean catch over the harmonic mean biomass, which
runs from 0 (no effect) to infinity (collapse). Newton's method then finds K and every year's
biomass together.

Weights are in units of the mean catch. A `path` holds ln(B/K) at the start of each year and at the
end of the last, and then ln K. Every array has one row for each stock in a stack.
"""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from fishlab._core.inputs import Array
from fishlab.production._dynamics import UNSTABLE_R, room

# Each parameter lies between 0 and its ceiling, and is searched as the logit of that share.
CEILING = {"r": UNSTABLE_R, "pressure": 1e4, "first": 3.0, "p": 8.0}
_GRID = {
    "r": [0.01, 0.05, 0.12, 0.22, 0.35, 0.55, 0.8, 1.1, 1.4, 1.7, 1.95],
    "pressure": [0.003, 0.015, 0.04, 0.07, 0.11, 0.17, 0.25, 0.36, 0.5, 0.7, 1, 1.4, 2, 4],
    "first": [0.01, 0.1, 0.25, 0.5, 0.8, 1.15, 1.6, 2.6],
    "p": [0.1, 1, 3, 7],
}
# Newton's method squares its error, so a last step of this size leaves next to none.
_LAST_STEP = 1e-5


def _carry_forward(change: Array, factors: Array) -> None:
    """Add to each year's change the one before it times its factor, in place."""
    if change[0].size > 200:
        for before, after, factor in zip(change, change[1:], factors):
            after += factor * before
        return
    # On a small stack the time goes in calling NumPy, so double the span at each call.
    span, reach = 1, factors[:, None]
    while span < len(change):
        change[span:] += reach * change[:-span]
        span, reach = 2 * span, reach[span:] * reach[:-span]


@dataclass(frozen=True)
class Histories:
    """The histories that one model allows. `p` is None if the shape is to be estimated."""

    catch: Array
    free_start: bool
    p: float | None

    @property
    def names(self) -> list[str]:
        """The parameters that are searched."""
        return ["r", "pressure", *["first"] * self.free_start, *["p"] * (self.p is None)]

    def grid(self) -> Array:
        """Return parameters that cover the whole range, coarsely."""
        share = np.array(list(product(*(np.divide(_GRID[n], CEILING[n]) for n in self.names))))
        return np.log(share / (1 - share))

    def values(self, params: Array) -> dict[str, Any]:
        """Return each parameter on its own scale: a column, or one number if it is fixed."""
        share = 1 / (1 + np.exp(-params))
        searched = {name: CEILING[name] * share[:, i, None] for i, name in enumerate(self.names)}
        return {"first": 1.0, "p": self.p} | searched

    def log_slopes(self, params: Array) -> dict[str, Array]:
        """Return the slope of the logarithm of each value by each parameter, shape (m, k, 1)."""
        slopes = np.eye(params.shape[1]) / (1 + np.exp(params))[:, None, :]
        searched = {name: slopes[:, :, i, None] for i, name in enumerate(self.names)}
        return dict.fromkeys(CEILING, 0 * slopes[:, :, :1]) | searched

    def guess(self, params: Array) -> Array:
        """Return rough paths, by taking a share of the stock each year, which cannot empty it."""
        v = self.values(params)
        x = [v["first"] * np.ones_like(v["r"])]
        for catch in self.catch:
            growth = np.maximum(1 + v["r"] * room(x[-1], v["p"]), 0.05)
            x.append(x[-1] * growth / (1 + v["pressure"] * catch))
        shares = np.maximum(np.hstack(x), 0.1 * np.minimum(x[0], 1))
        K = np.mean(1 / shares, axis=1, keepdims=True) / v["pressure"]
        return np.log(np.hstack([shares, K]))

    def settle(self, params: Array, guess: Array, most_steps: int) -> Array:
        """Return the path that obeys the model exactly, or NaN where none is found."""
        path, found = guess.copy(), np.zeros(len(guess), dtype=bool)
        path[:, :1] = np.log(self.values(params)["first"])
        rows = np.arange(len(path))
        for _ in range(most_steps):
            v, here = self.values(params[rows]), np.exp(path[rows])
            x, K = here[:, :-1], here[:, -1:]
            spare = room(x[:, :-1], v["p"])
            gap = x[:, :-1] * (1 + v["r"] * spare) - self.catch / K - x[:, 1:]
            shortfall = np.log(v["pressure"] * K * x.shape[1] / (1 / x).sum(axis=1)[:, None])
            step = self._respond(v, x, K, spare, gap[:, None], 0.0, shortfall)[:, 0]
            size = np.abs(step).max(axis=1)
            path[rows] += step / np.maximum(size, 1)[:, None]
            found[rows] = size <= _LAST_STEP
            rows = rows[size > _LAST_STEP]
            if not rows.size:
                break
        path[~found] = np.nan
        return path

    def slopes(self, params: Array, path: Array) -> Array:
        """Return the slope of a settled path by each parameter, shape (m, k, years + 2)."""
        v, by = self.values(params), self.log_slopes(params)
        x, K = np.exp(path[:, :-1]), np.exp(path[:, -1:])
        spare = room(x[:, :-1], v["p"])
        pushes = by["r"] * (v["r"] * x[:, :-1] * spare)[:, None]
        if self.p is None:
            by_log_p = -path[:, :-2] * (1 - v["p"] * spare) - spare
            pushes += by["p"] * (v["r"] * x[:, :-1] * by_log_p)[:, None]
        return self._respond(v, x, K, spare, pushes, by["first"][..., 0].T, by["pressure"][..., 0])

    def _respond(
        self,
        v: dict[str, Any],
        x: Array,
        K: Array,
        spare: Array,
        pushes: Array,
        first: Any,
        pressure: Array,
    ) -> Array:
        """Return how a path answers small additions to each year's stock, shape (m, k, years).

        With each set of `pushes` go changes in the logarithms of the first biomass and of the
        pressure. K moves by as much as it takes to bring about that change in pressure.
        """
        m, k, n = pushes.shape
        carried = ((1 + v["r"] * ((1 + v["p"]) * spare - 1)) * x[:, :-1] / x[:, 1:]).T.copy()
        # Years run along the first axis here, and the last of the k + 1 sets is a change in ln K.
        # `whole` has one more row, for the answer in ln K, so that nothing need be copied.
        inverse, whole = np.divide(1, x.T, order="C"), np.empty((n + 2, k + 1, m))
        change = whole[:-1]
        change[0, :k], change[0, k] = first, 0
        np.multiply(pushes.T, inverse[1:, None], out=change[1:, :k])
        np.multiply(self.catch[:, None] / K.T, inverse[1:], out=change[1:, k])
        _carry_forward(change, carried)
        mean = np.einsum("tkm,tm->km", change, inverse) / inverse.sum(axis=0)
        whole[-1, :k] = in_K = -(pressure.T + mean[:k]) / (1 + mean[k])
        for each in range(k):
            change[:, each] += in_K[each] * change[:, k]
        return whole[:, :k].T
