from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats as reference
from support import digits, example

from fishlab import InputError, stats


@example("ricker-appendix-2")
def test_all_of_rickers_table_of_poisson_limits():
    table = pd.read_csv(Path(__file__).with_name("ricker_poisson_limits.csv"))
    found = stats.poisson_limits(table["count"])
    assert table["count"].tolist() == list(range(51))
    for level in 95, 99:
        printed = table[[f"lower_{level}", f"upper_{level}"]].to_numpy().T
        assert np.array(found.ci("mean", level / 100)) == pytest.approx(printed, abs=0.2)
    assert found.ci("mean")[0][1] == digits("0.02532")
    assert found.ci("mean", 0.99)[1][11] == digits("22.779")
    assert list(stats.poisson_limits(50).ci("mean")) == digits("37.11 65.92")


def test_a_poisson_limit_leaves_the_count_in_its_tail():
    lower, upper = stats.poisson_limits(7).ci("mean", 0.9)
    tails = reference.poisson.sf(6, lower), reference.poisson.cdf(7, upper)
    assert tails == pytest.approx((0.05, 0.05))


@pytest.mark.parametrize("count", [0, 1, 57, 177])
def test_binomial_limits_are_those_of_scipy(count):
    expected = reference.binomtest(count, 177).proportion_ci(0.9)
    assert stats.binomial_limits(count, 177).ci("proportion", 0.9) == pytest.approx(expected)


def test_labels_are_kept_and_never_crossed():
    mature = pd.Series([2, 9], index=["small", "large"])
    found = stats.binomial_limits(mature, 10)
    assert found["proportion"].to_dict() == {"small": 0.2, "large": 0.9}
    assert found.ci("proportion")[0].index.equals(mature.index)
    with pytest.raises(InputError, match="different order"):
        stats.binomial_limits(mature, mature[::-1] + 10)


@pytest.mark.parametrize(
    ("count", "total", "words"),
    [(12, 10, "must not exceed"), (0.4, 10, "count"), (0, 0, "at least 1"), ([], 5, "empty")],
)
def test_impossible_counts_are_refused(count, total, words):
    with pytest.raises(InputError, match=words):
        stats.binomial_limits(count, total)
