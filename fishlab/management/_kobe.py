"""The status of a stock and its fishery, year by year."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.errors import Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import FRACTION, NON_NEGATIVE, POSITIVE, number
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, GUIDE_COLOUR
from fishlab._core.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CAUTION_COLOUR, _SAFE_COLOUR = "#F0E442", "#009E73"


@estimator
def kobe(
    biomass: ArrayLike, F: ArrayLike, *, B_MSY: float, F_MSY: float, limit: float = 0.5
) -> Result:
    """Compare each year with its reference points. ``plot()`` draws the Kobe plot.

    There is overfishing if ``F > F_MSY``, and the stock is overfished if ``B < limit B_MSY``.

    Parameters
    ----------
    biomass, F : array_like
        The biomass and fishing mortality of each year, in order. Give pandas Series indexed by
        year to have the first and last named on the plot.
    B_MSY, F_MSY : float
        The reference points, or stand-ins for them, measured as `biomass` and `F` are.
    limit : float, default 0.5
        The share of `B_MSY` below which the stock is overfished. Some agencies use 1.

    Returns
    -------
    Result
        ``B_ratio`` and ``F_ratio`` for each year; ``overfished`` and ``overfishing``, 1 for yes
        and 0 for no.

    Notes
    -----
    Assumes that the estimates are exact. Near a boundary, the verdict may be chance.

    References
    ----------
    DeAlteris, chapter XI.

    Examples
    --------
    >>> status = kobe([600, 400, 200], [0.1, 0.3, 0.15], B_MSY=500, F_MSY=0.2)
    >>> status["overfishing"], status["overfished"]
    (array([0, 1, 0]), array([0, 0, 1]))
    """
    notes = Notes()
    data = columns(biomass=(biomass, NON_NEGATIVE), F=(F, NON_NEGATIVE)).without_missing(notes)
    data.need(1)
    x = data["biomass"] / number("B_MSY", B_MSY, POSITIVE)
    y = data["F"] / number("F_MSY", F_MSY, POSITIVE)
    limit = number("limit", limit, FRACTION)

    def draw(ax: Axes) -> None:
        right, top = max(2, 1.15 * x.max()), max(2, 1.15 * y.max())
        # The colours run on past the axes, in case these are widened.
        far = 100 * max(right, top)
        for across, up, colour in [
            ((0, 1), (1, far), FIT_COLOUR),
            ((0, 1), (0, 1), _CAUTION_COLOUR),
            ((1, far), (1, far), _CAUTION_COLOUR),
            ((1, far), (0, 1), _SAFE_COLOUR),
        ]:
            ax.fill_between(across, *up, color=colour, alpha=0.18, lw=0)
        ax.axhline(1, color=GUIDE_COLOUR, lw=1)
        ax.axvline(1, color=GUIDE_COLOUR, lw=1)
        ax.axvline(limit, color=GUIDE_COLOUR, lw=1.5, ls="--")
        ax.plot(x, y, "o-", color=DATA_COLOUR, lw=1, ms=3.5)
        ax.plot(x[-1], y[-1], "o", color="k", ms=8)
        names = data.rows if data.labelled else ["First", "Last"]
        for i in (0, -1)[len(data) == 1 :]:
            ax.annotate(
                str(names[i]),
                (x[i], y[i]),
                (-14, -19),
                textcoords="offset points",
                parse_math=False,
            )
        ax.set(xlim=(0, right), ylim=(0, top))
        ax.set(xlabel=r"$B\,/\,B_\mathrm{MSY}$", ylabel=r"$F\,/\,F_\mathrm{MSY}$")
        ax.grid(False)

    found = {"B_ratio": x, "F_ratio": y, "overfished": 1 * (x < limit), "overfishing": 1 * (y > 1)}
    return Result(
        method="Status against reference points",
        equation=f"overfished if B < {limit:g} B_MSY; overfishing if F > F_MSY",
        estimates={name: data.label(values) for name, values in found.items()},
        notes=notes,
        n=len(data),
        draw=draw,
    )
