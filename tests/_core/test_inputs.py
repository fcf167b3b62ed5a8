import numpy as np
import pandas as pd
import pytest

from fishlab import FishlabWarning, InputError
from fishlab._core.columns import columns
from fishlab._core.errors import Notes
from fishlab._core.inputs import FINITE, POSITIVE, array, listing


@pytest.mark.parametrize(
    "value",
    [
        [12, None, 31],
        pd.Series([12, pd.NA, 31], dtype="Int64"),
        pd.Series([12, pd.NA, 31], dtype=object),
        np.ma.array([12, 99, 31], mask=[0, 1, 0]),
    ],
)
def test_every_spelling_of_missing_becomes_nan(value):
    assert array("length", value) == pytest.approx([12, np.nan, 31], nan_ok=True)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ([12, "15+", 31], r"length must be numbers.*position 1 is '15\+'"),
        (pd.Series([12, -3, -4], index=[1990, 1991, 1992]), r"row 1991 is -3 \(and 1 more"),
        ([12, np.inf], "must be finite.*position 1 is inf"),
        ([[1, 2], [3]], "unequal length"),
        (pd.to_datetime(["2020-01-01"]), "dates"),
        ([1 + 2j], "must be numbers"),
        ({"a": 1}, "must be numbers"),
    ],
)
def test_an_error_names_the_argument_the_place_and_the_value(value, message):
    with pytest.raises(InputError, match=message):
        array("length", value, POSITIVE)


def test_the_callers_array_is_not_shared():
    given = np.array([1.0, 2.0])
    assert not np.shares_memory(array("x", given), given)


def test_a_missing_row_is_counted_placed_and_blamed_on_the_callers_line():
    notes = Notes()
    data = columns(age=([1, 2, 3, 4], FINITE), length=([12, 15, np.nan, 31], FINITE))
    with pytest.warns(FishlabWarning) as caught:
        kept = data.without_missing(notes)
    assert notes == ["Left out 1 of 4 rows: length is missing at position 2."]
    assert kept["age"].tolist() == [1, 2, 4]
    assert caught[0].filename == __file__


def test_columns_must_match_in_length():
    with pytest.raises(InputError, match="age has 2 and length has 3"):
        columns(age=([1, 2], FINITE), length=([1, 2, 3], FINITE))


def test_series_in_different_orders_are_not_paired_by_guesswork():
    age = pd.Series([1, 2, 3], index=["a", "b", "c"])
    with pytest.raises(InputError, match="different order"):
        columns(age=(age, FINITE), length=(age[::-1], FINITE))


def test_listing_reads_as_english():
    assert listing([1.0]) == "1"
    assert listing([1.0, 2.5, "x"]) == "1, 2.5 and x"
    assert listing(range(50), most=3) == "0, 1 and 48 more"
