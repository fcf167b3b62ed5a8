import numpy as np
import pytest
from scipy import optimize, stats

from fishlab import FishlabWarning, FitError, InputError, datasets, recruitment

pytestmark = pytest.mark.filterwarnings("ignore:.*at the 95% level:fishlab.FishlabWarning")
S, R = datasets.load("stock_recruit_example")[["stock", "recruits"]].to_numpy().T
FORMS = {
    "beverton_holt": (lambda S, a, b: a * S / (1 + b * S), [4, 0.5]),
    "ricker": (lambda S, a, b: a * S * np.exp(-b * S), [2, 0.1]),
    "shepherd": (lambda S, a, b, c: a * S / (1 + (b * S) ** c), [3, 0.3, 1.2]),
}


@pytest.mark.parametrize("model", FORMS)
@pytest.mark.parametrize(("errors", "scale"), [("lognormal", np.log), ("normal", np.asarray)])
def test_estimates_and_errors_agree_with_scipy(model, errors, scale):
    form, start = FORMS[model]
    best, covariance = optimize.curve_fit(lambda *p: scale(form(*p)), S, scale(R), start)
    fit = getattr(recruitment, f"fit_{model}")(S, R, errors=errors)
    assert [*fit.values()] == pytest.approx(best, rel=1e-4)
    assert [*fit.se.values()] == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)
    assert fit.predict(S) == pytest.approx(getattr(recruitment, model)(S, **fit))


def test_aic_is_the_likelihood_of_the_recruits_whatever_the_errors():
    fits = {
        errors: recruitment.fit_beverton_holt(S, R, errors=errors)
        for errors in ("lognormal", "normal", "linearised")
    }
    sd = {errors: np.sqrt(fit.rss / len(S)) for errors, fit in fits.items()}
    middle = {errors: fit.predict(S) for errors, fit in fits.items()}
    density = {
        "lognormal": stats.lognorm.pdf(R, sd["lognormal"], scale=middle["lognormal"]),
        "normal": stats.norm.pdf(R, middle["normal"], sd["normal"]),
        "linearised": stats.norm.pdf(S / R, S / middle["linearised"], sd["linearised"]) * S / R**2,
    }
    table = recruitment.compare(fits)
    assert dict(table["AIC"]) == pytest.approx({e: 6 - 2 * np.log(density[e]).sum() for e in fits})
    likelihood = {errors: values.prod() for errors, values in density.items()}
    total = sum(likelihood.values())
    assert dict(table["weight"]) == pytest.approx({e: likelihood[e] / total for e in fits})
    assert table["delta"].is_monotonic_increasing and table["delta"].iloc[0] == 0


def test_fits_to_different_data_are_not_compared():
    whole = recruitment.fit_ricker(S, R)
    assert (
        len(recruitment.compare({"a": whole, "b": recruitment.fit_ricker(S[::-1], R[::-1])})) == 2
    )
    for other in [(S[1:], R[1:]), (S, 2 * R)]:
        with pytest.raises(InputError, match="same data"):
            recruitment.compare({"whole": whole, "other": recruitment.fit_ricker(*other)})
    for wrong in [whole, [whole, whole], {"one": whole}]:
        with pytest.raises(InputError, match="two or more"):
            recruitment.compare(wrong)


def test_predict_is_the_median_and_the_factor_gives_the_mean():
    rng = np.random.default_rng(1)
    stock = rng.uniform(1, 20, 20_000)
    recruits = 3 * stock * np.exp(-0.1 * stock + rng.normal(0, 0.8, stock.size))
    fit = recruitment.fit_ricker(stock, recruits)
    ratio = recruits / fit.predict(stock)
    assert [np.median(ratio), ratio.mean(), 0.8] == pytest.approx(
        [1, fit.mean_factor, fit.sigma], rel=0.02
    )


