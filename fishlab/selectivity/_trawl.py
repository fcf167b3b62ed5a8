"""What the trawl experiments share: a rising curve, and what is reported of it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import Columns, columns
from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import FitError, Notes
from fishlab._core.inputs import COUNT, NON_NEGATIVE, POSITIVE, Array, number
from fishlab._core.intervals import Interval, log_wald, wald
from fishlab._core.least_squares import Model, least_squares
from fishlab.selectivity._curves import LN_9

# Takes the intercept and slope of the logit against length.
Report: TypeAlias = Callable[[Any, Any], Mapping[str, Any]]

DESCRIPTION: dict[str, Any] = {
    "equation": "s = 1 / (1 + exp(-ln(9) (L - L50) / SR))",
    "meanings": {
        "L50": "length at which half are kept",
        "SR": "selection range, L75 - L25",
        "selection_factor": "L50 / mesh",
        "split": "share entering the test net",
        "scale": "catch per unit of stock, for fish too large to escape",
    },
    "axis_labels": ("Length", "Share kept"),
    "x_rule": NON_NEGATIVE,
}
# Starting values on the scale of standardised length: L50, and the log of the slope.
STARTS = [(middle, log_slope) for middle in (-1, 0, 1) for log_slope in (0.5, 2)]
_TOO_FEW_ON_THE_SLOPE = (
    "Fewer than two lengths lie on the rising part of the curve, so the data cannot show how "
    "steep it is. Use narrower length classes, or catch more fish around the changeover."
)

_PLATEAU = 0.9
_NO_PLATEAU = 0.01
_WHOLE_FISH = replace(
    COUNT, remedy="The likelihood needs the numbers measured, not rates or raised numbers."
)


CURVES = {
    "logistic": DESCRIPTION["equation"],
    "probit": "s = Phi(1.349 (L - L50) / SR), where Phi is the normal distribution function",
}


def log_kept(z: Array, curve: str) -> Array:
    """Return ln s, where ``z = ln(9) (L - L50) / SR``. Both curves have the same quartiles."""
    from scipy.special import log_expit, log_ndtr, ndtri

    return np.asarray(log_expit(z) if curve == "logistic" else log_ndtr(z * 2 * ndtri(0.75) / LN_9))


def levels_off(kept: Array) -> Array:
    """Say whether a curve, at distinct lengths along the last axis, is neither step nor tail."""
    return np.asarray(has_a_slope(kept) & (kept[..., -1] > _NO_PLATEAU))


def doubt_the_plateau(top: float, scale: str, remedy: str, notes: Notes) -> None:
    """Warn if even the largest fish are not all kept, for `scale` is measured on those."""
    if top < _PLATEAU:
        notes.warn(
            f"The curve keeps only {top:.0%} of even the largest fish, so L50 and {scale} are "
            f"hard to tell apart. {remedy}"
        )


def catches(length: ArrayLike, notes: Notes, *, whole: bool, **nets: ArrayLike) -> Columns:
    """Check the catches of two nets, and return the lengths at which there are any fish."""
    rule = _WHOLE_FISH if whole else NON_NEGATIVE
    data = columns(length=(length, NON_NEGATIVE), **{n: (c, rule) for n, c in nets.items()})
    data = data.without_missing(notes)
    data = data.where(np.any([data[name] > 0 for name in nets], axis=0))
    data.need(2, distinct="length")
    for name in nets:
        if not data[name].any():
            raise FitError(f"{name} holds no fish, so there is nothing to compare.")
    return data


def reporter(mesh: float | None) -> Report:
    """Return the function that gives the estimates from the line of the logit."""
    size = None if mesh is None else number("mesh", mesh, POSITIVE)

    def report(intercept: Any, slope: Any) -> dict[str, Any]:
        found = {"L50": -intercept / slope, "SR": LN_9 / slope}
        return found if size is None else found | {"selection_factor": found["L50"] / size}

    return report


def trawl_intervals(
    estimates: Mapping[str, Any], se: Mapping[str, Any], df: float = np.inf
) -> dict[str, Interval]:
    """Return Wald intervals, with that of SR on the log scale so that it stays above zero."""
    return {n: (log_wald if n == "SR" else wald)(estimates[n], e, df) for n, e in se.items()}


def doubt_if_extrapolated(L50: float, length: Array, notes: Notes) -> None:
    """Warn of an L50 that no sampled length supports."""
    if not length.min() <= L50 <= length.max():
        notes.warn(
            f"L50 lies outside the lengths used ({length.min():g} to {length.max():g}), "
            "so it is an extrapolation."
        )


def has_a_slope(kept: Array) -> Array:
    """Say whether a curve, at distinct lengths along the last axis, is more than a step."""
    return np.sum((kept > 1e-3) & (kept < 1 - 1e-3), axis=-1) >= 2


def refuse_unless_rising(length: Array, share: Array, weights: Array, nets: str) -> None:
    """Refuse data in which longer fish are no more likely to be kept."""
    deviations = [v - np.average(v, weights=weights) for v in (length / length.max(), share)]
    if np.average(deviations[0] * deviations[1], weights=weights) < 1e-12:
        raise FitError(
            f"The share kept does not rise with length. Check that {nets} have not been swapped."
        )


def fit_shares(
    length: Array, share: Array, report: Report, *, nets: str, method: str, notes: Notes
) -> CurveFit:
    """Fit the curve to observed shares by unweighted least squares."""
    from scipy.special import expit

    refuse_unless_rising(length, share, np.ones_like(share), nets)
    centre, spread = length.mean(), np.ptp(length) / 4

    def estimates(middle: Any, log_slope: Any) -> Mapping[str, Any]:
        slope = np.exp(log_slope) / spread
        return report(-slope * (centre + middle * spread), slope)

    def curve(x: Array, middle: Any, log_slope: Any) -> Array:
        return expit(np.exp(log_slope) * ((x - centre) / spread - middle))

    model = Model(curve, estimates)
    optimum = least_squares(model, length, share, starts=STARTS, advice=_TOO_FEW_ON_THE_SLOPE)
    if not has_a_slope(curve(np.unique(length), *optimum.params)):
        raise FitError(_TOO_FEW_ON_THE_SLOPE)
    doubt_if_extrapolated(optimum.estimates["L50"], length, notes)
    intervals = trawl_intervals(optimum.estimates, optimum.se, optimum.df)
    return curve_fit(optimum, notes=notes, intervals=intervals, method=method, **DESCRIPTION)
