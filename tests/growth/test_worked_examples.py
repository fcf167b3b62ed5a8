"""The manual's chapter III, against values recomputed independently from its data."""

import numpy as np
import pytest
from support import digits, example

from fishlab import FishlabWarning, datasets, growth


def fit(method, name):
    data = datasets.load(name)
    return method(data["age"], data["length"])


def parameters(result):
    return [result["Linf"], result["K"], result["t0"]]


@example("manual-3.1")
def test_gulland_holt():
    result = fit(growth.gulland_holt, "growth_example")
    assert parameters(result) == digits("56.921 0.39713 -0.48842")
    assert result["K"] * result["Linf"] == digits("22.605")


@example("manual-3.2")
def test_ford_walford():
    result = fit(growth.ford_walford, "growth_example")
    assert parameters(result) == digits("56.842 0.40516 -0.45328")
    assert np.exp(-result["K"]) == digits("0.66687")


@example("manual-3.3")
def test_least_squares_with_t0_free_and_held():
    data = datasets.load("growth_example")
    free = growth.fit_von_bertalanffy(data["age"], data["length"])
    held = growth.fit_von_bertalanffy(data["age"], data["length"], fixed={"t0": 0})
    assert [*parameters(free), free.rss] == digits("57.475 0.38535 -0.49199 0.97139")
    assert [held["Linf"], held["K"], held.rss] == digits("54.420 0.54302 10.492")
    assert held["t0"] == 0


@example("manual-3.4")
def test_sums_of_squares_of_the_three_methods():
    methods = growth.gulland_holt, growth.ford_walford, growth.fit_von_bertalanffy
    assert [fit(m, "growth_example").rss for m in methods] == digits("1.2433 1.2865 0.97139")


@example("manual-ex-3.1")
def test_mackerel():
    by_plot = fit(growth.ford_walford, "mackerel_growth")
    curve = fit(growth.fit_von_bertalanffy, "mackerel_growth")
    assert parameters(by_plot) == digits("42.996 0.30980 -0.40978")
    assert [*parameters(curve), curve.rss] == digits("43.336 0.30193 -0.42347 0.36651")


@example("manual-ex-3.2")
def test_herring():
    by_plot = fit(growth.gulland_holt, "herring_growth")
    curve = fit(growth.fit_von_bertalanffy, "herring_growth")
    assert parameters(by_plot) == digits("38.405 0.20493 -2.4810")
    assert [*parameters(curve), curve.rss] == digits("38.126 0.20154 -2.6801 1.1581")


@example("manual-ex-3.3")
def test_striped_bass_as_fish_and_as_means():
    by_age = datasets.load("striped_bass_length_at_age").groupby("age")["length"]
    means, counts = by_age.mean(), by_age.size()
    with pytest.warns(FishlabWarning, match="poorly determined"):
        fish = fit(growth.fit_von_bertalanffy, "striped_bass_length_at_age")
        plain = growth.fit_von_bertalanffy(means.index, means)
        weighted = growth.fit_von_bertalanffy(means.index, means, weights=counts)
    assert parameters(fish) == digits("62.216 0.057816 -2.5143")
    at_those = fish.y - 62.216 * (1 - np.exp(-0.057816 * (fish.x + 2.5143)))
    assert fish.rss == pytest.approx(at_those @ at_those, rel=1e-8)
    assert [*parameters(plain), plain.rss] == digits("56.494 0.061489 -3.2427 235.88")
    assert parameters(weighted) == digits("62.216 0.057816 -2.5143")
    assert list(fish.se.values()) == digits("18.5 0.035 1.99")


@example("manual-2.5")
def test_weight_at_length_both_ways():
    data = datasets.load("length_weight")
    on_logs = growth.fit_length_weight(data["length"], data["weight"])
    direct = growth.fit_length_weight(data["length"], data["weight"], method="nonlinear")
    assert [on_logs["a"], on_logs["b"]] == digits("0.0055446 3.1273")
    assert [direct["a"], direct["b"], direct.rss] == digits("0.0083240 3.0342 10249")


def test_ciscoes_of_ricker_table_9_5():
    cisco = datasets.load("cisco_growth")
    older = cisco[cisco["age"] >= 3]
    curve = growth.fit_von_bertalanffy(older["age"], older["length"], weights=older["fish"])
    assert parameters(curve) == digits("308.05 0.41424 0.29360")

    weight = growth.fit_gompertz(cisco["age"], cisco["weight"])
    G = np.exp(weight["g"] * weight["ti"])
    assert [weight["asymptote"] * np.exp(-G), G, weight["g"]] == digits("3.2975 5.1123 0.53568")
