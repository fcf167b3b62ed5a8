import numpy as np
import pandas as pd
import pytest

from fishlab import FishlabWarning, InputError, datasets, growth

NAN = np.nan
# Three fish whose scales are (length - 30) / 50 across, caught 10 mm past their last ring.
TRUE = np.array([[80, NAN, NAN], [90, 150, NAN], [70, 130, 180]])
LENGTH = np.nanmax(TRUE, axis=1) + 10
RADIUS, ANNULI = (LENGTH - 30) / 50, (TRUE - 30) / 50


def test_three_rates_of_one_doubling():
    rates = growth.growth_rates(10, 40, years=2, b=3)
    assert list(rates.values()) == pytest.approx([15, 1, np.log(2), np.log(8)])
    assert growth.growth_rates(pd.Series({"a": 10}), 5)["relative"].to_dict() == {"a": -0.5}


def test_relative_condition_has_no_trend_where_fultons_has():
    _, length, weight = datasets.load("herring_length_weight").to_numpy().T
    fit = growth.fit_length_weight(length, weight)
    fulton = np.log(growth.condition_factor(length, weight))
    relative = np.log(growth.condition_factor(length, weight, **fit))
    assert np.polyfit(np.log(length), fulton, 1)[0] == pytest.approx(fit["b"] - 3)
    assert np.polyfit(np.log(length), relative, 1) == pytest.approx([0, 0], abs=1e-9)
    assert growth.condition_factor(10 * length, weight, a=1e-5) == pytest.approx(np.exp(fulton))


def test_back_calculation_returns_the_true_history_with_its_labels():
    fish = pd.DataFrame({"length": LENGTH, "radius": RADIUS}, index=list("xyz"))
    found = growth.back_calculate(fish["length"], fish["radius"], pd.DataFrame(ANNULI, fish.index))
    assert found["intercept"] == pytest.approx(30)
    assert found["length"].to_numpy() == pytest.approx(TRUE, nan_ok=True)
    assert found["length"].loc["z", 2] == found["mean"].loc[3, 2] == pytest.approx(130)


def test_an_ignored_intercept_makes_a_false_lee_effect():
    found = growth.back_calculate([100, 200], [1.4, 3.4], [[1, NAN], [1, 3]], intercept=0)
    assert found["mean"][1].tolist() == pytest.approx([100 / 1.4, 200 / 3.4])


def test_a_fish_with_no_ring_helps_the_line_and_has_no_history():
    found = growth.back_calculate([*LENGTH, 55], [*RADIUS, 0.5], [*ANNULI, [NAN] * 3])
    assert found.n == 4 and found["mean"].index.tolist() == [1, 2, 3]


def test_a_missing_length_drops_that_fishs_rings_too():
    with pytest.warns(FishlabWarning, match="length is missing"):
        found = growth.back_calculate([90, NAN, 190], RADIUS, ANNULI, intercept=30)
    assert found["length"].to_numpy() == pytest.approx(TRUE[[0, 2]], nan_ok=True)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"annuli": ANNULI * 10}, "within radius"),
        ({"annuli": np.diff(ANNULI, prepend=0)}, "add them up"),
        ({"annuli": ANNULI * NAN}, "every fish"),
        ({"intercept": 95}, "would have shrunk"),
    ],
)
def test_impossible_scales_are_refused(changes, words):
    with pytest.raises(InputError, match=words):
        growth.back_calculate(**{"length": LENGTH, "radius": RADIUS, "annuli": ANNULI} | changes)
