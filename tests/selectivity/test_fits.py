"""The selectivity fits against independent computations, and on awkward input."""

import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from scipy.special import expit

from fishlab import FishlabWarning, FitError, InputError, datasets, selectivity

LENGTH = np.arange(20.0, 61, 4)
TEST = np.array([1, 4, 9, 27, 50, 81, 99, 118, 115, 124, 119])
CONTROL = np.array([78, 85, 77, 83, 80, 76, 84, 79, 81, 77, 82])
COVER = np.array([110, 118, 105, 95, 66, 41, 17, 9, 3, 1, 1])
MESH = np.array([8.0, 10, 12])
NETS = np.array(
    [
        [30, 62, 110, 150, 148, 105, 66, 28, 11, 3, 1],
        [4, 12, 30, 66, 112, 146, 152, 108, 66, 27, 10],
        [1, 2, 4, 11, 29, 62, 112, 149, 147, 112, 64],
    ]
).T
CURVES = ["normal_scale", "normal_location", "lognormal"]
TRAWLS = {
    **{
        method: partial(selectivity.fit_covered_codend, method=method)
        for method in ("binomial", "linear", "nonlinear")
    },
    "select": selectivity.fit_alternate_hauls,
    "fixed split": partial(selectivity.fit_alternate_hauls, split=0.6),
    "ratio": partial(selectivity.fit_alternate_hauls, method="ratio", split=0.6),
}
GILLNETS = {"holt": selectivity.holt} | {
    curve: partial(selectivity.fit_gillnet, curve=curve) for curve in CURVES
}
POOR_FITS_ALLOWED = pytest.mark.filterwarnings("ignore:The counts stray")


def fitted(name, unit=1.0, rows=slice(None)):
    length = LENGTH[rows] * unit
    if name in GILLNETS:
        return GILLNETS[name](length, NETS[rows], MESH * unit)
    other = COVER if name in ("binomial", "linear", "nonlinear") else CONTROL
    return TRAWLS[name](length, TEST[rows], other[rows], mesh=10 * unit)


def maximise(log_likelihood, start):
    options = {"xatol": 1e-8, "fatol": 1e-10, "maxiter": 5000}
    found = optimize.minimize(
        lambda p: -log_likelihood(*p), start, method="Nelder-Mead", options=options
    )
    return found.x, 2 * found.fun + 2 * len(start)


def test_select_maximises_the_binomial_likelihood_and_inverts_its_information():
    def share(L50, SR, split):
        kept = split * expit(np.log(9) * (LENGTH - L50) / SR)
        return kept / (kept + 1 - split)

    total = TEST + CONTROL
    best, aic = maximise(lambda *p: stats.binom.logpmf(TEST, total, share(*p)).sum(), [35, 8, 0.5])
    fit = selectivity.fit_alternate_hauls(LENGTH, TEST, CONTROL)
    assert [*fit.values(), fit.aic] == pytest.approx([*best, aic], rel=1e-6)
    slopes = optimize.approx_fprime(best, lambda p: share(*p))
    information = slopes.T * (total / (share(*best) * (1 - share(*best)))) @ slopes
    assert list(fit.se.values()) == pytest.approx(np.diag(np.linalg.inv(information)) ** 0.5, 1e-4)
    assert fit.rss == pytest.approx(np.sum(fit.residuals**2))
    assert fit.predict(best[0]) == pytest.approx(0.5)


