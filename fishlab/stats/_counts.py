"""The uncertainty of counts: exact intervals, and scatter beyond what sampling explains."""

import numpy as np

from fishlab._core.inputs import Array, Values
from fishlab._core.intervals import Interval, wald


def poisson_interval(count: Values) -> Interval:
    """Return Garwood's interval for the mean of a Poisson count."""

    def limits(level: float) -> tuple[Values, Values]:
        from scipy.special import gammainccinv, gammaincinv

        tail = (1 - level) / 2
        return np.where(count == 0, 0.0, gammaincinv(count, tail)), gammainccinv(count + 1, tail)

    return Interval("exact Poisson", limits)


def binomial_interval(count: Values, trials: Values) -> Interval:
    """Return Clopper and Pearson's interval for the chance behind `count` out of `trials`."""

    def limits(level: float) -> tuple[Values, Values]:
        from scipy.special import betaincinv

        tail, others = (1 - level) / 2, trials - count
        lower = np.where(count == 0, 0.0, betaincinv(count, others + 1, tail))
        return lower, np.where(others == 0, 1.0, betaincinv(count + 1, others, 1 - tail))

    return Interval("exact binomial", limits)


def logit_interval(share: Array, se: Array) -> Interval:
    """Return a normal interval on the logit scale, which stays between 0 and 1."""
    from scipy.special import expit, logit

    inside = (share > 0) & (share < 1)
    safe = np.where(inside, share, 0.5)
    on_logits = wald(logit(safe), se / (safe * (1 - safe)))
    limits = on_logits.through(lambda x: np.where(inside, expit(x), share)).limits
    return Interval("normal, on the logit scale", limits)


def overdispersion(counts: Array, expected: Array) -> float:
    """Return Pearson's chi-squared per degree of freedom, at least 1, for a fit of two numbers.

    Classes that expect less than one are left out, since a single stray would swamp the rest.
    """
    enough = expected >= 1
    pearson = np.sum((counts - expected)[enough] ** 2 / expected[enough])
    return max(1.0, pearson / (enough.sum() - 2)) if enough.sum() > 2 else 1.0


def deviance_factor(excess: Array) -> Array:
    """Return a count's deviance residual over Pearson's, given ``observed / expected - 1``."""
    from scipy.special import xlog1py

    # Near a perfect fit the two terms cancel, and the series keeps the digits.
    near = np.abs(excess) < 1e-4
    far = np.where(near, 1, excess)
    return np.where(near, 1 - excess / 6, np.sqrt(2 * (xlog1py(1 + far, far) - far) / far / far))


def deviance_residuals(counts: Array, expected: Array) -> Array:
    """Return the signed root of each class's part of the Poisson deviance."""
    excess = counts / expected - 1
    return np.sqrt(expected) * excess * deviance_factor(excess)
