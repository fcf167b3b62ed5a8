"""The ``fishlab`` command. Each subcommand imports its own work, so that help is instant."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from fishlab import __version__
from fishlab.course.folders import CourseError, shipped_course
from fishlab.course.startup import skip_unused_grammar

_WHICH_COURSE = "the course's folder (default: this one if it is a course, else fishlab's own)"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See '{self.prog} --help'.\n")


def _say(line: str) -> None:
    # A terminal that cannot show a letter of someone's name must not stop the work.
    encoding = sys.stdout.encoding or "utf-8"
    print(line.encode(encoding, "backslashreplace").decode(encoding), flush=True)


def _start(options: argparse.Namespace) -> None:
    from fishlab.course.start import copy_course, launch

    copy_course(shipped_course(), options.dir, solutions=options.solutions, say=_say)
    if not options.no_launch:
        _say("Opening JupyterLab. Keep this window open while you work; Ctrl-C stops it.")
        launch(options.dir)


def _new(options: argparse.Namespace) -> None:
    from fishlab.course.new import new_course

    new_course(
        shipped_course(), options.dir, chapters=options.chapters, title=options.title, say=_say
    )


def _course(named: Path | None) -> Path:
    """Return the course that was named, or else this folder if it is one, or else fishlab's own."""
    here = any(Path(name).exists() for name in ("_config.yml", "_toc.yml"))
    return named or (Path() if here else shipped_course())


def _roster(options: argparse.Namespace) -> Any:
    from fishlab.course.roster import read_roster

    return options.roster and read_roster(options.roster, _say)


def _book(options: argparse.Namespace) -> None:
    from fishlab.course.book import build_site
    from fishlab.course.release import pending

    course = _course(options.course)
    if (solved := any(course.glob("solutions/**/*.ipynb"))) and pending(course):
        _say("Note: the student copies are behind their sources. 'fishlab release' updates them.")
    out = options.out or (options.course or Path()) / "_site"
    # A course whose solutions are kept elsewhere still lists them in its contents.
    toc = course / "_toc.yml"
    withheld = not solved and toc.is_file() and "solutions/" in toc.read_text("utf-8", "replace")
    build_site(course, out, _say, solutions=not (options.no_solutions or withheld))


def _release(options: argparse.Namespace) -> None:
    from fishlab.course.release import release, release_graded

    if options.graded:
        if options.check or not options.out:
            raise CourseError("--graded needs --out DIR, and does not go with --check.")
        course, roster = _course(options.course), _roster(options)
        release_graded(course, options.out, roster=roster, chapters=options.chapters, say=_say)
    elif options.out or options.roster or options.chapters:
        raise CourseError("--out, --roster and --chapters go with --graded.")
    else:
        release(options.course or Path(), check=options.check, say=_say)


def _grade(options: argparse.Namespace) -> None:
    from fishlab.course.grading.batch import grade
    from fishlab.course.grading.rerun import Limits

    if options.roster and options.roster.resolve() == options.out.resolve():
        raise CourseError("The gradebook would take the roster's place. Name another with --out.")
    grade(
        options.submissions,
        _course(options.course),
        options.out,
        roster=_roster(options),
        limits=Limits(options.timeout, round(options.memory * 1e9)),
        jobs=options.jobs and max(1, round(options.jobs)),
        say=_say,
    )


def _positive(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) < 1e9:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a number above zero")


def _folder(text: str) -> Path:
    # Windows shells, and --out=~/site anywhere, leave the tilde to the program.
    return Path(text).expanduser() if text.split("/")[0].split("\\")[0] == "~" else Path(text)


def _add_start(commands: Any) -> None:
    start = commands.add_parser(
        "start",
        help="copy the course to a folder of your own, and open it",
        description="Copy the chapters and exercises to DIR, and open them in JupyterLab. "
        "Missing files are added; none is ever overwritten.",
    )
    start.add_argument(
        "dir",
        nargs="?",
        type=_folder,
        default=Path("fishlab-course"),
        metavar="DIR",
        help="where your copy is (default: fishlab-course)",
    )
    start.add_argument("--no-launch", action="store_true", help="do not open JupyterLab")
    start.add_argument("--solutions", action="store_true", help="copy the worked solutions too")
    start.set_defaults(run=_start)


