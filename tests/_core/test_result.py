import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from fishlab import FishlabWarning, InputError, Result, datasets, growth, mortality
from fishlab._core.bootstrap import count_draws
from fishlab._core.intervals import wald


@pytest.fixture(scope="module")
def sample():
    rng = np.random.default_rng(0)
    age = rng.integers(1, 15, 100)
    return age, 60 * (1 - np.exp(-0.25 * (age + 0.5))) + rng.normal(0, 2, 100)


@pytest.fixture(scope="module")
def fit(sample):
    return growth.fit_von_bertalanffy(*sample)


def test_the_table_has_equation_estimates_and_the_kind_of_interval(fit):
    for shown in repr(fit), fit._repr_html_().replace("&#x27;", "'"):
        for expected in "Linf (1 - exp(", f"{fit['K']:.4g}", "Student's t, 97 df", "n = 100":
            assert expected in shown


def test_the_level_is_respected_and_checked(fit):
    expected = stats.t.interval(0.8, 97, fit["K"], fit.se["K"])
    assert fit.ci("K", level=0.8) == pytest.approx(expected)
    assert fit.to_frame(0.8).loc["K"].tolist() == pytest.approx([fit["K"], fit.se["K"], *expected])
    with pytest.raises(InputError, match="For 95%, give 0.95"):
        fit.ci("K", 95)


def test_a_wrong_name_is_answered_with_the_right_ones(fit):
    with pytest.raises(InputError, match="no estimate of 'k'.*Linf, K and t0"):
        fit["k"]
    assert "k" not in fit


def test_a_result_unpacks_into_its_curve(fit, sample):
    age, length = sample
    assert length - growth.von_bertalanffy(age, **fit) == pytest.approx(fit.residuals)


def test_aic_is_that_of_the_likelihood_in_the_unit_of_the_data(fit):
    normal = stats.norm.logpdf(fit.residuals, scale=np.sqrt(fit.rss / 100)).sum()
    assert fit.aic == pytest.approx(-2 * normal + 2 * 4)
    logs = mortality.catch_curve([1, 2, 3, 4], [90, 40, 22, 9])
    lognormal = stats.lognorm.logpdf(logs.y, np.sqrt(logs.rss / 4), scale=logs.predict(logs.x))
    assert logs.aic == pytest.approx(-2 * lognormal.sum() + 2 * 3)


def test_labelled_estimates_keep_their_labels_and_text_stays_text():
    N = pd.Series([10.0, 20.0], index=pd.Index(["<b>a</b>", "$b$"], name="<i>year"))
    result = Result(
        method="m",
        equation="a < b",
        estimates={"N": N, "F": pd.DataFrame([[1.0, 2.0]], index=[1990], columns=[3, 4])},
        intervals={"N": wald(N.to_numpy(), 1.0)},
        notes=["<script>"],
    )
    assert result.ci("N")[1].to_dict() == pytest.approx({"<b>a</b>": 11.96, "$b$": 21.96}, abs=1e-3)
    assert list(result.to_frame().index) == ["N[<b>a</b>]", "N[$b$]", "F[1990, 3]", "F[1990, 4]"]
    assert not any(tag in result._repr_html_() for tag in ("<b>", "<i>", "<script>"))
    assert not result.plot().get_yticklabels()[1].get_parse_math()


def test_plots_use_the_axes_given_and_leave_the_style_alone(fit, sample):
    ax, before = plt.subplots()[1], dict(plt.rcParams)
    assert fit.plot(ax) is ax
    assert ax.lines[0].get_ydata() == pytest.approx(sample[1])
    assert fit.plot_residuals().lines[1].get_ydata() == pytest.approx(fit.residuals)
    assert dict(plt.rcParams) == before


def curve(t, L, K, t0):
    return L * (1 - np.exp(-K * (t - t0)))


def test_the_bootstrap_refits_as_a_scipy_loop_would(fit, sample):
    draws = count_draws(np.random.default_rng(7), 20, 100)
    for counts, refit in zip(draws, fit.bootstrap(20, seed=7).samples.to_numpy()):
        resample = (np.repeat(column, counts) for column in sample)
        loop = optimize.curve_fit(curve, *resample, p0=[60, 0.25, 0])[0]
        assert refit == pytest.approx(loop, rel=1e-4, abs=1e-5)


