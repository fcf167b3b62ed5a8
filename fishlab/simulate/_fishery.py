"""A fishery of one's own: a stock drawn at random, of which only the samples can be seen."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab._core.inputs import generator
from fishlab.simulate._history import History
from fishlab.simulate._stock import Stock

if TYPE_CHECKING:
    import pandas as pd

UNFISHED_YEARS, FISHED_YEARS = 5, 25
AGED, SURVEY_CV = 200, 0.15


def _some_stock(rng: np.random.Generator) -> Stock:
    """Draw a groundfish whose rates and sizes are in the usual proportions."""
    Linf, K = rng.uniform(50, 100), rng.uniform(0.16, 0.28)
    L50, b = Linf * rng.uniform(0.52, 0.62), rng.uniform(2.9, 3.15)
    return Stock(
        Linf=Linf,
        K=K,
        t0=rng.uniform(-0.8, -0.1),
        a=rng.uniform(0.8e-5, 1.2e-5) * 50 ** (3 - b),
        b=b,
        L50=L50,
        L95=L50 * rng.uniform(1.15, 1.25),
        gear_L50=L50 * rng.uniform(0.75, 1.05),
        gear_SR=Linf * rng.uniform(0.06, 0.1),
        M=K * rng.uniform(1.1, 1.4),
        R0=np.exp(rng.uniform(8.5, 10.5)),
        steepness=rng.uniform(0.65, 0.85),
        sigma_R=rng.uniform(0.3, 0.45),
    )


def _some_history(stock: Stock, rng: np.random.Generator) -> History:
    """Draw a fishery that grew too large and then eased, leaving about a third of the spawners."""
    peak, seed = int(rng.integers(13, 18)), rng.integers(2**32)
    shape = np.interp(
        range(FISHED_YEARS), [0, peak, FISHED_YEARS - 1], [0.1, 1, rng.uniform(0.6, 0.8)]
    )
    F = np.append(np.zeros(UNFISHED_YEARS), shape * rng.lognormal(0, 0.1, FISHED_YEARS))
    target, (low, high) = rng.uniform(0.27, 0.36) * stock.B0, (0.02, 2.0)
    for _ in range(12):
        scale = np.sqrt(low * high)
        history = stock.fish(scale * F, seed=seed)
        low, high = (scale, high) if history.SSB[-1] > target else (low, scale)
    return history


class Fishery:
    """The records of a simulated fishery, whose true stock is hidden until a `Game` ends.

    Parameters
    ----------
    seed : int
        Decides the fish, the history of fishing, the samples and the luck of the years to come.

    Attributes
    ----------
    fish : DataFrame
        The age, length (cm), weight (kg) and maturity (1 or 0) of 600 fish from a survey. Age 12
        is a plus group, whose fish grow no more.
    codend : DataFrame
        A covered-codend trial of the fleet's mesh: the fish in codend and cover, by length (cm).
    unfished : Series
        The fish of each age in five yearly surveys, made before any fishing began.
    catch_at_age : DataFrame
        The fleet's catch in thousands of fish, by year (1 to 25) and age, from 200 ages a year.
    records : DataFrame
        By year: the catch (tonnes), the effort (days), and a survey index of the whole biomass as
        the year starts, whose CV is 0.15.

    Examples
    --------
    >>> Fishery(seed=1).catch_at_age.shape
    (25, 12)
    """

    def __init__(self, seed: Any) -> None:
        import pandas as pd

        rng = generator(seed)
        stock = _some_stock(rng)
        whole = _some_history(stock, rng)
        self._history = replace(whole, N=whole.N[UNFISHED_YEARS:], F=whole.F[UNFISHED_YEARS:])
        self._q = 100 / self._history.biomass[0] * rng.uniform(0.7, 1.4)
        self._future_seed = int(rng.integers(2**32))

        years = pd.RangeIndex(1, FISHED_YEARS + 1, name="year")
        ages = pd.Index(stock.ages, name="age")
        fish = pd.DataFrame(whole.aged_fish(600, year=UNFISHED_YEARS, seed=rng))
        self.fish = fish.round({"length": 1, "weight": 3}).iloc[rng.permutation(600)]
        self.fish = self.fish.reset_index(drop=True)
        trial = pd.DataFrame(whole.covered_codend(1500, seed=rng)).round({"length": 1})
        self.codend = trial[trial["codend"] + trial["cover"] > 0].reset_index(drop=True)
        early = [
            whole.aged_fish(AGED, year=year, seed=rng)["age"] for year in range(UNFISHED_YEARS)
        ]
        counts = np.bincount(np.ravel(early), minlength=stock.oldest + 1)[1:]
        self.unfished = pd.Series(counts, ages, name="fish")
        caught = self._history.catch_at_age(AGED, seed=rng)
        self.catch_at_age = pd.DataFrame(caught.round(1), years, ages)
        fleet = self._history.catch_and_effort(q=1e-4, drift=0.02, seed=rng)
        survey = self._history.survey_index(SURVEY_CV, q=self._q, seed=rng)
        self.records = pd.DataFrame(fleet, years).round().assign(survey=survey.round(1))

    def test(self, rule: Callable[[float], float], *, max_change: float | None = None) -> pd.Series:
        """Score a control rule on 500 futures of 20 years, which start from the hidden stock.

        The rule and `max_change` are as for `History.manage`, and the scores as for
        `History.performance`, except that ``catch`` is a share of the true MSY. Every rule meets
        the same futures.
        """
        import pandas as pd

        futures = self._history.manage(rule, max_change=max_change, seed=self._future_seed)
        scores = pd.Series(futures.performance())
        scores["catch"] /= self._history.stock.reference_points()["MSY"]
        return scores

    def __repr__(self) -> str:
        return "<A simulated fishery. See .fish, .codend, .unfished, .catch_at_age and .records>"
