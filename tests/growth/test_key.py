import numpy as np
import pandas as pd
import pytest

from fishlab import FishlabWarning, FitError, InputError, growth

AGED = pd.DataFrame([[8, 2, 0], [3, 6, 1], [0, 1, 4]], index=[20, 25, 30], columns=[2, 3, 4])
MEASURED = pd.Series({20: 100, 25: 50, 30: 10})
NUMBER = np.array([95, 52, 13])


def test_classes_are_matched_by_label_or_else_by_position():
    for aged, measured in (
        (AGED, MEASURED[::-1]),
        (AGED, MEASURED.reset_index(drop=True)),
        (AGED.reset_index(drop=True), MEASURED),
        (AGED, MEASURED.tolist()),
    ):
        found = growth.age_length_key(aged, measured)["number"]
        assert found.to_dict() == pytest.approx(dict(zip([2, 3, 4], NUMBER)))


def test_a_class_that_was_never_aged_is_omitted_or_borrows_and_says_so():
    measured = pd.concat([pd.Series({45: 40}), MEASURED])
    with pytest.warns(FishlabWarning, match="length 45. The 40 measured there, 20.0% of all"):
        omitted = growth.age_length_key(AGED, measured)
    with pytest.warns(FishlabWarning, match="nearest aged class"):
        borrowed = growth.age_length_key(AGED, measured, unaged="nearest")
    assert omitted["proportion"].to_numpy() == pytest.approx(NUMBER / 160)
    assert borrowed["number"].to_numpy() == pytest.approx(NUMBER + np.array([0, 8, 32]))
    assert (omitted.n, borrowed.n) == (160, 200)


def test_a_gap_borrows_equally_from_both_sides():
    with pytest.warns(FishlabWarning, match="position 1"):
        found = growth.age_length_key([[5, 0], [0, 0], [0, 5]], [10, 6, 20], unaged="nearest")
    assert found["number"] == pytest.approx([13, 23])


def test_the_standard_error_is_the_scatter_of_repeated_surveys():
    rng = np.random.default_rng(1)
    classes, key = np.array([0.6, 0.3, 0.1]), np.array([[0.8, 0.2], [0.4, 0.6], [0.1, 0.9]])
    fits = [
        growth.age_length_key(rng.multinomial(12, key), rng.multinomial(300, classes))
        for _ in range(1000)
    ]
    found, se = np.transpose([(fit["proportion"][0], fit.se["proportion"][0]) for fit in fits])
    assert found.mean() == pytest.approx(classes @ key[:, 0], abs=0.008)
    assert np.sqrt(np.mean(se**2)) == pytest.approx(found.std(), rel=0.07)
    assert fits[0].bootstrap(seed=1).se["proportion"][0] == pytest.approx(se[0], rel=0.12)


def test_an_age_that_nobody_has_is_zero():
    found = growth.age_length_key([[5, 0], [4, 0]], [10, 6])
    assert np.array(found.ci("proportion")).tolist() == [[1, 0], [1, 0]]


@pytest.mark.parametrize(
    ("aged", "measured", "words"),
    [
        (AGED.replace(0, np.nan), MEASURED, "blank cells"),
        (AGED, [100, 50, 3], "More fish were aged than measured at length 30"),
        (AGED, MEASURED / 160, "not in whole fish"),
        (AGED, MEASURED[:2], "fish aged at 30"),
        ([[4, 1], [0, 1]], [9, 9], "One aged fish"),
    ],
)
def test_doubtful_tables_are_flagged(aged, measured, words):
    with pytest.warns(FishlabWarning, match=words):
        growth.age_length_key(aged, measured)


def test_tables_that_are_no_key_are_refused():
    with pytest.raises(InputError, match="one called 'length'"):
        growth.age_length_key(AGED.reset_index(names="length"), MEASURED)
    with pytest.raises(InputError, match="same length classes"):
        growth.age_length_key(AGED, MEASURED.set_axis([200, 250, 300]))
    with pytest.raises(FitError, match="no key"):
        growth.age_length_key(0 * AGED, MEASURED)
