import numpy as np
import pytest
from scipy.stats import linregress

from fishlab import FishlabWarning, FitError, InputError, mortality

GROWTH = {"Linf": 60, "K": 0.2}
LOWER, CATCH = np.arange(20, 50, 5), np.array([340, 250, 185, 120, 75, 33])


def sample(rng, n, Z=0.6):
    """Lengths of fish that have lived an exponential time since reaching 20."""
    return 60 - 40 * np.exp(-0.2 * rng.exponential(1 / Z, n))


def test_the_converted_curve_is_a_regression_on_age():
    def age(length):
        return 1.7 - np.log(1 - length / 60) / 0.2

    line = linregress(age(LOWER + 2.5), np.log(CATCH / (age(LOWER + 5) - age(LOWER))))
    fit = mortality.length_catch_curve(LOWER, CATCH, **GROWTH)
    assert (fit["Z"], fit.se["Z"]) == pytest.approx((-line.slope, line.stderr))


def test_both_methods_find_z_in_a_simulated_stock():
    lengths = sample(np.random.default_rng(1), 100_000)
    catch, edges = np.histogram(lengths, np.arange(20, 54, 2))
    by_curve = mortality.length_catch_curve(edges[:-1], catch, **GROWTH)
    by_mean = mortality.z_from_mean_length(lengths, cutoff=25, **GROWTH)
    assert (by_curve["Z"], by_mean["Z"]) == pytest.approx((0.6, 0.6), rel=0.015)
    assert by_mean.n == np.sum(lengths >= 25)


def test_the_mean_length_interval_holds_the_truth_and_agrees_with_the_bootstrap():
    rng = np.random.default_rng(2)
    fits = [mortality.z_from_mean_length(sample(rng, 100), cutoff=20, **GROWTH) for _ in range(400)]
    assert 0.92 < np.mean([fit.ci("Z")[0] < 0.6 < fit.ci("Z")[1] for fit in fits]) < 0.98
    assert fits[0].bootstrap(seed=1).se["Z"] == pytest.approx(fits[0].se["Z"], rel=0.1)


def test_counts_stand_for_repeated_lengths():
    counted = mortality.z_from_mean_length(LOWER + 2.5, CATCH, cutoff=25, **GROWTH)
    listed = mortality.z_from_mean_length(np.repeat(LOWER + 2.5, CATCH), cutoff=25, **GROWTH)
    assert counted.to_frame().to_numpy() == pytest.approx(listed.to_frame().to_numpy())


@pytest.mark.parametrize(
    ("length", "catch", "words"),
    [
        ([15, *LOWER], [20, *CATCH], "peaks at length 20"),
        ([*LOWER, 50], [*CATCH, 9], "length 50, beyond 90% of Linf"),
        ([*LOWER, 50], [*CATCH, 0], "length 50: a catch of zero"),
        (LOWER[[0, 1, 3]], CATCH[[0, 1, 3]], "missing after length 25"),
    ],
)
def test_doubtful_classes_are_named(length, catch, words):
    with pytest.warns(FishlabWarning, match=words):
        mortality.length_catch_curve(length, catch, **GROWTH)


def test_fish_beyond_linf_are_left_out_with_a_warning():
    with pytest.warns(FishlabWarning) as said:
        fit = mortality.length_catch_curve([*LOWER, 50, 55, 60], [*CATCH, 0, 4, 1], **GROWTH)
    assert "55 and 60: a class that reaches Linf" in str(said[-1].message)
    assert fit["Z"] == pytest.approx(mortality.length_catch_curve(LOWER, CATCH, **GROWTH)["Z"])


def test_lengths_that_cannot_answer_are_refused():
    with pytest.raises(FitError, match="unit of length"):
        mortality.z_from_mean_length([250, 310, 400], cutoff=20, **GROWTH)
    with pytest.raises(InputError, match="cutoff must be below Linf"):
        mortality.z_from_mean_length([25, 31], cutoff=60, **GROWTH)
    with pytest.raises(InputError, match="one width"):
        mortality.length_catch_curve([20, 25, 32], [9, 5, 2], **GROWTH)
    with pytest.raises(InputError, match="takes in 1"):
        mortality.length_catch_curve(LOWER, CATCH, lengths=(22, 28), **GROWTH)


def test_lower_limits_given_for_middles_are_noticed():
    with pytest.warns(FishlabWarning, match="middle of each class"):
        mortality.z_from_mean_length(LOWER, CATCH, cutoff=25, **GROWTH)
