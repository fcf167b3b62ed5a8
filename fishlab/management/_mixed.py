"""The greatest catch from several stocks that must all be fished at one rate."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.display import figures
from fishlab._core.errors import FitError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import POSITIVE, Array, Rule, listing, option
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, GUIDE_COLOUR
from fishlab._core.result import Result
from fishlab.management._replacement import greatest_surplus
from fishlab.recruitment._curves import EQUATIONS
from fishlab.recruitment._equilibrium import CROWDING, crowding_at

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RETURNS = Rule(POSITIVE.must_be, POSITIVE.holds, "Give recruits per spawner, not their logarithm.")
_MEANINGS = {
    "MSY": "greatest catch at one shared rate, per generation",
    "u_MSY": "share of every run that is then caught",
    "MSY_separate": "greatest catch if each stock had its own rate",
    "S": "spawners at u_MSY",
    "catch": "catch at u_MSY",
    "S0": "spawners without fishing",
    "u_alone": "best share to catch from this stock alone",
    "u_crash": "least share at which it dies out",
}


def _summits(model: str, a: Array, b: Array) -> tuple[Array, Array]:
    """Return the best rate and the greatest catch of each single stock."""
    crowding, escaping = np.transpose([greatest_surplus(model, gain, 1.0) for gain in a])
    return 1 - escaping, crowding / b * (1 / escaping - 1)


def _peaks(model: str, a: Array, b: Array) -> tuple[Array, Array]:
    """Return the rate and the catch at every peak of the total, the highest first.

    While the same stocks survive, their equilibria add up to that of one stock of the same family.
    So there is a candidate for each number of survivors, and no search is needed.
    """
    order = np.argsort(-a)
    a, room = a[order], 1 / b[order]
    total = np.cumsum(room)
    if model == "ricker":
        pooled = np.exp(np.cumsum(room * np.log(a)) / total)
    else:
        pooled = np.cumsum(room * a) / total
    u, catch = _summits(model, pooled, 1 / total)
    real = (a * (1 - u) > 1) & (np.append(a[1:], 0) * (1 - u) < 1)
    real[np.argmax(catch)] = True  # Rounding must not disqualify the highest.
    ranked = np.argsort(-catch[real])
    return u[real][ranked], catch[real][ranked]


@estimator
def mixed_stock_msy(*, model: str, a: ArrayLike, b: ArrayLike) -> Result:
    """Find the greatest lasting catch from stocks that are caught together, and what it costs each.

    If the share ``u`` of every run is caught, stock i settles where ``(1 - u) R(S) = S``, or at
    zero if ``a (1 - u) <= 1``. The catch is ``sum(S) u / (1 - u)``, which may have several peaks.

    Parameters
    ----------
    model : {"beverton_holt", "ricker"}
        The stock-recruit curve, as in `recruitment`.
    a, b : array_like
        Its parameters, one for each stock. Recruits and spawners must be in one unit, so that `a`
        is the adults that return for each spawner of a very small stock. For the mean of a fitted
        curve, multiply its `a` by its ``mean_factor``.

    Returns
    -------
    Result
        ``MSY`` and ``u_MSY`` at the highest peak, and ``MSY_separate``, the sum of the stocks' own
        maxima. For each stock, ``S`` and ``catch`` at that peak, ``S0``, ``u_alone`` and
        ``u_crash``. A warning names the stocks that are lost, and any other peak.

    Notes
    -----
    Assumes that fish are caught just before they spawn, once, that all stocks are equally
    catchable and do not interact, and that each has settled. The greatest catch is not advice: it
    puts no value on keeping a stock. For the catch at any other ``u``, use
    `recruitment.equilibrium` with ``SSBPR = 1 - u``.

    References
    ----------
    Ricker (1975), section 12.3.

    Examples
    --------
    >>> best = mixed_stock_msy(model="beverton_holt", a=[3, 5], b=[0.01, 0.01])
    >>> round(best["MSY"]), round(best["u_MSY"], 2), best["S"].round()
    (200, 0.5, array([ 50., 150.]))
    """
    option("model", model, ["beverton_holt", "ricker"])
    notes, stocks = Notes(), columns(a=(a, _RETURNS), b=(b, CROWDING))
    stocks.need(1)
    stocks.refuse_missing("Give every stock both parameters, or leave that stock out.")
    gain, crowding = stocks["a"], stocks["b"]
    if not (viable := gain > 1).any():
        raise FitError(
            "No stock has a above 1, so all die out even without fishing. Check that recruits and "
            "spawners are in one unit, and that a is not a logarithm."
        )
    if not viable.all():
        notes.warn(
            f"a is 1 or less at {stocks.place(~viable)}: such a stock dies out even without "
            "fishing, and adds nothing to the catch."
        )

    def settled(u: Any) -> Array:
        return crowding_at(model, gain * (1 - u), 1.0) / crowding

    rates, catches = _peaks(model, gain[viable], crowding[viable])
    u, S = rates[0], settled(rates[0])
    u_alone, alone = np.zeros((2, len(stocks)))
    u_alone[viable], alone[viable] = _summits(model, gain[viable], crowding[viable])
    u_crash = 1 - 1 / np.maximum(gain, 1)
    if (lost := viable & (S == 0)).any():
        notes.warn(
            f"The greatest catch wipes out {lost.sum()} of {len(stocks)} stocks, at "
            f"{stocks.place(lost)}. To keep them, u must stay below {u_crash[lost].min():.3g}."
        )
    if len(rates) > 1:
        others = (f"{figures(y)} at u = {x:.3g}" for x, y in zip(rates[1:], catches[1:]))
        notes.warn(f"The catch has {len(rates)} peaks. It also reaches {listing(others)}.")

    def draw(ax: Axes) -> None:
        grid = np.union1d(np.linspace(0, u_crash.max(), 300), u_crash)[:, None]
        each = settled(grid) * grid / (1 - grid)
        ax.plot(grid, each, color=GUIDE_COLOUR, lw=1)[0].set_label("Each stock")
        ax.plot(grid, each.sum(axis=1), color=DATA_COLOUR, label="Total")
        ax.plot(u, catches[0], "D", color=FIT_COLOUR, ms=7, label="MSY")
        ax.set(xlabel="Share of the run caught, u", ylabel="Sustainable catch")
        ax.set(xlim=(0, 1), ylim=(0, None))
        ax.legend()

    by_stock = {
        "S": S,
        "catch": S * u / (1 - u),
        "S0": settled(0),
        "u_alone": u_alone,
        "u_crash": u_crash,
    }
    return Result(
        method="Maximum sustainable yield of stocks that are fished together",
        equation=f"catch = u sum(R), where S = (1 - u) R and {EQUATIONS[model]}",
        estimates={"MSY": catches[0], "u_MSY": u, "MSY_separate": alone.sum()}
        | {name: stocks.label(values) for name, values in by_stock.items()},
        meanings=_MEANINGS,
        notes=notes,
        draw=draw,
    )
