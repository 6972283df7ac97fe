"""Numbers as people write them.

1,234 is a little over one in Bern and over a thousand in Boston, so the decimal mark is settled for a whole
column: by the user, by its own cells, by the other columns or by the separator, in that order.
"""

from __future__ import annotations

import re
from itertools import product

import numpy as np

from ..table import TEXT, AmbiguousError, Array, Cells, Table, quoted

MISSING = frozenset(["", "na", "nan", "-nan", "n/a", "#n/a", "<na>", "null", "none", "#nv", "."])
DASHES = (
    "-",
    "–",
    "—",
)  # a blank only where a role expects blanks: elsewhere it may mean zero, or not detected
SPACES = " \u00a0\u202f\u2009'’"  # that group thousands under either convention
SIGNS = str.maketrans({"−": "-", "–": "-", "‑": "-", "\u200b": None, "\u200e": None, "\ufeff": None})
FULL_WIDTH = {ord(narrow) + 0xFEE0: narrow for narrow in "0123456789.,-+"}
SIGNS |= FULL_WIDTH


def _pattern(decimal: str, group: str) -> str:
    """A number with these marks. Digits may be grouped in threes, or as in India: 12,34,567."""
    whole = rf"\d+|\d{{1,3}}(?:[{group}{SPACES}]\d{{3}})+|\d{{1,2}}(?:{group}\d\d)+{group}\d{{3}}"
    return rf"[+-]?(?:(?:(?:{whole})(?:{decimal}\d*)?|{decimal}\d+)(?:e[+-]?\d+)?|inf|infinity|∞)"


PATTERNS = {"point": _pattern(r"\.", ","), "comma": _pattern(",", r"\.")}
NUMBER = f"(?:{PATTERNS['point']}|{PATTERNS['comma']})"
_VALID = {name: re.compile(pattern, re.IGNORECASE | re.ASCII).fullmatch for name, pattern in PATTERNS.items()}
_EITHER_WAY = re.compile(r"[+-]?\d{1,3}[.,]\d{3}").fullmatch
_NOT_THOUSANDS = {"point": re.compile(r"^[+-]?0\d*\.", re.M), "comma": re.compile(r"^[+-]?0\d*,", re.M)}
_TO_SHAPE = str.maketrans("012345678", "9" * 9)


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING


def is_number(cell: str) -> bool:
    if cell.isascii() and cell.replace(".", "", 1).isdigit():  # the usual case, quickly
        return len(cell) < 400
    cell = cell.translate(SIGNS)
    return len(cell) < 400 and any(valid(cell) for valid in _VALID.values())


def missing_cells(cells: Cells) -> Cells:
    if cells.dtype != TEXT:
        return np.isnan(cells)
    missing = cells == ""
    short = np.flatnonzero((np.strings.str_len(cells) <= 4) & ~missing)
    missing[short] = [cell.casefold() in MISSING for cell in cells[short].tolist()]
    return missing


def without_dashes(cells: Cells) -> Cells:
    """For a column in which blanks are expected, and may be written as dashes."""
    if cells.dtype == TEXT:
        cells = cells.copy()
        for dash in DASHES:
            cells[cells == dash] = ""
    return cells


class _Evidence:
    """What cells show of their decimal mark. A million numbers have few shapes, once all digits are 9."""

    def __init__(self, cells: Cells) -> None:
        self.text = "\n".join(cells.tolist())
        if self.text.count("\n") >= max(len(cells), 1):
            self.text = "\n".join(cell.replace("\n", "?") for cell in cells.tolist())
        if not self.text.isascii():
            self.text = self.text.translate(SIGNS)
        shapes = set(self.text.translate(_TO_SHAPE).split("\n"))
        self.shapes = {shape for shape in shapes if not is_missing(shape)}
        self.valid = {
            name: {shape for shape in self.shapes if len(shape) < 400 and valid(shape)}
            for name, valid in _VALID.items()
        }
        self.doubtful = {shape for shape in self.shapes if _EITHER_WAY(shape)}

    def verdict(self) -> str | None:
        """ "point" or "comma"; or None if the cells can be read either way."""
        point, comma = self.valid["point"] - self.valid["comma"], self.valid["comma"] - self.valid["point"]
        if point and comma:  # a mixture: the minority will be named as text
            shapes = self.text.translate(_TO_SHAPE).split("\n")
            lead = sum((shape in point) - (shape in comma) for shape in shapes)
            return "point" if lead >= 0 else "comma"
        if point or comma:
            return "point" if point else "comma"
        marks = (name for name, pattern in _NOT_THOUSANDS.items() if pattern.search(self.text))
        return next(marks, None) if self.doubtful else None


def parse(table: Table, name: str, notes: list[str], cells: Cells | None = None) -> Array:
    """A column, or `cells` that repeat its rows, as numbers: NaN where one is missing."""
    cells = table.columns[name] if cells is None else cells
    if cells.dtype != TEXT:
        return cells
    missing = missing_cells(cells)
    evidence = _Evidence(cells[~missing])
    present = np.flatnonzero(~missing)
    decimal = table.decimal or evidence.verdict() or _settle(table, name, evidence, notes)
    if bad := evidence.shapes - evidence.valid[decimal]:
        shapes = evidence.text.translate(_TO_SHAPE).split("\n")
        first = next(position for position, shape in enumerate(shapes) if shape in bad)
        how = f" with a decimal {decimal}" if is_number(shapes[first]) else ""
        raise ValueError(
            f"{table.cell(name, present[first] % len(table.rows))}, which is not a number{how}. "
            "Correct it, or leave the cell blank if the value is missing."
        )
    marks = set("".join(evidence.shapes))
    if decimal == "comma" and "," in marks:
        notes.append("Commas are read as decimal marks.")
    group = "," if decimal == "point" else "."
    text = evidence.text
    if group in marks:
        notes.append(f"{'Commas' if group == ',' else 'Points'} are read as separating thousands.")
    for old, new in (*product(group + SPACES, [""]), (",", "."), ("∞", "inf")):
        if old in marks:
            text = text.replace(old, new)
    values = np.full(len(cells), np.nan)
    if len(present):
        values[present] = np.fromiter(map(float, text.split("\n")), float, len(present))
    return values


def _settle(table: Table, name: str, evidence: _Evidence, notes: list[str]) -> str:
    """The decimal mark of a column whose own cells do not show it."""
    if not evidence.doubtful:
        return "point"
    others = (_Evidence(cells[:1000]) for cells in list(table.columns.values())[:50] if cells.dtype == TEXT)
    verdicts = {
        other.verdict() for other in others if other.shapes <= other.valid["point"] | other.valid["comma"]
    }
    if len(verdicts := verdicts - {None}) == 1:
        return str(verdicts.pop())
    example = next(filter(_EITHER_WAY, evidence.text.split("\n")))
    marks = set("".join(evidence.doubtful)) & {".", ","}
    beside_whole = evidence.doubtful != evidence.shapes
    if marks == {"."} and not (
        beside_whole and (table.separator == "semicolon" or re.search(r"\.\d\d0$", evidence.text, re.M))
    ):
        if beside_whole or table.separator == "semicolon":
            notes.append(f"The point in {example} is read as a decimal mark, not as separating thousands.")
        return "point"
    if marks == {","} and table.separator == "semicolon":
        return "comma"
    raise AmbiguousError(
        f"In column {quoted(name)}, {example} may mean {example.replace(',', '.')} with a decimal mark, or "
        f"{re.sub('[.,]', '', example)}. Say which the decimal mark is.",
        "decimal",
    )
