"""Logistic regression by binomial maximum likelihood, for one dataset or a stack of them."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from fishlab._core.bootstrap import Resampling
from fishlab._core.curve_fit import CurveFit
from fishlab._core.errors import FitError, Notes
from fishlab._core.inputs import Array
from fishlab._core.intervals import critical_value, delta_method, fieller, wald
from fishlab.stats._line import line

_MOST_STEPS = 60


def _overlap(x: Array, yes: Array, no: Array) -> Array:
    """Say whether the two outcomes mingle along x. If not, the best curve is a sheer step."""

    def reaches_past(low: Array, high: Array) -> Array:
        highest = np.where(low > 0, x, -np.inf).max(axis=-1)
        return highest > np.where(high > 0, x, np.inf).min(axis=-1)

    return reaches_past(no, yes) & reaches_past(yes, no)


def logistic_params(x: Array, yes: Array, no: Array) -> Array:
    """Return the intercept and slope of the logit, shape (m, 2); NaN where there is none."""
    from scipy.special import expit

    params = np.zeros((len(yes), 2))
    rows = np.flatnonzero(_overlap(x, yes, no))
    found = np.zeros(len(yes), dtype=bool)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            if not rows.size:
                break
            logit = params[rows, :1] + params[rows, 1:] * x
            p, q = expit(logit), expit(-logit)
            weights = (yes[rows] + no[rows]) * p * q
            gap = (yes[rows] * q - no[rows] * p) / np.where(weights > 0, weights, 1)
            step = np.stack(line(x, gap, weights), axis=-1)
            params[rows] += step
            settled = (np.abs(step) <= 1e-9 * (1 + np.abs(params[rows]))).all(axis=1)
            found[rows[settled]] = True
            rows = rows[~settled]
    return np.where(found[:, None], params, np.nan)


def logistic_fit(
    x: Array,
    yes: Array,
    no: Array,
    estimates: Callable[[Any, Any], Mapping[str, Any]],
    *,
    outcomes: tuple[str, str],
    notes: Notes,
    shares: Mapping[str, float] | None = None,
    **description: Any,
) -> CurveFit:
    """Fit a rising logistic curve to counts of two outcomes at each length `x`.

    ``estimates(intercept, slope)`` gives the quantities to report from the line of the logit,
    and `outcomes` names yes and no for the errors. The residuals are deviance residuals, so
    `rss` is the deviance. The bootstrap resamples fish. An estimate named in `shares` is the
    length at which the curve reaches that share. It is a ratio, so it gets Fieller's interval.
    """
    from scipy.special import expit, gammaln, logit, xlogy

    centre, spread = x.mean(), x.std()
    lengths, group = np.unique(x, return_inverse=True)
    scaled = (lengths - centre) / spread
    counts = np.concatenate([np.bincount(group, yes), np.bincount(group, no)])
    params = logistic_params(scaled, *np.split(counts[None], 2, axis=1))[0]
    if np.isnan(params).any():
        raise FitError(
            f"The lengths of {outcomes[0]} and {outcomes[1]} fish do not overlap, so the data "
            "cannot show how steep the curve is. Sample more fish around the changeover."
        )
    if params[1] <= 0:
        raise FitError(
            f"The share of {outcomes[0]} fish does not rise with length. "
            f"Check that {outcomes[0]} and {outcomes[1]} have not been swapped."
        )

    if abs(params[0]) > params[1] * np.abs(scaled[0 if params[0] > 0 else -1]):
        notes.warn(
            f"The length at which half of the fish are {outcomes[0]} lies outside the lengths "
            f"sampled ({x.min():g} to {x.max():g}), so it is an extrapolation."
        )

    def curve(x: Array, intercept: Any, slope: Any) -> Array:
        return expit(intercept + slope * (x - centre) / spread)

    def reported(intercept: Any, slope: Any) -> Mapping[str, Any]:
        return estimates(intercept - slope * centre / spread, slope / spread)

    def refit(rng: np.random.Generator, m: int) -> Array:
        drawn = rng.multinomial(round(counts.sum()), counts / counts.sum(), size=m)
        return logistic_params(scaled, *np.split(drawn, 2, axis=1))

    total, p, q = yes + no, curve(x, *params), curve(x, *-params)
    design = np.stack([np.ones_like(x), (x - centre) / spread])
    covariance = np.linalg.inv(design * total * p * q @ design.T)
    se = delta_method(reported, params, covariance)
    likelihood = xlogy(yes, p) + xlogy(no, q)
    deviance = 2 * (xlogy(yes, yes / total) + xlogy(no, no / total) - likelihood)
    arrangements = gammaln(total + 1) - gammaln(yes + 1) - gammaln(no + 1)
    values = reported(*params)
    intervals = {name: wald(values[name], error) for name, error in se.items()}
    for name, share in (shares or {}).items():
        ratio = fieller(logit(share) - params[0], params[1], covariance * [[1, -1], [-1, 1]])
        intervals[name] = ratio.through(lambda length: centre + spread * length)
    if shares and params[1] <= critical_value(0.95) * np.sqrt(covariance[1, 1]):
        notes.warn(
            f"The rise in the share of {outcomes[0]} fish could be chance (at the 95% level), so "
            "the intervals are unbounded. Sample more fish, over a wider range of lengths."
        )
    return CurveFit(
        estimates=values,
        se=se,
        intervals=intervals,
        notes=notes,
        n=round(total.sum()),
        resampling=Resampling("the fish", refit, reported, len(counts), curve),
        x=x,
        y=yes / total,
        curve=lambda x: curve(x, *params),
        residuals=np.sign(yes / total - p) * np.sqrt(np.maximum(deviance, 0)),
        residual_label="Deviance residual",
        rss_label="deviance",
        rss=float(deviance.sum()),
        aic=float(4 - 2 * np.sum(likelihood + arrangements)),
        **description,
    )
