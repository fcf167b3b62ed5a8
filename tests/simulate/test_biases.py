"""Each broken assumption moves an estimate the way that the course says it does."""

import numpy as np
import pytest

from fishlab import cohort, growth, mortality, production, recruitment, simulate, tagging

pytestmark = pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")

STOCK = simulate.Stock(sigma_R=0)
OPEN = simulate.Stock(sigma_R=0, gear_L50=1, gear_SR=0.1, steepness=1, oldest=25)
STEADY = STOCK.fish([0.3] * 12, F_before=0.3)
UP_AND_DOWN = np.interp(range(30), [0, 14, 20, 29], [0.05, 0.7, 0.1, 0.2])
VARIED = STOCK.fish(UP_AND_DOWN)


def Z_of(history, **faults):
    catch = history.catch_at_age(noise=False, **faults)[-1]
    return mortality.catch_curve(OPEN.ages, catch, ages=(2, 10))["Z"]


def test_gear_that_takes_the_largest_young_fish_makes_growth_seem_slow():
    fish = STEADY.aged_fish(5000, gear="fishery", noise=False)
    fit = growth.fit_von_bertalanffy(fish["age"], fish["length"])
    assert fit["K"] < 0.19 and fit["t0"] < -0.7 and fit.predict(2) > 1.05 * STOCK.length[1]


def test_misread_ages_blur_strong_and_weak_cohorts():
    history = simulate.Stock(sigma_R=0.8, steepness=1).fish([0.3] * 30, F_before=0.3, seed=1)

    def spread_of_recruits(error):
        catch = history.catch_at_age(ageing_error=error, noise=False)[:, :-1]
        found = cohort.vpa(catch, M=0.2, terminal_F=0.3 * STOCK.selectivity[:-1])
        return np.log(found["N"][:20, 0]).std()

    assert spread_of_recruits(0) == pytest.approx(np.log(history.recruits[:20]).std())
    assert spread_of_recruits(0.15) < 0.7 * spread_of_recruits(0)


def test_misread_ages_spill_into_the_scarce_old_ones_and_flatten_a_catch_curve():
    Z = [Z_of(OPEN.fish([0.3], F_before=0.3), ageing_error=error) for error in (0, 0.1, 0.2)]
    assert Z[0] == pytest.approx(0.5) and Z[0] > Z[1] > Z[2]


def test_missed_rings_pass_for_mortality():
    # Thinning a geometric number of rings leaves a geometric number, with a lower mean.
    mean_rings = 0.8 / np.expm1(0.5)
    Z = Z_of(OPEN.fish([0.3], F_before=0.3), missed_rings=0.2)
    assert Z == pytest.approx(np.log1p(1 / mean_rings), rel=1e-4) and Z > 0.5


@pytest.mark.parametrize("trend", [0.9, 1.1])
def test_a_trend_in_recruitment_is_booked_as_mortality(trend):
    history = OPEN.fish([0.3] * 20, F_before=0.3, recruitment_shift=trend ** np.arange(20))
    assert Z_of(history) == pytest.approx(0.5 + np.log(trend))


def test_a_catch_curve_remembers_past_fishing():
    assert 0.3 < Z_of(OPEN.fish([0.6] * 5, F_before=0.1)) < 0.6, "today's Z is 0.8"


def test_a_fall_in_recruitment_during_a_decline_is_blamed_on_the_spawners():
    shift = np.where(np.arange(16) < 8, 1, 0.6)
    history = STOCK.fish(UP_AND_DOWN[:16], recruitment_shift=shift)
    fit = recruitment.fit_beverton_holt(history.SSB[:-1], history.recruits[1:])
    assert fit.predict(0.2 * STOCK.B0) / fit.predict(STOCK.B0) < 0.75 * 0.7


def test_unreported_catch_shrinks_the_stock_and_leaves_F():
    F = VARIED.F[:, None] * STOCK.selectivity[:-1]
    catch = VARIED.catch_at_age(unreported=0.3, noise=False)[:, :-1]
    found = cohort.vpa(catch, M=0.2, terminal_F=F[-1], oldest_F=F[:, -1])
    assert found["N"] == pytest.approx(0.7 * VARIED.N[:, :-1]) and found["F"] == pytest.approx(F)

    index = VARIED.survey_index(noise=False)
    honest, hidden = (
        production.fit_biomass_dynamic(VARIED.catch_and_effort(unreported=share)["catch"], index)
        for share in (0, 0.3)
    )
    assert hidden["MSY"] == pytest.approx(0.7 * honest["MSY"], rel=1e-5)


def test_rising_catchability_hides_a_decline():
    def seen(drift):
        fleet = VARIED.catch_and_effort(drift=drift, noise=False)
        index = fleet["catch"] / fleet["effort"]
        return index[-1] / index[0], production.fit_biomass_dynamic(fleet["catch"], index)["MSY"]

    change, MSY = np.transpose([seen(drift) for drift in (0, 0.01, 0.02)])
    assert change[2] == pytest.approx(1.02**29 * change[0]) and MSY[0] < MSY[1] < MSY[2]


def test_a_survey_that_improves_makes_mortality_seem_low():
    index = np.diagonal(OPEN.fish([0.3] * 8).survey_at_age(drift=0.05, noise=False))
    assert mortality.z_from_survey(OPEN.ages[:8], index)["Z"] == pytest.approx(0.5 - np.log(1.05))


@pytest.mark.parametrize(
    ("fault", "F", "Z"),
    [
        ({"tag_loss": 0.2}, 0.24, 0.5),
        ({"reporting": 0.5}, 0.15, 0.5),
        ({"shedding": 0.1}, 0.3, 0.6),
    ],
    ids=["lost at once", "unreported", "shed steadily"],
)
def test_lost_tags_lower_F_and_shed_tags_raise_Z(fault, F, Z):
    returned = STEADY.tag_returns(10**12, noise=False, **fault).round()
    fit = tagging.fit_returns(10**12, range(1, 13), returned)
    assert (fit["F"], fit["Z"]) == pytest.approx((F, Z))


def test_an_equilibrium_fit_flatters_a_stock_that_is_being_fished_down():
    fleet = STOCK.fish(UP_AND_DOWN[:15]).catch_and_effort(noise=False)
    assert production.fit_equilibrium(**fleet)["MSY"] > 1.5 * STOCK.reference_points()["MSY"]


def test_too_high_an_M_invents_fish():
    found = cohort.vpa(STEADY.catch[:, :-1], M=0.3, terminal_F=0.3 * STOCK.selectivity[:-1])
    assert (found["N"] > STEADY.N[:, :-1]).all()
