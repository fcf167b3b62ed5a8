"""Run ``python -m benchmarks [GROUP...]``, which prints a Markdown table, a row at a time."""

import os
import platform
import sys
import warnings

from benchmarks import commands, refits, sliders, website
from benchmarks.timing import HEADER
from fishlab import FishlabWarning

GROUPS = {
    "refits": refits.rows,
    "sliders": sliders.rows,
    "startup": commands.startup,
    "grading": commands.grading,
    "site": website.rows,
    "tests": commands.tests,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(GROUPS):
        sys.exit(f"There is no group {unknown.pop()!r}. Choose from: {', '.join(GROUPS)}.")
    warnings.simplefilter("ignore", FishlabWarning)
    print(f"{os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}\n")
    print(HEADER)
    for name in sys.argv[1:] or GROUPS:
        for row in GROUPS[name]():
            print(row, flush=True)
