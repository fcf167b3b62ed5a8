"""Schaefer's and Fox's curves of yield against effort, fitted as if the stock were in balance."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import Columns, columns
from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.display import figures
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, Array, option
from fishlab._core.intervals import Interval, critical_value, over_the_ellipse
from fishlab._core.least_squares import Model, Optimum, least_squares
from fishlab._core.plotting import FIT_COLOUR
from fishlab.stats._line import line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_EQUATIONS = {"schaefer": "Y = a f - b f^2", "fox": "Y = f exp(c - d f)"}
_MEANINGS = {
    "MSY": "maximum sustainable yield",
    "f_MSY": "effort that takes it",
    "a": "catch per effort of the unfished stock",
    "b": "fall in catch per effort, per unit of effort",
    "c": "ln(catch per effort) of the unfished stock",
    "d": "fall in ln(catch per effort), per unit of effort",
}
_NO_PEAK = (
    "Catch per effort does not fall as effort rises, so the yield curve has no peak. The stock "
    "may be lightly fished, or the fleet may have become more efficient."
)


# Both models have two working parameters: the height and the fall of a line, with catch and
# effort measured in units of their means.
def _schaefer(mean_catch: float, mean_effort: float) -> Model:
    def slopes(f: Array, height: Any, fall: Any) -> tuple[Array, Array]:
        u = np.ones_like(height) * f / mean_effort
        return mean_catch * u, -mean_catch * u**2

    def curve(f: Array, height: Any, fall: Any) -> Array:
        return mean_catch * (f / mean_effort) * (height - fall * (f / mean_effort))

    def formula(f: Array, catch: Array, weights: Array) -> Array:
        # An error in catch is f times the error in catch per effort.
        u = f / mean_effort
        height, slope = line(u, catch / mean_catch / u, weights * u**2)
        return np.stack([height, -slope], axis=-1)

    def estimates(height: Any, fall: Any) -> dict[str, Any]:
        best = np.where(fall > 0, np.maximum(height, 0) / (2 * fall), np.inf)
        rate = mean_catch / mean_effort
        return {
            "MSY": mean_catch * best * np.abs(height) / 2,
            "f_MSY": mean_effort * best,
            "a": rate * height,
            "b": rate * fall / mean_effort,
        }

    return Model(curve, estimates, slopes=slopes, formula=formula)


def _fox(mean_catch: float, mean_effort: float, *, on_logs: bool) -> Model:
    def log_curve(f: Array, height: Any, fall: Any) -> Array:
        return np.log(mean_catch * (f / mean_effort)) + height - fall * (f / mean_effort)

    def curve(f: Array, height: Any, fall: Any) -> Array:
        return np.exp(log_curve(f, height, fall))

    def slopes(f: Array, height: Any, fall: Any) -> tuple[Array, Array]:
        scale = np.ones_like(height) if on_logs else curve(f, height, fall)
        return scale, -scale * (f / mean_effort)

    def formula(f: Array, log_catch: Array, weights: Array) -> Array:
        height, slope = line(f / mean_effort, log_catch - log_curve(f, 0, 0), weights)
        return np.stack([height, -slope], axis=-1)

    def estimates(height: Any, fall: Any) -> dict[str, Any]:
        best = np.where(fall > 0, 1 / fall, np.inf)
        return {
            "MSY": mean_catch * best * np.exp(height - 1),
            "f_MSY": mean_effort * best,
            "c": height + np.log(mean_catch / mean_effort),
            "d": fall / mean_effort,
        }

    if on_logs:
        return Model(log_curve, estimates, log_errors=True, slopes=slopes, formula=formula)
    return Model(curve, estimates, slopes=slopes)


def _fox_starts(catch: Array, effort: Array) -> Array:
    """Try peaks from far below the mean effort to far above it, each at its best height."""
    fall = np.geomspace(0.05, 20, 7)
    shapes = effort * np.exp(-fall[:, None] * effort)
    return np.column_stack([np.log(shapes @ catch / np.sum(shapes**2, axis=1)), fall])


def _usable(catch: ArrayLike, effort: ArrayLike, on_logs: bool, notes: Notes) -> Columns:
    data = columns(catch=(catch, NON_NEGATIVE), effort=(effort, NON_NEGATIVE))
    data = data.without_missing(notes)
    closed = data["effort"] == 0
    if (impossible := closed & (data["catch"] > 0)).any():
        raise InputError(
            f"effort is 0 at {data.place(impossible)}, but there is a catch. "
            "Correct the effort, or use NaN if it is unknown."
        )
    if closed.any():
        notes.warn(f"Left out {data.place(closed)}: with no effort there is no catch per effort.")
    data = data.where(~closed)
    if on_logs and (empty := data["catch"] == 0).any():
        notes.warn(
            f"Left out {data.place(empty)}: a catch of 0 has no logarithm. "
            'method="nonlinear" can use it.'
        )
        data = data.where(~empty)
    data.need(2, distinct="effort")
    if not data["catch"].any():
        raise FitError("Every catch is 0, so there is no yield curve to fit.")
    return data


def _raise_doubts(optimum: Optimum, data: Columns, notes: Notes) -> None:
    effort, f_MSY = data["effort"], float(optimum.estimates["f_MSY"])
    if optimum.df > 0:
        margin = critical_value(0.95, optimum.df) * np.sqrt(optimum.covariance[1, 1])
        if optimum.params[1] <= margin:
            notes.warn(
                "The fall in catch per effort could be chance (at the 95% level), so these data "
                "put no upper limit on MSY."
            )
    if not effort.min() <= f_MSY <= effort.max():
        notes.warn(
            f"f_MSY is {figures(f_MSY)}, but effort ran only from {figures(effort.min())} to "
            f"{figures(effort.max())}. The peak is an extrapolation, and rests on the model."
        )
    fitted = optimum.model.predict(effort, *optimum.params)
    if (negative := fitted < -1e-9 * data["catch"].max()).any():
        notes.warn(
            f"The fitted yield is negative at {data.place(negative)}: by this curve the stock "
            'could not survive that effort. Doubt the equilibrium, or try model="fox".'
        )


@estimator
def fit_equilibrium(
    catch: ArrayLike, effort: ArrayLike, *, model: str = "schaefer", method: str = "linear"
) -> CurveFit:
    """Estimate the maximum sustainable yield, taking each year's catch to be sustainable.

    Schaefer: ``Y = a f - b f^2``, so ``f_MSY = a / (2 b)`` and ``MSY = a^2 / (4 b)``.
    Fox: ``Y = f exp(c - d f)``, so ``f_MSY = 1 / d`` and ``MSY = exp(c - 1) / d``.

    This method is discouraged for giving advice. While a stock declines, part of each catch is
    the stock itself, and the fit overstates MSY and its effort.

    Parameters
    ----------
    catch : array_like
        Each year's catch, in any unit of weight.
    effort : array_like
        Each year's fishing effort, in any unit.
    model : {"schaefer", "fox"}
        Whether catch per effort falls with effort in a straight line, or exponentially.
    method : {"linear", "nonlinear"}
        Least squares on catch per effort (its logarithm, for Fox), or on the catch itself.

    Returns
    -------
    Result
        ``MSY`` and ``f_MSY``, in the units of the data, with ``a`` and ``b`` or ``c`` and ``d``.
        ``predict(effort)`` is the equilibrium yield: the median for Fox's line, and negative
        where Schaefer's stock would be gone. ``residuals`` and ``rss`` are on the scale that was
        fitted, so only ``aic`` can be compared among all four fits.

    Notes
    -----
    Assumes that the stock has settled to each year's effort, and that catchability is constant.
    The intervals and the bootstrap also take the years to be independent, and cover none of the
    bias that a changing stock causes.

    References
    ----------
    DeAlteris, chapter VII; Ricker (1975), sections 13.3 and 13.8.

    Examples
    --------
    >>> fit = fit_equilibrium(catch=[90, 160, 250, 210], effort=[10, 20, 50, 70])
    >>> round(fit["MSY"]), round(fit["f_MSY"])
    (250, 50)
    """
    option("model", model, list(_EQUATIONS))
    option("method", method, ["linear", "nonlinear"])
    notes, linear = Notes(), method == "linear"
    data = _usable(catch, effort, model == "fox" and linear, notes)
    Y, f = data["catch"], data["effort"]
    means = float(Y.mean()), float(f.mean())
    if np.ptp(f) < 1e-8 * f.max():
        raise FitError("Effort hardly varies, so it cannot show a curve. Add more years.")

    on_rates = model == "schaefer" and linear
    if model == "schaefer":
        optimum = least_squares(_schaefer(*means), f, Y, weights=f**-2.0 if on_rates else None)
    else:
        starts = None if linear else _fox_starts(Y / means[0], f / means[1])
        optimum = least_squares(_fox(*means, on_logs=linear), f, Y, starts=starts)
    # A constant catch per effort leaves a fall of rounding error, of either sign.
    if optimum.params[1] < 1e-7:
        raise FitError(_NO_PEAK)
    if not optimum.estimates["MSY"] < 1e50 * means[0] or np.isnan(optimum.se.get("MSY", 0)):
        raise FitError(
            "Catch per effort falls too steeply from the lowest effort for a peak to be located. "
            "Check the data, or add years of lighter fishing."
        )
    _raise_doubts(optimum, data, notes)

    def draw(ax: Axes) -> None:
        fit._plot_band(ax, None)
        beyond = np.linspace(0, max(f.max(), 1.2 * fit["f_MSY"]), 200)
        ax.plot(beyond, fit.predict(beyond), ":", color=FIT_COLOUR)
        ax.plot(fit["f_MSY"], fit["MSY"], "D", color=FIT_COLOUR, ms=7, label="MSY")
        ax.set(xlim=(0, None), ylim=(0, None))
        ax.legend()

    # MSY and its effort divide by the slope, so they have no upper limit if it could be zero.
    def interval(name: str) -> Interval:
        def estimate(*params: Array) -> Array:
            return optimum.model.estimates(*params)[name]

        return over_the_ellipse(estimate, optimum.params, optimum.covariance, optimum.df)

    peak = [name for name in ("MSY", "f_MSY") if name in optimum.se]
    fit = curve_fit(
        optimum,
        notes=notes,
        intervals={name: interval(name) for name in peak},
        method=f"{model.title()}'s equilibrium yield curve, by {method} least squares",
        equation=_EQUATIONS[model],
        meanings=_MEANINGS,
        axis_labels=("Effort", "Catch"),
        x_rule=NON_NEGATIVE,
        draw=draw,
    )
    if on_rates:
        label = "Observed - fitted catch per effort"
        return replace(fit, residuals=fit.residuals / f, residual_label=label)
    return fit
