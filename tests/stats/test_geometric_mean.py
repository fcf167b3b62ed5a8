import numpy as np
import pytest
from scipy import stats as reference

from fishlab import FishlabWarning, FitError, InputError, stats


def geometric(x, y):
    return stats.fit_line(x, y, method="geometric_mean")


def scattered(seed, n, slope=-2.0):
    """Points about y = 5 + slope x, with scatter the same share of each variance."""
    true, in_x, in_y = np.random.default_rng(seed).normal(size=(3, n))
    return 10 + true + 0.5 * in_x, 5 + slope * (10 + true + 0.5 * in_y)


def test_slope_error_and_limits_follow_from_the_ordinary_line():
    x, y = scattered(1, 20)
    fit, ordinary = geometric(x, y), reference.linregress(x, y)
    v = ordinary.slope / abs(ordinary.rvalue)
    B = reference.f.ppf(0.9, 1, 18) * (1 - ordinary.rvalue**2) / 18
    assert v < 0 and fit["slope"] == pytest.approx(v)
    assert fit.predict(x.mean()) == pytest.approx(y.mean())
    assert fit.se["slope"] == pytest.approx(ordinary.stderr)
    assert fit.ci("slope", 0.9) == pytest.approx(v * (np.sqrt(B + 1) + np.sqrt(B) * np.r_[1, -1]))


def test_the_line_is_the_same_with_the_axes_swapped():
    x, y = scattered(2, 12)
    assert geometric(y, x).predict(geometric(x, y).predict([3, 20])) == pytest.approx([3, 20])


def test_the_limits_hold_the_truth_as_often_as_they_claim():
    fits = [geometric(*scattered(seed, 30)) for seed in range(400)]
    for name, truth in {"intercept": 5, "slope": -2}.items():
        lower, upper = np.transpose([fit.ci(name) for fit in fits])
        assert 0.92 < np.mean((lower < truth) & (truth < upper)) < 0.98


def test_the_bootstrap_agrees_with_the_formulas_when_x_repeats():
    x, y = scattered(3, 300)
    fit = geometric(x.round(), y)
    resampled = fit.bootstrap(1000, seed=1)
    assert resampled.samples["slope"].mean() == pytest.approx(fit["slope"], rel=0.01)
    for name in "intercept", "slope":
        assert resampled.se[name] == pytest.approx(fit.se[name], rel=0.15)


def test_a_doubtful_correlation_is_flagged_and_none_is_refused():
    with pytest.warns(FishlabWarning, match="no evidence of a relation"):
        geometric([1, 2, 3, 4, 5], [2, 5, 1, 4, 3])
    for y in [1, 2, 1], [0.1, 0.1, 0.1]:
        with pytest.raises(FitError, match="no direction"):
            geometric([1, 2, 3], y)
    with pytest.raises(InputError, match="geometric_mean"):
        stats.fit_line([1, 2, 3], [1, 2, 4], method="GM")
