"""Chapter X of the manual, and Ricker's anchovies, recomputed."""

import numpy as np
import pytest
from support import digits, example

from fishlab import FishlabWarning, cohort, datasets


def bluefish(M=0.25, F=0.3, F_young=0.01):
    catch = datasets.load("bluefish_catch_at_age").pivot(
        index="year", columns="age", values="catch"
    )
    return cohort.vpa(catch, M=M, terminal_F=[F_young] + [F] * 9, method="pope")


@example("manual-10.1")
def test_projection_by_age():
    pond = cohort.project(500, F=[0.7] * 6, M=0.7)
    assert list(pond["N"]) == digits("500.00 123.30 30.405 7.4978 1.8489 0.45594")
    assert list(pond["catch"][:5]) == digits("188.35 46.447 11.454 2.8244 0.69650")
    assert pond["catch"][:5].sum() == digits("249.77")
    assert list(cohort.project(500, F=[0] * 6, M=0.7)["N"]) == digits("500 248 123 61 30 15")


@example("manual-10.2")
def test_projection_by_length():
    length, life = np.arange(0, 41, 5), {"M": 0.7, "Linf": 40, "K": 1}
    unfished = cohort.project_by_length(length, 1000, F=0, **life)
    assert list(unfished["N"][1:]) == digits(
        "910.76 817.60 719.64 615.57 503.29 378.93 233.26 0.00"
    )
    fished = cohort.project_by_length(length, 1000, F=0.7 * (length >= 25), **life)
    assert list(fished["N"][6:]) == digits("285.295 108.11 0.00")
    assert list(fished["catch"][5:8]) == digits("109.00 88.594 54.053")
    assert fished["catch"].sum() == digits("251.65")


def test_the_printed_table_2_has_an_asymptote_of_41_and_fishing_from_birth():
    printed = cohort.project_by_length([0, 30, 35, 40], 1000, F=0.7, M=0.7, Linf=41, K=1)
    assert list(printed["N"][1:]) == digits("159 68 6")


@example("manual-10.3")
def test_vpa_and_pope_on_the_pond():
    catch = datasets.load("pond_catch_at_age")["catch"]
    exact = cohort.vpa(catch, M=0.7, terminal_F=0.7)
    assert list(exact["N"]) == digits("1048.5 520.67 133.53 35.011 9.3855 2.6546")
    assert list(exact["F"]) == digits("0.00000 0.66082 0.63864 0.61649 0.56287 0.70000")
    pope = cohort.vpa(catch, M=0.7, terminal_F=0.7, method="pope")
    assert list(pope["N"]) == digits("1104.7 548.57 139.93 36.367 9.6030 2.6546")
    assert list(pope["F"]) == digits("0.00000 0.66617 0.64749 0.63159 0.58577 0.70000")


@example("manual-10.4")
def test_jones_on_the_pond():
    pond, life = datasets.load("pond_catch_at_length"), {"Linf": 40, "K": 1, "M": 0.7}
    found = cohort.jones(pond["length"], pond["catch"], terminal_E=0.5, **life)
    assert list(found["N"]) == digits("1002.3 912.87 819.495 721.31 617.00 504.46 284.36 106.00")
    assert list(found["F"]) == [0] * 5 + digits("0.69937 0.68173 0.70000")

    with pytest.warns(FishlabWarning, match="Nothing was caught from length 40"):
        as_printed = cohort.jones([40, 35, 30, 25], [0, 53, 88, 110], terminal_E=0.5, **life)
    assert np.isnan(as_printed["N"][0]) and list(as_printed["N"][1:]) == digits("106 284 504")


@example("manual-ex-10.1")
@pytest.mark.parametrize(
    ("M", "terminal_F", "N", "F", "exact"),
    [
        (0.5, 0.5, "5070.0 2997.2 1428.5 632.79", "0.025652 0.24106 0.31424", "5023.4"),
        (0.5, 0.6, "4697.2 2771.1 1291.4 549.62", "0.027716 0.26355 0.35424", "4648.1"),
        (
            [0.7, 0.7, 0.4, 0.4],
            0.5,
            "6726.6 3269.9 1271.4 606.64",
            "0.021322 0.24461 0.33995",
            "6649.6",
        ),
    ],
    ids="abc",
)
def test_one_cohort_under_three_assumptions(M, terminal_F, N, F, exact):
    catch = [100, 500, 300, 200]
    pope = cohort.vpa(catch, M=M, terminal_F=terminal_F, method="pope")
    assert list(pope["N"]) == digits(N) and list(pope["F"]) == [*digits(F), terminal_F]
    assert cohort.vpa(catch, M=M, terminal_F=terminal_F)["N"][0] == digits(exact)


@example("manual-ex-10.2")
def test_bluefish_and_their_sensitivity():
    base = bluefish()
    assert list(base["N"].loc[1995]) == digits(
        "20.376 20.759 9.2592 2.8100 5.0728 7.0043 3.1695 1.6899 0.40141 0.19501"
    )
    assert base["F"].loc[1995, 1:8].mean() == digits("0.32847")
    assert [bluefish(M=M)["N"].loc[1995].sum() for M in np.linspace(0.2, 0.4, 11)] == digits(
        "66.463 68.139 69.860 71.627 73.441 75.303 77.2155 79.179 81.195 83.265 85.390"
    )
    assert [bluefish(F=F)["N"].loc[1995].sum() for F in np.linspace(0.1, 0.6, 6)] == digits(
        "167.37 94.843 70.737 58.736 51.577 46.838"
    )
    assert base["N"].loc[1996, 0] == digits("188.97")
    assert bluefish(F_young=0.2)["N"].loc[:1995].equals(base["N"].loc[:1995])


def test_rickers_anchovies():
    catch = datasets.load("anchovy_cohort_catch")["catch"]
    found = cohort.vpa(catch, M=0.2, terminal_F=0.1)
    assert catch.sum() == 46_216
    assert (found["N"][0], found["F"].sum()) == tuple(digits("187,731 3.3960"))
