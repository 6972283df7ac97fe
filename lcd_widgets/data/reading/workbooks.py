"""Excel workbooks, .xlsx and .xls."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from .layout import table_of
from .table import Format, Table, listing, plain, quoted, require_within_limit

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MOST_CELLS = 30_000_000  # in the rectangle around a sheet's cells, all of which takes memory
DAMAGED = (
    "The workbook cannot be opened: it is damaged, or protected by a password. Save it again, or as CSV."
)


def read(content: bytes, form: Format) -> Table:
    from python_calamine import CalamineError, CalamineWorkbook

    if content.startswith(ZIP):
        _require_modest(content)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = book.sheet_names
        wanted = [name for name in names if form.sheet is None or plain(name) == plain(form.sheet)]
        if not wanted:
            raise ValueError(
                f"There is no sheet {quoted(form.sheet or '')}. The sheets are {listing(names)}."
            )
        name = (
            wanted[0]
            if len(wanted) == 1
            else next((name for name in wanted if _has_numbers(book, name)), wanted[0])
        )
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except CalamineError:
        raise ValueError(DAMAGED) from None
    table = table_of(([_text(cell) for cell in row] for row in _consumed(rows)), form.header)
    table.sheets, table.sheet = tuple(names), name
    if len(names) > 1:
        table.notes.insert(0, f"Sheet {quoted(name)}, of {listing(names)}.")
    return table


def _has_numbers(book: Any, name: str) -> bool:
    """More than a cover sheet has."""
    rows = book.get_sheet_by_name(name).to_python(nrows=100)
    return sum(any(isinstance(cell, float) or str(cell)[:1].isdigit() for cell in row) for row in rows) > 1


def _consumed(rows: list[Any]) -> Iterator[Any]:
    rows.reverse()
    while rows:
        yield rows.pop()


def _text(cell: Any) -> str:
    if not isinstance(cell, float):
        return str(cell)
    text = repr(cell).removesuffix(".0")
    return (
        text + "0" if text[-4:-3] == "." and "e" not in text else text
    )  # 1.2340 cannot be taken for thousands


def _require_modest(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            require_within_limit(
                sum(entry.file_size for entry in archive.infolist()), "The workbook unpacks to"
            )
            if "xl/workbook.xml" not in archive.namelist():
                raise ValueError(
                    "This is an archive, but not an .xlsx workbook. Unpack it, or save it as .xlsx or CSV."
                )
            for entry in archive.infolist():
                _require_compact(archive.read(entry))  # reading also checks the size that the entry claims
    except (zipfile.BadZipFile, zipfile.zlib.error, EOFError, NotImplementedError, RuntimeError):  # type: ignore[attr-defined]
        raise ValueError(DAMAGED) from None


def _require_compact(xml: bytes) -> None:
    letters = max(
        set(re.findall(rb' r="([A-Z]{2,3})\d', xml)), key=lambda name: (len(name), name), default=b"Z"
    )
    columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
    last = re.match(rb' r="[A-Z]*(\d+)', xml[max(xml.rfind(b' r="'), 0) :][:40])
    if last and columns * int(last[1]) > MOST_CELLS:
        raise ValueError(
            f"A sheet reaches to column {letters.decode()} and row {int(last[1]):,}, which is too large an area. "
            "Copy the data to a new workbook."
        )
