"""One year in the life of a stock, for any stack of replicates."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab._core.errors import InputError
from fishlab._core.inputs import Array, Rule, array

if TYPE_CHECKING:
    from fishlab.simulate._stock import Stock


def by_year(name: str, value: Any, rule: Rule, years: int | None = None) -> Array:
    """Return an argument with a value for each year. Given `years`, one number serves for all."""
    values = array(name, value, rule)
    if np.isnan(values).any():
        raise InputError(f"{name} has a missing value (NaN). Give every year a number.")
    if years is None and (values.ndim not in (1, 2) or not values.size):
        raise InputError(
            f"{name} must have a value for each year, but it has shape {values.shape}. "
            "For 20 years at 0.3, give [0.3] * 20."
        )
    if years is not None and values.shape not in ((), (years,)):
        raise InputError(
            f"{name} must be one number, or one for each of the {years} years, "
            f"but it has shape {values.shape}."
        )
    return values if years is None else np.broadcast_to(values, years)


def survivorship(Z: Array) -> Array:
    """Return the fish at each age for each recruit, in a steady stock with a plus group."""
    alive = np.exp(Z - np.cumsum(Z))
    alive[-1] /= -np.expm1(-Z[-1])
    return np.asarray(alive)


def share_caught(stock: Stock, F: Array) -> Array:
    """Return the share of each age that a year at F catches."""
    fishing = F[..., None] * stock.selectivity
    return np.asarray(fishing / (fishing + stock.M) * -np.expm1(-fishing - stock.M))


def next_year(stock: Stock, N: Array, F: Array, luck: Array) -> Array:
    """Return the numbers at age a year on, given the factor on that year's recruits."""
    left = N * np.exp(-stock.M - F[..., None] * stock.selectivity)
    later = np.roll(left, 1, axis=-1)
    later[..., -1] += left[..., -1]
    later[..., 0] = luck * stock.recruits(N @ (stock.weight * stock.maturity))
    return np.asarray(later)


def follow(stock: Stock, first: Array, F: Array, luck: Array) -> Array:
    """Return the numbers by year and age, from those of the first year."""
    N = [first]
    for year in range(F.shape[-1] - 1):
        N.append(next_year(stock, N[-1], F[..., year], luck[..., year]))
    return np.stack(N, axis=-2)
