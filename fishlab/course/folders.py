"""Where courses are: the one that comes with fishlab, and those that a user names."""

import os
import re
from itertools import count
from pathlib import Path

# Lists the files of a site's last build: the only ones that a later build may replace or remove.
SITE_RECORD = ".fishlab-site.json"
_KEPT_BY_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.I)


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


def safe_name(text: str) -> str:
    """Return text as the name of one file or folder, on any system."""
    name = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", text)
    name = name.encode()[:120].decode(errors="ignore").strip(". ")
    return f"_{name}" if not name or _KEPT_BY_WINDOWS.fullmatch(name) else name


def set_aside(path: Path) -> Path:
    """Rename a file to the first free ``NAME.1.bak``, ``NAME.2.bak``, ..., and return that."""
    names = (path.with_name(f"{path.name}.{i}.bak") for i in count(1))
    return path.rename(next(name for name in names if not os.path.lexists(name)))