def _add_new(commands: Any) -> None:
    new = commands.add_parser(
        "new",
        help="make a course of your own, to edit and publish",
        description="Make an editable course in DIR, with a workflow for GitHub Pages.",
    )
    new.add_argument("dir", type=_folder, metavar="DIR", help="a new or empty folder")
    new.add_argument("--chapters", metavar="1-8,12", help="the chapters to keep (default: all)")
    new.add_argument("--title", metavar="TEXT", help="the course's title")
    new.set_defaults(run=_new)


def _add_book(commands: Any) -> None:
    book = commands.add_parser(
        "book",
        help="build the course's site",
        description="Run every notebook afresh and write the site. Any warning fails the build.",
    )
    book.add_argument("course", nargs="?", type=_folder, metavar="COURSE", help=_WHICH_COURSE)
    book.add_argument(
        "--out", type=_folder, metavar="DIR", help="where index.html goes (default: _site)"
    )
    book.add_argument(
        "--no-solutions", action="store_true", help="leave out every solution, answer and hint"
    )
    book.set_defaults(run=_book)


def _add_release(commands: Any) -> None:
    release = commands.add_parser(
        "release",
        help="write the student copies of the exercises",
        description="Write exercises/ from solutions/, without the worked answers. "
        "With --graded, write copies that have no keys either.",
    )
    release.add_argument(
        "course",
        nargs="?",
        type=_folder,
        metavar="COURSE",
        help="the course's folder (default: this one)",
    )
    release.add_argument(
        "--check", action="store_true", help="write nothing, and fail if a copy is out of date"
    )
    release.add_argument(
        "--graded", action="store_true", help="write copies in which check only records the answer"
    )
    release.add_argument("--out", type=_folder, metavar="DIR", help="where the graded copies go")
    release.add_argument(
        "--roster", type=_folder, metavar="FILE", help="give each student listed their own data"
    )
    release.add_argument("--chapters", metavar="1-8,12", help="the chapters to set (default: all)")
    release.set_defaults(run=_release)


def _add_grade(commands: Any) -> None:
    grade = commands.add_parser(
        "grade",
        help="turn a folder of hand-ins into a gradebook",
        description="Run each hand-in again and score its answers. This runs the students' code "
        "with your rights, and is no sandbox.",
    )
    grade.add_argument(
        "submissions",
        type=_folder,
        metavar="SUBMISSIONS",
        help="a folder with one for each student, or the folder or zip from Canvas or Moodle",
    )
    grade.add_argument("--course", type=_folder, metavar="DIR", help=_WHICH_COURSE)
    grade.add_argument(
        "--roster", type=_folder, metavar="FILE", help="the roster from which the copies were made"
    )
    grade.add_argument(
        "--out",
        type=_folder,
        default=Path("grades.csv"),
        metavar="FILE",
        help="the gradebook, with its pages beside it (default: grades.csv)",
    )
    grade.add_argument(
        "--timeout",
        type=_positive,
        default=60,
        metavar="SECONDS",
        help="the time that one cell may take; a notebook gets five times that (default: 60)",
    )
    grade.add_argument(
        "--memory",
        type=_positive,
        default=2,
        metavar="GB",
        help="the memory that one notebook may use (default: 2)",
    )
    grade.add_argument(
        "--jobs",
        type=_positive,
        metavar="N",
        help="notebooks at a time (default: one for each core, up to 8)",
    )
    grade.set_defaults(run=_grade)


def parser() -> argparse.ArgumentParser:
    """Return the parser of the command line."""
    top = _Parser(prog="fishlab", description="A course in fish stock assessment for Jupyter.")
    top.add_argument("--version", action="version", version=f"fishlab {__version__}")
    commands = top.add_subparsers(title="commands", metavar="COMMAND")
    for add in _add_start, _add_new, _add_book, _add_release, _add_grade:
        add(commands)
    return top


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    top = parser()
    options = top.parse_args(arguments)
    if "run" not in options:
        top.print_help()
        return 0
    skip_unused_grammar()
    try:
        options.run(options)
    except CourseError as error:
        print(f"fishlab: {error}", file=sys.stderr)
    except OSError as error:
        print(f"fishlab: {error.filename or 'a file'}: {error.strerror or error}.", file=sys.stderr)
    except KeyboardInterrupt:
        print("fishlab: stopped.", file=sys.stderr)
        return 130
    else:
        return 0
    return 1
