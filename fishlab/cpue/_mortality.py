"""Natural mortality and catchability, from the same fish in years of unlike effort."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import Columns
from fishlab._core.curve_fit import CurveFit, curve_fit
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, Array, number, option
from fishlab._core.intervals import critical_value
from fishlab._core.least_squares import Model, Optimum, least_squares
from fishlab.cpue._years import doubt_the_rates, years_of
from fishlab.stats._line import line

_METHODS = {
    "exact": ("the catch equation", "catch = N (F / Z) (1 - exp(-Z)), with F = q effort"),
    "chapman": ("Chapman's regression", "ln(catch / effort) = a - M time - q cumulative effort"),
    "paloheimo": ("Paloheimo's regression", "ln(cpue / next cpue) = M + q mean effort"),
    "beverton_holt": ("Beverton and Holt's iteration", "Z = M + q effort"),
}
_ADVICE = "Effort may have varied too little. Give M, and estimate only q."


class _Rates:
    """M and q from working parameters of order one: F at the mean effort, then M if it is free."""

    def __init__(self, effort: Array, M: float | None, timing: str) -> None:
        self.unit, self.M, self.together = effort.mean(), M, timing == "together"
        self.start = [0.3] if M is not None else [0.3, 0.2]

    def of(self, F: Any, M: Any = None) -> dict[str, Any]:
        return {"M": self.M if M is None else M, "q": F / self.unit}

    def reported(self, *params: Any) -> dict[str, Any]:
        return {name: v for name, v in self.of(*params).items() if name == "q" or self.M is None}

    def log_mean_share(self, effort: Array, M: Any, q: Any) -> Any:
        """Return ln of the mean stock during a season, as a share of that at its start."""
        from scipy.special import exprel

        return np.log(exprel(-q * effort - M * self.together))


def _along_the_years(effort: Array, index: Array, rates: _Rates, exact: bool) -> Optimum:
    """Fit the log catch rates themselves, whose errors are independent."""
    years, seen = np.arange(len(effort), dtype=float), index > 0
    level = np.log(index[seen]).mean()
    spent = np.cumsum(effort) - effort

    def curve(year: Array, first: Any, *params: Any) -> Any:
        M, q = rates.of(*params).values()
        now, before = np.interp(year, years, effort), np.interp(year, years, spent)
        within = rates.log_mean_share(now, M, q) if exact else -(M + q * now) / 2
        return level + first - M * year - q * before + within

    model = Model(curve, lambda first, *params: rates.reported(*params), log_errors=True)
    return least_squares(model, years[seen], index[seen], starts=[0, *rates.start], advice=_ADVICE)


def _pair_by_pair(effort: Array, index: Array, rates: _Rates, corrected: bool) -> Optimum:
    """Fit the fall in the log catch rate from each year to the next, against effort."""
    from scipy.optimize import root

    pairs = (index[:-1] > 0) & (index[1:] > 0)
    first, second = effort[:-1][pairs], effort[1:][pairs]
    fall = np.log(index[:-1][pairs] / index[1:][pairs])
    x = first if corrected else (first + second) / 2
    if len(np.unique(x)) < len(rates.start):
        raise FitError(f"Too few pairs of years differ in their effort. {_ADVICE}")

    def curve(effort: Array, *params: Any) -> Any:
        M, q = rates.of(*params).values()
        return M + q * effort

    def formula(effort: Array, Z: Array, weights: Array) -> Array:
        if rates.M is None:
            return np.column_stack(line(effort / rates.unit, Z, weights)[::-1])
        through_M = (weights * (Z - rates.M)) @ effort / (weights @ effort**2)
        return rates.unit * through_M[:, None]

    def fit(Z: Array) -> Optimum:
        # With M known, these weights make q the ratio of sums that Ricker gives.
        weights = None if rates.M is None else rates.unit / x
        return least_squares(Model(curve, rates.reported, formula=formula), x, Z, weights=weights)

    if not corrected:
        return fit(fall)

    def refit(params: Array) -> Optimum:
        within = rates.log_mean_share(np.array([first, second]), *rates.of(*params).values())
        return fit(fall - within[0] + within[1])

    # Plain repetition runs away where effort swings widely, so look for where it would settle.
    with np.errstate(all="ignore"):
        settled = root(lambda params: refit(params).params - params, fit(fall).params, tol=1e-11)
    if not np.abs(settled.fun).max() < 1e-8:
        raise FitError('The iteration has no resting place. Use method="exact".')
    return refit(settled.x)


def _index(data: Columns, notes: Notes) -> Array:
    """Return the catch rate of the first year's fish, with 0 where it is unknown."""
    fished = (data["catch"] > 0) & (data["effort"] > 0)
    if not fished.all():
        notes.warn(
            f"Left out the catch rate at {data.place(~fished)}: catch is zero or missing, so it "
            "has no logarithm. That year's effort and natural deaths still count."
        )
    index = np.zeros(len(data))
    index[fished] = data["catch"][fished] / data["effort"][fished] / data["gain"][fished]
    return index


