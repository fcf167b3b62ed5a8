"""Cohorts followed through length classes, with the growth curve as their clock."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import Columns, columns
from fishlab._core.errors import InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, POSITIVE, Array, Rule, listing, number
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.result import Result
from fishlab.cohort._table import refuse_no_catch, spread

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHARE_OF_DEATHS = Rule(
    "above 0 and below 1", lambda v: (v > 0) & (v < 1), "It is F / Z, and not the rate F."
)
# Beyond this M dt, taking the catch halfway through a class overstates N by several per cent.
_LONG_STAY = 1


def _per_class(data: Columns, name: str, value: Any, rule: Rule) -> Array:
    labels = data.rows if data.labelled else None
    return spread(name, value, rule, len(data), "length class", labels)


def _order(data: Columns) -> Array:
    """Check the classes, and return their positions from shortest to longest."""
    data.refuse_missing("Every class is needed. If no fish were caught in one, write 0.")
    data.in_order_of("length", "Give each class once, by its lower limit.")
    return np.argsort(data["length"])


def _result(
    data: Columns, order: Array, catch: Array, found: dict[str, Array], **words: Any
) -> Result:
    """Return estimates that are in order of length to the rows that they came from."""

    def draw(ax: Axes) -> None:
        length = data["length"][order]
        ax.plot(length, found["N"], "o-", color=FIT_COLOUR, label="Reach this length")
        ax.plot(length, catch, "o-", color=DATA_COLOUR, label="Caught in the class")
        ax.set(xlabel="Lower limit of the length class", ylabel="Number of fish", ylim=(0, None))
        ax.legend()

    meanings = {
        "N": "number that reach the class",
        "F": "fishing mortality",
        "E": "F / Z",
        "catch": "number caught in it",
    }
    estimates = {name: data.label(values[np.argsort(order)]) for name, values in found.items()}
    return Result(estimates=estimates, meanings=meanings, draw=draw, **words)


@estimator
def project_by_length(
    length: ArrayLike, N: float, *, F: ArrayLike, M: ArrayLike, Linf: float, K: float
) -> Result:
    """Carry a cohort forward through length classes.

    ``N2 = N1 ((Linf - L2) / (Linf - L1))^(Z / K)`` and ``C = (N1 - N2) F / Z``, class by class.

    Parameters
    ----------
    length : array_like
        The lower limit of each class. The longest class has no upper limit.
    N : float
        The number that reach the shortest class.
    F, M : array_like
        Fishing and natural mortality per year: one number, or one for each class.
    Linf, K : float
        Von Bertalanffy's asymptotic length, in the unit of `length`, and rate per year.

    Returns
    -------
    Result
        ``N``, the number that reach each class, and ``catch``, the number caught in it, in the
        order of `length`. No fish reaches a class at or beyond `Linf`.

    Notes
    -----
    Assumes that every fish follows the same growth curve.

    References
    ----------
    DeAlteris, chapter X.

    Examples
    --------
    >>> pond = project_by_length([0, 25, 30, 35], 1000, F=[0, 0.7, 0.7, 0.7], M=0.7, Linf=40, K=1)
    >>> pond["catch"].round().tolist()
    [0.0, 109.0, 89.0, 54.0]
    """
    data = columns(length=(length, NON_NEGATIVE))
    data.need(1)
    order = _order(data)
    fishing = _per_class(data, "F", F, NON_NEGATIVE)[order]
    Z = fishing + _per_class(data, "M", M, POSITIVE)[order]
    Linf, K = number("Linf", Linf, POSITIVE), number("K", K, POSITIVE)
    to_grow = np.maximum(Linf - np.append(data["length"][order], Linf), 0)
    if to_grow[0] == 0:
        raise InputError(f"Every length is at or beyond Linf, {Linf:g}. Check their units.")

    left = np.divide(to_grow[1:], to_grow[:-1], out=np.zeros(len(Z)), where=to_grow[:-1] > 0)
    alive = number("N", N, NON_NEGATIVE) * np.cumprod([1, *left ** (Z / K)])
    catch = (alive[:-1] - alive[1:]) * fishing / Z
    return _result(
        data,
        order,
        catch,
        {"N": alive[:-1], "catch": catch},
        method="Projection by length",
        equation="N2 = N1 ((Linf - L2) / (Linf - L1))^(Z / K); C = (N1 - N2) F / Z",
    )


@estimator
def jones(
    length: ArrayLike, catch: ArrayLike, *, Linf: float, K: float, M: ArrayLike, terminal_E: float
) -> Result:
    """Rebuild numbers and fishing mortality at length, by Jones's length cohort analysis.

    ``N1 = (N2 H + C) H``, where ``H = ((Linf - L1) / (Linf - L2))^(M / 2K)``. Then
    ``E = C / (N1 - N2)`` and ``F = M E / (1 - E)``. The longest class starts from ``N = C / E``.

    Parameters
    ----------
    length : array_like
        The lower limit of each class. A class ends where the next begins, so empty classes must
        be listed. The longest holds all longer fish too.
    catch : array_like
        The whole catch of an average year in each class, in numbers of any unit.
    Linf, K : float
        Von Bertalanffy's asymptotic length, in the unit of `length`, and rate per year.
    M : array_like
        Natural mortality per year: one number, or one for each class.
    terminal_E : float
        The assumed F / Z of the longest class.

    Returns
    -------
    Result
        ``N``, the number that reach each class in a year; ``F``, per year; and ``E``, which is
        F / Z. They are in the order of `length`. N is a flow, so its sum is not the stock.

    Notes
    -----
    Assumes a steady state, in which recruitment and mortality have not changed for a lifetime,
    and that every fish follows the same growth curve. `M` and `K` affect N only as M / K. The
    classes near `Linf` are very sensitive to it, and are best pooled.

    Empty classes above the last catch are NaN, with a warning.

    References
    ----------
    DeAlteris, chapter X, which credits Jones (1974).

    Examples
    --------
    >>> pond = jones([25, 30, 35], [110, 88, 53], Linf=40, K=1, M=0.7, terminal_E=0.5)
    >>> pond["N"].round().tolist(), pond["F"].round(2).tolist()
    ([504.0, 284.0, 106.0], [0.7, 0.68, 0.7])
    """
    data, notes = columns(length=(length, NON_NEGATIVE), catch=(catch, NON_NEGATIVE)), Notes()
    data.need(2)
    order = _order(data)
    lower, C = data["length"][order], data["catch"][order]
    natural = _per_class(data, "M", M, POSITIVE)[order]
    Linf, K = number("Linf", Linf, POSITIVE), number("K", K, POSITIVE)
    terminal_E = number("terminal_E", terminal_E, _SHARE_OF_DEATHS)
    refuse_no_catch(C)
    last = np.flatnonzero(C)[-1]
    if lower[last] >= Linf:
        raise InputError(
            f"There is a catch at length {lower[last]:g}, but no fish grows to Linf, {Linf:g}. "
            "Pool the longest classes into one that starts well below Linf, or check Linf."
        )
    if last + 1 < len(C):
        notes.warn(
            f"Nothing was caught from length {lower[last + 1]:g} up, so those classes are NaN, "
            f"and terminal_E was applied to the class that starts at {lower[last]:g}."
        )

    stay = natural[:last] / K * np.log1p(np.diff(lower)[:last] / (Linf - lower[1 : last + 1]))
    if (slow := stay > _LONG_STAY).any():
        notes.warn(
            f"Fish stay longer than 1 / M years in the class that starts at "
            f"{listing(lower[:last][slow])}, which is too long for the approximation. "
            "Use narrower classes, or pool those near Linf into the last."
        )
    N, F = np.full((2, len(C)), np.nan)
    N[last], F[last] = C[last] / terminal_E, natural[last] * terminal_E / (1 - terminal_E)
    for i in reversed(range(last)):
        died_naturally = N[i + 1] * np.expm1(stay[i]) + C[i] * np.expm1(stay[i] / 2)
        N[i], F[i] = N[i + 1] + C[i] + died_naturally, natural[i] * C[i] / died_naturally
    return _result(
        data,
        order,
        C,
        {"N": N, "F": F, "E": F / (F + natural)},
        method="Jones's length cohort analysis",
        equation="N1 = (N2 H + C) H; H = ((Linf - L1) / (Linf - L2))^(M / 2K)",
        notes=notes,
    )
