"""A student copy without its keys, and what can be read back from one that is handed in."""

import ast
import re
from collections.abc import Iterator
from copy import deepcopy

import nbformat
from nbformat import NotebookNode

from fishlab.course.student_copy import checked_in

_NOTICE = (
    "**This copy has no keys.** `check` records your answer without saying whether it is right, "
    "and `hint` has nothing to show. The notebook will be run again from the top when it is "
    "marked, so every answer must be in a code cell, above its `check`."
)
_CELL = """# Run this cell, and leave it as it is: it lets `check` record your answers.
from fishlab.course import record_answers

record_answers({arguments})"""
_LOADS_KEYS = re.compile(r"(?m)^load_keys\(")


def graded_copy(copy: NotebookNode, student: str = "") -> NotebookNode:
    """Return a student copy in which `check` only records, with one student's data if named."""
    graded = deepcopy(copy)
    names = [
        name for cell in copy.cells if cell.cell_type == "code" for name in checked_in(cell.source)
    ]
    arguments = repr(list(dict.fromkeys(names))) + (f", student={student!r}" if student else "")
    keyed = [c for c in graded.cells if c.cell_type == "code" and _LOADS_KEYS.search(c.source)]
    for cell in keyed:
        cell.source = _CELL.format(arguments=arguments)
    if keyed:
        notice = nbformat.v4.new_markdown_cell(_NOTICE)
        notice.id = "fishlab-notice"
        graded.cells.insert(int(graded.cells[0].cell_type == "markdown"), notice)
    return graded


def _calls(notebook: NotebookNode, function: str) -> Iterator[ast.Call]:
    for cell in notebook.cells:
        for line in re.findall(rf"(?ms)^{function}\(.*?\)[ \t]*(?:#[^\n]*)?$", cell.source):
            try:
                call = ast.parse(line, mode="eval").body
            except (SyntaxError, ValueError, RecursionError, MemoryError):
                continue
            if cell.cell_type == "code" and isinstance(call, ast.Call):
                yield call


def _last_text(nodes: list[ast.expr]) -> str:
    texts = [n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)]
    return texts[-1] if texts else ""


def made_for(notebook: NotebookNode) -> str:
    """Return the student for whom a copy says that it was made, or nothing."""
    calls = _calls(notebook, "record_answers")
    return _last_text([k.value for call in calls for k in call.keywords if k.arg == "student"])


def signed_by(notebook: NotebookNode) -> str:
    """Return the name that a notebook gives to `sign`, or nothing."""
    return _last_text([argument for call in _calls(notebook, "sign") for argument in call.args])
