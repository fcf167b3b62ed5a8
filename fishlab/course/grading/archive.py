"""Unpacking zips that strangers made: never outside their folder, and never past a size."""

import os
import re
import shutil
import time
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

from fishlab.course.folders import safe_name

MOST_IN_ALL, MOST_IN_ONE, MOST_FILES = 1_000_000_000, 50_000_000, 20_000
_UTF8_FLAG = 0x800


@dataclass
class Allowance:
    """What may still be unpacked. All the zips of one batch share it."""

    size: int = MOST_IN_ALL
    files: int = MOST_FILES


class ArchiveError(Exception):
    """A zip cannot be unpacked at all. The message completes a sentence about it."""


def _name_of(member: zipfile.ZipInfo) -> str:
    if not member.flag_bits & _UTF8_FLAG:
        # Macs write UTF-8 without saying so.
        try:
            return member.filename.encode("cp437").decode("utf-8")
        except UnicodeError:
            pass
    return member.filename


def unpack(path: Path, folder: Path, allowance: Allowance) -> dict[tuple[str, ...], str]:
    """Write the files of a zip into a folder, and return why any was left out, by its path."""
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        raise ArchiveError("is not a zip that can be opened") from None
    refused = {}
    with archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        # zipfile never reads more of a file than the size that it declares.
        size = sum(member.file_size for member in members if member.file_size <= MOST_IN_ONE)
        if size > allowance.size or len(members) > allowance.files:
            raise ArchiveError(
                f"would unpack past the limit of {allowance.size / 1e6:,.0f} MB or "
                f"{allowance.files:,} files"
            )
        allowance.size, allowance.files = allowance.size - size, allowance.files - len(members)
        for member in members:
            steps = re.split(r"[/\\]", _name_of(member))
            if any(
                step.startswith(".") and step.strip(".") or step == "__MACOSX" for step in steps
            ):
                continue
            parts = tuple(safe_name(step) for step in steps if step.strip("."))
            if ".." in steps or not steps[0] or re.fullmatch(r"[A-Za-z]:", steps[0]):
                refused[parts] = "points outside the zip"
            elif member.file_size > MOST_IN_ONE:
                refused[parts] = f"is over {MOST_IN_ONE / 1e6:.0f} MB"
            elif not _write(archive, member, folder.joinpath(*parts)):
                refused[parts] = "cannot be unpacked"
    return refused


def _write(archive: zipfile.ZipFile, member: zipfile.ZipInfo, target: Path) -> bool:
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with archive.open(member) as source, target.open("xb") as file:
            shutil.copyfileobj(source, file)
        made = time.mktime((*member.date_time, 0, 0, -1))
        os.utime(target, (made, made))
    except (
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        EOFError,
        RuntimeError,
        ValueError,
        OverflowError,
    ):
        return False
    return True
