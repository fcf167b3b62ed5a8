"""Surplus year by year, and Chapman's (1961) two ways to MSY without equilibrium."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import exprel
from support import digits, example

from fishlab import FishlabWarning, InputError, production

R, K, Q = 0.5, 1000, 0.01


def fish(B, effort, years=1):
    """Return the stock after some years of logistic growth and steady effort, and their catch."""
    net = R - Q * effort
    crowding = 1 + R / K * B * years * exprel(net * years)
    return B * np.exp(net * years) / crowding, Q * effort * K / R * np.log(crowding)


def test_the_surplus_of_a_projected_stock_is_its_curve():
    catch = pd.Series([150.0, 200, 100, 20, 60], range(1990, 1995))
    B = production.project(catch, r=0.4, K=1000)["B_start"]
    found = production.annual_surplus(catch, B, biomass_timing="start")
    assert found["surplus"].index.tolist() == [1990, 1991, 1992, 1993]
    assert found["surplus"].to_numpy() == pytest.approx((0.4 * B * (1 - B / 1000)).to_numpy()[:-1])


def test_a_missing_biomass_spoils_only_the_years_beside_it():
    with pytest.warns(FishlabWarning, match="biomass is missing at position 2"):
        found = production.annual_surplus([5] * 6, [50, 48, np.nan, 44, 42, 40])
    np.testing.assert_equal(found["surplus"], [np.nan, 3, np.nan, 3])


def test_a_skipped_year_is_refused():
    with pytest.raises(InputError, match="row 1993 follows row 1991"):
        production.annual_surplus(pd.Series(5, [1990, 1991, 1993]), [50, 48, 44])


def test_an_index_in_place_of_a_biomass_is_doubted():
    with pytest.warns(FishlabWarning, match="unit of the catch"):
        production.annual_surplus([50, 60, 40], [0.3, 0.25, 0.2])


@example("chapman-5a")
def test_a_regression_on_two_year_means_finds_msy_where_equilibrium_does_not():
    effort, B, catch = np.linspace(2, 50, 20), K, np.empty(20)
    for year, f in enumerate(effort):
        B, catch[year] = fish(B, f)
    U = catch / effort
    terms = np.column_stack([np.ones(19), -(U[1:] + U[:-1]) / 2, -(effort[1:] + effort[:-1]) / 2])
    r, crowding, q = np.linalg.lstsq(terms, np.diff(np.log(U)))[0]
    assert [r**2 / (4 * crowding * q), r / (2 * q)] == digits("124.7 24.96")
    balanced = production.fit_equilibrium(catch, effort)
    assert [balanced["MSY"], balanced["f_MSY"]] == digits("168.7 32.4")


def search(trial, runs=2000):
    """Return where Kiefer and Wolfowitz's search ends, given a function from effort to yield."""
    rng, f = np.random.default_rng(5), np.full(runs, 10.0)
    for n in range(1, 51):
        c = 4 / n ** (1 / 3)
        more, less = (trial(f + side * c) + rng.normal(0, 5, runs) for side in (1, -1))
        f = np.clip(f + np.clip(2.5 / n * (more - less) / (2 * c), -5, 5), 4, 46)
    return f


@example("chapman-5b")
def test_a_search_for_msy_fails_unless_each_trial_is_held_for_years():
    curve = production.fit_equilibrium([80, 125, 80], [10, 25, 40])
    ends = search(curve.predict)
    assert [ends.mean(), ends.std()] == pytest.approx([24.8, 0.9], abs=0.1)

    def held_for(years):
        B = K

        def trial(effort):
            nonlocal B
            B, catch = fish(fish(B, effort, years - 1)[0], effort)
            return catch

        return search(trial).mean()

    assert [held_for(years) for years in (1, 3, 10, 20)] == pytest.approx(
        [45.8, 42.0, 27.3, 25.0], abs=0.15
    )
