"""Ranking fits to the same data."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from fishlab._core.curve_fit import CurveFit
from fishlab._core.errors import FitError, InputError
from fishlab._core.inputs import Array

if TYPE_CHECKING:
    import pandas as pd


def _points(fit: CurveFit) -> Array:
    return np.column_stack([fit.x, fit.y])[np.lexsort([fit.y, fit.x])]


def compare(fits: Mapping[str, CurveFit]) -> pd.DataFrame:
    """Rank fitted curves by Akaike's criterion, ``AIC = -2 ln(likelihood) + 2 parameters``.

    Parameters
    ----------
    fits : dict
        Two or more fits to the same data, by name. Their curves and their errors may differ.

    Returns
    -------
    DataFrame
        A row per fit, best first, with its ``AIC``, its ``delta`` above the best, and its
        ``weight``, which is ``exp(-delta / 2)`` scaled to add up to 1.

    Notes
    -----
    Assumes independent years. A delta under 2 is no ground for choosing, and the best of
    these curves may still be a poor one. With few years, AIC is too kind to extra parameters.

    References
    ----------
    Akaike's criterion is standard statistics, and is in neither DeAlteris nor Ricker (1975).

    Examples
    --------
    >>> from fishlab.recruitment import fit_beverton_holt, fit_ricker
    >>> data = [1, 2, 4, 6, 9, 12], [2.4, 3.5, 3.9, 4.4, 4.4, 4.7]
    >>> compare({"dome": fit_ricker(*data), "level": fit_beverton_holt(*data)}).index.tolist()
    ['level', 'dome']
    """
    import pandas as pd

    named = isinstance(fits, Mapping) and all(isinstance(f, CurveFit) for f in fits.values())
    if not named or len(fits) < 2:
        raise InputError('fits must name two or more fitted curves: {"Ricker": fit, ...}.')
    (first_name, first), *others = fits.items()
    for name, fit in others:
        if fit.n != first.n or not np.allclose(_points(fit), _points(first), rtol=1e-9, atol=0):
            raise InputError(
                f"fits must be to the same data, but the {first.n} points of {first_name!r} are "
                f"not the {fit.n} of {name!r}. If one left out zeros, leave them out of all."
            )
    aic = pd.Series({name: fit.aic for name, fit in fits.items()}).sort_values(kind="stable")
    if not np.isfinite(aic).all():
        raise FitError(f"{aic.index[0]!r} passes through every point, so it has no AIC.")
    delta = aic - aic.min()
    support = np.exp(-delta / 2)
    return pd.DataFrame({"AIC": aic, "delta": delta, "weight": support / support.sum()})
