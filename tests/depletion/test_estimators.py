import numpy as np
import pytest
from scipy import optimize, special, stats

from fishlab import FishlabWarning, FitError, InputError, depletion

CATCH, EFFORT = np.array([210.0, 228, 131, 140, 61, 80]), np.array([4.0, 6, 5, 7, 5, 8])
BOTH = pytest.mark.parametrize("method", [depletion.leslie, depletion.delury])


@pytest.mark.parametrize("level", [0.8, 0.95])
@pytest.mark.parametrize("on_logs", [False, True], ids=["leslie", "delury"])
def test_at_a_limit_of_N0_the_best_line_is_just_significantly_worse(on_logs, level):
    fit = (depletion.delury if on_logs else depletion.leslie)(CATCH, EFFORT)
    rate = CATCH / EFFORT
    taken, spent = (np.cumsum(values) - values / 2 for values in (CATCH, EFFORT))

    def squares(q, N0):
        misses = np.log(rate / (q * N0)) + q * spent if on_logs else rate - q * (N0 - taken)
        return misses @ misses

    for N0 in fit.ci("N0", level):
        least = optimize.minimize_scalar(
            squares, bounds=(0.01, 0.2), args=(N0,), options={"xatol": 1e-12}
        ).fun
        assert (least / fit.rss - 1) * 4 == pytest.approx(stats.f.ppf(level, 1, 4), rel=1e-4)


@BOTH
def test_a_fall_that_could_be_chance_leaves_no_upper_limit(method):
    with pytest.warns(FishlabWarning, match="no upper limit"):
        fit = method([50, 62, 41, 48], [1, 1, 1, 1])
    lower, upper = fit.ci("N0")
    assert 201 <= lower < fit["N0"] < upper == np.inf


@BOTH
@pytest.mark.parametrize("catch", [[10, 20, 40], [0.1, 0.1, 0.1]], ids=["rising", "level"])
def test_a_catch_rate_that_does_not_fall_puts_no_limit_on_the_stock(method, catch):
    with pytest.warns(FishlabWarning, match="does not fall.*closed"):
        fit = method(catch, [3, 3, 3])
    assert fit["N0"] == np.inf and fit["q"] < 1e-12 and "N0" not in fit.se


def test_a_stock_smaller_than_its_catch_is_flagged_and_not_clipped():
    with pytest.warns(FishlabWarning, match="impossible, since 191 were caught"):
        assert depletion.leslie([150, 20, 8, 7, 6], [1] * 5)["N0"] < 191


def test_an_empty_period_drops_out_of_delury_but_its_effort_counts():
    with pytest.warns(FishlabWarning, match="position 2.*no logarithm"):
        fit = depletion.delury([160, 80, 0, 20, 10], [1] * 5)
    assert fit["q"] == pytest.approx(np.log(2))


@BOTH
def test_a_day_without_fishing_changes_nothing(method):
    with pytest.warns(FishlabWarning, match="no effort"):
        rested = method(np.insert(CATCH, 2, 0), np.insert(EFFORT, 2, 0))
    assert dict(rested) == pytest.approx(dict(method(CATCH, EFFORT)))
    with pytest.raises(InputError, match="effort is 0 at position 1, where there is a catch"):
        method([5, 4, 3], [1, 0, 1])


def chance_of(catch, N, p):
    left = N - np.cumsum([0, *catch[:-1]])
    return stats.binom.pmf(catch, left, p).prod(axis=-1)


@pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")
@pytest.mark.parametrize("catch", [[60, 30, 15], [12, 3], [9, 8, 2, 1], [5, 6, 4], [7, 0, 0]])
def test_carle_and_strub_is_the_peak_of_the_likelihood_averaged_over_p(catch):
    p, weights = special.roots_sh_legendre(300)
    sizes = np.arange(sum(catch), sum(catch) + 60)
    averaged = [weights @ chance_of(catch, N, p[:, None]) for N in sizes]
    assert depletion.removal(catch)["N"] == sizes[np.argmax(averaged)]


