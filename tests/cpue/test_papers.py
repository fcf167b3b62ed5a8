"""The paper on the distributions of catch per effort, and Chapman (1961), section 2."""

import numpy as np
import pytest
from scipy import stats
from support import assert_mean, assert_variance, digits, example

from fishlab import FishlabWarning, cohort, cpue, mortality
from fishlab.cpue._average import _averages
from fishlab.cpue._negative_binomial import _best_k, _best_rate, _log_chance
from fishlab.stats._line import line

EFFORTS = np.repeat([1.0, 2, 4, 8, 16], 2)
CASE_B = np.array([1.0, 2, 4, 6, 5, 3, 2, 5, 7, 4])
quietly = pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def with_moments(mean, sd, n=10):
    return mean + sd * stats.zscore(np.arange(n), ddof=1)


def covers(fit, name, truth):
    lower, upper = fit.ci(name)
    return lower <= truth <= upper


@example("cpue-1")
def test_the_three_distributions(rng):
    counts = np.arange(2000)
    chances = np.exp(_log_chance(counts, 5.0, 0.8))
    assert chances == pytest.approx(stats.nbinom(0.8, 0.8 / 5.8).pmf(counts))
    assert [chances @ counts, chances @ (counts - 5) ** 2] == pytest.approx([5, 5 + 25 / 0.8])
    logs = stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    fit = cpue.catch_rate(3 * np.exp(logs), np.ones(20_000), method="lognormal")
    assert list(fit.values()) == pytest.approx([3 * np.exp(0.5), 3], rel=1e-3)


@example("cpue-2")
def test_the_distribution_of_a_ratio_of_means():
    # The chance that the ratio is under 2, in the paper's normal approximation.
    chance = stats.norm.cdf((2 * 10 - 15) / np.sqrt(1.6 + 4 * 1.6))
    assert chance == digits("0.9615")
    first, second = (mean + 4 * stats.zscore(np.arange(10.0)) for mean in (15, 10))
    ratios = cpue.fishing_power(first, second).bootstrap(4000, seed=1).samples["power"]
    assert_mean(ratios <= 2, chance)


@example("cpue-3")
@quietly
def test_fiellers_limits_for_fishing_power(rng):
    fit = cpue.fishing_power(with_moments(15, 4), with_moments(10, 4), equal_variance=True)
    assert list(fit.ci("power")) == digits("1.10413 2.12384")
    assert fit.se["power"] ** 2 == pytest.approx(16 * (1 + 1.5**2) / (10 * 10**2))
    few = np.abs(rng.normal([[15], [10]], 3, size=(1000, 2, 3)))
    assert_mean(
        [covers(cpue.fishing_power(*f, equal_variance=True), "power", 1.5) for f in few], 0.95
    )


@pytest.mark.parametrize(
    "paired", [pytest.param(False, id="cpue-4"), pytest.param(True, id="cpue-6")]
)
@quietly
def test_the_corrected_log_ratio_is_nearly_unbiased(paired, rng):
    grounds = rng.normal(0, 2, (1500, 1, 5)) * paired
    logs = rng.normal([[np.log(1.5)], [0]], 1, (1500, 2, 5)) + grounds
    raw = np.exp(logs[:, 0].mean(axis=1) - logs[:, 1].mean(axis=1))
    found = [
        cpue.fishing_power(*np.exp(f), paired=paired, errors="lognormal")["power"] for f in logs
    ]
    assert_mean(raw, 1.832)
    assert_mean(found, 1.514 if paired else 1.508)


@pytest.mark.parametrize("paired", [False, True])
def test_unequal_spreads_part_the_ratio_of_medians_from_that_of_means(paired, rng):
    first, second = (sd * stats.zscore(rng.normal(size=2000), ddof=1) for sd in (1, 0.5))
    with pytest.warns(FishlabWarning, match="not mean catches.*about 2.18"):
        fit = cpue.fishing_power(
            1.5 * np.exp(first), np.exp(second), paired=paired, errors="lognormal"
        )
    assert fit["power"] == digits("1.50")


@example("cpue-5")
@pytest.mark.parametrize(("error", "flattened"), [(0, 1.5), (10, 1.2), (20, 0.75)])
def test_a_regression_understates_the_power_and_the_ratio_does_not(error, flattened, rng):
    fish = rng.normal(100, 20, (200, 30))
    first = 1.5 * fish + rng.normal(0, 10, fish.shape)
    second = np.abs(fish + rng.normal(0, error, fish.shape))
    assert_mean(line(second, first)[1], flattened)
    assert_mean([cpue.fishing_power(*two, paired=True)["power"] for two in zip(first, second)], 1.5)


