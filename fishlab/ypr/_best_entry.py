"""The age, length and mesh at first capture that give the most yield per recruit."""

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import (
    FINITE,
    POSITIVE,
    Array,
    Rule,
    arrays,
    warn_of_gaps,
)
from fishlab._core.result import Result
from fishlab.ypr._knife_edge import weight_gains

_FISHED = Rule("above zero", POSITIVE.holds, "With no fishing, every size at entry yields nothing.")


@estimator
def best_entry(
    F: ArrayLike | None = None,
    *,
    M: ArrayLike,
    K: ArrayLike,
    Linf: ArrayLike,
    t0: ArrayLike = 0,
    selection_factor: ArrayLike | None = None,
) -> Result:
    """Find the age and length at first capture that yield the most, and the mesh to match.

    At the best entry, a fish weighs just what it would yield if it were let go. As F grows,
    that length rises to ``Linf 3 / (3 + M / K)``, at which an unfished cohort is heaviest.

    Parameters
    ----------
    F : array_like, optional
        Fishing mortality, per year. Leave it out for the limit of very heavy fishing.
    M : array_like
        Natural mortality, per year.
    K, Linf, t0 : array_like
        Von Bertalanffy's parameters: per year, in any unit of length, and in years.
    selection_factor : array_like, optional
        The gear's L50 over its mesh size, with both in the same unit.

    Returns
    -------
    Result
        ``tc`` in years; ``Lc`` and, given a selection factor, ``mesh``, in the unit of `Linf`.

    Notes
    -----
    Assumes what `beverton_holt` does, with ``b = 3`` and no greatest age. The fish that escape
    must survive. No pair of F and `tc` is the best of all: more fishing with a larger mesh always
    yields a little more.

    References
    ----------
    DeAlteris, chapter VI, exercise 1; Ricker (1975), section 10.5.

    Examples
    --------
    >>> best = best_entry(0.5, M=0.2, K=0.12, Linf=148, selection_factor=3.7)
    >>> round(best["Lc"], 1), round(best["mesh"], 1)
    (84.4, 22.8)
    """
    from scipy.optimize.elementwise import find_root

    checked = arrays(
        F=(1 if F is None else F, _FISHED),
        M=(M, POSITIVE),
        K=(K, POSITIVE),
        Linf=(Linf, POSITIVE),
        t0=(t0, FINITE),
        selection_factor=(1 if selection_factor is None else selection_factor, POSITIVE),
    )
    rate, M, K, Linf, t0, factor = np.broadcast_arrays(*checked)
    notes = Notes()
    warn_of_gaps(notes, F=rate, M=M, K=K, Linf=Linf, t0=t0, selection_factor=factor)

    def gain_from_waiting(Kt: Array, F_over_M: Array, k: Array) -> Array:
        c = -np.expm1(-Kt)
        return F_over_M * sum(weight_gains(c, k)) - c**3

    Kt = np.log1p(3 * K / M)
    if F is not None:
        Kt = find_root(gain_from_waiting, (0 * Kt, Kt + 1), args=(rate / M, K / (rate + M))).x
    estimates = {"tc": t0 + Kt / K, "Lc": -Linf * np.expm1(-Kt)}
    if selection_factor is not None:
        estimates["mesh"] = estimates["Lc"] / factor
    return Result(
        method=f"Best size at first capture{', under very heavy fishing' if F is None else ''}",
        equation="Lc = Linf 3 / (3 + M / K)" if F is None else "d(Y/R)/dtc = 0",
        estimates=estimates,
        meanings={
            "tc": "age at first capture, years",
            "Lc": "length at first capture",
            "mesh": "mesh size whose L50 is Lc",
        },
        notes=notes,
    )
