"""The equations of Schnute's delay-difference model, unchecked and broadcasting.

They accept complex numbers, so that a fit can take exact slopes by the complex step. A
comparison therefore looks only at the real part.
"""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from fishlab._core.inputs import FINITE, FRACTION, NON_NEGATIVE, POSITIVE, Array, Rule
from fishlab.mortality._rates import _share_caught

# M, rho and v_ratio, and either RV or alphaV, beta and gamma.
Biology: TypeAlias = Mapping[str, Any]

TIMINGS = ["fishing_first", "together", "fishing_last", "linear"]
RULES: dict[str, Rule] = {
    "M": POSITIVE,
    "rho": NON_NEGATIVE,
    "v_ratio": FRACTION,
    "RV": POSITIVE,
    "alphaV": POSITIVE,
    "beta": NON_NEGATIVE,
    "gamma": FINITE,
}
EQUATION = "B(t+1) = (1 + rho) tau B - rho tau tau(t-1) B(t-1) + RV(t+1) - rho tau v_ratio RV(t)"
# Below this, a quotient that tends to 0/0 is taken from its series.
_SMALL = 1e-4


def shares(F: Any, M: Any, timing: str) -> tuple[Array, Array]:
    """Return the share of the stock that is caught in a year, and the share that survives it."""
    if timing == "linear":
        return F, np.exp(-M) * (1 - F)
    return _share_caught(F, M, timing), np.exp(-M - F)


def F_from_share(u: Array, M: float, timing: str) -> Array:
    """Return the F that catches the share u, or NaN where none can."""
    most = np.exp(-M) if timing == "fishing_last" else 1 - 1e-9
    u = np.where(u < most, u, np.nan)
    if timing == "linear":
        return u
    F = -np.log1p(-u / most if timing == "fishing_last" else -u)
    # The share is concave in F, so Newton's steps rise to the root and never pass it.
    for _ in range(60 if timing == "together" else 0):
        there = _share_caught(F + 1e-30j, np.asarray(M), timing)
        short = u - there.real
        if not (short > 1e-15 * u).any():
            break
        F = F + short / (there.imag / 1e-30)
    return F


def crowding(x: Any, gamma: Any) -> Array:
    """Return ``(1 - gamma x)^(1/gamma)``: ``exp(-x)`` at gamma = 0, and 0 beyond its root."""
    y = gamma * x
    small, beyond = np.abs(y) < _SMALL, np.real(y) >= 1
    safe = np.where(small | beyond, 0.5, y)
    ratio = np.where(small, 1 + y / 2 + y * y / 3, -np.log(1 - safe) / safe)
    return np.where(beyond, 0, np.exp(-x * ratio))


def recruits(p: Biology, spawners: Any) -> Array:
    """Return the weight of the recruits from a weight of spawners."""
    if "RV" in p:
        return p["RV"] + 0 * spawners
    return p["alphaV"] * spawners * crowding(p["beta"] * spawners, p["gamma"])


def survivors(p: Biology, B: Any, tau: Any, carried: Any, recruited: Any) -> Array:
    """Return next year's weight of the fish that are in the stock now.

    `carried` is last year's biomass times last year's survival, and `recruited` the weight of
    this year's recruits. What B holds beyond the two is the growth of the past year.
    """
    return tau * (B + p["rho"] * (B - carried - p["v_ratio"] * recruited))


def per_recruit(p: Biology, tau: Any) -> Array:
    """Return the steady biomass for each unit of weight that is recruited in a year."""
    return (1 - p["rho"] * tau * p["v_ratio"]) / ((1 - tau) * (1 - p["rho"] * tau))


def renewal(p: Biology, F: Any, timing: str) -> Array:
    """Return the spawners that a spawner leaves in a sparse stock. It is Schnute's 1/L."""
    u, tau = shares(F, p["M"], timing)
    return p["alphaV"] * (1 - u) * per_recruit(p, tau)


def steady(p: Biology, F: Any, timing: str) -> tuple[Array, Array]:
    """Return the equilibrium biomass and catch, which are 0 where the stock dies out."""
    u, tau = shares(F, p["M"], timing)
    if "RV" in p:
        B = p["RV"] * per_recruit(p, tau)
    else:
        gain = renewal(p, F, timing)
        dies = np.real(gain) <= 1
        log_gain = np.log(np.where(dies, 2, gain))
        y = -p["gamma"] * log_gain
        small = np.abs(y) < _SMALL
        ratio = np.where(small, 1 + y / 2 + y * y / 6, np.expm1(y) / np.where(small, 1, y))
        B = np.where(dies, 0, log_gain * ratio / (p["beta"] * np.where(dies, 1, 1 - u)))
    return B, u * B


def rate_at(x: Any, timing: str) -> Array:
    """Spread every possible F over x from 0 to 1."""
    return x if timing == "linear" else x / (1 + 1e-12 - x)


def best_rate(p: Biology, timing: str, rounds: int) -> Array:
    """Return the F of the greatest steady catch. Each value of p is a column, of shape (m, 1)."""
    grid = np.linspace(0, 1, 33)
    low, high = np.zeros((1, 1)), np.ones((1, 1))
    for _ in range(rounds):
        catch = steady(p, rate_at(low + (high - low) * grid, timing), timing)[1]
        gap = (high - low) * grid[1]
        best = low + gap * np.argmax(catch, axis=-1, keepdims=True)
        low, high = np.maximum(best - gap, 0), np.minimum(best + gap, 1)
    return rate_at(best, timing)
