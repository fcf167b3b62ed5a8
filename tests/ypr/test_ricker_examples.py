"""Ricker (1975), section 1.6 and chapter 10, against values recomputed from his printed data."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from support import digits, example

from fishlab import datasets, growth, ypr

BLUEGILL = datasets.load("bluegill_seasons")
G, M, F = (BLUEGILL[name].to_numpy() for name in "GMF")
COD = {"M": 0.2, "K": 0.14, "Winf": 11.41, "t0": 0.07, "tr": 0.07}


def peak(curve, lower, upper):
    best = minimize_scalar(lambda x: -curve(x), bounds=(lower, upper), options={"xatol": 1e-8})
    return best.x, -best.fun


def bluegills(**changes):
    return ypr.interval_yield(
        **{"G": G, "M": M, "F": F, "B_init": 1000, "mean": "arithmetic"} | changes
    )


@example("ricker-s1.6.2")
def test_a_fish_that_grows_from_2_to_5_kg():
    rate = np.diff(np.log([2, 5]))
    assert rate[0] == digits("0.91629")
    year = ypr.interval_yield(G=rate, M=0, F=0, B_init=2)
    assert [year["B_final"], year["production"]] == pytest.approx([5, 3])


@example("ricker-10.1")
def test_thompson_and_bell():
    stock = {
        "selectivity": 1,
        "weight": datasets.load("weight_at_age_example")["weight"],
        "M": 0.35,
    }
    found = ypr.per_recruit([0.2, 0.35, 0.5, 0.65, 0.8], **stock)
    assert list(1000 * found["YPR"]) == digits("2088.9 2443.5 2507.7 2467.1 2390.9")
    assert ypr.reference_points(**stock)["Fmax"] == digits("0.4918")


@example("ricker-10.2")
def test_bluegills_season_by_season():
    assert [bluegills()["Y"], bluegills()["B_final"]] == digits("2287.7 67.881")
    assert list(bluegills()["Y_by_interval"][16:18]) == digits("144.31 52.451")
    assert bluegills(G=np.diff(np.log([*BLUEGILL["weight"], 158])))["Y"] == digits("2273.4")
    assert bluegills(mean="exponential")["Y"] == digits("2275.5")
    assert bluegills(F=[*F[:5], *[0.15, 0.2, 0.15, 0, 0] * 3])["Y"] == digits("2260.5")


@example("ricker-10.3")
def test_bluegills_by_quarters_and_with_the_youngest_protected():
    quarters = bluegills(
        G=G[G > 0], M=[0.15] * 12 + [0.18, 0.34, 0.5, 0.7], F=[0, 0, 0.055] + [0.125] * 13
    )
    assert quarters["Y"] == digits("1979.3")
    protected = bluegills(F=F * (BLUEGILL["age"].to_numpy() >= 3))
    assert [protected["B_start"][3], protected["Y"]] == digits("3578.7 2136.6")


@example("ricker-10.4")
def test_baranovs_plaice_are_the_limit_of_a_growth_curve_that_never_bends():
    L, Linf = np.array([15, 20, 25.2, 30, 40]), 1e9
    a = np.where(L == 25.2, 143.4 / 25.2**3, 0.00892)
    line = {"M": 0.163, "K": 3 / Linf, "Winf": a * Linf**3, "tc": L / 3}
    per_entrant = ypr.beverton_holt(0.665, tr=L / 3, **line)[2]
    biomass = per_entrant / 0.665
    assert [biomass * 0.828 / 143.4, biomass, per_entrant] == digits("1.5732 272.46 181.19")
    from_15_cm = ypr.beverton_holt(0.665, tr=5, **line)
    assert list(from_15_cm) == digits("52.208 77.575 104.10 125.04 156.23")


@example("ricker-s10.5")
def test_haddock_with_a_greatest_age():
    def haddock(F, tc):
        return ypr.beverton_holt(F, tc=tc, M=0.2, K=0.2, Winf=1209, t0=-1.066, tr=1, tmax=10)

    assert list(peak(lambda tc: haddock(0.5, tc), 1, 9)) == digits("4.1134 174.12")
    assert list(peak(lambda F: haddock(F, 3), 0.1, 2)) == digits("0.6310 168.05")
    assert haddock(0.9, 3) == digits("165.90")


@example("ricker-s10.7.2")
def test_the_beta_function_for_four_exponents():
    # With K = 1, F = 4 and M = 1, P is 5 and the yield from age 0 is F X^-F beta.
    found = ypr.beverton_holt(4, tc=-np.log(0.55), M=1, K=1, Winf=1, b=[2.75, 3, 3.25, 3.5])
    assert list(1000 * found * 0.55**4 / 4) == digits("1.9602 1.7034 1.4825 1.2922")
    wrong, right = growth.weight_at_length(10, a=1, b=[3, 3.25])
    assert 100 * (1 - wrong / right) == digits("43.77")


@example("ricker-10.5")
def test_cod_by_both_equations_and_by_allens_rule():
    def cod(F=0.49, tc=4.2, **options):
        return 1000 * ypr.beverton_holt(F, tc=tc, **COD | options)

    assert [cod(), *cod(b=[3, 3.07]), cod(tmax=13)] == digits("577.55 577.55 555.05 572.26")
    best = ypr.best_entry(0.49, M=0.2, K=0.14, Linf=1, t0=0.07)["tc"]
    assert [best, cod(tc=best), cod(tc=5)] == digits("6.611 665.46 627.5")
    Fmax = ypr.beverton_holt_reference_points(tc=4.2, **COD)["Fmax"]
    assert [Fmax, cod(Fmax)] == digits("0.3531 585.17")
    assert ypr.beverton_holt_reference_points(tc=5, **COD)["Fmax"] == digits("0.4811")

    # E times the mean weight in the catch is the yield per fish that enters.
    entry = np.array([4.2, best])
    assert list(1000 * growth.von_bertalanffy_weight(entry, 11.41, 0.14, 0.07)) == digits(
        "966.0 2461.9"
    )
    assert list(cod(tc=entry, tr=entry)) == digits("1319.2 2461.9")


@example("ricker-10.6")
def test_the_four_years_after_fishing_is_doubled():
    age = BLUEGILL["age"].to_numpy().astype(int)

    def in_year(year):
        # Each cohort has met the new rate only in its last `year` years.
        cohorts = {a: bluegills(F=F * np.where(age > a - year, 2, 1)) for a in range(2, 6)}
        return sum(life["Y_by_interval"][age == a].sum() for a, life in cohorts.items())

    assert [in_year(year) for year in (1, 2, 3, 4)] == digits("3842.3 3094.6 2933.2 2913.4")
    assert in_year(4) == pytest.approx(bluegills(F=2 * F)["Y"])
