"""``fishlab release``: write the students' notebooks from the instructor's."""

from collections.abc import Callable
from hashlib import sha256
from pathlib import Path

from nbformat import NotebookNode

from fishlab.course import colab, notebooks, settings
from fishlab.course.folders import CourseError, course_files, safe_name, set_aside
from fishlab.course.graded_copy import graded_copy
from fishlab.course.links import relink_notebook
from fishlab.course.roster import Student
from fishlab.course.student_copy import student_copy

Changes = dict[Path, NotebookNode | None]


def _digest(notebook: NotebookNode) -> str:
    cells = [(cell.cell_type, cell.source) for cell in notebook.cells]
    return sha256(ascii(cells).encode()).hexdigest()[:16]


def _stamp_and_digest(path: Path) -> tuple[str | None, str | None]:
    """Return what a generated copy held when it was written, and what it holds now."""
    try:
        notebook = notebooks.read(path)
    except CourseError:
        return None, None
    return notebook.metadata.get("fishlab", {}).get("digest"), _digest(notebook)


def _untouched(path: Path) -> bool:
    stamp, digest = _stamp_and_digest(path)
    return stamp is not None and stamp == digest


def solutions_of(course: Path) -> dict[str, NotebookNode]:
    """Return each solution notebook by its path within solutions/."""
    paths = course_files(course / "solutions", "*.ipynb")
    if not paths:
        raise CourseError(
            f"{course.resolve()} has no notebooks in solutions/. Name a course's folder."
        )
    return {p.relative_to(course / "solutions").as_posix(): notebooks.read(p) for p in paths}


def student_copies(course: Path) -> dict[str, NotebookNode]:
    """Return the student copy of each solution, by the same path."""
    copies = {}
    for name, solution in solutions_of(course).items():
        try:
            copies[name] = student_copy(solution)
        except ValueError as error:
            raise CourseError(f"{course / 'solutions' / name}: {error}.") from None
    return copies


def _out_of_date(wanted: dict[Path, NotebookNode]) -> Changes:
    changes: Changes = {}
    for target, copy in wanted.items():
        copy.metadata["fishlab"] = {"format": 1, "digest": _digest(copy)}
        if not target.exists() or _stamp_and_digest(target) != (_digest(copy),) * 2:
            changes[target] = copy
    return changes


def pending(course: Path) -> Changes:
    """Return each generated copy that is out of date: its new content, or None if it should go."""
    wanted = {course / "exercises" / name: copy for name, copy in student_copies(course).items()}
    if repository := settings.repository(course):
        pages = [
            p for part in ("book", "solutions") for p in course_files(course / part, "*.ipynb")
        ]
        for path, page in (wanted | {p: notebooks.for_readers(p) for p in pages}).items():
            # Colab cannot follow a link to a neighbouring notebook.
            alone = relink_notebook(page, path.name, {path.name: path.name})
            target = course / colab.FOLDER / path.relative_to(course)
            wanted[target] = colab.with_install(alone, repository)
    changes = _out_of_date(wanted)
    for folder in "exercises", colab.FOLDER:
        for target in course_files(course / folder, "*.ipynb"):
            # A notebook with no stamp is the user's own, and none of our business.
            if target not in wanted and _stamp_and_digest(target)[0]:
                changes[target] = None
    return changes


def _apply(changes: Changes, say: Callable[[str], None], *, name_each: bool) -> None:
    for target, copy in changes.items():
        if target.exists() and not _untouched(target):
            say(f"{target} had been edited, so it is kept as {set_aside(target).name}.")
        if copy is None:
            target.unlink(missing_ok=True)
            say(f"Removed {target}, whose source is gone.")
        else:
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(notebooks.as_bytes(copy))
            if name_each:
                say(f"Wrote {target}")


def release(course: Path, *, check: bool, say: Callable[[str], None]) -> None:
    """Write the student copies or, with `check`, fail if any is out of date."""
    changes = pending(course)
    if changes and check:
        names = ", ".join(path.relative_to(course).as_posix() for path in changes)
        raise CourseError(f"Out of date: {names}. Run 'fishlab release'.")
    _apply(changes, say, name_each=True)
    if not changes:
        say("The student copies are up to date.")


def release_graded(
    course: Path,
    out: Path,
    *,
    roster: list[Student] | None,
    chapters: str | None,
    say: Callable[[str], None],
) -> None:
    """Write copies without keys: one set, or a folder for each student of a roster."""
    for own in "book", "exercises", "solutions", colab.FOLDER:
        if out.resolve().is_relative_to((course / own).resolve()):
            raise CourseError(f"{out} is within the course's {own}/. Name another folder.")
    if out.exists() and not out.is_dir():
        raise CourseError(f"{out} is a file. Name a folder with --out.")
    copies = student_copies(course)
    if chapters is not None:
        numbers = {name: settings.chapter_of(name) for name in copies}
        chosen = settings.chapter_numbers(chapters, {n for n in numbers.values() if n is not None})
        copies = {name: copy for name, copy in copies.items() if numbers[name] in chosen}
    # A graded copy travels alone, so its links would lead nowhere.
    copies = {name: relink_notebook(copy, name, {name: name}) for name, copy in copies.items()}
    if repository := settings.repository(course):
        copies = {name: colab.with_install(copy, repository) for name, copy in copies.items()}

    folders = {"": out} if roster is None else {s.name: out / safe_name(s.name) for s in roster}
    for student, folder in folders.items():
        wanted = {folder / name: graded_copy(copy, student) for name, copy in copies.items()}
        _apply(_out_of_date(wanted), say, name_each=False)
    whom = "" if roster is None else f" for each of {len(roster)} students"
    say(f"{out.resolve()} has {len(copies)} graded notebook{'s' * (len(copies) > 1)}{whom}.")
