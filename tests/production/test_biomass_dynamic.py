import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from fishlab import FishlabWarning, FitError, InputError, datasets
from fishlab.production import fit_biomass_dynamic, project

doubtful = pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")
CATCH = np.interp(np.arange(20), [0, 7, 10, 19], [80, 170, 30, 70])


def forward(catch, r, K, first=1.0, p=1.0):
    """Return the biomass of many stocks, years last, with NaN after a collapse."""
    B = [first * K + 0 * r]
    with np.errstate(all="ignore"):
        for taken in catch:
            left = B[-1] + r / p * B[-1] * (1 - (B[-1] / K) ** p) - taken
            B.append(np.where(left > 0, left, np.nan))
    return np.stack(B, axis=-1)


def squares(index, B):
    ratio = np.log(index / B[..., :-1])
    return np.nan_to_num(len(index) * ratio.var(axis=-1) + 0 * B[..., -1], nan=1e9)


TRUTH = forward(CATCH, 0.4, 1000.0)
INDEX = 0.01 * TRUTH[:-1] * np.random.default_rng(1).lognormal(0, 0.1, 20)


@pytest.fixture(scope="module")
def fit():
    years = pd.RangeIndex(2001, 2021)
    return fit_biomass_dynamic(pd.Series(CATCH, years), pd.Series(INDEX, years))


@pytest.fixture(scope="module")
def boot(fit):
    return fit.bootstrap(400, seed=1)


def test_a_collapse_is_reported_and_leaves_nothing():
    with pytest.warns(FishlabWarning, match=r"collapses in year 3 of 5 \(row 1992\)"):
        run = project(pd.Series(400, range(1990, 1995)), r=0.4, K=1000)
    assert list(run["B_end"]) == pytest.approx([600, 296, 0, 0, 0])
    assert run["taken"][1992] == pytest.approx(296 + 0.4 * 296 * 0.704)


@pytest.mark.parametrize(
    ("options", "surplus"),
    [({"model": "fox"}, 100 * np.log(4)), ({"model": "pella_tomlinson", "p": 0.5}, 100)],
)
def test_other_curves_of_surplus(options, surplus):
    assert project([30], r=0.4, K=1000, B_init=250, **options)["B_end"] == pytest.approx(
        [220 + surplus]
    )


@pytest.mark.parametrize("p", [None, 2.5])
def test_pella_and_tomlinsons_shape_and_peak(p):
    index = forward(CATCH, 0.7, 1000.0, p=2.5)[:-1]
    fit = fit_biomass_dynamic(CATCH, index, model="pella_tomlinson", p=p)
    peak = optimize.minimize_scalar(lambda B: -0.28 * B * (1 - (B / 1000) ** 2.5), (400, 700))
    found = [fit[name] for name in ("p", "r", "K", "B_MSY", "MSY", "F_MSY")]
    assert found == pytest.approx([2.5, 0.7, 1000, peak.x, -peak.fun, -peak.fun / peak.x], 1e-5)


def test_several_indices_with_gaps_and_zeros():
    both = pd.DataFrame({"survey": 0.01 * TRUTH[:-1], "cpue": 3 * TRUTH[:-1]})
    both.loc[:4, "cpue"], both.loc[9, "survey"] = np.nan, 0
    with pytest.warns(FishlabWarning) as caught:
        fit = fit_biomass_dynamic(CATCH, both)
    assert "Left out index survey at row 9" in str(caught[0].message)
    assert "index cpue is missing at rows 0, 1, 2, 3 and 4" in str(caught[1].message)
    assert dict(fit["q"]) == pytest.approx({"survey": 0.01, "cpue": 3})
    assert fit.n == 34 and fit.residuals.isna().sum().tolist() == [1, 5]
    assert fit.predict(9) == pytest.approx(TRUTH[9] * np.array([0.01, 3]))
    assert fit.bootstrap(5, seed=1).ci("q")[0]["cpue"] == pytest.approx(3)
    assert fit.plot().has_data() and fit.plot_residuals().has_data()


@pytest.mark.parametrize("errors", ["lognormal", "normal"])
def test_estimates_and_standard_errors_agree_with_scipy(errors):
    scale = np.log if errors == "lognormal" else np.asarray
    expected, covariance = optimize.curve_fit(
        lambda _, r, K, q: scale(q * forward(CATCH, r, K)[:-1]),
        CATCH,
        scale(INDEX),
        [0.4, 1e3, 0.01],
    )
    fit = fit_biomass_dynamic(CATCH, INDEX, errors=errors)
    assert [fit[name] for name in "rKq"] == pytest.approx(expected, 1e-4)
    assert [fit.se[name] for name in "rKq"] == pytest.approx(np.diag(covariance) ** 0.5, 1e-3)
    fitted, sd = fit.predict(np.arange(20)), np.sqrt(np.mean(fit.residuals**2))
    law = stats.lognorm(sd, scale=fitted) if errors == "lognormal" else stats.norm(fitted, sd)
    assert fit.aic == pytest.approx(8 - 2 * law.logpdf(INDEX).sum())


