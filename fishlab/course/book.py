"""``fishlab book``: run every notebook of a course, and write its site."""

import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from fishlab._core.site import HTML_ONLY, SITE_VARIABLE
from fishlab.course import colab, notebooks, settings
from fishlab.course.folders import SITE_RECORD, CourseError, course_files
from fishlab.course.sphinx_run import PAGE_READ
from fishlab.course.without_solutions import copy_without_solutions

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_PROBLEM = re.compile(r"(?m)^(?=.*\b(?:WARNING|ERROR|CRITICAL): )")


def _problems(log: str, course: Path) -> list[str]:
    """Boil Sphinx's warnings down to a line each: the page, and the end of any traceback."""
    log = _COLOUR.sub("", log).replace(f"{course}{os.sep}", "")
    found = []
    for entry in _PROBLEM.split(log)[1:]:
        first, *rest = [line.strip() for line in entry.splitlines() if line.strip()]
        if "traceback saved in" not in first:
            errors = [line for line in rest if re.match(r"[\w.]*(Error|Warning|Exception)\b", line)]
            found.append(" ".join([first, *errors[-1:]]))
    return found or [line for line in log.splitlines() if line.strip()][-1:]


def _build(course: Path, scratch: Path, say: Callable[[str], None]) -> Path:
    """Build from nothing, so that no output can be stale, and return the folder of pages."""
    command = [sys.executable, "-m", "fishlab.course.sphinx_run", str(course), str(scratch)]
    # Pages run side by side, so each keeps to one thread.
    environment = os.environ | {"OMP_NUM_THREADS": "1", "PYTHONIOENCODING": "utf-8"}
    environment[SITE_VARIABLE] = HTML_ONLY
    with (scratch / "log").open("w+", encoding="utf-8", errors="replace") as log:
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=log, encoding="utf-8", env=environment
        ) as process:
            for line in process.stdout or []:
                if line.startswith(PAGE_READ):
                    say(line.removeprefix(PAGE_READ).rstrip())
        if process.returncode:
            log.seek(0)
            raise CourseError(
                "The site was not written. " + "\n".join(_problems(log.read(), course))
            )
    return scratch / "html"


def _ready_downloads(pages: Path, repository: settings.Repository | None) -> None:
    """Make each page's notebook one that a reader can change, and can take to Colab."""
    for path in course_files(pages / "_sources", "*.ipynb"):
        notebook = notebooks.for_readers(path)
        ready = colab.with_install(notebook, repository) if repository else notebook
        path.write_bytes(notebooks.as_bytes(ready))


def _own_files(out: Path) -> set[str]:
    try:
        names = json.loads((out / SITE_RECORD).read_text("utf-8"))["files"]
        return {name for name in names if (out / name).resolve().is_relative_to(out.resolve())}
    except (OSError, ValueError, KeyError, TypeError):
        return set()


def _refuse_to_overwrite(out: Path, names: set[str]) -> None:
    for name in sorted(names - _own_files(out) - {".nojekyll"}):
        if os.path.lexists(out / name):
            raise CourseError(
                f"{out / name} was not written by 'fishlab book', and the site would replace it. "
                "Choose another folder with --out."
            )


def _publish(pages: Path, out: Path) -> None:
    """Replace the last build in `out`, leaving everything else there as it is."""
    # Without this file, GitHub Pages drops the folders whose names start with an underscore.
    (pages / ".nojekyll").touch()
    names = {p.relative_to(pages).as_posix() for p in pages.rglob("*") if p.is_file()}
    _refuse_to_overwrite(out, names)
    for name in _own_files(out) - names:
        (out / name).unlink(missing_ok=True)
    out.mkdir(parents=True, exist_ok=True)
    (out / SITE_RECORD).write_text(json.dumps({"format": 1, "files": sorted(names)}), "utf-8")
    shutil.copytree(pages, out, dirs_exist_ok=True, copy_function=shutil.copyfile)


def build_site(
    course: Path, out: Path, say: Callable[[str], None], *, solutions: bool = True
) -> None:
    """Build the site of a course into `out`. A build that fails leaves `out` as it was."""
    for needed in "_config.yml", "_toc.yml":
        if not (course / needed).is_file():
            raise CourseError(f"{course} is not a course to publish: it has no {needed}.")
    if not find_spec("jupyter_book"):
        raise CourseError(
            "Building the site needs the 'book' extra. In fishlab's source folder, run: "
            'python -m pip install ".[book]"'
        )
    if out.exists() and not out.is_dir():
        raise CourseError(f"{out} is a file. Name a folder with --out.")
    _refuse_to_overwrite(out, {"index.html"})
    repository = settings.repository(course)
    say(f"Running the notebooks of {course.resolve()}")
    with TemporaryDirectory(prefix="fishlab-book-") as scratch:
        source = course.resolve()
        if not solutions:
            source = Path(scratch).resolve() / "course"
            copy_without_solutions(course.resolve(), source)
        pages = _build(source, Path(scratch), say)
        _ready_downloads(pages, repository)
        _publish(pages, out)
    say(f"The site is ready: {(out / 'index.html').resolve()}")
