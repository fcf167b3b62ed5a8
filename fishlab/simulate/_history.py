"""What happened to a simulated stock, and the samples that can be taken from it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab import growth, selectivity
from fishlab._core.errors import InputError
from fishlab._core.inputs import (
    FRACTION,
    NON_NEGATIVE,
    POSITIVE,
    Array,
    Rule,
    generator,
    number,
    option,
    whole_number,
)
from fishlab.simulate._chance import Chance, misreading
from fishlab.simulate._dynamics import by_year, next_year, share_caught
from fishlab.simulate._quotas import LIMIT, tabulated, under_a_rule

if TYPE_CHECKING:
    from fishlab.simulate._stock import Stock

_DRIFT = Rule("above -1", lambda v: v > -1, "For a rise of 3% a year, give 0.03.")


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """The truth about a fished stock, as `Stock.fish` returns it.

    The methods that take samples share these options:

    - ``seed`` fixes the luck of the sample. Give each sample its own.
    - ``noise=False`` gives what is expected, with no luck at all. Counts are then not whole.
    - ``ageing_error`` is the standard deviation of a read age, as a share of the true age.
    - ``missed_rings`` is the chance that a reader misses each ring after the first.
    - ``unreported`` is the share of the catch that is never recorded: one number, or one a year.
    - ``drift`` is the yearly rise in catchability, such as 0.03.

    Attributes
    ----------
    stock : Stock
    N, catch : ndarray
        The numbers alive as each year starts, and caught in it, by year and age.
    F : ndarray
        Each year's fishing mortality, where selectivity is 1.
    recruits, biomass, SSB, Y : ndarray
        By year: the number at age 1, the weight of all fish and of the spawners, and the yield.
    """

    stock: Stock
    N: Array
    F: Array

    def __repr__(self) -> str:
        *replicates, years, ages = self.N.shape
        times = f", {replicates[0]} times over" if replicates else ""
        return f"<The history of a simulated stock: {years} years by {ages} ages{times}>"

    @property
    def catch(self) -> Array:
        """The true catch in numbers, by year and age."""
        return self.N * share_caught(self.stock, self.F)

    @property
    def recruits(self) -> Array:
        """The number at age 1 in each year."""
        return self.N[..., 0]

    @property
    def biomass(self) -> Array:
        """The weight of all fish as each year starts."""
        return self.N @ self.stock.weight

    @property
    def SSB(self) -> Array:
        """The spawning biomass as each year starts."""
        return self.N @ (self.stock.weight * self.stock.maturity)

    @property
    def Y(self) -> Array:
        """The true weight of each year's catch."""
        return self.catch @ self.stock.weight

    def manage(
        self,
        rule: Callable[[float], float],
        *,
        years: int = 20,
        futures: int = 500,
        error: float = 0.25,
        max_change: float | None = None,
        seed: Any = None,
    ) -> History:
        """Go on from the last year under a control rule, and return many possible futures.

        Parameters
        ----------
        rule : callable
            Takes the estimated spawning biomass and returns the quota, both in tonnes. It is read
            at 101 points from 0 to twice `Stock.B0`, and joined by straight lines.
        years, futures : int
            How far to go, and how many times.
        error : float, default 0.25
            The standard deviation of ln(estimate / truth). Assessments err the same way for years
            on end, so each year's error has a correlation of 0.7 with the last.
        max_change : float, optional
            The share by which a quota may differ from the one before.
        seed : int, optional
            One seed gives every rule the same recruitment and the same errors.

        Notes
        -----
        The quota is taken exactly, unless that would need an F above 2.
        """
        if self.F.ndim > 1:
            raise InputError("This history has replicates. Futures start from a single one.")
        stock, rng, table = self.stock, generator(seed), tabulated(rule, self.stock)
        shape = whole_number("years", years, least=1), whole_number("futures", futures, least=1)
        luck = stock._luck(rng, shape[0] + 1, shape[1])
        errors = rng.normal(0, number("error", error, NON_NEGATIVE), shape)
        for year in range(1, years):
            errors[year] = 0.7 * errors[year - 1] + np.sqrt(1 - 0.7**2) * errors[year]
        N = next_year(stock, np.tile(self.N[-1], (futures, 1)), self.F[-1:], luck[0])
        cap = None if max_change is None else number("max_change", max_change, FRACTION)
        run = under_a_rule(
            stock, N, table, luck[1:].T, np.exp(errors.T), last_quota=self.Y[-1], max_change=cap
        )
        return History(stock, *run)

    def performance(self) -> dict[str, float]:
        """Score the management of this history, over all its years and replicates.

        Returns
        -------
        dict
            ``catch``, the mean yield; ``variation``, its mean change from one year to the next as
            a share of that; ``risk``, the share of years that start with under a fifth of
            `Stock.B0`; and ``depletion``, the median spawning biomass of the last year over it.
        """
        Y, left = self.Y, self.SSB / self.stock.B0
        changes = np.abs(np.diff(Y))
        return {
            "catch": float(Y.mean()),
            "variation": float(changes.mean() / Y.mean()) if changes.any() else 0.0,
            "risk": float(np.mean(left < LIMIT)),
            "depletion": float(np.median(left[..., -1])),
        }

    def _year(self, year: int) -> int:
        years = self.F.shape[-1]
        if not isinstance(year, Integral) or not -years <= year < years:
            raise InputError(
                f"year must be from 0 to {years - 1}, or -1 for the last: not {year!r}."
            )
        return year % years

    def _reported(self, unreported: ArrayLike) -> Array:
        return 1 - by_year("unreported", unreported, FRACTION, self.F.shape[-1])

    def _catchability(self, q: float, drift: float) -> Array:
        rise = 1 + number("drift", drift, _DRIFT)
        return number("q", q, POSITIVE) * rise ** np.arange(self.F.shape[-1])

    def _measure(self, count: int, year: int, gear: str, chance: Chance) -> tuple[Array, Array]:
        """Return the true ages and the lengths of fish that a gear takes at random."""
        option("gear", gear, ["survey", "fishery"])
        stock = self.stock
        present = self.N[..., self._year(year), :]
        if not present.any(axis=-1).all():
            raise InputError(f"The stock is gone by year {year}, so no fish can be measured.")
        # Lengths scatter about their mean on a fine grid, so that the gear can choose among them.
        scatter = np.linspace(-4, 4, 81) if chance.noise or gear == "fishery" else np.zeros(1)
        length = stock.length[:, None] * np.exp(stock.length_cv * (scatter - stock.length_cv / 2))
        length = length if scatter.size > 1 else stock.length[:, None]
        odds = present[..., None] * np.exp(-(scatter**2) / 2)
        if gear == "fishery":
            odds = odds * selectivity.logistic(length, stock.gear_L50, stock.gear_SR)
        cell = chance.picks(whole_number("count", count, 1), odds.reshape(*present.shape[:-1], -1))
        within_cell = np.exp(stock.length_cv * chance.between(-0.05, 0.05, cell.shape))
        return cell // len(scatter) + 1, length.ravel()[cell] * within_cell

    def aged_fish(
        self,
        count: int = 400,
        *,
        year: int = -1,
        gear: str = "survey",
        ageing_error: float = 0.0,
        missed_rings: float = 0.0,
        noise: bool = True,
        seed: Any = None,
    ) -> dict[str, Array]:
        """Return the ``age``, ``length``, ``weight`` and ``mature`` (1 or 0) of `count` fish.

        The survey takes all sizes alike, while ``gear="fishery"`` takes those that its mesh keeps.
        Weights scatter by 8% about the curve. Without noise, ``mature`` is the chance of being so.
        """
        chance, stock = Chance(seed, noise), self.stock
        age, length = self._measure(count, year, gear, chance)
        read = misreading(stock.ages, ageing_error, missed_rings)[age - 1]
        return {
            "age": chance.one_each(read) + 1,
            "length": length,
            "weight": chance.scattered(stock.a * length**stock.b, 0.08),
            "mature": chance.binomial(1, growth.maturity(length, stock.L50, stock.L95)),
        }

    def covered_codend(
        self, count: int = 1000, *, year: int = -1, noise: bool = True, seed: Any = None
    ) -> dict[str, Array]:
        """Return the fish in ``codend`` and ``cover``, by ``length`` class of a 40th of Linf."""
        chance, stock = Chance(seed, noise), self.stock
        length = stock.Linf / 40 * np.arange(1, 56)
        spread = max(stock.length_cv, 0.02)
        of_age = np.exp(-((np.log(length / stock.length[:, None]) / spread) ** 2) / 2) / length
        present = self.N[..., self._year(year), :] @ (of_age / of_age.sum(axis=1, keepdims=True))
        entered = chance.shared(whole_number("count", count, 1), present)
        kept = chance.binomial(entered, selectivity.logistic(length, stock.gear_L50, stock.gear_SR))
        return {"length": length, "codend": kept, "cover": entered - kept}

    def catch_at_age(
        self,
        aged: int = 200,
        *,
        cv: float = 0.05,
        ageing_error: float = 0.0,
        missed_rings: float = 0.0,
        unreported: ArrayLike = 0.0,
        noise: bool = True,
        seed: Any = None,
    ) -> Array:
        """Return the recorded catch in numbers, by year and age.

        Each year `aged` fish are read, and raised to a total whose logarithm errs by `cv`.
        """
        chance, landed = Chance(seed, noise), self.catch * self._reported(unreported)[:, None]
        read = landed @ misreading(self.stock.ages, ageing_error, missed_rings)
        return chance.raised(read, aged, cv)

    def survey_index(
        self,
        cv: float = 0.2,
        *,
        q: float = 0.001,
        drift: float = 0.0,
        noise: bool = True,
        seed: Any = None,
    ) -> Array:
        """Return `q` times the biomass as each year starts, with a log-normal error of `cv`."""
        return Chance(seed, noise).scattered(self._catchability(q, drift) * self.biomass, cv)

    def survey_at_age(
        self,
        aged: int = 200,
        *,
        cv: float = 0.2,
        q: float = 0.001,
        drift: float = 0.0,
        ageing_error: float = 0.0,
        missed_rings: float = 0.0,
        noise: bool = True,
        seed: Any = None,
    ) -> Array:
        """Return `q` times the numbers by year and age, sampled as in `catch_at_age`."""
        seen = self._catchability(q, drift)[:, None] * self.N
        read = seen @ misreading(self.stock.ages, ageing_error, missed_rings)
        return Chance(seed, noise).raised(read, aged, cv)

    def catch_and_effort(
        self,
        cv: float = 0.1,
        *,
        q: float = 0.001,
        drift: float = 0.0,
        unreported: ArrayLike = 0.0,
        noise: bool = True,
        seed: Any = None,
    ) -> dict[str, Array]:
        """Return each year's recorded ``catch`` in weight, and its ``effort``, which is F / `q`.

        Effort has a log-normal error of `cv`. Boats that hide their catch hide their effort too.
        """
        reported = self._reported(unreported)
        effort = reported * self.F / self._catchability(q, drift)
        return {
            "catch": reported * self.Y,
            "effort": Chance(seed, noise).scattered(effort, cv),
        }

    def tag_returns(
        self,
        tagged: int = 1000,
        *,
        year: int = 0,
        tag_loss: float = 0.0,
        shedding: float = 0.0,
        reporting: float = 1.0,
        noise: bool = True,
        seed: Any = None,
    ) -> Array:
        """Return the tags sent in each year, from `tagged` large fish released as `year` starts.

        The share `tag_loss` is lost at once, the rest are shed at the rate `shedding` per year, and
        the share `reporting` of those caught is sent in. Tagged fish suffer the whole of F.
        """
        kept = 1 - number("tag_loss", tag_loss, FRACTION)
        F = self.F[..., self._year(year) :]
        Z = F + self.stock.M + number("shedding", shedding, NON_NEGATIVE)
        caught = np.exp(Z - np.cumsum(Z, axis=-1)) * F / Z * -np.expm1(-Z)
        back = kept * number("reporting", reporting, FRACTION) * caught
        fates = np.concatenate([back, 1 - back.sum(axis=-1, keepdims=True)], axis=-1)
        return Chance(seed, noise).shared(whole_number("tagged", tagged, 1), fates)[..., :-1]
