"""What the nonlinear fits of size at age share.

Linf, K and t0 trade off against one another so strongly that a search in them is fragile. The
search here uses the sizes at the youngest and oldest ages and the bend between them (Schnute's
form), which the data fix almost independently, and which passes smoothly through a straight line.
"""

from typing import Any

import numpy as np

from fishlab._core.columns import Columns, columns
from fishlab._core.errors import FitError, Notes
from fishlab._core.inputs import NON_NEGATIVE, POSITIVE, Array
from fishlab._core.intervals import critical_value
from fishlab._core.least_squares import Model, Optimum, least_squares
from fishlab.stats._line import line

# Trial values of K times the span of ages, from almost straight to almost a step.
BENDS = np.array([0.3, 2.0, 6.0, 20.0])
REMEDY = "Add older fish, or hold a parameter at a value from elsewhere with fixed={'Linf': ...}."
# An asymptote this many times the largest fish is a guess, however well the curve fits.
_FAR_BEYOND = 1.5


def share_grown(u: Array, bend: Any) -> Array:
    """Return how much of the growth between the end ages is done at u, from 0 to 1."""
    bend = np.where(bend == 0, 1e-12, bend)
    return np.expm1(-bend * u) / np.expm1(-bend)


def _share_slope(u: Array, bend: Any, share: Array) -> Array:
    exact = (share * np.exp(-bend) - u * np.exp(-bend * u)) / np.expm1(-bend)
    return np.where(np.abs(bend) < 1e-6, u * (1 - u) / 2, exact)


def growth_to_come(first: Any, last: Any, bend: Any) -> Array:
    """Return the asymptote less the first size: infinite if growth never slows."""
    return np.where(bend > 0, (first - last) / np.expm1(-bend), np.inf)


def years_since_zero(first: Any, last: Any, bend: Any, span: float) -> Array:
    """Return how long before the first age the curve was zero: infinite if it never was."""
    return span * np.log1p(np.maximum(first * np.expm1(-bend) / (first - last), -1)) / bend


def trial_curves(u: Array, size: Array, weights: Array) -> Array:
    """Return starting values: the best first and last size for each trial bend."""
    first, gain = line(share_grown(u, BENDS[:, None]), size, weights)
    return np.column_stack([first, first + gain, BENDS])


def fit_free(age: Array, length: Array, weights: Array, remedy: str = REMEDY) -> Optimum:
    """Fit von Bertalanffy's curve with all three parameters free."""
    youngest, span, unit = age.min(), np.ptp(age), length.max()

    def curve(age: Array, first: Any, last: Any, bend: Any) -> Array:
        return unit * (first + (last - first) * share_grown((age - youngest) / span, bend))

    def slopes(age: Array, first: Any, last: Any, bend: Any) -> list[Array]:
        u = (age - youngest) / span
        share = share_grown(u, bend)
        by_bend = (last - first) * _share_slope(u, bend, share)
        return [unit * (1 - share), unit * share, unit * by_bend]

    def estimates(first: Any, last: Any, bend: Any) -> dict[str, Any]:
        Linf = unit * (first + growth_to_come(first, last, bend))
        return {
            "Linf": Linf,
            "K": bend / span,
            "t0": youngest - years_since_zero(first, last, bend, span),
        }

    starts = trial_curves((age - youngest) / span, length / unit, weights)
    model = Model(curve, estimates, slopes=slopes, smooth=True)
    advice = "The fish may all be near their final length; add younger ones."
    optimum = least_squares(model, age, length, starts=starts, weights=weights, advice=advice)
    refuse_impossible(optimum, "length", remedy)
    return optimum


def refuse_impossible(optimum: Optimum, size: str, remedy: str) -> None:
    """Refuse a curve that falls, or that never slows."""
    first, last, bend = optimum.params[:3]
    if last <= first + 1e-9:
        raise FitError(
            f"In these data {size} does not rise with age, so no growth curve fits them. "
            f"Check that the first column is age and the second {size}."
        )
    if bend <= 1e-6:
        raise FitError(
            f"These data show no asymptote: growth has not begun to slow by age "
            f"{optimum.x.max():g}. {remedy}"
        )


def doubt_asymptote(
    optimum: Optimum, name: str, rate: str, remedy: str, notes: Notes, *, sampled: str = "ages"
) -> None:
    """Warn of an asymptote that the data hardly show."""
    asymptote, largest = optimum.estimates[name], optimum.y.max()
    if optimum.model.log_errors:
        largest = np.exp(largest)
    margin = critical_value(0.95, optimum.df) * optimum.se[rate] if optimum.se else 0
    if optimum.estimates[rate] <= margin:
        reason = f"the interval of {rate} reaches zero, where growth would never level off"
    elif asymptote > _FAR_BEYOND * largest:
        reason = f"it is {asymptote / largest:.1f} times the largest fish"
    else:
        return
    notes.warn(
        f"These data barely show an asymptote, and {name} is poorly determined: {reason}. "
        f"Trust the curve only within the {sampled} sampled. {remedy}"
    )


def aged_sample(notes: Notes, weights: Any, **given: Any) -> tuple[Columns, Array, str | None]:
    """Check a sample, and say whether its rows are single fish rather than means at age."""
    rules = {"age": NON_NEGATIVE, "weights": NON_NEGATIVE, "group": NON_NEGATIVE}
    if weights is not None:
        given["weights"] = weights
    data = columns(**{name: (value, rules.get(name, POSITIVE)) for name, value in given.items()})
    data = data.without_missing(notes)
    if weights is not None:
        data = data.where(data["weights"] > 0)
    several_per_age = len(data) >= 2 * len(np.unique(data["age"]))
    weights = data.values.get("weights", np.ones(len(data)))
    return data, weights, "the fish" if several_per_age else None
