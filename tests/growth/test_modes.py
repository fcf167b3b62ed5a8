import numpy as np
import pytest
from scipy import optimize
from scipy import stats as reference

from fishlab import FishlabWarning, FitError, InputError, datasets, growth

MIDDLES = np.arange(1.0, 46)


def chances(mean, sd, share, middles=MIDDLES, width=1):
    edges = np.append(middles - width / 2, middles[-1] + width / 2)
    return np.diff(reference.norm.cdf(edges[:, None], mean, sd) @ share)


def counts(mean, sd, share, n):
    return np.round(n * chances(mean, sd, share))


@pytest.mark.parametrize(
    ("spread", "sd"),
    [("equal", [1.5] * 4), ("proportional", [0.7, 1.26, 1.68, 2.1]), ("free", [1, 2, 1.2, 1.8])],
)
def test_perfect_counts_return_their_modes_however_unequal(spread, sd):
    mean, share = [10, 18, 24, 30], [0.1, 0.8, 0.08, 0.02]
    fit = growth.separate_modes(MIDDLES, counts(mean, sd, share, 1e9), modes=4, spread=spread)
    assert np.array(list(fit.values())) == pytest.approx(np.array([mean, sd, share]), rel=1e-4)


def test_the_fit_is_the_maximum_of_the_multinomial_likelihood():
    length, count = datasets.load("simulated_sardine_lengths").to_numpy().T

    def misfit(p):
        share = np.array([p[4], p[5], 1 - p[4] - p[5]])
        return -count @ np.log(chances(p[:3], p[3] * p[:3], share, length, 0.5))

    best = optimize.minimize(
        misfit, [9.4, 15.2, 18.6, 0.07, 0.55, 0.3], method="Nelder-Mead", options={"xatol": 1e-6}
    )
    fit = growth.separate_modes(length, count, modes=3)
    assert [*fit["mean"], *fit["proportion"][:2]] == pytest.approx(
        best.x[[0, 1, 2, 4, 5]], rel=1e-4
    )
    orders = reference.multinomial.logpmf(count, 900, np.full(len(count), 1 / len(count)))
    assert fit.aic == pytest.approx(2 * (best.fun - orders - 900 * np.log(len(count))) + 12)
    assert fit.predict(length).sum() == pytest.approx(900, rel=0.005)

    resampled = fit.bootstrap(300, seed=1)
    for name in fit:
        assert resampled.se[name] == pytest.approx(fit.se[name].to_numpy(), rel=0.2)
    lower, upper = resampled.band(length)
    assert ((lower < fit.predict(length)) & (fit.predict(length) < upper)).all()


def test_single_fish_give_the_fit_of_their_counts():
    count = counts([10, 20], [1, 2], [0.6, 0.4], 200).astype(int)
    counted = growth.separate_modes(MIDDLES / 10, count, modes=2)
    listed = growth.separate_modes(np.repeat(MIDDLES / 10, count), modes=2)
    assert listed.to_frame().to_numpy() == pytest.approx(counted.to_frame().to_numpy())


@pytest.mark.parametrize(
    ("mean", "share", "modes", "words"),
    [
        ([20, 23], [0.5, 0.5], 2, "Modes 1-2 are less than two standard deviations"),
        ([10, 20, 30], [0.4, 0.3, 0.3], 2, "another mode"),
        ([10, 30], [0.999, 0.001], 2, "Mode 2 holds fewer than 5"),
    ],
)
def test_doubtful_modes_are_flagged(mean, share, modes, words):
    count = counts(mean, 1.7, share, 4000)
    with pytest.warns(FishlabWarning, match=words):
        growth.separate_modes(MIDDLES, count, modes=modes, spread="equal")


def test_a_stray_giant_gives_a_warning_and_no_overflow():
    fish = [*np.repeat(MIDDLES, counts([10], [1], [1], 3000).astype(int)), 100]
    with pytest.warns(FishlabWarning, match="length 100 lie far outside"):
        assert growth.separate_modes(fish, modes=1)["mean"][1] == pytest.approx(10, abs=0.1)


def test_what_cannot_be_separated_is_refused():
    with pytest.raises(InputError, match="Round the lengths"):
        growth.separate_modes(np.random.default_rng(1).normal(20, 2, 100), modes=1)
    with pytest.raises(InputError, match="only 4 classes"):
        growth.separate_modes([1, 2, 3, 4], [5, 9, 4, 8], modes=2)
    with pytest.raises(FitError, match="fewer modes"):
        growth.separate_modes(
            MIDDLES, counts([10, 30], [2, 0.01], [0.5, 0.5], 1000), modes=2, spread="free"
        )
