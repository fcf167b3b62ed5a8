"""Chapman (1961), on survival from the ages in a sample."""

import numpy as np
import pytest
from scipy import stats
from support import digits, example

from fishlab import mortality
from fishlab.mortality._chapman_robson import _from_age_total


@example("chapman-2.33")
def test_chapman_and_robson_over_every_possible_sample():
    # The sum of 50 geometric ages is negative binomial, so nothing need be simulated.
    T = np.arange(1, 600)
    chance, found = stats.nbinom(50, 0.4).pmf(T), _from_age_total(50, T)
    assert chance @ found["S"] == pytest.approx(0.6, abs=1e-12)
    assert chance @ (found["S"] - 0.6) ** 2 == pytest.approx(0.001965, rel=0.005)
    # The customary correction of Z overshoots the true 0.5108 by as much as it removes.
    assert [chance @ -np.log(found["S"]), chance @ found["Z"]] == pytest.approx(
        [0.5136, 0.5083], abs=2e-4
    )

    counts = [19, 12, 7, 5, 3, 2, 1, 1]
    fit, total = mortality.chapman_robson(range(8), counts), np.arange(8) @ counts
    assert (total, fit["S"]) == (76, digits("0.60800"))
    assert fit.se["S"] ** 2 == pytest.approx(76 / 125 * (76 / 125 - 75 / 124))
