"""``fishlab start``: give a student a private copy of the course, and open it."""

import json
import os
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path

from fishlab.course import notebooks
from fishlab.course.folders import CourseError, course_files
from fishlab.course.links import relink_notebook

WELCOME = "welcome.ipynb"
# Records which version of each file was copied, so that an edit is not taken for an old version.
_RECORD = ".fishlab-copy.json"


def _places(course: Path, solutions: bool) -> dict[str, str]:
    """Map each file of the course to its place in the copy."""
    folders = ["book", "exercises", *["solutions"] * solutions]
    names = [p.relative_to(course).as_posix() for f in folders for p in course_files(course / f)]
    return {name: WELCOME if name == f"book/front/{WELCOME}" else name for name in names}


def _content(course: Path, name: str, places: dict[str, str]) -> bytes:
    if not name.endswith(".ipynb"):
        return (course / name).read_bytes()
    return notebooks.as_bytes(relink_notebook(notebooks.for_readers(course / name), name, places))


def _read_record(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / _RECORD).read_text("utf-8"))["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def copy_course(course: Path, folder: Path, *, solutions: bool, say: Callable[[str], None]) -> None:
    """Add to a folder whatever of the course it lacks. No file in it is ever overwritten."""
    if folder.exists() and not folder.is_dir():
        raise CourseError(f"{folder} is a file. Name a folder for the course.")
    places, record, added = _places(course, solutions), _read_record(folder), 0
    for name, place in places.items():
        target, version = folder / place, sha256((course / name).read_bytes()).hexdigest()[:16]
        afresh = "To get it, rename yours and run 'fishlab start' again."
        if not os.path.lexists(target):
            content = _content(course, name, places)
            target.parent.mkdir(parents=True, exist_ok=True)
            with target.open("xb") as file:
                file.write(content)
            record[place], added = version, added + 1
        elif place in record:
            if record[place] != version:
                say(f"Kept your {place}, but fishlab has a newer version. {afresh}")
        elif not target.is_file() or target.read_bytes() != _content(course, name, places):
            say(f"Kept your {place}, but fishlab's version differs and may be newer. {afresh}")
    if added:
        (folder / _RECORD).write_text(json.dumps({"format": 1, "files": record}, indent=1), "utf-8")
    what = f"Added {added} file{'s' if added > 1 else ''}" if added else "Nothing was missing"
    say(f"Your course is in {folder.resolve()}. {what}.")


def launch(folder: Path) -> None:
    """Run JupyterLab on the welcome page until it is stopped. Its token stays on."""
    from jupyterlab.labapp import LabApp

    arguments = [
        "--ServerApp.ip=127.0.0.1",
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{WELCOME}",
    ]
    # In a container the only user is often root, as whom Jupyter otherwise refuses to start.
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        arguments.append("--allow-root")
    LabApp.launch_instance(arguments)
