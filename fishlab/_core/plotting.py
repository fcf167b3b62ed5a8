"""The pieces from which results draw themselves. Pyplot is imported only when it is needed."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fishlab._core.errors import InputError
from fishlab._core.inputs import Array

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

STYLE = "fishlab.figures"
DATA_COLOUR = "#0072B2"
FIT_COLOUR = "#D55E00"
GUIDE_COLOUR = "#6B6B6B"


def axes(ax: Axes | None) -> Axes:
    """Return the axes given, or those of a new figure in the course's style."""
    if ax is not None:
        if not hasattr(ax, "set_xlabel"):
            raise InputError(f"ax must be one Matplotlib Axes, but it is a {type(ax).__name__}.")
        return ax
    import matplotlib.pyplot as plt

    # Switching backend turns on the notebook's display of figures, which a context would undo.
    plt.get_backend()
    with plt.style.context(STYLE):
        return plt.subplots()[1]


def draw_retrospective(ax: Axes, years: Array, full: Array, paths: list[Array], what: str) -> None:
    """Draw a stock as fitted to all the years, and as fitted to each shorter run of them."""
    for i, path in enumerate(paths):
        label = None if i else "Without the last years"
        ax.plot(
            years[: len(path)], path, "o-", markevery=[-1], color=DATA_COLOUR, lw=1, label=label
        )
    ax.plot(years, full, color=FIT_COLOUR, label="All the data")
    ax.set(xlabel="Year", ylabel=what, ylim=(0, None))
    ax.locator_params(axis="x", integer=True, nbins=5)
    ax.legend()


def draw_estimates(ax: Axes, table: pd.DataFrame) -> None:
    """Draw each estimate as a dot on its interval, for a result with no better picture."""
    rows = np.arange(len(table))
    ax.hlines(rows, table["lower"], table["upper"], color=DATA_COLOUR)
    ax.plot(table["estimate"], rows, "o", color=DATA_COLOUR)
    ax.set_yticks(rows, table.index, parse_math=False)
    ax.set(xlabel="Estimate", ylim=(len(table) - 0.5, -0.5))
