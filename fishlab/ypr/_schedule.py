"""A cohort's life as checked arrays at age, and the sums over it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fishlab._core.columns import columns
from fishlab._core.errors import InputError, Notes
from fishlab._core.inputs import (
    FRACTION,
    NON_NEGATIVE,
    Array,
    Rule,
    arrays,
    labels_of,
    number,
    option,
)

_AT_AGE = Rule(NON_NEGATIVE.must_be, NON_NEGATIVE.holds, "Correct that value.")
_STEP = Rule("above zero", lambda v: v > 0, "Give the years between one age and the next.")
_SPAWN_TIME = Rule(FRACTION.must_be, FRACTION.holds, "Give the share of a step that goes first.")


@dataclass(frozen=True)
class Schedule:
    """Arrays with a value per time step on their last axis.

    `output` holds what one living fish adds to each spawning total, and `first_output` what a
    recruit adds before the first step.
    """

    selectivity: Array
    M: Array
    catch_weight: Array
    output: dict[str, Array]
    first_output: dict[str, Any]
    step: float
    plus_group: bool
    spawn_time: float

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the stack of stocks or gears; empty if there is just one."""
        parts = self.selectivity, self.M, self.catch_weight, *self.output.values()
        return np.broadcast_shapes(*(part.shape[:-1] for part in parts))

    @property
    def potential(self) -> str:
        """The total by which spawning potential is measured."""
        return "EPR" if "EPR" in self.output else "SSBPR"

    def _alive(self, F: Any) -> tuple[Array, Array, Array]:
        """Return each step's mortality, the fish that start it, and the years they live in it."""
        loss = np.asarray(F)[..., None] * (self.selectivity * self.step) + self.M * self.step
        dying = -np.expm1(-loss)
        alive = np.ones_like(loss)
        np.exp(-np.cumsum(loss[..., :-1], axis=-1), out=alive[..., 1:])
        if self.plus_group:
            alive[..., -1] /= dying[..., -1]
        share_lived = np.divide(dying, loss, out=np.ones_like(loss), where=loss != 0)
        return loss, alive, alive * share_lived * self.step

    def life_expectancy(self) -> Array:
        """Return the years that an unfished recruit can expect to live."""
        return self._alive(0.0)[2].sum(axis=-1)

    def totals(self, F: Any) -> dict[str, Array]:
        """Return the lifetime totals per recruit. F may be complex, to give a derivative."""
        loss, alive, years = self._alive(F)
        totals = {
            "YPR": F * _over_ages(years, self.selectivity * self.catch_weight),
            "CPR": F * _over_ages(years, self.selectivity),
        }
        spawners = alive * np.exp(-self.spawn_time * loss) if self.spawn_time else alive
        for name, each in self.output.items():
            totals[name] = self.step * (self.first_output[name] + _over_ages(spawners, each))
        return totals

    def outcome(self, F: Any) -> dict[str, Array]:
        """Return the totals and the spawning potential ratio, all in one shape."""
        totals = self.totals(F)
        if self.output:
            unfished = self.totals(0.0)[self.potential]
            if (unfished == 0).any():
                raise InputError(
                    "No fish spawns even without fishing. Check maturity, weight, fecundity and "
                    "M, or leave out maturity to get the yield alone."
                )
            totals["SPR"] = totals[self.potential] / unfished
        return dict(zip(totals, map(np.array, np.broadcast_arrays(*totals.values()))))


def _over_ages(fish: Array, each: Array) -> Array:
    return np.einsum("...a,...a->...", fish, each)


def _at_age(given: dict[str, Any]) -> dict[str, Array]:
    """Check the arrays at age, and stretch each along the ages."""
    rules = {name: (v, FRACTION if name == "maturity" else _AT_AGE) for name, v in given.items()}
    checked = dict(zip(given, arrays(**rules)))
    if series := {name: rule for name, rule in rules.items() if labels_of(rule[0]) is not None}:
        columns(**series)
    for name, values in checked.items():
        if (gaps := np.isnan(np.atleast_1d(values))).any():
            raise InputError(
                f"{name} is missing at position {np.argwhere(gaps)[0, -1]} "
                "along the ages. A cohort cannot skip an age, so give every one a value."
            )
    shape = np.broadcast_shapes(*(values.shape for values in checked.values()))
    if not shape or shape[-1] < 2:
        raise InputError(
            f"The arrays need at least two ages along their last axis, but have shape {shape}. "
            "Give selectivity and weight a value for each age."
        )
    return {n: np.broadcast_to(v, (*v.shape[:-1], shape[-1])) for n, v in checked.items()}


def schedule(
    notes: Notes,
    *,
    selectivity: Any,
    weight: Any,
    M: Any,
    maturity: Any = None,
    fecundity: Any = None,
    catch_weight: Any = None,
    step: Any = 1,
    plus_group: Any = True,
    spawn_time: Any = 0,
    convention: Any = "start",
    **unknown: Any,
) -> Schedule:
    """Check the description of a stock, as `per_recruit` takes it."""
    if unknown:
        raise InputError(f"{next(iter(unknown))} is not an option. See those of ypr.per_recruit.")
    option("plus_group", plus_group, [True, False])
    option("convention", convention, ["start", "end"])
    step, spawn_time = number("step", step, _STEP), number("spawn_time", spawn_time, _SPAWN_TIME)
    if convention == "end" and spawn_time:
        raise InputError('With convention="end", fish spawn as a step ends. Leave out spawn_time.')
    if fecundity is not None and maturity is None:
        raise InputError("fecundity needs maturity too. If it already allows for that, give 1.")

    optional = {"maturity": maturity, "fecundity": fecundity, "catch_weight": catch_weight}
    given = {"selectivity": selectivity, "weight": weight, "M": M}
    at_age = _at_age(given | {name: v for name, v in optional.items() if v is not None})
    if plus_group and (at_age["M"][..., -1] == 0).any():
        raise InputError(
            "M is 0 in the plus group, so its fish would live for ever. "
            "Give M above zero there, or plus_group=False."
        )
    if (highest := at_age["selectivity"].max(initial=0)) > 10:
        notes.warn(
            f"selectivity reaches {highest:g}, so some ages suffer that many times F. "
            "If it is a percentage, divide it by 100."
        )
    output = {
        total: at_age["maturity"] * at_age[name]
        for total, name in (("SSBPR", "weight"), ("EPR", "fecundity"))
        if "maturity" in at_age and name in at_age
    }
    # At the end of a step the values are the next age's, and the first age only spawns.
    at_end = convention == "end"
    steps = np.s_[..., int(at_end) :]
    return Schedule(
        selectivity=at_age["selectivity"][steps],
        M=at_age["M"][steps],
        catch_weight=at_age.get("catch_weight", at_age["weight"])[steps],
        output={name: each[steps] for name, each in output.items()},
        first_output={name: each[..., 0] * at_end for name, each in output.items()},
        step=step,
        plus_group=bool(plus_group),
        spawn_time=1.0 if at_end else spawn_time,
    )
