"""A mixture of normal curves, fitted to counts in classes by likelihood.

The squares of the deviance residuals sum to the deviance, so the least-squares solver finds the
maximum of the likelihood, from many starts at once.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishlab._core.inputs import Array
from fishlab._core.solver import Solution, solve
from fishlab.stats._counts import deviance_residuals

_STARTS = 24
_ROUGH_STEPS = 25
_TINY = 1e-200


@dataclass(frozen=True)
class Mixture:
    """Normal modes over length classes, with an open class below them and another above.

    The parameters are the logarithms of the means; of one spread, or one for each mode; and of
    each later mode's share over the first's. `edges` are in a unit that makes them of order one.
    """

    edges: Array
    modes: int
    spread: str

    @cached_property
    def _expand(self) -> Array:
        """The matrix from the parameters to every mode's log mean, log sd and log weight."""
        m = self.modes
        free = self.spread == "free"
        matrix = np.zeros((2 * m - 1 + (m if free else 1), 3 * m))
        matrix[:m, :m] = np.eye(m)
        matrix[:m, m : 2 * m] = np.eye(m) * (self.spread == "proportional")
        matrix[m : len(matrix) - m + 1, m : 2 * m] = np.eye(m) if free else 1
        matrix[len(matrix) - m + 1 :, 2 * m + 1 :] = np.eye(m - 1)
        return matrix

    @property
    def size(self) -> int:
        """The number of parameters."""
        return len(self._expand)

    def parts(self, params: Array) -> tuple[Array, Array, Array]:
        """Return the means, standard deviations and shares, with the modes on the last axis."""
        mean, sd, weight = np.split(np.exp(params @ self._expand), 3, axis=-1)
        return mean, sd, weight / weight.sum(axis=-1, keepdims=True)

    def _each_mode(self, params: Array) -> tuple[Array, Array]:
        """Return the standard score of every edge, and every mode's chance of every class."""
        from scipy.special import ndtr

        mean, sd, _ = self.parts(params)
        z = (self.edges - mean[..., None]) / sd[..., None]
        # Working from the nearer tail keeps the chance of a stray large fish above zero.
        above, tail = z > 0, ndtr(-np.abs(z))
        signed = np.where(above, -tail, tail)
        steps = np.diff(above.astype(float), prepend=0, append=1)
        return z, np.diff(signed, prepend=0, append=0) + steps

    def chances(self, params: Array) -> Array:
        """Return the chance of each class, the two open ones included."""
        share = self.parts(params)[2]
        return np.einsum("...m,...mc->...c", share, self._each_mode(params)[1]) + _TINY

    def slopes(self, params: Array) -> Array:
        """Return the slope of each chance by each parameter."""
        mean, sd, share = (values[..., None] for values in self.parts(params))
        z, each = self._each_mode(params)
        height = share * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
        by_mean, by_sd = (-np.diff(height * f, prepend=0, append=0) for f in (mean / sd, z))
        by_weight = share * (each - np.sum(share * each, axis=-2, keepdims=True))
        return self._expand @ np.concatenate([by_mean, by_sd, by_weight], axis=-2)

    def search(self, counts: Array, starts: Array) -> Solution:
        """Fit a row of shares of the sample, the open classes included, from each start."""

        def residuals(params: Array, rows: Array) -> Array:
            return deviance_residuals(counts[rows], self.chances(params))

        def jacobian(params: Array, rows: Array) -> Array:
            chances = self.chances(params)
            misfit = deviance_residuals(counts[rows], chances)
            excess = counts[rows] / chances - 1
            factor = np.where(misfit == 0, chances**-0.5, excess / misfit)
            return -self.slopes(params) * factor[:, None, :]

        return solve(residuals, starts, jacobian=jacobian, max_steps=300)

    def starts(self, counts: Array) -> Array:
        """Scatter trial means over the sample, and let a few rounds of EM settle them."""
        m, x = self.modes, (self.edges[1:] + self.edges[:-1]) / 2
        width, even = x[1] - x[0], (np.arange(m) + 0.5) / m
        # A fixed seed: the same data must always give the same fit.
        places = np.vstack([even, np.random.default_rng(0).random((_STARTS // 3 - 1, m))])
        # Flattening the counts gives the scarce old fish their share of the trial means.
        flattened = [np.cumsum(counts**power * (counts > 0)) for power in (1, 0.5, 0)]
        mean = np.vstack([np.interp(places, c / c[-1], x) for c in flattened])[..., None]
        sd = np.full_like(mean, np.sqrt(np.cov(x, aweights=counts, ddof=0)) / m + width / 2)
        share = np.full_like(mean, 1 / m)
        for _ in range(_ROUGH_STEPS):
            height = share / sd * np.exp(-(((x - mean) / sd) ** 2) / 2) + _TINY
            fish = counts * height / height.sum(axis=1, keepdims=True) + _TINY
            share = fish.sum(axis=2, keepdims=True)
            mean = np.sum(fish * x, axis=2, keepdims=True) / share
            squares = np.sum(fish * (x - mean) ** 2, axis=2, keepdims=True)
            scale = mean if self.spread == "proportional" else np.ones_like(mean)
            pooled = np.sum(squares / scale**2, axis=1, keepdims=True) * scale**2
            sd = np.sqrt(
                np.maximum(squares / share if self.spread == "free" else pooled, width**2 / 4)
            )
        share = np.maximum(share, 1e-6)
        logs = np.log(np.concatenate([mean, sd, share / share[:, :1]], axis=1)[..., 0])
        return logs @ np.linalg.pinv(self._expand)
