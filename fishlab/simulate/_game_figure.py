"""The picture of a game: the stock as estimated, the survey and the catch."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, GUIDE_COLOUR, STYLE
from fishlab.simulate._quotas import LIMIT

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fishlab.simulate._game import Game


def draw(game: Game, figure: Figure | None = None) -> Figure:
    """Draw a game on a figure, or on a new one of pyplot's."""
    import matplotlib.pyplot as plt

    # Switching backend turns on the notebook's display of figures, which a context would undo.
    plt.get_backend()
    with plt.style.context(STYLE):
        figure = figure or plt.figure()
        figure.set(size_inches=(6.2, 5.8), layout_engine="constrained")
        stock, survey, catch = figure.subplots(3, sharex=True, height_ratios=[2.4, 1, 1])
        SSB, advice, records = game.assessment["SSB"], game.advice, game.records

        stock.plot(SSB, color=DATA_COLOUR, label="Latest assessment")
        stock.vlines(advice.index, advice["lower"], advice["upper"], color=DATA_COLOUR, alpha=0.4)
        stock.plot(advice["SSB"], "o", color=DATA_COLOUR, label="Advice at the time")
        stock.axhline(game.limit, color=GUIDE_COLOUR, ls="--", lw=1, label="Estimated limit")
        tallest = max(SSB.max(), advice["SSB"].max())
        if game.over:
            truth = game.truth
            stock.plot(np.arange(len(truth.F)) + 1, truth.SSB, color=FIT_COLOUR, label="Truth")
            stock.axhline(LIMIT * truth.stock.B0, color=FIT_COLOUR, ls=":", label="True limit")
            tallest = max(tallest, truth.SSB.max())
        stock.set(ylabel="Spawning biomass (t)", ylim=(0, 1.1 * tallest))
        figure.legend(loc="outside upper center", ncols=3, columnspacing=1)

        survey.plot(records["survey"], "o-", color=DATA_COLOUR, lw=1, ms=3)
        survey.set(ylabel="Survey index", ylim=(0, 1.15 * records["survey"].max()))
        played = records.index >= advice.index[0]
        catch.bar(
            records.index, records["catch"], color=np.where(played, DATA_COLOUR, GUIDE_COLOUR)
        )
        catch.set(xlabel="Year", ylabel="Catch (t)", xlim=(0, game._first + game._years))
        figure.align_ylabels()
    return figure
