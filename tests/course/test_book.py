"""Building small sites. The browser tests build the real one."""

import os
import shutil
import subprocess
import sys

import pytest
from notebook_support import write_notebook
from support import ROOT

from fishlab.course.book import _publish
from fishlab.course.cli import main
from fishlab.course.folders import CourseError

FAILING_EXPLORER = """import matplotlib.pyplot as plt
from fishlab.explore import Explorer, Line, Slider
figure, ax = plt.subplots()
Explorer(figure, lambda F: [Line([0, 1], 1 / F)], alt="", F=Slider("F", [0, 1], start=1))"""


def test_every_kind_of_fault_fails_the_build_in_a_line_and_writes_nothing(course, capsys):
    write_notebook(course / "a.ipynb", "md:# A", FAILING_EXPLORER)
    write_notebook(course / "b.ipynb", "md:# B\n[gone](gone.ipynb)", "import numpy; numpy.log(0);")
    (course / "_toc.yml").write_text("format: jb-book\nroot: a\nchapters: [{file: b}]\n")
    assert main(["book", str(course)]) == 1
    out, err = capsys.readouterr()
    assert "[2/2]" in out
    assert "The explorer fails at F=0" in err and "gone.ipynb" in err and "stderr" in err
    assert "Traceback" not in err and len(err.splitlines()) == 3
    assert not (course / "_site").exists()


def test_plain_jupyter_book_works_and_notices_a_change_in_the_library(course, tmp_path):
    library = tmp_path / "library/fishlab"
    shutil.copytree(ROOT / "fishlab", library, ignore=shutil.ignore_patterns("__pycache__"))
    write_notebook(course / "a.ipynb", "md:# A", "import fishlab.extra; fishlab.extra.VALUE")
    (course / "_toc.yml").write_text("format: jb-book\nroot: a\n")
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    environment = os.environ | {"PYTHONPATH": str(library.parent)}
    for value in "123456", "7654321":
        (library / "extra.py").write_text(f"VALUE = {value}")
        subprocess.run(
            [*command, "build", "-W", "-q", "."], cwd=course, env=environment, check=True
        )
        assert value in (course / "_build/html/a.html").read_text("utf-8")


def pages(folder, *names):
    folder.mkdir()
    for name in names:
        (folder / name).write_text(folder.name)
    return folder


def test_a_new_build_replaces_the_old_one_and_nothing_else(tmp_path):
    out = pages(tmp_path / "out", "CNAME")
    _publish(pages(tmp_path / "first", "index.html", "old.html"), out)
    _publish(pages(tmp_path / "second", "index.html"), out)
    found = {path.name: path.read_text() for path in out.glob("[!.]*")}
    assert found == {"CNAME": "out", "index.html": "second"}


def test_a_users_file_is_never_replaced(tmp_path):
    out = pages(tmp_path / "out", "search.html")
    with pytest.raises(CourseError, match="search.html was not written by"):
        _publish(pages(tmp_path / "site", "index.html", "search.html"), out)
    assert {path.name: path.read_text() for path in out.iterdir()} == {"search.html": "out"}
