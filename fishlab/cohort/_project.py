"""Projection by age: from numbers and rates, forward to survivors and catches."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import InputError
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, Array, number, option
from fishlab._core.result import Result
from fishlab.cohort._table import Table, spread, table
from fishlab.mortality import baranov_catch


def _stock(rates: Table, N: Any, recruits: Any, survival: Array, plus_group: bool) -> Array:
    years, ages = survival.shape
    if recruits is None or np.ndim(N) == 0:
        raise InputError(
            f"F is a table of shape {(years, ages)}, which describes a whole stock. Give N for "
            "each age in the first year, and the recruits of the later years."
        )
    alive, labels = np.empty((years, ages)), rates.labels(0)
    alive[0] = rates.by_age("N", N, NON_NEGATIVE)
    later = None if labels is None else labels[1:]
    alive[1:, 0] = spread("recruits", recruits, NON_NEGATIVE, years - 1, "later year", later)
    for year in range(1, years):
        left = alive[year - 1] * survival[year - 1]
        alive[year, 1:] = left[:-1]
        alive[year, -1] += plus_group * left[-1]
    return alive


@estimator
def project(
    N: ArrayLike,
    *,
    F: ArrayLike,
    M: ArrayLike,
    recruits: ArrayLike | None = None,
    plus_group: bool = False,
) -> Result:
    """Carry a cohort, or a whole stock, forward through given rates of mortality.

    ``N_next = N exp(-Z)`` and ``C = N (F / Z) (1 - exp(-Z))``, where ``Z = F + M``.

    Parameters
    ----------
    N : array_like
        The number alive at the start: one number for a cohort, or one for each age of a stock.
    F : array_like
        Fishing mortality per year: one for each age of a cohort, or a table with a row for each
        year and a column for each age.
    M : array_like
        Natural mortality per year: one number, one for each age, or a table like `F`.
    recruits : array_like, optional
        For a table, the number that enter the first age in each year after the first: one
        number, or one for each of those years.
    plus_group : bool, default False
        Whether the last age includes all older fish. In a table its survivors then stay in it.
        For one cohort, its catch is that of the rest of the cohort's life, ``N F / Z``.

    Returns
    -------
    Result
        ``N``, the number alive at the start of each age, and ``catch``, in the same unit. Both
        have the shape and labels of `F`.

    Notes
    -----
    Assumes that fishing and natural deaths go on together through the year, and that no fish
    enter or leave except as recruits. `vpa` is its inverse.

    References
    ----------
    DeAlteris, chapter X.

    Examples
    --------
    >>> project(500, F=[0.7, 0.7, 0.7], M=0.7)["catch"].round().tolist()
    [188.0, 46.0, 11.0]
    """
    option("plus_group", plus_group, [False, True])
    rates = table("F", F, NON_NEGATIVE)
    fishing, natural = rates.values, rates.by_cell("M", M, NON_NEGATIVE)
    Z = fishing + natural
    if Z.ndim == 2:
        alive = _stock(rates, N, recruits, np.exp(-Z), plus_group)
    elif recruits is None:
        alive = number("N", N, NON_NEGATIVE) * np.exp(-np.cumsum([0, *Z[:-1]]))
    else:
        raise InputError("One cohort gets no recruits. For a stock, give F as years by ages.")
    catch = baranov_catch(alive, fishing, natural)
    if plus_group and Z.ndim == 1 and fishing[-1] > 0:
        catch[-1] = alive[-1] * fishing[-1] / Z[-1]
    return Result(
        method="Projection by age",
        equation="N_next = N exp(-Z); C = N (F / Z) (1 - exp(-Z))",
        estimates={"N": rates.label(alive), "catch": rates.label(catch)},
        meanings={"N": "number alive at the start", "catch": "number caught"},
        draw=lambda ax: rates.draw(ax, alive, catch),
    )
