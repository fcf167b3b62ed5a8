"""Which assignment each of a student's notebooks answers, and which of its cells to run."""

import ast
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode

from fishlab._core.inputs import listing
from fishlab.course import notebooks
from fishlab.course.folders import CourseError
from fishlab.course.grading.assignment import Assignment
from fishlab.course.grading.hand_ins import Bundle, Parts
from fishlab.course.student_copy import checked_in

_REDEFINED = re.compile(
    r"(?m)^\s*(def check\b|class check\b|(\w+\.)*check\s*=(?!=)|.*\bas check\b)"
)


@dataclass
class Script:
    """One notebook of a hand-in. `notebook` is None if it cannot be read."""

    name: Parts
    path: Path
    notebook: NotebookNode | None
    problems: list[str] = field(default_factory=list)

    @property
    def stem(self) -> str:
        """The name of its file, without the ending."""
        return re.sub(r"(?i)\.ipynb(\.\w+)?$", "", self.name[-1])

    def is_named(self, assignment: Assignment) -> bool:
        """Say whether it has an assignment's name. Canvas adds -1 or -2 to a later attempt."""
        return bool(re.fullmatch(rf"{re.escape(assignment.title)}(-\d+)?", self.stem))


def _read(name: Parts, path: Path) -> Script | None:
    """Read a file that is a notebook, or is named as one. A browser may change the ending."""
    named = ".ipynb" in name[-1].lower()
    with path.open("rb") as file:
        if not (named or b'"cells"' in file.read(200)):
            return None
    try:
        return Script(name, path, notebooks.read(path))
    except CourseError:
        return (
            Script(name, path, None, [f"{name[-1]} is not a notebook that opens"])
            if named
            else None
        )


def _assignment_of(script: Script, assignments: Sequence[Assignment]) -> Assignment | None:
    """Go by the exercises that a notebook checks, and only failing that by its name."""
    cells = script.notebook.cells if script.notebook else []
    checked = {name for cell in cells for name in checked_in(cell.source)}
    best = max(assignments, key=lambda a: (len(checked & set(a.exercises)), script.is_named(a)))
    if checked & set(best.exercises):
        return best
    return next((a for a in assignments if a.title.lower() in script.stem.lower()), None)


def sort_scripts(
    bundle: Bundle, assignments: Sequence[Assignment], pages: Collection[str]
) -> tuple[dict[Assignment, Script], list[Script]]:
    """Return the notebook to grade for each assignment, and those that answer none.

    `pages` names the course's other notebooks, which a student's whole folder would bring along.
    """
    found: dict[Assignment, list[Script]] = {}
    strays = []
    for name, path in bundle.files.items():
        if {"book", "solutions"} & set(name[:-1]) or not (script := _read(name, path)):
            continue
        if assignment := _assignment_of(script, assignments):
            found.setdefault(assignment, []).append(script)
        elif script.stem not in pages:
            script.problems = script.problems or [f"{name[-1]} has no exercise of this course"]
            strays.append(script)
    chosen = {}
    for assignment, scripts in found.items():
        *others, script = sorted(scripts, key=lambda s: _claim(s, assignment))
        if script.notebook and not (
            script.is_named(assignment) and script.name[-1].endswith(".ipynb")
        ):
            script.problems.append(f"it was renamed to {script.name[-1]}")
        if others:
            names = listing(other.name[-1] for other in others)
            script.problems.append(f"{script.name[-1]} was graded, and not {names}")
        chosen[assignment] = script
    return chosen, strays


def _claim(script: Script, assignment: Assignment) -> tuple[bool, bool, float, list[int]]:
    """Rank versions of one notebook by whether they open, were worked, and came later."""
    blank = {cell.source for cell in assignment.copy.cells}
    cells = script.notebook.cells if script.notebook else []
    worked = any(checked_in(cell.source) and cell.source not in blank for cell in cells)
    numbers = [int(digits[:18]) for digits in re.findall(r"\d+", script.path.name)]
    return bool(script.notebook), worked, script.path.stat().st_mtime // 2, numbers


def _is_python(source: str) -> bool:
    try:
        ast.parse(source)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    return True


def cells_to_run(
    notebook: NotebookNode, assignment: Assignment
) -> tuple[dict[int, str], list[str]]:
    """Return the code by cell number, from 1, and what is amiss with the cells."""
    numbered = dict(enumerate(notebook.cells, start=1))
    code = {number: cell.source for number, cell in numbered.items() if cell.cell_type == "code"}
    problems, in_code = [], {name for source in code.values() for name in checked_in(source)}
    for number, cell in numbered.items():
        lost = set(checked_in(cell.source)) & set(assignment.exercises) - in_code
        if lost and _is_python(cell.source):
            code[number] = cell.source
            problems.append(f"cell {number} is no longer a code cell, but was run as one")
    code = dict(sorted(code.items()))

    places = {
        name: [n for n, source in code.items() if name in checked_in(source)]
        for name in assignment.exercises
    }
    for name, numbers in places.items():
        if not numbers:
            problems.append(f"the check of {name} is missing")
        elif len(numbers) > 1:
            problems.append(
                f"{name} is checked in cells {listing(numbers)}, and the last answer counts"
            )
    firsts = [numbers[0] for numbers in places.values() if numbers]
    if firsts != sorted(firsts):
        problems.append("the exercises are out of order")
    problems += [
        f"cell {n} redefines check" for n, source in code.items() if _REDEFINED.search(source)
    ]
    return code, problems
