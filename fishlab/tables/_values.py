"""From columns of cells to numbers, dates and text. A doubt is settled by the rest of the file."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

import numpy as np

from fishlab._core.errors import InputError, Notes
from fishlab._core.inputs import Array
from fishlab.tables._cells import BLANK_AMONG_NUMBERS, UNIT, Cell, read_cell

if TYPE_CHECKING:
    import pandas as pd

_SETTLED_BY = {"number": "decimal='.' or decimal=','", "date": "dayfirst=True or dayfirst=False"}
_IDENTIFIER = re.compile(r"(^|_)(id|tag|code|pit|label|serial)(_|$)")
_DATED = re.compile(r"(^|_)(date|datum|fecha)(_|$)")
_WITH_UNIT = re.compile(rf"-?\d[\d.,]* ?({UNIT})")
_SENTINELS = (-9, -99, -999, -9999, -99.9, -999.9)
# A float holds this many digits exactly. A longer run of them is a label, such as a tag number.
_MOST_DIGITS = 15


@dataclass
class _Column:
    """Each different cell of a column is read once. `codes` says which is in each row."""

    name: str
    lines: Any
    codes: Array
    raw: list[Any]
    cells: list[Cell]
    kind: str

    def place(self, i: int) -> str:
        return f"{self.raw[i]!r:.40} (line {self.lines[np.argmax(self.codes == i)]}, {self.name})"

    def conventions(self) -> set[Any]:
        """Return the conventions that some cell can be read by alone."""
        sure = (c.readings for c in self.cells if c.kind == self.kind and c.readings)
        return {next(iter(readings)) for readings in sure if len(readings) == 1}


def _without_unit(name: str, cells: list[Cell], notes: Notes) -> list[Cell]:
    """Read '25 cm' as 25, if every cell of the column has that one unit."""
    units = set()
    for cell in cells:
        if cell.kind != "blank":
            if not (match := cell.kind == "text" and _WITH_UNIT.fullmatch(cell.value)):
                return cells
            units.add(match[1])
    if len(units) != 1:
        return cells
    unit = units.pop()
    notes.warn(f"Every value of {name} ends in {unit!r}. The numbers were kept, in that unit.")
    return [
        c if c.kind == "blank" else read_cell(c.value.removesuffix(unit).strip()) for c in cells
    ]


def _as_dates_if_serial(name: str, cells: list[Cell], notes: Notes) -> list[Cell]:
    """Read a spreadsheet's count of days, which a date becomes when it loses its format."""
    days = [cell.value for cell in cells if cell.kind == "number"]
    if not (_DATED.search(name) and days and all(day and 10_000 < day < 80_000 for day in days)):
        return cells
    notes.warn(f"{name} holds numbers such as {days[0]:g}, which were read as Excel's dates.")
    zero = datetime(1899, 12, 30)
    return [Cell("date", zero + timedelta(c.value)) if c.kind == "number" else c for c in cells]


def _read_column(name: str, column: pd.Series, missing: Collection[Any], notes: Notes) -> _Column:
    codes, distinct = column.factorize()
    raw = distinct.tolist()
    cells = _without_unit(name, [read_cell(cell) for cell in raw], notes)
    if missing:
        cells = [
            Cell("blank") if {r, c.value, *(c.readings or {}).values()} & set(missing) else c
            for r, c in zip(raw, cells)
        ]
    cells = _as_dates_if_serial(name, cells, notes)
    excused = [c.kind == "text" and c.value.lower() in BLANK_AMONG_NUMBERS for c in cells]
    tally: Counter[str] = Counter()
    for cell, excuse, count in zip(cells, excused, np.bincount(codes).tolist()):
        tally["blank" if excuse else cell.kind] += count
    kind = max(("number", "date", "truth", "text"), key=tally.__getitem__)

    padded = "0[0-9]+|" if _IDENTIFIER.search(name) else ""
    label = re.compile(f"{padded}[0-9]{{{_MOST_DIGITS + 1},}}")
    if kind == "number" and (
        any(isinstance(cell, str) and label.fullmatch(cell) for cell in raw)
        or (padded and tally["text"])
        or (any(excused) and not tally["number"])
    ):
        kind = "text"
    if kind != "text":
        cells = [Cell("blank") if excuse else cell for cell, excuse in zip(cells, excused)]
    return _Column(name, column.index, codes, raw, cells, kind)


def _by_habit(column: _Column, doubtful: list[str], separator: str | None) -> Any:
    """Return the convention that goes without saying for these cells, if one does."""
    if column.kind == "date":
        # Dates with points are written only where the day comes first.
        return True if all("." in cell[:3] for cell in doubtful) else None
    if separator == ";" or any("," in cell for cell in doubtful):
        return None
    # 856 among 1.234 and 12.500 looks like thousands, unless commas separate the cells.
    hundreds = any(isinstance(cell, str) and re.fullmatch(r"\d{3}", cell) for cell in column.raw)
    return None if hundreds and separator != "," else "."


