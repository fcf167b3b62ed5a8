"""Settings for every test, including the notebooks and the examples in docstrings."""

import os

# Tests run side by side, so each keeps to one thread. Kernels inherit this.
os.environ.setdefault("OMP_NUM_THREADS", "1")
