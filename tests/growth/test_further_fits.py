"""Richards's curve, weight at age, tags, and the comparison of groups."""

import numpy as np
import pytest
from scipy import optimize
from scipy import stats as reference

from fishlab import FishlabWarning, FitError, InputError, datasets, growth

AGE = np.arange(1.0, 11)


def assert_as_scipy(fit, curve, x, y, start):
    params, covariance = optimize.curve_fit(curve, x, y, start, xtol=1e-13, ftol=1e-13)
    assert list(fit.values()) == pytest.approx(params, rel=1e-4)
    assert list(fit.se.values()) == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)


def test_richards_holds_the_other_curves():
    def curve(delta, ti=2):
        return pytest.approx(growth.richards(AGE, 50, 0.4, ti, delta))

    assert growth.von_bertalanffy(AGE, 50, 0.4, -1) == curve(0, ti=-1)
    assert growth.von_bertalanffy_weight(AGE, 50, 0.4, 1.5) == curve(2 / 3, 1.5 + np.log(3) / 0.4)
    assert growth.gompertz(AGE, 50, 0.4, 2) == curve(1) and growth.gompertz(
        AGE, 50, 0.4, 2
    ) == curve(1 + 1e-9)
    assert 50 / (1 + np.exp(-0.4 * (AGE - 2))) == curve(2)
    assert growth.richards(-1e4, 50, 0.4, 2, [0, 0.5, 1, 2]).tolist() == [0] * 4


@pytest.mark.parametrize("delta", [-0.5, 0, 1])
def test_richards_is_recovered_at_its_special_shapes(delta):
    fit = growth.fit_richards(AGE, growth.richards(AGE, 50, 0.4, -0.5, delta))
    assert list(fit.values()) == pytest.approx([50, 0.4, -0.5, delta], abs=1e-5)


@pytest.mark.parametrize(("errors", "scale"), [("normal", np.asarray), ("lognormal", np.log)])
def test_fits_of_weight_agree_with_scipy(errors, scale):
    age, size = AGE[:8], [33, 99, 197, 298, 383, 442, 480, 503]
    assert_as_scipy(
        growth.fit_richards(age, size, errors=errors),
        lambda t, A, K, ti, d: scale(A * (1 - (1 - d) * np.exp(-K * (t - ti))) ** (1 / (1 - d))),
        age,
        scale(size),
        [540, 0.5, 3, 1.05],
    )
    assert_as_scipy(
        growth.fit_von_bertalanffy_weight(age, size, b=3.2, errors=errors),
        lambda t, Winf, K, t0: scale(Winf * (1 - np.exp(-K * (t - t0))) ** 3.2),
        age,
        scale(size),
        [560, 0.4, 0],
    )


@pytest.mark.parametrize("fit", [growth.fit_richards, growth.fit_von_bertalanffy_weight])
def test_weights_that_never_slow_or_that_fall_are_refused(fit):
    for size in np.exp(0.5 * AGE), 100 * np.exp(-0.2 * AGE) + 20:
        with pytest.raises(FitError):
            fit(AGE, size)


def test_a_shape_that_the_data_cannot_show_is_flagged():
    cisco = datasets.load("cisco_growth")
    with pytest.warns(FishlabWarning, match="shape is poorly determined"):
        growth.fit_richards(cisco["age"], cisco["length"], weights=cisco["fish"])


def test_fabens_agrees_with_scipy_and_predicts_a_years_growth():
    start, end, days = datasets.load("simulated_tag_growth").to_numpy().T
    fit = growth.fit_fabens(start, end, days / 365.25)
    assert_as_scipy(
        fit,
        lambda L, Linf, K: (Linf - L) * (1 - np.exp(-K * days / 365.25)),
        start,
        end - start,
        [80, 0.2],
    )
    assert fit.predict(40) == pytest.approx((fit["Linf"] - 40) * (1 - np.exp(-fit["K"])))
    resampled = fit.bootstrap(300, seed=1)
    assert resampled.se["K"] == pytest.approx(fit.se["K"], rel=0.2)
    assert resampled.band(40)[0] < fit.predict(40) < resampled.band(40)[1]
    assert resampled.plot().has_data() and fit.plot_residuals().has_data()
    with pytest.warns(FishlabWarning, match="in days"):
        growth.fit_fabens(start, end, days)
    with pytest.raises(FitError, match="first column"):
        growth.fit_fabens(end, start, days / 365.25)


def test_tags_that_show_no_slowing_are_refused():
    with pytest.raises(FitError, match="no asymptote"):
        growth.fit_fabens([20, 30, 40, 50], [24, 35, 45, 56], [1] * 4)


def test_a_same_day_recapture_is_left_out_with_a_warning():
    with pytest.warns(FishlabWarning, match="position 3"):
        fit = growth.fit_fabens([20, 30, 40, 33], [30, 37.4, 45, 33], [1, 1, 1, 0])
    assert fit.n == 3


def test_each_likelihood_ratio_agrees_with_scipy():
    rng = np.random.default_rng(1)
    age, group = rng.integers(1, 12, 120), rng.integers(3, size=120)
    length = (50 + 2 * group) * (1 - np.exp(-0.3 * (age + 0.5))) + rng.normal(0, 2, 120)

    def rss(shared):
        def misfit(p):
            Linf, K, t0 = (row[group * (i not in shared)] for i, row in enumerate(p.reshape(3, 3)))
            return Linf * (1 - np.exp(-K * (age - t0))) - length

        return 2 * optimize.least_squares(misfit, np.repeat([50, 0.3, -0.5], 3)).cost

    found = growth.compare_growth(age, length, np.array(["a", "b", "c"])[group])
    ratio = np.array([rss(shared) for shared in ([0, 1, 2], [0], [1], [2])]) / rss([])
    df = np.array([6, 2, 2, 2])
    assert found["df"].to_dict() == {"curve": 6, "Linf": 2, "K": 2, "t0": 2}
    assert found["chi2"].to_numpy() == pytest.approx(120 * np.log(ratio), abs=1e-4)
    assert found["p"].to_numpy() == pytest.approx(
        reference.f.sf((ratio - 1) * 111 / df, df, 111), rel=1e-3
    )
    alone = growth.fit_von_bertalanffy(age[group == 1], length[group == 1])
    assert found["K"]["b"] == pytest.approx(alone["K"])
    assert found.se["K"]["b"] == pytest.approx(
        alone.se["K"] * np.sqrt(rss([]) / 111 / (alone.rss / (alone.n - 3))), rel=1e-4
    )


def test_a_group_without_a_curve_is_named():
    curved, straight = growth.von_bertalanffy(AGE, 50, 0.3), 10 + 3 * AGE**1.1
    with pytest.raises(FitError, match="Group b has no curve"):
        growth.compare_growth([*AGE, *AGE], [*curved, *straight], ["a"] * 10 + ["b"] * 10)
    with pytest.raises(InputError, match="group b has 2"):
        growth.compare_growth(AGE, curved, ["a"] * 8 + ["b"] * 2)
    with pytest.raises(InputError, match="two groups"):
        growth.compare_growth(AGE, curved, ["a"] * 10)
