import numpy as np
import pytest
from scipy import optimize, stats

from fishlab import FishlabWarning, FitError, InputError, datasets, growth

AT_AGE = [growth.fit_von_bertalanffy, growth.gulland_holt, growth.ford_walford]


def curve(age, Linf, K, t0):
    return Linf * (1 - np.exp(-K * (age - t0)))


@pytest.fixture
def sample():
    rng = np.random.default_rng(0)
    age = rng.integers(1, 15, 120).astype(float)
    return age, curve(age, 60, 0.25, -0.5) + rng.normal(0, 2, 120)


def test_estimates_and_standard_errors_agree_with_scipy(sample):
    weights = np.linspace(1, 3, 120)
    fit = growth.fit_von_bertalanffy(*sample, weights=weights)
    best, covariance = optimize.curve_fit(curve, *sample, p0=[60, 0.25, 0], sigma=weights**-0.5)
    assert list(fit.values()) == pytest.approx(best, rel=1e-5)
    assert list(fit.se.values()) == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)
    assert fit.predict([2, 9]) == pytest.approx(curve(np.array([2, 9]), *best), rel=1e-6)


@pytest.mark.parametrize(
    "held", [["Linf"], ["K"], ["t0"], ["Linf", "K"], ["K", "t0"], ["Linf", "t0"]]
)
def test_any_parameters_can_be_held(held):
    truth = {"Linf": 600, "K": 0.3, "t0": -0.5}
    age = np.arange(1, 9)
    fit = growth.fit_von_bertalanffy(age, curve(age, **truth), fixed={n: truth[n] for n in held})
    assert dict(fit) == pytest.approx(truth)
    assert set(fit.se) == set(truth) - set(held)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
@pytest.mark.parametrize("K", [0.08, 0.5, 2.5])
def test_perfect_data_return_their_parameters_in_any_unit(unit, K):
    age = np.arange(1, 21) * 0.15 / K
    for method in growth.fit_von_bertalanffy, growth.ford_walford:
        fit = method(age, curve(age, 60 * unit, K, -0.1))
        assert list(fit.values()) == pytest.approx([60 * unit, K, -0.1], rel=1e-6)


def test_gulland_holt_has_its_known_bias_on_perfect_data():
    age = np.arange(1, 9)
    fit = growth.gulland_holt(age, curve(age, 60, 0.5, 0))
    assert [fit["Linf"], fit["K"]] == pytest.approx([60, 2 * np.tanh(0.25)])


@pytest.mark.parametrize("method", [growth.gulland_holt, growth.ford_walford])
def test_the_standard_errors_of_the_plots_match_their_scatter(method):
    age, rng = np.arange(1, 11), np.random.default_rng(1)
    fits = [method(age, curve(age, 60, 0.3, -0.5) + rng.normal(0, 0.3, 10)) for _ in range(300)]
    reported = np.sqrt(np.mean([fit.se["K"] ** 2 for fit in fits]))
    assert reported == pytest.approx(np.std([fit["K"] for fit in fits]), rel=0.25)


@pytest.mark.parametrize("method", AT_AGE)
def test_data_with_no_asymptote_are_refused_with_a_remedy(method):
    with pytest.raises(FitError, match="no asymptote.*older fish.*fixed="):
        method(range(7, 13), [500, 521, 539, 562, 583, 606])


def test_the_control_with_an_asymptote_is_fitted_without_complaint():
    fit = growth.fit_von_bertalanffy(range(1, 7), [217.42, 316.58, 390.04, 444.46, 484.77, 514.64])
    assert list(fit.values()) == pytest.approx([600, 0.3, -0.5], rel=1e-3)
    assert fit.notes == ()


@pytest.mark.parametrize("method", AT_AGE)
def test_a_distant_asymptote_comes_with_a_warning(method):
    age = np.arange(1, 7)
    with pytest.warns(FishlabWarning, match="barely show an asymptote"):
        assert method(age, curve(age, 20_000, 0.004, 0)).notes


@pytest.mark.parametrize("method", [*AT_AGE, growth.fit_gompertz])
@pytest.mark.parametrize("length", [[50, 40, 34, 31, 30], [30] * 5])
def test_lengths_that_do_not_rise_are_refused(method, length):
    with pytest.raises(FitError):
        method(range(1, 6), length)


def test_ford_walford_needs_equal_steps_and_gulland_holt_does_not():
    age = np.array([1, 2, 4, 5, 7])
    with pytest.raises(InputError, match="equal steps"):
        growth.ford_walford(age, curve(age, 60, 0.2, 0))
    assert growth.gulland_holt(age, curve(age, 60, 0.2, 0))["Linf"] == pytest.approx(60, rel=0.01)


def test_the_plots_average_repeated_ages_and_say_so():
    with pytest.warns(FishlabWarning, match="averaged into 4 means"):
        fit = growth.ford_walford([3, 1, 1, 2, 4], [70, 39, 41, 60, 75])
    assert [fit["Linf"], fit["K"]] == pytest.approx([80, np.log(2)])


