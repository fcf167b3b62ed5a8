"""Mortality from tag returns, against closed forms, a general optimiser and simulation."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from fishlab import FishlabWarning, FitError, InputError, tagging

YEARS = np.arange(1, 7)


def chances(F, X, years=YEARS):
    return F / (F + X) * (1 - np.exp(-F - X)) * np.exp(-(F + X) * (years - 1))


def test_without_natural_deaths_f_has_a_closed_form():
    result = tagging.fishing_from_returns(400, 60, M=0, reporting=0.5, retention=0.75)
    se_u = np.sqrt(0.15 * 0.85 / 400) / 0.375
    assert [result["u"], result["F"]] == pytest.approx([0.4, -np.log(0.6)])
    assert [result.se["u"], result.se["F"]] == pytest.approx([se_u, se_u / 0.6], rel=1e-5)
    limits = np.array(stats.binomtest(60, 400).proportion_ci(0.9)) / 0.375
    assert result.ci("F", 0.9) == pytest.approx(-np.log(1 - limits))
    assert result.bootstrap(2000, seed=1).se["F"] == pytest.approx(se_u / 0.6, rel=0.1)


def test_the_timing_of_the_fishery():
    last = tagging.fishing_from_returns(100, 40, M=np.log(2), timing="fishing_last")
    assert last["F"] == pytest.approx(np.log(5))
    assert last.ci("F", 0.99)[1] == np.inf
    with pytest.raises(FitError, match="no F"):
        tagging.fishing_from_returns(100, 60, M=np.log(2), timing="fishing_last")


def test_releases_keep_their_labels():
    tagged = pd.Series([200, 400], index=["north", "south"])
    result = tagging.fishing_from_returns(tagged, [50, 50], M=0, reporting=[1, 0.25])
    assert result["u"].to_dict() == {"north": 0.25, "south": 0.5}
    assert result.ci("F")[0].index.equals(tagged.index)
    assert list(result.bootstrap(50, seed=1).samples)[:2] == ["u[north]", "u[south]"]
    assert [tick.get_text() for tick in result.plot().get_xticklabels()] == ["north", "south"]


def test_no_returns_leave_an_upper_limit():
    with pytest.warns(FishlabWarning, match="upper limit"):
        result = tagging.fishing_from_returns(100, 0, M=0)
    assert result.ci("F") == pytest.approx((0, -np.log(0.025) / 100))


@pytest.mark.parametrize(
    ("counts", "options", "error", "complaint"),
    [
        ((20, 100), {}, InputError, "swapped"),
        (([], []), {}, InputError, "at least 1"),
        (([9, 9], [1, 2, 3]), {}, InputError, "one length"),
        (([9, 9], [1, None]), {}, InputError, "returned is missing at position 1"),
        ((100, 20), {"reporting": 60}, InputError, r"give 0\.6"),
        ((100, 20), {"reporting": 0.1}, FitError, "too low"),
    ],
)
def test_first_year_returns_refuse_what_cannot_be(counts, options, error, complaint):
    with pytest.raises(error, match=complaint):
        tagging.fishing_from_returns(*counts, M=0.2, **options)


def test_the_fit_is_the_multinomial_maximum_likelihood():
    returned = [62, 31, 19, 8, 0, 3]

    def deviance(logs):
        p = chances(*np.exp(logs))
        return -stats.multinomial.logpmf([*returned, 446 - 123], 446, [*p, 1 - p.sum()])

    best = optimize.minimize(deviance, [-1, -1], method="Nelder-Mead", tol=1e-9)
    fit = tagging.fit_returns(446, YEARS, returned)
    assert [fit["F"], fit["X"]] == pytest.approx(np.exp(best.x), rel=1e-5)
    backwards = tagging.fit_returns(446, YEARS[::-1], returned[::-1])
    assert backwards.to_frame().equals(fit.to_frame())


def test_two_years_give_the_ratio_of_their_returns():
    fit = tagging.fit_returns(10**9, [1, 2], [10**8, 5])
    assert [fit["S"], fit["u"], fit.se["Z"]] == pytest.approx([5e-8, 0.1, 5**-0.5], rel=1e-5)


def test_unreported_tags_lower_f_and_shed_tags_raise_z():
    def fit(F, X, share, years=YEARS, **options):
        returned = np.round(1e10 * share * chances(F, X, years))
        result = tagging.fit_returns(1e10, years, returned, **options)
        return pytest.approx([result["Z"], result["F"]], rel=1e-6)

    assert fit(0.4, 0.2, 0.5) == [0.6, 0.2]
    assert fit(0.4, 0.2, 0.4, reporting=0.5, retention=0.8) == [0.6, 0.4]
    assert fit(0.4, 0.2 + 0.3, 1) == [0.9, 0.4]
    assert fit(0.4, 0.2, 1, years=YEARS[1:]) == [0.6, 0.4]


def test_standard_errors_match_the_scatter_of_repeated_studies():
    p = chances(0.3, 0.25)
    fit = tagging.fit_returns(2000, YEARS, np.round(2000 * p))
    studies = np.random.default_rng(1).multinomial(2000, [*p, 1 - p.sum()], size=200)[:, :-1]
    repeats = pd.DataFrame([dict(tagging.fit_returns(2000, YEARS, study)) for study in studies])
    assert dict(fit.se) == pytest.approx(repeats.std().to_dict(), rel=0.15)
    assert dict(fit.se) == pytest.approx(dict(fit.bootstrap(2000, seed=1).se), rel=0.06)


def test_uneven_years_widen_the_intervals():
    # Both have 700 returns, in the ratio 4:2:1 or about it, and the same mean year.
    even = tagging.fit_returns(5000, [1, 2, 3], [400, 200, 100])
    uneven = tagging.fit_returns(5000, [1, 2, 3], [420, 160, 120])
    assert uneven["Z"] == pytest.approx(np.log(2))
    assert uneven.se["Z"] / even.se["Z"] == pytest.approx(np.sqrt(1 + 8 + 4))


@pytest.mark.parametrize(
    ("year", "returned", "doubt"),
    [
        ([1, 2, 3], [10, 20, 40], "do not dwindle"),
        ([1, 2, 3], [20, 20, 20], "Z = 0 is impossible"),
        ([1, 2], [150, 120], "F is above Z"),
        ([1, 2, 4], [80, 40, 10], "no count for year 3"),
        ([1, 2, 3], [80, 40, None], "Left out 1 of 3"),
    ],
)
def test_a_doubtful_fit_says_so(year, returned, doubt):
    with pytest.warns(FishlabWarning, match=doubt):
        fit = tagging.fit_returns(500, year, returned)
    assert np.isfinite(fit.to_frame()).all(axis=None)
    assert fit.plot().get_ylabel() == "Tags"


@pytest.mark.parametrize(
    ("year", "returned", "error", "complaint"),
    [
        ([1991, 1992], [20, 10], InputError, "Count from the release"),
        ([0, 1], [20, 10], InputError, "Count from the release"),
        ([1, 1], [20, 10], InputError, "Pick one release"),
        ([1, 2], [80, 95], InputError, "running total"),
        ([1, 2], [0, 0], FitError, "No tags"),
        ([1, 2, 3], [20, 0, 0], FitError, "no rate of decline"),
        ([99, 100], [90, 1], FitError, "carried back"),
    ],
)
def test_a_series_of_returns_refuses_what_cannot_be(year, returned, error, complaint):
    with pytest.raises(error, match=complaint):
        tagging.fit_returns(100, year, returned)


def test_a_bootstrap_reports_resamples_with_no_late_returns():
    with pytest.warns(FishlabWarning) as caught:
        boot = tagging.fit_returns(100, [1, 2], [20, 1]).bootstrap(200, seed=1)
    assert any("no limit on Z" in str(warning.message) for warning in caught)
    assert boot.ci("Z")[1] == np.inf
