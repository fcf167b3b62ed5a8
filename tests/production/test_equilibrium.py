import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from support import digits, example

from fishlab import FishlabWarning, FitError, InputError, datasets, production

FITS = [(model, method) for model in ("schaefer", "fox") for method in ("linear", "nonlinear")]
every_fit = pytest.mark.parametrize(("model", "method"), FITS)
_, CATCH, EFFORT = datasets.load("trawl_catch_effort").to_numpy().T


def summary(name, model, method):
    """Return the two parameters, the best effort, MSY, and the sum of squares of catch."""
    _, catch, effort = datasets.load(name).to_numpy().T
    fit = production.fit_equilibrium(catch, effort, model=model, method=method)
    MSY, f_MSY, *params = fit.values()
    return [*params, f_MSY, MSY, np.sum((catch - fit.predict(effort)) ** 2)]


@example("manual-7.1")
def test_the_trawl_fishery():
    assert [summary("trawl_catch_effort", *fit) for fit in FITS] == [
        digits("0.10638 4.2854e-5 1241.2 66.021 456.57"),
        digits("0.097559 3.5907e-5 1358.5 66.266 320.64"),
        digits("-2.0398 7.8511e-4 1273.7 60.939 131.39"),
        digits("-2.0460 7.8116e-4 1280.2 60.871 131.19"),
    ]


@example("manual-ex-7.1")
def test_the_pelagic_fishery():
    assert [summary("pelagic_catch_effort", *fit) for fit in FITS] == [
        digits("1184.8 698.28 0.84836 502.56 87,679"),
        digits("1382.4 849.11 0.81404 562.67 39,246"),
        digits("8.0377 2.3180 0.43141 491.28 5.5856e5"),
        digits("7.8271 1.8177 0.55015 507.53 3.6190e5"),
    ]


def test_the_yellowfin():
    assert summary("yellowfin_catch_effort", "schaefer", "linear")[2:4] == digits("34,277 1.9460e5")


@every_fit
def test_a_stock_in_balance_gives_back_its_biology(model, method):
    r, K, q, effort = 0.4, 1000, 0.002, np.array([20, 90, 150, 150, 195])
    if model == "schaefer":
        biomass, truth = K * (1 - q * effort / r), [r * K / 4, r / (2 * q)]
    else:
        biomass, truth = K * np.exp(-2 * q * effort / r), [r * K / (2 * np.e), r / (2 * q)]
    fit = production.fit_equilibrium(q * effort * biomass, effort, model=model, method=method)
    assert [fit["MSY"], fit["f_MSY"]] == pytest.approx(truth)
    assert fit.ci("MSY") == pytest.approx([truth[0]] * 2) and fit.predict(0) == 0


@pytest.mark.parametrize(("model", "scale"), [("schaefer", np.asarray), ("fox", np.log)])
def test_the_lines_are_ordinary_regressions(model, scale):
    fit, y = production.fit_equilibrium(CATCH, EFFORT, model=model), scale(CATCH / EFFORT)
    line = stats.linregress(EFFORT, y)
    residuals = y - line.intercept - line.slope * EFFORT
    assert list(fit.se.values())[2:] == pytest.approx([line.intercept_stderr, line.stderr])
    assert fit.residuals == pytest.approx(residuals)
    assert fit.rss == pytest.approx(residuals @ residuals)
    per_catch = EFFORT if model == "schaefer" else CATCH
    density = stats.norm.pdf(residuals, scale=residuals.std()) / per_catch
    assert fit.aic == pytest.approx(6 - 2 * np.log(density).sum())


def test_nonlinear_fox_has_the_errors_that_scipy_finds():
    _, covariance = optimize.curve_fit(
        lambda f, c, d: f * np.exp(c - d * f), EFFORT, CATCH, p0=[-2, 1e-3]
    )
    fit = production.fit_equilibrium(CATCH, EFFORT, model="fox", method="nonlinear")
    assert [fit.se["c"], fit.se["d"]] == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)


@pytest.mark.parametrize("level", [0.8, 0.95])
def test_the_best_effort_has_fiellers_interval(level):
    (slope, a), V = np.polyfit(EFFORT, CATCH / EFFORT, 1, cov=True)
    t2 = stats.t.ppf((1 + level) / 2, 7) ** 2
    terms = [slope**2 - t2 * V[0, 0], 2 * (a * slope - t2 * V[0, 1]), a**2 - t2 * V[1, 1]]
    fit = production.fit_equilibrium(CATCH, EFFORT)
    assert fit.ci("f_MSY", level) == pytest.approx(np.sort(np.roots(terms)) / 2)


