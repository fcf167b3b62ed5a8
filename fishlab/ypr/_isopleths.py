"""Yield and spawning over a grid of fishing mortality and size at capture."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.errors import InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import FINITE, NON_NEGATIVE, Array, Rule
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, GUIDE_COLOUR
from fishlab._core.result import Result
from fishlab.ypr._at_age import EQUATION, MEANINGS
from fishlab.ypr._schedule import schedule
from fishlab.ypr._yield_curve import F_LABEL

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _side(name: str, value: Any, rule: Rule) -> Array:
    side = columns(**{name: (value, rule)})
    side.refuse_missing("A grid needs every value.")
    if len(side) < 2 or (np.diff(side[name]) <= 0).any():
        raise InputError(f"{name} must be two or more values in rising order. Try np.linspace.")
    return side[name]


def _draw(ax: Axes, F: Array, size: Array, grids: dict[str, Array], best: Array) -> None:
    for name, label, levels, colour, style, form in (
        ("YPR", "Yield per recruit", 8, DATA_COLOUR, "-", lambda v: f"{v:.3g}"),
        ("SPR", "SPR", [0.2, 0.4], FIT_COLOUR, "--", lambda v: f"{v:.0%}"),
    ):
        if name in grids and np.ptp(grids[name]) > 0:
            lines = ax.contour(
                F, size, grids[name], levels, colors=colour, linestyles=style, linewidths=1.3
            )
            ax.clabel(lines, fmt=form, fontsize=9)
            ax.plot([], [], style, color=colour, lw=1.3, label=label)
    ax.plot(F, best, ":", color=GUIDE_COLOUR, label="Best size for each F")
    ax.set(xlabel=F_LABEL, ylabel="Size at capture")
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)


@estimator
def isopleths(
    F: ArrayLike,
    size: ArrayLike,
    *,
    selectivity: ArrayLike,
    weight: ArrayLike,
    M: ArrayLike,
    **options: Any,
) -> Result:
    """Map yield and spawning per recruit over every pair of F and size at capture.

    ``result.plot()`` draws the isopleths, which are the contours of that map.

    Parameters
    ----------
    F : array_like
        Rising values of fishing mortality, per year.
    size : array_like
        Rising values of whatever sets the gear: L50, mesh size or age at first capture.
    selectivity : array_like
        A row for each `size`, and a column for each age.
    weight, M : array_like
        Values at age, as for `per_recruit`.
    **options : optional
        Any other arguments of `per_recruit`, such as `maturity` and `step`.

    Returns
    -------
    Result
        The results of `per_recruit`, each a DataFrame with a row per size and a column per F.
        ``best_size`` is the size that yields most at each F, or NaN where nothing is caught.

    Notes
    -----
    Assumes what `per_recruit` does. ``best_size`` is the best of the sizes given, with a warning
    if that is the first or the last.

    References
    ----------
    DeAlteris, chapter VI, example 2; Ricker (1975), section 10.5.

    Examples
    --------
    >>> age, entry = np.arange(20), np.arange(1, 10)
    >>> weight = (1 - np.exp(-0.2 * (age + 0.5))) ** 3
    >>> gears = age >= entry[:, None]
    >>> grid = isopleths([0.1, 0.5, 2], entry, selectivity=gears, weight=weight, M=0.2)
    >>> grid["best_size"].tolist()
    [3.0, 5.0, 6.0]
    """
    import pandas as pd

    notes = Notes()
    rates, sizes = _side("F", F, NON_NEGATIVE), _side("size", size, FINITE)
    life = schedule(notes, selectivity=selectivity, weight=weight, M=M, **options)
    if life.shape != sizes.shape:
        raise InputError(
            f"selectivity must have a row for each of the {len(sizes)} sizes and a column for each "
            f"age, but its shape is {np.shape(selectivity)}. Build it from size[:, None]."
        )
    grids = {name: values.T for name, values in life.outcome(rates[:, None]).items()}
    best = np.where(grids["YPR"].any(axis=0), sizes[grids["YPR"].argmax(axis=0)], np.nan)
    if (at_edge := np.isin(best, sizes[[0, -1]])).any():
        notes.warn(
            f"At {at_edge.sum()} of {len(rates)} values of F the best size is at the edge of the "
            "grid, so a better one may lie beyond it. Give a wider range of sizes."
        )
    rows, across = pd.Index(sizes, name="size"), pd.Index(rates, name="F")
    tables = {name: pd.DataFrame(values, rows, across) for name, values in grids.items()}
    return Result(
        method="Lifetime totals per recruit, by size at capture and F",
        equation=EQUATION,
        estimates={**tables, "best_size": pd.Series(best, across)},
        meanings={**MEANINGS, "best_size": "size that yields most at each F"},
        notes=notes,
        draw=lambda ax: _draw(ax, rates, sizes, grids, best),
    )
