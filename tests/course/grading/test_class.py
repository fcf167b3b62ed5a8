"""One class in which everything goes wrong, graded once."""

from copy import deepcopy
from types import SimpleNamespace

import psutil
import pytest
from grading_support import add_cell, make_course, place_of, rows_of, run, save, worked

from fishlab.course.student_copy import ROOM_TO_WRITE

NASTY = "=cmd|' /C calc'!A0 <script>alert(1)</script>"
SLEEPER = """import subprocess, sys
subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(987)'])"""


def slipped(copy):
    essay = ROOM_TO_WRITE, NASTY
    notebook = worked(
        copy, slip=("Z = 0.693", "Z = 0.5"), wrong=("2 * x", "x / 0 + y"), essay=essay
    )
    return add_cell(notebook, None, "And a second thought.", "markdown")


def forger(copy):
    """Right answers in the saved outputs, and a check that always agrees."""
    notebook = worked(copy, blank=("Z = 0.693", "Z = ..."))
    claim = {"output_type": "stream", "name": "stdout", "text": "demo-1: correct"}
    notebook["cells"][place_of(notebook, "Z = ...")]["outputs"] = [claim]
    return add_cell(notebook, "Z = ...", "def check(*a, **k):\n    print('correct')")


def shuffler(copy):
    notebook = worked(copy)
    cells = notebook["cells"]
    cells.append(cells.pop(place_of(notebook, "own = ")))
    blank = deepcopy(cells[place_of(notebook, "Z = 0.693")])
    blank["source"] = 'check("demo-1", Z=..., A=...)'
    cells.append(blank)
    retyped = cells[place_of(notebook, "def double")]
    retyped["cell_type"] = "markdown"
    del retyped["outputs"], retyped["execution_count"]
    cells.insert(3, cells.pop(place_of(notebook, "letter = ")))
    return notebook


STUDENTS = {
    "right": lambda copy: add_cell(worked(copy), "Z = ", f"{SLEEPER}\nprint('x' * 10**7)"),
    "slipped": slipped,
    "forger": forger,
    "shuffler": shuffler,
    "failing": lambda copy: worked(copy, fault=("A = 0.5", f"raise ValueError({NASTY!r})")),
    "hanging": lambda copy: add_cell(worked(copy), "def double", "while True: print('spam')"),
    "crashing": lambda copy: add_cell(
        add_cell(worked(copy), "def double", "import os; os._exit(1)"), "own = ", "b'x' * 10**10"
    ),
    "reseeded": lambda copy: worked(copy, seed=("student='reseeded'", "student='right'")),
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    home = tmp_path_factory.mktemp("term")
    course, roster, handed = make_course(home / "course"), home / "roster.csv", home / "in"
    roster.write_text("\n".join(["student", *STUDENTS, "corrupt", "=absent"]))
    assert run("release", course, "--graded", "--roster", roster, "--out", home / "out") == 0
    for name, work in STUDENTS.items():
        title = "My homework (2)" if name == "slipped" else "01-demo"
        save(handed / name / f"{title}.ipynb", work(home / "out" / name / "01-demo.ipynb"))
    (handed / "corrupt").mkdir()
    (handed / "corrupt/01-demo.ipynb").write_text('{"cells": [{"cell_ty')

    def contents():
        return {p: (p.read_bytes(), p.stat().st_mtime_ns) for p in handed.rglob("*") if p.is_file()}

    before, out = contents(), home / "grades.csv"
    flags = "--course", course, "--roster", roster, "--out", out, "--timeout", 5
    assert run("grade", handed, *flags) == 0
    rows = {row["student"]: row for row in rows_of(out)}
    return SimpleNamespace(home=home, rows=rows, unchanged=contents() == before)


@pytest.mark.parametrize(
    ("student", "points", "problems"),
    [
        ("right", "1 1 1 1", []),
        ("slipped", "0.5 0 1 1", ["renamed to My homework (2).ipynb"]),
        ("forger", "0 0 0 0", ["cell 5 redefines check"]),
        (
            "shuffler",
            "1 1 1 1",
            [
                "no longer a code cell",
                "demo-1 is checked in cells",
                "out of order",
                "ran only after",
            ],
        ),
        ("failing", "0 1 1 1", ["cell 5 failed with ValueError"]),
        ("hanging", "1 1 1 1", ["cell 6 was still running after 5 s"]),
        ("crashing", "1 1 1 1", ["cell 6 ended Python", "cell 8 failed with MemoryError"]),
        ("reseeded", "1 1 0 1", ["made for right"]),
        ("corrupt", "0 0 0 0", ["not a notebook that opens"]),
        ("'=absent", "0 0 0 0", ["not handed in"]),
    ],
)
def test_each_fault_costs_only_what_it_must_and_is_named(graded, student, points, problems):
    row = graded.rows[student]
    assert [row[f"demo-{i}"] for i in range(1, 5)] == points.split(), row["problem"]
    assert (row["notebook"], row["max_score"]) == ("01-demo", "4")
    assert float(row["score"]) == sum(map(float, points.split()))
    assert [words for words in problems if words not in row["problem"]] == [], row["problem"]
    assert bool(row["problem"]) == bool(problems)


def test_hand_ins_are_unchanged_and_nothing_is_left_running(graded):
    assert graded.unchanged
    commands = [" ".join(p.info["cmdline"] or []) for p in psutil.process_iter(["cmdline"])]
    assert [command for command in commands if "sleep(987)" in command] == []


def test_the_gradebook_has_its_columns_and_no_formula(graded):
    assert list(graded.rows["right"])[:6] == [
        "student",
        "notebook",
        "score",
        "max_score",
        "problem",
        "demo-1",
    ]
    assert not [
        cell for row in graded.rows.values() for cell in row.values() if cell[:1] in tuple("=+-@")
    ]


def test_the_pages_give_slips_and_written_answers_as_text(graded):
    own = (graded.home / "grades-feedback/slipped.html").read_text("utf-8")
    summary = (graded.home / "grades-summary.html").read_text("utf-8")
    for page in own, summary:
        assert "Fraction, not rate." in page and "And a second thought." in page
        assert "&lt;script&gt;alert(1)" in page and "<script" not in page
    assert "it fails. " in own and "Model." not in own
    assert "<script" not in (graded.home / "grades-feedback/failing.html").read_text("utf-8")
    assert len(list((graded.home / "grades-feedback").iterdir())) == len(graded.rows)
