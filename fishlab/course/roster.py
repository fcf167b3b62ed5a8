"""The list of a class, as an instructor types it or as Canvas and Moodle export it."""

import re
import unicodedata
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from fishlab._core.errors import FishlabWarning, InputError
from fishlab.course.folders import CourseError, safe_name
from fishlab.course.student import plain_name
from fishlab.tables._words import read_words

# Headings, without case or spacing. The first of these that a roster fills names its students.
_KNOWN_BY = [
    *("id", "studentid", "studentnumber", "idnumber", "userid", "sisuserid", "student"),
    *("username", "login", "loginid", "sisloginid", "name", "fullname", "studentname"),
    *("email", "emailaddress", "identifier"),
]
_FIRST, _LAST = ("firstname", "givenname", "forename"), ("lastname", "surname", "familyname")
_HEADINGS = {*_KNOWN_BY, *_FIRST, *_LAST}
# Rows that Canvas adds to its gradebook.
_NOT_STUDENTS = {"pointspossible", "studenttest", "teststudent"}


def letters(text: str) -> str:
    """Return the letters and digits of a name, in one case and without accents."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum())


def _spellings(text: str) -> set[str]:
    """Return the forms that a name takes in the names of files: either way round, or an address."""
    words = re.split(r"[\s,]+", text.strip())
    turned = [" ".join(words[i:] + words[:i]) for i in range(len(words))]
    return {letters(form) for form in [*turned, text.partition("@")[0]]} - {""}


@dataclass(frozen=True)
class Student:
    """One row of a roster: the name in the gradebook, and all others that the row gives."""

    name: str
    aliases: frozenset[str]

    def answers_to(self, text: str) -> bool:
        """Say whether a name, number or address is this student's."""
        return letters(text) in self.aliases


def find(roster: Iterable[Student], clues: Iterable[str]) -> Student | None:
    """Return the one student whom the first telling clue fits."""
    students = list(roster)
    for clue in clues:
        exact = [student for student in students if plain_name(student.name) == plain_name(clue)]
        if len(fitting := exact or [s for s in students if s.answers_to(clue)]) == 1:
            return fitting[0]
    return None


def _rows(path: Path, say: Callable[[str], None]) -> dict[int, dict[str, str]]:
    """Return the cells under each known heading, by line."""

    def is_header(row: list[str]) -> bool:
        return any(letters(cell) in _HEADINGS for cell in row)

    try:
        with warnings.catch_warnings(action="ignore", category=FishlabWarning):
            lines, notes = read_words(path, is_header)
    except InputError as error:
        # A command has no encoding= to give.
        reason = re.sub(r"Give the file's encoding=.*, or save", "Save", str(error))
        raise CourseError(f"{path.name}: {reason}") from None
    for note in notes:
        say(f"{path.name}: {note.partition(' If that is wrong')[0]} If not, save it as CSV UTF-8.")
    top = next((line for line, row in lines.items() if is_header(row)), None)
    if top is None:
        raise CourseError(
            f"{path.name} has no heading that says who is who. Head a column 'id', 'student', "
            "'name' or 'email'."
        )
    headings = [letters(cell) for cell in lines[top]]
    found = {}
    for line, row in lines.items():
        if line <= top or row == lines[top] or _NOT_STUDENTS & set(map(letters, row)):
            continue
        if any(row[len(headings) :]):
            raise CourseError(f"Line {line} of {path.name} has more cells than there are headings.")
        cells = {
            h: cell for h, cell in reversed(list(zip(headings, row))) if h in _HEADINGS and cell
        }
        if whole := " ".join(cells[h] for h in (*_FIRST, *_LAST) if h in cells):
            cells["fullname"] = whole
        # A ruled line or a code fence names nobody.
        if any(map(letters, cells.values())):
            found[line] = cells
    return found


def read_roster(path: Path, say: Callable[[str], None]) -> list[Student]:
    """Read a roster from CSV, text or xlsx. Every student must have a name of their own."""
    rows = _rows(path, say)
    if not rows:
        raise CourseError(f"{path.name} lists no students under its headings.")
    column = next(h for h in _KNOWN_BY if any(h in cells for cells in rows.values()))
    students, seen = [], dict[str, int]()
    for line, cells in rows.items():
        if column not in cells:
            raise CourseError(
                f"Line {line} of {path.name} has nothing under '{column}', by which the students "
                "are known. Fill it in, or remove that line or that column."
            )
        name = " ".join(cells[column].split())
        if (earlier := seen.setdefault(plain_name(safe_name(name)), line)) != line:
            raise CourseError(
                f"Lines {earlier} and {line} of {path.name} both have {name!r}. Remove one, or add "
                "a column 'id' that tells them apart."
            )
        known = [cell for heading, cell in cells.items() if heading in _KNOWN_BY]
        numbers = re.findall(r"\d+", cells.get("identifier", ""))
        students.append(Student(name, frozenset(numbers).union(*map(_spellings, known))))
    return students
