"""A table read as the words that it holds, for lists in which 007 is a name and not a number."""

import csv
import re
from collections.abc import Callable
from io import StringIO
from pathlib import Path

from fishlab._core.errors import InputError, Notes
from fishlab.tables._cells import tidy
from fishlab.tables._decode import decode
from fishlab.tables._read import ZIP, contents
from fishlab.tables._workbook import workbook_grid

# This is in no text, and so reads each line as one cell.
_NONE = "\x1f"
_SEPARATORS = ["\t", ";", ",", "|", _NONE]


def _split(text: str, separator: str) -> dict[int, list[str]]:
    reader = csv.reader(StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = {}
    try:
        for row in reader:
            rows[reader.line_num] = row
    except csv.Error as error:
        raise InputError(f"Line {reader.line_num} cannot be read: {error}.") from None
    return _tidied(rows)


def _tidied(rows: dict[int, list[str]]) -> dict[int, list[str]]:
    """Return the rows that are not empty, without their empty last cells."""
    found = {line: [tidy(cell) for cell in row] for line, row in rows.items()}
    for row in found.values():
        while row and not row[-1]:
            row.pop()
    return {line: row for line, row in found.items() if row}


def read_words(
    path: Path, is_header: Callable[[list[str]], bool]
) -> tuple[dict[int, list[str]], Notes]:
    """Return the cells of each line as text, split in the way that gives the widest header."""
    data, notes = contents(path), Notes()
    if data.startswith(ZIP):
        grid = workbook_grid(data, None, notes)
        words = grid.map(lambda cell: cell if isinstance(cell, str) else f"{cell:.15g}")
        return _tidied({line: list(row) for line, row in words.iterrows()}), notes

    text = re.sub(r'(?i)\A"?sep=.*', "", decode(data, None, notes))
    readings = {separator: _split(text, separator) for separator in _SEPARATORS}

    def merit(separator: str) -> tuple[int, int, bool]:
        header = next(filter(is_header, readings[separator].values()), [])
        # Under one heading a comma is part of a name, unless it also follows that heading.
        return len(header), -len("".join(header)), separator == _NONE

    rows = readings[max(_SEPARATORS, key=merit)]
    for line, row in rows.items():
        if any("\n" in cell for cell in row) and text.count('"') % 2:
            raise InputError(f"A quotation mark before line {line + 1} is never closed.")
    return rows, notes
