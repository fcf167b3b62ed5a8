"""Ricker (1975), chapter 8."""

import numpy as np
import pytest
from support import digits, example

from fishlab import FitError, cohort, datasets, mortality


def ceilings(F, M):
    """Return C / V for a cohort whose last age pools all its later catches."""
    F, M = np.broadcast_arrays(F, M)
    life = cohort.project(1000, F=F, M=M)
    catch = np.append(life["catch"][:-1], life["N"][-1] * F[-1] / (F[-1] + M[-1]))
    return cohort.virtual_population(catch)["u_upper"]


@example("ricker-s8.2")
def test_what_catch_over_virtual_population_measures():
    rising = ceilings([0.005, 0.03, 0.1, 0.3, 0.5] + [0.6] * 9, 0.2)
    assert list(rising[[0, 4, 5]]) == digits("0.011 0.491 0.551")
    assert rising[5:-1] == pytest.approx(1 - np.exp(-0.8))
    falling = ceilings([0.6, 0.6, *np.linspace(0.6, 0.1, 11), 0.1], 0.2)
    assert list(falling[[5, 12]]) == digits("0.509 0.259")
    ageing = ceilings([0.03, 0.1, 0.3] + [0.4] * 11, [0.2] * 4 + [*np.linspace(0.2, 0.65, 10)])
    assert ageing[9] == digits("0.594")


@example("ricker-8.2")
def test_frys_trout():
    trout = datasets.load("opeongo_trout_catch_at_age")
    catch = trout.pivot(index="year", columns="age", values="catch")
    found = cohort.virtual_population(catch)
    assert list(found["u_upper"].loc[:1939, 7:15].mean()) == digits(
        "0.3689 0.6021 0.6615 0.6745 0.5155 0.5466 0.5191 0.5989 0.6071"
    )
    # Fry allows each unfinished cohort the average of later catches.
    catch.loc[1948] = [0] * 8 + [86, 46, 28, 20, 11, 8, 3]
    completed = cohort.virtual_population(catch)["V"]
    assert (catch.loc[1941, 9], completed.loc[1941, 9]) == (104, 205)
    assert list(completed.loc[:1940].sum(axis=1)) == [10_120, 8631, 7208, 6946, 6590]


@example("ricker-8.3")
@pytest.mark.parametrize(
    ("M", "terminal_F", "expected"),
    [
        (0.1, 0.1, "0.7829 1.6013 2.1343 4.6185 823.34"),
        (0.1, 0.2, "0.7891 1.6477 2.7208 5.3577 819.08"),
        (0.2, 0.1, "0.3700 1.2301 1.7003 3.4004 1891.7"),
        (0.2, 0.2, "0.3780 1.2952 2.2539 4.1271 1858.6"),
        (0.2, 1.0, "0.3846 1.3523 3.4252 6.1620 1832.5"),
    ],
)
def test_popes_analysis_of_the_anchovies(M, terminal_F, expected):
    anchovy = datasets.load("anchovy_cohort_catch")
    # Ricker takes the last step by Pope's formula too, where vpa uses the catch equation. So we
    # give vpa the terminal F that leads to his last N.
    Z = terminal_F + M
    last_N = np.exp(M / 2 + Z) / (np.exp(Z) - np.exp(M))
    same_start = mortality.fishing_mortality(1 / last_N, M)
    found = cohort.vpa(anchovy["catch"], M=M, terminal_F=same_start, method="pope")
    by_year = found["F"].groupby(anchovy["year"].clip(lower=1969)).sum().loc[:1971]
    assert [*by_year, by_year.sum() + terminal_F, found["N"][0] / 100] == digits(expected)


def test_a_virtual_population_is_a_vpa_with_no_natural_deaths_and_no_survivors():
    catch = [[30, 80, 25], [45, 60, 31], [20, 95, 22]]
    V = cohort.virtual_population(catch)["V"]
    assert V == pytest.approx(cohort.vpa(catch, M=0, terminal_F=40)["N"])
    with pytest.raises(FitError, match="Every catch is 0"):
        cohort.virtual_population([0, 0])
