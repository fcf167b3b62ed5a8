"""Where a stock-recruit curve meets a replacement line, and steepness."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import InputError
from fishlab._core.inputs import NON_NEGATIVE, POSITIVE, Array, Rule, Values, arrays, option, plain
from fishlab.recruitment._curves import EQUATIONS, SLOPE

CROWDING = Rule(POSITIVE.must_be, POSITIVE.holds, "With no crowding, a stock never settles.")
_STEEP = Rule("above 0.2", lambda v: v > 0.2, "At 0.2 or less, even an unfished stock dies out.")
_STEEP_BELOW_ONE = Rule(
    "above 0.2 and below 1",
    lambda v: (v > 0.2) & (v < 1),
    "For recruitment that hardly depends on the stock, give 0.999.",
)


def shape_of(model: str, c: Any) -> Any:
    """Check the name of a curve, and return Shepherd's c, which is 1 for the other two."""
    option("model", model, list(EQUATIONS))
    if model == "shepherd" and c is None:
        raise InputError('model="shepherd" needs its shape, c. Give c as well as a and b.')
    if model != "shepherd" and c is not None:
        raise InputError(f'c is not part of model="{model}". Leave it out, or use "shepherd".')
    return 1.0 if c is None else c


def crowding_at(model: str, gain: Array, c: Any) -> Array:
    """Return the b S at which a stock settles, if a very small one multiplies by `gain`."""
    gain = np.maximum(gain, 1)
    return np.log(gain) if model == "ricker" else (gain - 1) ** (1 / c)


def equilibrium(
    SSBPR: ArrayLike,
    *,
    model: str,
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike | None = None,
    environment: ArrayLike = 1,
) -> Values:
    """Return the spawning stock that just replaces itself, where ``R(S) = S / SSBPR``.

    That is ``(a SSBPR - 1) / b`` for Beverton and Holt's curve, ``ln(a SSBPR) / b`` for Ricker's
    and ``(a SSBPR - 1)^(1 / c) / b`` for Shepherd's.

    Parameters
    ----------
    SSBPR : array_like
        The spawning stock that one recruit makes in its life, in the units of the curve. For
        salmon, counted alike as spawners and as recruits, it is the share that is not caught.
    model : {"beverton_holt", "ricker", "shepherd"}
        The curve.
    a, b, c : array_like
        Its parameters. Only Shepherd's curve has `c`.
    environment : array_like, default 1
        A factor on recruitment at every stock size: 0.5 for lasting conditions that halve it.

    Returns
    -------
    float or ndarray
        The stock; divide by `SSBPR` for its recruits. It is 0 where the stock collapses, which
        is where ``environment a SSBPR <= 1``.

    Notes
    -----
    Assumes that recruitment has no scatter. On the far side of a steep dome, a stock may swing
    about its equilibrium and never settle there.

    References
    ----------
    DeAlteris, chapter VIII; Ricker (1975), appendix III.

    Examples
    --------
    >>> equilibrium([2, 1, 0.4], model="beverton_holt", a=2, b=0.001)
    array([3000., 1000.,    0.])
    """
    SSBPR, a, b, c, environment = arrays(
        SSBPR=(SSBPR, NON_NEGATIVE),
        a=(a, SLOPE),
        b=(b, CROWDING),
        c=(shape_of(model, c), POSITIVE),
        environment=(environment, NON_NEGATIVE),
    )
    with np.errstate(over="ignore"):
        return plain(crowding_at(model, environment * a * SSBPR, c) / b)


def steepness(
    SSBPR0: ArrayLike, *, model: str, a: ArrayLike, b: ArrayLike, c: ArrayLike | None = None
) -> Values:
    """Return the share of unfished recruitment that a fifth of the unfished stock gives.

    With ``x = a SSBPR0``, that is ``h = x / (4 + x)`` for Beverton and Holt's curve and
    ``h = 0.2 x^0.8`` for Ricker's.

    Parameters
    ----------
    SSBPR0 : array_like
        The spawning stock that one unfished recruit makes in its life, in the units of the curve.
    model : {"beverton_holt", "ricker", "shepherd"}
        The curve.
    a, b, c : array_like
        Its parameters. Only Shepherd's curve has `c`. The answer does not depend on `b`.

    Returns
    -------
    float or ndarray
        Steepness, which is above 0.2. It can exceed 1 only for a dome.

    Notes
    -----
    Assumes that growth, maturity and M are those behind `SSBPR0`: steepness belongs to a curve
    and a life history together. It cannot be compared between different curves.

    References
    ----------
    Derived from the curves of DeAlteris, chapter VIII.

    Examples
    --------
    >>> round(steepness(8, model="beverton_holt", a=2, b=0.001), 3)
    0.8
    """
    SSBPR0, a, b, c = np.broadcast_arrays(
        *arrays(
            SSBPR0=(SSBPR0, POSITIVE),
            a=(a, SLOPE),
            b=(b, CROWDING),
            c=(shape_of(model, c), POSITIVE),
        )
    )
    gain = a * SSBPR0
    if (gain <= 1).any():
        raise InputError(
            f"a times SSBPR0 is {np.nanmin(gain):g}, so even without fishing the stock would die "
            "out, and it has no steepness. Check that the two are in the same units."
        )
    return plain(0.2 * (gain**0.8 if model == "ricker" else gain / (1 + 0.2**c * (gain - 1))))


def from_steepness(
    h: ArrayLike, *, R0: ArrayLike, SSBPR0: ArrayLike, model: str = "beverton_holt"
) -> dict[str, Values]:
    """Return the ``a`` and ``b`` of the curve that has a given steepness and unfished recruitment.

    ``a SSBPR0 = 4 h / (1 - h)`` for Beverton and Holt's curve, and ``(5 h)^1.25`` for Ricker's.

    Parameters
    ----------
    h : array_like
        Steepness: above 0.2, and for Beverton and Holt's curve below 1.
    R0 : array_like
        Recruitment without fishing.
    SSBPR0 : array_like
        The spawning stock that one unfished recruit makes in its life.
    model : {"beverton_holt", "ricker"}
        The curve.

    Returns
    -------
    dict
        ``a`` and ``b``, to unpack into the curve.

    Notes
    -----
    Assumes that the unfished stock is in equilibrium, at ``R0 SSBPR0``. The stock collapses if
    fishing holds its spawning potential ratio below ``1 / (a SSBPR0)``.

    References
    ----------
    Derived from the curves of DeAlteris, chapter VIII.

    Examples
    --------
    >>> from_steepness(0.5, R0=100, SSBPR0=2)
    {'a': 2.0, 'b': 0.015}
    """
    option("model", model, ["beverton_holt", "ricker"])
    h, R0, SSBPR0 = arrays(
        h=(h, _STEEP if model == "ricker" else _STEEP_BELOW_ONE),
        R0=(R0, POSITIVE),
        SSBPR0=(SSBPR0, POSITIVE),
    )
    gain = (5 * h) ** 1.25 if model == "ricker" else 4 * h / (1 - h)
    return {"a": plain(gain / SSBPR0), "b": plain(crowding_at(model, gain, 1) / (R0 * SSBPR0))}
