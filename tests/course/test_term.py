"""An instructor's whole term, by the commands of the installed wheel, away from the checkout."""

import json
import os
import re
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest
import yaml
from grading_support import SOLUTION, add_cell, rows_of, save
from notebook_support import sources
from support import ROOT

from fishlab.course.folders import course_files

TITLE = 'Fish & "chips": <301>'
REPOSITORY = "https://github.com/example/fish-301"
# What only the worked answer, the key and a hint of the added exercise say.
SECRETS = ["np.log(2)", "Fraction, not rate", "Nudge", "0.6931"]
EXPLORER = """from fishlab.explore import Explorer, Line, Slider
fig, ax = plt.subplots()
Explorer(fig, lambda a: [Line([0, 1], [0, a])], alt="Line", a=Slider("Added", [0, 1], start=1))"""


def wheel_of(folder, out):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", out]
    subprocess.run(build, cwd=folder, check=True, capture_output=True)
    return next(out.glob("*.whl"))


@pytest.fixture(scope="module")
def fishlab(tmp_path_factory):
    """The command, in a new environment that borrows only the dependencies from this one."""
    home = tmp_path_factory.mktemp("installed")
    venv.create(home / "venv")
    paths = sysconfig.get_paths("venv", vars=dict.fromkeys(["base", "platbase"], home / "venv"))
    python = Path(paths["scripts"], "python")
    install = "-m", "pip", "--python", python, "install", "-q", "--no-deps", "--no-index"
    subprocess.run([sys.executable, *install, wheel_of(ROOT, home)], check=True)
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    def run(folder, *words):
        environment = os.environ | {
            "PYTHONPATH": "",
            "PATH": paths["scripts"] + os.pathsep + os.environ["PATH"],
        }
        command = [Path(paths["scripts"], "fishlab"), *words]
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    run.package = Path(paths["purelib"], "fishlab")
    return run


@pytest.fixture(scope="module")
def course(fishlab, tmp_path_factory):
    """Chapter 4 alone, with an exercise and an explorer added, and a repository named."""
    home = tmp_path_factory.mktemp("instructor")
    fishlab(home, "new", "my course", "--chapters", "4", "--title", TITLE)
    folder = home / "my course"
    for name, added in ("solutions", SOLUTION[2:4]), ("book", [EXPLORER]):
        path = folder / name / "04-mortality.ipynb"
        notebook = json.loads(path.read_text("utf-8"))
        for cell in notebook["cells"]:
            cell["source"] = "".join(cell["source"])
        for source in added:
            only_the_first = re.sub(r'(?s)@key\("demo-2"\).*(?=### END KEY)', "", source)
            add_cell(notebook, "progress().complete" * (name == "solutions"), only_the_first)
        save(path, notebook)
    config = folder / "_config.yml"
    text = config.read_text().replace('  url: ""', f"  url: {REPOSITORY}")
    config.write_text(text.replace('jupyterhub_url: ""', "jupyterhub_url: https://hub.example.org"))
    fishlab(folder, "release")
    return folder


def test_the_wheel_carries_the_whole_course_and_starts_it(fishlab, tmp_path):
    for path in course_files(ROOT / "fishlab"):
        assert (fishlab.package / path.relative_to(ROOT / "fishlab")).is_file()
    (fishlab.package / "course/material/book/only-in-the-wheel.txt").touch()
    fishlab(tmp_path, "start", "--no-launch", "--solutions")
    (fishlab.package / "course/material/book/only-in-the-wheel.txt").unlink()
    for part in "book", "exercises", "solutions":
        copied = len(course_files(tmp_path / "fishlab-course" / part))
        # The welcome page moves to the top, and book/ has gained the file above.
        assert copied == len(course_files(ROOT / part))
    assert (tmp_path / "fishlab-course/book/only-in-the-wheel.txt").is_file()


