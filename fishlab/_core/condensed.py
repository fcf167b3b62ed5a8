"""Refits of a smooth curve whose cost does not grow with the number of distinct x.

To the last digits, such a curve is a polynomial, fixed by its values at a few nodes. A weighted
sum of squares is then a quadratic in those values, and a few sums over the data give all of it.
"""

import numpy as np
from numpy.polynomial import chebyshev

from fishlab._core.inputs import Array
from fishlab._core.solver import Stacked, solve

TERMS = 20
# A curve whose last terms pass this share of its largest is too sharp for the polynomial.
_LAST_TERMS = 1e-8
# Keeps the quadratic positive where a resample has no points, and is too small to move a fit.
_RIDGE = 1e-12


class Condensed:
    """The Chebyshev polynomials at some sorted x, and the `nodes` at which to give a curve."""

    def __init__(self, x: Array) -> None:
        middle, half, nodes = (x[-1] + x[0]) / 2, (x[-1] - x[0]) / 2, chebyshev.chebpts1(TERMS)
        self.nodes = middle + half * nodes
        self._to_terms = np.linalg.inv(chebyshev.chebvander(nodes, TERMS - 1))
        self._at_x = chebyshev.chebvander((x - middle) / half, 2 * TERMS - 2)

    def holds(self, values: Array) -> Array:
        """Say whether each curve, given at the nodes, is gentle enough to be a polynomial."""
        terms = np.abs(values @ self._to_terms.T)
        return terms[..., -2:].max(axis=-1) <= _LAST_TERMS * terms.max(axis=-1)

    def _squares(self, residuals: Array, weights: Array) -> tuple[Array, Array]:
        """Return W and a such that moving the curve by d at the nodes leaves ``|d W - a|^2``."""
        # Resampled residuals keep their weights, so that one W serves the whole stack.
        weights = weights[:1] if (weights == weights[0]).all() else weights
        term, shares = np.arange(TERMS), weights / weights.sum(axis=1, keepdims=True)
        # The product of two of these polynomials is the mean of two others.
        moments = shares @ self._at_x / 2
        products = moments[:, term + term[:, None]] + moments[:, np.abs(term - term[:, None])]
        products[:, term, term] += _RIDGE
        root, weighted = np.linalg.cholesky(products), shares * residuals
        pulls, aim = weighted @ self._at_x[:, :TERMS], np.zeros((len(residuals), TERMS + 1))
        for i in term:
            known = np.einsum("...j,...j->...", root[:, i, :i], aim[:, :i])
            aim[:, i] = (pulls[:, i] - known) / root[:, i, i]
        # What no polynomial can remove. The solver judges its progress against the whole sum.
        rest = np.einsum("mn,mn->m", weighted, residuals) - np.einsum("mk,mk->m", aim, aim)
        aim[:, -1] = np.sqrt(np.maximum(rest, 0))
        weigh = np.zeros((len(root), TERMS, TERMS + 1))
        np.matmul(self._to_terms.T, root, out=weigh[..., :-1])
        return weigh, aim

    def refit(
        self, curve: Stacked, jacobian: Stacked, start: Array, residuals: Array, weights: Array
    ) -> Array:
        """Return the best parameters of each dataset, or NaN where this way cannot vouch for them.

        `curve` and `jacobian` are at the nodes. `residuals`, from the curve at `start`, and
        `weights` have a row for each dataset.
        """
        every = np.arange(len(weights))
        before = curve(start[None], every[:1])
        unit = np.abs(before).max()
        weigh, aim = self._squares(residuals, weights)
        aim /= unit

        def weighed(values: Array, rows: Array) -> Array:
            if len(weigh) == 1:
                return np.tensordot(values, weigh[0] / unit, 1)
            return values / unit @ (weigh if len(rows) == len(every) else weigh[rows])

        found = solve(
            lambda p, rows: weighed((curve(p, rows) - before)[:, None], rows)[:, 0] - aim[rows],
            np.tile(start, (len(every), 1)),
            jacobian=lambda p, rows: weighed(jacobian(p, rows), rows),
        )
        sound = found.converged & self.holds(curve(found.params, every))
        return np.where(sound[:, None], found.params, np.nan)
