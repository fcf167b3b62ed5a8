"""An index of abundance from logbooks, freed of changes in who fished and where."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import Columns, columns
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import FINITE, NON_NEGATIVE, POSITIVE, Array, listing, option
from fishlab._core.intervals import log_wald
from fishlab._core.plotting import DATA_COLOUR, FIT_COLOUR
from fishlab._core.result import Result
from fishlab.cpue._hauls import without_zeros
from fishlab.stats._sample import group_codes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# More levels than this would need a dense matrix of over 200 MB, and suggest a measurement.
_MOST_LEVELS = 5000


def _logbook(
    catch: ArrayLike, effort: ArrayLike, factors: dict[str, Any], notes: Notes
) -> tuple[Columns, dict[str, Any]]:
    """Return the complete records, with each factor coded from 0, and the names of its levels."""
    if taken := {"index", "nominal"} & set(factors):
        raise InputError(f"{listing(taken)} names an estimate. Give that factor another name.")
    coded = {name: group_codes(values, name) for name, values in factors.items()}
    data = columns(
        catch=(catch, NON_NEGATIVE),
        effort=(effort, POSITIVE),
        **{name: (codes, FINITE) for name, (codes, _) in coded.items()},
    ).without_missing(notes)
    data.need(2, distinct="year")
    levels, codes = {}, {}
    for name, (_, names) in coded.items():
        present, codes[name] = np.unique(data[name].astype(int), return_inverse=True)
        levels[name] = names[present].rename(name)
        if (barren := np.bincount(codes[name], data["catch"]) == 0).any():
            raise FitError(
                f"Every catch is 0 where {name} is {listing(levels[name][barren])}, so that effect "
                "has no logarithm. Leave those records out, or pool them with others."
            )
    if sum(map(len, levels.values())) > _MOST_LEVELS:
        counts = listing(f"{name} has {len(names)}" for name, names in levels.items())
        raise InputError(f"There are too many levels: {counts}. Group a measurement into classes.")
    return Columns(data.values | codes, data.rows, data.labelled), levels


def _design(data: Columns, levels: dict[str, Any]) -> tuple[Any, dict[str, Array]]:
    """Return the sparse design, and for each factor the matrix that gives its log effects.

    Every factor but year loses its first level, and is then centred, so that the index is the
    catch rate at the average level of each.
    """
    from scipy import sparse

    sizes = [len(names) for names in levels.values()]
    blocks = [sparse.eye_array(size, format="csr")[data[name]] for name, size in zip(levels, sizes)]
    starts = np.cumsum([0, *sizes])
    kept = np.delete(np.arange(starts[-1]), starts[1:-1])
    effects = dict(zip(levels, np.split(np.eye(starts[-1])[:, kept], starts[1:-1])))
    for name in list(levels)[1:]:
        mean = effects[name].mean(axis=0)
        effects[name], effects["year"] = effects[name] - mean, effects["year"] + mean
    return sparse.hstack(blocks, format="csr")[:, kept], effects


def _fit(design: Any, rate: Array, effort: Array, poisson: bool) -> tuple[Array, Array]:
    """Return the coefficients and their covariance, by reweighted least squares."""

    def information(weights: Array) -> Array:
        return np.asarray((design.T @ design.multiply(weights[:, None])).toarray())

    weights = np.ones(len(rate))
    strengths = np.linalg.eigvalsh(information(weights))
    if strengths[0] < 1e-11 * strengths[-1]:
        raise FitError(
            "The effects cannot be told apart: some years share no vessel (or other level) with "
            "the rest, or one factor repeats another. They need records that overlap."
        )
    if len(rate) <= design.shape[1]:
        raise InputError(f"There are {design.shape[1]} effects to fit, so it needs more records.")
    working = np.log((rate + 1) / 2 if poisson else rate)
    for _ in range(100):
        params = np.linalg.solve(information(weights), design.T @ (weights * working))
        fitted, before = design @ params, weights
        if poisson:
            working, weights = fitted + rate / np.exp(fitted) - 1, effort * np.exp(fitted)
        if np.allclose(weights, before, rtol=1e-9, atol=0):
            scale = weights @ (working - fitted) ** 2 / (len(rate) - len(params))
            return params, scale * np.linalg.inv(information(weights))
    raise FitError("The fit does not settle. Pool the levels that have hardly any catch.")


@estimator
def standardise(
    catch: ArrayLike,
    effort: ArrayLike,
    year: ArrayLike,
    *,
    errors: str = "lognormal",
    **factors: ArrayLike,
) -> Result:
    """Separate the change in a catch rate from year to year from the effects of vessels or areas.

    ``ln(catch / effort) = year effect + vessel effect + ...``

    Parameters
    ----------
    catch, effort : array_like
        The catch and the effort of each record, such as a trip, in any units.
    year : array_like
        The year, or other period, of each record.
    errors : {"lognormal", "poisson"}, default "lognormal"
        ``"lognormal"`` fits the log catch rates by least squares, leaves out empty records with a
        warning, and gives the median rate. ``"poisson"`` keeps them, and gives the mean rate. It
        takes the variance of a catch as proportional to its mean, so catches need not be counts.
    **factors : array_like
        Whatever else affects the catch rate, as names or numbers that label classes: for example,
        ``vessel=book["vessel"], month=book["month"]``.

    Returns
    -------
    Result
        ``index``, by year: the catch rate at the geometric mean of each factor's effects.
        ``nominal``, by year: the total catch over the total effort. Under each factor's name, its
        effects, as multiples of that mean.

    Notes
    -----
    Assumes that each effect is the same in every year, and that records are independent. A change
    that reaches the whole fleet, such as better sonar, cannot be told from a change in the stock.
    Records from one trip or one week are not independent, which makes the intervals too narrow.

    References
    ----------
    Ricker (1975), section 1.7, states the problem. The log-linear model is in general use.

    Examples
    --------
    >>> years, boats = [1, 1, 2, 2, 2], ["old", "new", "old", "new", "new"]
    >>> fit = standardise([10, 40, 5, 20, 20], [1] * 5, years, vessel=boats)
    >>> fit["nominal"].tolist(), fit["index"].round(6).tolist()
    ([25.0, 15.0], [20.0, 10.0])
    """
    import pandas as pd

    option("errors", errors, ["lognormal", "poisson"])
    notes = Notes()
    data, levels = _logbook(catch, effort, {"year": year} | factors, notes)
    nominal = np.bincount(data["year"], data["catch"]) / np.bincount(data["year"], data["effort"])
    if errors == "lognormal":
        data = without_zeros(data, 'errors="poisson"', notes, "catch")
    design, effects = _design(data, levels)
    rate = data["catch"] / data["effort"]
    effort = data["effort"] / data["effort"].mean()
    params, covariance = _fit(design, rate / rate.mean(), effort, errors == "poisson")

    found, se = {}, {}
    for name, rows in effects.items():
        key, unit = ("index", rate.mean()) if name == "year" else (name, 1)
        found[key] = pd.Series(unit * np.exp(rows @ params), levels[name])
        se[key] = found[key] * np.sqrt(np.maximum(np.sum(rows @ covariance * rows, axis=1), 0))
    df = len(data) - len(params)
    intervals = {name: log_wald(found[name].to_numpy(), se[name].to_numpy(), df) for name in se}

    def draw(ax: Axes) -> None:
        dated = pd.api.types.is_numeric_dtype(levels["year"])
        x = levels["year"] if dated else np.arange(len(nominal))
        ax.fill_between(x, *intervals["index"].limits(0.95), color=FIT_COLOUR, alpha=0.2, lw=0)
        ax.plot(x, found["index"], "o-", color=FIT_COLOUR, label="Standardised")
        ax.plot(x, nominal, "o--", color=DATA_COLOUR, label="Nominal")
        ax.set(xlabel="Year", ylabel="Catch per unit of effort", ylim=(0, None))
        ax.locator_params(axis="x", integer=True)
        if not dated:
            ax.set_xticks(x, [str(name) for name in levels["year"]], parse_math=False)
        ax.legend()

    return Result(
        method=f"Catch rate standardised by {listing(levels)}, with {errors} errors",
        equation=f"ln(catch / effort) = {' + '.join(levels)}",
        estimates={"index": found["index"], "nominal": pd.Series(nominal, levels["year"])} | found,
        meanings={"index": "standardised catch rate", "nominal": "total catch over total effort"}
        | dict.fromkeys(factors, "multiple of the average"),
        se=se,
        intervals=intervals,
        notes=notes,
        n=len(data),
        draw=draw,
    )
