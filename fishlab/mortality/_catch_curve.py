"""Total mortality from the ages in one sample of the catch."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import Columns, columns
from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, Array, array, listing, option
from fishlab._core.intervals import wald
from fishlab._core.least_squares import least_squares
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.result import Result
from fishlab.mortality._total import MEANINGS, doubt_if_not_falling, three_forms, three_intervals
from fishlab.stats._counts import overdispersion
from fishlab.stats._line import line_model

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Fractional values that sum to less than this are rates or shares, not a raised sample of fish.
_FEWEST_RAISED_FISH = 30
# The logarithm of a smaller count is too erratic to count as much as the others.
_FEWEST_AT_AN_AGE = 5
_ASSUMPTION = "these ages are all fully open to the gear, and began as cohorts of one size"


def _ages_text(ages: Array) -> str:
    return f"age{'s' if len(ages) > 1 else ''} {listing(ages)}"


def _age_range(
    age: ArrayLike, catch: ArrayLike, ages: Any, notes: Notes
) -> tuple[Columns, Columns]:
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


def _drawing(data: Columns, used: Array, curve: Callable[[Array], Array]) -> Callable[[Axes], None]:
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
            f"There are fewer than {_FEWEST_AT_AN_AGE} fish at {_ages_text(chosen['age'][thin])}. "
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
    data, chosen = _age_range(age, catch, ages, notes)
    for lost, why in (np.isnan(chosen["catch"]), "missing"), (chosen["catch"] == 0, "zero"):
        if lost.any():
            notes.warn(
                f"Left out {_ages_text(chosen['age'][lost])}: the catch is {why}, "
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
                f"Gave weight 0 to {_ages_text(chosen['age'][weights == 0])}, where the plain "
                "line predicts less than one fish."
            )
        optimum = least_squares(model, chosen["age"], chosen["catch"], weights=weights)
    else:
        _doubt_thin_ages(chosen, notes)

    Z = optimum.estimates["Z"]
    doubt_if_not_falling(Z, _ASSUMPTION, notes)
    used = chosen["age"][optimum.weights > 0]
    return curve_fit(
        optimum,
        notes=notes,
        intervals=three_intervals(wald(Z, optimum.se["Z"], optimum.df)) if optimum.se else None,
        method=f"Catch curve{', weighted' * weighted}, ages {used[0]:g} to {used[-1]:g}",
        equation="ln(catch) = intercept - Z age",
        meanings=MEANINGS,
        axis_labels=("Age", "Catch"),
        draw=_drawing(data, used, lambda age: model.predict(age, *optimum.params)),
    )


def _from_age_total(n: Any, T: Any) -> dict[str, Any]:
    """Return the estimates from n fish whose years beyond the first age sum to T."""
    S = T / (n + T - 1)
    return {"Z": -np.log(S) - (n - 1) * (n - 2) / (n * (T + 1) * (n + T - 1)), "S": S, "A": 1 - S}


def _counts_by_year(data: Columns, chosen: Columns, notes: Notes) -> tuple[Array, Array]:
    """Return the years beyond the first age, without gaps, and the number of fish at each."""
    chosen.refuse_missing("Enter 0 if no fish were of that age; otherwise use catch_curve.")
    counts, years = chosen["catch"], chosen["age"] - chosen["age"][0]
    if not np.allclose(years, years.round()) or years[-1] > 1000:
        raise InputError(f"age must be in whole years, but it is {listing(chosen['age'])}.")
    if not np.allclose(counts, counts.round(), rtol=0, atol=1e-6):
        if counts.sum() < _FEWEST_RAISED_FISH:
            raise InputError(
                f"catch must be counts of fish, but it is {listing(counts)}. On rates or shares "
                "this formula is meaningless. Give the numbers aged, or use catch_curve."
            )
        notes.warn(
            "catch is not in whole fish. If it was scaled from the numbers aged, the standard "
            "errors and the bias correction are wrong: give the numbers aged."
        )
    if years[-1] + 1 > len(years) + 0.5:
        absent = np.setdiff1d(np.arange(years[-1]), years.round()) + chosen["age"][0]
        notes.warn(f"Took the catch to be zero at {_ages_text(absent)}, for which there is no row.")
    if older := np.nansum(data["catch"][data["age"] > chosen["age"][-1]]):
        notes.warn(
            f"Left out {older:g} fish older than {chosen['age'][-1]:g}. The method assumes that "
            "there are none, so Z is too high; extend ages= to the oldest fish if you can."
        )
    filled = np.bincount(years.round().astype(int), counts)
    return np.arange(len(filled)), filled


@estimator
def chapman_robson(
    age: ArrayLike, catch: ArrayLike, *, ages: tuple[float, float] | None = None
) -> Result:
    """Estimate survival and total mortality from the mean age of a sample.

    ``S = T / (n + T - 1)``, where n fish have lived T years in all beyond the first age, and
    ``Z = -ln(S) - (n - 1) (n - 2) / (n (T + 1) (n + T - 1))``.

    Parameters
    ----------
    age : array_like
        Age in whole years, each once.
    catch : array_like
        The number of fish aged, at each age. Rates and shares will not do. Zeros are welcome.
    ages : (first, last), optional
        The ages to use, inclusive. Start one age after the peak, and go on to the oldest fish.
        The default is all ages, with a warning if the first is not the peak.

    Returns
    -------
    Result
        ``S``, ``A`` and ``Z`` (per year). ``Z`` is corrected for bias, so it is not quite -ln S.

    Notes
    -----
    Assumes what `catch_curve` assumes, and that no age is cut off or pooled at the top.

    The variance of S is ``S (S - (T - 1) / (n + T - 2))``, and that of Z is
    ``(1 - exp(-Z))^2 / (n exp(-Z))``. Both hold only for equal cohorts, so where the ages
    scatter more than sampling explains, both are multiplied by Pearson's chi-squared per degree
    of freedom. The bootstrap resamples fish, and so leaves that extra scatter out.

    References
    ----------
    Ricker (1975), equations 2.5 and 2.6, after Chapman and Robson (1960). The bias correction
    is as in the R package FSA.

    Examples
    --------
    >>> round(chapman_robson([2, 3, 4, 5], [80, 40, 20, 10])["S"], 4)
    0.4247
    """
    notes = Notes()
    data, chosen = _age_range(age, catch, ages, notes)
    years, counts = _counts_by_year(data, chosen, notes)
    n, T, first = counts.sum(), counts @ years, chosen["age"][0]
    if n < 3 or T < 1:
        raise FitError(
            f"The method needs at least three fish, some older than age {first:g}, but there are "
            f"{n:g}, of which {n - counts[0]:g} are older."
        )
    found = _from_age_total(n, T)
    Z, S = found["Z"], found["S"]
    if np.cov(years, counts)[0, 1] >= 0:
        notes.warn(
            "The numbers do not fall with age, so this Z means nothing. "
            f"The assumption in doubt is that {_ASSUMPTION}."
        )

    inflation = overdispersion(counts, n * (1 - S) * S**years)
    se_S = np.sqrt(inflation * S * (S - (T - 1) / (n + T - 2)))
    se_Z = np.sqrt(inflation / (n * np.exp(-Z))) * -np.expm1(-Z)
    of_S = wald(-np.log(S), se_S / S)

    def refit(rng: np.random.Generator, m: int) -> Array:
        return (rng.multinomial(round(n), counts / n, size=m) @ years)[:, None].astype(float)

    return Result(
        method=f"Chapman-Robson, ages {first:g} to {chosen['age'][-1]:g}",
        equation="S = T / (n + T - 1), for n fish with T years in all beyond the first age",
        estimates=found,
        meanings=MEANINGS,
        se={"Z": se_Z, "S": se_S, "A": se_S},
        intervals=three_intervals(of_S) | {"Z": wald(Z, se_Z)},
        notes=notes,
        n=round(n),
        draw=_drawing(data, first + years, lambda age: n * (1 - S) * S ** (age - first)),
        resampling=Resampling(
            "the fish", refit, lambda T: _from_age_total(round(n), T), len(years)
        ),
    )
