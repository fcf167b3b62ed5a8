"""Catch and effort under one variant: working parameters, residuals and what can be estimated.

Weights are in mean catches and effort is in mean efforts, so q is the mean F. The working
parameters keep the model smooth as q runs to 0, and as a curve flattens into constant recruitment:
recruitment is searched by its level and its crowding at a typical biomass, which is about 1/q.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fishlab._core.columns import Columns, columns
from fishlab._core.errors import InputError, Notes
from fishlab._core.inputs import NON_NEGATIVE, Array
from fishlab.production import _delay_equations as eq
from fishlab.production._delay_variants import Variant

RANGES = {
    "M": (1e-6, 3.0),
    "q": (1e-7, 5.0),
    "F": (1e-7, 5.0),
    "rho": (0.0, 1.0),
    "v_ratio": (0.0, 1.0),
    "gamma": (-5.0, 5.0),
    "lambda": (-0.99, 0.99),
    # These three are the level and the crowding, which the typical biomass scales.
    "RV": (1e-7, 1e3),
    "alphaV": (1e-7, 1e3),
    "beta": (1e-9, 1e7),
}
PLAIN = ("rho", "v_ratio", "gamma", "lambda", "tau")
# The others are searched as ln(x + _KNEE), which unlike ln(x) still has a slope at 0.
_KNEE = 0.02
_STEP = 1e-30


def read(catch: Any, effort: Any, variants: list[Variant], notes: Notes) -> Columns:
    """Check the data. A year that cannot give a biomass becomes NaN, with a warning."""
    needy = [v.label for v in variants if v.fishing == "q"]
    if needy and effort is None:
        raise InputError(
            f"Model {needy[0]} needs effort. Give it, or use a label that starts with 2."
        )
    given = {"catch": catch} | ({} if effort is None else {"effort": effort})
    data = columns(**{name: (values, NON_NEGATIVE) for name, values in given.items()})
    data.need(3)
    if needy:
        data.refuse_unexplained("catch", "effort")
    gaps = {"catch is missing": np.isnan(data["catch"]), "catch is 0": data["catch"] == 0}
    if needy:
        gaps["effort is missing"] = np.isnan(data["effort"])
    for words, gap in gaps.items():
        if gap.any():
            notes.warn(
                f"{words} at {data.place(gap)}, which then gives no biomass. "
                "Every prediction that needs it is left out."
            )
            data["catch"][gap] = np.nan
    return data


def predictable(data: Columns, lags: list[int], history: int = 0) -> Array:
    """Return the positions of the years whose catch, and each that predicts it, is known."""
    known = ~np.isnan(data["catch"])
    years = np.arange(min(max(*lags, history), len(data)), len(data))
    return years[np.all([known[years - lag] for lag in [0, *lags]], axis=0)]


def with_slopes(function: Callable[[Array], Array], x: Array) -> tuple[Array, Array]:
    """Return a function of each row of x, shape (m, n), and its exact slopes, shape (m, k, n)."""
    m, k = x.shape
    found = function((x[:, None] + 1j * _STEP * np.eye(k)).reshape(m * k, k)).reshape(m, k, -1)
    return found[:, 0].real, found.imag / _STEP


@dataclass(frozen=True)
class Problem:
    """One variant, and the years that it is to predict."""

    variant: Variant
    data: Columns
    years: Array

    def __post_init__(self) -> None:
        if len(self.years) <= (count := len(self.variant.free)):
            raise InputError(
                f"Model {self.variant.label} has {count} parameters to estimate, but catch has "
                f"only {len(self.years)} years that follow the {max(self.variant.lags)} or more "
                "that it looks back on. Add years, or hold some parameters with fixed=."
            )
        name = self.variant.fishing
        if self.variant.timing == "linear" and self.held.get(name, 0) * self.effort.max() >= 1:
            raise InputError(
                f"fixed[{name!r}] takes the whole stock or more in a year, with "
                'timing="linear". Lower it, or choose another timing.'
            )

    def _mean(self, name: str) -> float:
        return float(self.data[name][~np.isnan(self.data["catch"])].mean())

    @cached_property
    def catch(self) -> Array:
        """The catches, with 1 in the gaps, which no prediction uses."""
        return np.nan_to_num(self.data["catch"] / self._mean("catch"), nan=1.0)

    @cached_property
    def effort(self) -> Array:
        """The efforts, likewise. A constant F is a constant effort."""
        if self.variant.fishing == "F":
            return np.ones(len(self.data))
        return np.where(np.isnan(self.data["catch"]), 1, self.data["effort"] / self._mean("effort"))

    @cached_property
    def units(self) -> dict[str, float]:
        """The working unit of each quantity that has one."""
        weight = self._mean("catch")
        effort = self._mean("effort") if self.variant.fishing == "q" else 1.0
        weights = {"RV": weight, "MSY": weight, "beta": 1 / weight}
        return weights | {"q": 1 / effort, "qRV": weight / effort}

    @cached_property
    def held(self) -> dict[str, float]:
        """The parameters that are not estimated."""
        return {name: v / self.units.get(name, 1) for name, v in self.variant.held.items()}

    @cached_property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """The least and greatest value that the search allows."""
        name = self.variant.fishing
        if self.variant.timing != "linear":
            return RANGES
        return RANGES | {name: (RANGES[name][0], 0.999 / self.effort.max())}

    def working(self, values: dict[str, Any]) -> Array:
        """Return the working parameters, on the last axis, for values such as those of `ranges`."""
        each = [values[n] if n in PLAIN else np.log(values[n] + _KNEE) for n in self.variant.free]
        return np.stack(np.broadcast_arrays(*each), axis=-1) if each else np.zeros((1, 0))

    @cached_property
    def box(self) -> Array:
        """The least working parameters, and the greatest."""
        return self.working({name: np.array(ends) for name, ends in self.ranges.items()})

    def parameters(self, x: Array) -> dict[str, Any]:
        """Return the model's parameters as columns, for each row of working parameters."""
        free, zero = self.variant.free, np.zeros((len(x), 1))
        p = {name: value + zero for name, value in self.held.items()}
        for name, column in zip(free, x.T[..., None]):
            p[name] = column if name in PLAIN else np.exp(column) - _KNEE
        u = eq.shares(p[self.variant.fishing], p["M"], self.variant.timing)[0]
        if "RV" in free:
            p["RV"] = p["RV"] / u
        if "beta" in free:
            p["beta"] = p["beta"] * u / (1 - u)
        if "alphaV" in free:
            p["alphaV"] = p["alphaV"] / eq.crowding(p["beta"] * (1 - u) / u, p["gamma"])
        return p

    def starts(self, count: int) -> Array:
        """Return working parameters, spread evenly, of stocks that the mean catch leaves steady."""
        draws = (np.arange(1, count + 1) * np.sqrt([[2], [3], [5], [7], [11], [13], [17]])) % 1
        most = min(2.0, 0.9 * self.ranges[self.variant.fishing][1])
        p = {
            "M": 0.04 * 50 ** draws[0],
            self.variant.fishing: most * 0.015 ** draws[1],
            "rho": 0.05 + 0.9 * draws[2],
            "v_ratio": 0.05 + 0.9 * draws[3],
            "gamma": 4 * draws[4] - 2.5,
            "lambda": 1.2 * draws[5] - 0.6,
        } | self.held
        u, tau = eq.shares(p[self.variant.fishing], p["M"], self.variant.timing)
        level = np.clip(1 / eq.per_recruit(p, tau), 1e-3, 1e2)
        steepness = 0.1 * 40 ** draws[6]
        crowding = steepness / (1 + np.maximum(p["gamma"], 0) * (1 + steepness))
        # A held RV or beta sets the size of the stock, and so suggests the share that is caught.
        if "RV" in self.held or self.held.get("beta"):
            share = level / p["RV"] if "RV" in p else p["beta"] / crowding
            rate = self.variant.fishing
            p[rate] = np.where(np.arange(count) % 2, p[rate], np.clip(share, 1e-6, most))
        return self.working(p | {"RV": level, "alphaV": level / (1 - u), "beta": crowding})

    def predicted(self, p: dict[str, Any], catch: Array, years: Array) -> Array:
        """Return the catch of some years, from their effort and the catches before them."""
        variant, lags = self.variant, self.variant.lags
        u, tau = eq.shares(p[variant.fishing] * self.effort, p["M"], variant.timing)
        B = catch / u
        S = B - catch
        # A corner at the root would pass for evidence on M, which such a model cannot give.
        born = p["alphaV"] * S * (1 - p["beta"] * S) if variant.one_parabola else eq.recruits(p, S)
        # Where a variant has no such lag, the term is multiplied by 0, and any year will do.
        now, before = years - 1, years - min(2, lags[-1])
        carried, recruited = (B * tau)[:, before], born[:, years - min(variant.k + 1, lags[-1])]
        old = eq.survivors(p, B[:, now], tau[:, now], carried, recruited)
        return u[:, years] * (old + born[:, years - variant.k])

    @cached_property
    def follows(self) -> Array:
        """Whether each predicted year comes straight after another."""
        return np.diff(self.years, prepend=-2) == 1

    def residuals(self, p: dict[str, Any], catch: Array | None = None) -> Array:
        """Return each year's new error in ln(catch). It is NaN if a prediction is not above 0."""
        catch = self.catch if catch is None else catch
        predicted = self.predicted(p, catch, self.years)
        errors = np.log(catch[..., self.years] / np.where(predicted.real > 0, predicted, np.nan))
        if "lambda" in p:
            errors, carry = errors.T.copy(), p["lambda"][:, 0]
            for t in np.flatnonzero(self.follows):
                errors[t] -= carry * errors[t - 1]
            return errors.T
        return errors

    @cached_property
    def reported(self) -> list[str]:
        """The estimated parameters, and the other quantities that follow from them."""
        free, extra = self.variant.free, []
        if {"q", "RV"} <= set(free):
            extra.append("qRV")
        if {"M", "F"} <= set(free):
            extra.append("tau")
        if "alphaV" in self.variant.names and self.held.get("beta") != 0:
            extra.append("MSY")
        return free + extra

    def quantity(self, name: str, p: dict[str, Any]) -> Array:
        """Return one reported quantity, as a column."""
        timing = self.variant.timing
        if name == "qRV":
            return p["q"] * p["RV"]
        if name == "tau":
            return eq.shares(p["F"], p["M"], timing)[1]
        if name == "MSY":
            # At the peak, a small change of F changes nothing, so its slope is not needed.
            best = eq.best_rate({n: v.real for n, v in p.items()}, timing, rounds=4)
            return eq.steady(p, best, timing)[1]
        return p[name]

    def quantities(self, x: Array) -> Array:
        """Return every reported quantity, for each row of working parameters."""
        p = self.parameters(x)
        return np.hstack([np.zeros((len(x), 0)), *(self.quantity(n, p) for n in self.reported)])

    @cached_property
    def structure(self) -> tuple[int, list[str]]:
        """How many combinations of parameters the predictions depend on, and what that leaves open.

        The count is the rank of their slopes at an ordinary stock. A quantity is left open if it
        changes in a direction in which no prediction does.
        """
        free = self.variant.free
        if not free:
            return 0, []
        bend = max(self.held.get("gamma", 0), 1) * (self.catch / self.effort).max()
        usual = {"M": 0.3, "rho": 0.6, "v_ratio": 0.45, "gamma": -0.5, "lambda": 0.0, "RV": 0.4}
        rate = min(0.35, 0.5 * self.ranges[self.variant.fishing][1])
        x = self.working(usual | {"q": rate, "F": rate, "alphaV": 0.9, "beta": 0.5 / bend})[None]
        slopes = with_slopes(
            lambda x: self.predicted(self.parameters(x), self.catch, self.years), x
        )
        rows = np.nan_to_num(slopes[1][0] / self.catch[self.years])
        # lambda acts on the errors, and so is never confounded with the stock.
        rows = np.column_stack([rows, np.array(free) == "lambda"])
        directions, strength, _ = np.linalg.svd(rows)
        rank = int(np.sum(strength > 1e-10 * strength[0]))
        gradients = np.nan_to_num(with_slopes(self.quantities, x)[1][0])
        drift = np.linalg.norm(directions[:, rank:].T @ gradients, axis=0)
        loose = drift > 1e-6 * np.linalg.norm(gradients, axis=0)
        return rank, [name for name, moves in zip(self.reported, loose) if moves]

    @property
    def df(self) -> int:
        """The residual degrees of freedom."""
        return len(self.years) - self.structure[0]

    def aic(self, rss: float) -> float:
        """Return Akaike's criterion for the predicted catches, in their own unit."""
        n = len(self.years)
        deviance = n * (np.log(2 * np.pi * rss / n) + 1) if rss else -np.inf
        deviance += 2 * np.log(self.data["catch"][self.years]).sum()
        return float(deviance + 2 * (self.structure[0] + 1))

    def simulated(self, x: Array, errors: Array) -> Array:
        """Return a series of catches for each row of errors. Each year builds on those before."""
        p, catch = self.parameters(x[None]), np.tile(self.catch, (len(errors), 1))
        shocks = errors + p.get("lambda", 0) * self.follows * np.roll(errors, 1, axis=1)
        for year, shock in zip(self.years, shocks.T):
            predicted = self.predicted(p, catch, np.array([year]))[:, 0]
            catch[:, year] = np.where(predicted > 0, predicted, np.nan) * np.exp(shock)
        return catch