def test_beverton_holt_intervals_cover_the_truth():
    rng, stock, truth = np.random.default_rng(2), np.geomspace(1, 30, 25), {"a": 3, "b": 0.2}
    noise = rng.lognormal(0, 0.4, (150, 25))
    fits = [recruitment.fit_beverton_holt(stock, 3 * stock / (1 + 0.2 * stock) * e) for e in noise]
    for name, value in truth.items():
        covered = [low < value < high for low, high in (fit.ci(name, 0.8) for fit in fits)]
        assert np.mean(covered) == pytest.approx(0.8, abs=0.08)


@pytest.mark.parametrize(("errors", "level"), [("lognormal", 24**0.25), ("normal", 2.5)])
def test_recruits_that_never_rise_give_a_level_line(errors, level):
    with pytest.warns(FishlabWarning, match="a and b are infinite"):
        fit = recruitment.fit_beverton_holt([1, 2, 3, 4], [4, 2, 3, 1], errors=errors)
    assert fit["a"] == fit["b"] == np.inf and not fit.se
    assert fit.predict([0, 0.1, 50]) == pytest.approx([0, level, level])


def test_a_line_with_no_positive_intercept_gives_no_curve():
    with pytest.raises(FitError, match="lognormal"):
        recruitment.fit_beverton_holt([1, 2, 3, 4], [4, 2, 3, 1], errors="linearised")


def test_recruits_per_spawner_that_rise_are_flagged():
    stock, recruits = np.array([1, 2, 3, 4, 5]), np.array([1, 3, 5, 9, 12])
    with pytest.warns(FishlabWarning, match="limit of 0"):
        level = recruitment.fit_beverton_holt(stock, recruits)
    assert dict(level) == pytest.approx({"a": stats.gmean(recruits / stock), "b": 0})
    with pytest.warns(FishlabWarning, match="b is negative"):
        dome = recruitment.fit_ricker(stock, recruits)
    assert dome["b"] == pytest.approx(-np.polyfit(stock, np.log(recruits / stock), 1)[0])
    with pytest.raises(FitError, match="two parameters"):
        recruitment.fit_shepherd(stock, recruits)


@pytest.mark.parametrize("name", ["shad", "salmon", "yellowtail"])
def test_shepherds_curve_at_its_limit_is_a_power(name):
    table = datasets.load(f"{name}_stock_recruit")
    with pytest.warns(FishlabWarning, match="a power of the stock"):
        fit = recruitment.fit_shepherd(table["stock"], table["recruits"])
    power, height = np.polyfit(np.log(table["stock"]), np.log(table["recruits"]), 1)
    assert [1 - fit["c"], np.log(fit.predict(1))] == pytest.approx([power, height], rel=1e-5)


def test_data_far_from_the_origin_put_no_limit_on_the_slope_there():
    salmon = datasets.load("salmon_stock_recruit")
    with pytest.warns(FishlabWarning, match="no upper limit on a"):
        fit = recruitment.fit_beverton_holt(salmon["stock"], salmon["recruits"])
    with pytest.warns(FishlabWarning, match="put no limit on"):
        refits = fit.bootstrap(300, seed=1)
    assert fit.ci("a")[1] == refits.ci("a")[1] == np.inf and refits.failed == 0
    assert np.isfinite(refits.band([1, 100, 1000])).all()


def test_the_band_of_the_linearised_fit_is_in_recruits():
    fit = recruitment.fit_beverton_holt(S, R, errors="linearised")
    lower, upper = fit.bootstrap(50, seed=3).band(8)
    assert 5.5 < lower < 8 / (0.13194 * 8 + 0.1824) < upper < 7.5


def test_data_with_no_curve_in_them():
    with pytest.raises(InputError, match="different values of stock"):
        recruitment.fit_ricker([5, 5, 5], [1, 2, 3])
    with pytest.raises(FitError, match="No stock gave"):
        recruitment.fit_ricker([1, 2, 3], [0, 0, 0], errors="normal")
    with pytest.raises(InputError, match="errors must be"):
        recruitment.fit_shepherd(S, R, errors="linearised")
