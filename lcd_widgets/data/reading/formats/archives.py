"""Unpacking zip, gzip, bzip2 and xz, never beyond the limit on a file's size."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from typing import Any

from ..table import LIMIT, listing, require_within_limit
from . import unreadable

ZIP = (b"PK\x03\x04", b"PK\x05\x06")  # the second is an empty one
COMPRESSORS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh\d1AY&SY", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}
FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, UnicodeError)


def decompressed(content: bytes) -> bytes:
    """The content itself, unless it is compressed."""
    for name, (start, opener) in COMPRESSORS.items():
        if re.match(start, content):
            try:
                with opener(io.BytesIO(content)) as file:
                    inner: bytes = file.read(LIMIT + 1)
            except FAULTS:
                raise ValueError(f"This {name} file is damaged or cut short. Fetch it again.") from None
            unreadable.refuse_by_start(inner)  # R compresses its data, and unpacking them would not help
            require_within_limit(len(inner), f"This {name} file unpacks to")
            return inner
    return content


def parts(content: bytes) -> dict[str, bytes]:
    """The files in a zip archive. Reading them also checks the sizes that they claim."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            require_within_limit(
                sum(entry.file_size for entry in entries), "This workbook or zip archive unpacks to"
            )
            found = {}
            for entry in entries:
                with archive.open(entry) as file:
                    found[entry.filename] = file.read(entry.file_size + 1)
            return found
    except FAULTS:
        raise ValueError(
            "This workbook or zip archive cannot be opened: it is damaged, or protected by a password. "
            "Save it again, or as CSV."
        ) from None


def only_file(files: dict[str, bytes]) -> bytes:
    unreadable.refuse_by_parts(list(files))
    names = [name for name in files if not re.search(r"(^|/)(__MACOSX/|\.DS_Store$)", name)]
    if not names:
        raise ValueError("There is no data: this zip archive is empty.")
    if len(names) > 1:
        raise ValueError(
            f"This is a zip archive of several files: {listing(names)}. Unpack it, and open the one with the data."
        )
    return files[names[0]]
