"""Where the table is in a grid of cells: under a title, above notes, among empty rows."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from fishlab._core.errors import InputError, Notes
from fishlab._core.inputs import listing
from fishlab.tables._cells import BLANK_AMONG_NUMBERS, UNIT, is_value, read_cell

if TYPE_CHECKING:
    import pandas as pd

# The header is looked for in this many rows that are not empty.
SAMPLE_ROWS = 200
_UNIT = re.compile(rf"[(\[].*[)\]]|{UNIT}|n|-", re.I)
_SUMMARY = re.compile(r"(grand )?(totals?|sum|summe?|mean|average)\W*", re.I)


def spelling(heading: Any) -> str:
    """Spell a heading in lower case with underscores: 'Length (cm)' is 'length_cm'."""
    text = unicodedata.normalize("NFKC", heading if isinstance(heading, str) else f"{heading:.15g}")
    for sign, word in {
        "+": "plus",
        "%": "percent",
        "#": "number",
        "<": "under",
        ">": "over",
    }.items():
        text = text.replace(sign, f" {word} ")
    return "_".join(
        re.findall(r"(?:[^\W_]|(?<=\d)\.(?=\d))+", re.sub(r"(?<=\d),(?=\d)", ".", text.lower()))
    )


def _value_columns(rows: Sequence[Sequence[Any]]) -> list[int]:
    """Return the columns that hold mostly numbers or dates in the lower half of some rows."""
    lower = rows[len(rows) // 2 :]
    kinds = ([read_cell(cell).kind for cell in column] for column in zip(*lower))
    return [
        i
        for i, k in enumerate(kinds)
        if k.count("number") + k.count("date") >= max(k.count("text"), 1)
    ]


def header_position(rows: Sequence[Sequence[Any]]) -> int | None:
    """Return which of some rows of equal length is the header, or None if they start with data."""
    filled = [sum(cell != "" for cell in row) for row in rows]
    usual = sorted(filled[len(rows) // 2 :])[len(rows) // 4]
    full = [i for i, count in enumerate(filled) if count >= usual or count > max(1, usual / 2)]
    measured = _value_columns(rows)
    wordy = []
    for i in full:
        cells = (rows[i][column] for column in measured)
        kinds = {read_cell(c).kind for c in cells if str(c).lower() not in BLANK_AMONG_NUMBERS}
        kinds.discard("blank")
        if kinds == {"text"}:
            wordy.append(i)
        elif kinds and "text" not in kinds and (wordy or filled[i] >= usual):
            break
    if len(wordy) > 1 and is_unit_row(rows[wordy[-1]]):
        wordy.pop()
    if wordy:
        return wordy[-1]
    # Headings can be numbers, such as ages or years, but then the corner is a word or is empty.
    first = next(i for i in full if filled[i] >= usual - 1)
    corner = next(i for i, column in enumerate(zip(*rows[first:])) if any(c != "" for c in column))
    return None if is_value(rows[first][corner]) else first


def is_unit_row(row: Sequence[Any]) -> bool:
    """Say whether a row holds only units, such as 'cm' and '(years)'."""
    units = [cell for cell in row if cell != ""]
    return bool(units) and all(isinstance(cell, str) and _UNIT.fullmatch(cell) for cell in units)


def _rivals(above: pd.Series, header: pd.Series) -> bool:
    """Say whether the line just above the header is as full, and so could be the true one."""
    as_full = (above != "").sum() >= max(2, (header != "").sum())
    return as_full and above.name + 1 == header.name and not str(above.iloc[0]).startswith("#")


def _names(headings: list[Any], notes: Notes) -> list[str]:
    names: dict[str, None] = {}
    for position, heading in enumerate(headings, start=1):
        name = wanted = spelling(heading) or f"column_{position}"
        while name in names:
            name = f"{wanted}_{position}" if name == wanted else f"{name}_"
        if name != wanted:
            notes.warn(f"Two columns are headed {wanted!r}. The later one is now {name!r}.")
        names[name] = None
    return list(names)


def _without_asides(body: pd.DataFrame, header: pd.Series | None, notes: Notes) -> pd.DataFrame:
    """Leave out repeated headers, and the totals and remarks that follow the data."""
    if header is not None and (repeated := (body == header).all(axis=1)).any():
        notes.warn(f"Left out line {listing(body.index[repeated])}, where the header is repeated.")
        body = body[~repeated]
    if body.empty:
        return body
    measured, end = _value_columns(body.head(SAMPLE_ROWS).to_numpy().tolist()), len(body)
    while measured and end > max(1, len(body) - SAMPLE_ROWS):
        (column, first), *rest = ((i, c) for i, c in enumerate(body.iloc[end - 1]) if c != "")
        if read_cell(first).kind != "text":
            break
        apart = body.index[end - 1] > body.index[end - 2] + 1
        remark = not rest and (
            apart or (column in measured and body.shape[1] > 1) or first[0] in "#`"
        )
        if not (remark or _SUMMARY.fullmatch(first)):
            break
        notes.warn(f"Left out line {body.index[end - 1]}, {first!r:.50}, as a total or a remark.")
        end -= 1
    return body.iloc[:end]


def find_table(
    grid: pd.DataFrame, header: int | None, notes: Notes
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Return the cells of the table under their names, and the title and headings as written.

    `grid` has tidied cells, and line numbers for its index. `header` is a line number, 0 for
    none, or None to find it.
    """
    grid = grid[(grid != "").any(axis=1)]
    if grid.empty:
        raise InputError("There is nothing in it.")
    if header is None:
        position = header_position(grid.head(SAMPLE_ROWS).to_numpy().tolist())
        header = 0 if position is None else grid.index[position]
        if position is None:
            notes.warn(
                "No header was found, so the columns are column_1, column_2 and so on. "
                "If the headings are numbers, give their line with header=."
            )
        elif position and _rivals(grid.iloc[position - 1], grid.iloc[position]):
            notes.warn(
                f"Took line {header} as the header, and line {header - 1} as a title. "
                f"If that is wrong, give header={header - 1}."
            )
    elif header and header not in grid.index:
        raise InputError(f"header={header} is an empty line. Lines are counted from 1.")

    above, table = grid[grid.index < header], grid[grid.index >= header]
    table = table.loc[:, (table != "").any()]
    top, body = (table.iloc[0], table.iloc[1:]) if header else (None, table)
    headings = [""] * table.shape[1] if top is None else top.tolist()
    if header and len(body) > 1 and is_unit_row(body.iloc[0]) and any(map(is_value, body.iloc[1])):
        headings = [
            name
            if f"_{spelling(name)}".endswith(f"_{spelling(unit)}")
            else f"{name} {unit}".strip()
            for name, unit in zip(headings, body.iloc[0])
        ]
        body = body.iloc[1:]
    body = _without_asides(body, top, notes)
    if body.empty:
        raise InputError(f"Line {header} looks like a header, but no data follow. Try header=.")
    used = (body != "").any().to_numpy() | [heading != "" for heading in headings]
    body, headings = body.loc[:, used], [heading for heading, keep in zip(headings, used) if keep]
    names = _names(headings, notes)
    title = "\n".join(" ".join(str(cell) for cell in row if cell != "") for row in above.to_numpy())
    return body.set_axis(names, axis=1), {"title": title, "headings": dict(zip(names, headings))}
