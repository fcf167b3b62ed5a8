import os
import subprocess
import sys
import zipfile

from support import ROOT

from fishlab.course.folders import course_files


def test_the_wheel_carries_the_course_and_starts_it_away_from_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    package = tmp_path / "installed/fishlab"

    assert {path.name.split("-")[0] for path in package.parent.iterdir()} == {"fishlab"}
    for path in course_files(ROOT / "fishlab"):
        assert (package / path.relative_to(ROOT / "fishlab")).is_file()
    pages = [p for part in ("book", "exercises", "solutions") for p in course_files(ROOT / part)]
    for path in [*pages, ROOT / "_config.yml", ROOT / "_toc.yml"]:
        assert (package / "course/material" / path.relative_to(ROOT)).is_file()

    (package / "course/material/book/only-in-the-wheel.txt").touch()
    start = [sys.executable, "-m", "fishlab", "start", "--no-launch", "--solutions"]
    environment = os.environ | {"PYTHONPATH": str(package.parent)}
    subprocess.run(start, cwd=tmp_path, env=environment, check=True)
    for name in "welcome.ipynb", "solutions/03-growth.ipynb", "book/only-in-the-wheel.txt":
        assert (tmp_path / "fishlab-course" / name).is_file()
