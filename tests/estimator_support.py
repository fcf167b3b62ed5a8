"""What the tests that walk every estimator share."""

import numpy as np
import pytest
from estimator_cases import all_cases
from hypothesis import HealthCheck, Phase, settings

CASES = all_cases()
QUICK = settings(
    max_examples=8,
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)


def each_case(applies=lambda case: True):
    return pytest.mark.parametrize("case", list(filter(applies, CASES)), ids=lambda case: case.name)


def numeric(case):
    kinds = {name: np.asarray(value).dtype.kind for name, value in case.arguments.items()}
    return [name for name, kind in kinds.items() if kind in "iuf"]


def some_rows(case, rows):
    return {name: np.asarray(values)[rows] for name, values in case.rows.items()}


def assert_same(found, expected, rel=1e-5):
    for name, value in expected.items():
        value = np.asarray(value, dtype=float)
        near_zero = 1e-7 * np.max(np.abs(value), where=np.isfinite(value), initial=0) + 1e-300
        assert np.asarray(found[name]) == pytest.approx(value, rel, near_zero, nan_ok=True), name
