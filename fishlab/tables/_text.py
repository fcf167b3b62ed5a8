"""A text file as a grid of cells. pandas splits it, once the separator is known."""

from __future__ import annotations

import csv
import re
from collections import Counter
from io import StringIO
from itertools import islice
from typing import TYPE_CHECKING

from fishlab._core.errors import InputError
from fishlab.tables._cells import is_value, tidy
from fishlab.tables._layout import SAMPLE_ROWS, header_position

if TYPE_CHECKING:
    import pandas as pd

# In order of precedence: a comma is often a decimal mark, and a space part of a name.
_SEPARATORS = ["\t", ";", "|", ",", " "]
_NONE = "\x1f"
_SAMPLE_LETTERS = 1_000_000


def refuse_if_sparse(rows: int, width: int, content: int) -> None:
    """Refuse a grid whose empty cells would need far more memory than the file does."""
    if rows * width > 2_000_000 + 20 * content:
        raise InputError(
            f"Its cells are scattered over {rows:,} rows and {width:,} columns, nearly all empty. "
            "Copy the table by itself into a new file."
        )


def _sample(text: str, separator: str) -> list[list[str]]:
    """Split the first rows that are not empty."""
    text = text[:_SAMPLE_LETTERS]
    if separator == " ":
        text = re.sub(r"(?m)^ +| +$", "", text.replace("\t", " "))
    rows = csv.reader(StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        tidied = ([tidy(cell) for cell in row] for row in rows)
        return list(islice(filter(any, tidied), SAMPLE_ROWS))
    except csv.Error:
        return []


def _header_among(rows: list[list[str]]) -> int | None:
    widest = max(map(len, rows))
    return header_position([row + [""] * (widest - len(row)) for row in rows])


def _is_even(rows: list[list[str]]) -> bool:
    """Say whether the header and every row under it have the same number of cells."""
    return bool(rows) and len(set(map(len, rows[_header_among(rows) :]))) == 1 < len(rows[-1])


def _merit(rows: list[list[str]], separator: str) -> tuple[bool, bool, int]:
    """Say whether a separator gives rows of several cells and a header, and how soon that is."""
    body = rows[len(rows) // 2 :]
    cells = [cell for row in body for cell in row]
    if not rows or Counter(map(len, body)).most_common(1)[0][0] < 2:
        return False, False, 0
    if separator == " " and (not any(map(is_value, cells)) or any(c.endswith(",") for c in cells)):
        return False, False, 0
    position = _header_among(rows)
    if position is None or len(rows[position]) < 2:
        return True, False, 0
    # Splitting at decimal commas misses the true header, and takes a row of data for it.
    return True, True, -position if separator in ", " else 0


def find_separator(text: str) -> str:
    """Return the character between cells, or one that is not in the text if there is one column."""
    merits = {separator: _merit(_sample(text, separator), separator) for separator in _SEPARATORS}
    best = max(merits, key=merits.__getitem__)
    splits, has_header, _ = merits[best]
    if splits and not has_header:
        # One column of numbers such as 12,5 or 1 234, under a heading.
        lines = [row[0] for row in _sample(text, _NONE)]
        splits = not lines or is_value(lines[0]) or not all(map(is_value, lines[len(lines) // 2 :]))
    return best if splits else _NONE


def text_grid(text: str, separator: str | None) -> tuple[pd.DataFrame, str]:
    """Return the cells of a text as strings, indexed by line, and the separator."""
    import pandas as pd

    # Excel obeys, and some programs write, a first line such as "sep=;".
    if declared := re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.I):
        separator, text = separator or declared[1], text[declared.end() - 1 :]
    separator = separator or find_separator(text)
    splitter = separator
    if separator == " " and not _is_even(_sample(text, " ")):
        # In columns that are lined up, one space may be inside a name and two are between cells.
        lined_up = re.sub(r" {2,}", "\t", re.sub(r"(?m)^ +| +$", "", text))
        if _is_even(_sample(lined_up, "\t")):
            text, splitter = lined_up, "\t"
    # Room for a stray separator at the end of a line.
    width = max(map(len, _sample(text, splitter)), default=1) + 2
    refuse_if_sparse(text.count("\n"), width, len(text))
    try:
        grid = pd.read_csv(
            StringIO(f"\n{text}"),
            sep=r"\s+" if splitter == " " else splitter,
            names=range(width),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        if line := re.search(r"in line (\d+)", str(error)):
            problem = f"Line {int(line[1]) - 1} has more cells than the lines at the top"
        elif line := re.search(r"string starting at row (\d+)", str(error)):
            problem = f"A quotation mark on line {line[1]} is never closed"
        else:
            problem = "It cannot be split into cells"
        raise InputError(f"{problem}. Mend it, or give the right separator=.") from None
    return grid, separator


def refuse_shifted_rows(body: pd.DataFrame, headings: list[str], separator: str) -> None:
    """Refuse rows whose cells may have slid into the wrong columns."""
    if separator == " " and (short := (body == "").any(axis=1)).any():
        raise InputError(
            f"Line {body.index[short][0]} has fewer cells than the widest line, and with spaces "
            "between cells there is no telling which is missing. Write NA in the gap, put names "
            "that have spaces in quotes, or save the table as CSV."
        )
    if any(headings) and headings[-1] == "":
        cells = body.iloc[:, max(i for i, heading in enumerate(headings) if heading != "") + 1]
        if (stray := cells[cells.map(is_value)]).size:
            raise InputError(
                f"Line {stray.index[0]} has more cells than the header, such as {stray.iloc[0]!r}. "
                f"A {separator!r} inside a value will do that: put the value in quotes, "
                "or give the extra column a heading."
            )
