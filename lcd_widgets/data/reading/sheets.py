"""One sheet of a workbook, in the same form whichever program wrote it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

UNCALCULATED = "a formula that was never calculated"
MOST_CELLS = 30_000_000  # in the rows and columns that are in use, all of which take memory
FAR, FAR_ASIDE = 1000, 20  # empty rows, and empty columns, that part a stray cell from the table
DAMAGED = (
    "The workbook cannot be opened: it is damaged, or protected by a password. Save it again, or as CSV."
)
OUT_OF_RANGE = (
    "A cell is formatted as a duration or a date, but its number is far too large for one. "
    "Correct the cell, or format its column as numbers."
)


class Fault(NamedTuple):
    """A cell that should have a value, and has none."""

    row: int  # from 1
    column: int  # from 1
    what: str  # an error such as #DIV/0!, or UNCALCULATED

    @property
    def address(self) -> str:
        return f"{letters_of(self.column)}{self.row}"


@dataclass
class Sheet:
    rows: list[list[Any]]  # of equal length; an empty or faulty cell is ""
    numbers: Sequence[int]  # of the rows, since empty ones may be absent
    columns: Sequence[int]  # their numbers, likewise
    faults: list[Fault] = field(default_factory=list)

    @classmethod
    def whole(cls, rows: list[list[Any]], faults: list[Fault]) -> Sheet:
        return cls(rows, range(1, len(rows) + 1), range(1, len(rows[0]) + 1 if rows else 1), faults)

    def remove_far_cells(self) -> list[str]:
        """Clear a cell that lies alone far below or beside the rest, and give its address.

        It would pass for a column without a heading. A number straight below the data stays one of them.
        """
        far_cells = []
        if len(self.rows) > 2 and self.numbers[-1] - self._last_filled_row() > FAR:
            filled = [place for place, cell in enumerate(self.rows[-1]) if cell != ""]
            if len(filled) == 1:
                (place,) = filled
                is_text = not any(map(str.isdigit, str(self.rows[-1][place])))
                if is_text or len(self._filled_in(place)) == 1:
                    far_cells.append((len(self.rows) - 1, place))
        last = len(self.rows[0]) - 1 if len(self.rows) > 2 else 0
        if last and self.columns[last] > FAR_ASIDE and len(filled := self._filled_in(last)) == 1:
            before = next((place for place in reversed(range(last)) if self._filled_in(place)), last)
            if self.columns[last] - self.columns[before] > FAR_ASIDE:
                far_cells.append((filled[0], last))
        for position, place in far_cells:
            self.rows[position][place] = ""
        return sorted({f"{letters_of(self.columns[j])}{self.numbers[i]}" for i, j in far_cells})

    def _filled_in(self, place: int) -> list[int]:
        return [position for position, row in enumerate(self.rows) if row[place] != ""]

    def _last_filled_row(self) -> int:
        """Before the very last."""
        earlier = reversed(range(len(self.rows) - 1))
        return self.numbers[next((i for i in earlier if any(cell != "" for cell in self.rows[i])), -1)]

    def drain(self) -> Iterator[list[str]]:
        """Every row as text, empty ones too. Each is forgotten once it is given, to save memory."""
        self.rows.reverse()
        expected = 1
        for number in self.numbers:
            while expected < number:
                yield []
                expected += 1
            yield list(map(written, self.rows.pop()))
            expected += 1


class Book(Protocol):
    """What `sheet_choice` needs of a workbook in any format."""

    names: list[str]
    hidden: set[str]

    def sheet(self, name: str) -> Sheet: ...


def written(cell: Any) -> str:
    """A cell as text, so that a sheet can take the same way as a text file's rows."""
    if not isinstance(cell, float):
        return str(cell)
    if cell.is_integer() and 0 < cell < 1e15:  # the commonest cell, and quicker this way
        return str(int(cell))
    text = repr(cell).removesuffix(".0")
    if text[-4:-3] == "." and "e" not in text:
        return text + "0"  # 1.2340 cannot be taken for thousands
    return text


def letters_of(column: int) -> str:
    """A column's name in a spreadsheet: 1 is A, and 27 is AA."""
    letters = ""
    while column:
        column, last = divmod(column - 1, 26)
        letters = chr(ord("A") + last) + letters
    return letters


def column_of(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def require_modest(rows: int, columns: int) -> None:
    """Refuse a sheet whose cells would not fit in memory."""
    if rows * columns > MOST_CELLS:
        raise ValueError(
            f"A sheet has cells in {rows:,} rows and {columns:,} columns, which is too large an area. "
            "Copy the data to a new workbook."
        )