@estimator
def fit_mortality(
    catch: ArrayLike,
    effort: ArrayLike,
    *,
    new_recruits: ArrayLike | None = None,
    M: float | None = None,
    method: str = "exact",
    timing: str = "together",
) -> CurveFit:
    """Estimate natural mortality and catchability from the same fish in years of unlike effort.

    ``Z = M + q effort``. The catch rate falls faster after a year of more effort.

    Parameters
    ----------
    catch : array_like
        The number caught from one fully recruited cohort in each of a run of years, in order.
        With `new_recruits`, the number from all fully recruited ages.
    effort : array_like
        The whole fishery's effort in those years, in any unit.
    new_recruits : array_like, optional
        The share of each year's catch that is of fish not counted the year before, such as its
        youngest age. The first value is not used.
    M : float, optional
        Natural mortality per year, if it is known. Only q is then estimated.
    method : {"exact", "chapman", "paloheimo", "beverton_holt"}, default "exact"
        ``"exact"`` fits the catch equation to the log catch rates. ``"chapman"`` takes each as
        that of midyear, which makes the fit linear; it equals his generalised least squares on
        successive ratios. ``"paloheimo"`` fits those ratios to two-year mean effort by ordinary
        least squares, and ``"beverton_holt"`` corrects them by iteration to single years. Those
        two ignore that neighbouring ratios share a year, so their errors are only a rough guide.
    timing : {"together", "fishing_first"}, default "together"
        Whether natural deaths run during the season or follow it. The linear methods ignore it.

    Returns
    -------
    Result
        ``M`` (per year), unless it was given, and ``q`` (per unit of effort).

    Notes
    -----
    Assumes that M and q are the same at all these ages and in all years, that no effort goes
    unrecorded, and that the log catch rates have independent errors of one variance. Only contrast
    in effort separates M from q, and few fisheries have enough. For steady periods with a Z from
    catch curves (Silliman's method), use `fishlab.mortality.fit_z_on_effort`.

    References
    ----------
    Ricker (1975), sections 7.4 to 7.6; Chapman (1961), equations 2.38 to 2.41.

    Examples
    --------
    >>> fit = fit_mortality([86.394, 266.385, 60.641, 101.845], [1, 5, 2, 6])
    >>> round(fit["M"], 3), round(fit["q"], 3)
    (0.2, 0.1)
    """
    option("method", method, list(_METHODS))
    option("timing", timing, ["together", "fishing_first"])
    known = None if M is None else number("M", M, NON_NEGATIVE)
    notes, data = Notes(), years_of(catch, effort, new_recruits)
    index, effort = _index(data, notes), data["effort"]
    if np.count_nonzero(index) < (needed := 3 if known is None else 2):
        raise InputError(
            f"This method needs {needed} years with a catch, but catch has "
            f"{np.count_nonzero(index)}. Add more years{', or give M' * (known is None)}."
        )
    # Catch rates answer to the effort of two years together, so a seesaw is no contrast either.
    if known is None and np.ptp(effort[:-1] + effort[1:]) < 1e-9 * effort.mean():
        raise FitError(f"The mean effort of each two years is the same. {_ADVICE}")

    rates, by_year = _Rates(effort, known, timing), method in ("exact", "chapman")
    if by_year:
        optimum = _along_the_years(effort, index, rates, exact=method == "exact")
    else:
        optimum = _pair_by_pair(effort, index, rates, corrected=method == "beverton_holt")
    firm = dict(optimum.estimates)
    for name, se in optimum.se.items():
        if abs(firm[name]) < critical_value(0.95, optimum.df) * se:
            value = firm.pop(name)
            notes.warn(
                f"These data cannot tell {name} from zero (at the 95% level)"
                + f", and {value:.3g} is impossible" * bool(value <= 0)
                + f". {_ADVICE if known is None else 'The catch rates scatter too much.'}"
            )
    doubt_the_rates(firm, notes)
    return curve_fit(
        optimum,
        notes=notes,
        method=f"Mortality from catch and effort, by {_METHODS[method][0]}"
        + ("" if known is None else f", with M = {known:g}"),
        equation=_METHODS[method][1],
        meanings={"M": "natural mortality rate, per year", "q": "F caused by one unit of effort"},
        axis_labels=("Years from the first", "Catch rate of the first year's fish")
        if by_year
        else ("Effort", "Z (per year)"),
    )