def _convention(column: _Column, elsewhere: set[Any], separator: str | None) -> Any:
    """Return how to read the cells of a column that can be read in two ways."""
    doubts = [
        i
        for i, c in enumerate(column.cells)
        if c.kind == column.kind and len(c.readings or ()) == 2
    ]
    if not doubts:
        return None
    evidence = column.conventions() or elsewhere
    if len(evidence) == 1:
        return next(iter(evidence))
    habit = _by_habit(column, [column.raw[i] for i in doubts], separator)
    if habit is not None and not evidence:
        return habit
    readings = (column.cells[doubts[0]].readings or {}).values()
    one, other = (f"{v:.15g}" if column.kind == "number" else f"{v.day} {v:%B}" for v in readings)
    raise InputError(
        f"{column.place(doubts[0])} could be {one} or {other}, and the rest of the file does not "
        f"settle it. Give {_SETTLED_BY[column.kind]}."
    )


def _values(column: _Column, convention: Any, stated: bool) -> tuple[list[Any], list[int]]:
    """Return the value of each different cell, and which of them are not of the column's kind."""
    values, strays = [], []
    for i, (raw, cell) in enumerate(zip(column.raw, column.cells)):
        value = cell.value
        if cell.readings:
            only = next(iter(cell.readings.values()))
            value = cell.readings.get(convention, None if stated else only)
        if cell.kind != "blank" and (cell.kind != column.kind or value is None):
            value = raw
            strays.append(i)
        values.append(value)
    return values, strays


def _remark(column: _Column, values: list[Any], strays: list[int], notes: Notes) -> None:
    if strays:
        count = np.isin(column.codes, strays).sum()
        notes.warn(
            f"{column.name} is mostly {column.kind}s, but {count} of its cells could not be read "
            f"as one, first {column.place(strays[0])}. They are kept as they are. Mend them, or "
            "list them in missing=."
        )
    for i, (cell, value) in enumerate(zip(column.cells, values)):
        if cell.short_year and not isinstance(value, str):
            notes.warn(f"Years have two digits: {column.place(i)} was read as in {value.year}.")
            break
    if column.kind == "number" and (codes := [i for i, v in enumerate(values) if v in _SENTINELS]):
        numbers = (v for v in values if isinstance(v, float) and v not in _SENTINELS)
        if all(number >= 0 for number in numbers):
            notes.warn(
                f"{column.place(codes[0])} was kept as a number. If it is a code for a missing "
                f"value, give missing=[{values[codes[0]]:g}]."
            )


def _plus_groups(column: _Column, values: list[Any], notes: Notes) -> list[float]:
    marked = [
        i for i, cell in enumerate(column.cells) if cell.plus and isinstance(values[i], float)
    ]
    # Ages that all have a plus, as in 0+, 1+ and 2+, are completed years and pool nothing.
    if not marked or all(cell.plus for cell in column.cells if cell.kind == "number"):
        return []
    notes.warn(
        f"{column.place(marked[0])} is a plus group, and was read as {values[marked[0]]:g}. "
        "It pools all that is greater, so leave it out of a catch curve or a growth curve."
    )
    return sorted(values[i] for i in marked)


def _series(column: _Column, values: list[Any], mixed: bool) -> pd.Series:
    import pandas as pd

    if column.kind == "number" and not mixed:
        numbers = np.array(values, dtype=float)
        whole = np.all((np.abs(numbers) < 2**53) & (numbers == np.round(numbers)))
        distinct = pd.Series(numbers.astype(np.int64) if whole else numbers)
    elif column.kind == "date" and not mixed:
        distinct = pd.Series(values, dtype="datetime64[us]")
    else:
        distinct = pd.Series([np.nan if value is None else value for value in values])
    return distinct.take(column.codes).reset_index(drop=True)


def typed_table(
    body: pd.DataFrame,
    notes: Notes,
    *,
    stated: dict[str, Any],
    missing: Collection[Any],
    separator: str | None,
) -> tuple[pd.DataFrame, dict[str, list[float]]]:
    """Return the table with a type for each column, and the plus groups of those that have any.

    `stated` holds the user's convention, or None, for "number" and for "date".
    """
    import pandas as pd

    columns = [_read_column(name, cells, missing, notes) for name, cells in body.items()]
    seen = {
        kind: set().union(*(c.conventions() for c in columns if c.kind == kind)) for kind in stated
    }
    table, plus_groups = {}, {}
    for column in columns:
        if column.kind == "text":
            pairs = zip(column.raw, column.cells)
            words = [None if cell.kind == "blank" else str(raw) for raw, cell in pairs]
            table[column.name] = _series(column, words, mixed=True)
            continue
        convention = given = stated.get(column.kind)
        if given is None:
            convention = _convention(column, seen.get(column.kind, set()), separator)
        values, strays = _values(column, convention, stated=given is not None)
        _remark(column, values, strays, notes)
        if groups := _plus_groups(column, values, notes):
            plus_groups[column.name] = groups
        table[column.name] = _series(column, values, mixed=bool(strays))
    return pd.DataFrame(table), plus_groups
