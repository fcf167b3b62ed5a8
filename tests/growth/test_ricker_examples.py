"""Chapter 9 of Ricker (1975), against values recomputed from the printed data."""

import numpy as np
import pytest
from support import digits, example

from fishlab import datasets, growth, stats


def geometric(x, y):
    return stats.fit_line(x, y, method="geometric_mean")


def ciscoes(first, last):
    return datasets.load("cisco_growth").query(f"{first} <= age <= {last}")


@example("ricker-9.1")
@pytest.mark.filterwarnings("ignore:The correlation could be zero")
def test_herring_from_the_printed_logarithms():
    herring = datasets.load("herring_length_weight")
    x, y = (np.log10(herring[name]).round(3) for name in ("length", "weight"))
    # The table has 1.291 for log 19.5, and its sums follow it.
    x[herring["length"] == 19.5] = 1.291
    assert [x.sum(), y.sum()] == digits("63.896 100.712")
    ordinary, functional = stats.fit_line(x, y), geometric(x, y)
    assert [ordinary["slope"], ordinary["intercept"]] == digits("3.5721 -2.5506")
    assert [ordinary.se["slope"], ordinary["r2"] ** 0.5] == digits("0.097710 0.98251")
    assert [functional["slope"], functional["intercept"]] == digits("3.6356 -2.6318")
    assert list(functional.ci("slope")) == digits("3.4445 3.8374")
    by_age = [
        geometric(x[rows], y[rows])["slope"] for rows in herring.groupby("age").groups.values()
    ]
    assert by_age == digits("4.0320 3.1940 3.0589 3.4073 2.8193")

    means = np.log10(herring.groupby("age").mean()).round(3)
    between = [
        geometric(*table.to_numpy().T)["slope"] for table in (means, means.loc[herring["age"]])
    ]
    assert between == digits("3.5848 3.6434")


def test_herring_from_the_measurements():
    herring = datasets.load("herring_length_weight")
    fit = growth.fit_length_weight(herring["length"], herring["weight"], method="geometric_mean")
    assert [fit["b"], np.log10(fit["a"])] == digits("3.6230 -2.6156")
    on_logs = geometric(np.log(herring["length"]), np.log(herring["weight"]))
    assert fit.ci("b") == pytest.approx(on_logs.ci("slope"))
    assert np.log(fit.ci("a")) == pytest.approx(on_logs.ci("intercept"))


@example("ricker-9.2")
def test_true_and_population_growth_of_silver_lake_ciscoes():
    table = datasets.load("silver_lake_cisco").pivot(index="age", columns="ring", values="length")
    last, before_last = np.diag(table), np.diag(table, -1)
    population = growth.growth_rates(last[1:5], last[2:6], b=3)
    individual = growth.growth_rates(before_last[1:5], last[2:6], b=3)
    assert population["G"].tolist() == digits("0.28412 0.17549 0.10057 0.11322")
    assert individual["G"].tolist() == digits("0.57602 0.30474 0.24013 0.19679")


@example("ricker-9.3")
@pytest.mark.parametrize(
    ("last", "weighted", "expected"),
    [
        (9, False, "310.49 0.38861 0.10492"),
        (9, True, "308.78 0.40724 0.25242"),
        (11, False, "308.19 0.40689 0.20188"),
        (11, True, "308.05 0.41424 0.29360"),
    ],
)
def test_four_fits_to_the_vermilion_lake_ciscoes(last, weighted, expected):
    fish = ciscoes(3, last)
    weights = fish["fish"] if weighted else None
    fit = growth.fit_von_bertalanffy(fish["age"], fish["length"], weights=weights)
    assert list(fit.values()) == digits(expected)


@pytest.mark.parametrize(
    ("method", "expected"),
    [("geometric_mean", "0.69096 312.78"), ("least_squares", "0.68880 312.44")],
)
def test_walford_lines_of_the_ciscoes(method, expected):
    fish = ciscoes(3, 9)
    fit = growth.ford_walford(fish["age"], fish["length"], method=method)
    assert [np.exp(-fit["K"]), fit["Linf"]] == digits(expected)


@example("ricker-9.5")
@pytest.mark.parametrize(
    ("first", "expected"), [(3, "565.27 0.37638 1.9195"), (4, "545.41 0.47158 2.3350")]
)
def test_cisco_weights_without_an_exponent(first, expected):
    fish = ciscoes(first, 9)
    fit = growth.fit_von_bertalanffy_weight(fish["age"], fish["weight"], b=1)
    assert list(fit.values()) == digits(expected)
