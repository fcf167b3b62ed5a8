import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import digits

from fishlab import FishlabWarning, FitError, InputError, mortality


def test_catch_curve_agrees_with_a_regression_on_logarithms():
    age, catch = np.arange(3, 9), np.array([210, 95, 61, 22, 15, 5])
    fit, line = mortality.catch_curve(age, catch), stats.linregress(age, np.log(catch))
    limits = stats.t.interval(0.95, 4, -line.slope, line.stderr)
    assert [fit["Z"], fit.se["Z"], *fit.ci("Z")] == pytest.approx(
        [-line.slope, line.stderr, *limits]
    )
    assert fit.ci("S") == pytest.approx(np.exp(-np.array(limits))[::-1])
    assert fit.predict(5) == pytest.approx(np.exp(line.intercept + 5 * line.slope))


@pytest.mark.parametrize("gap", [0, np.nan])
def test_a_zero_or_a_gap_is_left_out_with_a_warning(gap):
    with pytest.warns(FishlabWarning, match="Left out age 4"):
        fit = mortality.catch_curve(range(2, 7), [160, 80, gap, 20, 10])
    assert fit["Z"] == pytest.approx(np.log(2))
    assert len(fit.notes) == 1


def test_the_plain_line_warns_of_counts_below_five_but_not_of_rates():
    # The counts halve but for the last, whose extra ln 2 takes 3 / 28 of that from the slope.
    counts = np.array([32, 16, 8, 4, 2, 1, 1])
    with pytest.warns(FishlabWarning, match="fewer than 5 fish at ages 4, 5, 6 and 7"):
        fit = mortality.catch_curve(range(1, 8), counts)
    assert fit["Z"] == pytest.approx(np.log(2) * 25 / 28)
    assert not mortality.catch_curve(range(1, 8), counts / 10).notes
    assert not mortality.catch_curve(range(1, 8), counts, ages=(1, 3)).notes


def test_negative_weights_become_zero_with_a_warning():
    with pytest.warns(FishlabWarning, match="weight 0 to ages 6 and 7"):
        fit = mortality.catch_curve(range(1, 8), [100, 30, 8, 2, 1, 1, 1], weighted=True)
    assert (fit["Z"], fit.n) == (digits("1.2352"), 5)


def test_weights_make_no_sense_for_shares():
    with pytest.raises(FitError, match="numbers of fish"):
        mortality.catch_curve([1, 2, 3], [0.5, 0.3, 0.2], weighted=True)


@pytest.mark.parametrize("method", [mortality.catch_curve, mortality.chapman_robson])
class TestBothEstimatorsFromAges:
    def test_a_table_is_refused_by_its_shape(self, method):
        years = pd.DataFrame({1990: [80, 40, 20], 1991: [70, 30, 10]})
        with pytest.raises(InputError, match=r"shape \(3, 2\).*one year.*sum"):
            method([1, 2, 3], years)

    def test_rising_catches_are_flagged_and_not_clipped(self, method):
        with pytest.warns(FishlabWarning, match="assumption in doubt"):
            fit = method([1, 2, 3, 4], [10, 20, 40, 80], ages=(1, 4))
        if method is mortality.catch_curve:
            assert fit["Z"] == pytest.approx(-np.log(2))

    def test_starting_before_the_peak_is_flagged(self, method):
        with pytest.warns(FishlabWarning, match="peaks at age 2"):
            method([1, 2, 3, 4, 5], [60, 80, 40, 20, 10])

    def test_the_order_of_rows_does_not_matter(self, method):
        assert method([3, 1, 2], [19, 80, 42])["Z"] == method([1, 2, 3], [80, 42, 19])["Z"]

    def test_a_repeated_age_is_refused(self, method):
        with pytest.raises(InputError, match="age must not repeat, but it has 2"):
            method([1, 2, 2, 3], [80, 40, 35, 20])

    @pytest.mark.parametrize("ages", [(4, 2), (1, 2, 3), 3, (7, 9)])
    def test_a_bad_range_of_ages_is_refused(self, method, ages):
        with pytest.raises(InputError, match="ages"):
            method([1, 2, 3, 4], [80, 40, 20, 10], ages=ages)


def test_chapman_robson_takes_counts_and_refuses_rates():
    fit = mortality.chapman_robson([2, 3, 4, 5], [80, 40, 20, 10])
    assert fit["S"] == pytest.approx(110 / 259) == digits("0.4247")
    with pytest.raises(InputError, match="counts of fish"):
        mortality.chapman_robson([2, 3, 4, 5], [0.08, 0.04, 0.02, 0.01])


