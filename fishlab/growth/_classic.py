"""The two straight-line plots by which von Bertalanffy's curve was fitted before computers."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, POSITIVE, Array, listing, option
from fishlab._core.intervals import delta_method
from fishlab._core.least_squares import Model, least_squares
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, GUIDE_COLOUR
from fishlab.growth._curves import VON_BERTALANFFY, VON_BERTALANFFY_MEANINGS, length_at
from fishlab.stats._geometric import geometric_line
from fishlab.stats._line import line

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _fit_by_plot(
    age: ArrayLike,
    length: ArrayLike,
    *,
    points: Callable[[Array, Array], tuple[Array, Array]],
    rate: Callable[[Array, Array], Array],
    no_growth_slope: float,
    plot_labels: tuple[str, str],
    method: str,
    line: Callable[[Array, Array], tuple[Array, Array]] = line,
) -> CurveFit:
    """Fit a line to ``points(ages, lengths)``, and read Linf where it meets that of no growth.

    ``rate(ages, slope)`` gives K.
    """
    notes = Notes()
    data = columns(age=(age, NON_NEGATIVE), length=(length, POSITIVE)).without_missing(notes)
    data.need(3, distinct="age")
    ages, group, fish = np.unique(data["age"], return_inverse=True, return_counts=True)
    means = np.bincount(group, data["length"]) / fish
    if len(ages) < len(data):
        notes.warn(
            f"The {len(data)} lengths were averaged into {len(ages)} means at age, which count "
            "equally however few fish they hold. fit_von_bertalanffy uses every fish."
        )

    def formula(ages: Array, lengths: Array, weights: Any = None) -> Array:
        with np.errstate(all="ignore"):
            intercept, slope = line(*points(ages, lengths))
            Linf, K = intercept / (no_growth_slope - slope), rate(ages, slope)
            t0 = np.mean(ages[:2] + np.log1p(-lengths[:, :2] / Linf[:, None]) / K[:, None], axis=1)
        params = np.column_stack([Linf, K, t0])
        possible = (K * np.ptp(ages) > 1e-6) & (Linf > 0) & np.isfinite(params).all(axis=1)
        return np.where(possible[:, None], params, np.nan)

    def named(*params: Any) -> dict[str, Any]:
        return dict(zip(VON_BERTALANFFY_MEANINGS, params))

    optimum = least_squares(Model(length_at, named, formula=formula), data["age"], data["length"])
    if np.isnan(optimum.params).any():
        raise FitError(
            "These data show no asymptote: the growth in a year does not fall steadily as length "
            "rises. Add older fish, or use fit_von_bertalanffy with fixed={'Linf': ...}."
        )
    Linf = optimum.estimates["Linf"]
    if Linf > 1.5 * means.max():
        notes.warn(
            f"These data barely show an asymptote: Linf is {Linf / means.max():.1f} times the "
            "largest mean length. Trust the curve only within the ages sampled, or add older fish."
        )

    def draw(ax: Axes) -> None:
        x, y = points(ages, means)
        intercept, slope = line(x, y)
        reach = np.array([x.min(), max(x.max(), Linf)])
        ax.plot(x, y, "o", color=DATA_COLOUR, label="Observed")
        ax.plot(reach, intercept + slope * reach, color=FIT_COLOUR, label="Fitted")
        ax.plot(reach, no_growth_slope * reach, "--", color=GUIDE_COLOUR, lw=1, label="No growth")
        ax.set(xlabel=plot_labels[0], ylabel=plot_labels[1])
        ax.legend()

    # Neighbouring points of either plot share a length, so the regression's own standard errors
    # are wrong. These carry the scatter of the lengths through the whole method.
    se = {}
    if optimum.df > 0:
        variance = np.diag(optimum.rss / optimum.df / fish)
        se = delta_method(lambda *m: named(*formula(ages, np.transpose(m)).T), means, variance)
    return curve_fit(
        optimum,
        notes=notes,
        se=se,
        method=method,
        equation=VON_BERTALANFFY,
        meanings=VON_BERTALANFFY_MEANINGS,
        axis_labels=("Age", "Length"),
        draw=draw,
    )


@estimator
def gulland_holt(age: ArrayLike, length: ArrayLike) -> CurveFit:
    """Estimate von Bertalanffy's parameters from growth rate plotted against mean length.

    ``(L2 - L1) / (age2 - age1) = K Linf - K (L1 + L2) / 2``

    Parameters
    ----------
    age : array_like
        Age in years. The steps between ages need not be equal.
    length : array_like
        Mean length at each age, in any unit.

    Returns
    -------
    Result
        ``Linf`` (unit of `length`), ``K`` (per year, minus the slope) and ``t0`` (years, the
        mean of the values that the two youngest ages imply). ``plot`` draws the straight line;
        ``predict`` and ``residuals`` are of length at age.

    Notes
    -----
    Assumes steady growth within each step, so ``K`` is a little low even on perfect data: by 2%
    when K times the step is 0.5. Use it to see the data, and `fit_von_bertalanffy` to estimate.

    References
    ----------
    DeAlteris, chapter III, after Gulland and Holt (1959).

    Examples
    --------
    >>> round(gulland_holt([1, 2, 3, 4, 5, 6, 7], [25, 36, 42, 47, 51, 53, 54])["K"], 3)
    0.397
    """
    return _fit_by_plot(
        age,
        length,
        points=lambda t, L: ((L[..., 1:] + L[..., :-1]) / 2, np.diff(L) / np.diff(t)),
        rate=lambda ages, slope: -slope,
        no_growth_slope=0,
        plot_labels=("Mean length over the step", "Growth per year"),
        method="Von Bertalanffy growth by the Gulland-Holt plot",
    )


def _equal_step(ages: Array) -> float:
    steps = np.diff(ages)
    if not np.allclose(steps, steps[0], rtol=1e-3, atol=0):
        raise InputError(
            f"age must rise in equal steps for a Ford-Walford plot, but its steps are "
            f"{listing(np.unique(steps.round(6)))}. Use gulland_holt or fit_von_bertalanffy."
        )
    return steps.mean()


@estimator
def ford_walford(age: ArrayLike, length: ArrayLike, *, method: str = "least_squares") -> CurveFit:
    """Estimate von Bertalanffy's parameters from each length plotted against the one before.

    ``L2 = Linf (1 - exp(-K T)) + exp(-K T) L1``, where T is the step in age.

    Parameters
    ----------
    age : array_like
        Age in years, in equal steps.
    length : array_like
        Mean length at each age, in any unit.
    method : {"least_squares", "geometric_mean"}, default "least_squares"
        How the line is fitted, as in `stats.fit_line`. Ricker uses the geometric mean.

    Returns
    -------
    Result
        ``Linf`` (unit of `length`), ``K`` (per year) and ``t0`` (years, the mean of the values
        that the two youngest ages imply). ``plot`` draws the straight line; ``predict`` and
        ``residuals`` are of length at age.

    Notes
    -----
    Least squares assumes that L1 is free of error. It is not, so on noisy means the slope is too
    flat, ``K`` too high and ``Linf`` too low. The geometric mean allows for error in both
    lengths. Prefer `fit_von_bertalanffy` for an estimate.

    References
    ----------
    DeAlteris, chapter III, after Walford (1946); Ricker (1975), equation 9.16.

    Examples
    --------
    >>> round(ford_walford([1, 2, 3, 4, 5, 6, 7], [25, 36, 42, 47, 51, 53, 54])["K"], 3)
    0.405
    """
    option("method", method, ["least_squares", "geometric_mean"])
    geometric = method == "geometric_mean"
    return _fit_by_plot(
        age,
        length,
        points=lambda ages, L: (L[..., :-1], L[..., 1:]),
        rate=lambda ages, slope: -np.log(slope) / _equal_step(ages),
        no_growth_slope=1,
        plot_labels=("Length at one age", "Length at the next age"),
        method="Von Bertalanffy growth by the Ford-Walford plot" + ", geometric mean" * geometric,
        line=geometric_line if geometric else line,
    )
