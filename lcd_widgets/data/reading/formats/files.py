"""A table from the content of a file, whatever its name says.

The first bytes tell a compressed file, a workbook or an archive. What is left is JSON, or else text.
"""

from __future__ import annotations

import os
import re
from pathlib import Path

from ....progress import pausing
from ..table import LIMIT, Format, Table, quoted, require_within_limit
from . import archives, json_tables, unreadable
from .layout.table_finder import table_of
from .text import encodings, separators
from .workbooks import excel, open_document, sheet_choice


def content_of(path: str | os.PathLike[str]) -> bytes:
    with Path(path).expanduser().open("rb") as file:
        require_within_limit(os.fstat(file.fileno()).st_size, "The file has")
        return file.read(LIMIT + 1)  # a pipe has no size


def read(content: bytes, form: Format) -> Table:
    """The file's table. `form` is what the user has said about how it is written; the rest is worked out."""
    require_within_limit(len(content), "The file has")
    table = _read(archives.decompressed(content), form)
    table.decimal = form.decimal
    return table


def _read(content: bytes, form: Format, *, unzipped: bool = False) -> Table:
    if content.startswith(excel.OLD_START):
        return sheet_choice.read(excel.OldWorkbook(content), form)
    if content.startswith(archives.ZIP):
        parts = archives.parts(content)
        if excel.INDEX in parts:
            return sheet_choice.read(excel.Workbook(content, parts), form)
        if parts.get("mimetype", b"").startswith(open_document.MIMETYPE):
            return sheet_choice.read(open_document.Workbook(parts), form)
        inner = archives.only_file(parts)
        if unzipped:
            raise unreadable.refusal("a zip archive inside another", unreadable.UNPACK)
        return _read(archives.decompressed(inner), form, unzipped=True)
    unreadable.refuse_by_start(content)
    if form.sheet is not None:
        raise ValueError(f"There is no sheet {quoted(form.sheet)}: this is text, not a workbook.")
    return json_tables.read(content, form) or _read_text(content, form)


def _read_text(content: bytes, form: Format) -> Table:
    """Bytes to text, text to rows, and rows to a table."""
    notes: list[str] = []
    text = encodings.decode(content, form.encoding, notes)
    separator = form.separator
    if hint := re.match(r'"?sep=(.)"?\n', text):  # Excel's way of naming the separator
        text = text[hint.end() - 1 :]
        names = {mark: name for name, mark in separators.SEPARATORS.items()}
        separator = separator or names.get(hint[1])
    if (listed := re.fullmatch(r"\s*(?:\[|c\()([^][()]*)[])]\s*", text)) and listed[1].count(",") > 1:
        text = listed[1].replace("\n", " ")
        separator = "comma"  # a list as Python or R writes it
    separator = separator or separators.detect(text, form.decimal)
    table = table_of(pausing(separators.records(text, separator)), form.header)
    table.separator = separator
    table.notes = notes + table.notes
    return table
