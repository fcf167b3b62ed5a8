"""A course's ``_config.yml`` and ``_toc.yml``: its repository, and the pages that it lists."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from fishlab.course.folders import CourseError

_ADDRESS = re.compile(r"https://[\w.-]+(:\d+)?(/[\w.~-]+){2,}", re.ASCII)
_BRANCH = re.compile(r"\w[\w./-]*", re.ASCII)


class Repository(NamedTuple):
    """Where a course is kept, and its folder there."""

    url: str
    branch: str
    folder: str


def read_yaml(path: Path) -> dict[str, Any]:
    """Return the settings in a file, or none if there is no such file."""
    import yaml

    try:
        found = yaml.safe_load(path.read_text("utf-8-sig")) if path.is_file() else {}
    except (yaml.YAMLError, UnicodeError) as error:
        raise CourseError(f"{path.name} cannot be read: {' '.join(str(error).split())}") from None
    if not isinstance(found, dict | None):
        raise CourseError(
            f"{path.name} cannot be read: it must be lines of the form 'name: value'."
        )
    return found or {}


def write_yaml(path: Path, settings: dict[str, Any]) -> None:
    """Write settings in the order given."""
    import yaml

    path.write_text(yaml.safe_dump(settings, sort_keys=False, allow_unicode=True), "utf-8")


def repository(course: Path) -> Repository | None:
    """Return the repository that a course names, if it does."""
    given = read_yaml(course / "_config.yml").get("repository") or {}
    if not isinstance(given, dict):
        raise CourseError(
            "In _config.yml, put the address on a line '  url: ...' under 'repository:'."
        )
    if not given.get("url"):
        return None
    url = str(given["url"]).strip().rstrip("/").removesuffix(".git")
    branch, folder = (
        str(given.get("branch") or "main"),
        str(given.get("path_to_book") or "").strip("/"),
    )
    if not _ADDRESS.fullmatch(url):
        raise CourseError(
            f"The repository's url in _config.yml must look like https://github.com/NAME/COURSE, "
            f"but it is {url!r}."
        )
    for name in filter(None, [branch, folder]):
        if not _BRANCH.fullmatch(name):
            raise CourseError(f"{name!r}, under 'repository:' in _config.yml, is not a plain name.")
    return Repository(url, branch, folder)


def pruned(toc: dict[str, Any], keep: Callable[[str], bool]) -> dict[str, Any]:
    """Return a table of contents without the files that `keep` refuses, nor a part left empty."""
    found = dict(toc)
    for level in "parts", "chapters", "sections", "subtrees", "entries":
        entries = []
        for entry in found.pop(level, None) or []:
            page = entry.get("file") or entry.get("glob") if isinstance(entry, dict) else None
            if page and not keep(str(page)):
                continue
            entry = pruned(entry, keep) if isinstance(entry, dict) else entry
            if not isinstance(entry, dict) or entry.keys() - {"caption", "numbered", "maxdepth"}:
                entries.append(entry)
        if entries:
            found[level] = entries
    return found


def listed(toc: Any) -> list[str]:
    """Return the files that a table of contents names, or one of its entries does."""
    if isinstance(toc, list):
        return [page for entry in toc for page in listed(entry)]
    if not isinstance(toc, dict):
        return []
    return [str(toc[name]) for name in ("root", "file") if name in toc] + listed(list(toc.values()))


def chapter_numbers(text: str, available: set[int]) -> set[int]:
    """Read a choice of chapters such as ``1-8,12``."""
    chosen: set[int] = set()
    for part in re.split(r"\s*,\s*|(?<=\d)\s+(?=\d)", text.strip().strip(",")):
        span = re.fullmatch(r"(\d{1,3})(?:\s*[-\u2013]\s*(\d{1,3}))?", part)
        if not span or int(span[1]) > int(span[2] or span[1]):
            raise CourseError(f"--chapters must look like 1-8,12, but it has {part!r}.")
        chosen |= set(range(int(span[1]), int(span[2] or span[1]) + 1))
    if missing := sorted(chosen - available):
        there = ", ".join(map(str, sorted(available)))
        raise CourseError(f"There is no chapter {missing[0]}. The chapters are {there}.")
    return chosen


def chapter_of(page: str) -> int | None:
    """Return the number of a chapter from the name of its page, exercises or solutions."""
    number = re.match(r"(\d+)-", page.rpartition("/")[2])
    return int(number[1]) if number else None
