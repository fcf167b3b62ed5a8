"""Fits of von Bertalanffy's and Gompertz's curves to size at age."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import FINITE, POSITIVE, Array, number
from fishlab._core.least_squares import Model, Optimum, least_squares
from fishlab.growth._curves import VON_BERTALANFFY, VON_BERTALANFFY_MEANINGS, length_at
from fishlab.growth._schnute import (
    BENDS,
    REMEDY,
    aged_sample,
    doubt_asymptote,
    fit_free,
    growth_to_come,
    refuse_impossible,
    share_grown,
    trial_curves,
)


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

    trials = {"Linf": [0.0], "K": np.log(BENDS), "t0": [-2.0, -0.5, -0.1]}
    grid: Array = np.stack(np.meshgrid(*(trials[name] for name in free)), axis=-1)
    starts = grid.reshape(-1, len(free))
    model = Model(lambda age, *params: length_at(age, **estimates(*params)), estimates)
    advice = "The data show no asymptote, or the fixed values do not suit them."
    return least_squares(model, age, length, starts=starts, weights=weights, advice=advice)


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
    data, weights, cases = aged_sample(notes, weights, age=age, length=length)
    data.need(3 - len(held), distinct="age")
    sample = data["age"], data["length"], weights
    optimum = _fit_fixed(*sample, held) if held else fit_free(*sample)
    if "Linf" not in held:
        doubt_asymptote(optimum, "Linf", "K", REMEDY, notes)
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
    data, weights, cases = aged_sample(notes, weights, age=age, size=size)
    data.need(3, distinct="age")
    ages, sizes = data["age"], data["size"]
    youngest, span, unit = ages.min(), np.ptp(ages), sizes.max()

    # The logarithm of a Gompertz curve has von Bertalanffy's shape.
    def curve(age: Array, first: Any, last: Any, bend: Any) -> Array:
        return unit * np.exp(first + (last - first) * share_grown((age - youngest) / span, bend))

    def estimates(first: Any, last: Any, bend: Any) -> dict[str, Any]:
        to_come, g = growth_to_come(first, last, bend), bend / span
        ti = youngest + np.log(to_come) / np.abs(g)
        return {"asymptote": unit * np.exp(first + to_come), "g": g, "ti": ti}

    starts = trial_curves((ages - youngest) / span, np.log(sizes / unit), weights)
    optimum = least_squares(Model(curve, estimates), ages, sizes, starts=starts, weights=weights)
    refuse_impossible(optimum, "size", "Add older fish.")
    doubt_asymptote(optimum, "asymptote", "g", "Add older fish.", notes)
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
