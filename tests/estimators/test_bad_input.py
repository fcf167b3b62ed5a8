"""Every estimator refuses bad input, and names it."""

import re
import warnings

import numpy as np
import pytest
from estimator_support import each_case, numeric, some_rows

from fishlab import FishlabWarning, FitError, InputError

pytestmark = pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")


def spoiled(case, name, bad):
    """Return an argument with its middle value replaced."""
    values = np.array(case.arguments[name], dtype=object)
    values.flat[values.size // 2] = bad
    return {name: values.tolist()}


@each_case()
def test_text_infinite_and_negative_values_are_refused_by_name(case):
    for name in numeric(case):
        for bad in ["12 cm", np.inf, *([] if name in case.signed else [-1])]:
            with pytest.raises(InputError, match=rf"\b{name}\b"):
                case(**spoiled(case, name, bad))


@each_case()
def test_a_missing_value_is_never_passed_over_in_silence(case):
    for name in numeric(case):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", FishlabWarning)
            try:
                said = case(**spoiled(case, name, np.nan)).notes
            except InputError as error:
                said = [str(error), *(str(warning.message) for warning in caught)]
        about_it = " ".join(words for words in said if re.search("missing|NaN|blank", words))
        assert re.search(rf"\b{name}\b", about_it), name


@each_case(lambda case: case.rows)
def test_columns_of_the_wrong_length_or_shape_are_refused(case):
    for name, values in case.rows.items():
        if len(case.rows) > 1:
            with pytest.raises(InputError, match=rf"\b{name}\b"):
                case(**{name: np.asarray(values)[:-1]})
        with pytest.raises(InputError, match="shape"):
            case(**{name: np.stack([np.stack([values] * 2, axis=-1)] * 2, axis=-1)})


@each_case(lambda case: case.rows)
def test_too_few_rows_are_refused(case):
    for count in range(case.fewest):
        with pytest.raises((InputError, FitError)):
            case(**some_rows(case, slice(count)))


@each_case(lambda case: case.once)
def test_a_repeated_age_or_year_is_noticed(case):
    values = np.array(case.rows[case.once])
    values[2] = values[1]
    try:
        assert set(case(**{case.once: values}).notes) - set(case().notes)
    except InputError as error:
        assert case.once in str(error)
