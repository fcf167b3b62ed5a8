"""Nonlinear fits of size at age.

Linf, K and t0 trade off against one another so strongly that a search in them is fragile. The
search here uses the sizes at the youngest and oldest ages and the bend between them (Schnute's
form), which the data fix almost independently, and which passes smoothly through a straight line.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import Columns, columns
from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import FINITE, NON_NEGATIVE, POSITIVE, Array, number
from fishlab._core.intervals import critical_value
from fishlab._core.least_squares import Model, Optimum, least_squares
from fishlab.growth._curves import VON_BERTALANFFY, VON_BERTALANFFY_MEANINGS, length_at
from fishlab.stats._line import line

# Trial values of K times the span of ages, from almost straight to almost a step.
_BENDS = np.array([0.3, 2.0, 6.0, 20.0])
_REMEDY = "Add older fish, or hold a parameter at a value from elsewhere with fixed={'Linf': ...}."
# An asymptote this many times the largest fish is a guess, however well the curve fits.
_FAR_BEYOND = 1.5


def _share(u: Array, bend: Any) -> Array:
    """Return how much of the growth between the end ages is done at u, from 0 to 1."""
    bend = np.where(bend == 0, 1e-12, bend)
    return np.expm1(-bend * u) / np.expm1(-bend)


def _share_slope(u: Array, bend: Any, share: Array) -> Array:
    exact = (share * np.exp(-bend) - u * np.exp(-bend * u)) / np.expm1(-bend)
    return np.where(np.abs(bend) < 1e-6, u * (1 - u) / 2, exact)


def _growth_to_come(first: Any, last: Any, bend: Any) -> Array:
    """Return the asymptote less the first size: infinite if growth never slows."""
    return np.where(bend > 0, (first - last) / np.expm1(-bend), np.inf)


def _starts(u: Array, size: Array, weights: Array) -> Array:
    first, gain = line(_share(u, _BENDS[:, None]), size, weights)
    return np.column_stack([first, first + gain, _BENDS])


def _fit_free(age: Array, length: Array, weights: Array) -> Optimum:
    youngest, span, unit = age.min(), np.ptp(age), length.max()

    def curve(age: Array, first: Any, last: Any, bend: Any) -> Array:
        return unit * (first + (last - first) * _share((age - youngest) / span, bend))

    def slopes(age: Array, first: Any, last: Any, bend: Any) -> list[Array]:
        u = (age - youngest) / span
        share = _share(u, bend)
        by_bend = (last - first) * _share_slope(u, bend, share)
        return [unit * (1 - share), unit * share, unit * by_bend]

    def estimates(first: Any, last: Any, bend: Any) -> dict[str, Any]:
        # A curve that bends upward may never have been at zero: its t0 is minus infinity.
        lead = np.log1p(np.maximum(first * np.expm1(-bend) / (first - last), -1)) / bend
        Linf = unit * (first + _growth_to_come(first, last, bend))
        return {"Linf": Linf, "K": bend / span, "t0": youngest - span * lead}

    starts = _starts((age - youngest) / span, length / unit, weights)
    model = Model(curve, estimates, slopes=slopes)
    advice = "The fish may all be near their final length; add younger ones."
    optimum = least_squares(model, age, length, starts=starts, weights=weights, advice=advice)
    _refuse_impossible(optimum, "length", _REMEDY)
    return optimum


def _fit_fixed(age: Array, length: Array, weights: Array, fixed: dict[str, float]) -> Optimum:
    span, unit = np.ptp(age) or 1.0, length.max()
    from_working: dict[str, Callable[[Any], Any]] = {
        "Linf": lambda p: unit * np.exp(p),
        "K": lambda p: np.exp(p) / span,
        "t0": lambda p: age.min() + span * p,
    }
    free = [name for name in from_working if name not in fixed]

    def estimates(*params: Any) -> dict[str, Any]:
        found = {name: from_working[name](p) for name, p in zip(free, params)}
        return {name: found.get(name, fixed.get(name)) for name in from_working}

    trials = {"Linf": [0.0], "K": np.log(_BENDS), "t0": [-2.0, -0.5, -0.1]}
    starts = np.stack(np.meshgrid(*(trials[name] for name in free)), axis=-1).reshape(-1, len(free))
    model = Model(lambda age, *params: length_at(age, **estimates(*params)), estimates)
    advice = "The data show no asymptote, or the fixed values do not suit them."
    return least_squares(model, age, length, starts=starts, weights=weights, advice=advice)


def _refuse_impossible(optimum: Optimum, size: str, remedy: str) -> None:
    first, last, bend = optimum.params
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


def _doubt_asymptote(optimum: Optimum, name: str, rate: str, remedy: str, notes: Notes) -> None:
    asymptote, largest = optimum.estimates[name], optimum.y.max()
    margin = critical_value(0.95, optimum.df) * optimum.se[rate] if optimum.se else 0
    if optimum.estimates[rate] <= margin:
        reason = f"the interval of {rate} reaches zero, where growth would never level off"
    elif asymptote > _FAR_BEYOND * largest:
        reason = f"it is {asymptote / largest:.1f} times the largest fish"
    else:
        return
    notes.warn(
        f"These data barely show an asymptote, and {name} is poorly determined: {reason}. "
        f"Trust the curve only within the ages sampled. {remedy}"
    )


def _sample(notes: Notes, weights: Any, **given: Any) -> tuple[Columns, Array, str | None]:
    """Check a sample, and say whether its rows are single fish rather than means at age."""
    rules = {"age": NON_NEGATIVE, "weights": NON_NEGATIVE}
    if weights is not None:
        given["weights"] = weights
    data = columns(**{name: (value, rules.get(name, POSITIVE)) for name, value in given.items()})
    data = data.without_missing(notes)
    if weights is not None:
        data = data.where(data["weights"] > 0)
    several_per_age = len(data) >= 2 * len(np.unique(data["age"]))
    weights = data.values.get("weights", np.ones(len(data)))
    return data, weights, "the fish" if several_per_age else None


def _checked_fixed(fixed: Any) -> dict[str, float]:
    rules = {"Linf": POSITIVE, "K": POSITIVE, "t0": FINITE}
    if fixed is None:
        return {}
    if not isinstance(fixed, Mapping) or not set(fixed) < set(rules):
        raise InputError(
            f"fixed must hold one or two of Linf, K and t0, as in fixed={{'t0': 0}}, "
            f"but it is {fixed!r}."
        )
    return {name: number(f"fixed[{name!r}]", value, rules[name]) for name, value in fixed.items()}


@estimator
def fit_von_bertalanffy(
    age: ArrayLike,
    length: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    fixed: Mapping[str, float] | None = None,
) -> CurveFit:
    """Fit von Bertalanffy's curve to lengths at age by nonlinear least squares.

    ``L = Linf (1 - exp(-K (age - t0)))``

    Parameters
    ----------
    age : array_like
        Age in years, of each fish or of each mean.
    length : array_like
        Length in any unit.
    weights : array_like, optional
        The weight of each squared residual. For mean lengths, give the number of fish in each.
    fixed : dict, optional
        One or two parameters to hold, such as ``{"t0": 0}``.

    Returns
    -------
    Result
        ``Linf`` (unit of `length`), ``K`` (per year) and ``t0`` (years). The bootstrap resamples
        fish if there are at least two per age on average, and residuals otherwise.

    Raises
    ------
    FitError
        If growth does not slow within the ages sampled, or length does not rise with age.

    Notes
    -----
    Assumes that ages are exact, that the fish of each age are a random sample of that age, and
    that lengths scatter equally at all ages (or as `weights` say). The intervals are symmetric,
    which flatters a poorly determined ``Linf``; the bootstrap shows its true lopsidedness.

    References
    ----------
    DeAlteris, chapter III; Ricker (1975), section 9.6.

    Examples
    --------
    >>> fit = fit_von_bertalanffy([1, 2, 3, 4, 5, 6, 7], [25, 36, 42, 47, 51, 53, 54])
    >>> round(fit["Linf"], 1), round(fit["K"], 3)
    (57.5, 0.385)
    """
    notes, held = Notes(), _checked_fixed(fixed)
    data, weights, cases = _sample(notes, weights, age=age, length=length)
    data.need(3 - len(held), distinct="age")
    sample = data["age"], data["length"], weights
    optimum = _fit_fixed(*sample, held) if held else _fit_free(*sample)
    if "Linf" not in held:
        _doubt_asymptote(optimum, "Linf", "K", _REMEDY, notes)
    return curve_fit(
        optimum,
        notes=notes,
        cases=cases,
        se={name: se for name, se in optimum.se.items() if name not in held},
        method="Von Bertalanffy growth by least squares",
        equation=VON_BERTALANFFY,
        meanings=VON_BERTALANFFY_MEANINGS | dict.fromkeys(held, "held fixed"),
        axis_labels=("Age", "Length"),
    )


@estimator
def fit_gompertz(age: ArrayLike, size: ArrayLike, *, weights: ArrayLike | None = None) -> CurveFit:
    """Fit Gompertz's curve to lengths or weights at age by nonlinear least squares.

    ``size = asymptote exp(-exp(-g (age - ti)))``

    Parameters
    ----------
    age : array_like
        Age in years, of each fish or of each mean.
    size : array_like
        Length or weight, in any unit.
    weights : array_like, optional
        The weight of each squared residual. For mean sizes, give the number of fish in each.

    Returns
    -------
    Result
        ``asymptote`` (unit of `size`), ``g`` (per year) and ``ti`` (years), as in `gompertz`.

    Raises
    ------
    FitError
        If the relative growth rate does not fall with age, or size does not rise.

    Notes
    -----
    Assumes what `fit_von_bertalanffy` assumes. Both have three parameters, so on the same data
    their ``aic`` can be compared.

    References
    ----------
    Ricker (1975), section 9.10; DeAlteris, chapter III.

    Examples
    --------
    >>> fit = fit_gompertz([2, 3, 4, 5, 6, 7, 8], [99, 193, 298, 383, 462, 477, 505])
    >>> round(fit["g"], 2)
    0.55
    """
    notes = Notes()
    data, weights, cases = _sample(notes, weights, age=age, size=size)
    data.need(3, distinct="age")
    ages, sizes = data["age"], data["size"]
    youngest, span, unit = ages.min(), np.ptp(ages), sizes.max()

    # The logarithm of a Gompertz curve has von Bertalanffy's shape.
    def curve(age: Array, first: Any, last: Any, bend: Any) -> Array:
        return unit * np.exp(first + (last - first) * _share((age - youngest) / span, bend))

    def estimates(first: Any, last: Any, bend: Any) -> dict[str, Any]:
        to_come, g = _growth_to_come(first, last, bend), bend / span
        ti = youngest + np.log(to_come) / np.abs(g)
        return {"asymptote": unit * np.exp(first + to_come), "g": g, "ti": ti}

    starts = _starts((ages - youngest) / span, np.log(sizes / unit), weights)
    optimum = least_squares(Model(curve, estimates), ages, sizes, starts=starts, weights=weights)
    _refuse_impossible(optimum, "size", "Add older fish.")
    _doubt_asymptote(optimum, "asymptote", "g", "Add older fish.", notes)
    return curve_fit(
        optimum,
        notes=notes,
        cases=cases,
        method="Gompertz growth by least squares",
        equation="size = asymptote exp(-exp(-g (age - ti)))",
        meanings={
            "asymptote": "mean size of very old fish",
            "g": "rate at which relative growth fades, per year",
            "ti": "age of fastest growth",
        },
        axis_labels=("Age", "Size"),
    )
