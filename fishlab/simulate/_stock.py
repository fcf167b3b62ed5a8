"""The biology of a simulated stock, and the gear that fishes it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab import growth, management, recruitment, selectivity
from fishlab._core.errors import InputError
from fishlab._core.inputs import (
    FINITE,
    NON_NEGATIVE,
    POSITIVE,
    Array,
    generator,
    number,
    option,
    whole_number,
)
from fishlab._core.result import Result
from fishlab.simulate._dynamics import by_year, follow, survivorship
from fishlab.simulate._history import History

_RULES = {"t0": FINITE} | dict.fromkeys(["length_cv", "b", "sigma_R"], NON_NEGATIVE)
# The share of young that crowding leaves. The public curves' checks would be most of a year's work.
_CURVES = {"beverton_holt": lambda bS: 1 / (1 + bS), "ricker": lambda bS: np.exp(-bS)}


@dataclass(frozen=True, kw_only=True)
class Stock:
    """An age-structured stock. Every argument has a default, which together describe a groundfish.

    Each year begins with spawning and the survey. Fishing and natural deaths then run together,
    ``N_next = N exp(-M - F selectivity)``, and that year's young join at age 1 as the next begins.

    Parameters
    ----------
    Linf, K, t0 : float
        Von Bertalanffy's curve of mean length, in cm and years.
    length_cv : float
        The standard deviation of ln length among fish of one age.
    a, b : float
        Weight is ``a length^b``, in kg.
    L50, L95 : float
        The lengths at which 50% and 95% are mature.
    gear_L50, gear_SR : float
        The length at which the gear keeps half, and its selection range.
    M : float
        Natural mortality, per year.
    R0 : float
        The mean recruitment without fishing, in thousands. Biomass is then in tonnes.
    steepness : float
        Recruitment at a fifth of the unfished spawning stock, as a share of `R0`. With Beverton
        and Holt's curve, 1 makes recruitment independent of the stock.
    sigma_R : float
        The standard deviation of ln recruitment about the curve, which gives its mean.
    model : {"beverton_holt", "ricker"} or callable
        The stock-recruit curve. A function is given an array of spawning biomass and returns the
        recruits; `R0` then sets only the starting stock, and `steepness` is not used.
    oldest : int
        The last age. It is a plus group, whose fish grow no more.

    Attributes
    ----------
    ages, length, weight, maturity, selectivity : ndarray
        The values at each age from 1, all taken at that age's mean length.
    B0 : float
        The spawning biomass without fishing.

    Notes
    -----
    Assumes that size, maturity and M at age never change. The scatter of lengths appears in
    samples only: fishing does not thin out the fast growers.

    Examples
    --------
    >>> history = Stock(sigma_R=0).fish([0, 0, 0.5])
    >>> history.N.shape, (history.SSB / history.stock.B0).round(6).tolist()
    ((3, 12), [1.0, 1.0, 1.0])
    """

    Linf: float = 80.0
    K: float = 0.2
    t0: float = -0.5
    length_cv: float = 0.08
    a: float = 1e-5
    b: float = 3.0
    L50: float = 45.0
    L95: float = 55.0
    gear_L50: float = 38.0
    gear_SR: float = 6.0
    M: float = 0.2
    R0: float = 10_000.0
    steepness: float = 0.75
    sigma_R: float = 0.4
    model: str | Callable[[Array], Array] = "beverton_holt"
    oldest: int = 12

    def __post_init__(self) -> None:
        for name in self.__dataclass_fields__.keys() - {"model", "oldest"}:
            value = number(name, getattr(self, name), _RULES.get(name, POSITIVE))
            object.__setattr__(self, name, value)
        whole_number("oldest", self.oldest, least=2)
        if not callable(self.model):
            option("model", self.model, list(_CURVES))
        if self.t0 >= 1:
            raise InputError(f"t0 must be below 1, the first age, but it is {self.t0:g}.")
        if not self.B0 > 0:
            raise InputError(f"No fish grows near L50 = {self.L50:g}, so none would ever spawn.")
        # This refuses a steepness that the curve cannot have.
        self.recruits(self.B0)

    @property
    def ages(self) -> Array:
        """The ages, from 1 to the plus group."""
        return np.arange(1, self.oldest + 1)

    @cached_property
    def length(self) -> Array:
        """The mean length at each age, as a year starts."""
        return _fixed(growth.von_bertalanffy(self.ages, self.Linf, self.K, self.t0))

    @cached_property
    def weight(self) -> Array:
        """The weight at each age, in the stock and in the catch alike."""
        return _fixed(self.a * self.length**self.b)

    @cached_property
    def maturity(self) -> Array:
        """The share mature at each age."""
        return _fixed(growth.maturity(self.length, self.L50, self.L95))

    @cached_property
    def selectivity(self) -> Array:
        """The share of F that each age suffers."""
        return _fixed(selectivity.logistic(self.length, self.gear_L50, self.gear_SR))

    @cached_property
    def B0(self) -> float:
        """The spawning biomass without fishing."""
        return self.R0 * self._spawning_per_recruit(0)

    def _spawning_per_recruit(self, F: float) -> float:
        return float(survivorship(self.M + F * self.selectivity) @ (self.weight * self.maturity))

    @cached_property
    def _curve(self) -> dict[str, Any] | None:
        """The named curve's a and b, or None if recruitment is not on such a curve."""
        if callable(self.model) or (self.model, self.steepness) == ("beverton_holt", 1):
            return None
        unfished = {"R0": self.R0, "SSBPR0": self.B0 / self.R0}
        try:
            return recruitment.from_steepness(self.steepness, model=self.model, **unfished)
        except InputError as error:
            raise InputError(f"steepness (h) is out of range: {error}") from None

    def recruits(self, SSB: ArrayLike) -> Any:
        """Return the mean recruitment from a spawning biomass."""
        if callable(self.model):
            return np.maximum(self.model(np.asarray(SSB)), 0)
        if self._curve is None:
            return np.full(np.shape(SSB), self.R0)
        return (
            self._curve["a"]
            * np.asarray(SSB)
            * _CURVES[self.model](self._curve["b"] * np.asarray(SSB))
        )

    def reference_points(self) -> Result:
        """Return the true MSY, with its F and spawning biomass, as `management.msy` finds them."""
        if self._curve is None:
            raise InputError(
                "MSY needs a named model with a steepness below 1. With steady recruitment, use "
                "ypr.reference_points."
            )
        life = {name: getattr(self, name) for name in ("selectivity", "weight", "maturity", "M")}
        return management.msy(model=str(self.model), **self._curve, **life)

    def fish(
        self,
        F: ArrayLike,
        *,
        F_before: float = 0.0,
        recruitment_shift: ArrayLike = 1.0,
        replicates: int | None = None,
        seed: Any = None,
    ) -> History:
        """Fish the stock for some years, and return all that happens to it.

        Parameters
        ----------
        F : array_like
            The fishing mortality of each year, where selectivity is 1. A table with a row for each
            replicate fishes them differently.
        F_before : float, default 0
            The F under which the stock had settled before the first year.
        recruitment_shift : array_like, default 1
            A factor on the recruits that join in each year: one number, or one for each year.
        replicates : int, optional
            How many times to run it, each with its own luck, as one array operation.
        seed : int, optional
            Fixes the luck of recruitment. One seed gives the same luck under any F.
        """
        fishing = by_year("F", F, NON_NEGATIVE)
        years = fishing.shape[-1]
        shape = fishing.shape[:-1]
        if replicates is not None:
            if shape not in ((), (count := whole_number("replicates", replicates, least=1),)):
                raise InputError(f"F has {shape[0]} rows, but replicates is {count}. Drop one.")
            shape = (count,)
        shift = by_year("recruitment_shift", recruitment_shift, NON_NEGATIVE, years)
        before = number("F_before", F_before, NON_NEGATIVE)

        # Cohorts run along the first axis, so that a longer run begins with the same luck.
        luck = np.moveaxis(self._luck(generator(seed), self.oldest - 2 + years, *shape), 0, -1)
        first = self._settled_recruits(before) * survivorship(self.M + before * self.selectivity)
        first = first * np.ones((*shape, 1))
        first[..., :-1] *= luck[..., self.oldest - 2 :: -1]
        first[..., 0] *= shift[0]
        fishing = np.broadcast_to(fishing, (*shape, years))
        N = follow(self, first, fishing, luck[..., self.oldest - 1 :] * shift[1:])
        return History(self, _fixed(N), _fixed(fishing.copy()))

    def _luck(self, rng: np.random.Generator, *shape: int) -> Array:
        """Return factors on recruitment whose mean is 1."""
        return rng.lognormal(-(self.sigma_R**2) / 2, self.sigma_R, shape)

    def _settled_recruits(self, F: float) -> float:
        if self._curve is None:
            return self.R0
        spawning = self._spawning_per_recruit(F)
        if not self._curve["a"] * spawning > 1:
            raise InputError(f"The stock cannot last under F_before = {F:g}. Lower it.")
        return (
            float(recruitment.equilibrium(spawning, model=str(self.model), **self._curve))
            / spawning
        )


def _fixed(values: Array) -> Array:
    """Make an array read-only, so that no experiment in a notebook can change the truth."""
    values.flags.writeable = False
    return values
