"""Copies without keys, copies for Colab, and nbgrader's reading of the markers."""

import subprocess
import sys
from pathlib import Path

import pytest
from grading_support import make_course, run
from notebook_support import sources
from support import ROOT

from fishlab import check, hint, progress
from fishlab.course import own_seed, sign

NBGRADER = Path(sys.prefix, "nbgrader")
CLEAR_SOLUTIONS = """
import re, sys, nbformat
from fishlab.course.notebooks import SOLUTION, blocks
from nbgrader.preprocessors import ClearSolutions

for path in sys.argv[1:]:
    notebook = nbformat.read(path, 4)
    kept = [[b.text for b in blocks(c.source) if b.kind != SOLUTION] for c in notebook.cells]
    cleared, _ = ClearSolutions(enforce_metadata=False).preprocess(notebook, {})
    stub = r"(?m)^ *(# YOUR CODE HERE|raise NotImplementedError..|YOUR ANSWER HERE|### .*)$"
    for cell, texts in zip(cleared.cells, kept):
        assert re.sub(stub, "", cell.source).split() == re.sub(stub, "", "\\n".join(texts)).split()
    print(path)
"""


@pytest.fixture
def course(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return make_course(tmp_path / "course")


def opened(path):
    names = {}
    for source in sources(path, "code"):
        exec(source, names)
    return names


def test_a_graded_copy_has_no_key_and_tells_right_from_wrong_no_more(course, tmp_path):
    assert run("release", course, "--graded", "--out", "out") == 0
    assert "load_keys" not in (tmp_path / "out/01-demo.ipynb").read_text()
    opened(tmp_path / "out/01-demo.ipynb")
    assert progress().statuses["demo-1"] == "unattempted"
    right, wrong = (check("demo-1", Z=Z, A=0.5) for Z in (0.693, 0.123))
    assert right.status == "recorded" and repr(right).replace("0.693", "0.123") == repr(wrong)
    assert "Nudge" not in repr(hint("demo-1")) and "1 of 4 exercises answered" in repr(progress())


def test_each_student_gets_their_own_folder_and_seed_whatever_their_name(course, tmp_path):
    names = ["Ada", "../x'); import os #", "CON"]
    (tmp_path / "roster.txt").write_text("\n".join(["name", *names]))
    assert run("release", course, "--graded", "--out", "out", "--roster", "roster.txt") == 0
    copies = sorted(tmp_path.rglob("01-demo.ipynb"))[1:]
    assert [copy.parent.parent.name for copy in copies] == ["out"] * 3
    seeds = [opened(copy)["own"] for copy in copies]
    sign("Someone else")
    assert len(set(seeds)) == 3 and own_seed("demo-3") % 1000 == seeds[-1]


def test_a_graded_copy_that_was_worked_on_is_never_lost(course, tmp_path):
    run("release", course, "--graded", "--out", "out")
    copy = tmp_path / "out/01-demo.ipynb"
    copy.write_text(copy.read_text().replace("Z = ...", "Z = 1"))
    run("release", course, "--graded", "--out", "out")
    assert "Z = 1" in copy.with_suffix(".ipynb.1.bak").read_text()


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--graded"], "needs --out"),
        (["--out", "x"], "go with --graded"),
        (["--graded", "--out", "course/solutions"], "within the course's solutions/"),
        (["--graded", "--out", "x", "--chapters", "2"], "no chapter 2"),
    ],
)
def test_flags_that_do_not_fit_are_refused(course, flags, said, capsys):
    assert run("release", course, *flags) == 1 and said in capsys.readouterr().err


def test_on_colab_a_copy_installs_from_the_named_repository_and_elsewhere_nothing(
    course, monkeypatch
):
    (course / "_config.yml").write_text(
        "repository: {url: 'https://github.com/o/r.git/', branch: term}"
    )
    assert run("release", course) == 0
    install, calls = sources(course / "colab/exercises/01-demo.ipynb", "code")[0], []
    monkeypatch.setattr(subprocess, "run", lambda command, **_: calls.append(command))
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    exec(install, {})
    monkeypatch.setitem(sys.modules, "google.colab", sys)
    exec(install, {})
    assert [command[-1] for command in calls] == ["git+https://github.com/o/r@term"]

    (course / "_config.yml").write_text("repository: {url: ''}")
    assert run("release", course) == 0 and not list(course.glob("colab/**/*.ipynb"))


@pytest.mark.parametrize("url", ["fishlab", "https://github.com/o", "https://a.b/o/r x", "[a"])
def test_a_repository_that_is_no_address_is_refused(course, url, capsys):
    (course / "_config.yml").write_text(f"repository:\n  url: {url}")
    assert run("release", course) == 1 and "_config.yml" in capsys.readouterr().err


def test_nbgrader_clears_the_solutions_of_every_notebook_and_nothing_else():
    assert NBGRADER.is_dir(), "'make install' puts nbgrader there"
    solutions = sorted((ROOT / "solutions").glob("*.ipynb"))
    start = f"import sys; sys.path.append({str(NBGRADER)!r}); sys.modules['rfc3987_syntax'] = None"
    command = [sys.executable, "-c", start + CLEAR_SOLUTIONS, *solutions]
    assert subprocess.check_output(command, text=True).splitlines() == list(map(str, solutions))
