"""Total mortality from the slope of a catch curve."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import Columns, columns
from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, Array, array, listing, option
from fishlab._core.intervals import wald
from fishlab._core.least_squares import least_squares
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab.mortality._total import MEANINGS, doubt_if_not_falling, three_forms, three_intervals
from fishlab.stats._line import line_model

if TYPE_CHECKING:
    from matplotlib.axes import Axes


# The logarithm of a smaller count is too erratic to count as much as the others.
_FEWEST_AT_AN_AGE = 5
ASSUMPTION = "these ages are all fully open to the gear, and began as cohorts of one size"


def ages_text(ages: Array) -> str:
    return f"age{'s' if len(ages) > 1 else ''} {listing(ages)}"


def age_range(age: ArrayLike, catch: ArrayLike, ages: Any, notes: Notes) -> tuple[Columns, Columns]:
    """Return the whole sample in order of age, and the part of it that is to be fitted."""
    data = columns(age=(age, NON_NEGATIVE), catch=(catch, NON_NEGATIVE))
    data = data.without_missing(notes, "age")
    data = data.in_order_of("age", "Pick one year or cohort, or sum the catch at each age.")
    data.need(2)
    if ages is None:
        peak = data["age"][np.argmax(np.nan_to_num(data["catch"]))]
        if peak != data["age"][0]:
            notes.warn(
                f"All ages were used, but the catch peaks at age {peak:g}. Younger fish are "
                "probably not yet fully caught by the gear, which makes Z too low. "
                "Choose the ages with ages=(first, last)."
            )
        return data, data
    limits = array("ages", ages)
    if limits.shape != (2,) or not limits[0] < limits[1]:
        raise InputError(f"ages must be (first, last), such as (4, 14), but it is {ages!r}.")
    chosen = data.where((data["age"] >= limits[0]) & (data["age"] <= limits[1]))
    if len(chosen) < 2:
        raise InputError(
            f"ages={ages!r} takes in {len(chosen)} of the ages given, which run from "
            f"{data['age'][0]:g} to {data['age'][-1]:g}. Choose a range with at least two."
        )
    return data, chosen


def drawing(data: Columns, used: Array, curve: Callable[[Array], Array]) -> Callable[[Axes], None]:
    def draw(ax: Axes) -> None:
        seen, fitted = data["catch"] > 0, np.isin(data["age"], used)
        for rows, fill, label in (fitted, "full", "Used"), (~fitted, "none", "Left out"):
            if (rows & seen).any():
                points = data["age"][rows & seen], data["catch"][rows & seen]
                ax.plot(*points, "o", color=DATA_COLOUR, fillstyle=fill, label=label)
        ax.plot(used, curve(used), color=FIT_COLOUR, label="Fitted")
        ax.set(xlabel="Age", ylabel="Catch (log scale)", yscale="log")
        ax.locator_params(axis="x", integer=True)
        ax.legend()

    return draw


def _doubt_thin_ages(chosen: Columns, notes: Notes) -> None:
    """Warn of counts too small for the plain line. Values that are not whole are not counts."""
    catch = chosen["catch"]
    thin = catch < _FEWEST_AT_AN_AGE
    if thin.any() and np.array_equal(catch, catch.round()):
        notes.warn(
            f"There are fewer than {_FEWEST_AT_AN_AGE} fish at {ages_text(chosen['age'][thin])}. "
            "The plain line trusts such counts as much as the rest, so Z tends to be too low and "
            "its interval often misses. For aged fish use chapman_robson, and for tags "
            "tagging.fit_returns."
        )


@estimator
def catch_curve(
    age: ArrayLike,
    catch: ArrayLike,
    *,
    ages: tuple[float, float] | None = None,
    weighted: bool = False,
) -> CurveFit:
    """Estimate total mortality from the slope of log catch against age.

    ``ln(catch) = intercept - Z age``

    Parameters
    ----------
    age : array_like
        Age in years, each once.
    catch : array_like
        The number, or number per unit of effort, at each age. An age with a zero or missing
        catch has no logarithm, and is left out with a warning.
    ages : (first, last), optional
        The ages to fit, inclusive. Start at the peak of the catch or one age later, and leave
        out a plus group. The default is all ages, with a warning if the first is not the peak.
    weighted : bool, default False
        Weight each age by the log catch that the plain line predicts for it, so that the few
        old fish count for less. Ages predicted to hold under one fish get no weight. The result
        then depends on the unit of `catch`, which should be the number of fish aged.

    Returns
    -------
    Result
        ``Z`` (per year), and the annual fractions ``S`` and ``A``.

    Notes
    -----
    Assumes that the ages fitted are equally open to the gear, that they die at one rate which
    has not changed, and (for a sample from one year) that recruitment has had no trend.

    On counts that dwindle to a few fish, the plain line is too flat: an old age is seen only when
    it is lucky. With 200 fish fitted to the oldest, its 95% interval holds the truth under 60% of
    the time. A warning says if a count is below 5. Use `chapman_robson` then.

    References
    ----------
    Ricker (1975), section 2.2; DeAlteris, chapter IV. The weights are those of Maceina and
    Bettoli (1998), as the R package FSA applies them.

    Examples
    --------
    >>> round(catch_curve([1, 2, 3, 4, 5], [30, 160, 80, 40, 20], ages=(2, 5))["Z"], 4)
    0.6931
    """
    option("weighted", weighted, [False, True])
    notes = Notes()
    data, chosen = age_range(age, catch, ages, notes)
    for lost, why in (np.isnan(chosen["catch"]), "missing"), (chosen["catch"] == 0, "zero"):
        if lost.any():
            notes.warn(
                f"Left out {ages_text(chosen['age'][lost])}: the catch is {why}, "
                "so it has no logarithm."
            )
    chosen = chosen.where(chosen["catch"] > 0)
    if len(chosen) < 2:
        raise FitError("Fewer than two of these ages have any catch, so there is no slope to fit.")

    model = line_model(lambda intercept, slope: three_forms(-slope), log_errors=True)
    optimum = least_squares(model, chosen["age"], chosen["catch"])
    if weighted:
        weights = np.maximum(optimum.y - optimum.residuals, 0)
        if np.count_nonzero(weights) < 2:
            raise FitError(
                "The weighted fit needs numbers of fish, but the plain line predicts under one "
                "fish at all ages but one at most. For catch rates or shares, use weighted=False."
            )
        if not weights.all():
            notes.warn(
                f"Gave weight 0 to {ages_text(chosen['age'][weights == 0])}, where the plain "
                "line predicts less than one fish."
            )
        optimum = least_squares(model, chosen["age"], chosen["catch"], weights=weights)
    else:
        _doubt_thin_ages(chosen, notes)

    Z = optimum.estimates["Z"]
    doubt_if_not_falling(Z, ASSUMPTION, notes)
    used = chosen["age"][optimum.weights > 0]
    return curve_fit(
        optimum,
        notes=notes,
        intervals=three_intervals(wald(Z, optimum.se["Z"], optimum.df)) if optimum.se else None,
        method=f"Catch curve{', weighted' * weighted}, ages {used[0]:g} to {used[-1]:g}",
        equation="ln(catch) = intercept - Z age",
        meanings=MEANINGS,
        axis_labels=("Age", "Catch"),
        draw=drawing(data, used, lambda age: model.predict(age, *optimum.params)),
    )
