"""Each year's surplus production, from its catch and the change in the stock."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.errors import Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, option
from fishlab._core.plotting import DATA_COLOUR, GUIDE_COLOUR
from fishlab._core.result import Result
from fishlab.production._dynamics import years_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_EQUATIONS = {
    "mid": "surplus = C + (B(t+1) - B(t-1)) / 2",
    "start": "surplus = C + B(t+1) - B",
}


@estimator
def annual_surplus(catch: ArrayLike, biomass: ArrayLike, *, biomass_timing: str = "mid") -> Result:
    """Find what a stock produced in each year: its catch, plus whatever it gained.

    ``surplus = C + (B(t+1) - B(t-1)) / 2`` from mean biomasses, and
    ``surplus = C + B(t+1) - B`` from those at the start of each year.

    Parameters
    ----------
    catch : array_like
        The whole catch of every year, in order. If it is a pandas Series labelled by numbers,
        they are taken as the years.
    biomass : array_like
        The stock in the same years, in the unit of `catch`: from an assessment or a survey, or
        catch per effort divided by a known catchability.
    biomass_timing : {"mid", "start"}
        Whether `biomass` is the mean over its year, as catch per effort gives, or the opening one.

    Returns
    -------
    Result
        ``surplus``, ``change`` and ``B``, for every year that has the neighbours it needs: all but
        the last, and with ``biomass_timing="mid"`` all but the first too. Pandas labels are kept.

    Notes
    -----
    Assumes no curve and no equilibrium, but does assume that `biomass` is on the right scale. An
    error in one biomass enters two surpluses with opposite signs, so trust their mean over several
    years more than any one. For Schaefer's ``r`` and ``K``, fit the line
    ``surplus / B = r - (r / K) B`` with `stats.fit_line`; `fit_biomass_dynamic` is the sounder way.

    References
    ----------
    Ricker (1975), section 13.4, after Schaefer (1954).

    Examples
    --------
    >>> annual_surplus(catch=[50, 60, 40, 20], biomass=[300, 260, 220, 230])["surplus"]
    array([20., 25.])
    """
    option("biomass_timing", biomass_timing, list(_EQUATIONS))
    notes = Notes()
    data = columns(catch=(catch, NON_NEGATIVE), biomass=(biomass, NON_NEGATIVE))
    span = 2 if biomass_timing == "mid" else 1
    data.need(span + 1)
    years_of(data)
    for name in "catch", "biomass":
        if (gap := np.isnan(data[name])).any():
            notes.warn(f"{name} is missing at {data.place(gap)}. Any surplus that needs it is NaN.")
    if (data["catch"] > 5 * data["biomass"]).sum() > len(data) / 2:
        notes.warn(
            "In most years the catch is over five times the biomass. If biomass is an index, or in "
            "another unit, the surplus is wrong: put it in the unit of the catch."
        )

    change = (data["biomass"][span:] - data["biomass"][:-span]) / span
    years = data.where(np.arange(span - 1, len(data) - 1))
    found = {"surplus": years["catch"] + change, "change": change, "B": years["biomass"]}

    def draw(ax: Axes) -> None:
        ax.axhline(0, color=GUIDE_COLOUR, lw=1)
        ax.plot(found["B"], found["surplus"], "o-", lw=0.7, color=DATA_COLOUR)
        ax.set(xlabel="Biomass", ylabel="Surplus production", xlim=(0, None))

    return Result(
        method="Surplus production, year by year",
        equation=_EQUATIONS[biomass_timing],
        estimates={name: years.label(values) for name, values in found.items()},
        meanings={"surplus": "catch plus change", "change": "gain in the year", "B": "biomass"},
        notes=notes,
        n=len(years),
        draw=draw,
    )
