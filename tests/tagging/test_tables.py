"""Schaefer, Brownie and Jolly-Seber: against likelihoods, simulations and awkward tables."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

from fishlab import FishlabWarning, FitError, InputError, datasets, tagging

nan = np.nan
RETURNED = np.array([[60, 31, 22, 11], [0, 65, 41, 26], [0, 0, 50, 27]])
TAGGED = np.array([500, 600, 400])
M_ARRAY = np.array([[0, 30, 11, 4], [0, 0, 42, 16], [0, 0, 0, 45], [0, 0, 0, 0]])
CAUGHT, RELEASED = [200, 240, 260, 250], [200, 235, 255, 0]


def chances(S, u):
    """Return the chance that a tag of each release comes back in each year."""
    alive = np.cumprod([1, *S])
    return np.triu(alive * u / alive[:3, None])


def test_brownie_returns_the_rates_that_made_the_table():
    S, u = [0.5, 0.8, 0.6], np.array([0.3, 0.1, 0.2, 0.25])
    table = np.round(1e6 * 0.5 * chances(S, u))
    fit = tagging.brownie([1e6] * 3, table, reporting=0.5, estimator="simple")
    assert [*fit["S"], *fit["u"], fit["S_mean"]] == pytest.approx([0.5, 0.8, *u[:3], 0.65])
    changing = tagging.brownie([1e6] * 3, table * [1, 0.5, 0.2, 0.9], estimator="simple")
    assert changing["S"] == pytest.approx([0.5, 0.8])


def test_brownie_is_the_peak_of_the_likelihood_and_has_its_curvature():
    def fates(params):
        cells = chances([*params[:2], 1], params[2:])
        return np.column_stack([cells, 1 - cells.sum(axis=1)])

    counts = np.column_stack([RETURNED, TAGGED - RETURNED.sum(axis=1)])
    seen = counts > 0
    best = minimize(
        lambda p: -counts[seen] @ np.log(fates(p)[seen]),
        [0.6, 0.6, 0.1, 0.1, 0.1, 0.1],
        method="Nelder-Mead",
        options={"xatol": 1e-7, "fatol": 1e-11, "maxfev": 5000},
    ).x
    slopes = np.array([(fates(best + 1e-7 * e) - fates(best))[seen] / 1e-7 for e in np.eye(6)])
    weights = np.broadcast_to(TAGGED[:, None], seen.shape)[seen] / fates(best)[seen]
    covariance = np.linalg.inv(slopes * weights @ slopes.T)

    fit = tagging.brownie(TAGGED, RETURNED, estimator="simple")
    assert [*fit["S"], *fit["u"]] == pytest.approx(best[:5], rel=1e-5)
    assert [*fit.se["S"], *fit.se["u"]] == pytest.approx(np.diag(covariance)[:5] ** 0.5, rel=1e-4)
    assert fit.se["S_mean"] == pytest.approx(covariance[:2, :2].sum() ** 0.5 / 2, rel=1e-4)
    assert fit.bootstrap(2000, seed=1).se["S"] == pytest.approx(fit.se["S"], rel=0.08)


def test_the_hudson_bass_keep_their_years_and_their_impossible_survival():
    bass = datasets.load("striped_bass_tag_returns")
    table = bass.pivot(index="release_year", columns="year", values="returned")
    with pytest.warns(FishlabWarning, match="above 1 at row 1988.*assumption in doubt"):
        fit = tagging.brownie(bass.groupby("release_year")["tagged"].first(), table)
    assert fit["S"][1988] == pytest.approx(84 / 227 * 388 / 115)
    assert (list(fit["S"].index)[-1], list(fit["u"].index)[-1]) == (1995, 1996)


@pytest.mark.parametrize(("factor", "words"), [(2, "more often.*too low"), (0.4, "less.*high")])
def test_brownie_notices_an_odd_first_year(factor, words):
    table = RETURNED + np.round((factor - 1) * RETURNED * np.eye(3, 4))
    with pytest.warns(FishlabWarning, match=words):
        S = tagging.brownie(TAGGED, table)["S"]
    assert (np.sign(tagging.brownie(TAGGED, RETURNED)["S"] - S) == np.sign(factor - 1)).all()


def test_brownie_says_what_it_cannot_tell():
    with pytest.warns(FishlabWarning, match="fewer than 4.*no standard error"):
        fit = tagging.brownie([100, 100], [[20, 0], [0, 15]])
    assert fit["S"][0] == 0 and np.isnan(fit.se["S"][0])
    with pytest.warns(FishlabWarning, match="More fish were caught than died"):
        tagging.brownie(TAGGED, RETURNED, reporting=0.2)
    with pytest.raises(FitError, match="release at position 1"):
        tagging.brownie([100, 100], [[20, 9], [0, 0]])


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ([[60, 31, 22], [65, 41, 0], [50, 0, 0]], "65 at position 1, 0.*slide"),
        ([[60, 31, nan], [nan, 65, 41], [nan, nan, 50]], "missing at position 0, 2"),
        ([[60, 31, 22], [0, 65, 41], [0, nan, 50]], "missing at position 2, 1"),
        ([[400, 90, 22], [0, 65, 41], [0, 0, 50]], "more than tagged at position 0"),
        (RETURNED[:, :2], "a column for the year of each"),
        (RETURNED[:2], "2 rows, but tagged has 3"),
        (pd.DataFrame(RETURNED, [1990, 1991, 1993], range(1990, 1994)), "no gap"),
    ],
)
def test_a_table_laid_out_wrongly_is_refused(table, words):
    with pytest.raises(InputError, match=words):
        tagging.brownie(TAGGED, table)


def test_labels_in_another_order_are_refused():
    table = pd.DataFrame(RETURNED, range(1990, 1993), range(1990, 1994))
    with pytest.raises(InputError, match="different order"):
        tagging.brownie(pd.Series(TAGGED, table.index)[::-1], table)


def open_stock(rng, studies, chance=0.4, phi=0.7, start=3000, joining=900, occasions=5):
    """Yield studies of a stock in which a tenth of each catch is killed, with its true numbers."""
    marked, unmarked = np.zeros((studies, occasions), int), np.full(studies, start)
    table = np.zeros((studies, occasions, occasions), int)
    caught, released, N = np.zeros((3, studies, occasions), int)
    for j in range(occasions):
        N[:, j] = unmarked + marked.sum(axis=1)
        table[:, :, j], new = rng.binomial(marked, chance), rng.binomial(unmarked, chance)
        caught[:, j] = new + table[:, :, j].sum(axis=1)
        marked -= table[:, :, j]
        marked[:, j] = released[:, j] = rng.binomial(caught[:, j], 0.9)
        marked, unmarked = rng.binomial(marked, phi), rng.binomial(unmarked - new, phi) + joining
    return zip(zip(table, caught, released), N)


def test_jollys_errors_match_the_scatter_of_simulated_studies():
    errors, claimed, alarms = [], [], 0
    with warnings.catch_warnings(action="ignore", category=FishlabWarning):
        for study, N in open_stock(np.random.default_rng(1), 1500):
            fit = tagging.jolly_seber(*study)
            errors.append([fit["N"] - N, fit["phi"] - 0.7, fit["recruits"] - 900])
            claimed.append(list(fit.se.values()))
            alarms += bool(fit.notes)
    scatter = np.std(errors, axis=0)
    assert np.isfinite(scatter).sum(axis=1).tolist() == [3, 3, 2]
    # 1,500 studies measure a standard deviation to 1.8%, and a mean to 2.6% of one.
    np.testing.assert_allclose(np.mean(claimed, axis=0), scatter, rtol=0.055)
    assert np.nanmax(np.abs(np.mean(errors, axis=0)) / scatter) < 0.08
    assert alarms < 0.015 * 1500


def test_the_error_of_phi_is_that_of_a_multinomial_table():
    def phi(t):
        second = t[0, 1] + t[0, 2:].sum() * 235 / t[1].sum()
        third = t[:, 2].sum() + t[:2, 3].sum() * 255 / t[2, 3]
        return np.array([second / 200, third / (second - t[0, 1] + 235)])

    # The two agree exactly where the releases are recaptured in the same proportions.
    table = np.array([[0, 30, 15, 6], [0, 0, 45, 18], [0, 0, 0, 45], [0, 0, 0, 0]])
    fit = tagging.jolly_seber(table, CAUGHT, RELEASED, estimator="simple")
    nudges = 1e-6 * np.eye(16).reshape(16, 4, 4)
    slopes = np.array([(phi(table + d) - phi(table)) / 1e-6 for d in nudges]).T.reshape(2, 4, 4)
    variance = (table * slopes**2).sum(axis=(1, 2))
    variance -= ((table * slopes).sum(axis=2)[:, :3] ** 2 / RELEASED[:3]).sum(axis=1)
    assert fit["phi"][:2] == pytest.approx(phi(table))
    assert fit.se["phi"][:2] == pytest.approx(variance**0.5, rel=1e-5)


def test_a_survival_above_one_is_flagged_and_not_clipped():
    table = [[0, 30, 20], [0, 0, 19], [0, 0, 0]]
    with pytest.warns(FishlabWarning, match="phi is above 1 at position 0.*assumption in doubt"):
        fit = tagging.jolly_seber(table, [100, 199, 150], [100, 199, 0])
    assert fit["phi"][0] == pytest.approx((30 + 20 * 200 / 20) / 100)
    assert fit.ci("phi")[1][0] > fit["phi"][0] and "recruits" not in fit


def test_jolly_seber_takes_a_table_typed_as_printed_and_keeps_its_years():
    years = range(2001, 2005)
    table = pd.DataFrame(np.where(np.tri(4), nan, M_ARRAY), years, years)
    fit = tagging.jolly_seber(table, [nan, *CAUGHT[1:]], [*RELEASED[:3], nan])
    assert fit["N"][2002] == pytest.approx((30 + 15 * 236 / 59) * 241 / 31)
    with pytest.raises(InputError, match="before those fish"):
        tagging.jolly_seber(M_ARRAY.T, CAUGHT, RELEASED)
    with pytest.raises(InputError, match="more than released at position 1.*old marks"):
        tagging.jolly_seber(M_ARRAY, CAUGHT, [200, 50, 255, 0])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({(0, 2): 0, (0, 3): 0}, "No marked fish is known to have been missed at position 1"),
        ({(0, 1): 0}, "Fewer than 4 fish were recaptured at, or from, position 1"),
        ({(0, 1): 6}, "recruits is below zero at position 1"),
        ({(1, 2): 120, (1, 3): 5, (0, 3): 14}, "more likely than others.*too low"),
    ],
)
def test_jolly_seber_names_its_doubts(changes, words):
    table = M_ARRAY.copy()
    for place, count in changes.items():
        table[place] = count
    with pytest.warns(FishlabWarning) as said:
        tagging.jolly_seber(table, CAUGHT, RELEASED)
    assert pd.Series([str(warning.message) for warning in said]).str.contains(words).any()


@pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")
@pytest.mark.parametrize("form", ["adjusted", "simple"])
def test_without_a_note_only_the_ends_of_jolly_seber_are_nan(form):
    ends = np.array([[1, 0, 0, 1], [0, 0, 1, 1], [1, 0, 1, 1]] * 2, dtype=bool)
    rng, noted = np.random.default_rng(3), []
    for _ in range(150):
        table = M_ARRAY * (rng.random((4, 4)) > 0.2)
        caught = table.sum(axis=0) + rng.choice([0, 200, 200, 200], 4)
        released = table.sum(axis=1) + rng.choice([0, 150, 150, 150], 4)
        try:
            fit = tagging.jolly_seber(table, caught, released, estimator=form)
        except FitError as error:
            assert "Too few marked fish" in str(error)
            continue
        noted.append(bool(fit.notes))
        assert fit.notes or (~np.isfinite([*fit.values(), *fit.se.values()]) == ends).all()
    assert 0 < sum(noted) < len(noted)


def test_jolly_seber_needs_recaptures():
    with pytest.raises(FitError, match="Too few marked fish"):
        tagging.jolly_seber(np.zeros((4, 4)), CAUGHT, RELEASED)


def test_strata_that_do_not_mix_are_separate_petersen_estimates():
    m, c, r = np.array([[100, 300], [500, 200], [50, 20]])
    run = tagging.schaefer(m, c, np.diag(r))
    assert run["N_marking"] == pytest.approx(m * c / r)
    assert run.se["N"] ** 2 == pytest.approx(np.sum(m * c * (m - r) * (c - r) / r**3))


def test_schaefers_error_matches_the_scatter_of_simulated_runs():
    rng = np.random.default_rng(2)
    fates = np.array([[0.6, 0.3, 0.1], [0.2, 0.5, 0.3], [0.0, 0.3, 0.7]]) * [0.3, 0.1, 0.2]
    fates = np.column_stack([fates, 1 - fates.sum(axis=1)])
    m = np.array([400, 900, 500])
    r, others = (rng.multinomial(n, fates, (20_000, 3))[..., :3] for n in (m, 9 * m))
    c = (r + others).sum(axis=1)
    N = np.einsum("sij,si,sj->s", r, m / r.sum(axis=2), c / r.sum(axis=1))
    expected = np.round(m[:, None] * fates[:, :3])
    run = tagging.schaefer(m, 10 * expected.sum(axis=0), expected)
    assert run["N"] == pytest.approx(18_000)
    assert run.se["N"] == pytest.approx(N.std(), rel=0.03)
    assert run.bootstrap(3000, seed=1).se["N"] == pytest.approx(N.std(), rel=0.05)


def test_schaefer_refuses_a_stratum_without_recaptures_or_with_too_many():
    with pytest.raises(FitError, match="caught at position 1.*Join"):
        tagging.schaefer([50, 50], [100, 100], [[5, 0], [4, 0]])
    with pytest.raises(InputError, match="more than caught at position 0"):
        tagging.schaefer([50, 50], [8, 100], [[5, 1], [4, 7]])
    with pytest.raises(InputError, match="2 columns, but caught has 3"):
        tagging.schaefer([50, 50], [80, 100, 60], [[5, 1], [4, 7]])