def test_the_limits_of_msy_are_where_its_profile_crosses_the_threshold():
    fit = production.fit_equilibrium(CATCH, EFFORT, method="nonlinear")
    for MSY in fit.ci("MSY"):
        u = EFFORT / np.linspace(1000, 2000, 20_001)[:, None]
        least = np.sum((CATCH - MSY * u * (2 - u)) ** 2, axis=1).min()
        assert least == pytest.approx(fit.rss * (1 + stats.t.ppf(0.975, 7) ** 2 / 7), rel=1e-5)


@every_fit
@pytest.mark.parametrize(("kg", "day"), [(1e-12, 1e9), (1e15, 1e-9)])
def test_units_and_row_order_do_not_matter(model, method, kg, day):
    usual = production.fit_equilibrium(CATCH, EFFORT, model=model, method=method)
    other = production.fit_equilibrium(
        kg * CATCH[::-1], day * EFFORT[::-1], model=model, method=method
    )
    for name, unit in ("MSY", kg), ("f_MSY", day):
        found = np.array([other[name], other.se[name], *other.ci(name)]) / unit
        assert found == pytest.approx([usual[name], usual.se[name], *usual.ci(name)], rel=1e-5)


@every_fit
def test_the_bootstrap_agrees_with_the_standard_error(model, method):
    fit = production.fit_equilibrium(CATCH, EFFORT, model=model, method=method)
    assert fit.bootstrap(1000, seed=1).se["MSY"] == pytest.approx(fit.se["MSY"], rel=0.15)


def test_the_picture_marks_the_peak():
    ax = production.fit_equilibrium(CATCH, EFFORT).plot()
    assert list(ax.lines[-1].get_xydata()[0]) == digits("1241.2 66.021")


@every_fit
def test_a_slope_that_could_be_chance_leaves_msy_unbounded(model, method):
    with pytest.warns(FishlabWarning) as caught:
        fit = production.fit_equilibrium([10, 24, 25, 39], [1, 2, 3, 4], model=model, method=method)
    assert "no upper limit" in str(caught[0].message) and "extrapolation" in fit.notes[1]
    assert 0 < fit.ci("MSY")[0] < fit["MSY"] < fit.ci("MSY")[1] == np.inf


@every_fit
@pytest.mark.parametrize("catch", [[10, 25, 45], [0.7, 1.4, 2.1]], ids=["rising", "level"])
def test_a_catch_rate_that_does_not_fall_has_no_peak(model, method, catch):
    with pytest.raises(FitError, match="no peak"):
        production.fit_equilibrium(catch, [1, 2, 3], model=model, method=method)


@pytest.mark.parametrize(
    ("catch", "effort", "message"),
    [(np.nan, 700, "catch is missing at row 1997"), (0, 0, "no effort"), (0, 700, "no logarithm")],
)
def test_a_row_that_is_left_out_is_named(catch, effort, message):
    table = pd.DataFrame({"C": [*CATCH, catch], "f": [*EFFORT, effort]}, index=range(1988, 1998))
    with pytest.warns(FishlabWarning, match=message):
        fit = production.fit_equilibrium(table["C"], table["f"], model="fox")
    assert fit["MSY"] == digits("60.939") and fit.n == 9 and "1997" in fit.notes[0]


def test_a_negative_fitted_yield_is_flagged():
    with pytest.warns(FishlabWarning, match="negative at position 4"):
        production.fit_equilibrium([10, 14, 12, 4, 1], [1, 2, 3, 4, 5])


def test_two_years_give_an_exact_fit():
    with pytest.warns(FishlabWarning, match="exact"):
        fit = production.fit_equilibrium([90, 210], [10, 70])
    assert fit["MSY"] == pytest.approx(250) and not fit.se


@pytest.mark.parametrize(
    ("catch", "effort", "options", "error", "message"),
    [
        ([], [], {}, InputError, "at least 2"),
        ([1, 2, 3], [5, 5, 5], {}, InputError, "different values of effort"),
        ([1, 2], [0.3, 0.1 + 0.2], {}, FitError, "hardly varies"),
        ([1, 2, 3], [1, 2], {}, InputError, "one length"),
        ([1, -2, 3], [1, 2, 3], {}, InputError, "position 1 is -2"),
        ([1, 2, 3], [0, 2, 3], {}, InputError, "but there is a catch"),
        ([0, 0, 0], [1, 2, 3], {}, FitError, "Every catch is 0"),
        ([5, 0, 0], [1, 2, 3], {"model": "fox", "method": "nonlinear"}, FitError, "no best fit"),
        ([900, 20, 1], [1, 1.001, 1.002], {"model": "fox"}, FitError, "too steeply"),
        (CATCH, EFFORT, {"model": "pella"}, InputError, "'schaefer', 'fox'"),
        (CATCH, EFFORT, {"method": "solver"}, InputError, "'linear', 'nonlinear'"),
    ],
)
def test_data_that_cannot_be_fitted(catch, effort, options, error, message):
    with pytest.raises(error, match=message):
        production.fit_equilibrium(catch, effort, **options)
