"""The two shapes of selection curve."""

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.inputs import FINITE, NON_NEGATIVE, POSITIVE, Values, arrays, plain

# The odds of being kept rise from 1/3 to 3 across the selection range.
LN_9 = float(np.log(9))


def logistic(length: ArrayLike, L50: ArrayLike, SR: ArrayLike) -> Values:
    """Return the share of fish that a trawl, or a gear like it, keeps at each length.

    ``s = 1 / (1 + exp(-ln(9) (L - L50) / SR))``

    Parameters
    ----------
    length : array_like
        Length in any unit. Ages serve as well, with `L50` and `SR` in years.
    L50 : array_like
        The length at which half are kept.
    SR : array_like
        The selection range, from the length at which 25% are kept to that at which 75% are.

    Returns
    -------
    float or ndarray
        A fraction from 0 to 1.

    Notes
    -----
    Assumes that the curve is symmetric about `L50`, and that all large fish are kept.

    References
    ----------
    DeAlteris, chapter V, where the steepness is ``ln(9) / SR``.

    Examples
    --------
    >>> logistic([35, 40, 45], L50=40, SR=10).round(2).tolist()
    [0.25, 0.5, 0.75]
    """
    from scipy.special import expit

    length, L50, SR = arrays(length=(length, NON_NEGATIVE), L50=(L50, FINITE), SR=(SR, POSITIVE))
    with np.errstate(over="ignore"):
        return plain(expit(LN_9 * (length - L50) / SR))


def dome(length: ArrayLike, mode: ArrayLike, sd: ArrayLike) -> Values:
    """Return how well a gillnet catches each length, relative to the length that it catches best.

    ``s = exp(-(L - mode)^2 / (2 sd^2))``

    Parameters
    ----------
    length : array_like
        Length in any unit. Ages serve as well, with `mode` and `sd` in years.
    mode : array_like
        The length that is caught best.
    sd : array_like
        The spread of the curve: it has fallen to 0.61 at this distance from the mode.

    Returns
    -------
    float or ndarray
        From 0 to 1, and 1 at the mode. It is not the chance that a fish is caught.

    Notes
    -----
    Assumes a symmetric curve. Where large fish tangle in the net, the right side is too low.

    References
    ----------
    DeAlteris, chapter V; Chapman (1961), section 4.

    Examples
    --------
    >>> dome([55, 60, 70], mode=60, sd=5).round(2).tolist()
    [0.61, 1.0, 0.14]
    """
    length, mode, sd = arrays(length=(length, NON_NEGATIVE), mode=(mode, FINITE), sd=(sd, POSITIVE))
    with np.errstate(over="ignore"):
        return plain(np.exp(-0.5 * ((length - mode) / sd) ** 2))
