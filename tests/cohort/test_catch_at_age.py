"""The catch-at-age model against a second, plain statement of its likelihood."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime, minimize
from scipy.special import xlogy

from fishlab import FishlabWarning, FitError, InputError, cohort, datasets

YEARS, AGES, M = 8, 5, 0.3
WEIGHT, MATURE = np.array([0.2, 0.6, 1.1, 1.6, 2.3]), np.array([0.1, 0.4, 0.9, 1, 1])
OPTIONS = {"M": M, "weight": WEIGHT, "maturity": MATURE, "aged": 60, "index_cv": 0.15}
TRUE_F = np.array([0.2, 0.3, 0.5, 0.7, 0.8, 0.6, 0.4, 0.3])
FIRST, RECRUITS = [1000, 500, 450, 200, 260], [700, 1500, 900, 600, 1200, 800, 1000]


def logistic(A50, SR):
    return 1 / (1 + 9 ** (-(np.arange(AGES) - A50) / SR))


def stock(selectivity, F=TRUE_F, M=M, plus_group=True):
    table = np.outer(F, selectivity)
    return cohort.project(FIRST, F=table, M=M, recruits=RECRUITS, plus_group=plus_group)


def samples():
    rng, true = np.random.default_rng(5), stock(logistic(1.4, 1.0))
    totals = true["catch"].sum(axis=1, keepdims=True)
    shares = rng.multinomial(60, true["catch"] / totals) / 60
    index = 0.01 * true["N"] @ WEIGHT * rng.lognormal(0, 0.15, YEARS)
    shares[2, 0] = 0
    return shares * totals * rng.lognormal(0, 0.05, (YEARS, 1)), index


CATCH, INDEX = samples()


def plain(x):
    """Run the model from ln N along the table's top and left edges, ln F, A50, ln SR and ln q."""
    s, N = logistic(x[20], np.exp(x[21])), np.zeros((YEARS + 1, AGES))
    F = np.outer(np.exp(x[12:20]), s)
    N[0, 1:], N[:, 0] = np.exp(x[:4]), [*np.exp(x[4:12]), np.exp(x[4:12]).mean()]
    for year, survival in enumerate(np.exp(-F - M)):
        N[year + 1, 1:] = (N[year] * survival)[:-1]
        N[year + 1, -1] += N[year, -1] * survival[-1]
    catch = N[:-1] * F / (F + M) * (1 - np.exp(-F - M))
    return N, F + M, catch, np.exp(x[22]) * N[:-1] @ WEIGHT


def minus_log_likelihood(x, catch, index):
    """The last 12 parameters are the wandering level of recruitment, which the library omits."""
    N, Z, fitted, fitted_index = plain(x)
    shares, fitted_shares = (c / c.sum(axis=1, keepdims=True) for c in (catch, fitted))
    born = np.log(N[0, 1:]) + np.cumsum(Z[0, :-1])
    born[-1] += np.log(1 - np.exp(-Z[0, -1]))
    normal = [
        np.log(catch.sum(axis=1) / fitted.sum(axis=1)) / 0.05,
        np.log(index / fitted_index) / 0.15,
        (born[::-1] - x[23:27]) / 1.2,
        (x[4:12] - x[27:]) / 0.6,
        np.diff(x[23:]) / 0.2,
    ]
    ages = 60 * (xlogy(shares, shares) - xlogy(shares, fitted_shares)).sum()
    return np.sum(np.concatenate(normal) ** 2) / 2 + ages


def reported(x):
    SSB = plain(x)[0] @ (WEIGHT * MATURE)
    s, F, R = logistic(x[20], np.exp(x[21])), np.exp(x[12:20]), np.exp(x[4:12])
    return np.concatenate([SSB, F, R, s, [x[20]], np.exp(x[21:23])])


def gathered(values):
    names = "SSB", "SSB_next", "F", "recruits", "selectivity", "A50", "SR", "q"
    return np.hstack([values[name] for name in names])


@pytest.fixture(scope="module")
def fit():
    return cohort.fit_catch_at_age(CATCH, INDEX, **OPTIONS)


@pytest.fixture(scope="module")
def optimum():
    start = np.array([*[6.5] * 12, *[-1.0] * 8, 1, 0, -4.6, *[6.5] * 12])
    return minimize(minus_log_likelihood, start, (CATCH, INDEX), "BFGS", options={"gtol": 1e-4})


def standard_errors(x, catch, index):
    steps = 1e-4 * np.eye(len(x))
    at = partial(minus_log_likelihood, catch=catch, index=index)
    curvature = np.zeros((len(x), len(x)))
    for i, j in zip(*np.triu_indices(len(x))):
        along, across = steps[i] + steps[j], steps[i] - steps[j]
        rise = at(x + along) + at(x - along) - at(x + across) - at(x - across)
        curvature[i, j] = curvature[j, i] = rise / 4e-8
    slopes = approx_fprime(x, reported, 1e-7)
    return np.sqrt(np.diag(slopes @ np.linalg.solve(curvature, slopes.T)))