@pytest.mark.parametrize(
    "K", [0.1, 0.3, 0.8, 1.5], ids=["straight", "usual", "borderline", "sharp"]
)
@pytest.mark.parametrize("unit", [1, 1e-6])
def test_so_it_does_when_the_fish_have_many_ages(K, unit):
    rng = np.random.default_rng(1)
    # Two fish of each age, so that fish are resampled, and a lone old one that many resamples lack.
    age = np.append(np.repeat(0.2 + rng.exponential(3, 99), 2), [22, 22])

    length = curve(age, 60, K, -0.5) * rng.lognormal(0, 0.05, 200)
    refits = growth.fit_von_bertalanffy(age, unit * length).bootstrap(20, seed=7).samples
    for counts, refit in zip(count_draws(np.random.default_rng(7), 20, 200), refits.to_numpy()):
        resample = (np.repeat(column, counts) for column in (age, length))
        loop = optimize.curve_fit(curve, *resample, [60, K, -0.5], xtol=1e-13, ftol=1e-13)[0]
        assert refit / [unit, 1, 1] == pytest.approx(loop, rel=1e-6)


@pytest.mark.parametrize("K", [0.1, 0.3, 1.5])
def test_so_it_does_when_no_two_fish_share_an_age(K):
    rng = np.random.default_rng(1)
    age, weights = rng.uniform(0.2, 15, 200), rng.integers(1, 5, 200)

    def refit(length):
        options = {"sigma": weights**-0.5, "xtol": 1e-13, "ftol": 1e-13}
        return optimize.curve_fit(curve, age, length, [60, K, -0.5], **options)[0]

    length = curve(age, 60, K, -0.5) + rng.normal(0, 1, 200)
    fitted = curve(age, *refit(length))
    errors = (length - fitted) * np.sqrt(weights * 200 / 197)
    drawn = np.random.default_rng(7).choice(errors - errors.mean(), size=(20, 200))
    refits = growth.fit_von_bertalanffy(age, length, weights=weights).bootstrap(20, seed=7)
    loop = np.array([refit(fitted + row / np.sqrt(weights)) for row in drawn])
    assert refits.samples.to_numpy() == pytest.approx(loop, rel=1e-6)


def test_the_bootstrap_is_seeded_and_gives_percentiles(fit):
    refits = fit.bootstrap(2001, seed=1)
    assert refits.samples.equals(fit.bootstrap(2001, seed=1).samples)
    assert refits["K"] == fit["K"]
    assert refits.ci("K", 0.9) == pytest.approx(
        np.percentile(refits.samples["K"], [5, 95]), rel=1e-3
    )
    assert refits.se["K"] == pytest.approx(fit.se["K"], rel=0.15)
    at_5 = growth.von_bertalanffy(5, *refits.samples.to_numpy().T)
    assert refits.band(5) == pytest.approx(np.percentile(at_5, [2.5, 97.5]), rel=1e-3)
    assert len(refits.plot().collections) == 1


def test_a_bootstrap_of_residuals_matches_the_standard_error_of_a_line():
    fit = mortality.catch_curve(range(8), [4000, 1900, 1300, 450, 300, 110, 90, 30])
    assert fit.bootstrap(4000, seed=1).se["Z"] == pytest.approx(fit.se["Z"], rel=0.05)


def test_resamples_with_no_asymptote_count_as_infinite():
    bass = datasets.load("striped_bass_length_at_age")
    with pytest.warns(FishlabWarning) as caught:
        refits = growth.fit_von_bertalanffy(bass["age"], bass["length"]).bootstrap(400, seed=1)
    unbounded = (refits.samples["K"] <= 0).sum()
    assert any(
        f"{unbounded} of 400 resamples put no limit on Linf" in str(w.message) for w in caught
    )
    assert refits.ci("Linf")[1] == np.inf


def test_refits_that_fail_are_counted():
    fit = growth.fit_maturity([10, 20, 30, 40], [0, 2, 8, 10], total=[10] * 4)
    with pytest.warns(FishlabWarning, match="could not be refitted"):
        refits = fit.bootstrap(200, seed=1)
    assert refits.failed == refits.samples["L50"].isna().sum() > 0
    assert f"{refits.failed} of 200" in refits.notes[-1]


def test_a_formula_has_nothing_to_resample():
    with pytest.raises(InputError, match="no sample"):
        mortality.natural_mortality(tmax=10).bootstrap()
