"""Whose each file is, in a folder or zip of hand-ins. Nothing in it is ever changed."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from fishlab.course.folders import CourseError, course_files
from fishlab.course.grading.archive import MOST_IN_ONE, Allowance, ArchiveError, unpack

_CANVAS = re.compile(r"(?P<who>[^_]+)(?:_late)?_(?P<id>\d+)_\d+_(?P<file>.+)", re.I)
_MOODLE = re.compile(r"(?P<who>.+?)_(?P<id>\d+)_assignsubmission_(?:file|onlinetext)_?(?P<file>.*)")
_COURSE_FOLDERS = {"book", "exercises", "solutions", "colab"}
# One student's zip may not use up what the whole class is allowed.
_MOST_FOR_ONE_STUDENT = 200_000_000, 2000

Parts = tuple[str, ...]


class Owner(NamedTuple):
    """A student, as the name of a file or folder gives them."""

    name: str
    number: str = ""


@dataclass
class Bundle:
    """One student's files, by their path as the student named them, and what could not be read."""

    files: dict[Parts, Path] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)


def _files_in(folder: Path) -> dict[Parts, Path]:
    return {
        path.relative_to(folder).parts: path
        for path in course_files(folder)
        # A link could lead to any file of the grader's.
        if path.resolve().is_relative_to(folder.resolve())
    }


def _wrappers(names: Collection[Parts]) -> int:
    """Count the folders that wrap all the students, as zipping a folder makes one."""
    depth = 0
    while len({name[: depth + 1] for name in names}) == 1:
        rests = [name[depth + 1 :] for name in names]
        if not all(rests) or _MOODLE.fullmatch(next(iter(names))[depth]):
            break
        exported = any(_CANVAS.fullmatch(r[0]) or _MOODLE.fullmatch(r[0]) for r in rests)
        loose = any(
            len(r) == 1 and r[0].endswith(".ipynb") or r[0] in _COURSE_FOLDERS for r in rests
        )
        if loose and not exported:
            break
        depth += 1
    return depth


def _owner(parts: Parts, titles: Collection[str]) -> tuple[Owner, Parts] | None:
    """Return whose a file is and its path within their hand-in, or None if it is nobody's."""
    first, *rest = parts
    if found := _MOODLE.fullmatch(first) or (not rest and _CANVAS.fullmatch(first)):
        return Owner(found["who"], found["id"]), tuple(filter(None, [found["file"], *rest]))
    if rest:
        return Owner(first), tuple(rest)
    stem, dot, ending = first.rpartition(".")
    if ending.lower() not in ("ipynb", "zip"):
        return None
    # A loose file is taken to be named after its student, as in ada_03-growth.ipynb.
    title = next((title for title in titles if title in stem), "")
    who = stem.replace(title, "").strip(" _-.()") if title else stem
    return Owner(who or stem), (f"{title or stem}{dot}{ending}",)


def collect(
    source: Path, scratch: Path, titles: Collection[str], ours: Collection[Path]
) -> dict[Owner, Bundle]:
    """Sort the files of a folder or zip by student. `ours` are the grader's own outputs."""
    allowance, refused = Allowance(), dict[Parts, str]()
    if source.is_file():
        try:
            refused = unpack(source, scratch / "all", allowance)
        except ArchiveError as error:
            raise CourseError(
                f"{source} {error}. Give a folder of hand-ins, or a zip of them."
            ) from None
        source = scratch / "all"
    elif not source.is_dir():
        raise CourseError(f"There is no {source}. Name the folder or the zip of hand-ins.")
    files = {
        parts: path
        for parts, path in _files_in(source).items()
        if not any(path.resolve().is_relative_to(own.resolve()) for own in ours)
    }
    depth, bundles = _wrappers(files), dict[Owner, Bundle]()
    for number, parts in enumerate([*files, *refused]):
        if not parts[depth:] or not (found := _owner(parts[depth:], titles)):
            continue
        owner, name = found
        bundle = bundles.setdefault(owner, Bundle())
        if parts in refused:
            bundle.problems.append(f"{parts[-1]} {refused[parts]}")
        elif files[parts].stat().st_size > MOST_IN_ONE:
            bundle.problems.append(f"{parts[-1]} is over {MOST_IN_ONE / 1e6:.0f} MB")
        elif parts[-1].lower().endswith(".zip"):
            _add_zip(bundle, files[parts], name, scratch / str(number), allowance)
        else:
            # Canvas lists every attempt under the same name.
            bundle.files[name if name not in bundle.files else (str(number), *name)] = files[parts]
    return bundles


def _add_zip(bundle: Bundle, path: Path, name: Parts, folder: Path, allowance: Allowance) -> None:
    own = Allowance(*map(min, _MOST_FOR_ONE_STUDENT, (allowance.size, allowance.files)))
    size, files = own.size, own.files
    try:
        refused = unpack(path, folder, own)
    except ArchiveError as error:
        bundle.problems.append(f"{name[-1]} {error}")
        return
    allowance.size -= size - own.size
    allowance.files -= files - own.files
    bundle.problems += [f"{'/'.join(parts)} in {name[-1]} {why}" for parts, why in refused.items()]
    bundle.files |= {(*name, *parts): file for parts, file in _files_in(folder).items()}
