"""Finding whose each file is. No kernel is started here."""

import json
import zipfile

import pytest
from grading_support import make_course, rows_of, run, save, worked

from fishlab.course.grading import archive, batch
from fishlab.course.grading.rerun import Outcome

ROSTER = """Student,ID,SIS User ID
"    Points Possible",,
"Lovelace, Ada",101,a1
"Núñez, José",102,j2
"""
ADA, JOSE = "Ada Lovelace_55_assignsubmission_file", "José Núñez_101_assignsubmission_file_"


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Stand in for the kernels with a run that gets the last exercise right."""
    answer = {"exercise": "demo-4", "answers": {"letter": "b"}}
    monkeypatch.setattr(batch, "rerun", lambda *_: Outcome([answer]))
    monkeypatch.chdir(tmp_path)
    assert run("release", make_course(tmp_path / "course"), "--graded", "--out", "out") == 0
    (tmp_path / "roster.csv").write_text(ROSTER, "utf-8")
    return tmp_path


@pytest.fixture
def notebook(home):
    return json.dumps(worked(home / "out/01-demo.ipynb"))


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as bundle:
        for name, content in files.items():
            bundle.writestr(name, content)
    return path


def grades(home, source, *flags):
    assert run("grade", source, "--course", "course", *flags) == 0
    return {row["student"]: row for row in rows_of(home / "grades.csv")}


@pytest.mark.parametrize("as_zip", [False, True], ids=["folder", "zip"])
@pytest.mark.parametrize(
    "names",
    [
        ["101/01-demo.ipynb", "102/exercises/01-demo.ipynb"],
        ["all/Ada Lovelace/01-demo.ipynb", "all/nunez_jose/01-demo.ipynb"],
        ["lovelaceada_101_9001_01-demo.ipynb", "nunezjose_LATE_102_9002_01-demo-1.ipynb"],
        [f"{ADA}/01-demo.ipynb", f"{JOSE}/01-demo.ipynb"],
        [f"{ADA}_01-demo.ipynb", f"{JOSE}01-demo.ipynb"],
        ["a1_01-demo.ipynb", "01-demo (j2).ipynb"],
    ],
    ids=["by id", "wrapped", "canvas", "moodle", "moodle flat", "loose"],
)
def test_every_layout_finds_its_students(home, notebook, names, as_zip):
    files = dict.fromkeys([*names, f"__MACOSX/{names[0]}", ".ipynb_checkpoints/x.ipynb"], notebook)
    source = zipped(home / "in.zip", files)
    if not as_zip:
        zipfile.ZipFile(source).extractall(source := home / "in")
    found = grades(home, source, "--roster", "roster.csv")
    assert {student: row["score"] for student, row in found.items()} == {"101": "1", "102": "1"}
    assert not any("renamed" in row["problem"] for row in found.values())


def test_one_student_alone_keeps_their_name_and_namesakes_are_kept_apart(home, notebook):
    alone = zipped(home / "a.zip", {"ada/exercises/01-demo.ipynb": notebook})
    assert list(grades(home, alone)) == ["ada"]
    twins = zipped(home / "b.zip", {f"lee_{i}_9_01-demo.ipynb": notebook for i in (7, 8)})
    assert list(grades(home, twins)) == ["lee (7)", "lee (8)"]


def test_a_worked_copy_is_graded_over_a_blank_or_broken_one_and_strays_are_listed(home, notebook):
    files = {
        "ada/01-demo.ipynb": (home / "out/01-demo.ipynb").read_text("utf-8"),
        "ada/final.ipynb.json": notebook,
        "ada/01-demo-Copy1.ipynb": "",
        "bob/essay.pdf": "%PDF",
    }
    found = grades(home, zipped(home / "in.zip", files))
    assert "final.ipynb.json was graded" in found["ada"]["problem"]
    assert (found["bob"]["score"], found["bob"]["problem"]) == ("0", "not handed in")


def test_a_zip_writes_nothing_outside_and_a_students_bomb_costs_only_them(home, notebook):
    bomb = zipped(home / "bomb.zip", {f"{i}.txt": bytes(45_000_000) for i in range(5)})
    files = {
        "ada/work.zip": zipped(
            home / "a.zip", {"../../../../x.ipynb": "", "01-demo.ipynb": notebook}
        ).read_bytes(),
        "bob/../../escaped.ipynb": notebook,
        f"{home}/escaped.ipynb": notebook,
        "eve/work.zip": bomb.read_bytes(),
    }
    found = grades(home, zipped(home / "in.zip", files))
    assert found["ada"]["score"] == "1" and "points outside" in found["ada"]["problem"]
    assert "points outside" in found["bob"]["problem"]
    assert "past the limit of 200 MB" in found["eve"]["problem"]
    assert not list(home.parent.rglob("escaped.ipynb"))


def test_a_batch_past_the_limit_is_not_unpacked_at_all(home):
    with pytest.raises(archive.ArchiveError, match="past the limit"):
        archive.unpack(zipped(home / "in.zip", {"a": "12345"}), home / "to", archive.Allowance(4))
    assert not (home / "to").exists()


def test_a_link_to_a_file_of_the_graders_is_not_followed(home, notebook):
    save(home / "in/ada/01-demo.ipynb", json.loads(notebook))
    (home / "in/bob").mkdir()
    (home / "in/bob/01-demo.ipynb").symlink_to(home / "course/solutions/01-demo.ipynb")
    assert list(grades(home, "in")) == ["ada"]


def test_a_gradebook_with_marks_added_by_hand_is_kept(home, notebook):
    save(home / "in/ada/01-demo.ipynb", json.loads(notebook))
    (home / "grades.csv").write_text("my marks")
    for _ in range(2):
        grades(home, "in")
    assert [path.read_text() for path in home.glob("*.bak")] == ["my marks"]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["nowhere"], "There is no nowhere"),
        (["roster.csv"], "not a zip"),
        (["course/solutions", "--out", "grades.xlsx"], "must name a .csv"),
        ([".", "--out", "course/x/grades.csv"], "inside a student's hand-in"),
        (["out", "--roster", "roster.csv", "--out", "roster.csv"], "roster's place"),
    ],
)
def test_a_mistake_gets_one_line(words, said, capsys):
    assert run("grade", *words, "--course", "course") == 1
    assert said in (error := capsys.readouterr().err) and len(error.splitlines()) == 1
