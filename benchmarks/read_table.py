"""Time read_table, and measure its peak memory, on simulated fish. Linux only."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

# Each file is read in a process of its own, so that the peak belongs to that file alone.
MEASURE = """
import sys, time, openpyxl, pandas, fishlab.tables
def peak():
    return next(int(l.split()[1]) for l in open("/proc/self/status") if "VmHWM" in l) / 1000
before, start = peak(), time.process_time()
fishlab.read_table(sys.argv[1])
print(f"{time.process_time() - start:.1f} s | {peak() - before:.0f} MB")
"""


def simulated_fish(rows: int) -> pd.DataFrame:
    """Return a table with a label that never repeats, a date and three columns of numbers."""
    rng = np.random.default_rng(1)
    length = rng.uniform(10, 90, rows)
    return pd.DataFrame(
        {
            "Tag": [f"A{i}" for i in range(rows)],
            "Date": pd.Timestamp(2020, 1, 1) + pd.to_timedelta(rng.integers(999, size=rows), "D"),
            "Age": rng.integers(1, 15, rows),
            "Length (cm)": length.round(1),
            "Weight (g)": (0.01 * length**3).round(2),
        }
    )


def main() -> None:
    """Print one row of a Markdown table for each file."""
    writers = {
        "CSV": lambda fish, path: fish.to_csv(path, index=False),
        "Semicolons, decimal commas, day first": lambda fish, path: fish.to_csv(
            path, index=False, sep=";", decimal=",", date_format="%d/%m/%Y"
        ),
        "xlsx": lambda fish, path: fish.to_excel(path, index=False),
    }
    with TemporaryDirectory() as folder:
        for name, write in writers.items():
            # A workbook of a million rows is over the limit when unpacked.
            for rows in (10_000, 100_000) if name == "xlsx" else (100_000, 1_000_000):
                path = Path(folder, "fish.xlsx" if name == "xlsx" else "fish.csv")
                write(simulated_fish(rows), path)
                cost = subprocess.check_output([sys.executable, "-c", MEASURE, path], text=True)
                print(
                    f"| {name} | {rows:,} | {path.stat().st_size / 1e6:.1f} MB | {cost.strip()} |"
                )


if __name__ == "__main__":
    main()
