"""Fitting a production model to catches and indices of abundance, with no equilibrium assumed."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.columns import Columns, columns
from fishlab._core.display import figures
from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import NON_NEGATIVE, array, option
from fishlab._core.intervals import Interval
from fishlab.production._assessment import BiomassFit
from fishlab.production._dynamics import EQUATIONS, NEEDS_EVERY_CATCH, TITLES, shape_of, years_of
from fishlab.production._histories import CEILING
from fishlab.production._profile import Surface, survey
from fishlab.production._search import FAR, QUANTITIES
from fishlab.production._series import Series

_MEANINGS = {
    "r": "rate of increase, per year",
    "K": "carrying capacity",
    "q": "index per unit of biomass",
    "B_init": "biomass at the start",
    "MSY": "maximum sustainable yield",
    "B_MSY": "biomass that gives it",
    "F_MSY": "MSY / B_MSY, per year",
    "B_final": "biomass after the last catch",
    "depletion": "B_final / K",
    "p": "shape: 1 is Schaefer's, 0 is Fox's",
}


def _read(catch: Any, index: Any, on_logs: bool, notes: Notes) -> tuple[Columns, Any]:
    """Return the catch and each index as columns, and the names of the indices if several."""
    names, indices = None, {"index": index}
    if hasattr(index, "columns"):
        names = index.columns
        if not names.is_unique:
            raise InputError("index has two columns of one name. Rename or drop one of them.")
        indices = {f"index {name}": index[name] for name in names}
    elif (values := array("index", index, NON_NEGATIVE)).ndim > 2:
        raise InputError(
            f"index has shape {values.shape}. Give a row a year and a column an index."
        )
    elif values.ndim == 2:
        names = range(values.shape[1])
        indices = {f"index {name}": values[:, name] for name in names}
    if not indices:
        raise InputError("index has no columns. Give at least one index of abundance.")
    data = columns(
        catch=(catch, NON_NEGATIVE), **{n: (v, NON_NEGATIVE) for n, v in indices.items()}
    )
    data.refuse_missing(NEEDS_EVERY_CATCH, "catch")
    data.need(4)
    for name in indices:
        if (gap := np.isnan(data[name])).any():
            notes.warn(f"{name} is missing at {data.place(gap)}. The catch there is still used.")
        if on_logs and (zero := data[name] == 0).any():
            notes.warn(
                f"Left out {name} at {data.place(zero)}: 0 has no logarithm. "
                'errors="normal" can use it.'
            )
            data[name][zero] = np.nan
        if len(np.unique(data[name][~np.isnan(data[name])])) < 2:
            raise FitError(
                f"{name} has fewer than two different values, so it shows no change in the stock."
            )
    if not data["catch"].any():
        raise FitError("Every catch is 0, so nothing gives the size of the stock.")
    return data, names


def _raise_doubts(series: Series, surface: Surface, found: dict[str, Any], notes: Notes) -> None:
    least, most = (dict(zip(QUANTITIES, ends)) for ends in surface.reach(surface.pool, 0.95))
    if max(most["K"], most["MSY"]) >= FAR:
        names = "K and MSY are" if most["MSY"] >= FAR else "K is"
        notes.warn(
            f"{names} not identified: a K over 1,000 times the mean catch fits these data too (at "
            "the 95% level). They do not show how large the stock could grow. Quote the "
            "intervals, and not the estimates."
        )
    if least["MSY"] <= -FAR:
        notes.warn(
            "MSY is not identified: a stock with next to no surplus fits these data too (at the "
            "95% level). They do not show how fast it can grow back, as a recovery would."
        )
    first = found["B_init"] / found["K"]
    edges = {
        "r is at 2, beyond which a stock never settles": found["r"] > 0.995 * CEILING["r"],
        "r runs off to 0": np.log(found["r"]) < -FAR,
        "K runs off to infinity": np.log(found["K"] / series.mean_catch) > FAR,
        "B_init is at 3 K": first > 0.995 * CEILING["first"],
        "the last catch takes the whole stock": found["B_final"] < 0.005 * series.catch[-1],
        "p is at 8": series.p is None and found["p"] > 0.995 * CEILING["p"],
        "p is at 0, which is Fox's model": series.p is None and found["p"] < 0.01,
    }
    if reached := [words for words, true in edges.items() if true]:
        notes.warn(
            f"The best fit lies at the edge of what is allowed: {'; '.join(reached)}. "
            "The estimates depend on that edge. Doubt the model, and look at the profiles."
        )
    elif first > 1.25:
        notes.warn(
            f"B_init is {figures(first)} times K, so the fit puts an early decline down to "
            'crowding, and not to fishing. Compare it with B_init="K".'
        )
    opening = series.biomass(surface.optima.path[:1])[0, :-1]
    if (emptied := series.catch > opening).any():
        notes.warn(
            f"At {series.data.place(emptied)} the catch exceeds the fitted biomass at the start "
            "of the year. Only a very productive stock could bear that: doubt the fit."
        )


@estimator
def fit_biomass_dynamic(
    catch: ArrayLike,
    index: ArrayLike,
    *,
    model: str = "schaefer",
    B_init: str = "K",
    errors: str = "lognormal",
    index_timing: str = "start",
    p: float | None = None,
    q_method: str = "least_squares",
) -> BiomassFit:
    """Estimate a stock's size and productivity from its catches and indices of its abundance.

    ``B(t+1) = B + surplus - C`` and ``index = q B``, where the surplus is ``r B (1 - B/K)``
    (Schaefer), ``r B ln(K/B)`` (Fox) or ``(r/p) B (1 - (B/K)^p)`` (Pella and Tomlinson).

    Parameters
    ----------
    catch : array_like
        The whole catch of every year, in order, in any unit of weight. If it is a pandas Series
        labelled by numbers, they are taken as the years.
    index : array_like
        A survey index or catch per effort for the same years, with NaN where there is none.
        Several indices go in a table, a column each. Each has its own `q`, and every observation
        counts equally.
    model : {"schaefer", "fox", "pella_tomlinson"}
        The curve of surplus against biomass.
    B_init : {"K", "free"}
        Whether the stock starts unfished, or its first biomass is estimated.
    errors : {"lognormal", "normal"}
        Least squares on the logarithm of the index, or on the index itself. With "normal" and
        several indices the answer depends on their units: the largest numbers count the most.
    index_timing : {"start", "mid"}
        Whether the index follows the biomass at the start of the year, or the mean of that at
        its start and its end.
    p : float, optional
        Fixes the shape of Pella and Tomlinson's curve, which few series can estimate.
    q_method : {"least_squares", "mean_ratio"}
        With normal errors, "mean_ratio" takes `q` as the mean of index over biomass. The manual
        uses that, with ``B_init="free"`` and ``index_timing="mid"``.

    Returns
    -------
    BiomassFit
        ``r K q B_init MSY B_MSY F_MSY B_final depletion``, and ``p`` for Pella and Tomlinson.
        ``F_MSY`` is ``MSY / B_MSY``: in yearly steps, catch over the opening biomass. Intervals
        come from likelihood profiles. A limit is given as infinite past 1,000 mean catches, and as
        0 below a thousandth of one (for rates and ratios, below 0.001). The result also has
        ``biomass``, ``profile``, ``retrospective``, and a ``bootstrap`` that can project.

    Notes
    -----
    Assumes that catches are exact, that the stock follows the curve exactly, and that each index
    is proportional to biomass, with independent errors. Where the surplus varies by chance, the
    intervals are too narrow. A state-space model allows for that.

    The search covers every stock that survives its catches with ``r < 2``, ``B_init < 3 K`` and
    ``0 < p < 8``. It starts from many points of a grid, and needs no starting values. A warning
    says if the best fit is at an edge, or if the data do not identify K or MSY. A depleted
    stock magnifies small errors, so rounded estimates given to `project` may not retrace the fit.

    References
    ----------
    DeAlteris, chapter IX.

    Examples
    --------
    >>> catch = [200, 200, 200, 100, 20, 20, 20, 20]
    >>> index = [10, 8, 6.64, 5.53, 5.52, 6.31, 7.04, 7.67]
    >>> fit = fit_biomass_dynamic(catch, index)
    >>> round(fit["r"], 2), round(fit["MSY"])
    (0.4, 100)
    """
    shape = shape_of(model, p)
    option("B_init", B_init, ["K", "free"])
    option("errors", errors, ["lognormal", "normal"])
    option("index_timing", index_timing, ["start", "mid"])
    option("q_method", q_method, ["least_squares", "mean_ratio"])
    if q_method == "mean_ratio" and errors != "normal":
        raise InputError('q_method="mean_ratio" is for untransformed errors. Add errors="normal".')
    notes = Notes()
    data, names = _read(catch, index, errors == "lognormal", notes)
    series = Series(
        data,
        years_of(data),
        names,
        free_start=B_init == "free",
        p=shape,
        has_shape=model == "pella_tomlinson",
        errors=q_method if q_method == "mean_ratio" else errors,
        midyear=index_timing == "mid",
    )
    problem = series.problem()
    if problem.df < 1:
        raise InputError(
            f"This model has {len(problem.y) - problem.df} parameters, but index has only "
            f"{len(problem.y)} usable values. Add more years."
        )
    # The search tries stocks that cannot exist, and discards the NaN that they give.
    with np.errstate(all="ignore"):
        surface = survey(problem)
        estimates = series.named(series.unscaled(surface.estimates))
        se = series.named(series.unscaled(surface.estimates) * surface.se)
    _raise_doubts(series, surface, estimates, notes)
    if shape is not None:
        se.pop("p", None)

    def interval(name: str) -> Interval:
        def limits(level: float) -> tuple[Any, Any]:
            lower, upper = series.unscaled(surface.limits(level))
            return series.named(lower)[name], series.named(upper)[name]

        return Interval("likelihood profile", limits)

    return BiomassFit(
        method=f"{TITLES[model]} biomass dynamic model, with {errors} errors in the index",
        equation=f"{EQUATIONS[model]}; index = q {'(B + B(t+1))/2' if series.midyear else 'B'}",
        estimates=estimates | {"q": series.by_index(estimates["q"])},
        meanings=_MEANINGS,
        se=se | {"q": series.by_index(se["q"])},
        intervals={name: interval(name) for name in se},
        notes=notes,
        n=len(problem.y),
        resampling=series.resampling(surface),
        rss=float(surface.optima.rss[0] * series.residual_unit**2),
        _series=series,
        _surface=surface,
    )