def test_the_optimum_is_scipys(fit, optimum):
    assert gathered(fit) == pytest.approx(reported(optimum.x), rel=1e-4)
    assert sum(fit.deviance.values()) == pytest.approx(2 * optimum.fun, rel=1e-8)


def test_the_standard_errors_are_those_of_the_curvature(fit, optimum):
    # Fisher's information is the curvature when the data are just what the fit expects.
    expected = standard_errors(optimum.x, *plain(optimum.x)[2:])
    assert gathered(fit.se) == pytest.approx(expected, rel=0.01)
    assert gathered(fit.se) == pytest.approx(standard_errors(optimum.x, CATCH, INDEX), rel=0.1)


def test_intervals_are_on_the_log_scale_and_keep_selectivity_below_one(fit):
    factor = np.exp(1.959964 * fit.se["SSB_next"] / fit["SSB_next"])
    assert fit.ci("SSB_next") == pytest.approx((fit["SSB_next"] / factor, fit["SSB_next"] * factor))
    lower, upper = fit.ci("selectivity")
    assert ((lower > 0) & (lower < fit["selectivity"]) & (upper < 1)).all()


def test_residuals_are_signed_roots_of_the_deviance(fit, optimum):
    _, _, catch, index = plain(optimum.x)
    seen, expected = (60 * c / c.sum(axis=1, keepdims=True) for c in (CATCH, catch))
    deviance = 2 * (xlogy(seen, seen / expected) - seen + expected)
    assert fit.residuals == pytest.approx(np.sign(seen - expected) * np.sqrt(deviance), abs=1e-3)
    assert fit.index_residuals == pytest.approx(np.log(INDEX / index), abs=1e-4)
    more, _, fewer, _ = fit.plot_residuals().collections
    assert len(more.get_sizes()) == (seen > expected).sum() == 40 - len(fewer.get_sizes())
    assert np.ptp(more.get_sizes() / fit.residuals[fit.residuals > 0]) < 1e-9


def test_mohns_rho_is_the_mean_revision_of_separate_fits(fit):
    shorter = [cohort.fit_catch_at_age(CATCH[:n], INDEX[:n], **OPTIONS) for n in (7, 6)]
    past = fit.retrospective(peels=2)
    for rho, name in ("mohn_rho", "SSB"), ("mohn_rho_F", "F"):
        ratios = [each[name][-1] / fit[name][year] for each, year in zip(shorter, (6, 5))]
        assert past[rho] == pytest.approx(np.mean(ratios) - 1, abs=1e-6)
    assert past.plot().lines[1].get_ydata() == pytest.approx(shorter[1]["SSB"], rel=1e-5)
    with pytest.raises(InputError, match="peels is 5"):
        fit.retrospective()


@pytest.mark.parametrize("plus_group", [True, False])
def test_a_dome_a_table_of_M_and_indices_of_each_kind_are_recovered(plus_group):
    dome = np.array([0.2, 0.7, 1, 0.6, 0.6])
    natural = np.add.outer(np.linspace(0, 0.1, YEARS), [0.5, 0.4, 0.3, 0.25, 0.25])
    true = stock(dome, M=natural, plus_group=plus_group)
    midyear = true["N"] * np.exp(-(natural + np.outer(TRUE_F, dome)) / 2)
    index = np.column_stack([2 * midyear @ WEIGHT, 3 * true["N"] @ (dome * WEIGHT)])
    found = cohort.fit_catch_at_age(
        true["catch"],
        index,
        M=natural,
        weight=WEIGHT,
        selectivity="free",
        index_of=["stock", "fishable"],
        index_timing=["mid", "start"],
        sigma_R=None,
        plus_group=plus_group,
    )
    for name, value in {"N": true["N"], "F": TRUE_F, "selectivity": dome, "q": [2, 3]}.items():
        assert found[name] == pytest.approx(value, rel=1e-5), name
    points, _, other, _ = found.plot().lines
    assert points.get_ydata() == pytest.approx(index[:, 0] / 2, rel=1e-5)
    assert other.get_ydata() == pytest.approx(index[:, 1] / 3, rel=1e-5)


@pytest.mark.parametrize("selectivity", ["logistic", "free"])
def test_the_slopes_of_the_search_are_those_of_its_residuals(selectivity):
    kinds = {"index_of": "fishable", "index_timing": "mid", "selectivity": selectivity}
    found = cohort.fit_catch_at_age(CATCH, INDEX, **OPTIONS, **kinds)
    parts, params = found._likelihood.parts, found._params
    for i, step in enumerate(1e-6 * np.eye(len(params))):
        above, below = parts(params + step), parts(params - step)
        for name, part in parts(params).items():
            slope = (above[name].residuals - below[name].residuals) / 2e-6
            assert np.abs(part.slopes[:, i] - slope).max() < 1e-5, name


