"""The ``fishlab`` command. Each subcommand imports its own work, so that help is instant."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from fishlab import __version__
from fishlab.course.folders import CourseError, shipped_course


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See '{self.prog} --help'.\n")


def _say(line: str) -> None:
    print(line, flush=True)


def _start(options: argparse.Namespace) -> None:
    from fishlab.course.start import copy_course, launch

    copy_course(shipped_course(), options.dir, solutions=options.solutions, say=_say)
    if not options.no_launch:
        _say("Opening JupyterLab. Keep this window open while you work; Ctrl-C stops it.")
        launch(options.dir)


def _book(options: argparse.Namespace) -> None:
    from fishlab.course.book import build_site
    from fishlab.course.release import pending

    here = options.course or Path()
    own = options.course or any((here / name).exists() for name in ("_config.yml", "_toc.yml"))
    course = here if own else shipped_course()
    if any(course.glob("solutions/*.ipynb")) and pending(course):
        _say("Note: exercises/ is behind solutions/. 'fishlab release' brings it up to date.")
    build_site(course, options.out or here / "_site", _say)


def _release(options: argparse.Namespace) -> None:
    from fishlab.course.release import release

    release(options.course, check=options.check, say=_say)


def _folder(text: str) -> Path:
    # Windows shells, and --out=~/site anywhere, leave the tilde to the program.
    return Path(text).expanduser() if text.split("/")[0].split("\\")[0] == "~" else Path(text)


def parser() -> argparse.ArgumentParser:
    """Return the parser of the command line."""
    top = _Parser(prog="fishlab", description="A course in fish stock assessment for Jupyter.")
    top.add_argument("--version", action="version", version=f"fishlab {__version__}")
    commands = top.add_subparsers(title="commands", metavar="COMMAND")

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

    book = commands.add_parser(
        "book",
        help="build the course's site",
        description="Run every notebook afresh and write the site. Any warning fails the build.",
    )
    book.add_argument(
        "course",
        nargs="?",
        type=_folder,
        metavar="COURSE",
        help="the course's folder (default: this one if it is a course, else fishlab's own)",
    )
    book.add_argument(
        "--out", type=_folder, metavar="DIR", help="where index.html goes (default: _site)"
    )
    book.set_defaults(run=_book)

    release = commands.add_parser(
        "release",
        help="write the student copies of the exercises",
        description="Write exercises/ from solutions/, without the worked answers.",
    )
    release.add_argument(
        "course",
        nargs="?",
        type=_folder,
        default=Path(),
        metavar="COURSE",
        help="the course's folder (default: this one)",
    )
    release.add_argument(
        "--check", action="store_true", help="write nothing, and fail if exercises/ is out of date"
    )
    release.set_defaults(run=_release)
    return top


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    top = parser()
    options = top.parse_args(arguments)
    if "run" not in options:
        top.print_help()
        return 0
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
