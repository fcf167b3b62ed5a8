import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from fishlab import InputError, check, hint, progress
from fishlab._core.site import SITE_VARIABLE
from fishlab.course import Choice, Function, Key, Number, key, load_keys
from fishlab.course.keys import pack

A_FOR_Z = "That is the annual rate A; the question asks for Z."


@pytest.fixture
def keys():
    hints = ["A nudge.", "The formula, $Z = -\\ln S$."]
    square = Function(np.square, [(2.0,), (np.arange(3.0),)], slips={"Doubled.": lambda x: 2 * x})
    key("rate")(lambda: Key(Z=Number(np.log(2), "per year", slips={A_FOR_Z: 0.5}), hints=hints))
    key("two")(lambda: Key(N=Number([10, 20]), c=Choice("b", slips={"a": "Not a."}), hints=hints))
    key("square")(lambda: Key(f=square, hints=hints))


def reply(exercise, **answer):
    (part,) = answer
    return check(exercise, **answer).parts[part].reply


@pytest.mark.parametrize(
    "Z",
    [
        0.6931,
        0.693,
        np.float32(0.6931),
        np.array(0.6931),
        pd.Series([0.6931], [7]),
        Decimal(".693"),
    ],
)
def test_a_right_answer_is_right_in_any_type(keys, Z):
    assert check("rate", Z=Z).status == "correct"


@pytest.mark.parametrize(
    ("Z", "expected"),
    [
        (0.5, A_FOR_Z),
        (-0.693, "sign"),
        (69.3, "percentage"),
        (693, "units"),
        (0.68, "Close"),
        (3, "too high"),
        (np.nan, "NaN"),
        ("0.693", "text"),
        ((0, 693), "decimals with a point"),
        ({"Z": 0.693}, "Pick one"),
        (np.log, "function"),
    ],
)
def test_a_wrong_answer_gets_a_reply_that_fits(keys, Z, expected):
    assert check("rate", Z=Z).status == "incorrect"
    assert expected in reply("rate", Z=Z)


class Hostile:
    def __getattr__(self, name):
        raise RuntimeError(name)


ODDITIES = [Hostile(), object, [[1], [2, 3]], 10**400, 1j, b"x", set(), pd.DataFrame({"a": ["x"]})]


@pytest.mark.parametrize("given", [*ODDITIES, True, np.inf, [], lambda: 0], ids=type)
def test_check_never_raises_and_never_passes_nonsense(keys, given):
    outcomes = [check("rate", Z=given), check("two", N=given, c=given), check("square", f=given)]
    assert [feedback.status for feedback in outcomes] == ["incorrect"] * 3
    for feedback in [*outcomes, check(given), check("two", given, given), check("rate", z=given)]:
        assert feedback.status != "correct"
        assert repr(feedback) and feedback._repr_mimebundle_()
    assert "Name an exercise" in repr(hint(given))


def test_blank_is_not_attempted_and_half_done_is_not_correct(keys):
    assert check("two", N=..., c=...).status == "unattempted"
    assert check("square", f=lambda x: ...).status == "unattempted"
    half = check("two", N=[10, 20], c=...)
    assert (half.status, half.parts["c"].status) == ("incorrect", "unattempted")


def test_a_misnamed_answer_is_told_the_right_form(keys):
    assert 'check("rate", Z=...)' in repr(check("rate", z=0.693))
    assert check("rate", 0.693).status == "correct"


def test_choices_and_arrays(keys):
    assert check("two", N=pd.Series([10.05, 20]), c=" (B) ").status == "correct"
    assert reply("two", c="a") == "Not a."
    assert "one letter" in reply("two", c="a, b")
    assert "expects 2, and got 1" in reply("two", N=10)
    assert "look again at number 2." in reply("two", N=[10, 50])


def test_functions_are_tried_on_the_keys_inputs(keys):
    def in_place(x):
        x *= x
        return x

    assert [check("square", f=in_place).status for _ in range(2)] == ["correct"] * 2
    assert reply("square", f=lambda x: x + x) == "Doubled."
    assert "returns 4 and should return 0, 1, 4" in reply("square", f=lambda x: 4)
    assert "SystemExit" in reply("square", f=sys.exit)
    assert "return" in reply("square", f=lambda x: None)


def test_a_students_text_stays_text(keys):
    assert "<img" not in check("rate", Z="<img src=x>")._repr_mimebundle_()["text/html"]


def test_hints_come_one_at_a_time_and_stop_at_the_last(keys):
    assert [len(hint("rate").seen) for _ in range(3)] == [1, 2, 2]


def test_progress_follows_the_latest_check(keys):
    check("rate", Z=0.693), check("two", N=[10, 20], c="b"), check("square", f=np.square)
    assert progress().complete
    check("rate", Z=0.5)
    assert not progress().complete
    assert "2 of 3" in repr(progress())


def test_with_no_keys_or_a_broken_one_the_student_is_told():
    assert "Run the cells at the top" in repr(check("rate", Z=1))
    assert not progress().complete
    key("rate")(lambda: 1 / 0)
    assert "not your doing" in repr(check("rate", Z=1))


def test_only_the_site_shows_hints_and_answer(keys, monkeypatch):
    assert "0.6931" not in str(check("rate", Z=...)._repr_mimebundle_())
    monkeypatch.setenv(SITE_VARIABLE, "1")
    folded = check("rate", Z=...)._repr_mimebundle_()["text/markdown"]
    assert folded.count("<details>") == 3
    assert "0.6931 per year" in folded


@pytest.mark.parametrize(
    ("packed", "message"), [(pack("x = 1")[:-1], "damaged"), ("", "damaged"), ("9:", "newer")]
)
def test_keys_that_cannot_be_read_say_why(packed, message):
    with pytest.raises(InputError, match=message):
        load_keys(packed)


def test_a_wide_allowance_for_chance_is_not_mistaken_for_rounding():
    assert "numbers 1 and 2" in Number([0.2, 0.7], atol=0.1).judge([0.04, 0.5]).reply


def test_a_key_cannot_demand_more_than_three_figures():
    with pytest.raises(InputError, match="three figures"):
        Number(1, rtol=0.001)


def test_a_hint_in_plain_text_keeps_the_stars_of_its_code():
    key("stars")(lambda: Key(x=Number(1), hints=["Call `fit(**life)`."]))
    assert repr(hint("stars")) == "Hint 1 of 1. Call `fit(**life)`."
