"""Curves of growth and maturity. All of them broadcast like NumPy."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import InputError
from fishlab._core.inputs import FINITE, NON_NEGATIVE, POSITIVE, Array, Values, arrays, plain

VON_BERTALANFFY = "L = Linf (1 - exp(-K (age - t0)))"
VON_BERTALANFFY_MEANINGS = {
    "Linf": "mean length of very old fish",
    "K": "rate of approach to Linf, per year",
    "t0": "age at which the curve is zero",
}


def length_at(age: Array, Linf: Any, K: Any, t0: Any) -> Array:
    """Return the von Bertalanffy curve without checks, for use inside a fit."""
    return -Linf * np.expm1(-K * (age - t0))


def von_bertalanffy(age: ArrayLike, Linf: ArrayLike, K: ArrayLike, t0: ArrayLike = 0) -> Values:
    """Return mean length at age by von Bertalanffy's curve.

    ``L = Linf (1 - exp(-K (age - t0)))``

    Parameters
    ----------
    age : array_like
        Age in years.
    Linf : array_like
        The mean length that very old fish approach, in any unit.
    K : array_like
        How fast the gap to `Linf` closes, per year.
    t0 : array_like, default 0
        The age at which the curve crosses zero, in years. The curve is negative before it.

    Returns
    -------
    float or ndarray
        Length, in the unit of `Linf`.

    Notes
    -----
    Assumes that growth in length slows in proportion to length, and has no seasons.

    References
    ----------
    DeAlteris, chapter III; Ricker (1975), equation 9.9.

    Examples
    --------
    >>> round(von_bertalanffy(3, Linf=60, K=0.3, t0=-0.5), 2)
    39.0
    """
    given = arrays(age=(age, FINITE), Linf=(Linf, POSITIVE), K=(K, POSITIVE), t0=(t0, FINITE))
    return plain(length_at(*given))


def von_bertalanffy_weight(
    age: ArrayLike, Winf: ArrayLike, K: ArrayLike, t0: ArrayLike = 0, b: ArrayLike = 3
) -> Values:
    """Return mean weight at age by von Bertalanffy's curve.

    ``W = Winf (1 - exp(-K (age - t0)))^b``, and 0 before `t0`.

    Parameters
    ----------
    age : array_like
        Age in years.
    Winf : array_like
        The weight of a fish of length Linf, in any unit.
    K, t0 : array_like
        As for length: per year, and years.
    b : array_like, default 3
        The exponent of weight on length.

    Returns
    -------
    float or ndarray
        Weight, in the unit of `Winf`.

    Notes
    -----
    Assumes von Bertalanffy growth in length, and ``W = a L^b`` at all ages.

    References
    ----------
    DeAlteris, chapter III.

    Examples
    --------
    >>> round(von_bertalanffy_weight(5, Winf=10, K=0.2), 3)
    2.526
    """
    age, Winf, K, t0, b = arrays(
        age=(age, FINITE), Winf=(Winf, POSITIVE), K=(K, POSITIVE), t0=(t0, FINITE), b=(b, POSITIVE)
    )
    return plain(Winf * length_at(np.maximum(age, t0), 1, K, t0) ** b)


def age_at_length(length: ArrayLike, Linf: ArrayLike, K: ArrayLike, t0: ArrayLike = 0) -> Values:
    """Return the age at which von Bertalanffy's curve reaches a length.

    ``age = t0 - ln(1 - L / Linf) / K``

    Parameters
    ----------
    length : array_like
        Length below `Linf`, in the same unit.
    Linf, K, t0 : array_like
        As in `von_bertalanffy`.

    Returns
    -------
    float or ndarray
        Age in years.

    Notes
    -----
    This is the age at which the average fish reaches the length. It is not the average age of
    fish of that length, and near `Linf` it says little about any one fish.

    References
    ----------
    DeAlteris, chapter III.

    Examples
    --------
    >>> round(age_at_length(30, Linf=60, K=0.3), 2)
    2.31
    """
    length, Linf, K, t0 = arrays(
        length=(length, NON_NEGATIVE), Linf=(Linf, POSITIVE), K=(K, POSITIVE), t0=(t0, FINITE)
    )
    length, Linf = np.broadcast_arrays(length, Linf)
    if (never := length >= Linf).any():
        raise InputError(
            f"length must be below Linf, but {length[never][0]:g} is not below {Linf[never][0]:g}. "
            "The curve never reaches that length, so leave it out."
        )
    return plain(t0 - np.log1p(-length / Linf) / K)


def gompertz(age: ArrayLike, asymptote: ArrayLike, g: ArrayLike, ti: ArrayLike) -> Values:
    """Return mean size at age by Gompertz's curve.

    ``size = asymptote exp(-exp(-g (age - ti)))``

    Parameters
    ----------
    age : array_like
        Age in years.
    asymptote : array_like
        The mean length or weight of very old fish, in any unit.
    g : array_like
        How fast the relative growth rate fades, per year.
    ti : array_like
        The age of fastest growth, in years. Size is then ``asymptote / e``.

    Returns
    -------
    float or ndarray
        Size, in the unit of `asymptote`.

    Notes
    -----
    Assumes that the relative growth rate falls exponentially with age. The same curve is often
    written ``W0 exp(G (1 - exp(-g age)))``, with ``G = exp(g ti)`` and ``W0 = asymptote exp(-G)``.

    References
    ----------
    Ricker (1975), equation 9.25; DeAlteris, chapter III.

    Examples
    --------
    >>> round(gompertz(3, asymptote=550, g=0.5, ti=3), 1)
    202.3
    """
    age, asymptote, g, ti = arrays(
        age=(age, FINITE), asymptote=(asymptote, POSITIVE), g=(g, POSITIVE), ti=(ti, FINITE)
    )
    with np.errstate(over="ignore"):
        return plain(asymptote * np.exp(-np.exp(-g * (age - ti))))


def power_log(x: Any, power: Any) -> Array:
    """Return ``ln(1 + power x) / power``, which is x at power 0. The bracket stops at zero."""
    power = np.where(power == 0, 1e-100, power)
    with np.errstate(divide="ignore"):
        return np.log1p(np.maximum(power * x, -1)) / power


def power_gain(log_ratio: Any, power: Any) -> Array:
    """Return ``(ratio^power - 1) / power``, the inverse of `power_log`."""
    power = np.where(power == 0, 1e-100, power)
    return np.expm1(power * log_ratio) / power


def richards(
    age: ArrayLike, asymptote: ArrayLike, K: ArrayLike, ti: ArrayLike, delta: ArrayLike
) -> Values:
    """Return mean size at age by the curve of Richards and of Chapman.

    ``size = asymptote (1 - (1 - delta) exp(-K (age - ti)))^(1 / (1 - delta))``, and 0 at ages
    so young that the bracket is negative.

    Parameters
    ----------
    age : array_like
        Age in years.
    asymptote : array_like
        The mean length or weight of very old fish, in any unit.
    K : array_like
        How fast ``size^(1 - delta)`` closes on its final value, per year.
    ti : array_like
        The age of fastest growth in years, if `delta` is above 0. At 0 it is t0.
    delta : array_like
        The shape: 0 for von Bertalanffy's curve in length, 2/3 for his curve in weight, 1 for
        Gompertz's and 2 for the logistic.

    Returns
    -------
    float or ndarray
        Size, in the unit of `asymptote`.

    Notes
    -----
    Assumes that gains are proportional to ``size^delta``, and losses to size.

    References
    ----------
    Chapman (1961), equation 3.8, whose K is ours divided by ``1 - delta``; Ricker (1975),
    section 9.6.8.

    Examples
    --------
    >>> richards(3, asymptote=500, K=0.5, ti=3, delta=[0.5, 1, 2]).round(1).tolist()
    [125.0, 183.9, 250.0]
    """
    age, asymptote, K, ti, delta = arrays(
        age=(age, FINITE),
        asymptote=(asymptote, POSITIVE),
        K=(K, POSITIVE),
        ti=(ti, FINITE),
        delta=(delta, FINITE),
    )
    with np.errstate(over="ignore"):
        return plain(asymptote * np.exp(power_log(-np.exp(-K * (age - ti)), 1 - delta)))


def weight_at_length(length: ArrayLike, a: ArrayLike, b: ArrayLike = 3) -> Values:
    """Return weight at length by the power law.

    ``W = a L^b``

    Parameters
    ----------
    length : array_like
        Length, in the unit for which `a` was estimated.
    a : array_like
        The weight of a fish one unit long. It changes with the units of both length and weight.
    b : array_like, default 3
        The exponent, without unit.

    Returns
    -------
    float or ndarray
        Weight, in the unit for which `a` was estimated.

    Notes
    -----
    ``b = 3`` assumes that a fish keeps its shape and density as it grows.

    References
    ----------
    Ricker (1975), equation 9.2.

    Examples
    --------
    >>> weight_at_length(50, a=0.01)
    1250.0
    """
    length, a, b = arrays(length=(length, NON_NEGATIVE), a=(a, POSITIVE), b=(b, POSITIVE))
    return plain(a * length**b)


def maturity(length: ArrayLike, L50: ArrayLike, L95: ArrayLike) -> Values:
    """Return the share of fish that are mature at a length, by the logistic curve.

    ``P = 1 / (1 + exp(-ln(19) (L - L50) / (L95 - L50)))``

    Parameters
    ----------
    length : array_like
        Length in any unit. Ages serve as well, with `L50` and `L95` as ages.
    L50, L95 : array_like
        The lengths at which 50% and 95% of fish are mature.

    Returns
    -------
    float or ndarray
        A fraction from 0 to 1.

    Notes
    -----
    Assumes that the curve is symmetric about `L50` and that all large fish are mature.

    References
    ----------
    DeAlteris, chapters I and VI, where the steepness is ``ln(19) / (L95 - L50)``.

    Examples
    --------
    >>> maturity([40, 50], L50=40, L95=50).round(2).tolist()
    [0.5, 0.95]
    """
    from scipy.special import expit

    length, L50, L95 = arrays(length=(length, NON_NEGATIVE), L50=(L50, FINITE), L95=(L95, FINITE))
    L50, L95 = np.broadcast_arrays(L50, L95)
    if (backwards := L95 <= L50).any():
        raise InputError(
            f"L95 must be above L50, but {L95[backwards][0]:g} is not above "
            f"{L50[backwards][0]:g}. Check their order."
        )
    return plain(expit(np.log(19) * (length - L50) / (L95 - L50)))
