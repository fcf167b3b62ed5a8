import subprocess
import sys

import pytest
from notebook_support import SOLUTION_CELLS, sources, write_notebook

from fishlab import check
from fishlab.course.cli import main


def release(course, *flags):
    return main(["release", str(course), *flags])


def test_the_copy_hides_the_answers_and_checks_a_students_own(course):
    assert release(course) == 0
    copy = course / "exercises/01-demo.ipynb"
    assert sources(copy)[0] == "# Demo: exercises"
    assert not any(word in copy.read_text() for word in ("secret", "Nudge", "Fraction", "log("))

    student = {}
    for source in sources(copy, "code"):
        exec(source, student)
    # The key has its own imports, whatever the student does with theirs.
    student["m"] = None
    assert [check("demo-1", Z=Z).status for Z in (student["Z"], 0.5, 0.693)] == [
        "unattempted",
        "incorrect",
        "correct",
    ]


@pytest.mark.parametrize(
    ("worked", "blank"),
    [
        ("{begin}\na, b = 1, 2\n{end}", "a = ...\nb = ..."),
        (
            "{begin}\nstep = 1\nx = step\n{end}\nprint(step=x)",
            "# Your code here\nx = ...\nprint(step=x)",
        ),
        ("def f(x):\n    {begin}\n    return x\n    {end}", "def f(x):\n    return ..."),
        ("if 1:\n    {begin}\n    print(1)\n    {end}", "if 1:\n    # Your code here\n    ..."),
        (
            "%time 1\n{begin}\ndef g():\n    return 1\n{end}\ng",
            "%time 1\n# Your code here\ng = ...\ng",
        ),
    ],
)
def test_blanks_keep_the_rest_of_the_cell_running(course, worked, blank):
    source = worked.format(begin="### BEGIN SOLUTION", end="### END SOLUTION")
    write_notebook(course / "solutions/01-demo.ipynb", source)
    assert release(course) == 0
    assert sources(course / "exercises/01-demo.ipynb") == [blank]


def test_check_writes_nothing_and_fails_until_the_copies_are_current(course, capsys):
    assert release(course, "--check") == 1
    assert "exercises/01-demo.ipynb" in capsys.readouterr().err
    assert not (course / "exercises").exists()
    assert (release(course), release(course, "--check")) == (0, 0)

    changed_hint = [cell.replace("Nudge", "Push") for cell in SOLUTION_CELLS]
    write_notebook(course / "solutions/01-demo.ipynb", *changed_hint)
    assert release(course, "--check") == 1


def test_work_done_in_a_copy_is_kept(course):
    release(course)
    copy = course / "exercises/01-demo.ipynb"
    fresh, worked = copy.read_text(), copy.read_text().replace("Z = ...", "Z = 0.7")
    copy.write_text(worked)
    assert (release(course, "--check"), release(course)) == (1, 0)
    assert copy.read_text() == fresh
    assert copy.with_name("01-demo.ipynb.1.bak").read_text() == worked


def test_a_copy_goes_with_its_solution_and_the_users_own_notebooks_stay(course):
    release(course)
    write_notebook(course / "exercises/mine.ipynb", "1")
    (course / "solutions/01-demo.ipynb").rename(course / "solutions/02-demo.ipynb")
    release(course)
    assert sorted(p.name for p in (course / "exercises").iterdir()) == [
        "02-demo.ipynb",
        "mine.ipynb",
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("### END SOLUTION\ncheck", "check", "cell 4: '### BEGIN SOLUTION' has no '### END"),
        (
            "### BEGIN SOLUTION\ns",
            "## Begin solution\ns",
            "cell 4: '## Begin solution' is not a marker",
        ),
        ("m.log(2)", "secret_step", "a key uses secret_step"),
        ('check("demo-1"', 'check("demo-2"', "'demo-2' is checked but has no key"),
        ("1 - 0.5", "1 -", "cell 4: 'secret_step = 1 -' is not whole Python"),
    ],
)
def test_a_mistake_in_a_solution_is_placed_and_nothing_is_written(
    course, capsys, old, new, message
):
    cells = [cell.replace(old, new) for cell in SOLUTION_CELLS]
    write_notebook(course / "solutions/02-bad.ipynb", *cells)
    assert release(course) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "02-bad.ipynb" in line and message in line
    assert not (course / "exercises").exists()


@pytest.mark.parametrize("content", [b"{", b"[]", b'{"nbformat": 4}', b"\xff\xfe"])
def test_a_corrupt_notebook_is_named(course, capsys, content):
    (course / "solutions/bad.ipynb").write_bytes(content)
    assert release(course) == 1
    assert "bad.ipynb is not a notebook" in capsys.readouterr().err


def test_under_nbval_a_solution_that_fails_its_check_fails_the_run(course):
    wrong = [cell.replace("-m.log(secret_step)", "0.5") for cell in SOLUTION_CELLS]
    write_notebook(course / "solutions/02-wrong.ipynb", *wrong)
    command = [sys.executable, "-m", "pytest", "-q", "--nbval-lax", "--nbval-current-env"]
    run = subprocess.run([*command, "solutions"], cwd=course, capture_output=True, text=True)
    assert "1 failed, 7 passed" in run.stdout
    assert "FAILED solutions/02-wrong.ipynb" in run.stdout


def test_a_copied_answer_cell_is_released_and_checked_like_the_first(course):
    cells = [*SOLUTION_CELLS[:4], SOLUTION_CELLS[3], *SOLUTION_CELLS[4:]]
    path = course / "solutions/01-demo.ipynb"
    write_notebook(path, *cells)
    # A copy made outside Jupyter repeats the cell's id.
    path.write_text(path.read_text().replace('"c4"', '"c3"'))
    assert (release(course), release(course, "--check")) == (0, 0)
    student = {}
    for source in sources(course / "exercises/01-demo.ipynb", "code"):
        exec(source.replace("Z = ...", "Z = 0.693"), student)
    assert student["progress"]().complete


@pytest.mark.parametrize(
    ("cell", "message"),
    [(2, "cell 3: a key must be in a code cell"), (3, "'demo-1' has a key but")],
)
def test_a_cell_turned_into_markdown_is_named(course, capsys, cell, message):
    cells = [f"md:{text}" if i == cell else text for i, text in enumerate(SOLUTION_CELLS)]
    write_notebook(course / "solutions/01-demo.ipynb", *cells)
    assert release(course) == 1
    assert message in capsys.readouterr().err
