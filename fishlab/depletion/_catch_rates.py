"""The size of a stock from the fall in its catch rate during one season."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import Columns, columns
from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.display import figures
from fishlab._core.errors import FitError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, Array, option
from fishlab._core.intervals import Interval, critical_value, fieller, over_the_ellipse
from fishlab._core.least_squares import Optimum, least_squares
from fishlab.stats._line import line_model

_MEANINGS = {
    "N0": "stock at the start, in the unit of the catch",
    "q": "catchability: F per unit of effort",
}
_ASSUMPTION = "The assumption in doubt is that the stock is closed and its catchability constant."
# A line that falls by less than this share over the whole season is flat, but for rounding.
_FLAT = 1e-12


def _season(catch: ArrayLike, effort: ArrayLike, midpoint: bool, notes: Notes) -> Columns:
    """Return the periods that were fished."""
    option("midpoint", midpoint, [False, True])
    data = columns(catch=(catch, NON_NEGATIVE), effort=(effort, NON_NEGATIVE))
    data.refuse_missing("Every later period depends on it, so give your best figure.")
    data.refuse_unexplained("catch", "effort")
    if (idle := data["effort"] == 0).any():
        notes.warn(f"Left out {data.place(idle)}: with no effort there is no catch rate.")
    data = data.where(~idle)
    data.need(2)
    return data


def _so_far(values: Array, midpoint: bool) -> Array:
    """Return the running total at the middle, or the start, of each period."""
    return np.cumsum(values) - values * (0.5 if midpoint else 1)


def _line(
    x: Array, rate: Array, first_rate: Callable[[Any], Any], *, log_errors: bool = False
) -> Optimum:
    """Fit a falling line, of which `first_rate` turns the intercept into q N0."""
    if len(np.unique(x)) < 2:
        raise FitError("Too few periods had any catch to show a fall in the catch rate.")
    least_fall = _FLAT * (1 if log_errors else rate.mean()) / np.ptp(x)

    def estimates(intercept: Any, slope: Any) -> dict[str, Any]:
        N0 = np.where(-slope > least_fall, first_rate(intercept) / -slope, np.inf)
        return {"N0": N0, "q": -slope}

    return least_squares(line_model(estimates, log_errors=log_errors), x, rate)


def _result(
    optimum: Optimum,
    interval: Callable[[], Interval],
    caught: float,
    notes: Notes,
    **description: Any,
) -> CurveFit:
    """Raise the doubts that both methods share, and report the fit."""
    N0, q = (float(optimum.estimates[name]) for name in ("N0", "q"))
    se, intervals = dict(optimum.se), {}
    if np.isinf(N0):
        notes.warn(
            "The catch rate does not fall, so these data put no limit on N0. Either too little of "
            f"the stock was taken to show, or the method does not hold. {_ASSUMPTION}"
        )
        se.pop("N0", None)
    elif se:
        intervals["N0"] = interval() if N0 < caught else interval().at_least(caught, "the catch")
        if q <= critical_value(0.95, optimum.df) * se["q"]:
            notes.warn(
                "The fall in the catch rate could be chance (at the 95% level), so these data put "
                "no upper limit on N0. More of the stock would have to be taken."
            )
    if N0 < caught:
        notes.warn(
            f"N0 = {figures(N0)} is impossible, since {figures(caught)} were caught. {_ASSUMPTION}"
        )
    return curve_fit(
        optimum, notes=notes, se=se, intervals=intervals, meanings=_MEANINGS, **description
    )


@estimator
def leslie(catch: ArrayLike, effort: ArrayLike, *, midpoint: bool = True) -> CurveFit:
    """Estimate a stock from the line of its catch rate against the catch already taken.

    ``catch / effort = q (N0 - K)``, where K is the cumulative catch.

    Parameters
    ----------
    catch : array_like
        The whole catch of each period, in order of time, as numbers or weights.
    effort : array_like
        The effort of each period, in any unit.
    midpoint : bool, default True
        Count K to the middle of each period, as Braaten proposed. ``False`` counts it to the
        start, as Leslie did. Then q is the share taken by a unit of effort, and not a rate.

    Returns
    -------
    Result
        ``N0``, in the unit of `catch`, and ``q``, per unit of effort. ``N0`` is ``inf``, with a
        warning, if the catch rate does not fall.

    Notes
    -----
    Assumes that no fish enter, leave or die except by this catch, and that a unit of effort takes
    the same share of those left throughout. Fish that leave or grow wary make N0 too low.

    The interval of N0 is Fieller's. It has no upper limit unless the slope is significant.

    References
    ----------
    Ricker (1975), section 6.2, after Leslie and Davis (1939) and Braaten (1969).

    Examples
    --------
    >>> fit = leslie([300, 210, 147, 103], [1, 1, 1, 1])
    >>> round(fit["N0"]), round(fit["q"], 2)
    (1000, 0.35)
    """
    notes = Notes()
    data = _season(catch, effort, midpoint, notes)
    optimum = _line(_so_far(data["catch"], midpoint), data["catch"] / data["effort"], np.asarray)
    intercept, slope = optimum.params
    return _result(
        optimum,
        lambda: fieller(intercept, -slope, optimum.covariance * [[1, -1], [-1, 1]], optimum.df),
        data["catch"].sum(),
        notes,
        method=f"Leslie's method, to the {'middle' if midpoint else 'start'} of each period",
        equation="catch / effort = q (N0 - cumulative catch)",
        axis_labels=("Cumulative catch", "Catch per unit of effort"),
    )


@estimator
def delury(catch: ArrayLike, effort: ArrayLike, *, midpoint: bool = True) -> CurveFit:
    """Estimate a stock from the line of its log catch rate against the effort already spent.

    ``ln(catch / effort) = ln(q N0) - q E``, where E is the cumulative effort.

    Parameters
    ----------
    catch : array_like
        The whole catch of each period, in order of time, as numbers or weights. A period with no
        catch has no logarithm, so it is left out with a warning; its effort still counts in E.
    effort : array_like
        The effort of each period, in any unit.
    midpoint : bool, default True
        Count E to the middle of each period, as Braaten proposed, or else to its start.

    Returns
    -------
    Result
        ``N0``, in the unit of `catch`, and ``q``, per unit of effort. ``N0`` is ``inf``, with a
        warning, if the catch rate does not fall.

    Notes
    -----
    Assumes what `leslie` assumes, and that effort is known without error. Catch is usually the
    better known, so prefer `leslie`. The interval of N0 is its range over the confidence ellipse
    of the line, and has no upper limit unless the slope is significant.

    References
    ----------
    Ricker (1975), section 6.3, after DeLury (1947) and Braaten (1969).

    Examples
    --------
    >>> fit = delury([300, 210, 147, 103], [1, 1, 1, 1])
    >>> round(fit["N0"]), round(fit["q"], 2)
    (1006, 0.36)
    """
    notes = Notes()
    data = _season(catch, effort, midpoint, notes)
    if (empty := data["catch"] == 0).any():
        notes.warn(
            f"Left out {data.place(empty)}: a catch of zero has no logarithm. That makes q too "
            "low; leslie has no such trouble."
        )
    spent, rate = _so_far(data["effort"], midpoint), data["catch"] / data["effort"]
    optimum = _line(spent[~empty], rate[~empty], np.exp, log_errors=True)

    def N0(intercept: Array, slope: Array) -> Any:
        return optimum.model.estimates(intercept, slope)["N0"]

    return _result(
        optimum,
        lambda: over_the_ellipse(N0, optimum.params, optimum.covariance, optimum.df),
        data["catch"].sum(),
        notes,
        method=f"DeLury's method, to the {'middle' if midpoint else 'start'} of each period",
        equation="ln(catch / effort) = ln(q N0) - q cumulative effort",
        axis_labels=("Cumulative effort", "Catch per unit of effort"),
    )