@pytest.mark.parametrize("catch", [[60, 30, 15], [120, 30], [40, 25, 12, 9]])
def test_zippin_and_the_interval_follow_the_likelihood(catch):
    sizes = np.arange(sum(catch), 3 * sum(catch))
    best = np.array([chance_of(catch, N, np.linspace(0, 1, 801)[:, None]).max() for N in sizes])
    allowed = sizes[2 * np.log(best.max() / best) < stats.chi2.ppf(0.95, 1)]
    fit = depletion.removal(catch, estimator="zippin")
    lower, upper = fit.ci("N")
    assert abs(fit["N"] - sizes[np.argmax(best)]) <= 1
    assert (np.ceil(lower), np.floor(upper)) == (allowed[0], allowed[-1])


def test_two_large_passes_give_the_closed_forms():
    first, second = 600_000, 200_000
    fit = depletion.removal([first, second], estimator="zippin")
    assert fit["N"] == pytest.approx(first**2 / (first - second), rel=1e-5)
    se = first * second * np.sqrt(first + second) / (first - second) ** 2
    se_p = np.sqrt(second * (first + second) / first**3)
    assert (fit.se["N"], fit.se["p"]) == pytest.approx((se, se_p), rel=1e-4)
    assert np.diff(fit.ci("p")) == pytest.approx(2 * 1.96 * se_p, rel=1e-3)
    assert fit.bootstrap(2000, seed=1).se["N"] == pytest.approx(se, rel=0.05)


def test_passes_that_do_not_fall_are_never_a_quiet_number():
    with pytest.warns(FishlabWarning, match="no upper limit"):
        assert depletion.removal([10, 12, 15], estimator="zippin")["N"] == np.inf
    with pytest.warns(FishlabWarning, match="means little"):
        assert depletion.removal([10, 12, 15]).ci("N")[1] == np.inf


def test_removal_refuses_rates_and_an_empty_net():
    with pytest.raises(InputError, match="not rates"):
        depletion.removal([0.8, 0.4, 0.2])
    with pytest.raises(FitError, match="No pass caught"):
        depletion.removal([0, 0, 0])


def test_change_in_ratio_has_the_variance_of_its_closed_form():
    fit = depletion.change_in_ratio([240, 160], [150, 250], [3000, 500])
    p1, p2, N = 0.6, 0.375, 7500
    assert (fit["N"], fit["N_x"]) == pytest.approx((N, 4500))
    variance = (N**2 * p1 * (1 - p1) + (N - 3500) ** 2 * p2 * (1 - p2)) / 400 / (p1 - p2) ** 2
    assert fit.se["N"] == pytest.approx(np.sqrt(variance))
    for limit in fit.ci("N"):
        gap = limit * p1 - 3000 - (limit - 3500) * p2
        spread = (limit**2 * p1 * (1 - p1) + (limit - 3500) ** 2 * p2 * (1 - p2)) / 400
        assert abs(gap) / np.sqrt(spread) == pytest.approx(stats.norm.ppf(0.975))
    assert fit.ci("N_x") == pytest.approx(fit.bootstrap(4000, seed=1).ci("N_x"), rel=0.03)


def test_the_fished_kind_is_counted_even_if_the_gear_prefers_it():
    fair = depletion.change_in_ratio([500, 500], [200, 500], [3000, 0])
    biased = depletion.change_in_ratio([1500, 500], [600, 500], [3000, 0])
    assert fair["N_x"] == pytest.approx(5000) == biased["N_x"]


def test_a_shift_the_wrong_way_puts_no_limit_on_the_stock():
    with pytest.warns(FishlabWarning, match="cannot explain"):
        assert depletion.change_in_ratio([50, 50], [60, 40], [300, 0])["N"] == np.inf
