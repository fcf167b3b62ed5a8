"""The least that a cohort can have numbered: the sum of its later catches."""

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE
from fishlab._core.result import Result
from fishlab.cohort._table import refuse_no_catch, table


@estimator
def virtual_population(catch: ArrayLike) -> Result:
    """Sum each cohort's later catches, for a floor under its number and a ceiling on fishing.

    ``V[year, age] = C[year, age] + V[year + 1, age + 1]``, and ``u_upper = C / V``.

    Parameters
    ----------
    catch : array_like
        Numbers caught, in any unit: one cohort from youngest to oldest, or a table with a row
        for each year and a column for each age. It must be the whole catch, not a sample.

    Returns
    -------
    Result
        ``V``, the fish known to have been alive at the start of each age, and ``u_upper``, the
        most that the exploitation rate can have been. Both have the shape and labels of `catch`.
        ``-ln(1 - u_upper)`` is the ceiling on F, and that over the effort is the ceiling on q.

    Notes
    -----
    Assumes only that catches and ages are right, and that no fish join the cohort later. V leaves
    out the fish that die naturally and those still alive when the table ends, so the bounds are
    loose for the last years and the oldest ages. Where F and M are constant and a cohort has been
    followed to its end, ``C / V`` equals the total annual mortality A. `vpa` adds the missing fish.

    References
    ----------
    Ricker (1975), section 8.2, after Boiko (1934) and Fry (1949).

    Examples
    --------
    >>> virtual_population([100, 500, 300, 200])["V"].tolist()
    [1100.0, 1000.0, 500.0, 200.0]
    """
    data, notes = table("catch", catch, NON_NEGATIVE), Notes()
    C = data.values
    refuse_no_catch(C)
    if C.ndim == 1:
        V = np.cumsum(C[::-1])[::-1]
    else:
        V = C.copy()
        for year in reversed(range(len(C) - 1)):
            V[year, :-1] += V[year + 1, 1:]
    # With no fish known to be alive, nothing shows that fishing would not have taken them all.
    u_upper = np.divide(C, V, out=np.ones_like(C), where=V > 0)
    return Result(
        method="Virtual population",
        equation="V = this catch + all later catches of the cohort; u_upper = C / V",
        estimates={"V": data.label(V), "u_upper": data.label(u_upper)},
        meanings={"V": "least number alive at the start", "u_upper": "greatest share caught"},
        notes=notes,
        draw=lambda ax: data.draw(ax, V, C),
    )
