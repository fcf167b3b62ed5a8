"""No value, however odd, gets a bare error or an unexplained NaN out of any estimator."""

import numpy as np
import pytest
from estimator_support import QUICK, each_case, numeric
from hypothesis import given, settings
from hypothesis import strategies as st

from fishlab import FitError, InputError

AWKWARD = [0, 0, 1, 1, 2, 0.5, 1e-300, 1e-9, 1e9, 1e300, np.nan]

pytestmark = pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")


@each_case()
@settings(QUICK, max_examples=25)
@given(data=st.data())
def test_any_input_gives_a_result_or_one_of_our_errors(case, data):
    changes = {}
    for name in data.draw(st.sets(st.sampled_from(numeric(case)), min_size=1, max_size=2)):
        values = np.array(case.arguments[name], dtype=float)
        start, step = data.draw(
            st.tuples(st.integers(0, min(3, values.size - 1)), st.integers(1, 9))
        )
        values.flat[start :: step if step < 4 else values.size] = data.draw(
            st.sampled_from(AWKWARD)
        )
        changes[name] = values
    try:
        result = case(**changes)
    except (InputError, FitError):
        return
    shown = np.concatenate(
        [np.delete(v, case.gaps.get(name, [])) for name, v in (*result.items(), *result.se.items())]
    )
    assert repr(result)
    assert result.notes or np.isfinite(shown).all()
