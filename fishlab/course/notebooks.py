"""Reading and writing notebooks, and the marked blocks inside their cells."""

import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import nbformat
from nbformat import NotebookNode

from fishlab.course.folders import CourseError

# The first two are nbgrader's markers. In Markdown they go inside <!-- -->, to stay unseen.
SOLUTION, HIDDEN_TESTS, KEY = "SOLUTION", "HIDDEN TESTS", "KEY"
_MARKER = re.compile(r"(\s*)(?:<!--\s*)?### (BEGIN|END) (SOLUTION|HIDDEN TESTS|KEY)\s*(?:-->\s*)?")
# A near miss, which if ignored would leave an answer in the student copy.
_NEAR_MARKER = re.compile(r"\s*(<!--|#)[\s#]*(BEGIN|END)[\s_-]*(SOLUTION|HIDDEN|KEY)", re.I)


class Block(NamedTuple):
    """Some lines of a cell: marked with a `kind`, or plain if that is None."""

    kind: str | None
    text: str
    indent: str = ""


def blocks(source: str) -> Iterator[Block]:
    """Split the text of a cell at its markers. Raises ValueError if they do not pair up."""
    kind, indent, lines = None, "", list[str]()
    for line in source.splitlines():
        marker = _MARKER.fullmatch(line)
        if not marker:
            if _NEAR_MARKER.match(line):
                raise ValueError(f"{line.strip()!r} is not a marker such as '### BEGIN SOLUTION'")
            lines.append(line)
            continue
        expected = "BEGIN" if kind is None else "END"
        if marker[2] != expected or kind not in (None, marker[3]):
            wanted = f"'### END {kind}'" if kind else f"a '### BEGIN {marker[3]}'"
            raise ValueError(f"{line.strip()!r} comes before {wanted}")
        if lines or kind:
            yield Block(kind, "\n".join(lines), indent)
        kind, indent, lines = (marker[3], marker[1], []) if kind is None else (None, "", [])
    if kind:
        raise ValueError(f"'### BEGIN {kind}' has no '### END {kind}'")
    if lines:
        yield Block(None, "\n".join(lines))


def read(path: Path) -> NotebookNode:
    """Read a notebook, or say in one line why it cannot be read."""
    try:
        with warnings.catch_warnings():
            # Cells that were copied share an id, which nbformat mends with a warning.
            warnings.simplefilter("ignore")
            notebook = nbformat.reads(path.read_text("utf-8-sig"), as_version=4)
        if all(isinstance(cell.source, str) and cell.cell_type for cell in notebook.cells):
            return notebook
    except (ValueError, AttributeError, TypeError, RecursionError, nbformat.ValidationError):
        pass
    raise CourseError(f"{path} is not a notebook that Jupyter can open. Repair it or move it away.")


def for_readers(path: Path) -> NotebookNode:
    """Read a page without the asserts of its prose, which fail as soon as a reader experiments."""
    notebook = read(path)
    notebook.cells = [c for c in notebook.cells if "remove-cell" not in c.metadata.get("tags", [])]
    return notebook


def as_bytes(notebook: NotebookNode) -> bytes:
    """Return a notebook as Jupyter would save it."""
    return f"{nbformat.writes(notebook)}\n".encode()
