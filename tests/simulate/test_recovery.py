"""With no noise, the estimators of the course find the truth wherever their assumptions hold."""

import numpy as np
import pytest

from fishlab import (
    cohort,
    growth,
    management,
    mortality,
    production,
    recruitment,
    selectivity,
    simulate,
    tagging,
    ypr,
)

STOCK = simulate.Stock(sigma_R=0)
STEADY = STOCK.fish([0.3] * 12, F_before=0.3)
UP_AND_DOWN = np.interp(range(30), [0, 14, 20, 29], [0.05, 0.7, 0.1, 0.2])
VARIED = STOCK.fish(UP_AND_DOWN)
# The gear takes every fish, so that all ages are fully recruited.
OPEN = simulate.Stock(sigma_R=0, gear_L50=1, gear_SR=0.1, steepness=1, oldest=60)
LIFE = {name: getattr(STOCK, name) for name in ("selectivity", "weight", "maturity", "M")}
MANY = 10**12


def assert_finds(result, rel=1e-6, **truth):
    assert {name: result[name] for name in truth} == pytest.approx(truth, rel=rel)


def test_chapter_3_growth():
    fish = STEADY.aged_fish(2000, noise=False)
    curve = {"Linf": 80, "K": 0.2, "t0": -0.5}
    assert_finds(growth.fit_von_bertalanffy(fish["age"], fish["length"]), **curve)
    ages, first = np.unique(fish["age"], return_index=True)
    assert_finds(growth.ford_walford(ages, fish["length"][first]), **curve)
    # Gulland and Holt take a year's growth for a straight line, which makes K 2 tanh(K / 2).
    assert_finds(growth.gulland_holt(ages, fish["length"][first]), Linf=80, K=2 * np.tanh(0.1))
    assert_finds(growth.fit_length_weight(fish["length"], fish["weight"]), a=1e-5, b=3)
    mature = np.round(MANY * fish["mature"][first])
    ogive = growth.fit_maturity(fish["length"][first], mature, total=[MANY] * len(ages))
    assert_finds(ogive, L50=45, L95=55)


def test_chapter_4_mortality():
    history = OPEN.fish([0.3] * 10, F_before=0.3)
    catch = history.catch_at_age(noise=False)[-1]
    assert_finds(mortality.catch_curve(OPEN.ages, catch, ages=(1, 20)), Z=0.5)
    assert_finds(mortality.chapman_robson(OPEN.ages, np.round(1e6 * catch)), Z=0.5)

    varied = OPEN.fish(UP_AND_DOWN)
    one_cohort = np.diagonal(varied.survey_at_age(noise=False))[:15]
    Z = mortality.z_from_survey(OPEN.ages[:15], one_cohort)["Z_by_age"]
    effort = varied.catch_and_effort(noise=False)["effort"][:14]
    assert_finds(mortality.fit_z_on_effort(effort, Z.to_numpy()), M=0.2, q=0.001)


def test_chapter_5_tagging():
    returned = np.round(STEADY.tag_returns(MANY, reporting=0.6, noise=False))
    assert_finds(tagging.fit_returns(MANY, range(1, 13), returned, reporting=0.6), F=0.3, Z=0.5)
    assert_finds(tagging.fishing_from_returns(MANY, returned[0], M=0.2, reporting=0.6), F=0.3)

    history = OPEN.fish([0.3], F_before=0.3)
    caught, back = 1e7 * history.catch.sum(), history.tag_returns(10**9, noise=False)[0]
    assert_finds(tagging.petersen(10**9, round(caught), round(back)), N=1e7 * history.N.sum())


def test_chapter_6_selectivity():
    trial = STEADY.covered_codend(MANY, noise=False)
    length, kept, lost = trial["length"], trial["codend"].round(), trial["cover"].round()
    assert_finds(selectivity.fit_covered_codend(length, kept, lost), L50=38, SR=6)
    assert_finds(selectivity.fit_alternate_hauls(length, kept, kept + lost), L50=38, SR=6)


