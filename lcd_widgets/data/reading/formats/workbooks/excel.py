"""Excel workbooks, .xlsx and .xls.

Calamine reads the values, but gives a faulty cell as an empty one. So those are looked for beside it: by
`excel_xml` in an .xlsx file, and among the binary records of an .xls file.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

from ...sheets import DAMAGED, OUT_OF_RANGE, Fault, Sheet
from .. import unreadable
from . import excel_xml

OLD_START = b"\xd0\xcf\x11\xe0"  # the signature of the compound file that holds an .xls workbook
INDEX = "xl/workbook.xml"

# The records of an .xls file that begin a sheet, and that hold an error as a constant or as a result.
SHEET_RECORD = re.compile(rb"\x09\x08\x10\x00\x00\x06[\x10\x20\x40]\x00")
ERROR_RECORDS = [
    re.compile(rb"\x05\x02\x08\x00(..)(.)\x00..(.)\x01", re.DOTALL),
    re.compile(rb"\x06\x00..(..)(.)\x00..\x02\x00(.)...\xff\xff", re.DOTALL),
]
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


class Workbook:
    """An .xlsx file, with the parts of its archive."""

    def __init__(self, content: bytes, parts: dict[str, bytes]) -> None:
        self._book = _opened(content)
        self._parts = parts
        self.names, self.hidden = _names(self._book)

    def sheet(self, name: str) -> Sheet:
        path = self._path(name)
        xml = excel_xml.without_prefix(self._parts[path])
        book = self._book
        rows = columns = None  # their numbers before packing
        if excel_xml.needs_packing(xml):  # calamine takes memory for every cell between the farthest two
            xml, rows, columns = excel_xml.packed(xml)
            book = _opened(_zipped({**self._parts, path: xml}))
        faults = excel_xml.faults(xml, awaits_calculation=b"fullCalcOnLoad" in self._parts[INDEX])
        del xml
        values = _values(book, name)
        for fault in faults:
            if _holds(values, fault):
                values[fault.row - 1][fault.column - 1] = ""
        if rows is None or columns is None:
            return Sheet.whole(values, faults)
        faults = [Fault(rows[row - 1], columns[column - 1], what) for row, column, what in faults]
        return Sheet(values, rows[: len(values)], columns, faults)

    def _path(self, name: str) -> str:
        """Where a sheet's XML is in the archive: the index gives its key, and the links give the key's file."""
        try:
            sheets = ElementTree.fromstring(self._parts[INDEX]).findall("{*}sheets/{*}sheet")
            attributes = {sheet.get("name"): sheet.attrib for sheet in sheets}[name]
            key = next(value for label, value in attributes.items() if label.endswith("}id"))
            links = ElementTree.fromstring(self._parts["xl/_rels/workbook.xml.rels"])
            target = {link.get("Id"): link.attrib["Target"] for link in links}[key]
            path = posixpath.normpath(posixpath.join("/xl", target))[1:].replace("xl/xl/", "xl/")
            return {part.lower(): part for part in self._parts}[path.lower()]
        except (ElementTree.ParseError, KeyError, StopIteration):
            raise ValueError(DAMAGED) from None


class OldWorkbook:
    """An .xls file."""

    def __init__(self, content: bytes) -> None:
        try:
            self._book = _opened(content)
        except ValueError:
            unreadable.refuse_by_streams(content)
            raise
        self.names, self.hidden = _names(self._book)
        self._records = dict(zip(self.names, SHEET_RECORD.split(content)[1:], strict=False))

    def sheet(self, name: str) -> Sheet:
        values = _values(self._book, name)
        candidates = [
            Fault(int.from_bytes(row, "little") + 1, ord(column) + 1, ERRORS[ord(code)])
            for record in ERROR_RECORDS
            for row, column, code in record.findall(self._records.get(name, b""))
            if ord(code) in ERRORS
        ]
        # Other bytes can look like such a record, so the cell must also have come out empty.
        inside = [each for each in candidates if _holds(values, each)]
        faults = [each for each in inside if values[each.row - 1][each.column - 1] == ""]
        return Sheet.whole(values, sorted(faults))


def _holds(values: list[list[Any]], fault: Fault) -> bool:
    return 0 < fault.row <= len(values) and 0 < fault.column <= len(values[0])


@contextmanager
def _in_words() -> Iterator[None]:
    """Turn calamine's failures into a ValueError that says what to do."""
    from python_calamine import CalamineError

    try:
        yield
    except CalamineError:
        raise ValueError(DAMAGED) from None
    except OverflowError:
        raise ValueError(OUT_OF_RANGE) from None
    except BaseException as problem:
        if type(problem).__name__ != "PanicException":  # Rust's, which cannot be imported
            raise
        raise ValueError(OUT_OF_RANGE if "delta" in str(problem).lower() else DAMAGED) from None


def _opened(content: bytes) -> Any:
    from python_calamine import CalamineWorkbook

    with _in_words():
        return CalamineWorkbook.from_filelike(io.BytesIO(content))


def _names(book: Any) -> tuple[list[str], set[str]]:
    """Of all sheets, and of the hidden ones."""
    from python_calamine import SheetVisibleEnum

    hidden = {sheet.name for sheet in book.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible}
    return book.sheet_names, hidden


def _values(book: Any, name: str) -> list[list[Any]]:
    with _in_words():
        rows: list[list[Any]] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    return rows


def _zipped(parts: dict[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()
