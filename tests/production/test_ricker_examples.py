"""Ricker (1975), chapter 13, against values recomputed from his printed data.

Weights of halibut are in millions of pounds, and effort is in thousands of skates.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from support import digits, example

from fishlab import datasets, management, production, stats

HALIBUT = datasets.load("halibut_catch_effort").set_index("year")
PRINTED = pd.read_csv(Path(__file__).with_name("ricker_table_13_1.csv"), index_col="year")
TABLE = HALIBUT.join(PRINTED)
INNER = TABLE.loc[1911:1956]
Q = 0.434 / 478
CPUE = HALIBUT["catch"] / HALIBUT["effort"]
RAW = production.annual_surplus(HALIBUT["catch"], CPUE / Q)


def line(x, y, method="geometric_mean"):
    """Return the height of a falling line, and its fall."""
    fit = stats.fit_line(np.asarray(x), np.asarray(y), method=method)
    return fit["intercept"], -fit["slope"]


def nair_bartlett(x, y, group=15):
    x, y = np.asarray(x), np.asarray(y)
    # Both orders run with x, so the order by y is reversed for a falling line.
    orders = np.argsort(x, kind="stable"), np.argsort(-y, kind="stable")
    rise, run = (sum(v[o[-group:]].sum() - v[o[:group]].sum() for o in orders) for v in (y, x))
    return y.mean() - rise / run * x.mean(), -rise / run


def on_biomass(**how):
    r, fall = line(INNER["B"], INNER["surplus_per_B"], **how)
    return {"r": r, "K": r / fall, "MSY": r**2 / fall / 4, "f": r / 2 / Q}


def on_effort(**how):
    a, b = line(INNER["effort"], INNER["surplus_per_effort"], **how)
    return {"a": a, "b": b, "MSY": a**2 / b / 4000, "f": a / b / 2}


def parents_and_surplus():
    parents = TABLE.loc[1911:1950, "B_3"].to_numpy()
    return parents, np.log(TABLE.loc[1917:1956, "surplus"].to_numpy() / parents)


def past_effort_and_cpue():
    return TABLE.loc[1911:1954, "effort_5"].to_numpy(), TABLE.loc[1914:1957, "cpue"].to_numpy()


def scatter(x, y):
    """Return the variance about the ordinary line, and Ricker's ratio of mean to median."""
    variance = stats.fit_line(x, y).rss / (len(x) - 2)
    return variance, np.exp(variance / 2 * (len(x) - 1) / len(x))


@pytest.mark.filterwarnings("ignore:There are only as many points", "ignore:f_MSY is")
class TestGraham:
    """With F as the effort, q is 1, so the line's height is K and its peak is at r / 2."""

    @example("ricker-13.1")
    def test_one_equilibrium_and_the_unfished_stock(self):
        K, fall = line([0, 0.4], [100_000 * 22 / 10, 100_000], "least_squares")
        assert [K, K / fall] == digits("220,000 0.73333")
        held = production.project([40_000], r=K / fall, K=K, B_init=100_000)
        assert held["B_end"][0] == pytest.approx(100_000)

    @example("ricker-13.2")
    def test_two_equilibria(self):
        fit = production.fit_equilibrium([40_000, 32_000], [0.4, 32 / 60])
        assert [fit["a"], fit["f_MSY"], fit["MSY"]] == digits("220,000 0.36667 40,333")
        assert production.fit_equilibrium([40_000, 31_800], [0.4, 0.53])["a"] == digits("223,077")

    @example("ricker-13.3")
    def test_one_equilibrium_and_a_closure(self):
        def years(K):
            return management.rebuilding_time(1e5, B_target=1.9e5, F=0, r=0.4 / (1 - 1e5 / K), K=K)

        K = brentq(lambda K: years(K) - 2.7, 2e5, 3e5)
        r = 0.4 / (1 - 1e5 / K)
        t0 = management.rebuilding_time(1e5, B_target=K / 2, F=0, r=r, K=K)
        assert [K, r, t0] == digits("222,966 0.72529 0.28503")

    @example("ricker-13.4")
    def test_two_equilibria_of_catch_and_effort(self):
        fit = production.fit_equilibrium([40_000, 32_000], [4000, 5300])
        assert [fit[name] for name in ("a", "b", "MSY", "f_MSY")] == digits(
            "22.192 0.0030479 40,394 3640.5"
        )


@example("ricker-13.5")
def test_halibut_surplus_against_biomass():
    assert list(on_biomass().values()) == digits("0.61183 203.83 31.177 336.93")
    ordinary = on_biomass(method="least_squares")
    assert [ordinary["MSY"], ordinary["f"]] == digits("32.215 305.54")
    r, fall = nair_bartlett(INNER["B"], INNER["surplus_per_B"])
    assert [r, r / fall, r**2 / fall / 4] == digits("0.63212 196.32 31.025")
    r, fall = line(RAW["B"], RAW["surplus"] / RAW["B"])
    assert [r, r / fall, r**2 / fall / 4] == digits("0.61400 203.29 31.205")


def test_the_printed_surpluses_follow_from_the_printed_biomass_but_for_two_slips():
    found = production.annual_surplus(TABLE["catch"], TABLE["B"])["surplus"]
    slips = found[(found - INNER["surplus"]).abs() > 1e-9]
    assert slips.to_dict() == pytest.approx({1915: 38.5, 1923: 24.5})


@example("ricker-13.6")
def test_halibut_surplus_against_effort():
    assert list(on_effort().values()) == digits("232.08 0.40865 32.950 283.96")
    a, b = nair_bartlett(INNER["effort"], INNER["surplus_per_effort"])
    assert [a, b, a**2 / b / 4000] == digits("216.33 0.36785 31.805")
    a, b = line(INNER["effort"], RAW["surplus"] / INNER["effort"])
    assert [a**2 / b / 4, a / b / 2] == digits("33.004 284.11")
    ordinary = on_effort(method="least_squares")
    assert [ordinary["MSY"], ordinary["f"]] == digits("28.964 351.75")


@example("ricker-13.7")
def test_halibut_surplus_against_the_stock_six_years_before():
    height, fall = line(*parents_and_surplus())
    variance, factor = scatter(*parents_and_surplus())
    MSY = np.exp(height - 1) / fall
    assert [height, fall, 1 / fall, MSY, variance, factor * MSY] == digits(
        "-0.063228 0.011868 84.260 29.098 0.055929 29.903"
    )


@example("ricker-13.8")
def test_halibut_catch_rate_against_past_effort():
    past, cpue = past_effort_and_cpue()
    height, fall = line(past, np.log(cpue))
    variance, factor = scatter(past, np.log(cpue))
    MSY = np.exp(height - 1) / fall / 1000
    assert [height, fall, 1 / fall, MSY, variance, factor * MSY] == digits(
        "5.9584 0.0042579 234.86 33.435 0.024265 33.834"
    )
    ordinary = production.fit_equilibrium(cpue * past / 1000, past, model="fox")
    assert [ordinary["MSY"], ordinary["f_MSY"]] == digits("31.531 259.86")

    past = HALIBUT["effort"].rolling(5).mean().shift().loc[1915:]
    height, fall = line(past, np.log(CPUE.loc[1915:]))
    assert [np.exp(height - 1) / fall, 1 / fall] == digits("33.730 232.41")


@example("ricker-13.9")
def test_the_fit_on_effort_calls_for_less_effort_than_the_fit_on_biomass():
    assert [on_effort()["f"], on_biomass()["f"]] == digits("283.96 336.93")
    assert INNER.loc[:1916, "surplus"].mean() == digits("19.683")
