"""``fishlab release``: keep exercises/ in step with solutions/."""

from collections.abc import Callable
from hashlib import sha256
from itertools import count
from pathlib import Path

from nbformat import NotebookNode

from fishlab.course import notebooks
from fishlab.course.folders import CourseError, course_files
from fishlab.course.student_copy import student_copy


def _digest(notebook: NotebookNode) -> str:
    cells = [(cell.cell_type, cell.source) for cell in notebook.cells]
    return sha256(ascii(cells).encode()).hexdigest()[:16]


def _stamp_and_digest(path: Path) -> tuple[str | None, str | None]:
    """Return what a student copy held when it was written, and what it holds now."""
    try:
        notebook = notebooks.read(path)
    except CourseError:
        return None, None
    return notebook.metadata.get("fishlab", {}).get("digest"), _digest(notebook)


def _untouched(path: Path) -> bool:
    stamp, digest = _stamp_and_digest(path)
    return stamp is not None and stamp == digest


def pending(course: Path) -> dict[Path, NotebookNode | None]:
    """Return each student copy that is out of date: its new content, or None if it should go."""
    solutions, exercises = course / "solutions", course / "exercises"
    sources = course_files(solutions, "*.ipynb")
    if not sources:
        raise CourseError(
            f"{course.resolve()} has no notebooks in solutions/. Name a course's folder."
        )
    changes: dict[Path, NotebookNode | None] = {}
    for source in sources:
        try:
            copy = student_copy(notebooks.read(source))
        except ValueError as error:
            raise CourseError(f"{source}: {error}.") from None
        copy.metadata["fishlab"] = {"format": 1, "digest": _digest(copy)}
        target = exercises / source.relative_to(solutions)
        if not target.exists() or _stamp_and_digest(target) != (_digest(copy),) * 2:
            changes[target] = copy
    for target in course_files(exercises, "*.ipynb"):
        # A notebook with no stamp is the user's own, and none of our business.
        if (
            solutions / target.relative_to(exercises) not in sources
            and _stamp_and_digest(target)[0]
        ):
            changes[target] = None
    return changes


def release(course: Path, *, check: bool, say: Callable[[str], None]) -> None:
    """Write the student copies or, with `check`, fail if any is out of date."""
    changes = pending(course)
    if changes and check:
        names = ", ".join(path.relative_to(course).as_posix() for path in changes)
        raise CourseError(f"Out of date: {names}. Run 'fishlab release'.")
    for target, copy in changes.items():
        if target.exists() and not _untouched(target):
            names_to_try = (target.with_name(f"{target.name}.{i}.bak") for i in count(1))
            backup = target.rename(next(path for path in names_to_try if not path.exists()))
            say(f"{target} had been edited, so it is kept as {backup.name}.")
        if copy is None:
            target.unlink(missing_ok=True)
            say(f"Removed {target}, whose solution is gone.")
        else:
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(notebooks.as_bytes(copy))
            say(f"Wrote {target}")
    if not changes:
        say("The student copies are up to date.")
