"""Growth from tagged fish, which are measured twice and never aged."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import columns
from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import FitError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, POSITIVE, Array
from fishlab._core.least_squares import Model, least_squares
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, GUIDE_COLOUR
from fishlab.growth._curves import VON_BERTALANFFY_MEANINGS, power_gain
from fishlab.growth._schnute import doubt_asymptote

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LARGER = "Tag larger fish too."
# Few tags are out this many years, so a typical time above it is in another unit.
_LONGEST_USUAL_TIME = 20


def _slowed(time: Any, rate: Any) -> Array:
    """Return ``(1 - exp(-rate time)) / rate``, which is the time itself at rate 0."""
    return power_gain(time, -rate)


@estimator
def fit_fabens(released: ArrayLike, recaptured: ArrayLike, years: ArrayLike) -> CurveFit:
    """Fit von Bertalanffy's curve to the growth of tagged fish, by Fabens's method.

    ``recaptured - released = (Linf - released) (1 - exp(-K years))``

    Parameters
    ----------
    released, recaptured : array_like
        The length of each fish at release and at recapture, in one unit. Keep the fish that seem
        to have shrunk: dropping them keeps only the errors of measurement that point upward.
    years : array_like
        Its time at large, in years.

    Returns
    -------
    Result
        ``Linf`` (unit of the lengths) and ``K`` (per year). Tags say nothing of t0.
        ``predict(length)`` is the growth in one year from that length. ``y`` and ``plot`` hold
        each fish's growth scaled to one year; ``residuals`` are of its length at recapture.

    Raises
    ------
    FitError
        If the fish did not grow, or the large grew as fast as the small.

    Notes
    -----
    Assumes that the tag does not slow growth, that growth has no seasons, that length at release
    is exact, and that all fish share one curve. Where each has its own ceiling, the largest fish
    tagged are those with high ones, so ``Linf`` comes out too high and ``K`` too low. The fit
    still predicts growth from length, but its parameters are not those of length at age.

    References
    ----------
    Ricker (1975), section 9.8, after Fabens (1965).

    Examples
    --------
    >>> fit = fit_fabens([20, 25, 30, 40, 50], [30.5, 29.8, 43.4, 45.1, 53.7], [1, 0.5, 2, 1, 1.5])
    >>> round(fit["Linf"]), round(fit["K"], 2)
    (60, 0.3)
    """
    notes = Notes()
    data = columns(
        released=(released, POSITIVE),
        recaptured=(recaptured, POSITIVE),
        years=(years, NON_NEGATIVE),
    ).without_missing(notes)
    if (at_once := data["years"] == 0).any():
        notes.warn(f"Left out {data.place(at_once)}: with years = 0 there was no time to grow.")
    data = data.where(~at_once)
    data.need(2, distinct="released")
    start, end, time = data["released"], data["recaptured"], data["years"]
    if np.median(time) > _LONGEST_USUAL_TIME:
        notes.warn(
            f"The typical time at large is {np.median(time):g}. If that is in days, K is per day: "
            "divide the times by 365.25."
        )
    middle, usual = start.mean(), time.mean()

    # The speed at the mean length and K are nearly independent, and K can pass through zero.
    def gain(length: Array, time: Any, speed: Any, rate: Any) -> Array:
        return (middle * speed - rate * (length - middle)) * _slowed(time / usual, rate)

    def at_recapture(fish: Array, speed: Any, rate: Any) -> Array:
        return start[fish] + gain(start[fish], time[fish], speed, rate)

    def estimates(speed: Any, rate: Any) -> dict[str, Any]:
        return {"Linf": np.where(rate > 0, middle * (1 + speed / rate), np.inf), "K": rate / usual}

    def in_a_year(length: Array, *params: Any) -> Array:
        return gain(length, 1.0, *params)

    if (speed := np.mean(end - start) / middle) <= 0:
        raise FitError(
            "On average these fish did not grow. Check that the first column is the length at "
            "release and the second the length at recapture."
        )
    optimum = least_squares(
        Model(at_recapture, estimates),
        np.arange(len(data)),
        end,
        starts=[[speed, rate] for rate in (0.05, 0.5, 2)],
        advice="The fish may all have reached their final length; tag smaller ones.",
    )
    rate = optimum.params[1]
    if rate <= 1e-6:
        raise FitError(
            f"These data show no asymptote: large fish grew as fast as small ones. {_LARGER}"
        )
    doubt_asymptote(optimum, "Linf", "K", _LARGER, notes, sampled="lengths")
    yearly = (end - start) * _slowed(1 / usual, rate) / _slowed(time / usual, rate)

    def draw(ax: Axes) -> None:
        reach = np.array([start.min(), start.max()])
        ax.axhline(0, color=GUIDE_COLOUR, lw=1)
        area = 40 * time / time.max()
        label = "Observed (larger if longer at large)"
        ax.scatter(start, yearly, area, color=DATA_COLOUR, alpha=0.6, lw=0, label=label)
        ax.plot(reach, in_a_year(reach, *optimum.params), color=FIT_COLOUR, label="Fitted")
        ax.set(xlabel=fit.axis_labels[0], ylabel=fit.axis_labels[1])
        ax.legend()

    fit = curve_fit(
        optimum,
        notes=notes,
        cases="the fish",
        method="Von Bertalanffy growth from tags, by Fabens's method",
        equation="recaptured - released = (Linf - released) (1 - exp(-K years))",
        meanings=VON_BERTALANFFY_MEANINGS | {"Linf": "length at which growth is zero"},
        axis_labels=("Length at release", "Growth in a year"),
        x_rule=NON_NEGATIVE,
        draw=draw,
    )
    return replace(
        fit,
        x=start,
        y=yearly,
        curve=lambda length: in_a_year(length, *optimum.params),
        resampling=fit.resampling and replace(fit.resampling, curve=in_a_year),
    )
