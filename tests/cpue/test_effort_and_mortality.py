import numpy as np
import pandas as pd
import pytest

from fishlab import FishlabWarning, FitError, InputError, cpue, depletion

EFFORT = np.array([1.0, 2, 4, 6, 5, 3, 2, 5, 7, 4])


def cohort_catch(effort, N=1000.0):
    catch = []
    for F in 0.1 * np.asarray(effort):
        catch.append(N * F / (F + 0.2) * (1 - np.exp(-F - 0.2)))
        N *= np.exp(-F - 0.2)
    return np.array(catch)


def test_standard_effort_is_proportional_to_the_true_F():
    q, effort = np.array([0.002, 0.0001, 0.0005]), np.array([100, 3000, 200])
    fleets = pd.DataFrame({"catch": 7e4 * q * effort, "effort": effort}, ["trawl", "pot", "rod"])
    found = cpue.standard_effort(**fleets, standard="trawl")
    assert found["effort"] * q[0] == pytest.approx(q @ effort)
    assert found["power"].to_dict() == pytest.approx({"trawl": 1, "pot": 0.05, "rod": 0.25})

    fleets.loc["rod", "effort"] = np.nan
    with pytest.warns(FishlabWarning, match="missing at row rod"):
        assert cpue.standard_effort(**fleets, standard="trawl")["effort"] == pytest.approx(300)
    with pytest.raises(InputError, match="missing for the standard"):
        cpue.standard_effort(**fleets, standard="rod")
    with pytest.raises(InputError, match="one of trawl, pot and rod"):
        cpue.standard_effort(**fleets, standard="seine")


@pytest.mark.parametrize("effort", [[10, 10, 10], [500, 3, 1]])
def test_weighting_by_area_gives_the_mean_density_wherever_the_fleet_goes(effort):
    fish, area = np.array([900, 200, 100]), np.array([10, 20, 70])
    found = cpue.area_weighted(0.3 * fish / area * effort, effort, area)
    assert found["index"] == pytest.approx(0.3 * 1200 / 100)


def test_an_unfished_ground_is_named_with_its_share_of_the_area():
    with pytest.warns(FishlabWarning, match="position 1.*75% of the area"):
        assert cpue.area_weighted([50, 0], [10, 0], [1, 3])["index"] == 5


@pytest.mark.parametrize("method", ["exact", "beverton_holt"])
def test_a_closed_year_counts_for_its_natural_deaths(method):
    effort = np.where(np.arange(10) == 4, 0, EFFORT)
    with pytest.warns(FishlabWarning, match="position 4"):
        fit = cpue.fit_mortality(cohort_catch(effort), effort, method=method)
    assert dict(fit) == pytest.approx({"M": 0.2, "q": 0.1})


def test_a_pooled_catch_with_its_new_recruits_fits_as_one_cohort_does():
    born = np.random.default_rng(1).lognormal(7, 1, len(EFFORT))
    catch = np.array([[0] * i + [*cohort_catch(EFFORT[i:], N)] for i, N in enumerate(born)])
    total = catch.sum(axis=0)
    new = np.append(np.nan, (np.diag(catch) / total)[1:])
    fit = cpue.fit_mortality(total, EFFORT, new_recruits=new)
    assert dict(fit) == pytest.approx({"M": 0.2, "q": 0.1})


@pytest.mark.parametrize("effort", [[3] * 6, [1, 5] * 3], ids=["steady", "seesaw"])
def test_effort_without_contrast_cannot_split_M_from_q_but_can_give_q(effort):
    with pytest.raises(FitError, match="Give M"):
        cpue.fit_mortality(cohort_catch(effort), effort)
    assert cpue.fit_mortality(cohort_catch(effort), effort, M=0.2)["q"] == pytest.approx(0.1)


def test_doubtful_rates_are_flagged_and_not_clipped():
    noise = np.exp(0.25 * np.random.default_rng(2).normal(size=10))
    with pytest.warns(FishlabWarning, match="cannot tell . from zero"):
        cpue.fit_mortality(cohort_catch(EFFORT) * noise, EFFORT)
    with pytest.warns(FishlabWarning, match="M = -0.1.* is impossible"):
        cpue.fit_mortality(cohort_catch(EFFORT) * np.exp(0.3 * np.arange(10)), EFFORT)
    with pytest.warns(FishlabWarning, match="q = .* is impossible"):
        assert np.isinf(cpue.allen([10, 20, 41], [1, 1, 1], [0, 0.1, 0.1], M=0.2)["N"]).all()


def test_allens_method_with_no_recruits_and_no_deaths_is_leslies():
    catch = [131, 69, 99, 78, 56, 76, 49, 42, 63, 47]
    fit, line = cpue.allen(catch, [7] * 10, [0] * 10, M=0), depletion.leslie(catch, [7] * 10)
    assert [fit["N"][0], fit.se["N"][0]] == pytest.approx([line["N0"], line.se["N0"]], rel=1e-5)


def test_an_impossible_rate_that_could_be_chance_is_put_down_to_steady_effort():
    with pytest.warns(FishlabWarning, match="cannot tell . from zero.*varied too little"):
        assert cpue.fit_mortality([6514, 2791, 1584, 820], [50, 52, 49, 51])["M"] < 0
