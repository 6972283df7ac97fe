"""What calamine does not tell about an .xlsx sheet, from its XML: how far it reaches, and which cells are faulty.

Each prevents a fault of calamine alone (measured with python-calamine 0.11):

- It gives #REF! or an uncalculated formula as an empty cell, and XlsxWriter's stand-in for a result as 0.
  The sample would silently lose a value, or gain one. `faults` finds these cells.
- It fills the rectangle around all cells. One word in Z1048576 of a 5 kB file costs it 1.1 GB and 4 s, and a
  number in XFD1048576 makes it refuse the sheet. After `packed`, either is read in 0.3 s.

Patterns are used rather than a parser. On 50,000 plain rows they take 0.014 s; ElementTree takes 0.2 s,
which would double the time of the whole reading.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...sheets import DAMAGED, UNCALCULATED, Fault, column_of, letters_of, require_modest

LAST_ROW = 1_048_576  # of an Excel sheet
ADDRESS = re.compile(rb"""\sr=["']([A-Z]{0,3})(\d{1,10})["']""")
ROW_OR_CELL = re.compile(rb"<row\b([^<>]*+)>|<c\b([^<>]*+)(?:(?<=/)>|>(.*?)(?:</c>|\Z))", re.DOTALL)
FORMULA_END = rb"(?:/f>|f\b[^<>]*/>)\s*"
NO_RESULT = re.compile(rb"<" + FORMULA_END + rb"(?:<v\s*/>|<v></v>)?\s*</c>")
ZERO_RESULT = re.compile(rb"<" + FORMULA_END + rb"<v>0</v>")
OTHER_RESULT = re.compile(rb"<" + FORMULA_END + rb"<v>(?!0<)[^<]")
ERROR = re.compile(rb"""t=["']e["']""")


def without_prefix(xml: bytes) -> bytes:
    """Some libraries write <x:c> for <c>."""
    if found := re.search(rb"<(\w+:)worksheet\b", xml[:2000]):
        return xml.replace(b"<" + found[1], b"<").replace(b"</" + found[1], b"</")
    return xml


def needs_packing(xml: bytes) -> bool:
    """Whether the rectangle around the cells is mostly empty, or unknown because they have no addresses."""
    if re.search(rb'<c(?:>|\s(?!r=")(?![^<>]*\sr="))', xml):
        return True
    last = ADDRESS.search(xml, max(xml.rfind(b"<c "), 0))
    letters = set(re.findall(rb'r="([B-Z]|[A-Z]{2,3})\d', xml))
    area = max(map(column_of, letters), default=1) * (int(last[2]) if last else 0)
    # The first test only saves counting the cells of a small sheet.
    return area > 1_000_000 and area > 1_000_000 + 8 * xml.count(b"</c>")


def _filled_cells(xml: bytes) -> Iterator[tuple[int, int, bytes, bytes]]:
    """Row, column, other attributes and content. A row or cell without an address follows the one before."""
    row = column = 0
    for found in ROW_OR_CELL.finditer(xml):
        of_row, attributes, content = found.groups()
        address = ADDRESS.search(attributes if of_row is None else of_row)
        if of_row is not None:
            row = int(address[2]) if address else row + 1
            column = 0
            continue
        row, column = (int(address[2]), column_of(address[1])) if address else (row, column + 1)
        if content:
            yield row, column, ADDRESS.sub(b"", attributes), content


def packed(xml: bytes) -> tuple[bytes, list[int], list[int]]:
    """The sheet without its empty rows and inner columns, and the numbers of those that are left."""
    rows: list[int] = []
    columns = sorted({1, *(column for _, column, _, _ in _filled_cells(xml))})
    letters = {column: letters_of(place).encode() for place, column in enumerate(columns, 1)}
    result = bytearray(b"<worksheet><sheetData><row>")
    for row, column, attributes, content in _filled_cells(xml):
        if not rows or row > rows[-1]:
            result += b"</row><row>" * bool(rows)
            rows.append(row)
        if row != rows[-1] or not 0 < row <= LAST_ROW:
            raise ValueError(DAMAGED)
        result += b'<c r="%b%d"%b>%b</c>' % (letters[column], len(rows), attributes, content)
    require_modest(len(rows), len(columns))
    return bytes(result + b"</row></sheetData></worksheet>"), rows, columns


def faults(xml: bytes, awaits_calculation: bool) -> list[Fault]:
    """The cells that hold an error, or a formula without a result.

    Every cell must have its address, as it does after packing. `awaits_calculation` is whether the workbook
    asks to be calculated when it is opened, so that its stored results may be stand-ins.
    """
    found = []
    for row, column, _, content in _cells_at(ERROR, xml):
        value = re.search(rb"<v>(#[\w/!?]{1,20})</v>", content)
        found.append(Fault(row, column, value[1].decode() if value else "an error"))
    if b"<f" in xml:
        for row, column, attributes, content in _cells_at(NO_RESULT, xml):
            gave_empty_text = b'"str"' in attributes and b"<v" in content
            if not gave_empty_text and not ERROR.search(attributes):
                found.append(Fault(row, column, UNCALCULATED))
        if awaits_calculation and not OTHER_RESULT.search(xml):  # XlsxWriter stores 0 for every result
            found += [Fault(row, column, UNCALCULATED) for row, column, _, _ in _cells_at(ZERO_RESULT, xml)]
    return sorted(found)


def _cells_at(pattern: re.Pattern[bytes], xml: bytes) -> Iterator[tuple[int, int, bytes, bytes]]:
    """Row, column, attributes and content of each cell in which the pattern is found."""
    searched = 0
    for found in pattern.finditer(xml):
        start = xml.rfind(b"<c ", searched, found.start())
        searched = found.start()
        cell = ROW_OR_CELL.match(xml, start) if start >= 0 else None
        if not cell or not (address := ADDRESS.search(cell[2])):
            continue
        in_text = pattern is ERROR and found.start() >= cell.end(2)
        if not in_text:
            yield int(address[2]), column_of(address[1]), cell[2], cell[3] or b""
