"""The SELECT likelihood: how the fish of each length are shared among the gears.

Conditioning on the total at each length removes the unknown number of fish in the water.
Counts have a row per length and a column per gear, and may be stacked along a first axis.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from fishlab._core.errors import Notes
from fishlab._core.inputs import Array
from fishlab._core.solver import Solution, differences, solve

# Takes one array of shape (m, 1, 1) per parameter. Gives the log of each gear's catch rate at
# each length, shape (m, lengths, gears), up to a constant for that length.
LogRates: TypeAlias = Callable[..., Array]

_MISFIT_LEVEL = 0.01


def _log_shares(log_rates: LogRates, params: Array) -> Array:
    rates = log_rates(*params.T[..., None, None])
    return rates - np.logaddexp.reduce(rates, axis=-1, keepdims=True)


def _deviance_residuals(counts: Array, log_shares: Array) -> Array:
    log_expected = np.log(counts.sum(axis=-1, keepdims=True)) + log_shares
    # In terms of the log ratio, so that a close fit loses no precision.
    gap = log_expected - np.log(np.where(counts > 0, counts, 1))
    half = np.where(counts > 0, counts * (np.expm1(gap) - gap), np.exp(log_expected))
    return np.where((counts > 0) & (gap < 0), 1, -1) * np.sqrt(2 * np.maximum(half, 0))


def search(log_rates: LogRates, counts: Array, start: Array) -> Solution:
    """Maximise the likelihood of a stack of tables, as least squares on deviance residuals."""

    def residuals(params: Array, rows: Array) -> Array:
        found = _deviance_residuals(counts[rows], _log_shares(log_rates, params))
        return found.reshape(len(rows), -1) / np.sqrt(counts[0].sum())

    return solve(residuals, start, max_steps=400)


def resample(counts: Array, rng: np.random.Generator, m: int) -> Array:
    """Return m tables, each drawn with replacement from the fish of this one."""
    drawn = rng.multinomial(round(counts.sum()), counts.ravel() / counts.sum(), size=m)
    return drawn.reshape(m, *counts.shape).astype(float)


def widening(counts: Array, expected: Array, parameters: int, notes: Notes) -> float:
    """Return the factor for the standard errors: 1, unless Pearson's test rejects the fit."""
    from scipy.special import chdtrc

    # The statistic is wild in cells that expect less than a fish.
    used = expected >= 1
    used &= used.sum(axis=1, keepdims=True) > 1
    df = used.sum() - used.any(axis=1).sum() - parameters
    chi_squared = np.sum((counts - expected)[used] ** 2 / expected[used])
    if df < 1 or chdtrc(df, chi_squared) > _MISFIT_LEVEL:
        return 1.0
    factor = float(np.sqrt(chi_squared / df))
    notes.warn(
        f"The counts stray from the curve {factor:.1f} times as far as chance explains, so the "
        "standard errors (but not a bootstrap's) are widened by that factor. Plot the residuals: "
        "the curve may have the wrong shape, or the hauls may differ."
    )
    return factor


@dataclass(frozen=True)
class Shares:
    """A model of the shares at its best parameters. Every length has at least one fish."""

    log_rates: LogRates
    counts: Array
    params: Array

    @cached_property
    def _logs(self) -> Array:
        return _log_shares(self.log_rates, self.params[None])[0]

    @cached_property
    def expected(self) -> Array:
        """The fitted counts."""
        return self.counts.sum(axis=1, keepdims=True) * np.exp(self._logs)

    @cached_property
    def residuals(self) -> Array:
        """A deviance residual for each count."""
        with np.errstate(over="ignore", invalid="ignore"):
            return _deviance_residuals(self.counts, self._logs)

    @property
    def aic(self) -> float:
        """Akaike's criterion, given the total at each length."""
        from scipy.special import gammaln

        arrangements = gammaln(self.counts.sum(axis=1) + 1).sum() - gammaln(self.counts + 1).sum()
        return float(2 * len(self.params) - 2 * (arrangements + np.sum(self.counts * self._logs)))

    def covariance(self) -> Array | None:
        """Return the inverse of Fisher's information, or None if it has none."""
        jacobian = differences(lambda p, _: _log_shares(self.log_rates, p).reshape(1, -1))
        slopes = jacobian(self.params[None], np.zeros(1, dtype=int))[0]
        information = slopes * self.expected.ravel() @ slopes.T
        size = np.sqrt(np.outer(np.diag(information), np.diag(information)))
        if not np.all(size > 0) or np.linalg.eigvalsh(information / size)[0] < 1e-10:
            return None
        return np.linalg.inv(information / size) / size