def test_labels_are_kept_through_a_closed_year_and_a_gap_in_an_index():
    years, ages = pd.RangeIndex(2001, 2009, name="year"), [2, 3, 4, 5, "6+"]
    true = stock(logistic(1.4, 1), F=np.where(years == 2007, 0, TRUE_F))
    index = pd.DataFrame({"spring": true["N"].sum(axis=1), "autumn": true["N"].sum(axis=1)}, years)
    index.loc[:2006, "autumn"] = np.nan
    with pytest.warns(FishlabWarning, match=r"index is missing at cells \(2001, autumn\)"):
        found = cohort.fit_catch_at_age(
            pd.DataFrame(true["catch"], years, ages), index, M=M, sigma_R=None
        )
    assert found["A50"] == pytest.approx(3.4) and found["q"]["autumn"] == pytest.approx(1)
    assert found["N"].loc[2001, "6+"] == pytest.approx(260) and "SSB" not in found
    assert found["F"][2007] == found.se["F"][2007] == found.ci("F")[1][2007] == 0
    assert found.residuals.isna().all(axis=1).tolist() == list(years == 2007)
    with pytest.warns(FishlabWarning, match="no catch: 2007"):
        past = found.retrospective(peels=2)
    assert past["revision"].to_dict() == pytest.approx({2007: 0, 2006: 0}, abs=1e-5)


def bluefish():
    long, indices = map(datasets.load, ["bluefish_catch_at_age", "bluefish_catch_indices"])
    return long.pivot(index="year", columns="age", values="catch"), indices.set_index("year")


def test_a_knife_edge_in_the_bluefish_is_reported():
    catch, indices = bluefish()
    survey = indices["survey"]
    with pytest.raises(InputError, match="each of the 15 years"):
        cohort.fit_catch_at_age(catch, survey, M=0.25)
    with pytest.raises(InputError, match="reindex"):
        cohort.fit_catch_at_age(catch, survey.iloc[:15], M=0.25)
    with pytest.warns(FishlabWarning, match="knife edge"):
        found = cohort.fit_catch_at_age(
            catch, survey.loc[1982:1996], M=0.25, index_cv=0.5, plus_group=False
        )
    assert (found["selectivity"][1:] > 0.999).all()


def test_a_second_optimum_with_a_far_larger_stock_is_reported():
    catch, indices = bluefish()
    both = indices.loc[1982:1996, ["survey", "cpue"]]
    kinds = {"index_of": ["stock", "fishable"], "index_timing": "mid", "selectivity": "free"}
    assess = partial(cohort.fit_catch_at_age, catch, both, M=0.25, plus_group=False, **kinds)
    assert not assess(index_cv=[0.5, 0.35]).notes
    with pytest.warns(FishlabWarning, match="far larger stock"):
        assess(index_cv=[0.5, 0.2])
    # With still more trust in the second index, the larger stock is the only optimum.
    with pytest.raises(FitError, match="no upper limit"):
        assess(index_cv=[0.5, 0.1])


def test_errors_that_are_stated_too_small_are_noticed():
    with pytest.warns(FishlabWarning, match="The ages scatter"):
        cohort.fit_catch_at_age(CATCH, INDEX, **OPTIONS | {"aged": 400})
    with pytest.warns(FishlabWarning, match="The index scatters"):
        cohort.fit_catch_at_age(CATCH, INDEX * ([1.5, 0.6] * 4), **OPTIONS)


def test_an_M_that_explains_every_death_leaves_the_stock_without_a_limit():
    with pytest.raises(FitError, match="no upper limit"):
        cohort.fit_catch_at_age(CATCH, np.ones(YEARS), **OPTIONS | {"M": 1.5})


def test_a_cohort_that_was_never_caught_needs_the_penalty():
    catch = CATCH * (1 - np.eye(YEARS, AGES, -4))
    assert cohort.fit_catch_at_age(catch, INDEX, **OPTIONS)["recruits"][4] > 10
    with pytest.raises(FitError, match="sigma_R"):
        cohort.fit_catch_at_age(catch, INDEX, **OPTIONS, sigma_R=None)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"catch": CATCH[:, :2]}, "at least 3 ages"),
        ({"catch": CATCH * (np.arange(YEARS) < 3)[:, None]}, "4 years of fishing"),
        ({"index": [1] + [np.nan] * 7}, "at least 2 years"),
        ({"maturity": 0}, "no spawners"),
        ({"length": [50, 40, 30, 20, 10]}, "youngest to oldest"),
        ({"length": [10, 20, 30, 40, 50], "selectivity": "free"}, "only for logistic"),
        ({"index_of": ["stock", "stock"]}, "one for each index"),
        ({"index_timing": "autumn"}, "index_timing must be one of"),
    ],
)
def test_bad_arguments_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        cohort.fit_catch_at_age(**{"catch": CATCH, "index": INDEX} | OPTIONS | change)
