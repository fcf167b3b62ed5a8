"""Section 3 of Chapman (1961), against integration and simulation."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from support import digits, example

from fishlab import growth, stats
from fishlab.stats._line import line

AGE = np.arange(13.0)


def chapman(age, Linf, K, delta, L0):
    """Return the library's curve for Chapman's own parameters."""
    rate = K * (1 - delta)
    ti = np.log((1 - (L0 / Linf) ** (1 - delta)) / (1 - delta)) / rate
    return growth.richards(age, Linf, rate, ti, delta)


@example("chapman-3.8")
def test_the_curve_solves_the_balance_of_gain_and_loss():
    H, k, alpha, c, beta = 1.5, 0.6, 0.75, 0.01, 3.2
    K, delta = k / beta, 1 - beta * (1 - alpha)
    Linf = (H * c ** (alpha - 1) / k) ** (1 / (1 - delta))
    assert [Linf, chapman(5, Linf, K, delta, 2)] == digits("13.25638 7.465057")
    weight = solve_ivp(
        lambda t, w: H * w**alpha - k * w,
        (0, 12),
        [c * 2**beta],
        t_eval=AGE,
        rtol=1e-11,
        atol=1e-13,
    ).y[0]
    fit = growth.fit_richards(AGE, (weight / c) ** (1 / beta))
    assert (fit["asymptote"], fit["K"], fit["delta"]) == pytest.approx((Linf, K * 0.8, 0.2))


@example("chapman-3.12")
def test_increments_on_length_beat_increments_on_increments():
    exact = chapman(AGE, 100, 0.3, 0, 10)
    fit = stats.fit_line(exact[:-1], np.diff(exact))
    assert [fit["slope"], fit["intercept"]] == digits("-0.25918 25.918")

    noisy = exact + np.random.default_rng(1).normal(size=(4000, 13))
    gains = np.diff(noisy)
    on_length = -np.log(1 + line(noisy[:, :-1], gains)[1])
    # Equation 3.13 has no intercept.
    on_gain = -np.log(np.sum(gains[:, :-1] * gains[:, 1:], 1) / np.sum(gains[:, :-1] ** 2, 1))
    assert on_length[0] == pytest.approx(growth.ford_walford(AGE, noisy[0])["K"])
    assert (on_length.mean(), on_length.std()) == pytest.approx((0.302, 0.011), abs=0.001)
    assert (on_gain.mean(), on_gain.std()) == pytest.approx((0.330, 0.041), abs=0.003)


@example("chapman-delta")
def test_the_search_for_delta_needs_rescaled_residuals():
    noisy = chapman(AGE, 100, 0.4, 0.3, 10) + np.random.default_rng(2).normal(0, 0.5, (500, 13))
    deltas = np.arange(-50, 100) / 100
    powered = noisy[:, None] ** (1 - deltas[:, None])
    start, gain = powered[..., :-1], np.diff(powered)
    intercept, slope = line(start, gain)
    scatter = np.std(gain - intercept[..., None] - slope[..., None] * start, axis=-1)
    assert (deltas[scatter.argmin(axis=1)] == 0.99).all()

    typical = np.exp(np.log(noisy[:, 1:]).mean(axis=1, keepdims=True))
    rescaled = deltas[(scatter / ((1 - deltas) * typical**-deltas)).argmin(axis=1)]
    assert (rescaled.mean(), rescaled.std()) == pytest.approx((0.303, 0.082), abs=0.012)

    direct = np.array([growth.fit_richards(AGE, lengths)["delta"] for lengths in noisy[:30]])
    # Three standard errors of a mean, and of a standard deviation, of thirty.
    assert direct.mean() == pytest.approx(0.301, abs=3 * 0.062 / np.sqrt(30))
    assert direct.std(ddof=1) == pytest.approx(0.062, abs=3 * 0.062 / np.sqrt(60))


@example("chapman-parker-larkin")
def test_without_losses_a_power_of_weight_rises_steadily():
    k, x, loss = 2, 0.6, 1e-7
    weight = chapman(AGE, (k / loss) ** (1 / (1 - x)), loss, x, 1)
    assert np.diff(weight ** (1 - x)) == pytest.approx(0.8, rel=1e-5)