def test_chapter_7_yield_per_recruit():
    history = STOCK.fish([0.3] * 300)
    R = history.recruits[-1]
    assert_finds(ypr.per_recruit(0.3, **LIFE), YPR=history.Y[-1] / R, SSBPR=history.SSB[-1] / R)
    F40 = ypr.reference_points(**LIFE, SPR=0.4)["F40"]
    settled = STOCK.fish([F40] * 300)
    assert settled.SSB[-1] / settled.recruits[-1] == pytest.approx(0.4 * STOCK.B0 / STOCK.R0)


def logistic_stock(r, K):
    """Fish that neither grow nor die naturally, and recruit on a parabola, are Schaefer's stock."""
    alike = {"a": 1, "b": 0, "L50": 0.1, "L95": 0.2, "gear_L50": 1, "gear_SR": 0.1, "oldest": 2}
    return simulate.Stock(
        **alike, M=1e-9, R0=1e-9 * K, sigma_R=0, model=lambda B: r * B * (1 - B / K)
    )


def test_chapter_8_equilibrium_production():
    F = np.repeat([[0.05], [0.1], [0.2], [0.3]], 400, axis=1)
    catch = logistic_stock(0.4, 1000).fish(F).Y[:, -1]
    # In a yearly model, effort is in proportion to the share caught.
    assert_finds(production.fit_equilibrium(catch, -np.expm1(-F[:, 0])), MSY=100, f_MSY=0.2)


@pytest.mark.parametrize("model", ["beverton_holt", "ricker"])
def test_chapter_9_recruitment(model):
    stock = simulate.Stock(sigma_R=0, model=model)
    history = stock.fish(UP_AND_DOWN)
    fit = getattr(recruitment, f"fit_{model}")(history.SSB[:-1], history.recruits[1:])
    assert fit.predict([stock.B0, 0.2 * stock.B0]) == pytest.approx([10_000, 7500])


def test_chapter_10_biomass_dynamics():
    history = logistic_stock(0.4, 1000).fish(UP_AND_DOWN / 2)
    fit = production.fit_biomass_dynamic(history.Y, history.survey_index(noise=False))
    assert_finds(fit, r=0.4, K=1000, q=0.001, MSY=100)


def test_chapter_11_cohort_analysis():
    F = VARIED.F[:, None] * STOCK.selectivity
    catch = VARIED.catch_at_age(noise=False)
    # The plus group is left out, so that no two ages need share an F.
    known = {"M": 0.2, "terminal_F": F[-1, :-1], "oldest_F": F[:, -2]}
    exact = cohort.vpa(catch[:, :-1], **known)
    assert exact["N"] == pytest.approx(VARIED.N[:, :-1]) and exact["F"] == pytest.approx(F[:, :-1])

    steady = OPEN.fish([0.3], F_before=0.3)
    by_length = cohort.jones(OPEN.length, steady.catch[0], Linf=80, K=0.2, M=0.2, terminal_E=0.6)
    # Each class is one year wide, so Jones's method is Pope's, whose error is known in closed form.
    pope = 0.6 * -np.expm1(-0.5) * np.exp(0.1) / -np.expm1(-0.3)
    assert by_length["N"][0] == pytest.approx(pope * steady.N[0, 0], rel=1e-6)


def test_chapter_12_reference_points():
    fit = recruitment.fit_beverton_holt(VARIED.SSB[:-1], VARIED.recruits[1:])
    points = management.msy(model="beverton_holt", a=fit["a"], b=fit["b"], **LIFE)
    tried = points["F_MSY"] * np.array([[0.99], [1], [1.01]]) * np.ones(400)
    history = STOCK.fish(tried)
    assert history.Y[:, -1].argmax() == 1
    assert_finds(points, MSY=history.Y[1, -1], B_MSY=history.SSB[1, -1], B0=STOCK.B0)
    tows = VARIED.survey_index(q=2 / 5000, noise=False)[-1] * np.ones(3)
    assert_finds(management.swept_area(tows, [2] * 3, area=5000), total=VARIED.biomass[-1])
