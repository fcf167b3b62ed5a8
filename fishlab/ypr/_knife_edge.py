"""Beverton and Holt's exact yield per recruit, for a gear that takes every fish above one age."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import (
    FINITE,
    FRACTION,
    NON_NEGATIVE,
    POSITIVE,
    Array,
    Rule,
    Values,
    arrays,
    number,
    plain,
)
from fishlab._core.result import Result
from fishlab.ypr._yield_curve import YIELD_MEANINGS, draw_points, root, warn_if_flat

_EQUATION = "Y/R = F exp(-M (tc - tr)) Winf sum(Un exp(-n K (tc - t0)) / (F + M + n K))"
_RATIO = Rule(FRACTION.must_be, FRACTION.holds, "E is F / (F + M), and not F itself.")
_RELATIVE_LENGTH = Rule(FRACTION.must_be, FRACTION.holds, "Divide the length at entry by Linf.")


def weight_gains(c: Any, k: Any) -> tuple[Any, Any, Any]:
    """Return three terms whose sum is the mean weight gained between entry and death, over Winf.

    Here k is K / Z. The textbook's sum alternates in sign, and loses every digit when fish die
    small. Expanding the cube about the length at entry leaves only positive terms.
    """
    first, second, third = (n * k * (1 - c) / (1 + n * k) for n in (1, 2, 3))
    return 3 * c**2 * first, 3 * c * first * second, first * second * third


def _yield_per_entrant(E: Any, c: Any, k: Any) -> Any:
    return E * (c**3 + sum(weight_gains(c, k)))


def _weight_at_death(Kt: Array, P: Array, b: Array) -> Array:
    """Return the mean weight at death over Winf, for any exponent b. This is Jones's form.

    The fish start at the age where K (t - t0) is `Kt`, and die at the rate ``P = Z / K``.
    """
    from scipy.special import betainc, betaln

    # Where the beta function would underflow, a short quadrature is exact to rounding error.
    far = (P * Kt > 100) | (Kt > 40)
    near = np.where(far, 0, Kt)
    by_beta = P * np.exp(P * near + betaln(P, b + 1)) * betainc(P, b + 1, np.exp(-near))
    lifetimes, shares = np.polynomial.laguerre.laggauss(12)
    lengths = -np.expm1(-Kt[..., None] - lifetimes / P[..., None])
    return np.where(far, lengths ** b[..., None] @ shares, by_beta)


def _slope(F: float, c: float, M: float, K: float) -> float:
    """Return the derivative of the yield per entrant by F."""
    Z = F + M
    gains = np.array(weight_gains(c, K / Z))
    shrinking = np.cumsum(1 / (Z + K * np.arange(1, 4)))
    return float((M / Z * (c**3 + gains.sum()) - F * gains @ shrinking) / Z)


def _refuse_early_entry(tc: Any, t0: Any, tr: Any) -> None:
    for name, earliest, reason in (
        ("tr", tr, "Fish cannot be caught before they recruit: raise tc, or count them earlier."),
        ("t0", t0, "Before t0 the growth curve gives a negative weight: raise tc."),
    ):
        entry, limit = np.broadcast_arrays(tc, earliest)
        if (early := entry < limit).any():
            raise InputError(
                f"tc must be at least {name}, but tc is {entry[early][0]:g} and {name} is "
                f"{limit[early][0]:g}. {reason}"
            )


def beverton_holt(
    F: ArrayLike,
    *,
    tc: ArrayLike,
    M: ArrayLike,
    K: ArrayLike,
    Winf: ArrayLike,
    t0: ArrayLike = 0,
    tr: ArrayLike = 0,
    b: ArrayLike = 3,
    tmax: ArrayLike | None = None,
) -> Values:
    """Return yield per recruit by Beverton and Holt's equation.

    ``Y/R = F exp(-M (tc - tr)) Winf sum(Un exp(-n K (tc - t0)) / (F + M + n K))``,
    summed over n = 0, 1, 2, 3 with Un = 1, -3, 3, -1. For any other `b`, the sum becomes Jones's
    ``X^(-P) beta(X; P, b + 1) / K``, where ``X = exp(-K (tc - t0))``, ``P = (F + M) / K``, and
    beta is the incomplete beta function, not regularised.

    Parameters
    ----------
    F, M : array_like
        Fishing and natural mortality, per year.
    tc : array_like
        Age at first capture, in years.
    K, Winf, t0 : array_like
        Von Bertalanffy's parameters: per year, in any unit of weight, and in years.
    tr : array_like, default 0
        The age at which recruits are counted, in years.
    b : array_like, default 3
        The power of length to which weight is proportional. `Winf` must come from the same `b`.
    tmax : array_like, optional
        An age at which all fish still alive are lost to the fishery. By default there is none.

    Returns
    -------
    float or ndarray
        Lifetime yield per fish alive at age `tr`, in the unit of `Winf`.

    Notes
    -----
    Assumes that no fish is caught before `tc` and all are equally catchable after it, and that
    the rates are constant.

    References
    ----------
    DeAlteris, chapter VI; Ricker (1975), sections 10.5 to 10.7.

    Examples
    --------
    >>> beverton_holt(0.2, tc=[3, 5], M=0.1, K=0.2, Winf=10).round(2)
    array([1.7, 2. ])
    """
    F, tc, M, K, Winf, t0, tr, b, last = arrays(
        F=(F, NON_NEGATIVE),
        tc=(tc, FINITE),
        M=(M, POSITIVE),
        K=(K, POSITIVE),
        Winf=(Winf, POSITIVE),
        t0=(t0, FINITE),
        tr=(tr, FINITE),
        b=(b, POSITIVE),
        tmax=(0 if tmax is None else tmax, FINITE),
    )
    _refuse_early_entry(tc, t0, tr)
    Z = F + M

    def from_age(age: Array) -> Any:
        if b.ndim == 0 and b == 3:
            return _yield_per_entrant(F / Z, -np.expm1(-K * (age - t0)), K / Z)
        return F / Z * _weight_at_death(*np.broadcast_arrays(K * (age - t0), Z / K, b))

    each = from_age(tc)
    if tmax is not None:
        # A fishery that starts after the last age catches nothing.
        last = np.maximum(last, tc)
        each = each - np.exp(-Z * (last - tc)) * from_age(last)
    return plain(np.exp(-M * (tc - tr)) * Winf * each)


def beverton_holt_relative(E: ArrayLike, *, c: ArrayLike, M_over_K: ArrayLike) -> Values:
    """Return the dimensionless yield per recruit of Beverton and Holt's tables.

    ``Y' = E (1 - c)^(M/K) sum(Un (1 - c)^n / (1 + n (1 - E) K / M))``

    Parameters
    ----------
    E : array_like
        The exploitation ratio, F / (F + M). It is 1 for unlimited fishing.
    c : array_like
        Length at first capture, as a fraction of Linf.
    M_over_K : array_like
        Natural mortality over von Bertalanffy's K.

    Returns
    -------
    float or ndarray
        Yield per fish alive at age t0, as a fraction of Winf. Multiply by
        ``Winf exp(M (tr - t0))`` for the yield per fish alive at age tr.

    Notes
    -----
    Assumes what `beverton_holt` does, with ``b = 3`` and no greatest age. The deaths before first
    capture are already counted, by ``(1 - c)^(M/K)``.

    References
    ----------
    DeAlteris, chapter VI, tables 1 and 2.

    Examples
    --------
    >>> round(beverton_holt_relative(0.9, c=0.82, M_over_K=0.5), 6)
    0.235129
    """
    E, c, ratio = arrays(E=(E, _RATIO), c=(c, _RELATIVE_LENGTH), M_over_K=(M_over_K, POSITIVE))
    return plain((1 - c) ** ratio * _yield_per_entrant(E, c, (1 - E) / ratio))


@estimator
def beverton_holt_reference_points(
    *, tc: float, M: float, K: float, Winf: float, t0: float = 0, tr: float = 0
) -> Result:
    """Find F0.1 and Fmax on Beverton and Holt's yield curve.

    The slope ``d(Y/R)/dF`` is a tenth of its value with no fishing at F0.1, and zero at Fmax.

    Parameters
    ----------
    tc, M, K, Winf, t0, tr : float
        As for `beverton_holt`, with ``b = 3`` and no greatest age. `Winf` and `tr` scale the
        curve, and do not move the points.

    Returns
    -------
    Result
        ``F01`` and ``Fmax``, per year. ``Fmax`` is infinite, with a warning, if the yield has
        no peak.

    Notes
    -----
    A peak exists only if `tc` is below the age at which an unfished cohort is heaviest,
    ``t0 + ln(1 + 3 K / M) / K``. Neither point takes any account of spawning.

    References
    ----------
    DeAlteris, chapters VI and XI.

    Examples
    --------
    >>> points = beverton_holt_reference_points(tc=3, M=0.1, K=0.2, Winf=10)
    >>> round(points["F01"], 3), round(points["Fmax"], 3)
    (0.092, 0.167)
    """
    tc, t0, tr = number("tc", tc), number("t0", t0), number("tr", tr)
    M, K, Winf = number("M", M, POSITIVE), number("K", K, POSITIVE), number("Winf", Winf, POSITIVE)
    _refuse_early_entry(tc, t0, tr)
    c, heaviest, notes = -np.expm1(-K * (tc - t0)), t0 + np.log1p(3 * K / M) / K, Notes()

    def F_where_slope_is(share: float) -> float:
        # Time is counted in units of 1 / M, so the search is the same on every scale.
        target, upper = share * _slope(0, c, 1, K / M), 1.0
        while _slope(upper, c, 1, K / M) > target:
            if (upper := 2 * upper) > 1e15:
                return np.inf
        return M * root(lambda F: _slope(F, c, 1, K / M) - target, 0, upper)

    def curve(F: Array) -> Values:
        return beverton_holt(F, tc=tc, M=M, K=K, Winf=Winf, t0=t0, tr=tr)

    points = {
        "F01": F_where_slope_is(0.1),
        "Fmax": F_where_slope_is(0) if tc < heaviest else np.inf,
    }
    if np.isinf(points["Fmax"]):
        notes.warn(
            f"There is no Fmax: yield rises with F for ever, because the cohort is heaviest at "
            f"age {heaviest:.3g} and fishing starts only at {tc:.3g}. Use F01."
        )
    else:
        warn_if_flat(points["Fmax"], curve, notes)
    return Result(
        method="Reference points from Beverton and Holt's yield per recruit",
        equation=_EQUATION,
        estimates=points,
        meanings=YIELD_MEANINGS,
        notes=notes,
        draw=lambda ax: draw_points(ax, curve, points),
    )
