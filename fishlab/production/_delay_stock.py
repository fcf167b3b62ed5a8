"""A delay-difference stock with known parameters: its future, and its equilibrium."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.display import figures
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import (
    NON_NEGATIVE,
    POSITIVE,
    Array,
    Rule,
    Values,
    array,
    number,
    option,
    plain,
    whole_number,
)
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, GUIDE_COLOUR
from fishlab._core.result import Result
from fishlab.production import _delay_equations as eq
from fishlab.production._dynamics import years_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHARE = Rule(
    'from 0 to 1 with timing="linear"',
    lambda v: (v >= 0) & (v <= 1),
    "There it is the share caught. Choose another timing.",
)


@contextmanager
def _in_range() -> Iterator[None]:
    """Report an overflow in our own words."""
    try:
        with np.errstate(over="raise"):
            yield
    except FloatingPointError:
        raise FitError(
            "The numbers are too large to compute. Check gamma, and the unit of weight."
        ) from None


@dataclass(frozen=True, kw_only=True)
class DelayDifference:
    """A stock whose biomass follows from its last two years, exactly as if it were kept by age.

    ``B(t+1) = (1 + rho) tau B - rho tau tau(t-1) B(t-1) + RV(t+1) - rho tau v_ratio RV(t)``

    ``B`` is the biomass at the start of a year, ``tau`` the share that survives that year, and
    ``RV`` the weight of its recruits. That is constant, or else it is
    ``alphaV S (1 - beta gamma S)^(1/gamma)``, where ``S`` is biomass less catch, `k` years before.

    Parameters
    ----------
    M : float
        Natural mortality, per year.
    rho : float
        Each year's gain in weight, over the gain of the year before. 0 is a constant weight.
    v_ratio : float
        The growth curve's weight a year before recruitment, v, over that at recruitment, V.
        0 is Deriso's growth. `fit_ford_growth` estimates this and `rho`.
    RV : float, optional
        The weight recruited each year, if that does not depend on the stock.
    alphaV : float, optional
        The weight of recruits per unit weight of spawners, in a sparse stock.
    beta : float, optional
        The strength of crowding, per unit of weight. It sets the size of the stock.
    gamma : float
        The shape of the curve: -1 is Beverton and Holt's, 0 is Ricker's and 1 is Schaefer's.
        If it is above 0, there are no recruits beyond ``S = 1 / (beta gamma)``.
    k : int
        The age at recruitment, in years.
    timing : {"fishing_first", "together", "fishing_last", "linear"}
        When the fleet fishes, as in `mortality.exploitation_rate`. With "linear", which is
        Deriso's, it fishes first and F is the share that it takes. These are Schnute's a to d.

    Notes
    -----
    Assumes that all fish mature and join the fishery at age `k`, that from then on their
    mortality does not depend on age, and that weight follows Ford's line. Whatever the timing,
    every fish that is not caught in a year counts among its spawners.

    References
    ----------
    Schnute (1985), sections 1, 2 and 4.

    Examples
    --------
    >>> stock = DelayDifference(M=0.2, rho=0.7, v_ratio=0.5, alphaV=1.8, beta=0.01, k=3)
    >>> stock.project([0.3] * 3)["B"].round()
    array([1560., 1199.,  968.])
    >>> round(stock.reference_points()["MSY"])
    127
    """

    M: float
    rho: float = 0.0
    v_ratio: float = 0.0
    RV: float | None = None
    alphaV: float | None = None
    beta: float | None = None
    gamma: float = -1.0
    k: int = 1
    timing: str = "fishing_first"

    def __post_init__(self) -> None:
        given = [name for name in ("RV", "alphaV", "beta") if getattr(self, name) is not None]
        if given not in (["RV"], ["alphaV", "beta"]):
            raise InputError(
                "Give either RV, for constant recruitment, or both alphaV and beta, for a curve. "
                f"This has {' and '.join(given) or 'none of them'}."
            )
        for name in ["M", "rho", "v_ratio", "gamma", *given]:
            object.__setattr__(self, name, number(name, getattr(self, name), eq.RULES[name]))
        whole_number("k", self.k, least=1)
        option("timing", self.timing, eq.TIMINGS)
        if max(self.rho, 1) * np.exp(-self.M) >= 1:
            raise InputError(
                f"With rho = {self.rho:g} and M = {self.M:g}, an unfished cohort never loses "
                "weight, so the stock has no limit. Lower rho, or raise M."
            )

    @property
    def _biology(self) -> dict[str, Any]:
        curve = ["alphaV", "beta", "gamma"] if self.RV is None else ["RV"]
        return {name: getattr(self, name) for name in ["M", "rho", "v_ratio", *curve]}

    @property
    def _rate(self) -> Rule:
        return _SHARE if self.timing == "linear" else NON_NEGATIVE

    @_in_range()
    def _steady(self, F: Any) -> tuple[Array, Array]:
        if self.beta == 0:
            raise InputError(
                "With beta = 0 nothing limits the stock, so it has no equilibrium. "
                "Give a beta above 0, or project it from a B_init."
            )
        return eq.steady(self._biology, F, self.timing)

    def recruits(self, spawners: ArrayLike) -> Values:
        """Return the weight of the recruits that a weight of spawners gives, `k` years later."""
        with _in_range():
            return plain(eq.recruits(self._biology, array("spawners", spawners, NON_NEGATIVE)))

    def equilibrium_biomass(self, F: ArrayLike) -> Values:
        """Return the steady biomass at the start of a year, under each F. 0 is extinction."""
        return plain(self._steady(array("F", F, self._rate))[0])

    def equilibrium_yield(self, F: ArrayLike) -> Values:
        """Return the steady yearly catch under each F. It is 0 beyond the extinction threshold."""
        return plain(self._steady(array("F", F, self._rate))[1])

    @estimator
    def project(
        self,
        F: ArrayLike,
        *,
        strength: ArrayLike | None = None,
        F_before: float = 0.0,
        B_init: float | None = None,
    ) -> Result:
        """Follow the stock through a series of fishing mortalities.

        Parameters
        ----------
        F : array_like
            The fishing mortality of each year, in order.
        strength : array_like, optional
            A factor on each year's recruits, for good and bad years.
        F_before : float
            The fishing mortality of all earlier years. The stock starts in equilibrium with it.
        B_init : float, optional
            Another size for that starting stock, with the same mix of ages.

        Returns
        -------
        Result
            For each year, ``B`` at its start, the ``recruits`` within that, and the ``catch``.
        """
        factors = {} if strength is None else {"strength": (strength, NON_NEGATIVE)}
        data = columns(F=(F, self._rate), **factors)
        data.refuse_missing("The stock cannot be followed past that year. Give a value.")
        data.need(1)
        years = years_of(data)[:-1]
        F_before, p = number("F_before", F_before, self._rate), self._biology
        start = self._steady(F_before)[0] if B_init is None else number("B_init", B_init, POSITIVE)
        if start == 0:
            raise InputError(
                f"This stock dies out at F_before = {F_before:g}, so it has no equilibrium to "
                "start from. Give B_init, or a lower F_before."
            )
        luck = data.values.get("strength", np.ones(len(data)))
        u, tau = eq.shares(data["F"], self.M, self.timing)
        u_before, tau_before = eq.shares(np.asarray(F_before), self.M, self.timing)
        B, new = np.empty((2, len(data)))
        spawners = [start * (1 - u_before)] * self.k
        expected = start / eq.per_recruit(p, tau_before)
        old, carried = start - expected, start * tau_before
        for t in range(len(data)):
            new[t] = expected * luck[t]
            B[t] = old + new[t]
            spawners.append(B[t] * (1 - u[t]))
            expected = eq.recruits(p, spawners[-self.k])
            # Rounding can leave a stock that has died out a trace below zero.
            old = np.maximum(eq.survivors(p, B[t], tau[t], carried, new[t]), 0)
            carried = B[t] * tau[t]

        notes = Notes()
        if self.beta and (barren := self.beta * self.gamma * B * (1 - u) >= 1).any():
            notes.warn(
                f"At {data.place(barren)} the spawners exceed 1 / (beta gamma) = "
                f"{figures(1 / (self.beta * self.gamma))}, where the curve gives no recruits."
            )

        def draw(ax: Axes) -> None:
            ax.bar(years, u * B, color=GUIDE_COLOUR, alpha=0.5, label="Catch")
            ax.plot(years, B, color=DATA_COLOUR, label="Biomass")
            ax.set(xlabel="Year", ylabel="Biomass and catch", ylim=(0, None))
            ax.locator_params(axis="x", integer=True)
            ax.legend()

        found = {"B": B, "recruits": new, "catch": u * B}
        return Result(
            method="Projection of a delay-difference model",
            equation=eq.EQUATION,
            estimates={name: data.label(values) for name, values in found.items()},
            meanings={"B": "biomass at the start of the year", "recruits": "their weight"},
            notes=notes,
            draw=draw,
        )

    def _threshold(self) -> float:
        """Return the F at which a sparse stock just replaces itself."""
        from scipy.optimize import brentq

        def excess(x: float) -> float:
            F = np.asarray(eq.rate_at(x, self.timing))
            return float(eq.renewal(self._biology, F, self.timing)) - 1

        if self.RV is not None or excess(1) >= 0:
            return np.inf
        if excess(0) <= 0:
            raise FitError(
                "This stock dies out even with no fishing: a spawner leaves only "
                f"{figures(excess(0) + 1)} of its weight in spawners. Check alphaV and M."
            )
        return float(eq.rate_at(brentq(excess, 0, 1, xtol=1e-15), self.timing))

    def _settles(self, F: float) -> bool:
        """Say whether a small disturbance of the equilibrium dies away."""
        u, tau = eq.shares(np.asarray(F), self.M, self.timing)
        spawners = (1 - u) * self._steady(F)[0]
        slope = (1 - u) * eq.recruits(self._biology, spawners * (1 + 1e-20j)).imag
        slope = slope / (1e-20 * spawners) if slope else 0.0
        lags = np.zeros(self.k + 2)
        lags[:3] = 1, -(1 + self.rho) * tau, self.rho * tau**2
        lags[-2:] += slope * np.array([-1, self.rho * tau * self.v_ratio])
        return bool(np.abs(np.roots(lags)).max() < 1)

    @estimator
    def reference_points(self) -> Result:
        """Find the greatest steady catch, and the fishing that drives the stock extinct.

        Returns
        -------
        Result
            ``MSY``, with the ``F_MSY`` and ``B_MSY`` that give it; the unfished biomass ``B0``;
            and ``F_crash``, at which a sparse stock just replaces itself. A rate that does not
            exist is infinite, with a warning. Another warning says if the stock would swing
            around an equilibrium, and never settle there.
        """
        B0, crash, notes = self._steady(0.0)[0], self._threshold(), Notes()
        best = eq.best_rate(self._biology, self.timing, rounds=8).item()
        hardest = float(eq.rate_at(1.0, self.timing))
        if endless := self._steady(hardest)[1] >= self._steady(best)[1] * (1 - 1e-12):
            best = hardest
            notes.warn(
                "The steady catch has no peak: it rises for as long as F does. MSY is its limit, "
                "and no target."
            )
        if np.isinf(crash):
            notes.warn(
                "No F drives this stock extinct, since the model still gives it recruits under "
                "the hardest fishing. Do not trust it there."
            )
        rates = {"with no fishing": 0.0, "at F_MSY": best}
        if swings := [words for words, F in rates.items() if not self._settles(F)]:
            notes.warn(
                f"The equilibrium is unstable {' and '.join(swings)}: the stock swings around it, "
                "and its mean may differ from it. Use project to see how."
            )

        def draw(ax: Axes) -> None:
            F = np.linspace(0, min(1.1 * crash, 5 * best, 5, hardest), 200)
            ax.plot(F, self._steady(F)[1], color=DATA_COLOUR)
            if best <= F[-1]:
                ax.plot(best, MSY, "o", color=FIT_COLOUR)
            ax.set(xlabel="F (per year)", ylabel="Steady catch", ylim=(0, None))

        B_MSY, MSY = self._steady(best)
        return Result(
            method="Equilibrium of a delay-difference model",
            equation=eq.EQUATION,
            estimates={
                "MSY": MSY,
                "F_MSY": np.inf if endless and self.timing != "linear" else best,
                "B_MSY": B_MSY,
                "B0": B0,
                "F_crash": crash,
            },
            meanings={
                "MSY": "maximum sustainable yield",
                "F_MSY": "fishing mortality that gives it",
                "B_MSY": "biomass then, at the start of a year",
                "B0": "unfished biomass",
                "F_crash": "extinction threshold",
            },
            notes=notes,
            draw=draw,
        )
