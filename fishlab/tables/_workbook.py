"""One sheet of an xlsx workbook as a grid of cells, read by openpyxl."""

from __future__ import annotations

import re
import warnings
import zipfile
from collections.abc import Iterator
from io import BytesIO
from itertools import islice
from typing import TYPE_CHECKING, Any

from fishlab._core.errors import InputError, Notes
from fishlab._core.inputs import listing
from fishlab.tables._text import refuse_if_sparse

if TYPE_CHECKING:
    import pandas as pd

_FORMULA_WITHOUT_VALUE = re.compile(rb"</f>(?:<v\s*/>|<v></v>)?</c>")
_UNREADABLE = "It is not an xlsx workbook that can be read. Save it again as xlsx or CSV."


def unpacked_size(data: bytes) -> int:
    """Return the size that a workbook declares. zipfile never unpacks more than that."""
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(_UNREADABLE) from None


def _as_cell(value: Any) -> Any:
    """Keep a number, which is not open to doubt, and write anything else as text."""
    return value if type(value) in (int, float) else "" if value is None else str(value)


def _rows(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    # The extent that a sheet declares is often wrong, and can be vast.
    sheet.reset_dimensions()
    for line, row in enumerate(sheet.iter_rows(values_only=True), start=1):
        if row.count(None) < len(row):
            cells = list(map(_as_cell, row))
            while cells and cells[-1] == "":
                cells.pop()
            yield line, cells


def _choose(book: Any, sheet: str | int | None, notes: Notes) -> Any:
    sheets = book.worksheets
    names = [each.title for each in sheets]
    if sheet is None:
        filled = [s for s in sheets if s.sheet_state == "visible" and any(_rows(s))] or sheets[:1]
        # A sheet of notes has one column.
        filled.sort(
            key=lambda s: not any(len(c) - c.count("") > 1 for _, c in islice(_rows(s), 50))
        )
        if len(filled) > 1:
            others = listing(repr(each.title) for each in filled[1:])
            notes.warn(f"Read the sheet {filled[0].title!r}. To read {others}, give sheet=.")
        return filled[0]
    if sheet in names:
        return sheets[names.index(sheet)]
    if isinstance(sheet, int) and 0 <= sheet < len(sheets):
        return sheets[sheet]
    raise InputError(f"It has no sheet {sheet!r}. Its sheets are {listing(map(repr, names), 20)}.")


def _warn_of_uncalculated_formulas(data: bytes, notes: Notes) -> None:
    with zipfile.ZipFile(BytesIO(data)) as archive:
        for name in archive.namelist():
            if "worksheets/" in name and (xml := archive.read(name)):
                # A formula whose result is empty text is stored in the same way, but marked so.
                for found in _FORMULA_WITHOUT_VALUE.finditer(xml):
                    if b't="str"' not in xml[xml.rfind(b"<c ", 0, found.start()) : found.start()]:
                        notes.warn(
                            "The workbook has formulas with no stored result, which read as "
                            "missing. Open it in a spreadsheet program and save it."
                        )
                        return


def workbook_grid(data: bytes, sheet: str | int | None, notes: Notes) -> pd.DataFrame:
    """Return the cells of a sheet, indexed by row number."""
    import openpyxl
    import pandas as pd

    rows, width, filled = {}, 0, 0
    try:
        with warnings.catch_warnings():
            # These are about styles and other features that have no bearing on the values.
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=True)
            for line, cells in _rows(_choose(book, sheet, notes)):
                rows[line], width = cells, max(width, len(cells))
                filled += len(cells) - cells.count("")
                refuse_if_sparse(len(rows), width, 2 * filled)
        _warn_of_uncalculated_formulas(data, notes)
    except (InputError, Warning):
        raise
    except Exception as error:
        # A damaged workbook can raise almost anything from inside openpyxl.
        raise InputError(_UNREADABLE) from error
    padded = [cells + [""] * (width - len(cells)) for cells in rows.values()]
    return pd.DataFrame(padded, index=list(rows), dtype=object)
