"""What `fishlab new` refuses. tests/course/test_term.py follows a course that it made."""

import pytest
from grading_support import run

from fishlab.course.settings import chapter_numbers, pruned


@pytest.mark.parametrize("text", ["1-3,12", " 01 - 03, 12,", "12 1\u20132 3"])
def test_chapters_are_read_as_people_type_them(text):
    assert chapter_numbers(text, set(range(1, 22))) == {1, 2, 3, 12}


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--chapters", "22"], "no chapter 22"),
        (["--chapters", "8-1"], "must look like 1-8,12"),
        (["--chapters", "growth"], "'growth'"),
        (["--chapters", ""], "must look like"),
        (["--title", " "], "--title is empty"),
    ],
)
def test_a_mistake_gets_one_line_and_leaves_nothing(tmp_path, flags, said, capsys):
    assert run("new", tmp_path / "course", *flags) == 1
    assert said in capsys.readouterr().err and not (tmp_path / "course").exists()


def test_a_folder_with_anything_in_it_is_left_alone(tmp_path, capsys):
    (tmp_path / "README.md").write_text("mine")
    assert run("new", tmp_path) == 1 and "not an empty folder" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_part_of_the_contents_that_loses_all_its_pages_goes_too():
    kept = {"caption": "A", "chapters": [{"file": "a"}]}
    toc = {"root": "r", "parts": [kept, {"caption": "B", "chapters": [{"glob": "b/*"}]}]}
    assert pruned(toc, lambda page: page == "a") == {"root": "r", "parts": [kept]}
