"""read_table: from a file to a grid of cells, to the table within it, to typed columns."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fishlab._core.errors import InputError, Notes
from fishlab._core.inputs import option, whole_number
from fishlab.tables._cells import tidy
from fishlab.tables._decode import decode
from fishlab.tables._layout import find_table
from fishlab.tables._text import refuse_shifted_rows, text_grid
from fishlab.tables._values import typed_table
from fishlab.tables._workbook import unpacked_size, workbook_grid

if TYPE_CHECKING:
    import pandas as pd

MOST_BYTES = 100_000_000
ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def _refuse_if_large(size: int, state: str = "") -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"It is {size / 1e6:,.0f} MB{state}, and the limit is {MOST_BYTES / 1e6:.0f} MB. "
            "Split it, or read it with pandas."
        )


def contents(path: Path) -> bytes:
    """Return the bytes of a file that could be a table."""
    try:
        if not path.is_file():
            raise InputError(f"There is no such file in {path.absolute().parent}.")
        _refuse_if_large(path.stat().st_size)
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{error.strerror}. If another program has it open, close it.") from None
    if data.startswith(_OLD_OFFICE):
        raise InputError("It is an old xls workbook, or has a password. Save it as xlsx or CSV.")
    if data.startswith(ZIP):
        _refuse_if_large(unpacked_size(data), " unpacked")
    return data


def _tidied(grid: pd.DataFrame) -> pd.DataFrame:
    import pandas as pd

    def column(cells: pd.Series) -> Any:
        codes, distinct = cells.factorize()
        return pd.Series([tidy(cell) for cell in distinct], dtype=object).to_numpy()[codes]

    return pd.DataFrame({i: column(cells) for i, cells in grid.items()}, grid.index, dtype=object)


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | int | None = None,
    header: int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    encoding: str | None = None,
    missing: Iterable[str | float] = (),
) -> pd.DataFrame:
    r"""Read a table from CSV, TSV, space-separated text or an xlsx workbook.

    The encoding, the separator, the header and the way that numbers and dates are written are
    worked out from the file. Where it could mean two things, the error says which option to give.

    Parameters
    ----------
    path : str or path
        A file of at most 100 MB (unpacked, for a workbook).
    sheet : str or int, optional
        The name of a sheet, or its position from 0. The default is the first that has anything
        in it, with a warning if others do too.
    header : int, optional
        The line of the headings, counted from 1 as an editor does, or 0 if there are none.
    separator : str, optional
        The character between cells. A space stands for any run of spaces and tabs.
    decimal : {".", ","}, optional
        The decimal mark. The other one then groups thousands.
    dayfirst : bool, optional
        Whether 03/04/2020 is the third of April.
    encoding : str, optional
        Such as ``"cp1250"``.
    missing : list, optional
        Values that mean "missing", such as ``[-999, "lost"]``, beyond an empty cell, ``NA``,
        ``-`` and their like.

    Returns
    -------
    DataFrame
        Headings are in lower case with underscores: ``Length (cm)`` is ``length_cm``. A plus group
        such as ``15+`` is 15, with a warning. ``.attrs`` holds the ``title`` above the table, the
        ``headings`` as written, the ``plus_groups`` of each column, and the warnings as ``notes``.

    Raises
    ------
    InputError
        If the file is too large, is damaged, or is ambiguous.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     _ = Path(folder, "fish.csv").write_text("age;length\n1;20,5\n2;31,0\n")
    ...     read_table(Path(folder, "fish.csv"))["length"].tolist()
    [20.5, 31.0]
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be the name of a file, but it is a {type(path).__name__}.")
    if header is not None:
        whole_number("header", int(header) if header is False else header, least=0)
    if decimal is not None:
        option("decimal", decimal, [".", ","])
    if dayfirst is not None:
        option("dayfirst", dayfirst, [True, False])
    if separator is not None:
        option("separator", separator, [",", ";", "\t", " ", "|", ":"])
    absent = (
        list(missing)
        if isinstance(missing, Iterable) and not isinstance(missing, str)
        else [missing]
    )
    if not all(isinstance(value, str | int | float) for value in absent):
        raise InputError(f"missing must be a list of numbers or words, but it is {missing!r}.")

    notes, file = Notes(), Path(os.path.expanduser(path))  # noqa: PTH111 (it never raises)
    try:
        data = contents(file)
        if data.startswith(ZIP):
            grid, separator = workbook_grid(data, sheet, notes), None
        elif sheet is not None:
            raise InputError("It is a text file, which has no sheets. Leave out sheet=.")
        else:
            grid, separator = text_grid(decode(data, encoding, notes), separator)
        body, about = find_table(_tidied(grid), header, notes)
        if separator:
            refuse_shifted_rows(body, list(about["headings"].values()), separator)
        stated = {"number": decimal, "date": dayfirst}
        table, plus_groups = typed_table(
            body, notes, stated=stated, missing=absent, separator=separator
        )
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    table.attrs = about | {"plus_groups": plus_groups, "notes": tuple(notes)}
    return table
