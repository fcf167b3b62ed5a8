"""The arithmetic of mortality: rates, fractions and catches. All of it broadcasts like NumPy."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import (
    NON_NEGATIVE,
    Array,
    Rule,
    Values,
    arrays,
    listing,
    option,
    plain,
    warn_of_gaps,
)
from fishlab._core.result import Result
from fishlab.mortality._total import MEANINGS, three_forms

_EXPLOITATION = Rule(
    "a fraction from 0 to below 1",
    lambda v: (v >= 0) & (v < 1),
    "A rate, which can exceed 1, is F and not u. Divide a percentage by 100.",
)
_RULES = {
    "Z": NON_NEGATIVE,
    "S": Rule(
        "a fraction above 0 and up to 1",
        lambda v: (v > 0) & (v <= 1),
        "Divide a percentage by 100.",
    ),
    "A": Rule(
        _EXPLOITATION.must_be,
        _EXPLOITATION.holds,
        "A rate, which can exceed 1, is Z or F, and not A. Divide a percentage by 100.",
    ),
    "F": NON_NEGATIVE,
    "M": NON_NEGATIVE,
    "u": _EXPLOITATION,
}
_CATCH_EQUATIONS = {
    "together": "u = (F / Z) (1 - exp(-Z))",
    "fishing_first": "u = 1 - exp(-F)",
    "fishing_last": "u = exp(-M) (1 - exp(-F))",
}
_FISHERIES = {
    "together": "Type 2 fishery",
    "fishing_first": "Type 1 fishery, fished before the natural deaths",
    "fishing_last": "Type 1 fishery, fished after the natural deaths",
}
# Rounding can leave a rate that is truly zero just below it.
_ROUNDING = 1e-12


def _mean_share_alive(Z: Array) -> Array:
    """Return (1 - exp(-Z)) / Z, which is 1 at Z = 0."""
    Z = np.where(Z == 0, 1e-300, Z)
    return -np.expm1(-Z) / Z


def _share_caught(F: Array, M: Array, timing: str) -> Array:
    if timing == "together":
        return F * _mean_share_alive(F + M)
    return -np.expm1(-F) * np.exp(-M * (timing == "fishing_last"))


def _root(gap: Callable[..., Array], upper: Array, *given: Array) -> Array:
    """Find where ``gap(x, *given)`` is zero, between 0 and `upper`, for a whole array at once."""
    from scipy.optimize.elementwise import find_root

    return find_root(gap, (np.zeros_like(upper), upper), args=given).x


def _refuse(impossible: Array, reason: str, **given: Array) -> None:
    if impossible.any():
        values = (
            f"{name} = {np.broadcast_to(value, impossible.shape)[impossible][0]:.4g}"
            for name, value in given.items()
        )
        raise InputError(f"{listing(values)} cannot hold together: {reason}. Check those values.")


def _F_from_u_and_M(u: Array, M: Array, timing: str) -> Array:
    if timing == "together":
        # Here both F / Z and 1 - exp(-Z) exceed sqrt(u), so the catch exceeds u.
        enough = 1 + (M + 1) / (1 - np.sqrt(u))
        return _root(lambda F, u, M: _share_caught(F, M, timing) - u, enough, u, M)
    of_those_left = u * np.exp(M * (timing == "fishing_last"))
    _refuse(of_those_left >= 1, "fewer fish than that live to be fished", u=u, M=M)
    return -np.log1p(-of_those_left)


def _F_from_u_and_Z(u: Array, Z: Array, timing: str) -> Array:
    A = -np.expm1(-Z)
    _refuse(u > A + _ROUNDING, "more fish would be caught than die", u=u, A=A)
    if timing == "together":
        return u / _mean_share_alive(Z)
    return -np.log1p(-u) if timing == "fishing_first" else np.log1p(u * np.exp(Z))


def _M_from_u_and_F(u: Array, F: Array, timing: str) -> Array:
    if timing == "fishing_first":
        raise InputError("With fishing first, u and F say the same thing. Give M, Z, S or A too.")
    most = -np.expm1(-F)
    _refuse(u > most + _ROUNDING, "that F cannot catch so many", u=u, F=F)
    _refuse((u == 0) & ~np.isnan(F), "with no catch, they say nothing of M", u=u, F=F)
    u = np.minimum(u, _share_caught(F, np.zeros_like(F), timing))
    if timing == "fishing_last":
        return np.log(most / u)
    return _root(lambda M, u, F: _share_caught(F, M, timing) - u, F / u, u, F)


def survivors(N: ArrayLike, Z: ArrayLike, time: ArrayLike = 1) -> Values:
    """Return how many of a cohort are still alive after some time.

    ``N exp(-Z time)``

    Parameters
    ----------
    N : array_like
        The number alive at the start.
    Z : array_like
        Total instantaneous mortality, per year.
    time : array_like, default 1
        Years gone by.

    Returns
    -------
    float or ndarray
        The number alive, in the unit of `N`.

    Notes
    -----
    Assumes that `Z` is constant, and that no fish enter or leave.

    References
    ----------
    DeAlteris, chapter IV; Ricker (1975), section 1.4.

    Examples
    --------
    >>> round(survivors(1_000_000, Z=2))
    135335
    """
    N, Z, time = arrays(N=(N, NON_NEGATIVE), Z=(Z, NON_NEGATIVE), time=(time, NON_NEGATIVE))
    return plain(N * np.exp(-Z * time))


def baranov_catch(N: ArrayLike, F: ArrayLike, M: ArrayLike) -> Values:
    """Return the catch of a year by Baranov's equation.

    ``C = N (F / Z) (1 - exp(-Z))``, where ``Z = F + M``.

    Parameters
    ----------
    N : array_like
        The number alive at the start of the year.
    F, M : array_like
        Instantaneous fishing and natural mortality, per year. They are not fractions.

    Returns
    -------
    float or ndarray
        The number caught, in the unit of `N`.

    Notes
    -----
    Assumes that fishing and natural deaths go on together through the year (a Type 2 fishery).

    References
    ----------
    Ricker (1975), equation 1.17; DeAlteris, chapter IV.

    Examples
    --------
    >>> round(baranov_catch(1000, F=1.5, M=0.2), 1)
    721.2
    """
    N, F, M = arrays(N=(N, NON_NEGATIVE), F=(F, NON_NEGATIVE), M=(M, NON_NEGATIVE))
    return plain(N * _share_caught(F, M, "together"))


def exploitation_rate(F: ArrayLike, M: ArrayLike, *, timing: str = "together") -> Values:
    """Return u, the share of the fish alive at the start of a year that is caught in it.

    ``u = (F / Z) (1 - exp(-Z))`` when fishing and natural deaths go on together.

    Parameters
    ----------
    F, M : array_like
        Instantaneous fishing and natural mortality, per year.
    timing : {"together", "fishing_first", "fishing_last"}, default "together"
        As in `rates`.

    Returns
    -------
    float or ndarray
        A fraction from 0 to 1.

    Notes
    -----
    Assumes that every fish is equally open to the gear.

    References
    ----------
    Ricker (1975), section 1.5; DeAlteris, chapter IV.

    Examples
    --------
    >>> round(exploitation_rate(F=0.5, M=0.2), 3)
    0.36
    """
    option("timing", timing, list(_FISHERIES))
    F, M = arrays(F=(F, NON_NEGATIVE), M=(M, NON_NEGATIVE))
    return plain(_share_caught(F, M, timing))


def fishing_mortality(u: ArrayLike, M: ArrayLike, *, timing: str = "together") -> Values:
    """Return the F that catches a share u of the fish in a year.

    Solves ``u = (F / (F + M)) (1 - exp(-(F + M)))`` for F, which no formula does.

    Parameters
    ----------
    u : array_like
        The catch as a fraction of the number alive at the start of the year.
    M : array_like
        Instantaneous natural mortality, per year.
    timing : {"together", "fishing_first", "fishing_last"}, default "together"
        As in `rates`.

    Returns
    -------
    float or ndarray
        Instantaneous fishing mortality, per year.

    Notes
    -----
    Assumes that `M` is known. An error of 0.1 in it changes F by only about 5%.

    References
    ----------
    DeAlteris, chapter IV; Ricker (1975), section 1.4.3.

    Examples
    --------
    >>> round(fishing_mortality(u=0.27, M=0.15), 3)
    0.342
    """
    option("timing", timing, list(_FISHERIES))
    u, M = np.broadcast_arrays(*arrays(u=(u, _EXPLOITATION), M=(M, NON_NEGATIVE)))
    return plain(_F_from_u_and_M(u, M, timing))


def _split(known: dict[str, Array], timing: str) -> tuple[Array, Array]:
    """Return F and M from any two of Z, F, M and u."""
    match known:
        case {"F": F, "M": M}:
            return F, M
        case {"u": u, "M": M}:
            return _F_from_u_and_M(u, M, timing), M
        case {"u": u, "F": F}:
            return F, _M_from_u_and_F(u, F, timing)
    Z = known["Z"]
    name = "M" if "M" in known else "F"
    part = _F_from_u_and_Z(known["u"], Z, timing) if "u" in known else known[name]
    _refuse(part > Z + 1e3 * _ROUNDING, f"{name} is a part of Z", **{name: part, "Z": Z})
    rest = np.maximum(Z - part, 0)
    return (rest, part) if name == "M" else (part, rest)


@estimator
def rates(
    *,
    Z: ArrayLike | None = None,
    S: ArrayLike | None = None,
    A: ArrayLike | None = None,
    F: ArrayLike | None = None,
    M: ArrayLike | None = None,
    u: ArrayLike | None = None,
    timing: str = "together",
) -> Result:
    """Convert among the measures of mortality.

    ``S = exp(-Z)``, ``A = 1 - S = u + v`` and ``Z = F + M``. One of Z, S and A gives the other
    two. Any two independent measures give all seven.

    Parameters
    ----------
    Z, F, M : array_like, optional
        Total, fishing and natural instantaneous mortality, per year.
    S, A, u : array_like, optional
        The shares of the fish alive at the start of the year that survive, die, and are caught.
    timing : {"together", "fishing_first", "fishing_last"}, default "together"
        ``"together"`` is a Type 2 fishery: ``u = (F / Z) A``. The others are Type 1 fisheries,
        whose season comes before the natural deaths, ``u = 1 - exp(-F)``, or after them,
        ``u = exp(-M) (1 - exp(-F))``.

    Returns
    -------
    Result
        ``Z``, ``S`` and ``A``; and, given two measures, ``F``, ``M``, ``u`` and ``v``, the share
        that dies naturally.

    Notes
    -----
    F and M are always totals for the year, so that they sum to Z. While a season of half a year
    is open, fish die of it at the rate 2 F.

    References
    ----------
    Ricker (1975), sections 1.4 and 1.5; DeAlteris, chapter IV.

    Examples
    --------
    >>> year = rates(S=0.358, u=0.321)
    >>> round(year["Z"], 3), round(year["F"], 3)
    (1.027, 0.514)
    """
    option("timing", timing, list(_FISHERIES))
    given: dict[str, Any] = {"Z": Z, "S": S, "A": A, "F": F, "M": M, "u": u}
    given = {name: (value, _RULES[name]) for name, value in given.items() if value is not None}
    totals = len(given.keys() & {"Z", "S", "A"})
    if totals > 1 or len(given) > 2 or len(given) + totals < 2:
        raise InputError(
            f"rates was given {listing(given) or 'nothing'}. Give one of Z, S and A, alone or with "
            "one of F, M and u; or give two of F, M and u."
        )
    known = dict(zip(given, np.broadcast_arrays(*arrays(**given))))
    notes = Notes()
    warn_of_gaps(notes, **known)
    if "S" in known:
        known["Z"] = -np.log(known.pop("S"))
    if "A" in known:
        known["Z"] = -np.log1p(-known.pop("A"))
    if len(known) == 1:
        found, method, equation = three_forms(known["Z"]), "Total mortality", "A = 1 - S"
    else:
        fishing, natural = _split(known, timing)
        caught = _share_caught(fishing, natural, timing)
        found = three_forms(fishing + natural) | {"F": fishing, "M": natural, "u": caught}
        found["v"] = np.maximum(found["A"] - caught, 0)
        method, equation = _FISHERIES[timing], f"Z = F + M; {_CATCH_EQUATIONS[timing]}"
    return Result(
        method=method,
        equation=f"S = exp(-Z); {equation}",
        estimates=found,
        meanings=MEANINGS,
        notes=notes,
    )
