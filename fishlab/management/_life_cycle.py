"""The two halves of a life cycle, checked: spawners to recruits, and recruits to spawners."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.inputs import POSITIVE, Array, number
from fishlab.recruitment._curves import SLOPE
from fishlab.recruitment._equilibrium import CROWDING, crowding_at, shape_of
from fishlab.ypr._schedule import Schedule, schedule
from fishlab.ypr._yield_curve import root


@dataclass(frozen=True)
class Curve:
    """One stock-recruit curve. Its slope `a` includes the environment."""

    model: str
    a: float
    b: float
    c: float

    def settled(self, spawning: Any) -> Array:
        """Return the equilibrium stock, given the spawning per recruit."""
        return crowding_at(self.model, self.a * spawning, self.c) / self.b

    def need_viable(self, unfished: float) -> None:
        """Refuse a stock that dies out with no fishing."""
        if not self.a * unfished > 1:
            raise FitError(
                f"Even without fishing, a small stock leaves only {self.a * unfished:.3g} of "
                "itself, so no yield is sustainable. Check that a and the spawning per recruit "
                "are in the same units."
            )


def one_curve(model: str, a: Any, b: Any, c: Any, environment: Any) -> Curve:
    """Check the description of a curve, as `recruitment.equilibrium` takes it."""
    shape = number("c", shape_of(model, c), POSITIVE)
    slope = np.float64(number("a", a, SLOPE)) * number("environment", environment, POSITIVE)
    return Curve(model, slope, number("b", b, CROWDING), shape)


@dataclass(frozen=True)
class Life:
    """One life history and gear, with the greatest F that is searched."""

    cohort: Schedule
    most: float

    def spawning(self, F: Any) -> Array:
        """Return the spawning per recruit: eggs if fecundity was given, or else biomass."""
        return self.cohort.totals(F)[self.cohort.potential]

    def leaving(self, spawning: float) -> float:
        """Return the F that leaves this much per recruit: 0 or infinity if none does."""
        if self.spawning(0.0) <= spawning:
            return 0.0
        if self.spawning(self.most) >= spawning:
            return np.inf
        return root(lambda F: self.spawning(F) - spawning, 0, self.most)


def one_life(notes: Notes, given: dict[str, Any]) -> Life:
    """Check the description of a life history, as `ypr.per_recruit` takes it."""
    if lacking := [n for n in ("selectivity", "weight", "M", "maturity") if given.get(n) is None]:
        raise InputError(f"{lacking[0]} is needed. Give it at each age, as for ypr.per_recruit.")
    cohort = schedule(notes, **given)
    if cohort.shape:
        raise InputError(
            f"The arrays hold a stack of shape {cohort.shape}, and this method is for one stock "
            "and gear. Give one value for each age."
        )
    if not cohort.outcome(0.01)["CPR"] > 0:
        raise FitError("No fish lives to be caught. Check selectivity and M.")
    return Life(cohort, float(1e3 / (cohort.life_expectancy() * cohort.selectivity.max())))
