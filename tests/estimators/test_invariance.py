"""Every estimator recovers the truth, whatever the unit and the order of the rows."""

import numpy as np
import pytest
from estimator_cases import Perfect
from estimator_support import QUICK, assert_same, each_case, some_rows
from hypothesis import given
from hypothesis import strategies as st

pytestmark = pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")


@each_case(lambda case: isinstance(case.perfect, Perfect))
@QUICK
@given(data=st.data())
def test_data_without_noise_return_what_made_them(case, data):
    truth = {name: data.draw(st.floats(*ends), name) for name, ends in case.perfect.ranges.items()}
    result = case(**case.perfect.make(**truth))
    assert {name: result[name] for name in truth} == pytest.approx(truth, rel=case.perfect.rtol)


@each_case(lambda case: isinstance(case.units, dict))
@QUICK
@given(exponent=st.floats(-4, 4))
def test_a_change_of_unit_changes_only_the_unit(case, exponent):
    factor, usual = 10**exponent, case.usual
    for names, powers in case.units.items():
        found = case(**{n: factor * np.asarray(case.arguments[n]) for n in names.split()})
        compared = [name for name in usual if powers.get(name, 0) is not None]
        assert_same(found, {n: np.asarray(usual[n]) * factor ** powers.get(n, 0) for n in compared})


@each_case(lambda case: case.rows and not case.order)
@QUICK
@given(data=st.data())
def test_the_order_of_the_rows_changes_nothing(case, data):
    rows = data.draw(st.permutations(range(len(next(iter(case.rows.values()))))))
    assert_same(case(**some_rows(case, rows)), case.usual)
