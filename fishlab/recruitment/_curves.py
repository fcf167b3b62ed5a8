"""Three curves of recruits against spawning stock."""

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.inputs import FINITE, NON_NEGATIVE, POSITIVE, Rule, Values, arrays, plain

EQUATIONS = {
    "beverton_holt": "R = a S / (1 + b S)",
    "ricker": "R = a S exp(-b S)",
    "shepherd": "R = a S / (1 + (b S)^c)",
}
SLOPE = Rule(POSITIVE.must_be, POSITIVE.holds, "Give the recruits per unit of a very small stock.")


def beverton_holt(stock: ArrayLike, a: ArrayLike, b: ArrayLike) -> Values:
    """Return recruitment that levels off as the stock grows: ``R = a S / (1 + b S)``.

    Parameters
    ----------
    stock : array_like
        The spawning stock, in any unit.
    a : array_like
        Recruits per unit of a very small stock.
    b : array_like
        Crowding, per unit of stock. Recruitment is half its ceiling, ``a / b``, at ``S = 1 / b``.

    Returns
    -------
    float or ndarray
        Recruits.

    Notes
    -----
    Assumes that the death rate of the young rises with their own number. DeAlteris and Ricker
    write ``R = S / (alpha S + beta)``, so ``a = 1 / beta`` and ``b = alpha / beta``.

    References
    ----------
    DeAlteris, chapter VIII; Ricker (1975), section 11.7.

    Examples
    --------
    >>> beverton_holt(1000, a=2, b=0.001)
    1000.0
    """
    return shepherd(stock, a, b, 1)


def ricker(stock: ArrayLike, a: ArrayLike, b: ArrayLike) -> Values:
    """Return recruitment that peaks and then falls: ``R = a S exp(-b S)``.

    Parameters
    ----------
    stock : array_like
        The spawning stock, in any unit.
    a : array_like
        Recruits per unit of a very small stock.
    b : array_like
        Crowding, per unit of stock. The peak is at ``S = 1 / b``.

    Returns
    -------
    float or ndarray
        Recruits.

    Notes
    -----
    Assumes that the death rate of the young rises with the number of their parents.

    References
    ----------
    DeAlteris, chapter VIII; Ricker (1975), section 11.6.

    Examples
    --------
    >>> round(ricker(1000, a=2, b=0.001), 1)
    735.8
    """
    S, a, b = arrays(stock=(stock, NON_NEGATIVE), a=(a, SLOPE), b=(b, FINITE))
    with np.errstate(over="ignore"):
        return plain(a * (S * np.exp(-b * S)))


def shepherd(stock: ArrayLike, a: ArrayLike, b: ArrayLike, c: ArrayLike) -> Values:
    """Return recruitment that rises, levels off or falls: ``R = a S / (1 + (b S)^c)``.

    Parameters
    ----------
    stock : array_like
        The spawning stock, in any unit.
    a : array_like
        Recruits per unit of a very small stock.
    b : array_like
        Crowding, per unit of stock. It halves the recruits per spawner at ``S = 1 / b``.
    c : array_like
        The shape: always rising below 1, Beverton and Holt's curve at 1, and a dome above 1.

    Returns
    -------
    float or ndarray
        Recruits.

    Notes
    -----
    Assumes no particular cause of crowding. DeAlteris writes ``K`` for ``1 / b``, and ``beta``
    for ``c``.

    References
    ----------
    DeAlteris, chapter VIII.

    Examples
    --------
    >>> shepherd(2000, a=2, b=0.001, c=2)
    800.0
    """
    S, a, b, c = arrays(
        stock=(stock, NON_NEGATIVE), a=(a, SLOPE), b=(b, NON_NEGATIVE), c=(c, POSITIVE)
    )
    with np.errstate(over="ignore"):
        return plain(a * (S / (1 + (b * S) ** c)))