def test_chapman_robson_is_unbiased_and_its_intervals_cover():
    rng, fits = np.random.default_rng(2), []
    for _ in range(1000):
        counts = np.bincount(rng.geometric(1 - np.exp(-0.8), size=40) - 1)
        fits.append(mortality.chapman_robson(range(len(counts)), counts, ages=(0, 99)))
    for name, truth in ("Z", 0.8), ("S", np.exp(-0.8)):
        values = [fit[name] for fit in fits]
        assert np.mean(values) == pytest.approx(truth, abs=3 * stats.sem(values))
        assert 0.93 < np.mean([fit.ci(name)[0] < truth < fit.ci(name)[1] for fit in fits]) < 0.98


def test_unequal_cohorts_widen_the_chapman_robson_interval():
    # Both samples have n = 512 and T = 502.
    smooth = mortality.chapman_robson(range(9), [256, 128, 64, 32, 16, 8, 4, 2, 2], ages=(0, 8))
    bumpy = mortality.chapman_robson(range(9), [306, 28, 114, 32, 16, 8, 4, 2, 2], ages=(0, 8))
    n, T = 512, np.arange(9) @ [256, 128, 64, 32, 16, 8, 4, 2, 2]
    S = T / (n + T - 1)
    assert smooth.se["S"] == pytest.approx(np.sqrt(S * (S - (T - 1) / (n + T - 2))))
    assert bumpy["S"] == pytest.approx(S)
    assert bumpy.se["S"] > 3 * smooth.se["S"]


@pytest.mark.parametrize(
    ("age", "catch", "ages", "message"),
    [
        ([1, 2, 4], [80, 40, 10], None, "zero at age 3"),
        ([1, 2, 3, 4], [80, 40, 20, 10], (1, 3), "10 fish older than 3"),
        ([1, 2, 3], [80.5, 40.2, 20.1], None, "not in whole fish"),
    ],
)
def test_chapman_robson_says_what_it_assumed(age, catch, ages, message):
    with pytest.warns(FishlabWarning, match=message):
        mortality.chapman_robson(age, catch, ages=ages)


def test_survey_steps_keep_their_ages_and_step_over_a_zero():
    with pytest.warns(FishlabWarning, match="Left out age 4"):
        fit = mortality.z_from_survey([2, 3, 4, 5], np.array([90, 30, 0, 7.5]))
    assert fit["Z_by_age"].to_dict() == pytest.approx({2: np.log(3), 3: np.log(2)})
    assert fit["Z"] == pytest.approx(np.log(12) / 3)


def test_a_survey_index_that_rises_is_flagged():
    with pytest.warns(FishlabWarning, match="does not fall after age 1"):
        assert mortality.z_from_survey([1, 2], [10, 20])["Z"] == pytest.approx(-np.log(2))


def test_natural_mortality_gives_all_that_the_arguments_allow():
    M = mortality.natural_mortality(tmax=10, K=0.3, Linf=50, T=12)
    log_pauly = -0.0066 + np.log10([50, 0.3, 12]) @ [-0.279, 0.6543, 0.4634]
    expected = {
        "pauly": 10**log_pauly,
        "then_tmax": 4.899 / 10**0.916,
        "then_growth": 4.118 * 0.3**0.73 / 50**0.33,
        "jensen": 0.45,
        "hamel_cope": 0.54,
    }
    assert {name: M[name] for name in expected} == pytest.approx(expected)
    assert len(M) == 8
    assert list(mortality.natural_mortality(K=0.3)) == ["jensen"]


def test_natural_mortality_notices_what_it_cannot_use():
    with pytest.raises(InputError, match="Give tmax or K"):
        mortality.natural_mortality(Linf=50)
    with pytest.warns(FishlabWarning, match="T could not be used"):
        mortality.natural_mortality(tmax=10, T=12)
    with pytest.warns(FishlabWarning, match="centimetres"):
        mortality.natural_mortality(K=0.2, Linf=650)


def test_a_negative_m_from_effort_is_flagged():
    with pytest.warns(FishlabWarning, match="M = -0.1 is impossible"):
        mortality.fit_z_on_effort([1, 2, 3], [0.1, 0.3, 0.5])
