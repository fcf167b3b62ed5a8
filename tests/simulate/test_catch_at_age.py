"""The catch-at-age model finds a simulated stock, and errs as the course says when misled."""

from functools import cache

import numpy as np
import pytest

from fishlab import cohort, simulate

pytestmark = pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")

STOCK = simulate.Stock()
F = np.interp(range(25), [0, 15, 24], [0.05, 0.5, 0.35])
TRUTH = STOCK.fish(F, seed=1)
LATE = np.arange(25) >= 17


def life(stock):
    return {name: getattr(stock, name) for name in ("M", "weight", "maturity", "length")}


def assess(history, *, drift=0, M=0.2, sigma_R=0.6, **faults):
    catch = history.catch_at_age(noise=False, **faults)
    index = history.survey_index(noise=False, drift=drift)
    return cohort.fit_catch_at_age(catch, index, **life(STOCK) | {"M": M}, sigma_R=sigma_R)


@cache
def sound():
    return assess(TRUTH)


@pytest.mark.parametrize(
    "fishing",
    [F, np.where(np.isin(range(25), [0, 9, 10, 23]), 0, F), [*F[:15], *[2] * 10]],
    ids=["up and down", "closed years", "collapse"],
)
def test_data_without_noise_return_the_truth(fishing):
    longer = STOCK.fish([*fishing, 0], F_before=0.1, seed=2)
    truth = STOCK.fish(fishing, F_before=0.1, seed=2)
    fit = assess(truth, sigma_R=None)
    for name in "N", "F", "SSB", "recruits":
        assert fit[name] == pytest.approx(getattr(truth, name), rel=1e-5), name
    assert fit["selectivity"] == pytest.approx(STOCK.selectivity, rel=1e-5)
    assert [fit["L50"], fit["SR"], fit["q"]] == pytest.approx([38, 6, 0.001], rel=1e-5)
    ahead = np.append(truth.recruits.mean(), longer.N[-1, 1:])
    assert fit["SSB_next"] == pytest.approx(ahead @ (STOCK.weight * STOCK.maturity), rel=1e-5)
    assert max(fit.deviance.values()) < 1e-9


def test_with_nothing_wrong_there_is_no_retrospective_pattern():
    past = assess(TRUTH, sigma_R=None).retrospective(peels=3)
    assert [past["mohn_rho"], past["mohn_rho_F"]] == pytest.approx([0, 0], abs=1e-5)


def test_the_penalty_on_recruits_costs_little():
    assert sound()["SSB"] == pytest.approx(TRUTH.SSB, rel=0.03)
    assert abs(sound().retrospective()["mohn_rho"]) < 0.03


def test_a_catch_that_was_always_under_reported_shrinks_the_stock_and_leaves_no_sign():
    fit = assess(TRUTH, unreported=0.3)
    assert fit["SSB"] == pytest.approx(0.7 * sound()["SSB"])
    assert fit["F"] == pytest.approx(sound()["F"])
    assert abs(fit.retrospective()["mohn_rho"]) < 0.03


def test_a_catch_that_has_lately_been_hidden_flatters_the_stock_and_raises_rho():
    fit = assess(TRUTH, unreported=0.4 * LATE)
    past = fit.retrospective()
    assert fit["SSB"][-1] > 1.05 * TRUTH.SSB[-1] and fit["F"][-1] < 0.6 * F[-1]
    assert past["mohn_rho"] > 0.2 and past["mohn_rho_F"] < -0.2 and (past["revision"] > 0).all()


@pytest.mark.parametrize("sign", [1, -1])
def test_drifting_catchability_takes_the_last_stock_and_rho_with_it(sign):
    fit = assess(TRUTH, drift=0.03 * sign)
    assert sign * np.log(fit["SSB"][-1] / TRUTH.SSB[-1]) > 0.4
    assert sign * np.log(fit["F"][-1] / F[-1]) < -0.4
    assert sign * fit.retrospective()["mohn_rho"] > 0.15


@pytest.mark.parametrize("sign", [1, -1])
def test_a_wrong_M_moves_the_whole_stock_far_and_rho_little(sign):
    fit = assess(TRUTH, M=0.2 + 0.1 * sign)
    assert (sign * np.log(fit["SSB"] / TRUTH.SSB) > 0.1).all()
    assert (sign * (fit["F"] - F) < 0).all()
    assert 0 < sign * fit.retrospective()["mohn_rho"] < 0.1


def test_misread_ages_blur_the_cohorts_and_show_in_the_residuals_more_than_in_rho():
    fit = assess(TRUTH, ageing_error=0.15)
    assert np.log(fit["recruits"][:20]).std() < 0.8 * np.log(TRUTH.recruits[:20]).std()
    assert fit.deviance["ages"] > 20 * sound().deviance["ages"]
    assert abs(fit.retrospective()["mohn_rho"]) < 0.1


def test_missed_rings_pass_for_fishing_and_shrink_the_stock():
    fit = assess(TRUTH, missed_rings=0.1)
    assert (fit["SSB"] < 0.9 * TRUTH.SSB).all() and (fit["F"] > F).all()


def assess_samples(history, seed):
    rng = np.random.default_rng(seed)
    catch, index = history.catch_at_age(200, seed=rng), history.survey_index(0.15, seed=rng)
    return cohort.fit_catch_at_age(catch, index, **life(history.stock), aged=200, index_cv=0.15)


def test_the_standard_error_of_the_last_stock_matches_its_scatter_in_simulation():
    errors = []
    for seed in range(40):
        truth = STOCK.fish(F[::3], seed=seed)
        fit = assess_samples(truth, 1000 + seed)
        errors.append(np.log(fit["SSB"][-1] / truth.SSB[-1]) * fit["SSB"][-1] / fit.se["SSB"][-1])
    # Of 40 standard normal values, the mean has an SD of 0.16 and the SD one of 0.11.
    assert abs(np.mean(errors)) < 0.45 and 0.7 < np.std(errors) < 1.3


@pytest.mark.parametrize("after", [[2] * 12, [2] * 8 + [0] * 5], ids=["collapsed", "then closed"])
def test_noisy_samples_of_a_ruined_stock_are_still_followed(after):
    truth = STOCK.fish([*F, *after], seed=3)
    fit = assess_samples(truth, 4)
    assert truth.SSB.min() < 0.01 * STOCK.B0
    assert np.abs(np.log(fit["SSB"] / truth.SSB)).max() < np.log(1.6)
