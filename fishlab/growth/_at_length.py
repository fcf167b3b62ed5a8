"""Fits of weight and of maturity against length."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import COUNT, NON_NEGATIVE, POSITIVE, Array, Rule, option
from fishlab._core.intervals import log_wald
from fishlab._core.least_squares import Model, Optimum, least_squares
from fishlab.stats._geometric import fit_geometric
from fishlab.stats._line import line_model
from fishlab.stats._logistic import logistic_fit

_YES_OR_NO = Rule(
    "0 or 1 (or False or True)",
    lambda v: (v == 0) | (v == 1),
    "Give one row per fish, or give counts of mature fish together with total=.",
)
# Exponents outside this range are not known in fishes.
_PLAUSIBLE_B = (2, 4)
_METHODS = {
    "log": "least squares on logarithms",
    "nonlinear": "least squares",
    "geometric_mean": "the geometric-mean line of the logarithms",
}


@estimator
def fit_length_weight(length: ArrayLike, weight: ArrayLike, *, method: str = "log") -> CurveFit:
    """Fit the power law of weight on length.

    ``W = a L^b``

    Parameters
    ----------
    length, weight : array_like
        Of each fish, in any units.
    method : {"log", "nonlinear", "geometric_mean"}, default "log"
        ``"log"`` is a straight line through the logarithms. ``"nonlinear"`` is least squares on
        the weights themselves, which lets the heaviest fish decide the curve.
        ``"geometric_mean"`` is Ricker's line through the logarithms, as in `stats.fit_line`. It
        describes shape when both measures scatter; to predict weight, use ``"log"``.

    Returns
    -------
    Result
        ``a``, which depends on both units, and ``b``, which depends on neither.

    Notes
    -----
    ``"log"`` assumes that scatter is proportional to weight, as it usually is. Its ``predict``
    gives the median weight; for the mean, multiply by ``exp(s2 / 2)``, where
    ``s2 = fit.rss / (fit.n - 2)``. That matters only when scatter is above about 15%.

    References
    ----------
    Ricker (1975), section 9.3; DeAlteris, chapter II, example 5.

    Examples
    --------
    >>> fit = fit_length_weight([35, 42, 50, 65, 72], [360, 680, 1150, 2620, 3610])
    >>> round(fit["b"], 2)
    3.17
    """
    option("method", method, list(_METHODS))
    notes = Notes()
    data = columns(length=(length, POSITIVE), weight=(weight, POSITIVE)).without_missing(notes)
    data.need(2, distinct="length")
    lengths, weights = data["length"], data["weight"]
    middle = np.exp(np.log(lengths).mean())

    def estimates(log_middle_weight: Any, b: Any) -> dict[str, Any]:
        return {"a": np.exp(log_middle_weight - b * np.log(middle)), "b": b}

    def centred(length: Array) -> Array:
        return np.log(length / middle)

    intervals = {}
    optimum: Optimum
    if method == "geometric_mean":
        optimum = fit_geometric(
            lengths, weights, estimates, transform=centred, log_errors=True, notes=notes
        )
        if optimum.df:
            intervals["b"] = optimum.slope_interval(optimum.estimates["b"])
    else:
        on_logs = line_model(estimates, transform=centred, log_errors=True)
        optimum = least_squares(on_logs, lengths, weights)
        if method == "nonlinear":
            model = Model(on_logs.predict, estimates)
            optimum = least_squares(model, lengths, weights, starts=optimum.params)

    a, b = optimum.estimates.values()
    if optimum.se:
        intervals["a"] = log_wald(a, optimum.se["a"], optimum.df)
    if not _PLAUSIBLE_B[0] <= b <= _PLAUSIBLE_B[1]:
        # Swapped columns give about 1/3.
        advice = (
            "Check that the first column is length and the second weight."
            if b < 1
            else "Look for mixed units, a stray point, or too narrow a range of lengths."
        )
        notes.warn(
            f"b = {b:.3g} is far from 3, the value for a fish that keeps its shape. {advice}"
        )
    return curve_fit(
        optimum,
        notes=notes,
        cases="the fish",
        intervals=intervals,
        method=f"Weight at length by {_METHODS[method]}",
        equation="W = a L^b",
        meanings={"a": "weight at a length of one unit", "b": "3 if shape does not change"},
        axis_labels=("Length", "Weight"),
        x_rule=NON_NEGATIVE,
    )


@estimator
def fit_maturity(
    length: ArrayLike, mature: ArrayLike, *, total: ArrayLike | None = None
) -> CurveFit:
    """Fit a logistic curve to the share of fish that are mature, by binomial likelihood.

    ``P = 1 / (1 + exp(-ln(19) (L - L50) / (L95 - L50)))``

    Parameters
    ----------
    length : array_like
        Length in any unit. Ages serve as well, and the estimates are then ages.
    mature : array_like
        1 or True for each mature fish, 0 or False for each immature one. With `total`, the
        number of mature fish in each length class.
    total : array_like, optional
        The number of fish examined in each length class.

    Returns
    -------
    Result
        ``L50`` and ``L95``, the lengths at which 50% and 95% are mature. The residuals are
        deviance residuals, so ``rss`` is the deviance.

    Raises
    ------
    FitError
        If the lengths of mature and immature fish do not overlap.

    Notes
    -----
    Assumes that fish are independent, and that mature and immature fish of one length are
    equally likely to be sampled. On a spawning ground they are not, and ``L50`` comes out low.

    The intervals are Fieller's, so they are lopsided, and unbounded if the curve could be level.

    References
    ----------
    DeAlteris, chapters I and VI, for the curve.

    Examples
    --------
    >>> fit = fit_maturity([30, 40, 50], [1, 5, 9], total=[10, 10, 10])
    >>> round(fit["L50"], 1)
    40.0
    """
    notes = Notes()
    if total is None:
        counts = {"mature": (mature, _YES_OR_NO)}
    else:
        counts = {"mature": (mature, COUNT), "total": (total, COUNT)}
    data = columns(length=(length, NON_NEGATIVE), **counts).without_missing(notes)
    if total is not None:
        if (too_many := data["mature"] > data["total"]).any():
            raise InputError(
                f"mature is greater than total at {data.place(too_many)}. "
                "total counts all the fish examined, mature or not."
            )
        data = data.where(data["total"] > 0)
    data.need(2, distinct="length")

    return logistic_fit(
        data["length"],
        data["mature"],
        data.values.get("total", 1) - data["mature"],
        lambda intercept, slope: {
            "L50": -intercept / slope,
            "L95": (np.log(19) - intercept) / slope,
        },
        outcomes=("mature", "immature"),
        notes=notes,
        shares={"L50": 0.5, "L95": 0.95},
        method="Maturity by binomial likelihood",
        equation="P = 1 / (1 + exp(-ln(19) (L - L50) / (L95 - L50)))",
        meanings={"L50": "length at which half are mature", "L95": "length at which 95% are"},
        axis_labels=("Length", "Share mature"),
    )
