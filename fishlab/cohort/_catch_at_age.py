"""Statistical catch-at-age: a stock projected forward, and fitted to its catches and indices."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import (
    FRACTION,
    POSITIVE,
    Array,
    listing,
    number,
    option,
)
from fishlab._core.intervals import Interval, log_wald, wald
from fishlab.cohort._catch_at_age_fit import CatchAtAgeFit
from fishlab.cohort._catch_at_age_inputs import (
    checked_catch,
    checked_index,
    is_second,
    selection_sizes,
)
from fishlab.cohort._likelihood import HIGHEST_F, Likelihood
from fishlab.cohort._separable import Separable, total
from fishlab.cohort._table import Table, spread

_MEANINGS = {
    "SSB_next": "spawning biomass as the year after the last starts",
    "A50": "age at 50% selection, counted from 0 if ages have no labels",
    "L50": "length at 50% selection",
    "SR": "selection range, from 25% to 75%",
    "q": "catchability",
    "SSB": "spawning biomass as the year starts",
    "F": "fishing mortality where selectivity is 1",
    "recruits": "number at the first age",
    "N": "number alive at the start",
}


def _report_doubts(
    likelihood: Likelihood, params: Array, deviance: dict[str, float], data: Table, notes: Notes
) -> None:
    from scipy.special import chdtri

    model, held = likelihood.model, likelihood.beyond(params) != 0
    if held[model.gear].any():
        notes.warn(
            "Selectivity ran to a limit of its shape, such as a knife edge, and is held there. "
            "The standard errors take that as known."
        )
    if held[model.fishing].any():
        years = np.asarray(data.labels(0) if data.axes else range(len(model.fished)))[model.fished]
        notes.warn(
            f"F is held at its limit of {HIGHEST_F:g} in year {listing(years[held[model.fishing]])}"
            ", as if almost every fish had been caught."
        )
    if model.size is None and likelihood.rival(params) < sum(deviance.values()) + chdtri(1, 0.05):
        notes.warn(
            "A far larger stock, whose old fish escape the gear, fits about as well or better. "
            "The intervals leave that out."
        )
    for part, count, scatter, remedy in [
        ("ages", likelihood.counts[:, 1:].size, "The ages scatter", "aged"),
        ("index", np.isfinite(likelihood.index).sum(), "The index scatters", "index_cv"),
    ]:
        if deviance[part] > chdtri(count, 0.001):
            notes.warn(
                f"{scatter} {np.sqrt(deviance[part] / count):.2g} times as widely as {remedy} "
                f"allows, so the intervals are too narrow. Look at the residuals, then change the "
                f"model or {remedy}."
            )


def _on_logs(estimate: Array, se: Array) -> Interval:
    """Return an interval on the log scale, which is 0 to 0 for a year with no fishing."""
    some = estimate > 0
    return log_wald(np.where(some, estimate, 1), se).through(lambda limit: limit * some)


def _positive_estimates(
    likelihood: Likelihood, params: Array, fish: float, spawning: Array | None
) -> dict[str, tuple[Array, Array]]:
    """Return the estimates by year and by age, each with the slopes of its logarithm."""
    stock, found = likelihood.model.run(params), {}
    if spawning is not None:
        SSB, slopes = total(stock.N * fish * spawning, stock.d_ln_N)
        found = {"SSB_next": (SSB[-1], slopes[-1]), "SSB": (SSB[:-1], slopes[:-1])}
    top, d_ln_top, q = 1.0, np.zeros(len(params)), likelihood.model.q
    if likelihood.model.size is None:
        top, d_ln_top = stock.selectivity.max(), stock.d_ln_selectivity[stock.selectivity.argmax()]
    return found | {
        "F": (stock.F * top, stock.d_ln_F + d_ln_top),
        "recruits": (stock.N[:-1, 0] * fish, stock.d_ln_N[:-1, 0]),
        "selectivity": (stock.selectivity / top, stock.d_ln_selectivity - d_ln_top),
        "q": (
            np.exp(params[q]) / fish * top**likelihood.fishable,
            np.eye(len(params))[q] + likelihood.fishable[:, None] * d_ln_top,
        ),
    }


@estimator
def fit_catch_at_age(
    catch: ArrayLike,
    index: ArrayLike,
    *,
    M: ArrayLike,
    weight: ArrayLike | None = None,
    maturity: ArrayLike | None = None,
    length: ArrayLike | None = None,
    aged: ArrayLike = 100,
    catch_cv: ArrayLike = 0.05,
    index_cv: ArrayLike = 0.2,
    sigma_R: float | None = 0.6,
    selectivity: str = "logistic",
    index_of: str | Sequence[str] = "stock",
    index_timing: str | Sequence[str] = "start",
    plus_group: bool = True,
) -> CatchAtAgeFit:
    """Fit a forward model of a stock to its catch at age and its indices, by maximum likelihood.

    ``Z = M + F[year] selectivity[age]``, ``N_next = N exp(-Z)``, and the catch is Baranov's. Each
    year's total catch and each index, ``q sum(N weight)``, have log-normal errors. The shares of
    the ages are multinomial.

    Parameters
    ----------
    catch : array_like
        Numbers caught, in any unit, with a row for each year and a column for each age. A year
        of zeros is a closed fishery, with F = 0.
    index : array_like
        An index of biomass for each year, or a table with a column for each index. NaN marks a
        year that has none.
    M : array_like
        Natural mortality per year: one number, one for each age, or a table like `catch`.
    weight : array_like, optional
        The weight at each age. Without it, the indices and ``SSB`` are of numbers.
    maturity : array_like, optional
        The share mature at each age.
    length : array_like, optional
        The mean length at each age. Selectivity is then logistic in length, and not in age.
    aged : array_like, default 100
        The effective number of fish aged: one number, or one for each year. Fish from one haul
        are alike, so it is usually far below the number that were read.
    catch_cv : array_like, default 0.05
        The standard deviation of ln total catch: one number, or one for each year.
    index_cv : array_like, default 0.2
        The standard deviation of ln index: one number, or one for each index.
    sigma_R : float or None, default 0.6
        The standard deviation of ln recruitment about its level, which itself wanders by a third
        of this a year. This penalty settles the youngest cohorts, which have hardly been caught
        yet. Cohorts born before the first year scatter twice as widely. None leaves all free.
    selectivity : {"logistic", "free"}, default "logistic"
        ``"free"`` gives each age its own, but for the two oldest, which share one. The highest
        is 1.
    index_of : {"stock", "fishable"} or a list with one for each index, default "stock"
        ``"fishable"`` weights the ages by the fishery's selectivity, as its catch rate would.
    index_timing : {"start", "mid"} or a list with one for each index, default "start"
        When in the year the index sees the stock.
    plus_group : bool, default True
        Whether the last age includes all older fish. If not, they leave the stock.

    Returns
    -------
    CatchAtAgeFit
        ``F`` and ``recruits`` by year, ``selectivity`` by age, ``N`` by both, and ``q``. A
        logistic curve adds ``SR``, and ``L50`` or ``A50``. With `maturity` there are ``SSB`` by
        year and ``SSB_next``, for the start of the year after the last, with mean recruitment.
        The fit has ``residuals``, ``index_residuals``, ``deviance``, ``plot_residuals()`` and
        ``retrospective()``.

    Notes
    -----
    Assumes that `M` is known, that the catches are complete and rightly aged, and that neither
    selectivity nor catchability changes. The standard errors come from Fisher's information, and
    take all that and the stated errors as true. They are the least that the uncertainty can be.

    There is no stock-recruit curve. Where recruitment is collapsing, the penalty makes the
    youngest cohorts too large: try a larger `sigma_R`.

    References
    ----------
    DeAlteris, chapter X, outlines such models, and credits Doubleday (1976) with separable F.

    Examples
    --------
    >>> from fishlab.simulate import Stock
    >>> truth = Stock().fish(np.linspace(0.1, 0.5, 15), seed=1)
    >>> life = {"M": 0.2, "weight": truth.stock.weight, "length": truth.stock.length}
    >>> fit = fit_catch_at_age(truth.catch, truth.biomass, sigma_R=None, **life)
    >>> fit["F"][[0, -1]].round(3).tolist(), round(fit["L50"], 1)
    ([0.1, 0.5], 38.0)
    """
    from scipy.special import expit

    option("plus_group", plus_group, [False, True])
    option("selectivity", selectivity, ["logistic", "free"])
    notes = Notes()
    data = checked_catch(catch, plus_group, notes)
    indices, C = checked_index(index, data, notes), data.values
    series = indices.values.reshape(len(C), -1)
    count, names = series.shape[1], indices.labels(1) if indices.values.ndim == 2 else None
    weights = data.by_age("weight", 1 if weight is None else weight, POSITIVE)
    spawning = None if maturity is None else weights * data.by_age("maturity", maturity, FRACTION)
    if spawning is not None and not spawning.any():
        raise InputError("maturity is 0 at every age, so there are no spawners. Leave it out.")
    if selectivity == "free" and length is not None:
        raise InputError('length is only for logistic selectivity. Leave it out with "free".')

    # The search works in units of the mean catch and weight, and with sizes from 0 to 1.
    fish, kg, sizes = C.sum() / len(C), weights.mean(), selection_sizes(data, length)
    size = (sizes - sizes.min()) / np.ptp(sizes) if selectivity == "logistic" else None
    model = Separable(data.by_cell("M", M, POSITIVE), C.sum(axis=1) > 0, size, plus_group, count)
    likelihood = Likelihood(
        model,
        catch=C / fish,
        index=series,
        weight=weights / kg,
        aged=spread("aged", aged, POSITIVE, len(C), "year", data.labels(0)),
        catch_cv=spread("catch_cv", catch_cv, POSITIVE, len(C), "year", data.labels(0)),
        index_cv=spread("index_cv", index_cv, POSITIVE, count, "index", names),
        midyear=is_second("index_timing", index_timing, ["start", "mid"], count),
        fishable=is_second("index_of", index_of, ["stock", "fishable"], count),
        sigma_R=None if sigma_R is None else number("sigma_R", sigma_R, POSITIVE),
    )
    params = likelihood.search()
    root, parts = likelihood.covariance_root(params), likelihood.parts(params)
    deviance = {n: float(np.sum(p.residuals**2)) for n, p in parts.items() if n != "limits"}
    _report_doubts(likelihood, params, deviance, data, notes)

    found, unit = _positive_estimates(likelihood, params, fish, spawning), np.eye(len(params))
    which = slice(None) if indices.values.ndim == 2 else 0
    found["q"] = found["q"][0][which] / kg, found["q"][1][which]
    if size is not None:
        found["SR"] = np.ptp(sizes) * np.exp(params[model.gear][1]), unit[model.gear][1]
    estimates = {name: value for name, (value, _) in found.items()}
    se = {n: value * np.linalg.norm(slopes @ root, axis=-1) for n, (value, slopes) in found.items()}
    intervals = {name: _on_logs(estimates[name], se[name]) for name in found}
    if size is not None:
        half = "A50" if length is None else "L50"
        estimates[half] = sizes.min() + np.ptp(sizes) * params[model.gear][0]
        se[half] = np.ptp(sizes) * np.linalg.norm(root[model.gear][0])
        intervals[half] = wald(estimates[half], se[half])
        logit, slopes = model.logit(params)
        limits = wald(logit, np.linalg.norm(slopes @ root, axis=-1)).through(expit).limits
        intervals["selectivity"] = Interval("normal, on the logit scale", limits)
    if np.median(se["recruits"] / estimates["recruits"]) > 1:
        notes.warn("These data hardly fix the size of the stock. Its intervals are only a guide.")

    labels = dict.fromkeys(["SSB", "F", "recruits"], data.labels(0))
    for name, own in (labels | {"selectivity": data.labels(1), "q": names}).items():
        for values in (estimates, se) if own is not None and name in found else ():
            values[name] = Table(values[name], [own]).label(values[name])
    whole = "Number of fish" if weight is None else "Biomass", weights * fish
    return CatchAtAgeFit(
        method="Statistical catch-at-age model",
        equation="Z = M + F selectivity; N_next = N exp(-Z); index = q sum(N weight)",
        estimates=estimates | {"N": data.label(model.run(params).N[:-1] * fish)},
        meanings=_MEANINGS,
        se=se,
        intervals=intervals,
        notes=notes,
        n=likelihood.n,
        deviance=deviance,
        _data=data,
        _index=indices,
        _likelihood=likelihood,
        _params=params,
        _stock=whole if spawning is None else ("Spawning biomass", spawning * fish),
        _weight_unit=fish * kg,
    )
