"""The selection curves against their definitions."""

import numpy as np
import pytest

from fishlab import InputError, selectivity


def test_the_selection_range_runs_from_a_quarter_to_three_quarters():
    assert selectivity.logistic([27, 30, 33], 30, 6) == pytest.approx([0.25, 0.5, 0.75])


def test_a_dome_is_one_at_its_mode_and_half_at_its_half_width():
    half_width = 4 * np.sqrt(2 * np.log(2))
    lengths = [50 - half_width, 50, 50 + half_width]
    assert selectivity.dome(lengths, 50, 4) == pytest.approx([0.5, 1, 0.5])


def test_the_narrowest_curves_reach_their_limits_without_overflow():
    assert selectivity.logistic([0, 30, 1e300], 30, 1e-300).tolist() == [0, 0.5, 1]
    assert selectivity.dome([0, 30, 1e300], 30, 1e-300).tolist() == [0, 1, 0]


@pytest.mark.parametrize("curve", [selectivity.logistic, selectivity.dome])
def test_curves_broadcast_and_refuse_impossible_values(curve):
    assert curve(np.ones((4, 1)), [1, 2, 3], 2).shape == (4, 3)
    assert isinstance(curve(1, 2, 3), float)
    with pytest.raises(InputError, match="above zero"):
        curve(30, 30, 0)
    with pytest.raises(InputError, match="length must be zero or more"):
        curve(-1, 30, 5)
