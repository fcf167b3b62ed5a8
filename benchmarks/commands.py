"""How long the package takes to start, to grade a class and to test itself."""

import csv
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.timing import ROOT, Row, command_time, shown

_FISHLAB = Path(sys.executable).with_name("fishlab")
_NOTEBOOK = "04-mortality.ipynb"


def startup() -> Iterator[Row]:
    """Time the import and the help beside the import of NumPy, each in a new process."""
    numpy = command_time(sys.executable, "-c", "import numpy", repeats=9)
    for work, words in {
        "import fishlab": (sys.executable, "-c", "import fishlab"),
        "from fishlab import growth": (sys.executable, "-c", "from fishlab import growth"),
        "fishlab --help": (_FISHLAB, "--help"),
    }.items():
        seconds, baseline = command_time(*words, repeats=9), f"`import numpy`: {shown(numpy)}"
        yield Row(f"`{work}`", shown(seconds), baseline, "twice as long", seconds <= 2 * numpy)


def _hand_in_worked_copies(folder: Path, students: int) -> None:
    (folder / "roster.csv").write_text("id\n" + "\n".join(map(str, range(students))))
    flags = "--graded", "--roster", "roster.csv", "--chapters", "4", "--out", "work"
    command_time(_FISHLAB, "release", ROOT, *flags, folder=folder)
    solution = json.loads((ROOT / "solutions" / _NOTEBOOK).read_text("utf-8"))
    answers = {cell["id"]: cell["source"] for cell in solution["cells"]}
    for path in folder.glob(f"work/*/{_NOTEBOOK}"):
        copy = json.loads(path.read_text("utf-8"))
        for cell in copy["cells"]:
            if "..." in "".join(cell["source"]):
                cell["source"] = answers.get(cell["id"], cell["source"])
        path.write_text(json.dumps(copy), "utf-8")


def grading() -> Iterator[Row]:
    """Time the grading of right answers to chapter 4, each on the student's own data."""
    for students in 10, 100:
        with TemporaryDirectory() as scratch:
            _hand_in_worked_copies(folder := Path(scratch), students)
            flags = "--course", ROOT, "--roster", "roster.csv"
            seconds = command_time(_FISHLAB, "grade", "work", *flags, folder=folder)
            marks = csv.DictReader((folder / "grades.csv").read_text("utf-8-sig").splitlines())
            if sum(row["score"] == row["max_score"] != "0" for row in marks) != students:
                raise SystemExit("A right hand-in did not get full marks.")
        yield Row(f"Grading {students} hand-ins of chapter 4", shown(seconds))


def tests() -> Iterator[Row]:
    """Time the library's tests, and then all that `make test` runs."""
    seconds = command_time("make", "test-library")
    yield Row("`make test-library`", shown(seconds), "", "90 s", seconds <= 90)
    seconds = command_time("make", "test")
    yield Row("`make test`", shown(seconds), "", "12 min", seconds <= 720)