@example("cpue-7")
@quietly
def test_the_negative_binomial(rng):
    fit = cpue.fit_negative_binomial([0, 0, 0, 1, 1, 2, 3, 5, 8, 20])
    assert [fit["rate"], fit["k"]] == digits("4.000000 0.526567")
    assert fit.se["rate"] ** 2 == pytest.approx((4 + 16 / 0.526567) / 10, rel=1e-5)

    patchy = rng.negative_binomial(0.8, 0.8 / 5.8, (200, 200)).astype(float)
    k = _best_k(patchy, np.ones_like(patchy))[:, 0]
    assert_mean(k, 0.81)
    assert_variance(k, 0.10**2)
    scattered = rng.poisson(5, (1000, 20)).astype(float)
    assert_mean(np.isinf(_best_k(scattered, np.ones_like(scattered))[:, 0]), 0.61)

    boats = rng.negative_binomial(0.8, 0.8 / (0.8 + np.array([[15], [10]])), (600, 2, 100))
    assert_mean([covers(cpue.fishing_power(*two), "power", 1.5) for two in boats], 0.951)


@example("cpue-8")
@pytest.mark.parametrize(("power", "of_ratio", "of_mean"), [(1, 0.0645, 0.155), (2, 0.710, 0.400)])
def test_which_average_suits_which_variance(power, of_ratio, of_mean, rng):
    catches = rng.normal(10 * EFFORTS, 2 * EFFORTS ** (power / 2), (20_000, 10))
    assert_variance(_averages(catches, EFFORTS, "ratio")[0]["rate"], of_ratio)
    assert_variance(_averages(catches, EFFORTS, "mean")[0]["rate"], of_mean)


@example("cpue-9")
def test_the_log_normal_average_gives_both_median_and_mean(rng):
    catches = 10 * EFFORTS * rng.lognormal(0, 1, (40_000, 10))
    assert_mean(_averages(catches, EFFORTS, "lognormal")[0]["typical"], 10.00)
    assert_mean(_averages(catches / np.exp(0.5), EFFORTS, "lognormal")[0]["rate"], 10.24)


@example("cpue-10")
@pytest.mark.parametrize(
    ("k", "variances"), [(0.5, [20.5, 35.8, 20.5]), (1000, [0.179, 0.179, 0.399])]
)
def test_the_negative_binomial_average_is_as_good_as_the_better_of_the_two(k, variances, rng):
    catches = rng.negative_binomial(k, k / (k + 10 * EFFORTS), (20_000, 10))
    found = [_best_rate(catches, EFFORTS, k)[:, 0]]
    found += [_averages(catches, EFFORTS, method)[0]["rate"] for method in ("ratio", "mean")]
    for rates, variance in zip(found, variances):
        assert_variance(rates, variance)
    typical = cpue.fit_negative_binomial(10 * EFFORTS, EFFORTS, k=k)
    assert_variance(found[0], typical.se["rate"] ** 2)


@pytest.fixture
def case_b():
    return cohort.project(1000, F=0.1 * CASE_B, M=0.2)["catch"]


@example("chapman-2.38")
def test_the_correction_for_changing_effort(case_b):
    falls = -np.diff(np.log(case_b / CASE_B))
    assert list(mortality.fit_z_on_effort(CASE_B[:-1], falls).values()) == digits("0.336 0.069")
    assert list(cpue.fit_mortality(case_b, CASE_B, method="paloheimo").values()) == digits(
        "0.195 0.101"
    )
    for method in "beverton_holt", "exact":
        assert dict(cpue.fit_mortality(case_b, CASE_B, method=method)) == pytest.approx(
            {"M": 0.2, "q": 0.1}
        )


@example("chapman-2.40")
@quietly
def test_chapmans_generalised_least_squares(case_b, rng):
    assert list(cpue.fit_mortality(case_b, CASE_B, method="chapman").values()) == digits(
        "0.19254 0.10145"
    )

    i = np.arange(1, 10)
    W = np.minimum.outer(i, i) * (10 - np.maximum.outer(i, i))
    X = np.column_stack([np.ones(9), (CASE_B[:-1] + CASE_B[1:]) / 2])
    noisy = case_b * rng.lognormal(0, 0.1, 10)
    fit = cpue.fit_mortality(noisy, CASE_B, method="chapman")
    inverse = np.linalg.inv(X.T @ W @ X)
    assert list(fit.values()) == pytest.approx(inverse @ X.T @ W @ -np.diff(np.log(noisy / CASE_B)))
    assert fit.se["M"] / np.sqrt(fit.rss / 7) * 0.1 == digits("0.106")
    assert list(fit.se.values()) == pytest.approx(np.sqrt(10 * fit.rss / 7 * np.diag(inverse)))
