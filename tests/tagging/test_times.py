"""Chapman's (1961) estimates from times of recapture, against closed forms and simulations."""

import warnings

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize
from support import digits, example

from fishlab import FishlabWarning, FitError, InputError, mortality, tagging

M, Q, EFFORT = 0.2, 0.1, np.array([1.0, 5, 2, 6, 1, 4])
EDGES, SO_FAR = np.arange(7), np.append(0, np.cumsum(EFFORT))


def fates(rng, size):
    """Return when each fish would be caught, and when it would die naturally."""
    caught = np.interp(rng.exponential(size=size), Q * SO_FAR, EDGES, right=np.inf)
    return caught, rng.exponential(1 / M, size)


def study(rng, tagged):
    caught, died = fates(rng, tagged)
    return caught[caught < died]


def expected_catch(N, M=M, q=Q):
    return mortality.baranov_catch(N * np.exp(-M * EDGES - q * SO_FAR)[:-1], q * EFFORT, M)


def without_noise(n):
    """Return n times at even quantiles of the time of capture."""
    t = np.linspace(0, 6, 60_001)
    G = np.interp(t, EDGES, SO_FAR)
    alive = np.exp(-M * t - Q * G)
    total = np.append(0, np.cumsum(np.diff(G) * (alive[1:] + alive[:-1])))
    return np.interp((np.arange(n) + 0.5) / n, total / total[-1], t)


def quietly(function, samples):
    with warnings.catch_warnings(action="ignore", category=FishlabWarning):
        return [function(sample) for sample in samples]


@example("chapman-2.3")
def test_the_survivors_are_binomial():
    mean = mortality.survivors(1000, M + Q * EFFORT.mean(), 6)
    variance = mean * (1 - mean / 1000)
    assert [mean, variance] == digits("45.049 43.020")
    alive = (np.minimum(*fates(np.random.default_rng(1), (1000, 1000))) > 6).sum(axis=1)
    assert alive.mean() == pytest.approx(mean, abs=3 * (variance / 1000) ** 0.5)
    assert alive.var() == pytest.approx(variance, rel=3 * (2 / 1000) ** 0.5)


@example("chapman-2.9")
def test_the_expected_catch_of_each_period():
    catch = expected_catch(1000)
    assert list(catch) == digits("86.394 266.385 60.641 101.845 9.573 24.691")

    def rate(t):
        return 1000 * Q * EFFORT[int(t)] * np.exp(-M * t - Q * np.interp(t, EDGES, SO_FAR))

    assert [catch.sum(), quad(rate, 0, 6, points=EDGES[1:-1])[0]] == digits("549.529 549.529")
    assert mortality.exploitation_rate(300 * 0.3, 300 * 0.2) == pytest.approx(0.3 / 0.5)


@example("chapman-2.13")
def test_a_shorter_season_takes_more_for_the_same_F():
    shares = mortality.exploitation_rate(0.5, 0.2 * np.array([1, 0.25]))
    limit = mortality.exploitation_rate(0.5, 0.2, timing="fishing_first")
    assert [*shares, limit] == digits("0.35958 0.38459 0.39347")


def steady_studies(tagged, studies):
    rng = np.random.default_rng(2)
    n = rng.binomial(tagged, 0.6, studies)
    return n, rng.gamma(n, 1 / 0.5)


@example("chapman-2.16")
def test_gullands_estimates_run_high():
    n, T = steady_studies(100, 200_000)
    F, M = n**2 / (100 * T), n * (100 - n) / (100 * T)
    assert [F.mean(), M.mean()] == pytest.approx([0.3051, 0.2035], abs=3e-4)
    times = -np.log((np.arange(n[0]) + 0.5) / n[0])
    fit = tagging.fit_times(times * T[0] / times.sum(), tagged=100, estimator="simple")
    assert [fit["F"], fit["X"]] == pytest.approx([F[0], M[0]])


@example("chapman-2.18")
def test_chapmans_estimates_are_almost_unbiased():
    n, T = steady_studies(100, 200_000)
    F, M = n * (n - 1) / (100 * T), (100 - n) * (n - 1) / (100 * T)
    assert [F.mean(), M.mean()] == pytest.approx([0.3, 0.2], abs=3e-4)
    assert [F.var(), M.var()] == pytest.approx([0.002152, 0.00132], rel=0.015)
    times = -np.log((np.arange(60) + 0.5) / 60)
    fit = tagging.fit_times(times * 118 / times.sum(), tagged=100)
    assert [fit["F"], fit["X"]] == pytest.approx([0.3, 0.2])
    assert [fit.se["F"] ** 2, fit.se["X"] ** 2] == digits("0.00215 0.0013")
    assert fit.bootstrap(4000, seed=1).se["F"] == pytest.approx(fit.se["F"], rel=0.06)


