"""The size of a stock in each year, from catch, effort and the share of new recruits."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import FitError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, Array, number
from fishlab._core.intervals import wald
from fishlab._core.least_squares import Model, least_squares
from fishlab.cpue._years import doubt_the_rates, years_of


@estimator
def allen(catch: ArrayLike, effort: ArrayLike, new_recruits: ArrayLike, *, M: float) -> CurveFit:
    """Estimate a stock in each year by Allen's method, a depletion line that spans years.

    ``catch = q effort (N - catch / 2)``, and ``N_next = (N - catch) exp(-M) / (1 - W_next)``,
    where W is the share of new recruits.

    Parameters
    ----------
    catch : array_like
        The whole catch in each of a run of years, in order, in numbers.
    effort : array_like
        The effort in those years, in any unit.
    new_recruits : array_like
        The share of each year's catch that was not open to fishing the year before. The first
        value is not used.
    M : float
        Natural mortality per year.

    Returns
    -------
    Result
        ``q``, per unit of effort, and ``N`` at the start of each season, in the unit of `catch`.

    Notes
    -----
    Assumes that each year brings recruits, then fishing, then natural deaths; that q is constant;
    and that M and the shares are exact. An error in a share is carried into every later year, so
    keep the run short. The fit minimises the squared errors in the catches.

    ``N - catch / 2`` overstates the mean stock of a heavily fished season, which makes N a few per
    cent low. ``catch / (1 - exp(-q effort))`` is free of that.

    The intervals take every catch to err by the same amount. If errors grow with the catch, as
    they do in counts, a 95% interval holds the truth only about 90% of the time.

    References
    ----------
    Ricker (1975), section 7.8, after Allen (1966).

    Examples
    --------
    >>> fit = allen([4372, 7304, 7750], [10, 20, 30], [0, 0.503, 0.603], M=0.3)
    >>> round(fit["q"], 3), fit["N"].round(-2).tolist()
    (0.04, [13000.0, 12800.0, 10300.0])
    """
    natural = number("M", M, NON_NEGATIVE)
    notes, data = Notes(), years_of(catch, effort, new_recruits)
    data.refuse_missing("Every later year depends on it, so give your best figure.", "catch")
    C, f, years = data["catch"], data["effort"], np.arange(len(data), dtype=float)
    if np.count_nonzero(C) < 2:
        raise FitError("Fewer than two years have any catch, so no fall can be measured.")

    # Each year's stock is `carried` times the first year's, less the dent of earlier catches.
    carried = data["gain"] * np.exp(-natural * years)
    dent = carried * (np.cumsum(C / carried) - C / carried)
    terms = np.array([carried * C.mean(), -dent - C / 2]) * f / f.mean()

    def curve(year: Array, first_catch: Any, F: Any) -> Any:
        return first_catch * np.interp(year, years, terms[0]) + F * np.interp(year, years, terms[1])

    def estimates(first_catch: Any, F: Any) -> dict[str, Any]:
        first = np.where(F > 0, C.mean() * first_catch / F, np.inf)
        return {"q": F / f.mean(), "N": first[..., None] * carried - dent}

    optimum = least_squares(Model(curve, estimates), years, C, starts=[1, 0.3])
    N, se = optimum.estimates["N"], dict(optimum.se)
    if doubt_the_rates({"q": optimum.estimates["q"]}, notes):
        se.pop("N", None)
    elif (too_few := N < C).any():
        notes.warn(
            f"N is below the catch at {data.place(too_few)}, which is impossible. M may be too "
            "high, or the shares of new recruits too low."
        )
    caveat = "too narrow if large catches err the most"
    fit = curve_fit(
        optimum,
        notes=notes,
        se=se,
        intervals={n: wald(optimum.estimates[n], se[n], optimum.df).noting(caveat) for n in se},
        method=f"Allen's method, with M = {natural:g}",
        equation="catch = q effort (N - catch / 2); N_next = (N - catch) exp(-M) / (1 - W_next)",
        meanings={"q": "F caused by one unit of effort", "N": "stock at the start of the season"},
        axis_labels=("Years from the first", "Catch"),
    )
    return replace(fit, estimates={**fit, "N": data.label(N)})
