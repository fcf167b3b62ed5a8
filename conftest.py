"""Settings for every test, including the notebooks and the examples in docstrings."""

import os

import pytest

# Tests run side by side, so each keeps to one thread. Kernels inherit this.
os.environ.setdefault("OMP_NUM_THREADS", "1")


def pytest_collection_finish(session: pytest.Session) -> None:
    """Spare each notebook the seconds that a new kernel spends on imports."""
    if any(item.path.suffix == ".ipynb" for item in session.items):
        from fishlab.course.warm_kernels import use_warm_kernels

        use_warm_kernels()
