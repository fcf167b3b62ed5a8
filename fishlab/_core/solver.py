"""Levenberg-Marquardt least squares on a whole stack of problems at once.

A thousand bootstrap refits, or a hundred starting points, are one array operation here,
where SciPy would need a Python loop.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from fishlab._core.inputs import Array

# Takes parameters, shape (m, k), and which m problems of the stack they belong to.
Stacked: TypeAlias = Callable[[Array, Array], Array]

_STEP = 1e-6
_SMALLEST_MOVE = 1e-10
# A sum of squares cannot show a relative gain much below the precision of a float.
SMALLEST_GAIN = 1e-15
# At an optimum the residuals are at right angles to every column of the Jacobian.
_LARGEST_COSINE = 1e-5
_EXACT_FIT = 1e-18


class Solution(NamedTuple):
    """Where each problem of the stack ended, and whether that is an optimum."""

    params: Array
    rss: Array
    converged: Array

    def best(self, sound: Array | None = None, tolerance: float = 1e-6) -> int | None:
        """Return the best of several searches of one problem, or None if it lies at a limit.

        `sound` marks the searches that may count: by default, those that converged.
        """
        sound = self.converged if sound is None else sound
        best = int(np.argmin(np.where(sound, self.rss, np.inf)))
        # A search that ran on to a clearly better fit shows that there is no true optimum.
        beaten = self.rss.min() < self.rss[best] * (1 - tolerance) - 1e-15
        return best if sound[best] and not beaten else None


def differences(function: Stacked) -> Stacked:
    """Return the Jacobian of a stacked function by central differences, shape (m, k, n)."""

    def jacobian(params: Array, rows: Array) -> Array:
        slopes = []
        for unit in np.eye(params.shape[1]):
            step = _STEP * (1 + np.abs(params @ unit))[:, None]
            change = function(params + step * unit, rows) - function(params - step * unit, rows)
            slopes.append(change / (2 * step))
        return np.stack(slopes, axis=1)

    return jacobian


def covariance_root(slopes: Array, least: float = 1e-9) -> Array | None:
    """Return R such that ``R @ R.T`` is the inverse of ``slopes @ slopes.T``, shape (k, k).

    Return None if the slopes, each scaled to unit length, are dependent to within `least`.
    """
    length = np.linalg.norm(slopes, axis=1)[:, None]
    if not np.all(np.isfinite(length) & (length > 0)):
        return None
    directions, strength, _ = np.linalg.svd(slopes / length, full_matrices=False)
    return directions / strength / length if strength[-1] > least * strength[0] else None


def _sum_of_squares(residuals: Array) -> Array:
    rss = np.einsum("mn,mn->m", residuals, residuals)
    return np.where(np.isnan(rss), np.inf, rss)


def solve(
    residuals: Stacked,
    start: Array,
    *,
    jacobian: Stacked | None = None,
    max_steps: int = 200,
    least_gain: float = SMALLEST_GAIN,
) -> Solution:
    """Minimise the sum of squared residuals of every problem in a stack.

    Parameters
    ----------
    residuals
        ``residuals(params, rows)`` gives shape (m, n). Problems drop out as they finish, and
        `rows` says which remain. NaN marks parameters that are not allowed.
    start
        Shape (problems, k). Parameters and residuals should be of order one: scale the data,
        and fit positive parameters as logarithms.
    jacobian
        The slopes of the residuals, shape (m, k, n). The default is central differences.
    max_steps
        A problem that still moves after this many steps has not converged.
    least_gain
        A problem is finished when a step promises to remove less than this share of its sum.
    """
    jacobian = jacobian or differences(residuals)
    params = np.array(start, dtype=float)
    count, k = params.shape
    converged = np.zeros(count, dtype=bool)
    damping = np.full(count, 1e-4)
    with np.errstate(all="ignore"):
        misfit = residuals(params, np.arange(count))
        rss = _sum_of_squares(misfit)
        rows = np.flatnonzero(np.isfinite(rss))
        for _ in range(max_steps):
            if not rows.size:
                break
            here, before = params[rows], rss[rows]
            slopes = jacobian(here, rows)
            curvature = slopes @ slopes.transpose(0, 2, 1)
            usable = np.isfinite(curvature).all(axis=(1, 2))
            curvature[~usable], slopes[~usable] = 0, 0

            # Scaling each column to unit length makes the damping blind to units.
            scale = np.sqrt(np.einsum("mkk->mk", curvature))
            scale[scale < 1e-150] = 1
            gradient = np.einsum("mkn,mn->mk", slopes, misfit[rows]) / scale
            system = curvature / (scale[:, :, None] * scale[:, None, :])
            system += damping[rows, None, None] * np.eye(k)
            scaled_move = -np.linalg.solve(system, gradient[..., None])[..., 0]
            move = scaled_move / scale

            trial = residuals(here + move, rows)
            after = _sum_of_squares(trial)
            better = after <= before
            moved = rows[better]
            params[moved] += move[better]
            misfit[moved], rss[moved] = trial[better], after[better]

            promised = -np.einsum("mk,mk->m", scaled_move, gradient)
            # A step that gains far less than it promised has overshot a curved valley.
            trusted = before - after > 0.25 * promised
            damping[rows] = np.maximum(damping[rows] * np.where(trusted, 0.2, 6), 1e-13)
            still = (np.abs(move) <= _SMALLEST_MOVE * (1 + np.abs(here))).all(axis=1)
            done = still | (promised <= least_gain * before)
            # Near an exact fit, what is left to gain is tiny, whatever its angle to the residuals.
            negligible = _EXACT_FIT * misfit.shape[1]
            level = (gradient**2).max(axis=1) <= _LARGEST_COSINE**2 * before + negligible
            exact = rss[rows] <= negligible
            converged[rows] = done & usable & (level | exact)
            rows = rows[~done]
    return Solution(params, rss, converged)