@doubtful
@pytest.mark.parametrize("seed", range(4))
def test_no_brute_force_search_does_better(seed):
    rng = np.random.default_rng(seed)
    r, free = rng.uniform(0.1, 1), seed % 2
    B, catch = [rng.uniform(0.3, 1) if free else 1], []
    for share in r * np.interp(np.arange(16), [0, 8, 15], rng.uniform(0, 0.9, 3)):
        catch.append(share * B[-1])
        B.append((B[-1] + r * B[-1] * (1 - B[-1]) - catch[-1]) * rng.lognormal(0, 0.1))
    index = B[:-1] * rng.lognormal(0, 0.3, 16)
    brute = optimize.differential_evolution(
        lambda v: squares(index, forward(catch, v[0], np.exp(v[1]), v[2] if free else 1.0)),
        [(0, 2), (-3, 5), (0, 3)],
        **{"popsize": 60, "maxiter": 120, "tol": 1e-6, "polish": False, "seed": seed},
        **{"strategy": "rand1bin", "vectorized": True, "updating": "deferred"},
    )
    fit = fit_biomass_dynamic(catch, index, B_init="free" if free else "K")
    assert fit.rss <= brute.fun * (1 + 1e-5)
    again = forward(catch, fit["r"], fit["K"], fit["B_init"] / fit["K"])
    assert squares(index, again) == pytest.approx(fit.rss, 1e-4)


def best_with(MSY):
    r = np.geomspace(0.05, 1.5, 20_000)
    return squares(INDEX, forward(CATCH, r, 4 * MSY / r)).min()


def test_a_profile_and_its_interval(fit):
    assert list(fit.profile("MSY", [90, 110])["rss"]) == pytest.approx(
        [best_with(90), best_with(110)], 1e-4
    )
    limit = fit.rss * (1 + stats.f.ppf(0.9, 1, 17) / 17)
    assert fit.rss_limit(0.9) == pytest.approx(limit)
    assert [best_with(end) for end in fit.ci("MSY", 0.9)] == pytest.approx([limit, limit], 1e-3)
    assert fit.profile("r", 3)["rss"].item() == np.inf


@doubtful
def test_what_the_data_cannot_show_has_no_limit():
    fish = datasets.load("bluefish_catch_indices")
    fit = fit_biomass_dynamic(fish["catch"], fish["survey"], B_init="free")
    assert fit.ci("K")[1] == fit.ci("MSY")[1] == np.inf > fit.ci("B_final")[1]
    assert fit.plot_profile("K").get_xscale() == "log"
    with pytest.warns(FishlabWarning, match="r runs off to 0"):
        mined = fit_biomass_dynamic(fish["catch"], fish["survey"])
    assert mined.ci("MSY")[0] == 0 and "next to no surplus" in mined.notes[0]


def test_the_retrospective_is_the_fit_to_fewer_years(fit):
    past, short = fit.retrospective(2), fit_biomass_dynamic(CATCH[:-2], INDEX[:-2])
    assert past["MSY"][2018] == pytest.approx(short["MSY"])
    assert past["revision"][2018] == pytest.approx(short["B_final"] / fit.biomass[2019] - 1)
    assert past["mohn_rho"] == pytest.approx(past["revision"].sum() / 2) and past.plot().has_data()
    with pytest.raises(InputError, match="fewer"):
        fit.retrospective(17)


def test_the_bootstrap_spreads_as_the_standard_errors_say(fit, boot):
    for name in "r", "MSY", "depletion":
        assert boot.se[name] == pytest.approx(fit.se[name], rel=0.15)
    assert boot.biomass == pytest.approx(forward(CATCH, *boot.samples[["r", "K"]].to_numpy().T))
    lower, upper = boot.band(2010)
    assert lower < fit.predict(2010) < upper and boot.plot().has_data()


def test_projections_and_risk(boot):
    r, K, depletion = boot.samples[["r", "K", "depletion"]].to_numpy().T
    future = np.nan_to_num(forward([140] * 12, r, K, depletion))
    assert boot.project([140] * 12) == pytest.approx(future)
    expected = np.mean(future[:, -1] <= 0.3 * K)
    assert 0 < expected < 1
    assert list(boot.risk([0, 140, 900], years=12, limit=0.3)) == [0, expected, 1]
    past = boot.biomass.min(axis=1)
    assert boot.risk(140, years=12, limit=1, of="lowest") == np.mean(future[:, -1] <= past)
    luck = np.log(boot.project([50], process_sd=0.1, seed=1) / boot.project([50]))[:, 1]
    assert luck.std() == pytest.approx(0.1, rel=0.1)
    with pytest.raises(InputError, match="For 20%"):
        boot.risk(100, limit=200)


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"catch": 0 * CATCH}, FitError, "Every catch is 0"),
        ({"index": [2] * 20}, FitError, "no change"),
        ({"catch": pd.Series(CATCH, [*range(5), *range(6, 21)])}, InputError, "6 follows row 4"),
        ({"catch": CATCH[:4], "index": INDEX[:4], "B_init": "free"}, InputError, "4 parameters"),
        ({"p": 2}, InputError, "pella_tomlinson"),
        ({"q_method": "mean_ratio"}, InputError, "normal"),
    ],
)
def test_refusals(changes, error, words):
    with pytest.raises(error, match=words):
        fit_biomass_dynamic(**{"catch": CATCH, "index": INDEX} | changes)


def test_the_stacked_refits_are_those_of_a_scipy_loop(fit):
    start = np.log([fit["r"], fit["K"]])

    def misfit(logs, log_index):
        ratio = log_index - np.log(forward(CATCH, *np.exp(logs))[:-1])
        return np.nan_to_num(ratio - ratio.mean(), nan=9)

    errors = misfit(start, np.log(INDEX))
    drawn = np.random.default_rng(7).choice(errors * np.sqrt(20 / 17), size=(15, 20))
    stacked = fit.bootstrap(15, seed=7).samples[["r", "K"]].to_numpy()
    for log_index, refit in zip(np.log(INDEX) - errors + drawn, stacked):
        loop = optimize.least_squares(misfit, start, args=(log_index,), method="lm")
        assert refit == pytest.approx(np.exp(loop.x), rel=1e-4)