@example("chapman-2.35")
def test_Z_from_times_alone():
    samples = np.random.default_rng(3).exponential(2, (1000, 20))
    fits = quietly(tagging.fit_times, samples)
    Z = np.array([fit["Z"] for fit in fits])
    assert Z == pytest.approx(19 / samples.sum(axis=1))
    assert [fit.se["Z"] ** 2 for fit in fits] == pytest.approx(Z**2 / 18)
    assert Z.mean() == pytest.approx(0.5, abs=3 * (0.01389 / 1000) ** 0.5)
    assert Z.var() == pytest.approx(0.01389, rel=0.2)
    lower, upper = np.transpose([fit.ci("Z") for fit in fits])
    assert np.mean((lower < 0.5) & (upper > 0.5)) == pytest.approx(0.95, abs=0.02)
    assert sum(bool(fit.notes) for fit in fits) <= 10


@example("chapman-2.30")
def test_a_study_cut_short():
    assert tagging.fit_times(np.linspace(0, 0.8, 200), duration=1)["Z"] == digits("1.229933")
    fit = tagging.fit_times(np.full(200, 1 - 1 / np.expm1(1)), duration=1, tagged=1000)
    assert [fit["Z"], fit.se["Z"] ** 2] == digits("1.000000 0.0630")
    assert mortality.baranov_catch(1000, fit["F"], fit["X"]) == pytest.approx(200)

    draws = np.random.default_rng(4).random((20_000, 20))
    samples = -np.log1p(draws * np.expm1(-0.5)) / 0.5
    assert np.mean(samples.mean(axis=1) >= 0.5) == pytest.approx(0.26, abs=0.01)
    with pytest.warns(FishlabWarning, match="Z = -1.23 is impossible"):
        assert tagging.fit_times([0.4, 0.6, 0.8], duration=1)["Z"] == digits("-1.229933")
    with pytest.warns(FishlabWarning, match="to tell Z from zero"):
        tagging.fit_times([0.2, 0.4, 0.6], duration=1)


@pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")
@pytest.mark.parametrize("Z", [-30, -0.051, -0.049, 1e-4, 0.049, 0.051, 2, 40])
def test_the_truncated_rate_is_right_at_every_steepness(Z):
    area, first, second = (quad(lambda t, k=k: t**k * np.exp(-Z * t), 0, 1)[0] for k in range(3))
    fit = tagging.fit_times([first / area] * 5, duration=1)
    assert fit["Z"] == pytest.approx(Z, rel=1e-6)
    assert fit.se["Z"] ** -2 == pytest.approx(5 * (second / area - (first / area) ** 2), rel=1e-6)


def test_a_forgotten_duration_is_noticed():
    times = -np.log1p(np.linspace(0, 1, 200) * np.expm1(-1)) / 0.5
    with pytest.warns(FishlabWarning, match="give duration"):
        assert tagging.fit_times(times)["Z"] > 1
    assert tagging.fit_times(times, duration=2)["Z"] == pytest.approx(0.5, rel=0.02)


@example("chapman-2.23")
def test_the_conditional_likelihood():
    times = without_noise(200_000)
    assert [times.mean(), np.interp(times, EDGES, SO_FAR).mean()] == digits("2.00525 5.36853")
    fit = tagging.fit_times_with_effort(times, EFFORT)
    assert [fit["X"], fit["q"]] == digits("0.200 0.100")
    shrunk = (200_000 / expected_catch(5000).sum()) ** 0.5
    assert [fit.se["X"] * shrunk, fit.se["q"] * shrunk] == digits("0.109 0.031")

    rng = np.random.default_rng(5)
    studies = [study(rng, 5000) for _ in range(60)]
    fits = quietly(lambda times: tagging.fit_times_with_effort(times, EFFORT), studies)
    z = np.array([[(fit["X"] - M) / fit.se["X"], (fit["q"] - Q) / fit.se["q"]] for fit in fits])
    assert np.abs(z.mean(axis=0)).max() < 3 / 60**0.5
    assert z.std(axis=0) == pytest.approx([1, 1], abs=3 / 120**0.5)


@example("chapman-full")
def test_the_full_likelihood():
    fit = tagging.fit_times_with_effort(without_noise(2748), EFFORT, tagged=5000)
    assert [fit["X"], fit["q"], fit.se["X"], fit.se["q"]] == digits("0.200 0.100 0.007 0.0028")
    assert dict(fit.bootstrap(400, seed=1).se) == pytest.approx(dict(fit.se), rel=0.12)
    half = tagging.fit_times_with_effort(without_noise(2748), EFFORT, tagged=10_000, reporting=0.5)
    assert [half["X"], half["q"]] == digits("0.200 0.100")


@pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")
@pytest.mark.parametrize("tagged", [None, 400])
def test_uneven_periods_and_a_closed_season_against_a_direct_search(tagged):
    ends, effort = np.array([0.5, 1.25, 2, 4]), np.array([3, 0, 6, 2])
    knots, so_far = np.append(0, ends), np.append(0, np.cumsum(effort))
    rng = np.random.default_rng(6)
    caught = np.interp(rng.exponential(size=400), 0.1 * so_far, knots, right=np.inf)
    times = caught[caught < rng.exponential(1 / 0.3, 400)]

    def cost(rates):
        M, q = rates
        lost = M * np.diff(knots) + q * effort
        area = np.sum(effort / lost * -np.diff(np.exp(-M * knots - q * so_far)))
        value = M * times.sum() + q * np.interp(times, knots, so_far).sum()
        if tagged is None:
            return value + len(times) * np.log(area)
        return value - len(times) * np.log(q) - (400 - len(times)) * np.log(1 - q * area)

    best = minimize(cost, [0.3, 0.1], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-12})
    fit = tagging.fit_times_with_effort(times, effort, ends=ends, tagged=tagged)
    assert [fit["X"], fit["q"]] == pytest.approx(best.x, abs=1e-6)


def test_steady_effort_needs_the_number_tagged():
    times = -np.log1p(np.linspace(0, 1, 300) * np.expm1(-2)) / 0.5
    with pytest.raises(FitError, match="does not vary"):
        tagging.fit_times_with_effort(times, [10, 30], ends=[1, 4])
    fit = tagging.fit_times_with_effort(times, [10, 30], ends=[1, 4], tagged=600)
    steady = tagging.fit_times(times, tagged=600, duration=4)
    assert [fit["X"], 10 * fit["q"]] == pytest.approx([steady["X"], steady["F"]])
    assert [fit.se["X"], 10 * fit.se["q"]] == pytest.approx([steady.se["X"], steady.se["F"]])
    with pytest.warns(FishlabWarning, match="cannot tell . from zero"):
        tagging.fit_times_with_effort(times, [10, 31], ends=[1, 4])


@example("chapman-2.41")
def test_the_regression_needs_the_middles_of_the_periods():
    y = np.log(expected_catch(1000) / EFFORT)

    def rates(time, effort):
        return list(-np.linalg.lstsq(np.column_stack([time, effort, np.ones(6)]), y)[0][:2])

    assert rates(EDGES[1:] - 0.5, SO_FAR[1:] - EFFORT / 2) == digits("0.18952 0.10285")
    assert rates(EDGES[1:], SO_FAR[1:]) == digits("0.554 -0.004")


@example("chapman-2.42")
def test_each_periods_Z_on_its_effort():
    times = without_noise(2748)
    periods = [times[(times > i) & (times <= i + 1)] - i for i in range(6)]
    fits = quietly(lambda within: tagging.fit_times(within, duration=1), periods)
    Z, se = np.transpose([(fit["Z"], fit.se["Z"]) for fit in fits])
    line, covariance = np.polyfit(EFFORT, Z, 1, w=1 / se, cov="unscaled")
    assert line == pytest.approx([Q, M], abs=0.01)
    # These are the standard deviations of simulated studies, and not large-sample values.
    assert np.sqrt(np.diag(covariance)) == pytest.approx([0.036, 0.16], rel=0.2)


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"effort": [1, 5]}, InputError, "beyond the end.*position 3"),
        ({"effort": [1, 0, 2]}, InputError, "no effort at positions 1 and 2"),
        ({"ends": [1, 1, 1]}, InputError, "not its length"),
        ({"reporting": 0.5}, InputError, "only with tagged"),
        ({"tagged": 3}, InputError, "more than the 3 tagged"),
        ({"tagged": 8, "reporting": 0.5}, FitError, "every tagged fish"),
        ({"time": [1.1, 1.2, 1.5]}, FitError, "cannot separate"),
        ({"time": [0.1, 0.2, 0.5]}, FitError, "cannot separate"),
        ({"time": [2.1, 2.7, 2.9]}, FitError, "cannot separate"),
    ],
)
def test_times_that_do_not_fit_the_effort(changes, error, words):
    given = {"time": [0.5, 1.2, 1.6, 2.5], "effort": [1, 5, 2]}
    with pytest.raises(error, match=words):
        tagging.fit_times_with_effort(**given | changes)
