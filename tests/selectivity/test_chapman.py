"""Chapman (1961), section 4."""

import numpy as np
import pytest
from scipy import optimize, stats
from support import assert_mean, assert_variance, example

from fishlab import FitError, InputError, selectivity

LENGTH = np.arange(20.0, 41, 2)
STOCK = stats.norm.pdf(LENGTH, 30, 7) / stats.norm.pdf(LENGTH, 30, 7).sum()
KEPT = stats.norm.cdf(LENGTH, 28, 3)
SR_PER_SD = 2 * stats.norm.ppf(0.75)


def assert_spread(found, means, sds):
    for values, mean, sd in zip(found, means, sds):
        assert_mean(values, mean)
        assert_variance(values, sd**2)


@example("chapman-4.4")
@pytest.mark.filterwarnings("ignore:The counts stray")
def test_selection_from_poisson_counts():
    catches = np.random.default_rng(1).poisson(5000 * STOCK * KEPT, (120, len(LENGTH)))
    fits = [selectivity.fit_known_stock(LENGTH, c, STOCK, curve="probit") for c in catches]
    found = np.transpose([list(fit.values()) for fit in fits])
    assert_spread(found / [[1], [SR_PER_SD], [1]], [28.01, 3.00, 5002], [0.18, 0.16, 127])
    assert_spread(found, [28, 3 * SR_PER_SD, 5000], np.mean([list(f.se.values()) for f in fits], 0))
    assert_mean([fit.ci("L50")[0] < 28 < fit.ci("L50")[1] for fit in fits], 0.95)


def test_classes_above_the_plateau_are_used_and_the_fit_is_the_poisson_maximum():
    catch = np.random.default_rng(1).poisson(5000 * STOCK * KEPT)

    def deviance(p):
        mean = 5000 * p[2] * STOCK * stats.norm.cdf(LENGTH, *p[:2])
        return -2 * stats.poisson.logpmf(catch, mean).sum()

    best = optimize.minimize(deviance, [28, 3, 1], method="Nelder-Mead", tol=1e-11).x
    fit = selectivity.fit_known_stock(LENGTH, catch, STOCK, curve="probit")
    assert list(fit.values()) == pytest.approx(best * [1, SR_PER_SD, 5000], rel=1e-6)
    assert fit.y.max() > 1 and len(fit.x) == len(LENGTH)


@example("chapman-4.7")
@pytest.mark.filterwarnings("ignore:The counts stray")
def test_selection_against_an_unselective_sample():
    pairs = np.random.default_rng(1).poisson([5000 * STOCK * KEPT, 2500 * STOCK], (120, 2, 11))
    fits = [selectivity.fit_alternate_hauls(LENGTH, *pair, curve="probit") for pair in pairs]
    L50, SR, split = np.transpose([list(fit.values()) for fit in fits])
    assert_spread(
        [L50, SR / SR_PER_SD, split / (1 - split)], [28.02, 2.99, 2.01], [0.28, 0.21, 0.09]
    )


def test_a_catch_that_cannot_come_from_the_stock_or_has_no_plateau_is_refused():
    with pytest.raises(InputError, match="stock is 0 at position 1"):
        selectivity.fit_known_stock([20, 25, 30, 35], [1, 5, 9, 9], [10, 0, 10, 10])
    with pytest.raises(FitError, match="never levels off"):
        selectivity.fit_known_stock([20, 25, 30, 35], [2, 6, 40, 400], [1, 1, 1, 1])
