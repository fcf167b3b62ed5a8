"""What one cell could mean. A cell such as 1,234 or 03/04/2020 has two readings."""

import re
import unicodedata
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any, Literal, NamedTuple

_BLANKS = {
    "",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "null",
    "#n/a",
    "<na>",
    "nat",
    "?",
    ".",
    "-",
    "--",
    "–",
    "—",
}
# Among numbers these mean "not measured". Among words they may be a category.
BLANK_AMONG_NUMBERS = {
    "none",
    "missing",
    "unknown",
    "unk",
    "nd",
    "n.d.",
    "no data",
    "---",
    "...",
    "*",
}
_HARD_SPACES = dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f"), " ")
UNIT = r"[mck]?[mg]|t|in|inch(?:es)?|lbs?|y(?:ea)?rs?|y|days?|h|%|°c"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))

_PLAIN = re.compile(r"-?[0-9]+(\.([0-9]{1,2}|[0-9]{4,}))?")
_GROUPED_BY_SPACE = re.compile(r"[+-]?\d{1,3}([ '’]\d{3})+([.,]\d*)?")
_WITH_DECIMAL = {
    mark: re.compile(
        rf"[+-]?(([1-9]\d{{0,2}}(\{other}\d{{3}})+|\d+)(\{mark}\d*)?|\{mark}\d+)([eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_TIME = r"(?:[ T]+(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)?\s*([ap]m)?)?"
_YEAR_LAST = re.compile(rf"(\d{{1,2}})([/.-]) ?(\d{{1,2}})\2 ?(\d{{4}}|\d\d){_TIME}", re.I)
_YEAR_FIRST = re.compile(rf"(\d{{4}})([/.-])(\d{{1,2}})\2(\d{{1,2}}){_TIME}", re.I)
_ISO = re.compile(r"\d{4}-\d\d-\d\d([ T].*)?")
_MONTH_NAME = re.compile(
    r"(?:(\d{1,2})[ .-]*([a-z]{3,9})|([a-z]{3,9})\.? (\d{1,2}))[ .,-]+(\d{4}|\d\d)", re.I
)
_MONTHS = "january february march april may june july august september october november december"


class Cell(NamedTuple):
    """A cell's kind, and its value under each convention that can read it.

    The conventions are "." and "," for the decimal mark, and True and False for the day first.
    A cell that reads the same under all has only `value`.
    """

    kind: Literal["blank", "number", "date", "truth", "text"]
    value: Any = None
    readings: dict[Any, Any] | None = None
    plus: bool = False
    short_year: bool = False


def tidy(raw: Any) -> Any:
    """Strip a cell of spaces and unseen characters. A number from a workbook is left alone."""
    if not isinstance(raw, str):
        return raw
    if raw.isascii():
        return raw.strip(" \t\r\n\x1a")
    return unicodedata.normalize("NFC", raw.translate(_INVISIBLE | _HARD_SPACES)).strip()


def _either(kind: Any, readings: dict[Any, Any], **flags: bool) -> Cell | None:
    if len(readings) == 2 and len(set(readings.values())) == 1:
        return Cell(kind, readings.popitem()[1], None, **flags)
    return Cell(kind, None, readings, **flags) if readings else None


def _number(text: str) -> Cell | None:
    plus = text.endswith("+")
    text = text.removesuffix("+").rstrip()
    if _GROUPED_BY_SPACE.fullmatch(text):
        text = re.sub("[ '’]", "", text)
    readings = {
        mark: float(text.replace(other, "").replace(mark, "."))
        for mark, other in (".,", ",.")
        if _WITH_DECIMAL[mark].fullmatch(text)
    }
    return _either("number", readings, plus=plus)


def _moment(
    year: str, month: Any, day: Any, time: tuple[Any, ...] = (0, 0, 0, "")
) -> datetime | None:
    hour, minute, second = (int(part or 0) for part in time[:3])
    if time[3]:
        hour = hour % 12 + 12 * (time[3].lower() == "pm")
    # Two digits are read as Excel reads them: 00 to 29 are of this century.
    century = 0 if len(year) == 4 else 2000 if int(year) < 30 else 1900
    with suppress(ValueError):
        return datetime(century + int(year), int(month), int(day), hour, minute, second)
    return None


def _date(text: str) -> Cell | None:
    if _ISO.fullmatch(text):
        with suppress(ValueError, OverflowError):
            moment = datetime.fromisoformat(text)
            return Cell(
                "date", moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
            )
    if match := _YEAR_FIRST.fullmatch(text):
        found = _moment(match[1], match[3], match[4], match.groups()[4:])
        return Cell("date", found) if found else None
    if match := _YEAR_LAST.fullmatch(text):
        one, _, other, year, *time = match.groups()
        both = {
            True: _moment(year, other, one, (*time,)),
            False: _moment(year, one, other, (*time,)),
        }
        return _either("date", {k: v for k, v in both.items() if v}, short_year=len(year) == 2)
    if match := _MONTH_NAME.fullmatch(text):
        name = (match[2] or match[3]).lower()
        for month, full in enumerate(_MONTHS.split(), start=1):
            if full.startswith(name) and (found := _moment(match[5], month, match[1] or match[4])):
                return Cell("date", found, short_year=len(match[5]) == 2)
    return None


def read_cell(cell: Any) -> Cell:
    """Say what a tidied cell is."""
    if not isinstance(cell, str):
        return Cell("number", float(cell))
    if _PLAIN.fullmatch(cell):
        # Most cells end here. One with a point still tells us which mark the file uses.
        return (
            Cell("number", None, {".": float(cell)}) if "." in cell else Cell("number", float(cell))
        )
    lower = cell.lower()
    if lower in _BLANKS:
        return Cell("blank")
    if lower in ("true", "false"):
        return Cell("truth", lower == "true")
    # Of the values that start with a letter, only a date such as "Apr 3, 2020" is not text.
    if len(cell) < 40 and (" " in cell or not cell[0].isalpha()):
        plain = cell if cell.isascii() else re.sub("[−–]", "-", unicodedata.normalize("NFKC", cell))
        # "10²" must not become 102.
        if not re.search("[²³¹⁰-₉¼-¾]", cell) and (found := _number(plain) or _date(plain)):
            return found
    return Cell("text", cell)


def is_value(cell: Any) -> bool:
    """Say whether a tidied cell is a number or a date, which a heading seldom is."""
    return read_cell(cell).kind in ("number", "date")