def test_gompertz_agrees_with_scipy():
    age, weight = [2, 3, 4, 5, 6, 7, 8], [99, 193, 298, 383, 462, 477, 505]
    fit = growth.fit_gompertz(age, weight)
    best, covariance = optimize.curve_fit(
        lambda t, a, g, ti: a * np.exp(-np.exp(-g * (t - ti))), age, weight, p0=[550, 0.5, 3]
    )
    assert list(fit.values()) == pytest.approx(best, rel=1e-5)
    assert list(fit.se.values()) == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)


def test_length_weight_agrees_with_a_regression_on_logarithms():
    herring = datasets.load("herring_length_weight")
    fit = growth.fit_length_weight(herring["length"], herring["weight"])
    line = stats.linregress(np.log(herring["length"]), np.log(herring["weight"]))
    assert [fit["a"], fit["b"]] == pytest.approx([np.exp(line.intercept), line.slope])
    assert fit.ci("b") == pytest.approx(stats.t.interval(0.95, 48, line.slope, line.stderr))
    log_limits = stats.t.interval(0.9, 48, line.intercept, line.intercept_stderr)
    assert fit.ci("a", 0.9) == pytest.approx(np.exp(log_limits))


def test_swapped_length_and_weight_are_noticed():
    with pytest.warns(FishlabWarning, match="far from 3"):
        growth.fit_length_weight([10, 80, 270, 650], [10, 20, 30, 40])


def test_maturity_at_two_lengths_has_its_closed_form():
    fit = growth.fit_maturity([30, 50], [10, 90], total=[100, 100])
    assert [fit["L50"], fit["L95"]] == pytest.approx([40, 40 + 10 * np.log(19) / np.log(9)])
    # Each logit has variance 1 / (n p q) = 1/9, and L50 is their mean over the slope.
    assert fit.se["L50"] == pytest.approx(np.sqrt(1 / 18) * 10 / np.log(9))


@pytest.mark.parametrize(("name", "logit"), [("L50", 0), ("L95", np.log(19))])
def test_a_maturity_limit_is_where_the_band_of_the_logit_meets_the_share(name, logit):
    # With two lengths the line joins their logits, each of variance 1 / mature + 1 / immature.
    fit = growth.fit_maturity([30, 50], [4, 18], total=[20, 20])
    along = (np.array(fit.ci(name)) - 30) / 20
    line = (1 - along) * np.log(4 / 16) + along * np.log(18 / 2)
    variance = (1 - along) ** 2 * (1 / 4 + 1 / 16) + along**2 * (1 / 18 + 1 / 2)
    assert (line - logit) / np.sqrt(variance) == pytest.approx([-1.959964, 1.959964])


def test_maturity_that_could_be_level_has_no_limit():
    with pytest.warns(FishlabWarning, match="could be chance"):
        fit = growth.fit_maturity([30, 50], [4, 6], total=[10, 10])
    assert fit.ci("L95")[1] == np.inf


def test_maturity_maximises_the_likelihood():
    fish = datasets.load("simulated_snapper")

    def deviance(p):
        chance = 1 / (1 + 19 ** -((fish["length"] - p[0]) / (p[1] - p[0])))
        return -2 * stats.bernoulli.logpmf(fish["mature"], chance).sum()

    best = optimize.minimize(deviance, [35, 45], method="Nelder-Mead", tol=1e-9)
    fit = growth.fit_maturity(fish["length"], fish["mature"] == 1)
    assert [*fit.values(), fit.rss, fit.aic] == pytest.approx([*best.x, best.fun, best.fun + 4])
    assert fit.bootstrap(500, seed=1).se["L50"] == pytest.approx(fit.se["L50"], rel=0.2)


@pytest.mark.parametrize(
    ("mature", "error", "message"),
    [
        ([0, 0, 0, 1, 1, 1], FitError, "do not overlap"),
        ([1] * 6, FitError, "do not overlap"),
        ([1, 1, 0, 1, 0, 0], FitError, "does not rise"),
        ([0, 1, 2, 1, 3, 3], InputError, "position 2 is 2.*total="),
    ],
)
def test_maturity_refuses_what_it_cannot_fit(mature, error, message):
    with pytest.raises(error, match=message):
        growth.fit_maturity([10, 20, 30, 40, 50, 60], mature)


def test_an_l50_beyond_the_sample_is_called_an_extrapolation():
    with pytest.warns(FishlabWarning, match="extrapolation"):
        growth.fit_maturity([10, 20, 30], [10, 20, 40], total=[200, 200, 200])


@pytest.mark.parametrize("fixed", [{"L": 3}, {"Linf": 60, "K": 0.2, "t0": 0}, "t0", {"K": -1}])
def test_fixed_is_checked(fixed, sample):
    with pytest.raises(InputError, match="fixed"):
        growth.fit_von_bertalanffy(*sample, fixed=fixed)
