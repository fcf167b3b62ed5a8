import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

from fishlab import FishlabWarning, InputError, ypr

FISH = {"M": 0.3, "K": 0.25, "Winf": 4, "t0": -0.4, "tr": 0.5}


def integral(F, tc, M, K, Winf, t0, tr):
    def catch(years):
        alive = np.exp(-M * (tc - tr) - (F + M) * years)
        return F * alive * Winf * (-np.expm1(-K * (tc + years - t0))) ** 3

    return quad(catch, 0, 60 / (F + M), epsabs=0, epsrel=1e-11)[0]


@pytest.mark.parametrize("F", [0, 1e-9, 0.4, 50])
@pytest.mark.parametrize("tc", [0.5, 3, 20])
def test_yield_is_the_integral_of_the_catch(F, tc):
    assert ypr.beverton_holt(F, tc=tc, **FISH) == pytest.approx(integral(F, tc, **FISH), 1e-9, 0)


def test_no_digits_are_lost_when_fish_die_small():
    fish = {"M": 1, "K": 1e-6, "Winf": 1, "t0": 0, "tr": 0}
    assert ypr.beverton_holt(5, tc=0, **fish) == pytest.approx(integral(5, 0, **fish), 1e-9, 0)


def test_the_dimensionless_form_converts_as_documented():
    relative = ypr.beverton_holt_relative(0.4 / 0.7, c=1 - np.exp(-0.25 * 3.4), M_over_K=1.2)
    assert relative * 4 * np.exp(0.3 * 0.9) == pytest.approx(integral(0.4, 3, **FISH))


def test_unlimited_fishing_takes_the_cohort_as_it_enters():
    c = np.array([0, 0.5, 1])
    assert ypr.beverton_holt_relative(1, c=c, M_over_K=2) == pytest.approx((1 - c) ** 2 * c**3)


def test_a_grid_broadcasts_and_a_missing_value_stays_missing():
    grid = ypr.beverton_holt([0.4, np.nan, 1], tc=[[2], [3]], **FISH)
    assert np.isnan(grid).tolist() == [[False, True, False]] * 2
    assert grid[1, 0] == pytest.approx(integral(0.4, 3, **FISH))


def test_the_points_have_the_slopes_that_define_them():
    def slope(F):
        return (integral(F + 1e-6, 2, **FISH) - integral(F - 1e-6, 2, **FISH)) / 2e-6

    points = ypr.beverton_holt_reference_points(tc=2, **FISH)
    assert slope(points["F01"]) / slope(0) == pytest.approx(0.1, abs=1e-7)
    assert slope(points["Fmax"]) == pytest.approx(0, abs=1e-7)
    assert len(points.plot().get_legend().get_texts()) == 2


def test_fish_that_no_longer_grow_have_a_closed_form_f01():
    with pytest.warns(FishlabWarning, match="no Fmax"):
        points = ypr.beverton_holt_reference_points(tc=100, M=0.2, K=1, Winf=1)
    assert points["F01"] == pytest.approx(0.2 * (np.sqrt(10) - 1))
    assert len(points.plot().get_legend().get_texts()) == 1


@pytest.mark.parametrize("gap", [0.1, 1e-6, 1e-15])
def test_a_peak_that_is_about_to_vanish_is_flagged(gap):
    with pytest.warns(FishlabWarning, match="Fmax"):
        points = ypr.beverton_holt_reference_points(tc=np.log(4) / 0.2 - gap, M=0.2, K=0.2, Winf=1)
    assert points["Fmax"] > 10


@pytest.mark.parametrize("year", [365, 1e-6])
def test_the_unit_of_time_does_not_matter(year):
    usual = ypr.beverton_holt_reference_points(tc=2, M=0.3, K=0.25, Winf=4)
    other = ypr.beverton_holt_reference_points(tc=2 * year, M=0.3 / year, K=0.25 / year, Winf=4e9)
    assert [F * year for F in other.values()] == pytest.approx(list(usual.values()))


def test_the_best_entry_maximises_the_integral():
    rates = [0.05, 0.5, 5]
    best = ypr.best_entry(rates, M=0.3, K=0.25, Linf=70, t0=-0.4)
    for F, tc in zip(rates, best["tc"]):
        found = minimize_scalar(lambda t, F=F: -integral(F, t, **FISH), bounds=(0, 10))
        assert tc == pytest.approx(found.x, abs=1e-4)
    assert best["Lc"] == pytest.approx(70 * (1 - np.exp(-0.25 * (best["tc"] + 0.4))))
    assert "mesh" not in best


def test_the_best_entry_spans_nothing_to_the_heaviest_size():
    with pytest.warns(FishlabWarning, match="F is missing in 1 of 3"):
        low, missing, high = ypr.best_entry([1e-15, np.nan, 1e15], M=0.2, K=0.2, Linf=100)["Lc"]
    assert 0 < low < 0.01 and np.isnan(missing) and high == pytest.approx(75)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ypr.beverton_holt(0.2, tc=[1, 0.2], **FISH), "tc is 0.2 and tr is 0.5"),
        (lambda: ypr.beverton_holt(0.2, tc=0, M=1, K=1, Winf=1, t0=1), "negative weight"),
        (lambda: ypr.beverton_holt(-0.2, tc=1, **FISH), "F must be zero or more"),
        (lambda: ypr.beverton_holt(0.2, tc=1, M=0, K=1, Winf=1), "M must be above zero"),
        (lambda: ypr.beverton_holt_relative(1.5, c=0.5, M_over_K=1), "not F itself"),
        (lambda: ypr.beverton_holt_relative(0.5, c=35, M_over_K=1), "by Linf"),
        (lambda: ypr.beverton_holt_reference_points(tc=[1, 2], **FISH), "tc must be one number"),
        (lambda: ypr.beverton_holt_reference_points(tc=0, **FISH), "at least tr"),
        (lambda: ypr.best_entry(0, M=1, K=1, Linf=1), "no fishing"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()
