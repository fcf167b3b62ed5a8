"""``fishlab new``: a course of one's own to edit and publish, with the library that it needs."""

import json
import re
import shutil
from collections.abc import Callable
from importlib import metadata
from pathlib import Path
from string import Template
from tempfile import TemporaryDirectory

from fishlab import __version__
from fishlab.course import notebooks, settings
from fishlab.course.folders import CourseError, course_files
from fishlab.course.links import relink_notebook
from fishlab.course.release import release

_PACKAGE = Path(__file__).parents[1]
_TEMPLATES = {
    "readme.md": "README.md",
    "gitignore": ".gitignore",
    "publish.yml": ".github/workflows/publish.yml",
    "environment.yml": "environment.yml",
    "pyproject.toml.txt": "pyproject.toml",
}


def _as_markdown(text: str) -> str:
    return re.sub(r"([\\`*_{}\[\]<>#$&|~!])", r"\\\1", text)


def _copy_pages(source: Path, folder: Path, chosen: set[int], title: str | None) -> None:
    """Copy the chosen chapters with all that is listed under them, and every other page."""
    whole = settings.read_yaml(source / "_toc.yml")
    toc = settings.pruned(whole, lambda page: settings.chapter_of(page) in {None, *chosen})
    settings.write_yaml(folder / "_toc.yml", toc)
    dropped = set(settings.listed(whole)) - set(settings.listed(toc))
    names = [
        path.relative_to(source).as_posix()
        for part in ("book", "exercises", "solutions")
        for path in course_files(source / part)
        if path.suffix != ".bak"
    ]
    places = {
        name: name
        for name in names
        if name.removesuffix(".ipynb") not in dropped
        and settings.chapter_of(name) in {None, *chosen}
    }
    for name in places:
        target = folder / name
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.suffix != ".ipynb":
            shutil.copyfile(source / name, target)
        elif not name.startswith("exercises/"):
            page = relink_notebook(notebooks.read(source / name), name, places)
            if title and name == f"{toc['root']}.ipynb":
                first = page.cells[0]
                first.source = f"# {_as_markdown(title)}\n{first.source.partition(chr(10))[2]}"
            target.write_bytes(notebooks.as_bytes(page))


def _requirements(extra: str | None) -> str:
    """Return the package's own requirements, or those of an extra, as a list in TOML."""
    found = []
    for line in metadata.requires("fishlab") or []:
        need, _, marker = line.partition(";")
        if re.findall(r"extra == ['\"](\w+)", marker) == ([extra] if extra else []):
            found.append(need.strip())
    return json.dumps(found, indent=4)


def _write_settings(source: Path, folder: Path, title: str | None) -> None:
    config = (source / "_config.yml").read_text("utf-8")
    # JSON's strings are also YAML's, whatever they hold.
    if title:
        config = re.sub(
            r"(?m)^title:.*", lambda _: f"title: {json.dumps(title, ensure_ascii=False)}", config
        )
    (folder / "_config.yml").write_text(config, "utf-8")
    shutil.copyfile(source / "LICENSE", folder / "LICENSE")
    values = {
        "title": _as_markdown(title or settings.read_yaml(source / "_config.yml")["title"]),
        "version": __version__,
        "dependencies": _requirements(None),
        "book": _requirements("book"),
    }
    for template, name in _TEMPLATES.items():
        text = (Path(__file__).with_name("templates") / template).read_text("utf-8")
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(Template(text).safe_substitute(values), "utf-8")


def new_course(
    source: Path,
    folder: Path,
    *,
    chapters: str | None,
    title: str | None,
    say: Callable[[str], None],
) -> None:
    """Make an editable course in a new or empty folder. If that fails, nothing is left there."""
    if folder.is_file() or any(p.name not in (".git", ".DS_Store") for p in folder.glob("*")):
        raise CourseError(f"{folder} is not an empty folder. Name a new one for the course.")
    if title is not None and not (title := " ".join(title.split())):
        raise CourseError("--title is empty. Give some words, or leave it out.")
    pages = [path.name for path in (source / "book").glob("*.ipynb")]
    available = {number for page in pages if (number := settings.chapter_of(page)) is not None}
    chosen = available if chapters is None else settings.chapter_numbers(chapters, available)

    with TemporaryDirectory(prefix="fishlab-new-") as scratch:
        draft = Path(scratch)
        _copy_pages(source, draft, chosen, title)
        _write_settings(source, draft, title)
        release(draft, check=False, say=lambda line: None)
        # The library is not published under its name, so the course carries it.
        ignored = shutil.ignore_patterns("__pycache__", "material")
        shutil.copytree(
            _PACKAGE, draft / "library/fishlab", ignore=ignored, copy_function=shutil.copyfile
        )
        for path in sorted(draft.rglob("*")):
            target = folder / path.relative_to(draft)
            if path.is_dir():
                target.mkdir(parents=True, exist_ok=True)
            else:
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target)
    say(
        f"Your course is in {folder.resolve()}, with {len(chosen)} of the chapters. "
        "Its README.md says how to edit and publish it."
    )
