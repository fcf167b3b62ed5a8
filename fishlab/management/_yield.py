"""Total yield, from per-recruit curves joined to a stock-recruit curve."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, Array, array, labels_of, warn_of_gaps
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.result import Result
from fishlab.management._life_cycle import Curve, Life, one_curve, one_life
from fishlab.recruitment._curves import EQUATIONS
from fishlab.ypr._yield_curve import F_LABEL

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MEANINGS = {
    "Y": "yield per year",
    "B": "spawning stock",
    "R": "recruits per year",
    "SPR": "spawning per recruit, as a share of that without fishing",
    "MSY": "maximum sustainable yield, per year",
    "F_MSY": "F that takes it, per year",
    "B_MSY": "spawning stock that it leaves",
    "SPR_MSY": "spawning potential ratio that it leaves",
    "B0": "spawning stock without fishing",
    "F_crash": "least F at which the stock dies out, per year",
}


def _equation(curve: Curve) -> str:
    return f"Y = R YPR, where {EQUATIONS[curve.model]} meets R = S / SSBPR"


def _settled(F: Any, curve: Curve, life: Life) -> dict[str, Array]:
    each = life.cohort.outcome(F)
    spawning = each[life.cohort.potential]
    B = curve.settled(spawning)
    R = B / np.where(B == 0, 1, spawning)
    return {"Y": R * each["YPR"], "B": B, "R": R, "SPR": each["SPR"]}


@estimator
def sustainable_yield(
    F: ArrayLike,
    *,
    model: str,
    a: float,
    b: float,
    c: float | None = None,
    environment: float = 1,
    **life: Any,
) -> Result:
    """Find the yield, stock and recruitment at which each F settles.

    The stock ``B`` is where the stock-recruit curve meets the replacement line. Then
    ``R = B / SSBPR`` and ``Y = R YPR``.

    Parameters
    ----------
    F : array_like
        Fishing mortality where selectivity is 1, per year.
    model, a, b, c, environment : str and float
        One stock-recruit curve, as for `recruitment.equilibrium`. For the mean of a fitted
        curve, give its ``mean_factor`` as `environment`.
    **life : array_like
        `selectivity`, `weight`, `M`, `maturity` and any options, as for `ypr.per_recruit`.

    Returns
    -------
    Result
        ``Y``, ``B``, ``R`` and ``SPR``, in the shape of `F`. All but ``SPR`` are 0 where the
        stock collapses. ``B`` is the spawning biomass, or the eggs if `fecundity` is given.

    Notes
    -----
    Assumes a steady state. The curve's recruits must be of the first age, and its stock in the
    unit of recruits times `weight`.

    References
    ----------
    DeAlteris, chapter XI; Ricker (1975), section 12.4.

    Examples
    --------
    >>> life = dict(selectivity=[0, 0.5, 1], weight=[1, 2, 3], maturity=[0, 0, 1], M=0.2)
    >>> sustainable_yield([0.3, 2], model="beverton_holt", a=1, b=0.01, **life)["Y"].round(1)
    array([96.3,  0. ])
    """
    notes, curve = Notes(), one_curve(model, a, b, c, environment)
    fish, rates = one_life(notes, life), array("F", F, NON_NEGATIVE)
    warn_of_gaps(notes, F=rates)
    with np.errstate(invalid="ignore"):
        found: dict[str, Any] = _settled(rates, curve, fish)

    def draw(ax: Axes) -> None:
        if not rates.size:
            raise InputError("F is empty, so there is no yield to draw.")
        order, marker = np.argsort(rates, axis=None), "o" if rates.size < 15 else ""
        ax.plot(rates.ravel()[order], np.ravel(found["Y"])[order], marker=marker)
        ax.set(xlabel=F_LABEL, ylabel="Sustainable yield")

    if (labels := labels_of(F)) is not None:
        import pandas as pd

        found = {name: pd.Series(values, index=labels) for name, values in found.items()}
    return Result(
        method="Equilibrium of an age-structured stock",
        equation=_equation(curve),
        estimates=found,
        meanings=_MEANINGS,
        notes=notes,
        draw=draw,
    )


def _peak(curve: Curve, life: Life, end: float) -> float:
    """Return the F of the greatest yield up to `end`, or infinity if that is at the end."""
    from scipy.optimize import minimize_scalar

    grid = end * np.concatenate([[0], np.geomspace(1e-6, 0.1, 60), np.linspace(0.12, 1, 45)])
    yields = _settled(grid, curve, life)["Y"]
    top = int(np.argmax(yields))
    if not yields[top] > 0:
        raise FitError("No fish of any weight lives to be caught. Check weight and selectivity.")
    if yields[-1] > yields[top] * (1 - 1e-9):
        return np.inf
    best = minimize_scalar(
        lambda F: -_settled(F, curve, life)["Y"] / yields[top],
        bounds=(grid[top - 1], grid[top + 1]),
        method="bounded",
        options={"xatol": 1e-9 * grid[top]},
    )
    return float(best.x)


@estimator
def msy(
    *, model: str, a: float, b: float, c: float | None = None, environment: float = 1, **life: Any
) -> Result:
    """Find the maximum sustainable yield of a stock with ages and a stock-recruit curve.

    It is the greatest ``Y = R YPR``, where ``R`` is the equilibrium recruitment at each F.

    Parameters
    ----------
    model, a, b, c, environment : str and float
        One stock-recruit curve, as for `recruitment.equilibrium`. For the mean of a fitted
        curve, give its ``mean_factor`` as `environment`.
    **life : array_like
        `selectivity`, `weight`, `M`, `maturity` and any options, as for `ypr.per_recruit`.

    Returns
    -------
    Result
        ``MSY``, ``F_MSY``, ``B_MSY`` and ``SPR_MSY``; ``B0``, the unfished stock; and
        ``F_crash``. Stocks are spawning biomass, or eggs if `fecundity` is given. An F that does
        not exist is infinite, with a warning.

    Notes
    -----
    Assumes what `sustainable_yield` does. The answers belong to one selectivity, and are no
    surer than the curve's ``a``. The search ends near 1,000 M.

    References
    ----------
    DeAlteris, chapter XI; Ricker (1975), section 12.4.

    Examples
    --------
    >>> life = dict(selectivity=[0, 0.5, 1], weight=[1, 2, 3], maturity=[0, 0, 1], M=0.2)
    >>> points = msy(model="beverton_holt", a=1, b=0.01, **life)
    >>> round(points["MSY"]), round(points["F_MSY"], 2)
    (99, 0.42)
    """
    notes, curve = Notes(), one_curve(model, a, b, c, environment)
    fish = one_life(notes, life)
    curve.need_viable(float(fish.spawning(0.0)))
    crash = fish.leaving(1 / curve.a)
    end = min(crash, fish.most)
    F = _peak(curve, fish, end)
    there = _settled(min(F, end), curve, fish)
    if np.isinf(crash):
        notes.warn(
            "There is no F_crash: fish that the gear does not take are enough to renew the stock. "
            "That rests on selectivity and maturity at the youngest ages."
        )
    if np.isinf(F):
        notes.warn(
            f"There is no F_MSY: yield is at its highest at F = {end:.3g}, where the search ends. "
            "MSY, B_MSY and SPR_MSY are the values there."
        )

    def draw(ax: Axes) -> None:
        grid = np.linspace(0, min(1.1 * end, 5 * F), 300)
        ax.plot(grid, _settled(grid, curve, fish)["Y"], color=DATA_COLOUR)
        ax.plot(min(F, end), there["Y"], "D", color=FIT_COLOUR, ms=7, label="MSY")
        ax.set(xlabel=F_LABEL, ylabel="Sustainable yield", xlim=(0, None), ylim=(0, None))
        ax.legend()

    return Result(
        method="Maximum sustainable yield of an age-structured stock",
        equation=_equation(curve),
        estimates={
            "MSY": there["Y"],
            "F_MSY": F,
            "B_MSY": there["B"],
            "SPR_MSY": there["SPR"],
            "B0": curve.settled(fish.spawning(0.0)),
            "F_crash": crash,
        },
        meanings=_MEANINGS,
        notes=notes,
        draw=draw,
    )
