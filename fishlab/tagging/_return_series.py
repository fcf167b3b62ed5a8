"""Total and fishing mortality from the returns of one release over several years."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import columns
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import Array, Rule, array, listing, number
from fishlab._core.intervals import delta_method, log_wald, wald
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.result import Result
from fishlab._core.solver import solve
from fishlab.mortality._total import MEANINGS
from fishlab.stats._counts import overdispersion
from fishlab.tagging._census import FISH, SHARE, SOME_FISH

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_YEAR_AT_LARGE = Rule(
    "a whole number from 1 to 100",
    lambda v: (v >= 1) & (v <= 100) & (v == np.round(v)),
    "Count from the release, so that the first twelve months are year 1.",
)


def _shares(Z: Any, years: Array, seen: Array) -> Array:
    """Return how the returns are expected to divide among the years, along the last axis."""
    from scipy.special import softmax

    return softmax(np.log(seen) - np.multiply.outer(Z, years), axis=-1)


def _most_likely_Z(years: Array, seen: Array, counts: Array) -> Array:
    """Return, for each row of counts, the Z that expects the mean year of return observed."""

    def lateness(weights: Array) -> Array:
        # On this scale the mean year is nearly a straight line in Z, however large Z is.
        return np.log(weights @ (years - years[0])) - np.log(weights @ (years[-1] - years))

    with np.errstate(all="ignore"):
        observed = lateness(counts)
        # Returns that all fall in the first year, or the last, leave Z without a bound.
        Z, inside = -observed, np.isfinite(observed)
        targets = observed[inside]
        found = solve(
            lambda Z, rows: (lateness(_shares(Z[:, 0], years, seen)) - targets[rows])[:, None],
            np.zeros((len(targets), 1)),
        )
    Z[inside] = np.where(found.converged, found.params[:, 0], np.nan)
    return Z


@estimator
def fit_returns(
    tagged: float,
    year: ArrayLike,
    returned: ArrayLike,
    *,
    reporting: ArrayLike = 1.0,
    retention: float = 1.0,
) -> Result:
    """Estimate total and fishing mortality from the returns of one release over several years.

    ``returned = tagged * retention * reporting * u S^(year - 1)``, with ``S = exp(-Z)`` and
    ``u = (F / Z)(1 - S)``, fitted by multinomial maximum likelihood.

    Parameters
    ----------
    tagged : int
        The number of fish released with tags.
    year : array_like
        The year at large, each once. The first twelve months are year 1.
    returned : array_like
        The number of tags that came back in each year. Include the years with none. Leave out
        only a year in which tags were not collected, or a first year of poor mixing.
    reporting : float or array_like, default 1
        The share of the tags caught that are sent back: one number, or one for each year.
    retention : float, default 1
        As for `fishing_from_returns`. Like a steady `reporting`, it changes ``u``, ``F`` and
        ``X``, but not ``Z``.

    Returns
    -------
    Result
        ``Z`` and ``S``, from how fast the returns dwindle; ``u`` and ``F``, from how many there
        are; and ``X = Z - F``. Rates are per year. If all is well, ``X`` is natural mortality.

    Notes
    -----
    Assumes that F and M are the same in every year, and that tagged fish run the same
    risks as the rest. Steady shedding or emigration raises ``Z`` and ``X``. Unreported tags lower
    ``F`` and raise ``X``. Where the years scatter more than sampling explains, variances are
    multiplied by Pearson's chi-squared per degree of freedom; the bootstrap leaves that out.

    For the classic line through the logarithms of the returns, use `mortality.catch_curve`.

    References
    ----------
    The model is that of DeAlteris, chapter IV, and Ricker (1975), section 4.1, whose equations
    4.4 and 4.5 give this ``u``.

    Examples
    --------
    >>> fit = fit_returns(1000, year=[1, 2, 3], returned=[200, 100, 50])
    >>> round(fit["S"], 3), round(fit["u"], 3)
    (0.5, 0.2)
    """
    from scipy.special import exprel

    notes = Notes()
    m = number("tagged", tagged, SOME_FISH)
    given = {"year": (year, _YEAR_AT_LARGE), "returned": (returned, FISH)}
    if yearly := array("reporting", reporting, SHARE).size > 1:
        given["reporting"] = reporting, SHARE
    data = columns(**given).without_missing(notes)
    data = data.in_order_of("year", "Pick one release, or sum the returns in each year at large.")
    data.need(2)
    seen = np.full(len(data), number("retention", retention, SHARE))
    seen *= data["reporting"] if yearly else number("reporting", reporting, SHARE)
    years, counts, total = data["year"], data["returned"], data["returned"].sum()
    if total > m:
        raise InputError(
            f"returned sums to {total:g}, which is more than the {m:g} tagged. "
            "Give the returns of each year, and not a running total."
        )
    if (gaps := np.setdiff1d(np.arange(years[0], years[-1]), years)).size:
        notes.warn(
            f"There is no count for year {listing(gaps)}, so the fit passes over it. "
            "If tags were collected and none came back, enter 0."
        )
    Z = _most_likely_Z(years, seen, counts[None])[0]
    if not np.isfinite(Z):
        raise FitError(
            "No tags came back, or all did in the first or the last of these years, so there is "
            "no rate of decline to measure. For the first year alone, use fishing_from_returns."
        )

    def estimates(Z: Any, share: Any) -> dict[str, Any]:
        S = np.exp(-Z)
        u = share / (np.power.outer(S, years - 1) @ seen)
        F = u / exprel(-Z)
        return {"Z": Z, "S": S, "u": u, "F": F, "X": Z - F}

    with np.errstate(all="ignore"):
        found = estimates(Z, total / m)
    if not 0 < found["F"] < 1e100:
        raise FitError(
            f"These returns cannot be carried back from year {years[0]:g} to the release, or "
            "reporting and retention are too small. Check them, and that the first year is 1."
        )
    if Z <= 1e-9:
        notes.warn(
            f"Z = {round(Z, 9) + 0.0:.3g} is impossible: the returns do not dwindle. The "
            "assumption in doubt is that fishing and reporting were the same in every year."
        )
    elif found["X"] < 0:
        notes.warn(
            "F is above Z, which is impossible. Either reporting or retention is set too low, or "
            "fishing was not the same in every year, or it is chance: see the interval of X."
        )

    # The share that comes back is independent of how the returns divide among the years.
    shares = _shares(Z, years, seen)
    spread = shares @ (years - shares @ years) ** 2
    variances = np.array([1 / (total * spread), total * (m - total) / m**3])
    covariance = np.diag(variances * overdispersion(counts, total * shares))
    se = delta_method(estimates, np.array([Z, total / m]), covariance)
    intervals = {name: wald(found[name], se[name]) for name in ("Z", "X")}
    intervals["S"] = intervals["Z"].through(lambda Z: np.exp(-Z))
    intervals |= {name: log_wald(found[name], se[name]) for name in ("u", "F")}

    def refit(rng: np.random.Generator, resamples: int) -> Array:
        drawn = rng.multinomial(round(m), np.append(counts, m - total) / m, size=resamples)[:, :-1]
        return np.column_stack([_most_likely_Z(years, seen, drawn), drawn.sum(axis=1) / m])

    def draw(ax: Axes) -> None:
        ax.bar(years, counts, color=DATA_COLOUR, label="Returned")
        ax.plot(years, total * shares, "o-", color=FIT_COLOUR, label="Fitted")
        ax.set(xlabel="Year at large", ylabel="Tags")
        ax.locator_params(axis="x", integer=True)
        ax.legend()

    return Result(
        method=f"Tag returns in years {years[0]:g} to {years[-1]:g} at large",
        equation="returned = tagged * retention * reporting * u S^(year - 1)",
        estimates=found,
        meanings=MEANINGS | {"X": "all other losses, Z - F, per year"},
        se=se,
        intervals=intervals,
        notes=notes,
        n=round(m),
        draw=draw,
        resampling=Resampling("the tagged fish", refit, estimates, len(years)),
    )
