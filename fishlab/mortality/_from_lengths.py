"""Total mortality from lengths alone, with the growth curve as a clock."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import columns
from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import COUNT, NON_NEGATIVE, POSITIVE, Array, array, listing, number
from fishlab._core.intervals import wald
from fishlab._core.least_squares import least_squares
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR, GUIDE_COLOUR
from fishlab._core.result import Result
from fishlab.mortality._total import MEANINGS, doubt_if_not_falling, three_forms, three_intervals
from fishlab.stats._line import line_model
from fishlab.stats._sample import mean_and_sd

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Beyond this share of Linf, length says more about a fish's own ceiling than about its age.
_NEAR_LINF = 0.9
_ASSUMPTION = "these lengths are all fully open to the gear, and that Linf is right"


def _chosen(lower: Array, lengths: Any) -> Array:
    if lengths is None:
        return np.ones(len(lower), dtype=bool)
    limits = array("lengths", lengths)
    if limits.shape != (2,) or not limits[0] < limits[1]:
        raise InputError(f"lengths must be (first, last), such as (30, 55), but it is {lengths!r}.")
    chosen = (lower >= limits[0] * (1 - 1e-9)) & (lower <= limits[1] * (1 + 1e-9))
    if chosen.sum() < 2:
        raise InputError(
            f"lengths={lengths!r} takes in {chosen.sum()} of the classes, which start from "
            f"{lower[0]:g} to {lower[-1]:g}. Choose a range with at least two."
        )
    return chosen


def _class_width(lower: Array, notes: Notes) -> float:
    """Return the one width of the classes. A wider step is a class that has no row."""
    width = np.diff(lower).min()
    steps = np.diff(lower) / width
    if not np.allclose(steps, steps.round(), rtol=0, atol=0.01):
        raise InputError(
            f"length must be in classes of one width, but its steps are "
            f"{listing(np.unique(np.diff(lower).round(6)))}. Regroup the fish."
        )
    if (skipped := steps > 1.5).any():
        notes.warn(
            f"Took every class to be {width:g} wide, and those missing after length "
            f"{listing(lower[:-1][skipped])} to be empty. If a class is wider, regroup the fish."
        )
    return width


@estimator
def length_catch_curve(
    length: ArrayLike,
    catch: ArrayLike,
    *,
    Linf: float,
    K: float,
    lengths: tuple[float, float] | None = None,
) -> CurveFit:
    """Estimate total mortality from a length frequency, by the length-converted catch curve.

    ``ln(catch / dt) = intercept - Z t``, where ``dt = ln((Linf - L1) / (Linf - L2)) / K`` is the
    time to grow through a class, and ``t = -ln(1 - L / Linf) / K`` at its middle length.

    Parameters
    ----------
    length : array_like
        The lower limit of each length class. The classes are of one width.
    catch : array_like
        The number caught in each, over a whole year. A class that is empty, missing or reaches
        `Linf` is left out with a warning.
    Linf, K : float
        Von Bertalanffy's parameters, in the unit of `length` and per year. t0 is not needed.
    lengths : (first, last), optional
        The lower limits of the first and last class to fit. Start past the peak of the plot, and
        stop short of 90% of `Linf`. The default is all, with a warning if that breaks either rule.

    Returns
    -------
    Result
        ``Z`` (per year), and the annual fractions ``S`` and ``A``. ``x`` and ``predict`` are in
        years since t0, and ``y`` is catch over dt.

    Notes
    -----
    Assumes what `catch_curve` assumes, and that all fish follow one growth curve without seasons.
    Lengths show only Z / K, so an error in `K` passes into ``Z`` in proportion. The interval
    takes `Linf` and `K` as exact; try others.

    The line counts every class alike, though the thin ones scatter most. On a sample of 300 fish
    its 95% interval holds the truth only about 87% of the time. That of `z_from_mean_length` does
    not have this fault.

    References
    ----------
    Ricker (1975), section 2.7, shows why the plain slope of a length frequency fails. Dividing
    by dt is the remedy usually credited to Pauly.

    Examples
    --------
    >>> fit = length_catch_curve([20, 25, 30, 35, 40], [338, 254, 182, 122, 74], Linf=60, K=0.2)
    >>> round(fit["Z"], 2)
    0.6
    """
    notes, Linf, K = Notes(), number("Linf", Linf, POSITIVE), number("K", K, POSITIVE)
    data = columns(length=(length, NON_NEGATIVE), catch=(catch, NON_NEGATIVE))
    data = data.without_missing(notes, "length")
    data = data.in_order_of("length", "Give each class once, by its lower limit.")
    data.need(2)
    lower, caught = data["length"], data["catch"]
    upper, chosen = lower + _class_width(lower, notes), _chosen(lower, lengths)
    timed = upper < Linf * (1 - 1e-9)
    for lost, why in (
        (timed & np.isnan(caught), "the catch is missing"),
        (timed & (caught == 0), "a catch of zero has no logarithm"),
        (~timed & (caught != 0), f"a class that reaches Linf = {Linf:g} has no age"),
    ):
        if (lost & chosen).any():
            notes.warn(f"Left out length {listing(lower[lost & chosen])}: {why}.")
    seen = timed & (caught > 0)
    lower, upper, used = lower[seen], upper[seen], chosen[seen]
    if used.sum() < 2:
        raise FitError(
            "Fewer than two of these classes lie below Linf and have any catch, so there is no "
            "slope to fit. Check that Linf is in the unit of length."
        )
    age = -np.log1p(-(lower + upper) / 2 / Linf) / K
    per_year = caught[seen] * K / np.log((Linf - lower) / (Linf - upper))
    if lengths is None and per_year.argmax() > 0:
        notes.warn(
            f"All classes were used, but the curve peaks at length {lower[per_year.argmax()]:g}. "
            "Smaller fish are probably not yet fully caught by the gear, which makes Z too low. "
            "Choose the classes with lengths=(first, last)."
        )
    if (near := used & (upper > _NEAR_LINF * Linf * (1 + 1e-9))).any():
        notes.warn(
            f"The fit includes length {listing(lower[near])}, beyond {_NEAR_LINF:.0%} of Linf, "
            "where length says little about age. Stop sooner with lengths=(first, last)."
        )

    model = line_model(lambda intercept, slope: three_forms(-slope), log_errors=True)
    optimum = least_squares(model, age[used], per_year[used])
    Z, labels = optimum.estimates["Z"], ("Years since t0", "Catch per year in the class")
    doubt_if_not_falling(Z, _ASSUMPTION, notes)

    def draw(ax: Axes) -> None:
        for rows, fill, label in (used, "full", "Used"), (~used, "none", "Left out"):
            if rows.any():
                ax.plot(age[rows], per_year[rows], "o", c=DATA_COLOUR, fillstyle=fill, label=label)
        ax.plot(age[used], model.predict(age[used], *optimum.params), c=FIT_COLOUR, label="Fitted")
        ax.set(xlabel=labels[0], ylabel="Catch / dt (log scale)", yscale="log")
        ax.legend()

    intervals = None
    if optimum.se:
        of_Z = wald(Z, optimum.se["Z"], optimum.df).noting("too narrow for a sample of counts")
        intervals = three_intervals(of_Z)
    return curve_fit(
        optimum,
        notes=notes,
        intervals=intervals,
        method=f"Length-converted catch curve, lengths {lower[used][0]:g} to {upper[used][-1]:g}",
        equation="ln(catch / dt) = intercept - Z t",
        meanings=MEANINGS,
        axis_labels=labels,
        draw=draw,
    )


@estimator
def z_from_mean_length(
    length: ArrayLike, count: ArrayLike | None = None, *, Linf: float, K: float, cutoff: float
) -> Result:
    """Estimate total mortality from the mean length of the fish above a cut-off.

    ``Z = K (Linf - mean) / (mean - cutoff)``

    Parameters
    ----------
    length : array_like
        The length of each fish or, with `count`, the middle of each length class.
    count : array_like, optional
        The number of fish that were measured in each class.
    Linf, K : float
        Von Bertalanffy's parameters, in the unit of `length` and per year.
    cutoff : float
        The length from which fish are fully open to the gear. Shorter fish are not used. With
        classes or rounded lengths, give the lower limit of a class, and not its middle.

    Returns
    -------
    Result
        ``Z`` (per year), the annual fractions ``S`` and ``A``, and the ``mean`` length used.

    Raises
    ------
    FitError
        If the mean is not between `cutoff` and `Linf`.

    Notes
    -----
    Assumes steady recruitment and mortality, a sample from the whole year, and gear that takes
    all larger fish alike. After a change in fishing, the mean takes years to catch up. The
    interval carries that of the mean, and takes `Linf` and `K` as exact; try others.

    References
    ----------
    Ricker (1975), section 9.12, cites Beverton and Holt (1956) without giving their formula.

    Examples
    --------
    >>> round(z_from_mean_length([25, 31, 33, 36, 40, 47], Linf=60, K=0.2, cutoff=30)["Z"], 2)
    0.61
    """
    notes, Linf, K = Notes(), number("Linf", Linf, POSITIVE), number("K", K, POSITIVE)
    cutoff = number("cutoff", cutoff, NON_NEGATIVE)
    if cutoff >= Linf:
        raise InputError(f"cutoff must be below Linf, but {cutoff:g} is not below {Linf:g}.")
    given = {"length": (length, POSITIVE)} | ({} if count is None else {"count": (count, COUNT)})
    data = columns(**given).without_missing(notes)
    sizes, place = np.unique(data["length"], return_inverse=True)
    everyone = np.bincount(place, data.values.get("count")).astype(float)
    above = sizes >= cutoff
    lengths, counts = sizes[above], everyone[above]
    if (n := counts.sum()) < 2:
        raise InputError(
            f"The method needs at least two fish with a length of cutoff = {cutoff:g} or more, "
            f"but there are {n:g}. Check that both are in one unit."
        )
    if count is not None and np.isclose(lengths[0], cutoff, atol=0):
        notes.warn(
            f"cutoff = {cutoff:g} is also the length of a class, which makes Z too high. Give the "
            "middle of each class as length, and the lower limit of one as cutoff."
        )
    mean, sd = mean_and_sd(lengths, counts)
    if not cutoff < mean < Linf:
        raise FitError(
            f"The mean length, {mean:.4g}, must lie between cutoff = {cutoff:g} and Linf = "
            f"{Linf:g}. Check that the growth curve is this stock's, and in the unit of length."
        )

    def rate(mean: Any) -> Any:
        with np.errstate(divide="ignore"):
            return K * np.maximum(Linf - mean, 0) / np.maximum(mean - cutoff, 0)

    def estimates(mean: Any) -> dict[str, Any]:
        return three_forms(rate(mean)) | {"mean": mean}

    def refit(rng: np.random.Generator, m: int) -> Array:
        return (rng.multinomial(round(n), counts / n, size=m) @ lengths / n)[:, None]

    def draw(ax: Axes) -> None:
        ax.hist(sizes, min(len(sizes), 30), weights=everyone, color=DATA_COLOUR, alpha=0.6)
        ax.axvline(cutoff, color=GUIDE_COLOUR, ls="--", label="Cut-off")
        ax.axvline(float(mean), color=FIT_COLOUR, label="Mean above it")
        ax.set(xlabel="Length", ylabel="Fish")
        ax.legend()

    found, se_mean = estimates(mean), sd / np.sqrt(n)
    se_Z, of_mean = K * (Linf - cutoff) / (mean - cutoff) ** 2 * se_mean, wald(mean, se_mean, n - 1)
    return Result(
        method=f"Total mortality from the mean length of fish of {cutoff:g} and over",
        equation="Z = K (Linf - mean) / (mean - cutoff)",
        estimates=found,
        meanings=MEANINGS | {"mean": "mean length above the cut-off"},
        se={"Z": se_Z, "S": found["S"] * se_Z, "A": found["S"] * se_Z, "mean": se_mean},
        intervals=three_intervals(of_mean.through(rate)) | {"mean": of_mean},
        notes=notes,
        n=round(n),
        draw=draw,
        resampling=Resampling("the fish", refit, estimates, len(lengths)),
    )
