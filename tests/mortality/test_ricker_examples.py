"""Chapters 1 and 2 of Ricker (1975), against values recomputed from the printed data."""

import numpy as np
import pytest
from support import digits, example

from fishlab import datasets, growth, mortality, stats

AGES = np.arange(7, 15)


def catch_ratio(catch):
    return mortality.z_from_survey([0, 1], catch)["S"]


@example("ricker-s1.4.1")
def test_a_thousand_small_steps_come_close_to_the_exponential():
    stepped = 1e6 * (1 - 2.8 / 1000) ** 1000
    assert stepped == digits("60,572")
    assert mortality.rates(Z=2.8)["A"] == digits("0.93919")
    assert mortality.survivors(1e6, 2.8) == pytest.approx(stepped, rel=0.004)


def test_the_catch_per_recruit_when_recruits_arrive_all_year():
    arrived = (np.arange(1000) + 0.5) / 1000
    first_year = mortality.baranov_catch(1, 0.2 * arrived, 0.2 * arrived).mean()
    left = mortality.survivors(1, 0.4, arrived).mean()
    later = mortality.baranov_catch(mortality.survivors(left, 1, np.arange(40)), 0.8, 0.2).sum()
    assert first_year + later == digits("0.7473")


@example("ricker-2.1")
def test_fin_whales_by_one_ratio_and_by_heincke():
    percent = datasets.load("fin_whale_ages")["percent"].to_numpy()
    assert catch_ratio(percent[4:6]) == digits("0.58506")
    per_mille = (10 * percent).round()
    heincke = stats.binomial_limits(
        [per_mille[5:].sum(), per_mille[6]], [per_mille[4:].sum(), per_mille[5:].sum()]
    )
    assert heincke["proportion"].tolist() == digits("0.64402 0.67661")


@example("ricker-2.2")
def test_the_trend_in_sardine_recruitment_adds_to_z():
    recruits = 2.3 ** (-AGES / 10)
    extra = mortality.catch_curve(AGES, recruits * 0.2**AGES)["Z"] + np.log(0.2)
    assert [extra, np.expm1(extra)] == digits("0.08329 0.08686")


@example("ricker-s2.3.4")
def test_a_trend_in_recruitment_tilts_the_curve_and_leaves_it_straight():
    fits = [mortality.catch_curve(AGES, 0.67**AGES / trend**AGES) for trend in (0.95, 1.05)]
    assert [fit["S"] for fit in fits] == digits("0.70526 0.63810")
    assert max(fit.rss for fit in fits) < 1e-20


@example("ricker-2.3")
@pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")
def test_plaice_followed_from_one_season_to_the_next():
    cpue = datasets.load("plaice_cpue_at_age").pivot(index="age", columns="year", values="cpue")
    found = []
    for year in 1950, 1951:
        before = [*cpue.loc[5:10, year], cpue.loc[11:, year].sum()]
        pairs = zip(before, cpue.loc[6:, year + 1], strict=True)
        found.append(np.exp(-np.mean([mortality.z_from_survey([0, 1], p)["Z"] for p in pairs])))
    assert found == digits("0.66485 0.64195")


@example("ricker-s2.5")
def test_catch_ratios_when_survival_changes_with_age():
    ratios = []
    for S in np.arange(9, 0, -1) / 10, np.arange(1, 10) / 10:
        catch = mortality.baranov_catch(np.cumprod([1e5, *S[:-1]]), F=-np.log(S), M=0)
        ratios.append(catch[1:] / catch[:-1])
    assert ratios[0].tolist() == digits("1.80 1.20 0.93 0.75 0.60 0.47 0.34286 0.225")
    assert ratios[1].tolist() == digits("0.09 0.175 0.26 0.33333 0.40 0.45 0.47 0.40")


@example("ricker-s2.6.2")
def test_the_catch_curve_lags_behind_a_rise_in_fishing():
    vulnerable = np.array([0.005, 0.05, 0.2, 0.45, 0.7, 0.9, 1, 1])

    def F(year, age):
        return np.clip(0.1 + 0.1 * year, 0.2, 0.8) * vulnerable[age - 1]

    def catch(year, age):
        earlier = np.arange(1, age)
        alive = mortality.survivors(1, np.sum(F(year - age + earlier, earlier) + 0.2))
        return mortality.baranov_catch(alive, F(year, age), 0.2)

    found = [catch_ratio([catch(year, 7), catch(year, 8)]) for year in (7, 12)]
    assert found == digits("0.51171 0.36991")


@example("ricker-2.7")
def test_opeongo_trout_in_five_periods():
    trout, found = datasets.load("opeongo_trout_catch_at_age"), []
    for period in (1936, 1936), (1937, 1939), (1940, 1942), (1943, 1945), (1946, 1947):
        catch = trout[trout["year"].between(*period)].groupby("age")["catch"].sum()
        found.append(mortality.catch_curve(catch.index, catch, ages=(9, 11))["Z"])
    assert found == digits("0.6995 1.2015 1.0638 0.8524 0.8696")


@example("ricker-2.8")
def test_halibut_from_the_printed_slope_with_steady_growth():
    length = np.arange(70, 95, 5)
    # A ceiling this far off makes growth a steady 5 cm a year.
    fit = mortality.length_catch_curve(length, 10 ** (-0.066 * length), Linf=1e8, K=5e-8)
    assert [fit["Z"], fit["S"]] == digits("0.75985 0.46774")


@example("ricker-2.10")
def test_the_lemon_sole_key():
    sole = datasets.load("lemon_sole_key").set_index("length")
    ages = growth.age_length_key(sole.drop(columns="measured"), sole["measured"])
    assert ages["number"].tolist() == pytest.approx([34.0, 138.3, 76.7, 26.6, 10.8, 2.6])


@example("ricker-s2.10")
def test_misread_scales():
    ages = np.arange(3, 16)
    true, too_low = 12_800 * 0.5 ** (ages - 3), 0.1 * np.maximum(ages - 5, 1)
    read = (true * (0.9 - too_low))[1:-1] + 0.1 * true[:-2] + (true * too_low)[2:]
    assert read[3] == pytest.approx(840)
    assert [catch_ratio(read[i : i + 2]) for i in (1, 2, 3, 4)] == digits(
        "0.5238 0.4773 0.4762 0.475"
    )
