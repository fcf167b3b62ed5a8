import numpy as np
import pandas as pd
import pytest

from fishlab import FishlabWarning, FitError, InputError, cohort

LIFE = {"Linf": 80, "K": 0.2, "M": 0.3}


def test_classes_that_last_a_year_are_ages():
    length, F = 80 * (1 - np.exp(-0.2 * np.arange(1, 6))), np.array([0.1, 0.3, 0.6, 0.6, 0.6])
    N = 1000 * np.exp(-np.cumsum([0, *(F[:-1] + 0.3)]))
    catch = (N - [*N[1:], 0]) * F / (F + 0.3)
    ahead = cohort.project_by_length(length, 1000, F=F, **LIFE)
    assert ahead["N"] == pytest.approx(N) and ahead["catch"] == pytest.approx(catch)

    pope = [catch[-1] * 1.5]
    for C in catch[-2::-1]:
        pope.insert(0, pope[0] * np.exp(0.3) + C * np.exp(0.15))
    assert cohort.jones(length, catch, terminal_E=2 / 3, **LIFE)["N"] == pytest.approx(pope)


def test_narrow_classes_return_the_truth():
    length = np.arange(10, 60, 0.1)
    N = 1000 * ((80 - length) / 70) ** (0.8 / 0.2)
    found = cohort.jones(length, (N - [*N[1:], 0]) * 0.5 / 0.8, terminal_E=0.5 / 0.8, **LIFE)
    assert found["N"] == pytest.approx(N, rel=1e-4)
    assert found["F"] == pytest.approx(0.5, rel=1e-4)
    assert found["E"] == pytest.approx(0.625, rel=1e-4)


def test_estimates_stay_with_their_rows_in_any_order():
    fish = pd.DataFrame(
        {"length": [20, 30, 40, 50], "catch": [5, 40, 30, 9], "M": [0.5, 0.4, 0.3, 0.2]}, [*"abcd"]
    )

    def both(rows):
        life = LIFE | {"M": rows["M"]}
        back = cohort.jones(rows["length"], rows["catch"], terminal_E=0.5, **life)
        ahead = cohort.project_by_length(rows["length"], 100, F=back["F"], **life)
        return rows.assign(**back, again=ahead["catch"])

    pd.testing.assert_frame_equal(both(fish.loc[[*"cadb"]]).sort_index(), both(fish))


def test_a_class_that_takes_too_long_to_cross_is_reported():
    with pytest.warns(FishlabWarning, match="class that starts at 70"):
        cohort.jones([60, 65, 70, 79], [30, 20, 10, 2], terminal_E=0.5, **LIFE)


@pytest.mark.parametrize(
    ("catch", "options", "error", "message"),
    [
        ([9, 5, 1], {"Linf": 70}, InputError, "Pool the longest classes"),
        ([9, 5, 1], {"terminal_E": 1.2}, InputError, "not the rate F"),
        ([0, 0, 0], {}, FitError, "Every catch is 0"),
    ],
)
def test_what_jones_cannot_answer(catch, options, error, message):
    with pytest.raises(error, match=message):
        cohort.jones([50, 60, 70], catch, **LIFE | {"terminal_E": 0.5} | options)


def test_lengths_in_the_wrong_unit_are_not_projected():
    with pytest.raises(InputError, match="Check their units"):
        cohort.project_by_length([200, 300], 1000, F=0.5, **LIFE)
