"""From bytes to text. Unicode says what it is; a Windows code page has to be inferred."""

import codecs
import re
import unicodedata
from contextlib import suppress

from fishlab._core.errors import InputError, Notes
from fishlab._core.inputs import listing

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# The letters beyond a to z of each language that a Latin code page serves.
_ALPHABETS = {
    "cp1252": "äöüßé àâæçéèêëîïôœùûüÿ áéíóúñü áâãàçéêíóôõú àèéìòù åæøäöé áðéíóúýþæöø äöõüšž",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ",
    "cp1254": "çğıİöşüâî",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
_SYMBOLS = set("°µ±²³€£–—‘’“”„…·×‰\xa0«»№")
_SAMPLE = 20_000


def _looks_like_writing(text: str, encoding: str) -> bool:
    """Say whether text could be in one language. The wrong code page gives a jumble."""
    foreign = {letter for letter in text if not letter.isascii()} - _SYMBOLS
    if encoding in _ALPHABETS:
        alphabets = (set(letters + letters.upper()) for letters in _ALPHABETS[encoding].split())
        run = re.search(r"[²³£][a-z]|[^\W\da-zA-Z_µ²³]{4}|\b[^\W\da-zA-Z_µ²³]{3}\b", text)
        return not run and any(foreign <= letters for letters in alphabets)
    if any(unicodedata.category(letter)[0] in "CS" for letter in foreign):
        return False
    words = re.findall(r"[Ά-ӿ]{2,}", text)
    if not all(word.islower() or word.isupper() or word.istitle() for word in words):
        return False
    # Words of another script are not mixed with Latin letters, and only end in a final sigma.
    return not re.search(r"[a-zA-Z][^\W\da-zA-Z_]+[a-zA-Z]|[a-zA-Z]{2}[а-яα-ωא-ת]|ς\w|[ｦ-ﾟ]", text)


def _code_page(data: bytes, notes: Notes) -> str:
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())
    sample = sample[: sample.find(b"\n", _SAMPLE) % (len(sample) + 1)]
    readings: dict[str, str] = {}
    for encoding in [*_ALPHABETS, *_OTHER_SCRIPTS]:
        with suppress(UnicodeError):
            if _looks_like_writing(text := sample.decode(encoding), encoding):
                readings.setdefault(text, encoding)
    plausible = list(readings.values())
    if len(plausible) == 1:
        return plausible[0]

    best = plausible[0] if plausible else "cp1252"
    if plausible and best not in _ALPHABETS:
        from charset_normalizer import from_bytes

        if guess := from_bytes(sample, cp_isolation=plausible).best():
            best = guess.encoding
    word = re.search(r"\w*[^\x00-\x7f]\w*", sample.decode(best, "replace"))
    others = [name for name in plausible if name != best] or ["cp1250", "mac_roman"]
    notes.warn(
        f"The file does not say how its letters are encoded. Read as {best}, it has "
        f"{word[0] if word else ''!r:.40}. If that is wrong, give encoding=: "
        f"other candidates are {listing(map(repr, others))}."
    )
    return best


def _encoding_of(data: bytes, notes: Notes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # In UTF-16 every digit and separator has a zero byte on one side.
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + min(len(data), 4000) // 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    # Text in a code page is seldom valid UTF-8 by chance. If most of it is, the rest is damage.
    foreign = re.sub(r"[\x00-\x7f]+", "", data.decode("utf-8", "surrogateescape"))
    if len(re.findall("[\udc80-\udcff]", foreign)) <= len(foreign) / 4:
        return "utf-8"
    return "latin-1" if b"\0" in data else _code_page(data, notes)


def decode(data: bytes, encoding: str | None, notes: Notes) -> str:
    """Return the text of a file, with every line ending in a line feed."""
    name = _encoding_of(data, notes) if encoding is None else encoding
    try:
        text = data.decode(name)
    except (LookupError, TypeError):
        raise InputError(f"encoding={name!r} is unknown. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"Line {line} cannot be read as {name}. Give the file's encoding=, such as 'cp1250', "
            "or save it as 'CSV UTF-8'."
        ) from None
    if "\0" in text:
        raise InputError("This is not a text file or an xlsx workbook. Save the table as CSV.")
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff"))
