import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from fishlab import FishlabWarning, FitError, InputError, cpue

STOCK, POWER, GROUND = np.array([8, 6, 5, 3.0]), np.array([0.5, 1, 1, 2]), np.array([0.8, 1.25])


@pytest.fixture
def book():
    """Records without noise, in which the strong vessels come late."""
    rng = np.random.default_rng(1)
    year, ground = rng.integers(4, size=80), rng.integers(2, size=80)
    vessel, effort = np.clip(year + rng.integers(-1, 2, size=80), 0, 3), rng.uniform(1, 5, 80)
    catch = STOCK[year] * POWER[vessel] * GROUND[ground] * effort
    names = {"vessel": np.array(list("ABCD"))[vessel], "ground": ground}
    return pd.DataFrame({"catch": catch, "effort": effort, "year": 2001 + year} | names)


@pytest.mark.parametrize("errors", ["lognormal", "poisson"])
def test_standardising_recovers_a_decline_that_better_vessels_hide(book, errors):
    fit = cpue.standardise(**book, errors=errors)
    assert fit["index"].to_dict() == pytest.approx(dict(zip(range(2001, 2005), STOCK)))
    assert fit["vessel"].to_dict() == pytest.approx(dict(zip("ABCD", POWER)))
    assert fit["nominal"][2004] > 0.8 * fit["nominal"][2001]


@pytest.mark.parametrize("errors", ["lognormal", "poisson"])
def test_standardising_matches_a_general_optimiser(book, errors):
    book["catch"] *= np.random.default_rng(2).lognormal(0, 0.4, len(book))
    year, vessel = book["year"] - 2001, pd.factorize(book["vessel"], sort=True)[0]
    catch, effort = book["catch"].to_numpy(), book["effort"].to_numpy()

    def expected(p):
        power = np.append(p[4:7], -p[4:7].sum())
        return effort * np.exp(p[year] + power[vessel] + p[7] * (book["ground"].to_numpy() - 0.5))

    def residuals(p):
        mean = expected(p)
        if errors == "lognormal":
            return np.log(catch / mean)
        return np.sign(catch - mean) * np.sqrt(2 * (catch * np.log(catch / mean) - catch + mean))

    best = optimize.least_squares(residuals, np.zeros(8), xtol=1e-14, ftol=1e-14, gtol=1e-14).x
    mean = expected(best)
    X = optimize.approx_fprime(best, lambda p: np.log(expected(p)))
    weights = mean if errors == "poisson" else np.ones(80)
    scale = np.sum((catch - mean) ** 2 / mean if errors == "poisson" else residuals(best) ** 2) / 72
    log_se = np.sqrt(scale * np.diag(np.linalg.inv(X.T * weights @ X)))[:4]

    fit = cpue.standardise(**book, errors=errors)
    assert list(fit["index"]) == pytest.approx(np.exp(best[:4]), rel=1e-5)
    assert list(fit.se["index"] / fit["index"]) == pytest.approx(log_se, rel=1e-4)


def test_a_fleet_replaced_all_at_once_cannot_be_standardised(book):
    book["vessel"] = np.where(book["year"] < 2003, "old", "new")
    with pytest.raises(FitError, match="records that overlap"):
        cpue.standardise(**book)


def test_empty_records_are_kept_or_counted(book):
    book.loc[[3, 9], "catch"] = 0
    with pytest.warns(FishlabWarning, match='2 of 80.*rows 3 and 9.*errors="poisson"'):
        assert cpue.standardise(**book).n == 78
    assert cpue.standardise(**book, errors="poisson").n == 80
    book.loc[book["vessel"] == "B", "catch"] = 0
    with pytest.raises(FitError, match="where vessel is B"):
        cpue.standardise(**book, errors="poisson")


def test_a_record_with_no_vessel_is_named_and_a_factor_cannot_hide_an_estimate(book):
    with pytest.raises(InputError, match="index names an estimate"):
        cpue.standardise(**book, index=book["ground"])
    book.loc[5, "vessel"] = None
    with pytest.warns(FishlabWarning, match="vessel is missing at row 5"):
        cpue.standardise(**book)


def test_the_limits_of_a_paired_power_are_where_a_paired_t_test_turns():
    first, second = np.array([30, 19, 62, 29, 41]), np.array([21, 15, 39, 15, 30])
    for limit in cpue.fishing_power(first, second, paired=True).ci("power"):
        assert stats.ttest_rel(first, limit * second).pvalue == pytest.approx(0.05)


def test_a_log_normal_power_has_welchs_interval():
    first, second = [30, 9, 62, 19, 44], [21, 5, 39, 15, 24, 11, 8]
    welch = stats.ttest_ind(np.log(first), np.log(second), equal_var=False).confidence_interval()
    fit = cpue.fishing_power(first, second, errors="lognormal")
    assert fit.ci("power") == pytest.approx(np.exp(welch))


def test_a_standard_vessel_with_one_lucky_haul_gives_no_upper_limit():
    with pytest.warns(FishlabWarning, match="no upper limit"):
        assert cpue.fishing_power([9, 12, 10, 11], [0, 1, 30, 0]).ci("power")[1] == np.inf


def test_the_negative_binomial_with_unequal_effort_matches_a_direct_search():
    catch, effort = np.array([3, 41, 0, 77, 2, 15, 6, 0]), np.array([1.0, 2, 6, 5, 1, 2, 3, 1])

    def deviance(log_rate, k):
        return -2 * stats.nbinom.logpmf(catch, k, k / (k + np.exp(log_rate) * effort)).sum()

    best = optimize.minimize(lambda p: deviance(p[0], np.exp(p[1])), [1, 0], tol=1e-10)
    fit = cpue.fit_negative_binomial(catch, effort)
    assert list(fit.values()) == pytest.approx(np.exp(best.x), rel=1e-5)
    for k in fit.ci("k"):
        at_limit = optimize.minimize_scalar(deviance, bounds=(-2, 6), args=(k,)).fun
        assert at_limit - best.fun == pytest.approx(stats.chi2.ppf(0.95, 1), rel=1e-5)


def test_even_catches_are_poissons_with_a_warning():
    with pytest.warns(FishlabWarning, match="k has no limit"):
        fit = cpue.fit_negative_binomial([4, 5, 6, 5, 4, 6])
    assert (fit["rate"], fit["k"], fit.ci("k")[1]) == (5, np.inf, np.inf)
    assert fit.se["rate"] == pytest.approx(np.sqrt(5 / 6))


def test_the_errors_of_the_averages_are_the_textbook_ones():
    catch, effort = np.array([3, 41, 9, 77, 2, 15]), np.array([1.0, 2, 6, 5, 1, 2])
    assert cpue.catch_rate(catch, effort, method="mean").se["rate"] == pytest.approx(
        stats.sem(catch / effort)
    )
    misses = catch - effort * catch.sum() / effort.sum()
    assert cpue.catch_rate(catch, effort).se["rate"] == pytest.approx(
        stats.sem(misses) / effort.mean()
    )
