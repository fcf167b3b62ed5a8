"""Estimates of N, against exact distributions and closed forms."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import digits

from fishlab import FishlabWarning, FitError, InputError, tagging
from fishlab.stats._counts import binomial_interval, poisson_interval

SERIES = [40, 50, 45, 60, 55], [0, 3, 8, 11, 17], [40, 47, 37, 49, 38]
MULTIPLE = [tagging.schnabel, tagging.schumacher_eschmeyer]
quietly = pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")


def test_exact_limits_leave_the_stated_chance_in_each_tail():
    count = np.array([1, 11, 49])
    lower, upper = poisson_interval(count).limits(0.9)
    assert stats.poisson.sf(count - 1, lower) == pytest.approx(0.05)
    assert stats.poisson.cdf(count, upper) == pytest.approx(0.05)
    lower, upper = binomial_interval(count, 50).limits(0.9)
    assert stats.binom.sf(count - 1, 50, lower) == pytest.approx(0.05)
    assert stats.binom.cdf(count, 50, upper) == pytest.approx(0.05)


def test_exact_limits_at_the_ends():
    assert poisson_interval(0).limits(0.95) == pytest.approx((0, -np.log(0.025)))
    assert binomial_interval(0, 8).limits(0.95) == pytest.approx((0, 1 - 0.025 ** (1 / 8)))
    assert binomial_interval(8, 8).limits(0.95) == pytest.approx((0.025 ** (1 / 8), 1))


@quietly
def test_chapman_and_its_variance_are_unbiased_when_some_fish_must_be_recaptured():
    r = np.arange(12, 31)
    chance = stats.hypergeom.pmf(r, 58, 30, 40)
    results = [tagging.petersen(30, 40, each) for each in r]
    N = np.array([result["N"] for result in results])
    assert chance @ N == pytest.approx(58)
    assert chance @ [result.se["N"] ** 2 for result in results] == pytest.approx(
        chance @ (N - 58) ** 2
    )


@quietly
def test_bailey_has_its_known_bias_when_fish_are_put_back():
    r = np.arange(21)
    N = [tagging.petersen(25, 20, each, estimator="bailey")["N"] for each in r]
    assert stats.binom.pmf(r, 20, 0.25) @ N == pytest.approx(100 * (1 - 0.75**21))


def test_the_simple_form_and_the_variances_by_hand():
    simple = tagging.petersen(1000, 3000, 300, estimator="simple", interval="normal")
    assert [simple["N"], simple.se["N"] ** 2, simple.se["u"] ** 2] == pytest.approx(
        [10_000, 300_000, 2.1e-4]
    )
    assert list(simple.ci("N")) == digits("8926.5 11073.5")
    bailey = tagging.petersen(10, 19, 4, estimator="bailey")
    assert [bailey["N"], bailey.se["N"] ** 2] == pytest.approx([40, 200])


@quietly
@pytest.mark.parametrize("interval", ["binomial", "poisson"])
def test_exact_intervals_cover_the_truth(interval):
    r = np.arange(35)
    limits = np.array([tagging.petersen(100, 120, k, interval=interval).ci("N") for k in r])
    covered = (limits[:, 0] <= 1000) & (limits[:, 1] >= 1000)
    assert 0.95 <= stats.hypergeom.pmf(r, 1000, 100, 120) @ covered < 0.995


@pytest.mark.parametrize("interval", ["binomial", "poisson", "normal"])
def test_no_limit_falls_below_the_fish_that_were_seen(interval):
    result = tagging.petersen(10, 100, 9, interval=interval)
    assert result.ci("N")[0] == 101
    assert "cut off at the 101 fish" in repr(result)


@pytest.mark.parametrize(
    ("call", "doubt"),
    [
        (lambda: tagging.petersen(50, 40, 3), "only 3 recaptured"),
        (lambda: tagging.petersen(50, 40, 40), "caught was marked"),
        (lambda: tagging.petersen(50, 40, 0, interval="normal"), "no upper limit"),
        (lambda: tagging.schnabel([20, 30], [0, 0], [20, 30], interval="normal"), "no upper limit"),
        (lambda: tagging.schnabel(*SERIES[:2], np.cumsum(SERIES[2])), "running total"),
        (lambda: tagging.schnabel([10, 10], [0, 10], [10, 0]), "fewer than the 10"),
        (lambda: tagging.schumacher_eschmeyer([10, 20, 40], [0, 2, 8], [10, 10, 0]), "no width"),
        (lambda: tagging.schumacher_eschmeyer([50, 50, 50], [0, 9, 2], [50, 41, 0]), "upper 95%"),
    ],
)
def test_a_doubtful_answer_says_so_and_can_still_be_shown(call, doubt):
    with pytest.warns(FishlabWarning, match=doubt):
        result = call()
    assert doubt in repr(result)
    lower, upper = result.ci("N")
    assert 0 < lower <= result["N"] * (1 + 1e-9) and result["N"] <= upper * (1 + 1e-9)
    assert np.isinf(upper) == ("upper" in doubt)
    assert result.plot().get_xlabel()


@pytest.mark.parametrize(
    ("counts", "complaint"),
    [
        ((50, 40, 41), "more than the 40 caught"),
        ((30, 40, 31), "more than the 30 marked"),
        ((0, 40, 0), "marked must be a count of one or more"),
        ((50, 40, 2.5), "recaptured must be a count"),
        ((1e300, 40, 5), "marked must be a count"),
        ((50, np.nan, 5), "caught is missing"),
        (([50, 60], 40, 5), "must be one number"),
    ],
)
def test_petersen_refuses_impossible_counts(counts, complaint):
    with pytest.raises(InputError, match=complaint):
        tagging.petersen(*counts)


@pytest.mark.parametrize("method", MULTIPLE)
def test_a_series_refuses_impossible_counts(method):
    days = pd.DataFrame({"c": [9, 9, 9], "r": [0, 6, 1], "new": [5, 3, 8]}, index=["a", "b", "c"])
    with pytest.raises(InputError, match=r"marked before then at row b \(6 against 5\)"):
        method(days["c"], days["r"], days["new"])
    with pytest.raises(InputError, match="number caught at position 1"):
        method([9, 3], [0, 4], [9, 0])
    with pytest.raises(InputError, match="newly_marked is missing at position 0"):
        method([9, 9], [0, 4], [None, 5])
    with pytest.raises(InputError, match="at least 2"):
        method([], [], [])
    with pytest.raises(FitError, match="at large"):
        method([9, 9], [0, 0], [0, 0])


def test_a_series_says_when_its_interval_reaches_below_the_fish_that_were_seen():
    assert "reaching below the 45 fish" in repr(tagging.schnabel([30, 40], [0, 25], [30, 15]))
    assert "reaching below" not in repr(tagging.schnabel(*SERIES))


def test_two_samples_are_a_petersen_study():
    counts = [100, 80], [0, 16], [100, 64]
    pooled = tagging.schnabel(*counts, estimator="simple")
    single = tagging.petersen(100, 80, 16, estimator="simple", interval="poisson")
    assert [pooled["N"], pooled.se["N"]] == pytest.approx([500, 500 / 4])
    assert pooled.ci("N") == pytest.approx(single.ci("N"))
    with pytest.raises(FitError, match="Use petersen"):
        tagging.schumacher_eschmeyer(*counts)


def test_schumacher_eschmeyer_is_a_weighted_line_through_the_origin():
    c, r, m = np.array(SERIES[0][1:]), np.array(SERIES[1][1:]), np.array([40, 87, 124, 173])
    (slope,), (rss,), *_ = np.linalg.lstsq((m * c**0.5)[:, None], r / c**0.5, rcond=None)
    margin = stats.t.ppf(0.95, 3) * np.sqrt(rss / 3 / np.sum(c * m**2))
    result = tagging.schumacher_eschmeyer(*SERIES)
    assert [result["N"], *result.ci("N", 0.9)] == pytest.approx(
        1 / (slope + np.array([0, margin, -margin]))
    )


@pytest.mark.parametrize("method", MULTIPLE)
def test_an_empty_sample_changes_nothing_and_nor_is_the_input_changed(method):
    padded = [np.insert(np.array(column, dtype=float), 2, 0) for column in SERIES]
    padded[1][0] = np.nan
    assert method(*padded).to_frame().equals(method(*SERIES).to_frame())
    assert np.isnan(padded[1][0])


def test_bootstraps_agree_with_the_formulas():
    for result in tagging.petersen(500, 4000, 100), *(method(*SERIES) for method in MULTIPLE):
        assert result.bootstrap(2000, seed=1).se["N"] == pytest.approx(result.se["N"], rel=0.25)


@pytest.mark.parametrize(
    ("N", "caught", "precision", "level"),
    [(1000, 300, 0.25, 0.95), (10**6, 20_000, 0.1, 0.95), (50_000, 2000, 0.2, 0.8)],
)
def test_the_tags_needed_give_the_precision_asked_for(N, caught, precision, level):
    marked = int(tagging.tags_needed(N, caught, precision=precision, level=level))
    r = np.arange(1, 700)
    close = np.abs(marked * caught / r / N - 1) <= precision
    assert stats.hypergeom.pmf(r, N, marked, caught) @ close == pytest.approx(level, abs=0.02)


def test_tags_needed_broadcasts_and_checks():
    D = [tagging.tags_needed(1e12, 1e6, precision=p) / 1e6 for p in (0.5, 0.25, 0.1)]
    assert D == digits("24 70 391")
    assert tagging.tags_needed([1e4, 1e5], [[500], [900]]).shape == (2, 2)
    assert tagging.tags_needed(100, 10, precision=1e-200) == 100
    with pytest.raises(InputError, match="less than N"):
        tagging.tags_needed([500, 100], 200)
    with pytest.raises(InputError, match="number of fish"):
        tagging.tags_needed(500, 0.2)
    with pytest.raises(InputError, match=r"give 0\.25"):
        tagging.tags_needed(500, 200, precision=25)
