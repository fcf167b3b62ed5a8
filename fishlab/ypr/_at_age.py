"""Yield, spawning biomass and eggs per recruit, from any arrays at age."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, array, labels_of, warn_of_gaps
from fishlab._core.result import Result
from fishlab.ypr._schedule import schedule
from fishlab.ypr._yield_curve import F_LABEL

if TYPE_CHECKING:
    from matplotlib.axes import Axes

EQUATION = "YPR = sum(N w (s F / Z) (1 - exp(-Z step))), where Z = s F + M at each age"
MEANINGS = {
    "YPR": "yield per recruit",
    "CPR": "share of recruits that are caught",
    "SSBPR": "spawning biomass per recruit",
    "EPR": "eggs per recruit",
    "SPR": "spawning output, as a share of that without fishing",
}


@estimator
def per_recruit(
    F: ArrayLike,
    *,
    selectivity: ArrayLike,
    weight: ArrayLike,
    M: ArrayLike,
    maturity: ArrayLike | None = None,
    fecundity: ArrayLike | None = None,
    catch_weight: ArrayLike | None = None,
    step: float = 1,
    plus_group: bool = True,
    spawn_time: float = 0,
    convention: str = "start",
) -> Result:
    """Follow one recruit through life, and add up what it yields and what it spawns.

    With ``Z = selectivity F + M``, and ``N`` the share alive as each step starts,
    ``YPR = sum(N weight (selectivity F / Z) (1 - exp(-Z step)))`` and
    ``SSBPR = sum(N weight maturity) step``.

    Ages run along the last axis of each array, and recruits are counted at the first of them.
    Any other axes broadcast against `F`. So `F` of shape (100,) and `selectivity` of shape
    (50, 1, ages) give results of shape (50, 100).

    Parameters
    ----------
    F : array_like
        Fishing mortality where selectivity is 1, per year.
    selectivity : array_like
        The share of `F` that each age suffers.
    weight : array_like
        The weight of one fish at each age, in any unit.
    M : array_like
        Natural mortality, per year: one value, or one for each age.
    maturity : array_like, optional
        The share mature at each age. Without it there are no results on spawning.
    fecundity : array_like, optional
        Eggs per mature fish per year, at each age. Halve a female's if half the fish are male.
    catch_weight : array_like, optional
        The weight of a fish in the catch, if that differs from `weight`.
    step : float, default 1
        Years from one age to the next.
    plus_group : bool, default True
        Whether fish live on after the last age, with its values, or vanish.
    spawn_time : float, default 0
        The share of a step that passes before its spawners are counted.
    convention : {"start", "end"}
        With "start", the values of an age hold for the step that it starts. With "end", they
        hold for the step that it ends, as in DeAlteris, who also has no plus group.

    Returns
    -------
    Result
        ``YPR``, in the unit of `weight`, and ``CPR``, the catch in numbers. With `maturity`,
        ``SSBPR`` and ``SPR``, the spawning potential ratio, which is 1 without fishing. With
        `fecundity`, ``EPR``; ``SPR`` is then measured in eggs.

    Notes
    -----
    Assumes that growth, maturity and M do not change with the size of the stock. Multiplied by
    a steady yearly recruitment, ``YPR`` is the yearly yield and ``SSBPR`` the spawning stock,
    whatever the step. So ``1 / SSBPR`` is the slope of the replacement line on a stock-recruit
    curve, provided that its recruits are of the first age here.

    Fish are caught throughout a step. With yearly steps, give mid-year weights for the catch.

    References
    ----------
    DeAlteris, chapter VI; Ricker (1975), section 10.2.

    Examples
    --------
    >>> stock = dict(selectivity=[0, 0.5, 1], weight=[1, 2, 3], maturity=[0, 0, 1], M=0.2)
    >>> fished = per_recruit([0, 0.3], **stock)
    >>> fished["YPR"].round(3), fished["SPR"].round(3)
    (array([0.   , 1.246]), array([1.   , 0.397]))
    """
    notes = Notes()
    life = schedule(
        notes,
        selectivity=selectivity,
        weight=weight,
        M=M,
        maturity=maturity,
        fecundity=fecundity,
        catch_weight=catch_weight,
        step=step,
        plus_group=plus_group,
        spawn_time=spawn_time,
        convention=convention,
    )
    labels, rates = labels_of(F), array("F", F, NON_NEGATIVE)
    warn_of_gaps(notes, F=rates)
    try:
        shape = np.broadcast_shapes(rates.shape, life.shape)
    except ValueError:
        raise InputError(
            f"F has shape {rates.shape}, which does not fit the shape {life.shape} that the other "
            "arrays have before their ages. For every F with every gear, give "
            "selectivity[:, None, :]."
        ) from None
    with np.errstate(invalid="ignore"):  # A missing F gives a missing answer.
        estimates: dict[str, Any] = life.outcome(rates)
    if labels is not None and shape == rates.shape:
        import pandas as pd

        estimates = {name: pd.Series(values, index=labels) for name, values in estimates.items()}

    def draw(ax: Axes) -> None:
        if rates.ndim > 1 or not rates.size or (rates.ndim and shape[-1] != rates.size):
            raise InputError("Yield can be drawn only against a single row of F.")
        order = np.argsort(rates, axis=None)
        curves = np.reshape(np.asarray(estimates["YPR"]), (-1, rates.size))
        ax.plot(rates.ravel()[order], curves.T[order], marker="o" if rates.size < 15 else "")
        ax.set(xlabel=F_LABEL, ylabel="Yield per recruit")

    return Result(
        method="Lifetime totals per recruit",
        equation=EQUATION,
        estimates=estimates,
        meanings=MEANINGS,
        notes=notes,
        draw=draw,
    )
