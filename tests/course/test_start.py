import re

import pytest
from notebook_support import sources, write_notebook

from fishlab.course.cli import main
from fishlab.course.start import copy_course


def start(course, folder, solutions=False):
    said = []
    copy_course(course, folder, solutions=solutions, say=said.append)
    return "\n".join(said)


def test_the_real_course_is_copied_with_no_dead_link_and_no_solution(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["start", "--no-launch"]) == 0
    copy = tmp_path / "fishlab-course"
    assert {p.name for p in copy.glob("[!.]*")} == {"welcome.ipynb", "book", "exercises"}
    links = [
        page.parent / target
        for page in copy.rglob("*.ipynb")
        for target in re.findall(r"\]\(([^):]+\.\w+)\)", "\n".join(sources(page, "markdown")))
    ]
    assert len(links) > 10
    assert [link for link in links if not link.is_file()] == []
    assert "remove-cell" not in (copy / "book/03-growth.ipynb").read_text("utf-8")


def test_a_link_to_a_page_left_out_becomes_text(course, tmp_path):
    link = "[the answers](../solutions/01-demo.ipynb)"
    write_notebook(course / "book/01-demo.ipynb", f"md:See {link}, `{link}`.")
    start(course, tmp_path / "without")
    start(course, tmp_path / "with", solutions=True)
    assert sources(tmp_path / "without/book/01-demo.ipynb") == [f"See the answers, `{link}`."]
    assert sources(tmp_path / "with/book/01-demo.ipynb") == [f"See {link}, `{link}`."]


def test_what_is_missing_is_added_and_nothing_is_overwritten(course, tmp_path):
    for name in "ab":
        write_notebook(course / f"book/{name}.ipynb", "1")
    copy = tmp_path / "copy"
    start(course, copy)
    (copy / "book/a.ipynb").write_text("my work")
    (copy / "book/b.ipynb").unlink()
    said = start(course, copy)
    assert "Added 1 file." in said and "newer" not in said
    assert sources(copy / "book/b.ipynb") == ["1"]

    write_notebook(course / "book/a.ipynb", "2")
    assert "book/a.ipynb, but fishlab has a newer version" in start(course, copy)
    assert (copy / "book/a.ipynb").read_text() == "my work"


def test_a_file_that_was_there_first_is_kept(course, tmp_path):
    write_notebook(course / "book/a.ipynb", "1")
    write_notebook(tmp_path / "copy/book/a.ipynb", "mine")
    assert "Kept your book/a.ipynb" in start(course, tmp_path / "copy")
    assert sources(tmp_path / "copy/book/a.ipynb") == ["mine"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["start", "file"],
        ["start", "file/in"],
        ["book", "nowhere"],
        ["book", "--out", "file"],
        ["release"],
    ],
    ids=" ".join,
)
def test_a_mistake_gets_one_line(arguments, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").write_text("mine")
    assert main(arguments) == 1
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


@pytest.mark.parametrize("command", ["start", "book", "release"])
def test_each_command_has_help_and_refuses_an_unknown_flag_in_one_line(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"usage: fishlab {command}" in capsys.readouterr().out
    with pytest.raises(SystemExit, match="2"):
        main([command, "--nonsense"])
    assert len(capsys.readouterr().err.splitlines()) == 1
