import numpy as np
import pandas as pd
import pytest

from fishlab import FishlabWarning, FitError, InputError, cohort

YEARS, AGES = pd.RangeIndex(2001, 2008, name="year"), pd.RangeIndex(1, 6, name="age")
M = np.array([0.6, 0.4, 0.3, 0.2, 0.2])
F = np.outer([0.2, 0.5, 0.9, 1.4, 0.7, 0.4, 0.3], [0.1, 0.5, 0.9, 1, 1])
FIRST, RECRUITS = [900, 400, 350, 90, 60], [1200, 300, 800, 2000, 650, 1000]


def stock(plus_group=False, M=M, midyear=False):
    """Follow every fish cell by cell, with no help from the library."""
    N, catch, M = np.zeros((8, 5)), np.zeros((7, 5)), np.broadcast_to(M, F.shape)
    N[0], N[1:7, 0] = FIRST, RECRUITS
    for y, a in np.ndindex(7, 5):
        Z = F[y, a] + M[y, a]
        catch[y, a] = N[y, a] * F[y, a] / Z * (1 - np.exp(-Z))
        if midyear and y < 6 and a < 4:
            catch[y, a] = N[y, a] * np.exp(-M[y, a] / 2) * (1 - np.exp(-F[y, a]))
        if a < 4 or plus_group:
            N[y + 1, min(a + 1, 4)] += N[y, a] * np.exp(-Z)
    return N[:7], pd.DataFrame(catch, YEARS, AGES)


CATCH = stock()[1]


@pytest.mark.parametrize("plus_group", [False, True])
@pytest.mark.parametrize(
    "M", [M, 0, np.outer(np.linspace(1, 2, 7), M)], ids=["age", "none", "cell"]
)
def test_a_stock_is_projected_and_recovered_with_its_labels(plus_group, M):
    N, catch = stock(plus_group, M)
    rates = pd.DataFrame(F, YEARS, AGES)
    ahead = cohort.project(FIRST, F=rates, M=M, recruits=RECRUITS, plus_group=plus_group)
    pd.testing.assert_frame_equal(ahead["catch"], catch, rtol=1e-12)
    np.testing.assert_allclose(ahead["N"], N, rtol=1e-12)

    back = cohort.vpa(
        catch, M=M, terminal_F=rates.loc[2007], oldest_F=rates[5], plus_group=plus_group
    )
    pd.testing.assert_frame_equal(back["F"], rates, rtol=1e-10)
    np.testing.assert_allclose(back["N"], N, rtol=1e-10)


def test_pope_is_exact_when_the_catch_is_taken_at_midyear():
    N, catch = stock(midyear=True)
    found = cohort.vpa(catch.to_numpy(), M=M, terminal_F=F[-1], oldest_F=F[:-1, -1], method="pope")
    np.testing.assert_allclose(found["N"], N, rtol=1e-12)
    np.testing.assert_allclose(found["F"], F, rtol=1e-12)


@pytest.mark.parametrize("years", [1, 2, 7])
def test_each_diagonal_is_an_analysis_of_one_cohort(years):
    catch = CATCH.to_numpy()[:years]
    N = cohort.vpa(catch, M=0.3, terminal_F=0.4)["N"]
    for k in range(1 - years, 5):
        alone = cohort.vpa(np.diagonal(catch, k), M=0.3, terminal_F=0.4)
        assert np.diagonal(N, k) == pytest.approx(alone["N"])


def test_the_plus_group_of_one_cohort_is_the_rest_of_its_life():
    N = 1000 * np.exp(-0.7 * np.arange(200))
    catch = N * 0.5 / 0.7 * (1 - np.exp(-0.7))
    pooled = [*catch[:3], catch[3:].sum()]
    assert cohort.project(1000, F=[0.5] * 4, M=0.2, plus_group=True)["catch"] == pytest.approx(
        pooled
    )
    assert cohort.vpa(pooled, M=0.2, terminal_F=0.5, plus_group=True)["N"] == pytest.approx(N[:4])


def test_an_error_in_the_last_number_shrinks_by_the_fishing_since():
    usual, other = (
        cohort.vpa(CATCH[2].to_numpy(), M=0.2, terminal_F=F, method="pope") for F in (0.5, 0.1)
    )
    error = other["N"] / usual["N"] - 1
    assert error[0] == pytest.approx(error[-1] * np.exp(-usual["F"][:-1].sum()))


@pytest.mark.parametrize("method", ["exact", "pope"])
def test_a_year_without_catch_has_only_natural_deaths(method):
    found = cohort.vpa([50, 0, 20], M=0.3, terminal_F=0.5, method=method)
    assert found["F"][1] == 0 and found["N"][1] == pytest.approx(found["N"][2] * np.exp(0.3))


