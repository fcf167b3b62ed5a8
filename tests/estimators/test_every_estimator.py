"""The same checks, on every public estimator."""

import inspect
import pkgutil
import re
import warnings
from copy import deepcopy
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from estimator_cases import Perfect, all_cases
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import fishlab
from fishlab import FishlabWarning, FitError, InputError, Result

CASES = all_cases()
QUICK = settings(
    max_examples=8,
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
AWKWARD = [0, 0, 1, 1, 2, 0.5, 1e-300, 1e-9, 1e9, 1e300, np.nan]

pytestmark = pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")


def each_case(applies=lambda case: True):
    return pytest.mark.parametrize("case", list(filter(applies, CASES)), ids=lambda case: case.name)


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


def numeric(case):
    kinds = {name: np.asarray(value).dtype.kind for name, value in case.arguments.items()}
    return [name for name, kind in kinds.items() if kind in "iuf"]


def spoiled(case, name, bad):
    """Return an argument with its middle value replaced."""
    values = np.array(case.arguments[name], dtype=object)
    values.flat[values.size // 2] = bad
    return {name: values.tolist()}


def some_rows(case, rows):
    return {name: np.asarray(values)[rows] for name, values in case.rows.items()}


def assert_same(found, expected, rel=1e-5):
    for name, value in expected.items():
        value = np.asarray(value, dtype=float)
        near_zero = 1e-7 * np.max(np.abs(value), where=np.isfinite(value), initial=0) + 1e-300
        assert np.asarray(found[name]) == pytest.approx(value, rel, near_zero, nan_ok=True), name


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
        assert_same(result, case())
        assert "<b>" not in result._repr_html_()
        if labels == "text":
            # Read as mathematics, these labels could not be drawn.
            result.plot().figure.draw_without_rendering()


@each_case()
def test_inputs_are_left_unchanged(case):
    arrays = {name: np.array(case.arguments[name]) for name in numeric(case)}
    arrays = {name: values for name, values in arrays.items() if values.ndim}
    before = deepcopy(arrays)
    result = case(**arrays)
    np.testing.assert_equal(arrays, before)
    for values in arrays.values():
        values[...] = 0
    assert_same(result, case())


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
    factor, usual = 10**exponent, case()
    for names, powers in case.units.items():
        found = case(**{n: factor * np.asarray(case.arguments[n]) for n in names.split()})
        compared = [name for name in usual if powers.get(name, 0) is not None]
        assert_same(found, {n: np.asarray(usual[n]) * factor ** powers.get(n, 0) for n in compared})


@each_case(lambda case: case.rows and not case.order)
@QUICK
@given(data=st.data())
def test_the_order_of_the_rows_changes_nothing(case, data):
    rows = data.draw(st.permutations(range(len(next(iter(case.rows.values()))))))
    assert_same(case(**some_rows(case, rows)), case())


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
