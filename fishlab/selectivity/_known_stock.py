"""Selection by a gear that is fished among fish whose lengths are already known."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishlab._core.bootstrap import Resampling
from fishlab._core.columns import columns
from fishlab._core.curve_fit import CurveFit
from fishlab._core.errors import FitError, Notes
from fishlab._core.estimator import estimator
from fishlab._core.inputs import COUNT, NON_NEGATIVE, Array, option
from fishlab._core.intervals import delta_method, log_wald
from fishlab._core.solver import Solution
from fishlab.selectivity import _trawl
from fishlab.selectivity._select import Shares, search, widening


@estimator
def fit_known_stock(
    length: ArrayLike,
    catch: ArrayLike,
    stock: ArrayLike,
    *,
    curve: str = "logistic",
    mesh: float | None = None,
) -> CurveFit:
    """Fit a selection curve to the catch from a stock of known lengths, by Poisson likelihood.

    ``mean catch = scale stock s``, where s is the share kept at each length.

    Parameters
    ----------
    length : array_like
        The middle of each length class, in any unit.
    catch : array_like
        The number of fish caught in each class. Zeros are welcome.
    stock : array_like
        The fish present in each class, as numbers or shares: for example, the tagged fish at
        large. If they come from a sample not far larger than the catch, use `fit_alternate_hauls`.
    curve : {"logistic", "probit"}, default "logistic"
        ``"probit"`` is Chapman's normal ogive, whose SD is ``SR / 1.349``.
    mesh : float, optional
        The mesh size, in the unit of `length`.

    Returns
    -------
    Result
        ``L50`` and the selection range ``SR``; with `mesh`, ``selection_factor``; and ``scale``,
        the catch per unit of `stock` among fish too large to escape. ``rss`` is the deviance.

    Notes
    -----
    Assumes that `stock` is exact, that selection rises to a plateau within the lengths given, and
    that only a small share of any class is caught. Standard errors are widened for a poor fit, as
    in `fit_covered_codend`.

    References
    ----------
    Chapman (1961), equation 4.4. His hand method fails where a class lies above the plateau, as
    some nearly always do, so we maximise the likelihood directly.

    Examples
    --------
    >>> fit = fit_known_stock([20, 25, 30, 35, 90], [20, 40, 60, 72, 80], [1000] * 5)
    >>> [round(value, 2) for value in fit.values()]
    [25.0, 10.0, 0.08]
    """
    option("curve", curve, list(_trawl.CURVES))
    notes, report = Notes(), _trawl.reporter(mesh)
    data = columns(length=(length, NON_NEGATIVE), catch=(catch, COUNT), stock=(stock, NON_NEGATIVE))
    data = data.without_missing(notes)
    data.refuse_unexplained("catch", "stock")
    data = data.where(data["stock"] > 0)
    data.need(3, distinct="length")
    x, counts, present = data["length"], data["catch"][None], data["stock"]
    total, centre, spread = counts.sum(), x.mean(), np.ptp(x) / 4
    if not total:
        raise FitError("catch holds no fish, so there is nothing to compare.")
    _trawl.refuse_unless_rising(
        x, counts[0] / total / present * present.sum(), present, "catch and stock"
    )

    # The parameters: L50 and the log slope on a standard scale, then the log of the total catch.
    def log_curve(at: Array, middle: Any, log_slope: Any, *_: Any) -> Array:
        return _trawl.log_kept(np.exp(log_slope) * ((at - centre) / spread - middle), curve)

    def kept(at: Array, *params: Any) -> Array:
        return np.exp(log_curve(at, *params))

    # Given their total, Poisson counts are shared among lengths as SELECT shares them among nets.
    def log_rates(*params: Any) -> Array:
        return np.log(present) + log_curve(x, *params)

    def estimates(middle: Any, log_slope: Any, log_total: Any) -> dict[str, Any]:
        slope = np.exp(log_slope) / spread
        open_to_gear = kept(x, *np.array([middle, log_slope])[..., None]) @ present
        found = report(-slope * (centre + middle * spread), slope)
        return {**found, "scale": np.exp(log_total) / open_to_gear}

    def best_fits(tables: Array, starts: Array) -> tuple[Solution, Array]:
        found = search(log_rates, tables, starts)
        with np.errstate(all="ignore"):
            curves = kept(np.unique(x), *found.params.T[..., None])
        return found, found.converged & _trawl.levels_off(curves)

    tried, sound = best_fits(np.tile(counts, (len(_trawl.STARTS), 1, 1)), np.array(_trawl.STARTS))
    best = tried.best(sound)
    shares = Shares(log_rates, counts, tried.params[best or 0])
    if best is None or (of_shape := shares.covariance()) is None:
        raise FitError(
            "These catches do not fix a curve: the share caught either rises in one step or never "
            "levels off. They need several lengths on the rise, and fish too large to escape."
        )
    params, covariance = np.append(shares.params, np.log(total)), np.eye(3) / total
    covariance[:2, :2] = of_shape
    values = estimates(*params)
    _trawl.doubt_if_extrapolated(values["L50"], x, notes)
    _trawl.doubt_the_plateau(float(kept(x.max(), *params)), "the scale", "Add larger fish.", notes)
    se = delta_method(
        estimates, params, covariance * widening(counts, shares.expected, 2, notes) ** 2
    )

    def refit(rng: np.random.Generator, m: int) -> Array:
        tables = rng.poisson(counts, (m, *counts.shape)).astype(float)
        found, sound = best_fits(tables, np.tile(shares.params, (m, 1)))
        refitted = np.column_stack([found.params, np.log(tables.sum(axis=(1, 2)))])
        return np.where(sound[:, None], refitted, np.nan)

    return CurveFit(
        method="Selection from a stock of known lengths",
        estimates=values,
        se=se,
        intervals=_trawl.trawl_intervals(values, se)
        | {"scale": log_wald(values["scale"], se["scale"])},
        notes=notes,
        n=round(total),
        resampling=Resampling("the catch", refit, estimates, counts.size, kept),
        x=x,
        y=counts[0] / (values["scale"] * present),
        curve=lambda at: kept(at, *params),
        residuals=shares.residuals[0],
        residual_label="Deviance residual",
        rss=float(np.sum(shares.residuals**2)),
        rss_label="deviance",
        aic=shares.aic,
        **_trawl.DESCRIPTION | {"equation": _trawl.CURVES[curve]},
    )