def test_a_cohort_that_ends_in_zeros_starts_from_its_last_catch():
    with pytest.warns(FishlabWarning, match="catch of 0 at position 3"):
        found = cohort.vpa([50, 20, 0, 0], M=0.3, terminal_F=0.5)
    last = 20 * 0.8 / (0.5 * (1 - np.exp(-0.8)))
    assert found["N"][1:] == pytest.approx(last * np.exp([0, -0.8, -1.1]))
    assert list(found["F"][1:]) == [0.5, 0, 0]


@pytest.mark.parametrize(("cell", "plus_group"), [((2007, 1), False), ((2003, 5), True)])
def test_fish_that_were_never_caught_are_not_counted_as_none(cell, plus_group):
    catch = CATCH.copy()
    catch.loc[cell] = 0
    with pytest.warns(FishlabWarning, match=rf"NaN at cell \({cell[0]}, {cell[1]}\)"):
        found = cohort.vpa(catch, M=M, terminal_F=0.3, plus_group=plus_group)
    assert np.isnan(found["N"].loc[cell]) and found["N"].isna().sum().sum() == 1
    assert found["F"].loc[cell] == 0


def test_no_catch_at_all_gives_no_answer():
    with pytest.raises(FitError, match="Every catch is 0"):
        cohort.vpa([0, 0, 0], M=0.2, terminal_F=0.5)


@pytest.mark.parametrize(
    ("catch", "options", "message"),
    [
        ([5000, 1], {}, "F is above 4 at position 0"),
        (CATCH.rename(columns={5: "5+"}), {}, "plus_group=True"),
        (CATCH, {"oldest_F": [0.6] * 7}, "oldest_F gives 0.6 and terminal_F gives 0.3"),
    ],
)
def test_doubts_are_reported(catch, options, message):
    with pytest.warns(FishlabWarning, match=message):
        cohort.vpa(catch, M=0.2, terminal_F=0.3, **options)


def test_the_last_year_belongs_to_terminal_F():
    found = cohort.vpa(CATCH, M=0.2, terminal_F=0.3, oldest_F=0.6)
    assert found["F"][5].tolist() == [0.6] * 6 + [0.3]


def test_a_cohort_picked_from_a_long_table_keeps_its_rows():
    catch = pd.Series([50, 20, 8], [3, 14, 22])
    assert cohort.vpa(catch, M=0.2, terminal_F=0.3)["N"].index.tolist() == [3, 14, 22]


@pytest.mark.parametrize(
    ("catch", "options", "message"),
    [
        (CATCH.T, {}, r"Turn it round with \.T"),
        (CATCH.reset_index(), {}, "includes 'year'"),
        (CATCH.assign(Total=1), {}, "includes 'Total'"),
        (CATCH.drop(2004), {}, "equal steps"),
        (CATCH[::2], {}, "equal steps"),
        (CATCH[::-1], {}, "equal steps"),
        (CATCH.loc[2001][::-1], {}, "equal steps"),
        (CATCH.loc[2001].drop(3), {}, "equal steps"),
        (CATCH[[1]], {}, "only one age"),
        (CATCH.mask(CATCH == CATCH.loc[2003, 2]), {}, r"missing \(NaN\) at cell \(2003, 2\)"),
        (CATCH, {"M": [0.2] * 7}, r"M must be one number, or one for each age \(5 values\)"),
        (CATCH, {"M": pd.Series(M, AGES)[::-1]}, "different order"),
        (CATCH, {"oldest_F": [0.2] * 5}, "one for each year"),
        (CATCH, {"terminal_F": 0}, "terminal_F must be above zero"),
        (CATCH, {"method": "jones"}, "method must be one of"),
        ([50, 20], {"terminal_F": [0.2, 0.3]}, "ends only once"),
        ([50, 20], {"oldest_F": 0.3}, "ends only once"),
    ],
)
def test_a_table_that_would_mix_up_cohorts_is_refused(catch, options, message):
    with pytest.raises(InputError, match=message):
        cohort.vpa(catch, **{"M": 0.2, "terminal_F": 0.3} | options)


@pytest.mark.parametrize(
    ("N", "F", "recruits", "message"),
    [
        (FIRST, F, None, "whole stock"),
        (1000, F, 1000, "whole stock"),
        (FIRST, F, [1000] * 7, r"each later year \(6 values\)"),
        (1000, F[0], 1000, "no recruits"),
        (1000, 0.5, None, "a value for each age"),
    ],
)
def test_a_projection_must_be_of_a_cohort_or_of_a_stock(N, F, recruits, message):
    with pytest.raises(InputError, match=message):
        cohort.project(N, F=F, M=0.2, recruits=recruits)
