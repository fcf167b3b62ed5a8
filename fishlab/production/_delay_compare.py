"""Ranking delay-difference models on the years that all of them can predict."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.errors import FitError, InputError, Notes
from fishlab._core.inputs import listing
from fishlab._core.progress import with_progress
from fishlab.production._delay_fit import at_an_end
from fishlab.production._delay_problem import Problem, predictable, read
from fishlab.production._delay_search import Surface, search
from fishlab.production._delay_variants import Variant, checked_fixed, digits_of, variant
from fishlab.production._dynamics import years_of

if TYPE_CHECKING:
    import pandas as pd

_OPTIONS = {"model", "k", "fixed", "errors", "timing"}


def _variants(models: Any, k: Any, fixed: Any, errors: str, timing: str) -> dict[str, Variant]:
    """Give each model its own options, and those of the shared ones that it can use."""
    if isinstance(models, Iterable) and not isinstance(models, str | Mapping):
        models = {str(label): {"model": label} for label in models}
    if not isinstance(models, Mapping) or len(models) < 2:
        raise InputError(f'models must be two or more labels, as ["134", "114"], not {models!r}.')
    fixed, chosen, used = checked_fixed(fixed), {}, set()
    for name, own in models.items():
        if not isinstance(own, Mapping) or not {"model"} <= set(own) <= _OPTIONS:
            raise InputError(
                f"models[{name!r}] must be a dictionary with a model, and perhaps k, fixed, "
                f"errors and timing, but it is {own!r}."
            )
        age = k if digits_of(own["model"])[2] == "1" else None
        options = {"k": age, "errors": errors, "timing": timing, **own, "fixed": None}
        shared = {n: v for n, v in fixed.items() if n in variant(**options).names}
        used |= set(shared)
        options["fixed"] = shared | checked_fixed(own.get("fixed"))
        chosen[name] = variant(**options)
    if strays := [name for name in fixed if name not in used]:
        raise InputError(f"fixed holds {listing(strays)}, which none of these models has.")
    return chosen


def compare_delay_difference(
    catch: ArrayLike,
    effort: ArrayLike | None = None,
    *,
    models: Iterable[str] | Mapping[str, Mapping[str, Any]],
    k: int | None = None,
    fixed: Mapping[str, float] | None = None,
    errors: str = "independent",
    timing: str = "fishing_first",
) -> pd.DataFrame:
    """Fit several delay-difference models to the same years, and rank them by AIC.

    ``AIC = -2 ln(likelihood) + 2 parameters``. A model with a long lag cannot predict the first
    years, so none of the models is scored on them.

    Parameters
    ----------
    catch, effort : array_like
        As for `fit_delay_difference`.
    models : list or dict
        Two or more of Schnute's labels. Or give each a name and its own options, as in
        ``{"age 4": {"model": "131c", "k": 4}, "age 6": {"model": "131c", "k": 6}}``.
    k : int, optional
        The age at recruitment, for the labels whose third digit is 1.
    fixed : dict, optional
        Parameters to hold, in each model that has them.
    errors, timing : str
        As for `fit_delay_difference`.

    Returns
    -------
    DataFrame
        A row per model, best first: the number of ``years`` predicted, the number of
        ``parameters`` that it can estimate, ``RSS``, ``AIC``, its ``delta`` above the best, and
        ``doubts``, which names parameters that cannot be separated or are at an edge.

    Notes
    -----
    Assumes that effort is chosen without regard to that year's error. Where a quota sets the
    catch and effort follows, a model that ignores effort can win without describing the stock.
    A delta under 2 is no ground for choosing, and a good forecast does not show that the
    parameters are determined: fit the model alone to see their intervals.

    References
    ----------
    Schnute (1985), sections 3 and 6. The use of AIC is ours.

    Examples
    --------
    >>> effort = [1, 2, 4, 6, 6, 3, 1, 1, 2, 4]
    >>> catch = [53, 90, 156, 163, 130, 57, 23, 30, 56, 114]
    >>> table = compare_delay_difference(catch, effort, models=["234", "134", "124"])
    >>> table.index.tolist(), table["years"].tolist()
    (['134', '124', '234'], [8, 8, 8])
    """
    import pandas as pd

    chosen = _variants(models, k, fixed, errors, timing)
    data = read(catch, effort, list(chosen.values()), Notes())
    years_of(data)
    years = predictable(data, sorted({lag for each in chosen.values() for lag in each.lags}))
    rows = {}
    with np.errstate(all="ignore"):
        for name, each in with_progress(list(chosen.items()), "Fitting"):
            problem = Problem(each, data, years)
            surface = Surface(problem, *search(problem))
            if (rss := surface.rss[0]) < 1e-20:
                raise FitError(f"{name!r} predicts every catch exactly, so it has no AIC.")
            rank, loose = problem.structure
            edges = at_an_end(surface, surface.best, surface.best)
            doubts = [f"{n} at {end}" for n, (end,) in edges.items() if n in each.free]
            if tangled := [n for n in loose if n in each.free]:
                doubts.insert(0, f"{listing(tangled, 9)} not separable")
            rows[name] = len(years), rank, rss, problem.aic(rss), "; ".join(doubts)
    headings = ["years", "parameters", "RSS", "AIC", "doubts"]
    table = pd.DataFrame(rows.values(), index=list(rows), columns=headings)
    table.insert(4, "delta", table["AIC"] - table["AIC"].min())
    return table.sort_values("AIC", kind="stable")
