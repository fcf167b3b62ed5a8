"""Chapman and Robson's survival, from the mean age of one sample of the catch."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import Columns
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import Array, listing
from fishlab._core.intervals import wald
from fishlab._core.result import Result
from fishlab.mortality._catch_curve import ASSUMPTION, age_range, ages_text, drawing
from fishlab.mortality._total import MEANINGS, three_intervals
from fishlab.stats._counts import overdispersion

if TYPE_CHECKING:
    pass


# Fractional values that sum to less than this are rates or shares, not a raised sample of fish.
_FEWEST_RAISED_FISH = 30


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
        notes.warn(f"Took the catch to be zero at {ages_text(absent)}, for which there is no row.")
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
    data, chosen = age_range(age, catch, ages, notes)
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
            f"The assumption in doubt is that {ASSUMPTION}."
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
        draw=drawing(data, first + years, lambda age: n * (1 - S) * S ** (age - first)),
        resampling=Resampling(
            "the fish", refit, lambda T: _from_age_total(round(n), T), len(years)
        ),
    )
