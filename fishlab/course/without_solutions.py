"""A copy of a course from which every solution, key and hint has been taken out."""

import posixpath
import shutil
from pathlib import Path

from fishlab.course import colab, notebooks, settings
from fishlab.course.folders import SITE_RECORD, CourseError, course_files
from fishlab.course.graded_copy import graded_copy
from fishlab.course.links import relink, relink_notebook
from fishlab.course.student_copy import student_copy

_LEFT_OUT = {"solutions", colab.FOLDER, "_build"}
# A folder that holds one of these is a built site or a Python environment.
_NOT_SOURCES = SITE_RECORD, "pyvenv.cfg"


def _ignored(folder: str, names: list[str]) -> list[str]:
    return [
        name
        for name in names
        if name in _LEFT_OUT
        or name.startswith(".")
        or name.endswith(".bak")
        or any((Path(folder, name) / sign).exists() for sign in _NOT_SOURCES)
    ]


def copy_without_solutions(course: Path, folder: Path) -> None:
    """Write the copy to a new folder. A site built from it cannot show what the copy lacks."""
    shutil.copytree(course, folder, ignore=_ignored, copy_function=shutil.copyfile)
    for path in folder, *folder.rglob("*/"):
        path.chmod(0o700)
    toc = settings.read_yaml(course / "_toc.yml")
    pages = {page.removesuffix(".ipynb") + ".ipynb" for page in settings.listed(toc)}
    places = {
        name: name for p in course_files(folder) for name in [p.relative_to(folder).as_posix()]
    }
    for name in places:
        path = folder / name
        if path.suffix == ".md":
            path.write_text(relink(path.read_text("utf-8", "replace"), name, places), "utf-8")
        elif path.suffix == ".ipynb" and (
            name.startswith(("book/", "exercises/")) or name in pages
        ):
            page = notebooks.read(path)
            try:
                # An exercise may also have been written straight into a chapter.
                if any(b.kind for cell in page.cells for b in notebooks.blocks(cell.source)):
                    page = student_copy(page)
            except ValueError as error:
                raise CourseError(f"{name}: {error}.") from None
            path.write_bytes(notebooks.as_bytes(relink_notebook(graded_copy(page), name, places)))
        elif path.suffix == ".ipynb":
            path.unlink()

    def public(page: str) -> bool:
        return "solutions" not in posixpath.normpath(page).split("/")[:-1]

    if not public(str(toc.get("root"))):
        raise CourseError(
            "The first page of the site is a solution. Name another root in _toc.yml."
        )
    settings.write_yaml(folder / "_toc.yml", settings.pruned(toc, public))
