"""What can be said of single fish: how fast they grew, and how plump they are."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import (
    POSITIVE,
    Values,
    arrays,
    number,
    plain,
    warn_of_gaps,
)
from fishlab._core.result import Result
from fishlab.stats._sample import labelled_like

if TYPE_CHECKING:
    pass


@estimator
def growth_rates(
    start: ArrayLike, end: ArrayLike, *, years: ArrayLike = 1, b: float | None = None
) -> Result:
    """Express the growth between two sizes as an amount, a fraction and a rate.

    ``absolute = (end - start) / years``, ``instantaneous = ln(end / start) / years`` and
    ``relative = exp(instantaneous) - 1``.

    Parameters
    ----------
    start, end : array_like
        Lengths or weights, in one unit.
    years : array_like, default 1
        The time between them.
    b : float, optional
        If the sizes are lengths, the exponent of weight on length.

    Returns
    -------
    Result
        ``absolute`` (unit of the sizes per year), ``relative`` (the fraction gained in a year)
        and ``instantaneous`` (per year). With `b`, also ``G = b instantaneous``, the
        instantaneous rate of growth in weight, which can be set against Z.

    Notes
    -----
    Mean sizes of different fish give the growth of the population. That is less than the growth
    of its fish if the larger of an age die faster. ``G`` assumes that condition does not change.

    References
    ----------
    Ricker (1975), sections 9.2 and 9.5.

    Examples
    --------
    >>> round(growth_rates(137, 166, b=3)["G"], 3)
    0.576
    """
    notes = Notes()
    given = arrays(start=(start, POSITIVE), end=(end, POSITIVE), years=(years, POSITIVE))
    warn_of_gaps(notes, **dict(zip(("start", "end", "years"), given)))
    first, last, time = np.broadcast_arrays(*given)
    if not first.size:
        raise InputError("start, end or years is empty. Give at least one pair of sizes.")
    rate = np.log(last / first) / time
    found = {"absolute": (last - first) / time, "relative": np.expm1(rate), "instantaneous": rate}
    if b is not None:
        found["G"] = number("b", b, POSITIVE) * rate
    label = labelled_like(start=start, end=end, years=years)
    return Result(
        method="Rates of growth",
        equation="instantaneous = ln(end / start) / years",
        estimates={name: label(values) for name, values in found.items()},
        meanings={
            "absolute": "gain per year",
            "relative": "fraction gained in a year",
            "instantaneous": "rate per year",
            "G": "instantaneous rate in weight",
        },
        notes=notes,
    )


def condition_factor(
    length: ArrayLike, weight: ArrayLike, a: ArrayLike = 0.01, b: ArrayLike = 3
) -> Values:
    """Return the weight of each fish as a multiple of a standard weight for its length.

    ``condition = W / (a L^b)``

    Parameters
    ----------
    length, weight : array_like
        Of each fish. The default `a` suits centimetres and grams.
    a, b : array_like, default 0.01 and 3
        The standard. The default gives Fulton's factor, ``100 W / L^3``, or Clark's if the fish
        are weighed gutted. For millimetres and grams, ``a=1e-5`` gives the same numbers. With
        ``a=1`` and the stock's own `b` it is the allometric factor. With both from
        `fit_length_weight`, it is the relative condition, which centres on 1.

    Returns
    -------
    float or ndarray
        Higher for a fish that is heavy for its length.

    Notes
    -----
    Fulton's factor assumes that b is 3. If it is not, the factor drifts with length, and can
    compare only fish of one size. Groups can be compared only against one shared standard.

    References
    ----------
    Ricker (1975), sections 9.3.3 and 9.3.4, where Fulton's factor lacks the 100.

    Examples
    --------
    >>> condition_factor(20, 120)
    1.5
    """
    length, weight, a, b = arrays(
        length=(length, POSITIVE), weight=(weight, POSITIVE), a=(a, POSITIVE), b=(b, POSITIVE)
    )
    with np.errstate(over="ignore", divide="ignore"):
        return plain(weight / (a * length**b))
