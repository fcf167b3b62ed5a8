"""What a delay-difference fit can go on to tell: its predictions, its stock and their plots."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab._core.display import figures
from fishlab._core.errors import FitError
from fishlab._core.inputs import Array, listing
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, GUIDE_COLOUR, axes
from fishlab._core.result import Result
from fishlab.production import _delay_equations as eq
from fishlab.production._delay_search import Surface
from fishlab.production._delay_stock import DelayDifference
from fishlab.production._dynamics import years_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class DelayFit(Result):
    """A fitted delay-difference model.

    Attributes
    ----------
    rss : float
        The sum of squared residuals.
    aic : float
        Akaike's criterion. Two values compare only if the fits predict the same years, which
        `compare_delay_difference` sees to.
    n_parameters : int
        How many parameters, or combinations of them, the model can estimate from these data.
    """

    rss: float
    aic: float
    n_parameters: int
    _surface: Surface

    def _by_year(self, values: Array) -> Any:
        problem = self._surface.problem
        every = np.full(len(problem.data), np.nan)
        every[problem.years] = values
        return problem.data.label(every)

    def _errors(self) -> Array:
        problem = self._surface.problem
        with np.errstate(all="ignore"):
            return problem.residuals(problem.parameters(self._surface.x[:1]))[0]

    @property
    def residuals(self) -> Any:
        """The logarithm of each catch over its prediction, or NaN where there is none."""
        return self._by_year(self._errors())

    @property
    def fitted(self) -> Any:
        """Each catch as predicted from its year's effort, and the catches and errors before."""
        problem = self._surface.problem
        return self._by_year(problem.data["catch"][problem.years] / np.exp(self._errors()))

    def _known(self, what: str, names: list[str]) -> dict[str, float]:
        held = self._surface.problem.variant.held
        values = {name: held[name] if name in held else self[name] for name in names}
        lost = [n for n, v in values.items() if not np.isfinite(v)]
        lost += [n for n in ("M", "q", "F", "RV", "alphaV") if values.get(n) == 0]
        if lost:
            raise FitError(
                f"This fit gives no {what}, since it does not determine {listing(lost)}. "
                "Hold one or more of them with fixed=."
            )
        return values

    @property
    def biomass(self) -> Any:
        """The biomass at the start of each year: its catch, over the share that was caught."""
        problem = self._surface.problem
        name, timing = problem.variant.fishing, problem.variant.timing
        with_M = timing in ("together", "fishing_last")
        p = self._known("biomass", [name, *["M"] * with_M])
        F = p[name] / problem.units.get(name, 1) * problem.effort
        return problem.data.label(problem.data["catch"] / eq.shares(F, p.get("M", 0), timing)[0])

    @property
    def stock(self) -> DelayDifference:
        """The fitted stock, to project or to take reference points from."""
        chosen = self._surface.problem.variant
        names = [name for name in eq.RULES if name in self or name in chosen.held]
        return DelayDifference(**self._known("stock", names), k=chosen.k, timing=chosen.timing)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the catches, and the prediction of each from the years before it."""
        ax, data = axes(ax), self._surface.problem.data
        years = years_of(data)[:-1]
        ax.plot(years, data["catch"], "o", color=DATA_COLOUR, label="Observed")
        ax.plot(years, np.asarray(self.fitted), color=FIT_COLOUR, label="Predicted a year ahead")
        ax.set(xlabel="Year", ylabel="Catch", ylim=(0, None))
        ax.locator_params(axis="x", integer=True, nbins=5)
        ax.legend()
        return ax

    def plot_residuals(self, ax: Axes | None = None) -> Axes:
        """Draw the residuals by year. Long runs of one sign speak against the model."""
        ax, years = axes(ax), years_of(self._surface.problem.data)[:-1]
        ax.axhline(0, color=GUIDE_COLOUR, lw=1)
        ax.plot(years, np.asarray(self.residuals), "o-", color=DATA_COLOUR, lw=1)
        ax.set(xlabel="Year", ylabel="ln(observed / predicted)")
        ax.locator_params(axis="x", integer=True, nbins=5)
        return ax

    def _footer(self) -> list[str]:
        return [*super()._footer(), f"RSS = {figures(self.rss)}", f"AIC = {self.aic:.1f}"]