def test_a_new_course_has_its_chapters_and_no_link_to_the_others(course):
    assert [path.name for path in course.glob("book/*.ipynb")] == ["04-mortality.ipynb"]
    assert yaml.safe_load((course / "_config.yml").read_text())["title"] == TITLE
    chapter = "\n".join(sources(course / "book/04-mortality.ipynb", "markdown"))
    assert (
        "the least squares of Growth." in chapter and "(../exercises/04-mortality.ipynb)" in chapter
    )
    steps = yaml.safe_load((course / ".github/workflows/publish.yml").read_text())["jobs"]["build"][
        "steps"
    ]
    assert {'python -m pip install ".[book]"', "fishlab book"} <= {
        step.get("run") for step in steps
    }


def test_the_course_is_itself_the_package_that_its_workflow_and_colab_install(course, tmp_path):
    names = zipfile.ZipFile(wheel_of(course, tmp_path)).namelist()
    assert {"fishlab/growth/__init__.py", "fishlab/course/material/book/04-mortality.ipynb"} <= set(
        names
    )
    assert not [name for name in names if "03-growth" in name or name.startswith("library")]


def test_the_site_has_the_additions_the_solutions_and_the_buttons(fishlab, course):
    fishlab(course, "book")
    page = (course / "_site/book/04-mortality.html").read_text("utf-8")
    assert "Added" in page and "&lt;301&gt;" in page and "<301>" not in page
    for address in (
        "colab.research.google.com/github/example/fish-301/blob/main/colab/book/04-mortality.ipynb",
        "mybinder.org/v2/gh/example/fish-301/main?urlpath=lab/tree/book/04-mortality.ipynb",
        "hub.example.org/hub/user-redirect/git-pull",
        "_sources/book/04-mortality.ipynb",
    ):
        assert address in page
    for copy in "colab", "_site/_sources":
        assert (
            f"git+{REPOSITORY}@main"
            in sources(course / copy / "book/04-mortality.ipynb", "code")[0]
        )
    assert "np.log(2)" in (course / "_site/_sources/solutions/04-mortality.ipynb").read_text()


def test_without_solutions_none_is_left_anywhere_in_the_site(fishlab, course):
    fishlab(course, "book", "--no-solutions")
    files = [path for path in (course / "_site").rglob("*") if path.is_file()]
    assert not [path for path in files if "solutions" in path.relative_to(course).parts]
    assert "demo-1" in (course / "_site/exercises/04-mortality.html").read_text("utf-8")
    for path in files:
        if "_static" not in path.parts and ("book" not in path.parts or path.suffix == ".js"):
            text = path.read_text("utf-8", "replace")
            leaks = [
                *SECRETS,
                "load_keys",
                "BEGIN SOLUTION",
                "solutions/",
                "midyear = ",
                "mybinder",
            ]
            assert [words for words in leaks if words in text] == [], path
    index = (course / "_site/searchindex.js").read_text()
    assert "f_type2" in index and "first_year" not in index


def test_personal_copies_go_out_and_a_canvas_zip_comes_back_as_a_gradebook(fishlab, course):
    (course / "roster.csv").write_text('Student,ID\n"Ash, Ada",11\n"Birch, Bo",22\n"Cole, Cy",33\n')
    fishlab(course, "release", "--graded", "--roster", "roster.csv", "--out", "graded")
    solution = json.loads((course / "solutions/04-mortality.ipynb").read_text("utf-8"))
    answers = {cell["id"]: cell["source"] for cell in solution["cells"]}
    # Ada works her copy, and Bo hands in the same file.
    work = json.loads((course / "graded/11/04-mortality.ipynb").read_text("utf-8"))
    for cell in work["cells"]:
        if "..." in "".join(cell["source"]) and cell["id"] in answers:
            cell["source"] = answers[cell["id"]]
    with zipfile.ZipFile(course / "submissions.zip", "w") as bundle:
        for name in "ashada_11_901_04-mortality.ipynb", "birchbo_LATE_22_902_04-mortality.ipynb":
            bundle.writestr(name, json.dumps(work))
    fishlab(course, "grade", "submissions.zip", "--roster", "roster.csv")

    ada, bo, cy = rows_of(course / "grades.csv")
    assert (ada["student"], ada["problem"], ada["demo-1"]) == ("11", "", "1")
    assert float(ada["max_score"]) == float(ada["score"]) > float(bo["score"]) >= 7
    assert "made for 11" in bo["problem"] and cy["problem"] == "not handed in"
