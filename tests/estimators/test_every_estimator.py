"""Every public estimator has a case, shows its result, and leaves its input alone."""

import inspect
import pkgutil
import warnings
from copy import deepcopy
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from estimator_support import CASES, assert_same, each_case, numeric
from matplotlib.figure import Figure

import fishlab
from fishlab import FishlabWarning, InputError, Result

pytestmark = pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")


def public_estimators():
    """Find every public function that is annotated as returning a kind of Result."""
    for part in pkgutil.iter_modules(fishlab.__path__):
        if not part.name.startswith("_") and part.name not in ("course", "explore"):
            module = import_module(f"fishlab.{part.name}")
            for function in filter(
                inspect.isfunction, (getattr(module, n) for n in module.__all__)
            ):
                returned = inspect.signature(function).return_annotation
                if isinstance(returned, str):
                    returned = inspect.unwrap(function).__globals__.get(returned)
                if inspect.isclass(returned) and issubclass(returned, Result):
                    yield pytest.param(function, id=f"{part.name}.{function.__name__}")


@pytest.mark.parametrize("function", list(public_estimators()))
def test_every_public_estimator_is_guarded_and_has_a_case(function):
    assert function in {case.function for case in CASES}, "add it to its topic's cases.py"
    assert hasattr(function, "__wrapped__"), "decorate it with @estimator"


@each_case()
def test_a_result_shows_itself_and_repeats_its_warnings(case):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FishlabWarning)
        result = case()
    assert result.notes == tuple(str(warning.message) for warning in caught)
    assert result.method in repr(result) and result.equation and result._repr_html_()
    assert result.plot().has_data()
    wide, narrow = (result.to_frame(level).dropna() for level in (0.95, 0.5))
    uncertain = (wide["upper"] - wide["lower"]).between(1e-12, 1e300)
    assert ((narrow["upper"] - narrow["lower"]) < (wide["upper"] - wide["lower"]))[uncertain].all()
    if result.resampling:
        assert result.bootstrap(20, seed=1).samples.equals(result.bootstrap(20, seed=1).samples)


@each_case(lambda case: case.rows)
@pytest.mark.parametrize("labels", ["text", "gapped", "repeated"])
def test_pandas_objects_with_odd_indexes_give_the_same_numbers(case, labels):
    count = len(next(iter(case.rows.values())))
    index = {
        "text": [f"<b>${i}_^$" for i in range(count)],
        "gapped": 7 * np.arange(count)[::-1] + 3,
        "repeated": [0] * count,
    }[labels]
    framed = {
        name: (pd.Series if np.ndim(values) == 1 else pd.DataFrame)(np.asarray(values), index)
        for name, values in case.rows.items()
    }
    try:
        result = case(**framed)
    except InputError:
        # Numbers that label a series in time are its years, and these are not in order.
        assert case.order and labels != "text"
    else:
        assert_same(result, case.usual)
        assert "<b>" not in result._repr_html_()
        if labels == "text":
            # Read as mathematics, these labels could not be drawn.
            result.plot(Figure().subplots()).figure.draw_without_rendering()


@each_case()
def test_inputs_are_left_unchanged(case):
    arrays = {name: np.array(case.arguments[name]) for name in numeric(case)}
    arrays = {name: values for name, values in arrays.items() if values.ndim}
    before = deepcopy(arrays)
    result = case(**arrays)
    np.testing.assert_equal(arrays, before)
    for values in arrays.values():
        values[...] = 0
    assert_same(result, case.usual)
