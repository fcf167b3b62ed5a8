"""The manual's chapter V and Chapman's section 4, against values recomputed independently."""

import numpy as np
import pytest
from scipy.stats import norm
from support import digits, example

from fishlab import FishlabWarning, datasets, selectivity


def codend(name, method, mesh):
    fish = datasets.load(name).dropna()
    columns = fish["length"], fish["codend"], fish["cover"]
    return selectivity.fit_covered_codend(*columns, method=method, mesh=mesh)


def slope_and_L50(fit):
    return [np.log(9) / fit["SR"], fit["L50"]]


def holt(table):
    with pytest.warns(FishlabWarning, match="only one net of a pair"):
        return selectivity.holt(table.index, table, table.columns)


def by_mesh(name):
    return datasets.load(name).pivot(index="length", columns="mesh", values="catch")


@example("manual-5.1")
def test_a_covered_codend_three_ways():
    name = "covered_codend_example"
    with pytest.warns(FishlabWarning, match=r"all or none were kept \(10, 70 and 80\)"):
        line = codend(name, "linear", 12)
    assert list(line.values()) == digits("38.089 12.718 3.1741")
    shares = "0.008 0.042 0.198 0.582 0.887 0.978 0.996 0.999"
    assert list(line.predict(range(10, 81, 10))) == digits(shares)
    assert slope_and_L50(codend(name, "nonlinear", 12)) == digits("0.13034 39.842")
    with pytest.warns(FishlabWarning, match="stray from the curve"):
        assert slope_and_L50(codend(name, "binomial", 12)) == digits("0.13816 40.166")


@example("manual-5.2")
def test_holts_method_on_a_pair_of_nets():
    fit = holt(by_mesh("gillnet_example"))
    assert [fit["selection_factor"], fit["sd"], *fit["mode"]] == digits(
        "2.5154 1.1956 20.375 22.890"
    )
    assert fit["sd"] ** 2 == digits("1.4294")


@example("manual-ex-5.1")
def test_yellowtail_flounder():
    name = "yellowtail_covered_codend"
    with pytest.warns(FishlabWarning, match="no logit"):
        assert list(codend(name, "linear", 14).values()) == digits("24.376 6.3313 1.7411")
    assert slope_and_L50(codend(name, "nonlinear", 14)) == digits("0.34449 24.907")
    assert slope_and_L50(codend(name, "binomial", 14)) == digits("0.36524 24.596")


@example("manual-ex-5.2")
def test_cod_by_the_ratio_of_alternate_hauls():
    length, test, control = datasets.load("cod_alternate_hauls").to_numpy().T
    fit = selectivity.fit_alternate_hauls(length, test, control, method="ratio", mesh=14)
    assert [*fit.values(), fit.rss] == digits("57.591 15.595 4.1136 0.124215")
    capped = np.minimum(test, control)
    fit = selectivity.fit_alternate_hauls(length, capped, control, method="ratio")
    assert slope_and_L50(fit) == digits("0.13713 57.665")


@example("manual-ex-5.3")
def test_cod_in_three_gillnets():
    table = by_mesh("cod_gillnet")
    for meshes, expected in [
        ([13.6, 14.8], "5.0629 59.038 64.247"),
        ([14.8, 16.0], "5.3641 61.672 66.673"),
        ([13.6, 14.8, 16.0], "5.2135 57.855 62.960 68.065"),
    ]:
        fit = holt(table[meshes])
        assert [fit["sd"], *fit["mode"]] == digits(expected)
    middle = table.loc[54:64]
    fit = selectivity.holt(middle.index, middle, middle.columns)
    assert [fit["sd"], fit["selection_factor"]] == digits("4.3658 4.1052")


@example("chapman-4.7")
def test_nets_of_unequal_power_with_chapmans_normal_ogive():
    length = np.arange(20, 41, 2)
    control = 2500 * norm.pdf(length, 30, 7) / norm.pdf(length, 30, 7).sum()
    test = 2 * control * norm.cdf(length, 28, 3)
    fit = selectivity.fit_alternate_hauls(length, test.round(), control.round())
    # A logistic curve is close to a normal ogive, but is not one.
    assert fit["L50"] == pytest.approx(28, abs=0.2)
    assert fit["SR"] == pytest.approx(2 * 3 * norm.ppf(0.75), rel=0.1)
    assert fit["split"] / (1 - fit["split"]) == pytest.approx(2, rel=0.02)
