"""DeAlteris's manual, chapter VI, recomputed from its printed inputs."""

from pathlib import Path

import numpy as np
import pytest
from support import digits, example

from fishlab import FishlabWarning, datasets, ypr

AGE = np.arange(301) / 10
MANUAL = {"step": 0.1, "plus_group": False, "convention": "end"}


def logistic(x, middle, steepness):
    return 1 / (1 + np.exp(-steepness * (x - middle)))


def bell(x, mode, sd):
    return np.exp(-((x - mode) ** 2) / (2 * sd**2))


def test_every_cell_of_the_beverton_holt_tables():
    """Beverton and Holt's yield tables for M/K of 0.5 and 2.

    As reprinted in DeAlteris, J., Course manual on fish stock assessment, University of Rhode
    Island, Kingston, chapter VI, tables 1 and 2, which credits Beverton and Holt (1957).
    """
    path = Path(__file__).with_name("beverton_holt_tables.csv")
    ratio, c, E, printed = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    assert len(printed) == 1618
    error = np.abs(ypr.beverton_holt_relative(E, c=c, M_over_K=ratio) - printed)
    cut_to_five_decimals = (ratio == 0.5) & (c == 0.16) & (E == 0.8)
    assert error[~cut_to_five_decimals].max() < 5.01e-7
    assert error[cut_to_five_decimals].item() < 1e-5


@example("manual-6.1")
def test_roundfish_entering_at_three_ages():
    fish = {"M": 0.1, "K": 0.2, "Winf": 10}
    yields = ypr.beverton_holt([0.2, 0.3, 2], tc=[3, 5, 10], **fish)
    assert list(yields) == digits("1.7004 2.0349 2.3598")
    for tc, expected in (3, "0.091664 0.16686 1.7120"), (5, "0.11654 0.28572 2.0354"):
        F01, Fmax = ypr.beverton_holt_reference_points(tc=tc, **fish).values()
        assert [F01, Fmax, ypr.beverton_holt(Fmax, tc=tc, **fish)] == digits(expected)
    with pytest.warns(FishlabWarning, match="no Fmax.*age 9.73"):
        late = ypr.beverton_holt_reference_points(tc=10, **fish)
    assert late["Fmax"] == np.inf and late["F01"] == digits("0.17050") and late.notes


@example("manual-6.2")
def test_roundfish_in_trawls_and_gillnets():
    length, sizes = 100 * (1 - np.exp(-0.2 * AGE)), np.arange(50, 101, 10)
    fish = {"weight": 1e-5 * length**3, "maturity": logistic(AGE, 3, 1), "M": 0.2, **MANUAL}
    for gears, F, spr, yields in (
        (logistic(length, sizes[:, None], 0.33), [3, 4], "31.64 29.73", "1.0389 1.0453"),
        (bell(length, sizes[:, None], 5), [2, 4], "26.91 23.24", "1.0496 1.0517"),
    ):
        grid = ypr.isopleths(F, sizes, selectivity=gears, **fish)
        assert grid["best_size"].tolist() == [80, 80]
        assert list(100 * grid["SPR"].loc[80]) == digits(spr)
        assert list(grid["YPR"].loc[80]) == digits(yields)

    shapes = [
        *(logistic(length, 80, s) for s in (2, 0.13)),
        *(bell(length, 80, s) for s in (2, 10)),
    ]
    result = ypr.per_recruit(3, selectivity=shapes, **fish)
    assert list(result["YPR"]) == digits("1.0167 0.96742 1.0244 0.95295")
    assert list(100 * result["SPR"]) == digits("39.01 18.61 34.77 13.35")
    heaviest = ypr.best_entry(M=0.2, K=0.2, Linf=100)
    assert list(heaviest.values()) == digits("6.9315 75.000")


@example("manual-ex-6.1")
@pytest.mark.parametrize(
    ("species", "F", "expected"),
    [
        ("cod", None, "8.5802 95.143 25.714 1.6096"),
        ("silver hake", None, "4.7468 37.340 10.669 0.056785"),
        ("yellowtail flounder", None, "3.7248 41.598 15.999 0.31598"),
        ("cod", 0.5, "7.0374 84.393 22.809 1.5293"),
        ("silver hake", 0.5, "3.4541 30.094 8.5983 0.049854"),
        ("yellowtail flounder", 0.5, "2.5976 37.046 14.248 0.27961"),
    ],
)
def test_a_mesh_for_each_groundfish(species, F, expected):
    fish = datasets.load("groundfish_life_history").set_index("species").loc[species]
    best = ypr.best_entry(F, **fish.drop("Winf"))
    most = ypr.beverton_holt(F or 1e9, tc=best["tc"], **fish[["M", "K", "Winf"]])
    assert [*best.values(), most] == digits(expected)


@example("manual-ex-6.2")
@pytest.mark.parametrize(
    ("curve", "size", "shape", "expected"),
    [
        (logistic, 35, 0.33, "0.27951 0.66246 0.32880 0.6213 12.53"),
        (logistic, 55, 0.33, "0.75417 0.83520 1.1566 0.8235 30.34"),
        (bell, 35, 5, "2.0825 0.25684 1.3313 0.1525 54.50"),
        (bell, 55, 5, "1.7720 0.70828 1.1596 0.5111 44.25"),
    ],
)
def test_summer_flounder(curve, size, shape, expected):
    length = 84 * (1 - np.exp(-0.21 * AGE))
    fish = {"weight": 1e-5 * length**3.07, "maturity": logistic(AGE, 2.37, 5), "M": 0.2, **MANUAL}
    fish["selectivity"] = curve(length, size, shape)
    points = ypr.reference_points(**fish, SPR=0.2)
    result = ypr.per_recruit([points["Fmax"], 0.5], **fish)
    (most, at_half), spr = result["YPR"], result["SPR"][1]
    assert [points["Fmax"], most, points["F20"], at_half, 100 * spr] == digits(expected)
