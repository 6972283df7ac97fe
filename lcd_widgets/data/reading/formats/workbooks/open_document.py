"""LibreOffice's workbooks, .ods, read without calamine.

Calamine parses them over ten times as fast (50,000 rows in 0.04 s, where this reading takes 0.6 s), but has
two faults (measured with python-calamine 0.11):

- It gives #DIV/0! or an uncalculated formula as an empty cell, so the sample would silently lose a value.
- The format writes a run of equal cells or rows once, with a count, and calamine spells the runs out. One
  number in Z1048576 of a 1 kB file costs it 2 GB and 6 s. Here empty runs are only counted: 0.3 s.
"""

from __future__ import annotations

import datetime
import re
from typing import Any
from xml.parsers import expat

from ...sheets import DAMAGED, OUT_OF_RANGE, UNCALCULATED, Fault, Sheet, require_modest

MIMETYPE = b"application/vnd.oasis.opendocument.spreadsheet"
LAST_ROW = 2**24  # of LibreOffice's largest sheets
MOST_COPIES = 500_000  # cells that runs may add, beyond what the size of the file accounts for
TOO_MANY_COPIES = "A sheet repeats its cells over too large an area. Copy the data to a new workbook."
CELLS = ("table:table-cell", "table:covered-table-cell")
ASIDES = ("office:annotation", "draw:frame", "draw:custom-shape", "table:shapes")  # their text is no cell's
DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?")
ERROR = re.compile(r"#[A-Z/0]{2,10}[!?]?|Err:\d{3}")

Runs = list[tuple[range, list[tuple[range, Any]]]]  # of filled rows, each with its runs of filled cells


class _Faulty(str):
    """What is wrong with a cell, in place of its value."""

    __slots__ = ()


class Workbook:
    def __init__(self, parts: dict[str, bytes]) -> None:
        xml = parts.get("content.xml", b"")
        try:
            found = _Parser(xml)
        except OverflowError:
            raise ValueError(OUT_OF_RANGE) from None
        except (expat.ExpatError, KeyError, ValueError):
            raise ValueError(DAMAGED) from None
        self._sheets = found.sheets
        self.names = list(found.sheets)
        self.hidden = found.hidden
        self._most_cells = MOST_COPIES + len(xml) // 4

    def sheet(self, name: str) -> Sheet:
        """The runs spelled out, in the rows and columns that hold something."""
        runs = self._sheets[name]
        filled = sum(len(rows) * len(columns) for rows, cells in runs for columns, _ in cells)
        if filled > self._most_cells or (runs and runs[-1][0][-1] > LAST_ROW):
            raise ValueError(TOO_MANY_COPIES)
        used = sorted({1, *(column for _, cells in runs for columns, _ in cells for column in columns)})
        places = {column: place for place, column in enumerate(used)}
        numbers = [number for rows, _ in runs for number in rows]
        require_modest(len(numbers), len(used))
        sheet = Sheet([], numbers, used)
        for rows, cells in runs:
            values: list[Any] = [""] * len(used)
            for columns, value in cells:
                if isinstance(value, _Faulty):
                    sheet.faults += [Fault(row, column, value) for row in rows for column in columns]
                else:
                    for column in columns:
                        values[places[column]] = value
            sheet.rows += [values.copy() for _ in rows]
        return sheet


class _Parser:
    """One pass over content.xml, which leaves each sheet's runs in `sheets`, and some of their names in `hidden`."""

    def __init__(self, xml: bytes) -> None:
        self.sheets: dict[str, Runs] = {}
        self.hidden: set[str] = set()
        self._hiding_styles: set[str] = set()
        self._style = ""
        self._elapsed = b'truncate-on-overflow="false"' in xml  # a format such as [HH]:MM
        self._runs: Runs = []
        self._rows = self._columns = range(1, 1)
        self._cells: list[tuple[range, Any]] = []
        self._attributes: dict[str, str] = {}
        self._text: list[str] = []
        self._asides = 0
        if b"<!DOCTYPE" in xml:  # its entities could expand without bound
            raise ValueError
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._take_text
        parser.Parse(xml, True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._asides or tag in ASIDES:
            self._asides += 1
        elif tag in CELLS:
            self._columns = _following(self._columns, attributes.get("table:number-columns-repeated", "1"))
            self._attributes = attributes
            self._text = []
        elif tag in ("text:p", "text:s", "text:tab", "text:line-break"):
            self._text.append(" ")
        elif tag == "table:table-row":
            self._rows = _following(self._rows, attributes.get("table:number-rows-repeated", "1"))
            self._columns = range(1, 1)
            self._cells = []
        elif tag == "table:table":
            name = attributes.get("table:name", f"Sheet{len(self.sheets) + 1}")
            self._runs = self.sheets[name] = []
            self._rows = range(1, 1)
            if attributes.get("table:style-name") in self._hiding_styles:
                self.hidden.add(name)
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self._hiding_styles.add(self._style)

    def _take_text(self, text: str) -> None:
        if self._text and not self._asides:  # a paragraph has begun
            self._text.append(text)

    def _end(self, tag: str) -> None:
        if self._asides:
            self._asides -= 1
        elif tag in CELLS:
            if (value := self._value()) != "":
                self._cells.append((self._columns, value))
        elif tag == "table:table-row" and self._cells:
            self._runs.append((self._rows, self._cells))

    def _value(self) -> Any:
        """The value of the cell that has just ended: "" if it is empty, and a `_Faulty` if it should not be."""
        cell = self._attributes
        text = "".join(self._text).strip()
        kind = cell.get("office:value-type")
        formula = "table:formula" in cell
        if cell.get("calcext:value-type") == "error" or (formula and ERROR.fullmatch(text)):
            return _Faulty(text if ERROR.fullmatch(text) else "an error")
        if kind in ("float", "percentage", "currency") and "office:value" in cell:
            return float(cell["office:value"])
        if formula and not self._text and not any(name.endswith("-value") for name in cell):
            return _Faulty(UNCALCULATED)
        if kind == "boolean":
            return cell["office:boolean-value"].lower() in ("true", "1")
        if kind == "date":
            return cell["office:date-value"].replace("T", " ")
        if kind == "time" and (found := DURATION.fullmatch(cell["office:time-value"])):
            days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
            length = datetime.timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
            if self._elapsed or found[1] or length.days:
                return -length if found[1] else length
            return (datetime.datetime.min + length).time()
        return cell.get("office:string-value") or text


def _following(last: range, count: str) -> range:
    """The numbers of the `count` rows or columns that come after those in `last`."""
    if not 0 < int(count) <= LAST_ROW:
        raise ValueError
    return range(last.stop, last.stop + int(count))
