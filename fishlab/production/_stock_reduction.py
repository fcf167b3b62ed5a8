"""Stock reduction analysis: the stock that a series of catches would have depleted by so much."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.display import figures
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, Array, Rule, number
from fishlab._core.plotting import DATA_COLOUR, GUIDE_COLOUR
from fishlab._core.result import Result
from fishlab.production import _delay_equations as eq
from fishlab.production._delay_stock import DelayDifference
from fishlab.production._dynamics import NEEDS_EVERY_CATCH, years_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DEPLETION = Rule(
    "between 0 and 1", lambda v: (v > 0) & (v < 1), "For a stock at 40% of unfished, give 0.4."
)


def _histories(stock: DelayDifference, catch: Array, B0: Array) -> tuple[Array, Array]:
    """Return B / B0 and F, a row per year and a column per B0. NaN is a stock that ran out."""
    p, unfished = stock._biology, stock.equilibrium_biomass(0)
    B, F = [np.full(len(B0), unfished)], []
    spawners = B * stock.k
    new, carried = eq.recruits(p, B[0]), B[0] * np.exp(-stock.M)
    for taken in catch[:, None] * unfished / B0:
        F.append(eq.F_from_share(taken / B[-1], stock.M, stock.timing))
        tau = eq.shares(F[-1], stock.M, stock.timing)[1]
        spawners.append(B[-1] - taken)
        old = eq.survivors(p, B[-1], tau, carried, new)
        new, carried = eq.recruits(p, spawners[-stock.k]), tau * B[-1]
        B.append(old + new)
    return np.array(B) / unfished, np.array(F)


@estimator
def stock_reduction(
    catch: ArrayLike,
    *,
    depletion: float,
    M: float,
    rho: float = 0.0,
    v_ratio: float = 0.0,
    alphaV: float | None = None,
    gamma: float = -1.0,
    k: int = 1,
    timing: str = "fishing_first",
) -> Result:
    """Find the unfished biomass that these catches would have reduced to a given share.

    The stock starts unfished, and follows `DelayDifference` with whatever F takes each year's
    catch. ``B0`` is searched until ``B_final / B0 = depletion``.

    Parameters
    ----------
    catch : array_like
        The catch of every year since fishing began, in order, in any unit of weight.
    depletion : float
        The biomass after the last year, as a share of the unfished biomass.
    M, rho, v_ratio : float
        Natural mortality per year, and growth, as in `DelayDifference`.
    alphaV : float, optional
        Makes recruitment follow a curve with this slope at the origin. By default it is constant.
    gamma : float
        The shape of that curve.
    k : int
        The age at recruitment, for that curve.
    timing : {"fishing_first", "together", "fishing_last", "linear"}
        When the fleet fishes.

    Returns
    -------
    Result
        ``B0``, the weight ``RV`` recruited to it each year, and ``B_final``; and each year's
        opening ``B`` and its ``F``.

    Notes
    -----
    Assumes what `DelayDifference` does, with no chance. Every depletion fits the catches
    exactly, so they cannot test it, and there are no standard errors. It must come from a survey
    or an index. Vary it and M, and quote the range.

    References
    ----------
    Kimura and Tagart (1982), as described in section 5 of Schnute (1985). The search is ours.

    Examples
    --------
    >>> catch = [100, 150, 200, 200, 150, 100, 80, 80]
    >>> round(stock_reduction(catch, depletion=0.5, M=0.2, timing="together")["B0"])
    949
    """
    data = columns(catch=(catch, NON_NEGATIVE))
    data.refuse_missing(NEEDS_EVERY_CATCH)
    data.need(1)
    years, depletion = years_of(data), number("depletion", depletion, _DEPLETION)
    RV, beta = (1.0, None) if alphaV is None else (None, 1.0)
    stock = DelayDifference(
        M=M, rho=rho, v_ratio=v_ratio, RV=RV, alphaV=alphaV, beta=beta, gamma=gamma, k=k,
        timing=timing,
    )  # fmt: skip
    if alphaV is None and (stock.gamma != -1 or k != 1):
        raise InputError("gamma and k describe a recruitment curve. Give its alphaV too.")
    if (unfished := stock.equilibrium_biomass(0)) == 0:
        raise InputError(f"With alphaV = {alphaV:g} the stock dies out unfished. Raise it.")
    if not (most := data["catch"].max()):
        raise FitError("Every catch is 0, so nothing gives the size of the stock.")

    notes, B0 = Notes(), np.geomspace(0.5, 1e9, 400)
    for zoom in range(8):
        with np.errstate(all="ignore"):
            B, F = _histories(stock, data["catch"] / most, B0)
        if not (below := np.flatnonzero(~(B[-1] >= depletion))).size or below[-1] == len(B0) - 1:
            raise FitError(f"No stock ends at a depletion of {depletion!r}. Give a lower one.")
        if not zoom and len(below) <= below[-1]:
            notes.warn(
                "A smaller stock that swings can end at this depletion too. This is the largest."
            )
        at = below[-1] + 1
        ran_out, found, B0 = np.isnan(B[-1, at - 1]), B0[at], np.linspace(B0[at - 1], B0[at], 49)
        if B0[-1] - B0[0] < 1e-12 * found:
            break
    B, F = B[:, at] * found * most, F[:, at]
    if ran_out:
        raise FitError(
            f"No stock ends at a depletion of {depletion:g}. The smallest that could supply these "
            f"catches has B0 = {figures(B[0])}, and ends at {figures(B[-1] / B[0])}. Doubt the "
            "depletion, or the recruitment."
        )
    if (emptied := data["catch"] > 0.9 * B[:-1]).any():
        notes.warn(
            f"At {data.place(emptied)} the catch is over 90% of the stock. Doubt the inputs."
        )

    def draw(ax: Axes) -> None:
        ax.bar(years[:-1] + 0.5, data["catch"], color=GUIDE_COLOUR, alpha=0.5, label="Catch")
        ax.plot(years, B, color=DATA_COLOUR, label="Biomass")
        ax.set(xlabel="Year", ylabel="Biomass and catch", ylim=(0, None))
        ax.locator_params(axis="x", integer=True, nbins=5)
        ax.legend()

    return Result(
        method=f"Stock reduction analysis, to a depletion of {depletion:g}",
        equation=eq.EQUATION,
        estimates={
            "B0": B[0],
            "RV": B[0] * stock.recruits(unfished) / unfished,
            "B_final": B[-1],
            "B": data.label(B[:-1]),
            "F": data.label(F),
        },
        meanings={
            "B0": "unfished biomass",
            "RV": "weight recruited to it each year",
            "B_final": "biomass after the last catch",
            "B": "biomass at the start of the year",
            "F": "fishing mortality",
        },
        notes=notes,
        n=len(data),
        draw=draw,
    )
