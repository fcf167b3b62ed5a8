"""Setting a quota year by year, with only an assessment to go on."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab import cohort
from fishlab._core.errors import FishlabWarning, FitError, InputError
from fishlab._core.inputs import NON_NEGATIVE, POSITIVE, Array, generator, number, whole_number
from fishlab.simulate import _game_figure
from fishlab.simulate._dynamics import next_year
from fishlab.simulate._fishery import AGED, SURVEY_CV, Fishery
from fishlab.simulate._history import History
from fishlab.simulate._quotas import LIMIT, F_for, under_a_rule

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Game:
    """Manage a `Fishery`. Each year brings new samples, and a new catch-at-age assessment.

    Parameters
    ----------
    fishery : Fishery
    M : float
        The natural mortality, per year, that the assessments are to assume. They take length,
        weight and maturity at age from the fishery's sample of fish.
    years : int, default 15
        How many quotas there are to set.

    Attributes
    ----------
    year : int
        The year whose quota comes next.
    records : DataFrame
        The catch and the survey index of every year so far.
    advice : DataFrame
        For each year of the game, the spawning biomass ``SSB`` as it was estimated when the quota
        was set, its ``lower`` and ``upper`` 95% limits, and the ``quota``.
    assessment : Result
        The latest fit, from `fishlab.cohort.fit_catch_at_age`.
    notes : list of str
        What went wrong in the last year, if anything did.
    """

    def __init__(self, fishery: Fishery, *, M: float, years: int = 15) -> None:
        import pandas as pd

        if not isinstance(fishery, Fishery):
            raise InputError(f"fishery must be a simulate.Fishery, not a {type(fishery).__name__}.")
        self._M, self._years = number("M", M, POSITIVE), whole_number("years", years, least=1)
        self._fishery, self._past = fishery, fishery._history
        stock, rng = self._past.stock, generator(fishery._future_seed)
        # All luck is drawn now, so that no quota can change it.
        self._luck = stock._luck(rng, self._years + 1)
        self._N = [next_year(stock, self._past.N[-1], self._past.F[-1], self._luck[0])]
        self._F: list[Array] = []
        self._catch_at_age = fishery.catch_at_age.copy()
        at_age = fishery.fish.groupby("age").mean().reindex(stock.ages)
        self._at_age = at_age.interpolate(limit_direction="both")

        self.records = fishery.records[["catch", "survey"]].copy()
        self.year = self._first = len(self.records) + 1
        self.advice = pd.DataFrame(columns=["SSB", "lower", "upper", "quota"], dtype=float)
        self.advice.index.name = "year"
        self.notes: list[str] = []
        self._assess()

    def __repr__(self) -> str:
        if self.over:
            return "<A finished game. See .plot(), .scores() and .truth>"
        return f"<A game in year {self.year}. The spawning biomass is about {self.SSB:,.0f} t>"

    @property
    def over(self) -> bool:
        """Whether every quota has been set."""
        return len(self._F) == self._years

    @property
    def SSB(self) -> float:
        """The latest estimate of the spawning biomass, in tonnes."""
        return float(self.advice["SSB"].iloc[-1])

    @property
    def limit(self) -> float:
        """The estimated limit: a fifth of the spawning biomass when fishing began."""
        return LIMIT * float(self.assessment["SSB"].iloc[0])

    def _assess(self) -> None:
        sizes = {name: self._at_age[name].to_numpy() for name in ("length", "weight")}
        try:
            with warnings.catch_warnings(action="ignore", category=FishlabWarning):
                self.assessment = cohort.fit_catch_at_age(
                    self._catch_at_age,
                    self.records["survey"],
                    M=self._M,
                    maturity=self._at_age["mature"].to_numpy(),
                    aged=AGED,
                    index_cv=SURVEY_CV,
                    **sizes,
                )
            known = "SSB_next" in self.assessment.intervals
            limits = self.assessment.ci("SSB_next") if known else (np.nan, np.nan)
            found = self.assessment["SSB_next"], *limits
            self.notes += self.assessment.notes
        except FitError as error:
            if self.advice.empty:
                raise
            found = (
                self.SSB * self.records["survey"].iloc[-1] / self.records["survey"].iloc[-2],
                np.nan,
                np.nan,
            )
            self.notes.append(f"The assessment failed, so the estimate follows the survey. {error}")
        self.advice.loc[self.year] = [*found, np.nan]

    def set_quota(self, quota: float) -> None:
        """Let the fleet take `quota` tonnes, or as much of it as it can, and move on a year."""
        if self.over:
            raise InputError("This game is over. Make a new Game to play again.")
        tonnes, stock = number("quota", quota, NON_NEGATIVE), self._past.stock
        self.advice.loc[self.year, "quota"] = tonnes
        self._F.append(F_for(stock, self._N[-1], tonnes))
        fished = History(stock, self._N[-1][None], self._F[-1][None])
        self._N.append(next_year(stock, self._N[-1], self._F[-1], self._luck[len(self._F)]))

        rng = generator([self._fishery._future_seed, self.year])
        survey = fished.survey_index(SURVEY_CV, q=self._fishery._q, seed=rng)
        self.records.loc[self.year] = fished.Y[0], survey[0]
        self._catch_at_age.loc[self.year] = fished.catch_at_age(AGED, seed=rng)[0]
        self.notes = []
        if fished.Y[0] < 0.999 * tonnes:
            self.notes.append(f"The fleet could find only {fished.Y[0]:,.0f} t of its quota.")
        self.year += 1
        if not self.over:
            self._assess()

    @property
    def truth(self) -> History:
        """The true history, from the first year of fishing. It is sealed until the end."""
        if not self.over:
            left = self._years - len(self._F)
            raise InputError(f"The truth is sealed until the game is over: {left} more to set.")
        past = self._past
        return replace(past, N=np.vstack([past.N, self._N[:-1]]), F=np.append(past.F, self._F))

    def _rivals(self) -> dict[str, History]:
        """Return the years of the game as played, and under fixed rules with the same luck."""
        truth, start = self.truth, self._first - 1
        played = replace(truth, N=truth.N[start:], F=truth.F[start:])
        best = truth.stock.reference_points()
        share, trigger = best["MSY"] / best["B_MSY"], 2 * LIMIT * truth.stock.B0
        rules: dict[str, Callable[[Array], Any]] = {
            "Last catch, for ever": lambda SSB: self._past.Y[-1],
            "A fixed share": lambda SSB: share * SSB,
            "Hockey stick": lambda SSB: share * SSB * np.minimum(SSB / trigger, 1),
        }
        errors = self.advice["SSB"].to_numpy() / played.SSB
        return {"You": played} | {
            name: History(
                truth.stock, *under_a_rule(truth.stock, self._N[0], rule, self._luck[1:], errors)
            )
            for name, rule in rules.items()
        }

    def scores(self) -> pd.DataFrame:
        """Set the finished game beside three fixed rules, as `History.performance` scores them.

        The rules meet the same recruitment, and the same errors of assessment. The fixed share is
        the true MSY over its spawning biomass, and the hockey stick cuts that share in proportion
        below 40% of the unfished stock.
        """
        import pandas as pd

        table = pd.DataFrame({name: run.performance() for name, run in self._rivals().items()}).T
        shown = {
            "Mean catch (t)": table["catch"],
            "Yearly change in catch (%)": 100 * table["variation"],
            "Years below the limit": table["risk"] * self._years,
            "Last stock (% of unfished)": 100 * table["depletion"],
        }
        return pd.DataFrame(shown).round().astype(int)

    def plot(self) -> Figure:
        """Draw what the manager knows and, once the game is over, the truth on top of it."""
        return _game_figure.draw(self)

    def dashboard(self) -> Any:
        """Return the controls with which to play in JupyterLab."""
        from fishlab.simulate._dashboard import Dashboard

        return Dashboard(self)