@POOR_FITS_ALLOWED
@pytest.mark.parametrize("curve", CURVES)
def test_a_gillnet_fit_maximises_the_multinomial_likelihood(curve):
    power, length = np.array([1, 1.1, 0.8]), LENGTH[:, None]

    def selection(factor, width):
        mode = factor * MESH
        if curve == "lognormal":
            return np.exp(-0.5 * (10 * np.log(length / mode) / width) ** 2)
        spread = width * (MESH / 8 if curve == "normal_scale" else 1)
        return np.exp(-0.5 * ((length - mode) / spread) ** 2)

    def log_likelihood(*params):
        rates = power * selection(*params)
        shares = rates / rates.sum(axis=1, keepdims=True)
        return stats.multinomial.logpmf(NETS, NETS.sum(axis=1), shares).sum()

    best, aic = maximise(log_likelihood, [4, 4])
    fit = selectivity.fit_gillnet(LENGTH, NETS, MESH, curve=curve, power=power)
    assert [fit["selection_factor"], fit.aic] == pytest.approx([best[0], aic], rel=1e-6)
    assert fit.predict(LENGTH) == pytest.approx(selection(*best), abs=1e-6)
    assert fit.predict(best[0] * 15, mesh=15) == pytest.approx(1)
    if curve == "lognormal":
        sigma = best[1] / 10
        best[1] = stats.lognorm(sigma, scale=8 * best[0] * np.exp(sigma**2)).std()
    assert fit["sd"] == pytest.approx(best[1], rel=1e-5)


def test_holts_method_is_exact_for_normal_curves_of_one_spread():
    catch = np.exp(-LENGTH / 9)[:, None] * stats.norm.pdf(LENGTH[:, None], 4.2 * MESH[::-1], 7)
    fit = selectivity.holt(LENGTH, catch, MESH[::-1])
    assert [fit["sd"], *fit["mode"]] == pytest.approx([7, 50.4, 42, 33.6])
    with pytest.raises(InputError, match="no sample"):
        fit.bootstrap()


@POOR_FITS_ALLOWED
@pytest.mark.parametrize("name", [*TRAWLS, *GILLNETS])
def test_neither_the_unit_nor_the_order_of_rows_matters(name):
    fit = fitted(name)
    for unit in 1e-6, 1e6:
        other = fitted(name, unit, np.random.default_rng(1).permutation(len(LENGTH)))
        for key in fit:
            scale = unit if key in ("L50", "SR", "sd", "mode") else 1
            assert other[key] / scale == pytest.approx(fit[key], rel=1e-5)
            if key in fit.se:
                assert other.se[key] / scale == pytest.approx(fit.se[key], rel=1e-3)


@pytest.mark.parametrize("name", [*TRAWLS, "holt", "normal_location"])
def test_every_fit_plots_and_its_bootstrap_agrees_with_its_standard_error(name):
    from matplotlib.figure import Figure

    fit = selectivity.holt(LENGTH, NETS[:, :2], MESH[:2]) if name == "holt" else fitted(name)
    refits = fit.bootstrap(n=200, seed=1)
    lower, upper = refits.ci("selection_factor")
    assert lower < fit["selection_factor"] < upper
    # Holt's standard error comes from the scatter of these unusually smooth counts.
    if name != "holt":
        assert refits.se["selection_factor"] == pytest.approx(fit.se["selection_factor"], rel=0.2)
        assert fit.plot_residuals(Figure().subplots()).lines
    if name in TRAWLS:
        lower, upper = refits.band(fit["L50"])
        assert 0.3 < lower < 0.5 < upper < 0.7
    assert fit.plot(Figure().subplots()).lines


def test_a_poor_fit_widens_the_standard_errors_by_pearsons_factor():
    length, codend = np.array([20, 25, 30, 35]), np.array([10, 60, 40, 90])
    with pytest.warns(FishlabWarning, match="stray"):
        fit = selectivity.fit_covered_codend(length, codend, 100 - codend)
    p = fit.predict(length)
    dispersion = np.sum((codend - 100 * p) ** 2 / (100 * p * (1 - p))) / 2
    # By symmetry, L50 is uncorrelated with the slope.
    plain = fit["SR"] / np.log(9) / np.sqrt(np.sum(100 * p * (1 - p)))
    assert fit.se["L50"] == pytest.approx(plain * np.sqrt(dispersion), rel=1e-5)


@POOR_FITS_ALLOWED
def test_power_in_proportion_to_mesh_moves_a_lognormal_curve_and_fits_as_well():
    table = datasets.load("cod_gillnet").pivot(index="length", columns="mesh", values="catch")
    fit = partial(selectivity.fit_gillnet, table.index, table, table.columns, curve="lognormal")
    equal, rising = fit(), fit(power=table.columns)
    assert rising.rss == pytest.approx(equal.rss)
    assert rising["mode"][16] == pytest.approx(equal["mode"][16] * np.exp(equal["log_sd"] ** 2))


