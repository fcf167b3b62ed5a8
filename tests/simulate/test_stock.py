"""The simulator itself, against closed forms and a fish-by-cohort account."""

import numpy as np
import pytest
from scipy import stats
from support import assert_mean, assert_variance

from fishlab import InputError, simulate

F = np.linspace(0.1, 0.6, 8)
SAMPLES = [
    "aged_fish",
    "covered_codend",
    "catch_at_age",
    "survey_index",
    "survey_at_age",
    "catch_and_effort",
    "tag_returns",
]


def parts(sample):
    return sample if isinstance(sample, dict) else {"": sample}


def test_the_history_matches_cohorts_followed_one_by_one_to_a_great_age():
    stock = simulate.Stock(sigma_R=0, oldest=6)
    length = [80 * (1 - np.exp(-0.2 * (min(age, 6) + 0.5))) for age in range(1, 201)]
    kept = [1 / (1 + 9 ** ((38 - L) / 6)) for L in length]
    spawn = [1e-5 * L**3 / (1 + 19 ** ((45 - L) / 10)) for L in length]
    N = [10_000 * np.exp(-0.2 * i) for i in range(200)]
    B0, expected = np.dot(N, spawn), []
    for f in F:
        SSB = np.dot(N, spawn)
        caught = sum(
            n * f * s / (f * s + 0.2) * (1 - np.exp(-f * s - 0.2)) for n, s in zip(N, kept)
        )
        expected.append([SSB, caught])
        recruits = 4 * 0.75 * 10_000 * SSB / (B0 * 0.25 + SSB * (5 * 0.75 - 1))
        N = [recruits, *(n * np.exp(-f * s - 0.2) for n, s in zip(N[:-1], kept))]
    history = stock.fish(F)
    assert np.c_[history.SSB, history.catch.sum(axis=1)] == pytest.approx(np.array(expected), 1e-10)


@pytest.mark.parametrize("model", ["beverton_holt", "ricker"])
def test_a_stock_that_had_settled_under_an_F_stays_as_it_is(model):
    history = simulate.Stock(sigma_R=0, model=model).fish([0.3] * 30, F_before=0.3)
    assert history.N == pytest.approx(np.tile(history.N[0], (30, 1)))


def test_recruitment_varies_as_stated_about_its_mean_in_every_cohort():
    history = simulate.Stock(steepness=1, sigma_R=0.6).fish([0, 0], replicates=5000, seed=1)
    for recruits in history.recruits[:, 1], history.N[:, 0, 5] * np.exp(5 * 0.2):
        assert_mean(recruits, 10_000)
        assert_variance(np.log(recruits), 0.36)


def test_one_seed_is_the_same_luck_under_any_F_and_for_any_length_of_run():
    stock = simulate.Stock(steepness=1)
    short, long = stock.fish([0.1] * 5, seed=3), stock.fish([0.9] * 9, seed=3)
    assert list(short.recruits) == list(long.recruits[:5])
    assert list(short.recruits) != list(stock.fish([0.1] * 5, seed=4).recruits)


def test_each_row_of_F_fishes_its_own_replicate():
    stock = simulate.Stock(sigma_R=0)
    assert stock.fish([F, 2 * F]).N[1] == pytest.approx(stock.fish(2 * F).N)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_is_seeded_and_averages_to_its_noiseless_form(name):
    stock = simulate.Stock(sigma_R=0, length_cv=0.08 * (name != "aged_fish"))
    many, one = stock.fish(F, replicates=400), stock.fish(F)
    drawn, again = (parts(getattr(many, name)(seed=1)) for _ in range(2))
    for part, expected in parts(getattr(one, name)(noise=False)).items():
        assert np.array_equal(drawn[part], again[part])
        if drawn[part].ndim > expected.ndim:
            mean = drawn[part].reshape(400, -1).mean(axis=1)
            assert mean.mean() == pytest.approx(
                expected.mean(), abs=4 * stats.sem(mean), rel=0.005 * (name == "aged_fish") + 1e-9
            ), part


def test_lengths_scatter_as_stated():
    fish = simulate.Stock().fish([0.1], seed=1).aged_fish(20_000, seed=1)
    lengths = fish["length"][fish["age"] == 2]
    assert_mean(lengths, 80 * (1 - np.exp(-0.5)))
    assert_variance(np.log(lengths), 0.08**2)


def test_a_year_without_fishing_has_no_catch_and_the_truth_cannot_be_edited():
    history = simulate.Stock().fish([0, 0.2], seed=1)
    assert not history.catch_at_age(seed=1)[0].any()
    for truth in history.N, history.F, history.stock.weight:
        with pytest.raises(ValueError, match="read-only"):
            truth[0] = 1


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: simulate.Stock(M=-0.2), "M must be above zero"),
        (lambda: simulate.Stock(K="fast"), "K must be numbers"),
        (lambda: simulate.Stock(steepness=0.1), "steepness"),
        (lambda: simulate.Stock(L50=60, L95=50), "L95"),
        (lambda: simulate.Stock(model="logistic"), "model must be one of"),
        (lambda: simulate.Stock().fish(0.3), r"\[0.3\] \* 20"),
        (lambda: simulate.Stock().fish([0.3, np.nan]), "F has a missing value"),
        (lambda: simulate.Stock().fish([F, F], replicates=3), "2 rows"),
        (lambda: simulate.Stock().fish(F, F_before=5), "cannot last"),
        (lambda: simulate.Stock().fish(F, recruitment_shift=[1, 2]), "each of the 8 years"),
        (lambda: simulate.Stock().fish(F).aged_fish(year=1990), "from 0 to 7"),
        (lambda: simulate.Stock().fish(F).catch_at_age(unreported=30), "percentage"),
        (lambda: simulate.Stock().fish(F).tag_returns(0.5), "whole number"),
    ],
)
def test_bad_input_is_named(make, said):
    with pytest.raises(InputError, match=said):
        make()
