"""Fitting delay-difference models: what is recovered, and what is admitted to be unknown."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from support import example

from fishlab import FishlabWarning, FitError, InputError, datasets
from fishlab._core.errors import Notes
from fishlab.production import DelayDifference, compare_delay_difference, fit_delay_difference
from fishlab.production._delay_problem import Problem, predictable, read
from fishlab.production._delay_search import descend
from fishlab.production._delay_variants import variant

GROWTH = {"rho": 0.7, "v_ratio": 5 / 9}
HALIBUT = datasets.load("halibut_catch_effort").set_index("year")
doubts_expected = pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")


def cycle(years, amplitude=0.8):
    return 1 + amplitude * np.sin(2 * np.pi * np.arange(years) / 15)


def series(effort, errors, carry=0.0):
    """Return catches of model 114 with q = 0.3, M = 0.2 and RV = 100, a row per row of errors."""
    tau = np.exp(-0.2 - 0.3 * effort)
    B, errors = np.full((len(errors), len(effort)), 300.0), np.pad(errors, [(0, 0), (2, 0)])
    for t in range(2, len(effort)):
        right = 1.7 * tau[t - 1] * B[:, t - 1] - 0.7 * tau[t - 1] * tau[t - 2] * B[:, t - 2]
        right += 100 * (1 - 0.7 * tau[t - 1] * 5 / 9)
        B[:, t] = right * np.exp(errors[:, t] + carry * errors[:, t - 1])
    return B * -np.expm1(-0.3 * effort)


def noise(seed, sd, *shape):
    return np.random.default_rng(seed).normal(0, sd, shape)


def log_errors(catch, effort, q, M, RV):
    """Return the errors of model 114, written out apart from the library."""
    B, tau = catch / -np.expm1(-q * effort), np.exp(-M - q * effort)
    right = 1.7 * tau[1:-1] * B[1:-1] - 0.7 * tau[1:-1] * tau[:-2] * B[:-2]
    return np.log(B[2:] / (right + RV * (1 - 0.7 * tau[1:-1] * 5 / 9)))


def problem_of(catch, effort, model, fixed, errors="independent"):
    chosen = variant(model, 5 if model[2] == "1" else None, "fishing_first", errors, fixed)
    data = read(catch, effort, [chosen], Notes())
    return Problem(chosen, data, predictable(data, chosen.lags))


def rank(model):
    catch, effort = np.random.default_rng(1).uniform(0.5, 1.5, (2, 200))
    return problem_of(catch, effort, model, None).structure[0]


@example("schnute-table4")
def test_the_lags_and_parameter_counts_of_all_24_variants():
    labels = ["".join(label) for label in product("12", "123", "1234")]
    assert "".join(str(rank(label)) for label in labels) == "777566645553666355534442"
    # With k = 5 for the first of each four.
    lags = ["1256", "123", "12", "12", "125", "12", "12", "12", "15", "12", "1", "1"] * 2
    found = [problem_of([1] * 20, [1] * 20, label, None).variant.lags for label in labels]
    assert ["".join(map(str, each)) for each in found] == lags


@example("schnute-table6")
def test_schaefer_recruitment_at_age_1_loses_two_parameters():
    labels = ["113a", "123a", "133a", "213a", "223a", "233a", "222a"]
    assert [rank(label) for label in labels] == [5, 4, 3, 4, 3, 2, 3]


@doubts_expected
def test_parameters_that_no_data_could_separate_are_named_and_not_quoted():
    effort, truth = cycle(20), DelayDifference(M=0.3, alphaV=0.9, beta=0.001, gamma=1)
    catch = truth.project(0.3 * effort)["catch"]
    fit = fit_delay_difference(catch, effort, model="133a")
    assert "cannot separate M, alphaV and beta" in fit.notes[0] and fit.n_parameters == 3
    assert np.isnan([fit["M"], fit["alphaV"], fit["beta"]]).all()
    MSY = (np.exp(-0.3) + 0.9 - 1) ** 2 / (4 * 0.9 * 0.001)
    assert [fit["q"], fit["MSY"]] == pytest.approx([0.3, MSY], rel=1e-6)
    with pytest.raises(FitError, match="does not determine M, alphaV and beta"):
        _ = fit.stock
    held = fit_delay_difference(catch, effort, model="133a", fixed={"M": 0.3})
    assert held.stock.alphaV == pytest.approx(0.9, rel=1e-6) and not held.notes


@doubts_expected
def test_constant_fishing_gives_survival_but_not_its_parts():
    catch = DelayDifference(M=0.2, RV=100).project([0.3] * 12)["catch"]
    fit = fit_delay_difference(catch, model="234")
    assert "cannot separate M, F and RV" in fit.notes[0]
    assert fit["tau"] == pytest.approx(np.exp(-0.5), rel=1e-6)
    steady = fit_delay_difference(catch, [5] * 12, model="134")
    assert "cannot separate M, q and RV when effort is constant" in steady.notes[0]
    held = fit_delay_difference(catch, model="234", fixed={"M": 0.2})
    assert [held["F"], held["RV"]] == pytest.approx([0.3, 100], rel=1e-6)


@example("schnute-5.1")
def test_model_131_keeps_the_survival_from_fishing():
    truth, effort = {"M": 0.2, "alphaV": 1.8, "beta": 0.01, "gamma": -0.5}, cycle(40)
    catch = DelayDifference(**truth, k=3).project(0.3 * effort)["catch"]
    fit = fit_delay_difference(catch, effort, model="131", k=3)
    assert {name: fit[name] for name in [*truth, "q"]} == pytest.approx(truth | {"q": 0.3}, 1e-6)


@pytest.mark.parametrize("timing", ["fishing_first", "together", "fishing_last", "linear"])
def test_all_seven_parameters_come_back_from_exact_data(timing):
    truth = {"M": 0.2, "alphaV": 0.8, "beta": 0.004, "gamma": -0.5} | GROWTH
    effort = np.random.default_rng(5).uniform(0.1, 2, 30)
    catch = DelayDifference(**truth, k=3, timing=timing).project(0.3 * effort)["catch"]
    fit = fit_delay_difference(catch, effort, model="111", k=3, timing=timing)
    assert {name: fit[name] for name in truth} == pytest.approx(truth, rel=1e-5)


@example("schnute-5.4")
def test_moving_average_errors():
    effort, errors = cycle(62), noise(1, 0.05, 200, 60)
    catch, truth = series(effort, errors, 0.5), GROWTH | {"M": 0.2, "q": 0.3, "RV": 100}
    exact = fit_delay_difference(
        catch[0], effort, model="114", errors="ma1", fixed=truth | {"lambda": 0.5}
    )
    assert exact.residuals[2:] == pytest.approx(errors[0], abs=1e-12)
    with pytest.warns(FishlabWarning, match='Try errors="ma1"'):
        fit_delay_difference(catch[0], effort, model="114", fixed=truth)

    def medians(kind):
        problem = problem_of(catch[0], effort, "114", GROWTH, kind)
        scaled = catch / problem.units["RV"]
        x = np.tile(problem.starts(1), (200, 1))
        with np.errstate(all="ignore"):
            x = descend(
                lambda x, rows: problem.residuals(problem.parameters(x), scaled[rows]),
                x,
                problem.box,
                5,
            )[0]
        found = {n: v * problem.units.get(n, 1) for n, v in problem.parameters(x).items()}
        # Three standard errors of the difference between two medians of 200.
        return {n: pytest.approx(np.median(v), abs=0.376 * v.std()) for n, v in found.items()}

    expected = {"q": 0.305, "M": 0.200, "RV": 100.1, "lambda": 0.49}
    found = medians("ma1")
    assert expected == {name: found[name] for name in expected}
    assert medians("independent")["M"] == 0.150


@pytest.fixture(scope="module")
def noisy():
    effort = cycle(40)
    catch = series(effort, noise(2, 0.04, 1, 38))[0]
    return catch, effort, fit_delay_difference(catch, effort, model="114", fixed=GROWTH)


def test_estimates_errors_and_aic_match_scipy(noisy):
    catch, effort, fit = noisy
    found = optimize.least_squares(
        lambda p: log_errors(catch, effort, *p), [0.3, 0.2, 100], xtol=1e-14, ftol=1e-14
    )
    rss, names = 2 * found.cost, ["q", "M", "RV"]
    se = np.sqrt(np.diag(np.linalg.inv(found.jac.T @ found.jac)) * rss / 35)
    assert [fit[name] for name in names] == pytest.approx(found.x, rel=1e-5)
    assert [fit.se[name] for name in names] == pytest.approx(se, rel=1e-4)
    density = stats.lognorm.logpdf(catch[2:], np.sqrt(rss / 38), scale=fit.fitted[2:])
    assert fit.aic == pytest.approx(8 - 2 * density.sum())


@pytest.mark.parametrize("level", [0.8, 0.95])
def test_each_limit_lies_where_its_profile_crosses_the_line(noisy, level):
    catch, effort, fit = noisy
    rise = fit.rss * stats.t.ppf((1 + level) / 2, 35) ** 2 / 35
    for at, name in enumerate(["q", "M", "RV"]):
        for limit in fit.ci(name, level):
            found = optimize.least_squares(
                lambda p, at=at, limit=limit: log_errors(catch, effort, *np.insert(p, at, limit)),
                np.delete([0.3, 0.2, 100], at),
            )
            assert 2 * found.cost - fit.rss == pytest.approx(rise, rel=0.005)


def test_the_limits_of_msy_lie_on_its_profile():
    fit = fit_delay_difference(HALIBUT["catch"], HALIBUT["effort"], model="133a", fixed={"M": 3})
    catch, effort = HALIBUT.to_numpy().T

    def errors(p, MSY):
        B = catch / -np.expm1(-p[0] / 1000 * effort)
        S = (B - catch)[:-1]
        return np.log(B[1:] / (S + p[1] * S - (p[1] * S) ** 2 / (4 * MSY)))

    line = fit.rss * (1 + stats.t.ppf(0.975, 44) ** 2 / 44)
    for limit in fit.ci("MSY"):
        found = optimize.least_squares(errors, [0.5, 0.3], args=(limit,))
        assert 2 * found.cost == pytest.approx(line, rel=5e-4)


def test_the_bootstrap_agrees_with_the_standard_errors(noisy):
    fit = noisy[2]
    spread = fit.bootstrap(200, seed=1)
    for name in "q", "M", "RV":
        assert spread.se[name] == pytest.approx(fit.se[name], rel=0.25)


def test_logarithms_avoid_the_pull_of_plain_residuals_toward_a_high_q():
    effort = cycle(62)
    catch = series(effort, noise(3, 0.1, 1, 60))[0]

    def plain(p):
        return (catch / -np.expm1(-p[0] * effort))[2:] * -np.expm1(-log_errors(catch, effort, *p))

    assert optimize.least_squares(plain, [0.3, 0.2, 100]).x[0] > 0.6
    lower, upper = fit_delay_difference(catch, effort, model="114", fixed=GROWTH | {"M": 0.2}).ci(
        "q"
    )
    assert lower < 0.3 < upper < 0.6


@doubts_expected
def test_weak_contrast_sends_q_to_0_or_lambda_to_its_bound_and_says_so():
    effort = cycle(20, 0.2)
    catch = series(effort, noise(4, 0.1, 8, 18), 0.5)[7]
    fit = fit_delay_difference(catch, effort, model="114", fixed=GROWTH, errors="ma1")
    assert "q runs to 0" in fit.notes[0] and "lambda runs to 1" in fit.notes[0]
    assert "cannot separate q and RV" in fit.notes[1]
    assert fit["q"] == 0 and fit["RV"] == np.inf and 0 < fit["qRV"] < np.inf
    assert "q" not in fit.se and fit.ci("RV")[1] == np.inf
    with pytest.raises(FitError, match="does not determine q"):
        _ = fit.biomass


@doubts_expected
def test_errors_in_the_measured_catch_make_lambda_negative():
    effort = cycle(150)
    catch = series(effort, np.zeros((1, 148)))[0] * np.exp(noise(5, 0.05, 150))
    fixed = GROWTH | {"M": 0.2, "q": 0.3}
    assert (
        fit_delay_difference(catch, effort, model="114", fixed=fixed, errors="ma1")["lambda"] < -0.6
    )


@doubts_expected
def test_a_prediction_below_zero_is_avoided_or_explained():
    catch, effort = [100, 90, 100, 2, 3, 5, 9, 15, 30, 40], [1, 1.1, 1, 1.2, 1, 0.9, 1, 1.1, 1, 1]
    assert np.nanmin(fit_delay_difference(catch, effort, model="124").fitted) > 0
    with pytest.raises(FitError, match="has no logarithm"):
        fit_delay_difference(
            catch, effort, model="124", fixed={"M": 0.1, "q": 0.1, "rho": 0.9, "RV": 1}
        )


def test_a_fitted_curve_that_gives_no_recruits_is_flagged():
    with pytest.warns(FishlabWarning) as caught:
        fit_delay_difference(HALIBUT["catch"], HALIBUT["effort"], model="133a", fixed={"M": 0.19})
    assert any("1910" in str(w.message) and "no recruits" in str(w.message) for w in caught)


@pytest.mark.parametrize(("catch", "effort"), [(np.nan, 1), (0, 0), (0, 1), (5, np.nan)])
def test_a_gap_drops_only_the_predictions_that_need_it(catch, effort):
    data = pd.DataFrame({"effort": cycle(20)}, index=range(1990, 2010))
    data["catch"] = series(cycle(20), np.zeros((1, 18)))[0]
    data.loc[2000] = effort, catch
    with pytest.warns(FishlabWarning, match="row 2000"):
        fit = fit_delay_difference(data["catch"], data["effort"], model="114", fixed=GROWTH)
    assert fit.residuals.index[fit.residuals.isna()].tolist() == [1990, 1991, 2000, 2001, 2002]
    assert fit["q"] == pytest.approx(0.3, rel=1e-6)


@doubts_expected
def test_models_are_compared_on_the_same_years():
    data, fixed = (HALIBUT["catch"], HALIBUT["effort"]), {"M": 0.19, "rho": 0.7}
    table = compare_delay_difference(*data, models=["134", "121c", "234"], k=6, fixed=fixed)
    assert table["years"].tolist() == [42] * 3 and table["AIC"].is_monotonic_increasing
    alone = fit_delay_difference(*data, model="134", fixed={"M": 0.19})
    matched = fit_delay_difference(*data, model="134", fixed={"M": 0.19}, history=6)
    assert alone.n == 47 and table.loc["134", "AIC"] == pytest.approx(matched.aic)


def test_a_comparison_finds_the_age_at_recruitment_and_lists_its_doubts():
    effort, stock = (
        np.exp(noise(7, 0.6, 40)),
        DelayDifference(M=0.4, alphaV=10, beta=0.01, gamma=0, k=4),
    )
    catch = stock.project(0.3 * effort, strength=np.exp(noise(6, 0.05, 40)))["catch"]
    models = {k: {"model": "131b", "k": k} for k in (3, 4, 5)} | {"none": {"model": "234"}}
    table = compare_delay_difference(catch, effort, models=models)
    assert table.index[0] == 4 and table["delta"].iloc[1] > 10
    assert table.loc["none", "doubts"] == "M, F and RV not separable"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"model": label}, "must be a label") for label in ["314", "114a", "11", "131e", None]),
        ({"model": "131"}, "needs the age"),
        ({"model": "131c", "k": 2}, "Use model 132c"),
        ({"model": "133", "k": 2}, "has k = 1"),
        ({"k": 3}, "constant recruitment"),
        ({"fixed": {"rho": 0.5}}, "has only M, q and RV"),
        ({"fixed": {"K": 1}}, "fixed must give"),
        ({"fixed": {"M": -1}}, r"fixed\['M'\] must be"),
        ({"model": "114", "fixed": {"v_ratio": 1}}, "Use model 134"),
        ({"errors": "ar1"}, "errors must be"),
        ({"effort": None}, "needs effort"),
        ({"effort": [0, *[1] * 7]}, "effort is 0"),
        ({"timing": "linear", "fixed": {"q": 1}}, "whole stock"),
        ({"model": "111", "k": 3}, "7 parameters to estimate, but catch has only 4"),
        ({"history": 50}, "only 0 years"),
    ],
)
def test_a_request_that_makes_no_sense_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        fit_delay_difference(**{"catch": cycle(8), "effort": cycle(8), "model": "134"} | options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"models": "134"}, "two or more"),
        ({"models": {"a": "134", "b": "124"}}, "must be a dictionary"),
        ({"models": ["134", "234"], "fixed": {"rho": 0.5}}, "none of these"),
    ],
)
def test_a_comparison_that_makes_no_sense_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        compare_delay_difference(cycle(12), cycle(12), **options)
