"""Fitting stock-recruit curves."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import Columns, columns
from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.display import figures
from fishlab._core.errors import FitError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, Array, option
from fishlab._core.intervals import Interval, delta_method, log_wald, wald
from fishlab._core.least_squares import Optimum, least_squares
from fishlab.recruitment._curves import EQUATIONS
from fishlab.recruitment._models import Scale, reciprocal_model, ricker_model, saturating_model

_NAMES = {"beverton_holt": "Beverton-Holt", "ricker": "Ricker", "shepherd": "Shepherd"}
_ERRORS = {
    "lognormal": "with log-normal errors",
    "normal": "with normal errors",
    "linearised": "by regressing S / R on S",
}
_MEANINGS = {
    "a": "recruits per unit of a very small stock",
    "b": "crowding, per unit of stock",
    "c": "shape; a dome if above 1",
}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class RecruitmentFit(CurveFit):
    """A fitted stock-recruit curve. `predict` gives the median recruitment.

    Attributes
    ----------
    sigma : float
        The standard deviation of the residuals, on the scale that was fitted.
    mean_factor : float
        Mean recruitment over the median: ``exp(sigma^2 / 2)`` with log-normal errors and 1 with
        normal ones. For the line of S / R, it is all recruits observed over all those fitted.
    """

    sigma: float
    mean_factor: float

    def _footer(self) -> list[str]:
        scatter = f"sigma = {figures(self.sigma)}", f"mean / median = {self.mean_factor:.3g}"
        return [*super()._footer(), *scatter]


def _usable(stock: ArrayLike, recruits: ArrayLike, errors: str, k: int, notes: Notes) -> Columns:
    data = columns(stock=(stock, NON_NEGATIVE), recruits=(recruits, NON_NEGATIVE))
    data = data.without_missing(notes)
    zeros = {name: data[name] == 0 for name in ("stock", "recruits")}
    if errors != "normal" and (lost := zeros["stock"] | zeros["recruits"]).any():
        places = "; ".join(f"{n} is 0 at {data.place(z)}" for n, z in zeros.items() if z.any())
        notes.warn(
            f"Left out {lost.sum()} of {len(data)} rows: {places}. Leaving out failed years "
            'flatters a stock; errors="normal" can use zeros.'
        )
        data = data.where(~lost)
    elif (orphans := zeros["stock"] & ~zeros["recruits"]).any():
        notes.warn(
            f"There are recruits but no stock at {data.place(orphans)}, which no curve can "
            "follow. The stock is poorly measured, or recruits come from elsewhere."
        )
    data.need(k + 1)
    spawned = data.where(data["stock"] > 0)
    spawned.need(k, distinct="stock")
    if not spawned["recruits"].any():
        raise FitError("No stock gave any recruits, so there is no curve to fit.")
    if np.ptp(spawned["stock"]) < 1e-8 * data["stock"].max():
        raise FitError("The stock hardly varies, so it cannot show a curve. Add more years.")
    return data


def _intervals(optimum: Optimum, model: str, errors: str) -> dict[str, Interval]:
    """Return intervals that have no upper limit where the data give none."""
    found, se, df = optimum.estimates, optimum.se, optimum.df
    if model == "ricker":
        return {"a": log_wald(found["a"], se["a"], df), "b": wald(found["b"], se["b"], df)}
    inverse = wald(1, se["a"] / found["a"], df)
    a = inverse.through(lambda x: found["a"] / np.maximum(x, 0))
    intervals = {"a": replace(a, kind=f"{a.kind}, on the reciprocal")}
    if model == "shepherd":
        b, c = (log_wald(found[name], se[name], df) for name in "bc")
        return intervals | {"b": b.noting("somewhat too narrow"), "c": c}

    mean = optimum.x.mean()

    def share(*params: Any) -> dict[str, Any]:
        return {"w": params[0] / sum(params) if errors == "linearised" else params[1]}

    error = delta_method(share, optimum.params, optimum.covariance)["w"]
    most = np.inf if errors == "linearised" else 1
    b = wald(share(*optimum.params)["w"], error, df).through(
        lambda w: (1 / np.clip(w, 0, most) - 1) / mean
    )
    return intervals | {"b": replace(b, kind=f"{b.kind}, on the share that survives crowding")}


def _on_a_limit(optimum: Optimum, model: str, errors: str, notes: Notes) -> bool:
    """Refuse a search that found no curve, and say whether the curve that it found is extreme."""
    a, b = optimum.estimates["a"], optimum.estimates["b"]
    # With no crowding, Shepherd's curve is one straight line for many values of b and c.
    uncrowded = model == "shepherd" and (b == 0 or optimum.estimates["c"] < 1e-4)
    if np.isnan(optimum.params).any() or uncrowded:
        advice = "Try a curve with two parameters." if model == "shepherd" else "Plot the data."
        raise FitError(f"These data do not settle the shape of the curve. {advice}")
    if errors == "linearised" and (np.isinf(a) or (optimum.y <= optimum.residuals).any()):
        raise FitError(
            "The line of S / R on S falls to zero or below, which gives no possible curve. "
            'Use errors="lognormal".'
        )
    if np.isinf(a) and model != "ricker":
        curve = "a power of the stock" if model == "shepherd" else "the same at every stock"
        notes.warn(
            f"The best fit is at a limit, where a and b are infinite and recruitment is {curve}. "
            "predict still works, but these data cannot show how a smaller stock would fare."
        )
        return True
    if b <= 0:
        notes.warn(
            f"b is {'negative' if b else 'at its limit of 0'}: recruits per spawner do not fall "
            "as the stock grows. The curve has no ceiling, so do not use it for larger stocks."
        )
    return bool(b == 0 and model != "ricker")


def _as_recruits(fit: CurveFit, optimum: Optimum, scale: Scale, R: Array) -> dict[str, Any]:
    """Return what must change for a line of S / R to speak of recruits."""
    unit = scale.stock / scale.recruits

    def curve(S: Array, *params: Any) -> Array:
        # Beyond the point at which a line reaches zero, recruitment has no limit.
        ratio = unit * np.maximum(optimum.model.curve(S, *params), 0)
        return S / np.where(S == 0, 1, ratio)

    return {
        "y": R,
        "curve": lambda S: curve(S, *optimum.params),
        "resampling": fit.resampling and replace(fit.resampling, curve=curve),
        "residuals": unit * fit.residuals,
        "residual_label": "Observed - fitted S / R",
        "rss": unit**2 * fit.rss,
        # The change of variable from S / R to R.
        "aic": fit.aic - 2 * float(np.log(optimum.y / R).sum()),
        "sigma": float(unit * np.sqrt(fit.rss / optimum.df)),
        "mean_factor": float(R.sum() / curve(optimum.x, *optimum.params).sum()),
    }


def _fit(model: str, stock: ArrayLike, recruits: ArrayLike, errors: str) -> RecruitmentFit:
    notes = Notes()
    data = _usable(stock, recruits, errors, 3 if model == "shepherd" else 2, notes)
    S, R = data["stock"], data["recruits"]
    scale = Scale(S.mean(), R.mean(), on_logs=errors == "lognormal")
    if errors == "linearised":
        optimum = least_squares(reciprocal_model(scale), S, S / scale.stock / (R / scale.recruits))
    elif model == "ricker":
        optimum = least_squares(ricker_model(scale), S, R)
    else:
        optimum = least_squares(saturating_model(scale, free_shape=model == "shepherd"), S, R)

    intervals = {}
    if not _on_a_limit(optimum, model, errors, notes):
        if not np.isfinite([*optimum.se.values()]).all():
            raise FitError("These data do not settle a and b. They need a wider range of stock.")
        intervals = _intervals(optimum, model, errors)
        if np.isinf(intervals["a"].limits(0.95)[1]):
            notes.warn(
                "These data put no upper limit on a (at the 95% level), so they cannot show how "
                "a very small stock would fare."
            )
        if intervals["b"].limits(0.95)[0] <= 0 < optimum.estimates["b"]:
            notes.warn(
                "b could be 0 (at the 95% level), so these data put no ceiling on recruitment."
            )
    fit = curve_fit(
        optimum,
        notes=notes,
        se=optimum.se if intervals else {},
        intervals=intervals,
        method=f"{_NAMES[model]} stock-recruit curve, {_ERRORS[errors]}",
        equation=EQUATIONS[model],
        meanings=_MEANINGS,
        axis_labels=("Stock", "Recruits"),
        x_rule=NON_NEGATIVE,
    )
    parts = {field.name: getattr(fit, field.name) for field in fields(fit)}
    if errors == "linearised":
        return RecruitmentFit(**parts | _as_recruits(fit, optimum, scale, R))
    sigma = float(np.sqrt(fit.rss / optimum.df))
    factor = float(np.exp(sigma**2 / 2)) if scale.on_logs else 1.0
    return RecruitmentFit(**parts, sigma=sigma, mean_factor=factor)


@estimator
def fit_beverton_holt(
    stock: ArrayLike, recruits: ArrayLike, *, errors: str = "lognormal"
) -> RecruitmentFit:
    """Fit a curve that levels off: ``R = a S / (1 + b S)``.

    Parameters
    ----------
    stock : array_like
        Each year's spawning stock, in any unit.
    recruits : array_like
        The recruits that were born of that stock, in whatever year they were counted.
    errors : {"lognormal", "normal", "linearised"}
        Least squares on ``ln R``, on ``R``, or on the line ``S / R = 1 / a + (b / a) S``. The
        last is ruled by the poorest years, and is for checking older work. Only "normal" can use
        zeros; the others leave them out, with a warning.

    Returns
    -------
    Result
        ``a`` and ``b``. ``predict(stock)`` is the median recruitment; multiply it by
        ``mean_factor`` for the mean. ``sigma`` is the scatter. If recruitment does not rise with
        the stock, ``a`` and ``b`` are infinite, with a warning, and the curve is level.

    Notes
    -----
    Assumes that the stock is measured without error, and that the years are independent draws
    about one unchanging curve. For the form ``R = S / (alpha S + beta)``, ``alpha = b / a`` and
    ``beta = 1 / a``.

    References
    ----------
    DeAlteris, chapter VIII; Ricker (1975), sections 11.4.2 and 11.7.

    Examples
    --------
    >>> fit = fit_beverton_holt([250, 1000, 3000, 4000], [400, 1000, 1500, 1600])
    >>> round(fit["a"], 3), round(fit["b"], 6), round(fit.predict(1000))
    (2.0, 0.001, 1000)
    """
    option("errors", errors, list(_ERRORS))
    return _fit("beverton_holt", stock, recruits, errors)


@estimator
def fit_ricker(
    stock: ArrayLike, recruits: ArrayLike, *, errors: str = "lognormal"
) -> RecruitmentFit:
    """Fit a curve that peaks and then falls: ``R = a S exp(-b S)``.

    Parameters
    ----------
    stock : array_like
        Each year's spawning stock, in any unit.
    recruits : array_like
        The recruits that were born of that stock, in whatever year they were counted.
    errors : {"lognormal", "normal", "linearised"}
        Least squares on ``ln R`` or on ``R``. The linearised fit, ``ln(R / S) = ln a - b S``, is
        the log-normal one. Only "normal" can use zeros; the others leave them out, with a warning.

    Returns
    -------
    Result
        ``a`` and ``b``. ``predict(stock)`` is the median recruitment; multiply it by
        ``mean_factor`` for the mean. ``sigma`` is the scatter.

    Notes
    -----
    Assumes that the stock is measured without error, and that the years are independent draws
    about one unchanging curve.

    References
    ----------
    DeAlteris, chapter VIII; Ricker (1975), sections 11.4.2 and 11.6.

    Examples
    --------
    >>> fit = fit_ricker([100, 200, 300, 400], [243, 295, 268, 216])
    >>> round(fit["a"], 1), round(fit["b"], 4)
    (4.0, 0.005)
    """
    option("errors", errors, list(_ERRORS))
    return _fit("ricker", stock, recruits, "lognormal" if errors == "linearised" else errors)


@estimator
def fit_shepherd(
    stock: ArrayLike, recruits: ArrayLike, *, errors: str = "lognormal"
) -> RecruitmentFit:
    """Fit a curve whose shape is free: ``R = a S / (1 + (b S)^c)``.

    Parameters
    ----------
    stock : array_like
        Each year's spawning stock, in any unit.
    recruits : array_like
        The recruits that were born of that stock, in whatever year they were counted.
    errors : {"lognormal", "normal"}
        Least squares on ``ln R``, which leaves out zeros with a warning, or on ``R``.

    Returns
    -------
    Result
        ``a``, ``b`` and ``c``. ``predict(stock)`` is the median recruitment; multiply it by
        ``mean_factor`` for the mean. ``sigma`` is the scatter.

    Notes
    -----
    Assumes what `fit_beverton_holt` does. Few series can settle three parameters. Often ``a`` and
    ``b`` are infinite, with a warning, and the curve is proportional to ``S^(1 - c)``.
    With 25 years, the 95% interval of ``b`` holds the truth only about 90% of the time.

    References
    ----------
    DeAlteris, chapter VIII.

    Examples
    --------
    >>> fit = fit_shepherd([50, 100, 200, 300, 700], [200, 250, 200, 150, 70])
    >>> [round(value, 3) for value in fit.values()]
    [5.0, 0.01, 2.0]
    """
    option("errors", errors, ["lognormal", "normal"])
    return _fit("shepherd", stock, recruits, errors)
