"""A stock under quotas: the F that takes one, and the years that follow from a rule."""

from __future__ import annotations

from collections.abc import Callable
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab._core.errors import InputError
from fishlab._core.inputs import Array
from fishlab.simulate._dynamics import next_year

if TYPE_CHECKING:
    from fishlab.simulate._stock import Stock

# No fleet is large enough to fish harder than this, whatever its quota.
MOST_F = 2.0
# The stock's limit, as a share of its spawning biomass without fishing.
LIMIT = 0.2


def F_for(stock: Stock, N: Array, quota: Any) -> Array:
    """Return the F that lands a quota. The catch is concave in F, so Newton's steps rise to it."""
    open_to_gear = N * (stock.weight * stock.selectivity)
    at_zero = np.maximum(open_to_gear.sum(axis=-1) * -np.expm1(-stock.M) / stock.M, 1e-200)
    F = np.minimum(quota / at_zero, MOST_F)
    for _ in range(50):
        Z = stock.M + F[..., None] * stock.selectivity
        left = np.exp(-Z)
        mean = (1 - left) / Z
        short = quota - F * np.vecdot(open_to_gear, mean)
        slope = np.vecdot(open_to_gear, left + (mean - left) * stock.M / Z)
        F, before = np.minimum(F + short / np.maximum(slope, 1e-200), MOST_F), F
        # The error that is left is about the square of the last step.
        if (F - before).max() < 1e-4:
            break
    return np.asarray(F)


def tabulated(rule: Callable[[float], float], stock: Stock) -> Callable[[Array], Array]:
    """Return a rule that works on arrays, from one that may take only a number at a time."""
    if not callable(rule):
        raise InputError("rule must be a function, from the spawning biomass to a quota.")
    grid = np.linspace(0, 2 * stock.B0, 101)
    quotas = [rule(SSB) for SSB in grid.tolist()]
    for SSB, quota in zip(grid, quotas):
        number: Any = quota.item() if isinstance(quota, np.ndarray) and quota.size == 1 else quota
        if not (isinstance(number, Real) and 0 <= float(number) < np.inf):
            raise InputError(
                f"rule must return a quota of zero or more, but for a spawning biomass of "
                f"{SSB:,.0f} it returns {quota!r:.40}."
            )
    table = np.ravel(np.array(quotas, dtype=float))
    return lambda SSB: np.interp(SSB, grid, table)


def under_a_rule(
    stock: Stock,
    N: Array,
    rule: Callable[[Array], Array],
    luck: Array,
    errors: Array,
    *,
    last_quota: Any = 0.0,
    max_change: float | None = None,
) -> tuple[Array, Array]:
    """Return N and F by year, from this year's N.

    `luck` and `errors` have years on their last axis. The rule sees the true spawning biomass
    times that year's error.
    """
    numbers, rates = [], []
    for year in range(errors.shape[-1]):
        quota = rule(errors[..., year] * (N @ (stock.weight * stock.maturity)))
        if max_change is not None:
            # A closed fishery could never reopen by percentages, so it is let off the cap.
            capped = np.clip(quota, last_quota * (1 - max_change), last_quota * (1 + max_change))
            last_quota = quota = np.where(last_quota > 0, capped, quota)
        numbers.append(N)
        rates.append(F_for(stock, N, quota))
        N = next_year(stock, N, rates[-1], luck[..., year])
    return np.stack(numbers, axis=-2), np.stack(rates, axis=-1)
