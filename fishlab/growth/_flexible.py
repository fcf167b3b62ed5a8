"""S-shaped fits of size at age: von Bertalanffy's curve in weight, and Richards's curve."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import FitError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import Array, Rule, number, option
from fishlab._core.intervals import critical_value
from fishlab._core.least_squares import Model, least_squares
from fishlab.growth._curves import VON_BERTALANFFY_MEANINGS, power_gain, power_log
from fishlab.growth._schnute import (
    BENDS,
    aged_sample,
    doubt_asymptote,
    growth_to_come,
    refuse_impossible,
    share_grown,
    trial_curves,
    years_since_zero,
)

_EXPONENT = Rule("from 0.1 to 10", lambda v: (v >= 0.1) & (v <= 10), "It is near 3 for most fish.")
_ERRORS = {"normal": "least squares", "lognormal": "least squares on logarithms"}
_OLDER = "Add older fish."
_TRIAL_DELTAS = (-0.5, 0.3, 0.9, 2.0)


@estimator
def fit_von_bertalanffy_weight(
    age: ArrayLike,
    weight: ArrayLike,
    *,
    b: float = 3,
    weights: ArrayLike | None = None,
    errors: str = "normal",
) -> CurveFit:
    """Fit von Bertalanffy's curve to body weights at age by nonlinear least squares.

    ``W = Winf (1 - exp(-K (age - t0)))^b``

    Parameters
    ----------
    age : array_like
        Age in years, of each fish or of each mean.
    weight : array_like
        Body weight, in any unit.
    b : float, default 3
        The exponent of weight on length, which is held fixed. With ``b=1`` the curve is Ricker's
        equation 9.22, which suits only ages past the fastest growth and has a later t0.
    weights : array_like, optional
        How much each squared residual counts. For means, give the number of fish in each.
    errors : {"normal", "lognormal"}, default "normal"
        ``"lognormal"`` takes scatter to be proportional to weight, as it usually is for single
        fish. The curve is then the median weight.

    Returns
    -------
    Result
        ``Winf`` (unit of `weight`), ``K`` (per year) and ``t0`` (years), as in
        `von_bertalanffy_weight`.

    Raises
    ------
    FitError
        If the b-th root of weight does not rise with age, or does not slow.

    Notes
    -----
    Assumes exact ages, a random sample of each, and one power law of weight on length.

    References
    ----------
    Ricker (1975), section 9.9; DeAlteris, chapter III.

    Examples
    --------
    >>> fit = fit_von_bertalanffy_weight([2, 3, 4, 5, 6, 7, 8], [99, 193, 298, 383, 462, 477, 505])
    >>> round(fit["Winf"]), round(fit["K"], 2)
    (561, 0.45)
    """
    option("errors", errors, list(_ERRORS))
    notes, b, on_logs = Notes(), number("b", b, _EXPONENT), errors == "lognormal"
    data, weights, cases = aged_sample(notes, weights, age=age, weight=weight)
    data.need(3, distinct="age")
    ages, sizes = data["age"], data["weight"]
    youngest, span, unit = ages.min(), np.ptp(ages), sizes.max()

    # The b-th root of weight follows the curve for length.
    def curve(age: Array, first: Any, last: Any, bend: Any) -> Array:
        root = np.maximum(first + (last - first) * share_grown((age - youngest) / span, bend), 0)
        return np.log(unit) + b * np.log(root) if on_logs else unit * root**b

    def estimates(first: Any, last: Any, bend: Any) -> dict[str, Any]:
        return {
            "Winf": unit * (first + growth_to_come(first, last, bend)) ** b,
            "K": bend / span,
            "t0": youngest - years_since_zero(first, last, bend, span),
        }

    roots = (sizes / unit) ** (1 / b)
    starts = trial_curves((ages - youngest) / span, roots, weights)
    starts[:, :2] = np.maximum(starts[:, :2], roots.min())
    model = Model(curve, estimates, log_errors=on_logs)
    optimum = least_squares(model, ages, sizes, starts=starts, weights=weights)
    refuse_impossible(optimum, "weight", _OLDER)
    doubt_asymptote(optimum, "Winf", "K", _OLDER, notes)
    return curve_fit(
        optimum,
        notes=notes,
        cases=cases,
        method=f"Von Bertalanffy growth in weight by {_ERRORS[errors]}",
        equation=f"W = Winf (1 - exp(-K (age - t0)))^{b:g}",
        meanings=VON_BERTALANFFY_MEANINGS
        | {"Winf": "weight of very old fish", "K": "rate of approach to Winf, per year"},
        axis_labels=("Age", "Weight"),
    )


@estimator
def fit_richards(
    age: ArrayLike, size: ArrayLike, *, weights: ArrayLike | None = None, errors: str = "normal"
) -> CurveFit:
    """Fit the curve of Richards and of Chapman, whose shape is a fourth parameter.

    ``size = asymptote (1 - (1 - delta) exp(-K (age - ti)))^(1 / (1 - delta))``

    Parameters
    ----------
    age : array_like
        Age in years, of each fish or of each mean.
    size : array_like
        Length or weight, in any unit.
    weights : array_like, optional
        How much each squared residual counts. For means, give the number of fish in each.
    errors : {"normal", "lognormal"}, default "normal"
        ``"lognormal"`` takes scatter to be proportional to size. The curve is then the median.

    Returns
    -------
    Result
        ``asymptote`` (unit of `size`), ``K`` (per year), ``ti`` (years) and ``delta``, as in
        `richards`. An interval of ``delta`` that holds 0 admits von Bertalanffy's curve, and one
        that holds 1 admits Gompertz's.

    Raises
    ------
    FitError
        If size does not rise with age, shows no asymptote, or leaves the shape without limit.

    Notes
    -----
    Assumes what `fit_von_bertalanffy` assumes. The shape shows mainly in young fish, and without
    them it trades off against ``K`` and ``ti``. This ``K`` can be compared with another only at
    the same ``delta``.

    The curve is fitted directly. Chapman's own search, for the power that straightens a plot of
    increments, always runs to ``delta = 1`` on noisy data.

    References
    ----------
    Chapman (1961), section 3; Ricker (1975), section 9.6.8.

    Examples
    --------
    >>> fit = fit_richards([1, 2, 3, 4, 5, 6, 7, 8], [33, 99, 197, 298, 383, 442, 480, 503])
    >>> round(fit["asymptote"]), round(fit["delta"], 1)
    (536, 1.1)
    """
    option("errors", errors, list(_ERRORS))
    notes, on_logs = Notes(), errors == "lognormal"
    data, weights, cases = aged_sample(notes, weights, age=age, size=size)
    data.need(4, distinct="age")
    ages, sizes = data["age"], data["size"]
    youngest, span, unit = ages.min(), np.ptp(ages), sizes.max()

    # With the end sizes as logarithms, the curve passes smoothly through Gompertz's at power 0.
    def curve(age: Array, first: Any, last: Any, bend: Any, power: Any) -> Array:
        gained = power_gain(last - first, power) * share_grown((age - youngest) / span, bend)
        logs = np.log(unit) + first + power_log(gained, power)
        return logs if on_logs else np.exp(logs)

    def estimates(first: Any, last: Any, bend: Any, power: Any) -> dict[str, Any]:
        to_come = power_log(growth_to_come(0, power_gain(last - first, power), bend), power)
        to_come = np.where(bend > 0, to_come, np.inf)
        return {
            "asymptote": unit * np.exp(first + to_come),
            "K": bend / span,
            "ti": youngest + span * np.log(-power_gain(-to_come, power)) / bend,
            "delta": 1 - power,
        }

    ends = [np.log(sizes[ages == end] / unit).mean() for end in (youngest, ages.max())]
    starts = [[*ends, bend, 1 - delta] for bend in BENDS[:3] for delta in _TRIAL_DELTAS]
    advice = "The data cannot fix a fourth parameter. Use fit_von_bertalanffy or fit_gompertz."
    model = Model(curve, estimates, log_errors=on_logs)
    optimum = least_squares(model, ages, sizes, starts=starts, weights=weights, advice=advice)
    refuse_impossible(optimum, "size", _OLDER)
    if not np.isfinite(optimum.estimates["asymptote"]):
        raise FitError(f"These data show no asymptote: the best curve never levels off. {_OLDER}")
    doubt_asymptote(optimum, "asymptote", "K", _OLDER, notes)
    if optimum.se and critical_value(0.95, optimum.df) * optimum.se["delta"] > 1:
        notes.warn(
            "The shape is poorly determined: delta is uncertain by more than 1, the whole way "
            "from von Bertalanffy's curve to Gompertz's. Add young fish, or use one of those."
        )
    return curve_fit(
        optimum,
        notes=notes,
        cases=cases,
        method=f"Richards growth by {_ERRORS[errors]}",
        equation="size = asymptote (1 - (1 - delta) exp(-K (age - ti)))^(1 / (1 - delta))",
        meanings={
            "asymptote": "size of very old fish",
            "K": "rate of approach, per year",
            "ti": "age of fastest growth, if delta > 0",
            "delta": "0 von Bertalanffy, 1 Gompertz, 2 logistic",
        },
        axis_labels=("Age", "Size"),
    )
