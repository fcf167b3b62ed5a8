"""The growth curve that a delay-difference model needs, fitted to weights at age."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, POSITIVE, Array, number, option, whole_number
from fishlab._core.least_squares import Model, least_squares


def _gains(years: Array, log_rho: Any) -> Array:
    """Return ``(1 - rho^years) / (1 - rho)``, which is `years` at rho = 1."""
    log_rho = np.where(log_rho == 0, 1e-30, log_rho)
    return np.expm1(years * log_rho) / np.expm1(log_rho)


@estimator
def fit_ford_growth(
    age: ArrayLike, weight: ArrayLike, *, k: int, form: str = "general"
) -> CurveFit:
    """Fit the growth of a delay-difference model, in which each year's gain is rho times the last.

    ``w = v + (V - v) (1 - rho^(1 + age - k)) / (1 - rho)``

    Parameters
    ----------
    age : array_like
        Age in years, of each fish or of each mean. Ages below `k` are left out, with a warning.
    weight : array_like
        Weight in any unit.
    k : int
        The age at recruitment.
    form : {"general", "deriso"}
        Deriso's curve has ``v = 0``. These are the growth digits 1 and 2 of Schnute's labels.
        His 3 is a constant weight, which needs no fit.

    Returns
    -------
    CurveFit
        ``rho`` and ``v_ratio``, which is ``v / V``, for `DelayDifference`; the weight ``V`` at
        age `k`; and ``v``, where the curve would be a year earlier.

    Notes
    -----
    Assumes that growth in weight is already slowing at recruitment, and that the scatter is the
    same at every age. With ``rho < 1`` this is von Bertalanffy's curve for length, applied to
    weight, and its K is ``-ln(rho)``. ``v`` only places the curve: it is no real fish's weight.

    References
    ----------
    Schnute (1985), equations 1.14 and 1.21.

    Examples
    --------
    >>> fit = fit_ford_growth([3, 4, 5, 6, 7], [10, 14, 16, 17, 17.5], k=3)
    >>> round(fit["rho"], 3), round(fit["v"], 3)
    (0.5, 2.0)
    """
    option("form", form, ["general", "deriso"])
    number("k", k)
    k, notes, general = whole_number("k", k, least=1), Notes(), form == "general"
    data = columns(age=(age, NON_NEGATIVE), weight=(weight, POSITIVE)).without_missing(notes)
    if (young := data["age"] < k).any():
        notes.warn(f"Left out {data.place(young)}: the curve is only for ages from k = {k} on.")
    data = data.where(~young)
    data.need(2 + general, distinct="age")
    unit = data["weight"].mean()

    def curve(age: Array, log_rho: Any, V: Any, v: Any = 0.0) -> Array:
        return unit * (v + (V - v) * _gains(1 + age - k, log_rho))

    def estimates(log_rho: Any, V: Any, v: Any = None) -> dict[str, Any]:
        v = 0 * V if v is None else v
        return {"rho": np.exp(log_rho), "v_ratio": v / V, "V": unit * V, "v": unit * v}

    starts = [[log_rho, 0.6, 0.3][: 2 + general] for log_rho in (-1.5, -0.5, -0.1, 0.1)]
    advice = "The weights may not rise with age, or may stop rising at once."
    model = Model(curve, estimates)
    optimum = least_squares(model, data["age"], data["weight"], starts=starts, advice=advice)
    found = optimum.estimates
    if found["rho"] >= 1:
        notes.warn(
            "rho is 1 or more, so growth is not slowing at these ages. The model carries that on "
            "for ever, and overstates the weight of old fish."
        )
    if not 0 <= found["v_ratio"] <= 1:
        remedy = 'Use form="deriso".' if found["v"] < 0 else "Take the weight as constant."
        notes.warn(f"v_ratio is outside 0 to 1, which the model does not allow. {remedy}")
    return curve_fit(
        optimum,
        notes=notes,
        se={name: se for name, se in optimum.se.items() if general or name in ("rho", "V")},
        method=f"Ford's growth in weight from age {k}{'' if general else ', with v = 0'}",
        equation="w = v + (V - v) (1 - rho^(1 + age - k)) / (1 - rho)",
        meanings={
            "rho": "a year's growth over the last",
            "v_ratio": "v / V",
            "V": "weight at recruitment",
            "v": "the curve a year earlier",
        },
        axis_labels=("Age", "Weight"),
    )
