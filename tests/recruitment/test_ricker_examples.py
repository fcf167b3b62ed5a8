"""Ricker (1975), chapter 11, against values recomputed from his printed data."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import stdtrit
from support import digits, example

from fishlab import FishlabWarning, datasets, management, mortality, recruitment, stats

# Catches at ages 3 to 9, and 10 and over.
TABLE_11_1 = np.array([330, 1263, 1278, 756, 375, 186, 93, 91])


def allen(first, second, full=3, T=1):
    """Return Q2/Q1, and the percentage of new recruits at each age from 4 to the first full one."""
    old = np.sum(second[full + 1 :]) / np.sum(first[full:])
    return old, 100 * (1 - T * old * np.divide(first[:full], second[1 : full + 1]))


@example("ricker-s11.3.2")
def test_allens_new_recruits():
    old, new = allen(TABLE_11_1, TABLE_11_1)
    assert [old, *new] == digits("0.49634 87.032 50.949 16.096")
    assert 100 * (330 + 1099 + 651 + 121) / TABLE_11_1.sum() == digits("50.343")


@example("ricker-s11.3.3")
def test_allens_method_when_fishing_changes():
    old, new = allen(
        [551, 2110, 2136, 1262, 627, 311, 155, 152], [699, 2562, 2272, 1158, 533, 265, 132, 129]
    )
    assert [old, *new] == digits("0.42242 90.915 60.770 22.083")


@example("ricker-s11.3.5")
def test_allens_method_when_the_young_die_faster():
    catch = [330, 935, 702, 324, 161, 80, 40, 39]
    T = mortality.survivors(1, 0.4 + 0.6) / mortality.survivors(1, 0.4 + 0.3)
    assert list(allen(catch, catch, T=T)[1]) == digits("87.008 50.971 20.243")
    assert list(allen(catch, catch)[1]) == digits("82.463 33.818 -7.660")


@example("ricker-s11.3.6")
def test_allens_method_with_too_early_an_age_of_full_recruitment():
    old, new = allen(TABLE_11_1, TABLE_11_1, full=2)
    fish = new / 100 * TABLE_11_1[1:3]
    total = 330 + fish.sum()
    assert [old, *fish, total, total / 43.72] == digits("0.54012 1084.8 595.83 2010.6 45.99")


@example("ricker-s11.3.7")
def test_the_same_platoons_in_a_fishery_that_runs_all_year():
    assert mortality.exploitation_rate(F=0.4, M=0.3) == digits("0.28767")
    exact, waiting, open_to_gear = [], 10_000, 0
    for joining in [0.1, 0.5, 0.8, 1]:
        open_to_gear += joining * waiting
        exact.append(mortality.baranov_catch(open_to_gear, 0.4, 0.3))
        waiting = mortality.survivors((1 - joining) * waiting, 0.3)
        open_to_gear = mortality.survivors(open_to_gear, 0.7)
    assert exact == digits("287.67 1101.8 1115.5 659.20")


@example("ricker-s11.4.2")
def test_the_mean_over_the_median():
    # These residuals are at right angles to the line, and have a variance of 1 on 98 df.
    stock, misses = np.repeat(np.linspace(1, 400, 50), 2), np.tile([1, -1], 50) * 0.98**0.5
    curve = recruitment.ricker(stock, 5, 0.05)
    fits = [recruitment.fit_ricker(stock, curve * 10 ** (s * misses)) for s in (0.5, 0.9, 1)]
    assert [fit.mean_factor for fit in fits] == digits("1.9401 8.5614 14.1675")


@example("ricker-s11.4.6")
def test_the_pairs_needed_to_show_a_correlation():
    df = np.array([19, 20]) - 2
    t = stdtrit(df, 0.975)
    critical = t / np.sqrt(t**2 + df)
    assert list(critical) == digits("0.4555 0.4438")
    # At just that correlation, the slope's interval reaches zero.
    x = np.arange(-9.0, 10)
    noise = x**2 - np.mean(x**2)
    y = critical[0] * x / x.std() + np.sqrt(1 - critical[0] ** 2) * noise / noise.std()
    assert stats.fit_line(x, y).ci("slope")[0] == pytest.approx(0, abs=1e-9)


def test_chum_catches_against_the_flow_three_years_before():
    chum = datasets.load("tillamook_chum").set_index("year")
    flow = chum["flow"].dropna()
    line = stats.fit_line(flow, chum.loc[flow.index + 3, "catch"].to_numpy())
    assert [line["intercept"], line["slope"], line["r2"] ** 0.5] == digits("-891.33 2.9398 0.8118")


def replacing_at_1000(shape):
    return management.surplus_reproduction(model="ricker", a=np.exp(shape), b=shape / 1000)


@example("ricker-s11.6.6")
def test_six_ricker_curves():
    found = [replacing_at_1000(shape) for shape in (2 / 3, 1, 1.25, 1.5, 2, 2.678)]
    assert [best["MSR"] for best in found] == digits("199.34 330.37 447.24 583.87 934.79 1657.4")
    assert [best["u_crash"] for best in found[1:5]] == digits("0.632 0.713 0.777 0.865")
    shape = brentq(lambda shape: replacing_at_1000(shape)["u_MSR"] - 0.5, 1, 2)
    assert [shape, replacing_at_1000(shape)["S_MSR"] / 10] == digits("1.1931 41.906")


@example("ricker-11.3")
def test_tillamook_chum():
    catch = datasets.load("tillamook_chum").set_index("year")["catch"]
    broods = np.setdiff1d(np.arange(1923, 1946), [1928, 1932])
    fit = recruitment.fit_ricker(catch[broods].to_numpy(), 2 * catch[broods + 4].to_numpy())
    median = management.surplus_reproduction(model="ricker", **fit)
    assert [np.log(fit["a"]), median["S0"], (fit.sigma / np.log(10)) ** 2] == digits(
        "1.4539 1611.3 0.078953"
    )
    # Ricker shrinks the variance by (N - 1) / N, and keeps the median curve's spawners.
    factor, S = fit.mean_factor ** (20 / 21), median["S_MSR"]
    R = factor * fit.predict(S)
    assert [factor, S, R - S, 1 - S / R] == digits("1.2206 644.90 1237.7 0.6574")
    mean = management.surplus_reproduction(model="ricker", environment=factor, **fit)
    assert [mean[name] for name in ("S0", "S_MSR", "MSR", "u_MSR")] == digits(
        "1832.3 706.83 1244.4 0.6378"
    )


def hyperbola(A):
    return management.surplus_reproduction(
        model="beverton_holt", a=1 / (1 - A), b=A / (1 - A) / 1e3
    )


@example("ricker-s11.7.3")
def test_six_beverton_holt_curves():
    shapes = [0.2, 0.6, 0.8, 0.9, 0.95, 0.98]
    assert [hyperbola(A)["MSR"] for A in shapes] == digits(
        "55.728 225.15 381.97 519.49 634.51 752.20"
    )
    assert [hyperbola(A)["u_crash"] for A in shapes] == pytest.approx(shapes)


@example("ricker-s11.7.4")
def test_the_beverton_holt_curve_that_is_best_fished_by_half():
    A = brentq(lambda A: hyperbola(A)["u_MSR"] - 0.5, 0.1, 0.9)
    assert [A, hyperbola(A)["S_MSR"] / 10] == digits("0.75000 33.333")


@example("ricker-11.4")
def test_north_sea_plaice():
    S, R = datasets.load("plaice_stock_recruit").to_numpy().T
    with pytest.warns(FishlabWarning, match="no upper limit on a"):
        fit = recruitment.fit_beverton_holt(S, R, errors="linearised")
    assert [fit["b"] / fit["a"], 1 / fit["a"], fit.predict(S).sum(), fit.mean_factor] == digits(
        "0.063137 0.16030 356.18 1.2269"
    )
    assert stats.fit_line(1 / S, 1 / R)["slope"] == digits("-0.07594")
    for errors in "normal", "lognormal":
        with pytest.warns(FishlabWarning, match="same at every stock"):
            assert np.isinf(recruitment.fit_beverton_holt(S, R, errors=errors)["a"])
