import pytest

from fishlab.course.keys import EXERCISES


@pytest.fixture(autouse=True)
def no_keys_loaded():
    """Start each test as a new kernel would."""
    EXERCISES.clear()