@pytest.mark.parametrize("name", TRAWLS)
def test_trawl_data_that_cannot_answer_are_refused(name):
    fit = TRAWLS[name]
    with pytest.raises(FitError, match="swapped"):
        fit(LENGTH, COVER, TEST)
    with pytest.raises(FitError, match="does not rise"):
        fit(LENGTH, [7] * 11, [7] * 11)
    with pytest.raises(FitError, match="holds no fish"):
        fit(LENGTH, TEST, 0 * TEST)
    with pytest.raises(InputError, match="at least 2"):
        fit([], [], [])
    covered = name in ("binomial", "linear", "nonlinear")
    with pytest.raises(FitError):
        fit(LENGTH, 60 * (LENGTH > 38), 40 * (LENGTH < (38 if covered else 99)))


def test_a_share_that_never_levels_off_needs_a_known_split():
    test, control = [2, 4, 8, 16, 32], [100] * 5
    with pytest.raises(FitError, match="give split="):
        selectivity.fit_alternate_hauls(LENGTH[:5], test, control)
    with pytest.warns(FishlabWarning, match="extrapolation"):
        assert selectivity.fit_alternate_hauls(LENGTH[:5], test, control, split=0.5)["L50"] > 36
    with pytest.warns(FishlabWarning, match="hard to tell apart"):
        selectivity.fit_alternate_hauls(LENGTH[:7], TEST[:7], CONTROL[:7])


def test_rows_that_are_left_out_are_named():
    with pytest.warns(FishlabWarning, match="cover is missing at position 10"):
        selectivity.fit_covered_codend(LENGTH, TEST, [*COVER[:-1], np.nan])
    with pytest.warns(FishlabWarning, match=r"only the test net caught \(60\)"):
        TRAWLS["ratio"](LENGTH, TEST, [*CONTROL[:-1], 0])
    table = pd.DataFrame(NETS, index=LENGTH, columns=MESH, dtype=float)
    table.loc[24, 10] = np.nan
    with pytest.warns(FishlabWarning, match="catch in mesh 10.0 is missing at row 24"):
        selectivity.holt(LENGTH, table, MESH)


def test_a_likelihood_refuses_rates():
    for name in "binomial", "select":
        with pytest.raises(InputError, match="numbers measured"):
            TRAWLS[name](LENGTH, TEST / 7, COVER / 7)
    with pytest.raises(InputError, match="count"):
        selectivity.fit_gillnet(LENGTH, NETS / 7, MESH)


@pytest.mark.parametrize("name", GILLNETS)
def test_a_muddled_gillnet_table_is_refused(name):
    fit = GILLNETS[name]
    for catch in NETS.T, NETS[:, 0]:
        with pytest.raises(InputError, match="a row for each of the 11 lengths"):
            fit(LENGTH, catch, MESH)
    with pytest.raises(InputError, match="must not repeat"):
        fit(LENGTH, NETS, [8, 8, 12])
    with pytest.raises(InputError, match="order of the columns"):
        fit(LENGTH, pd.DataFrame(NETS, columns=MESH), MESH[::-1])
    for catch in NETS[:, ::-1], np.full((11, 3), 5):
        with pytest.raises(FitError, match="order of the columns"):
            fit(LENGTH, catch, MESH)
    with pytest.raises(FitError, match="closer in size"):
        fit([20, 30, 40], [[9, 0], [5, 5], [0, 9]], [8, 10])


@pytest.mark.parametrize("name", [*TRAWLS, *GILLNETS])
def test_sparse_catches_give_finite_estimates_or_an_explanation(name):
    rng = np.random.default_rng(2)
    answered = 0
    for _ in range(6):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FishlabWarning)
            try:
                if name in GILLNETS:
                    fit = GILLNETS[name](LENGTH, rng.poisson(NETS / 40), MESH)
                else:
                    fit = TRAWLS[name](LENGTH, *rng.poisson([TEST / 12, CONTROL / 12]))
            except FitError:
                continue
        answered += 1
        assert np.isfinite(fit.to_frame()["estimate"]).all()
    assert answered
