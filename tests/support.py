"""What several test modules share."""

from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parent.parent


def digits(text):
    """Match numbers to the last digit written: digits("0.397"), or digits("56.92 0.397")."""
    words = [Decimal(word.replace(",", "")) for word in text.split()]
    matchers = [
        pytest.approx(float(word), rel=0, abs=0.5000001 * 10.0 ** word.as_tuple().exponent)
        for word in words
    ]
    return matchers[0] if len(matchers) == 1 else matchers


def example(name):
    """Give a test the id of the worked example or exercise that it recomputes."""

    def mark(test):
        named = pytest.mark.parametrize("worked_example", [pytest.param(name, id=name)])
        return pytest.mark.usefixtures("worked_example")(named(test))

    return mark


def assert_mean(values, expected):
    """Hold the mean of a simulation to four of its own standard errors."""
    error = np.std(values, ddof=1) / np.sqrt(np.size(values))
    assert np.mean(values) == pytest.approx(expected, abs=4 * error)


def assert_variance(values, expected):
    assert_mean((np.asarray(values) - np.mean(values)) ** 2, expected)
