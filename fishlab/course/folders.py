"""Where courses are: the one that comes with fishlab, and those that a user names."""

from pathlib import Path


class CourseError(Exception):
    """A command cannot go on. The message is one line that says what to do."""


def shipped_course() -> Path:
    """Return the course that came with the package: inside a wheel, or around a checkout."""
    packed = Path(__file__).parent / "material"
    for folder in packed, Path(__file__).parents[2]:
        if (folder / "_toc.yml").is_file():
            return folder
    raise CourseError("This installation has lost its course. Install fishlab again.")


def course_files(folder: Path, pattern: str = "*") -> list[Path]:
    """List the files under a folder in order, without checkpoints and other hidden ones."""
    return sorted(
        path
        for path in folder.rglob(pattern)
        if path.is_file()
        and not any(part.startswith((".", "__")) for part in path.relative_to(folder).parts)
    )
