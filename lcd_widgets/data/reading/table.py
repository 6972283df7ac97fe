"""Columns of cells, not yet understood: what `formats` makes, and what `guessing` and `roles` work on."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .doubts import Answer, Doubt
from .sheets import Fault

Array = NDArray[np.float64]
Cells = NDArray[Any]  # stripped strings, or floats if the source had numbers
TEXT = np.dtypes.StringDType()

LIMIT = 100_000_000  # bytes in a file, and in what a workbook unpacks to


class AmbiguousError(ValueError):
    """There are several readings, and none is the best. `choice` names the field that settles it."""

    def __init__(self, message: str, choice: str, answers: Iterable[Answer] = ()) -> None:
        super().__init__(message)
        self.choice, self.answers = choice, tuple(answers)


@dataclass(frozen=True)
class Format:
    """The user's word on how a file is written. None leaves it to the reader."""

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None  # a key of separators.SEPARATORS
    decimal: str | None = None  # "point" or "comma"
    header: bool | None = None


class LeftOut(NamedTuple):
    number: int
    cells: list[str]
    reason: str  # "a title", "a summary", "a note"


@dataclass(eq=False)
class Table:
    """Named columns of equal length, with all that is needed to tell the user where a cell came from."""

    columns: dict[str, Cells]
    rows: NDArray[np.int64]  # each row's number where it came from
    notes: list[str] = field(default_factory=list)
    decimal: str | None = None  # as chosen by the user
    separator: str | None = None
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    from_zero: bool = False
    doubts: list[Doubt] = field(default_factory=list)  # about its layout
    left_out: list[LeftOut] = field(default_factory=list)  # rows above or below the data
    units: dict[str, str] = field(default_factory=dict)  # of columns that held durations
    roles: dict[str, str] = field(default_factory=dict)  # fields of `Roles` that the source itself settles
    booleans: tuple[str, ...] = ()  # columns whose 1 and 0 were True and False
    places: dict[str, int] = field(default_factory=dict)  # of the columns among a row's cells, from 0
    faults: dict[Fault, str | None] = field(default_factory=dict)  # a sheet's, each with its column's name

    def find(self, name: str) -> str:
        """The column with this name, whatever its case and spacing, or at this position counting from 1."""
        if name in self.columns:
            return name
        for column in self.columns:
            if plain(column) == plain(name):
                return column
        if name.isdecimal() and 1 <= int(name) <= len(self.columns):
            return list(self.columns)[int(name) - 1]
        text = f"There is no column {quoted(name)}. The columns are {listing(self.columns)}."
        for row in self.left_out:
            if row.reason == "a title" and plain(name) in map(plain, row.cells):
                text += (
                    f" Row {row.number} has that name, but is read as a title, since row {row.number + 1} "
                    "does not look like data. Correct that row, or remove it."
                )
        raise ValueError(text)

    def row(self, position: Any) -> str:
        """A row in words, by the number that it has in the source."""
        return f"row {self.rows[position]}{' (counting from 0)' * self.from_zero}"

    def cell(self, name: str, position: Any) -> str:
        """The start of a sentence about one cell."""
        text = shown(self.columns[name][position])
        return f"Column {quoted(name)} has {quoted(text)} in {self.row(position)}"


def plain(name: str) -> str:
    """A name as it is compared: without regard to case, spacing, or how its accents are stored."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def shown(cell: Any) -> str:
    """A cell as text, whether it was text or a number."""
    return cell if isinstance(cell, str) else "" if np.isnan(cell) else f"{cell:.15g}"


def quoted(text: str) -> str:
    """Short, and without control characters, which a terminal would obey."""
    return repr(text if len(text) <= 40 else text[:39] + "…")


def listing(names: Iterable[str]) -> str:
    names = list(names)
    return ", ".join(map(quoted, names[:12])) + ", …" * (len(names) > 12)


def counted(count: Any, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def distinct_names(names: Iterable[str]) -> list[str]:
    """A blank or repeated name gets its position, so that every column can be chosen."""
    result: dict[str, None] = {}
    for position, name in enumerate(names, 1):
        name = " ".join(name.split()) or f"column {position}"
        while name in result:
            name = f"{name} ({position})"
        result[name] = None
    return list(result)


def require_within_limit(size: int, what: str) -> None:
    if size > LIMIT:
        # Rounding would make it equal to the limit, and a stream is read no further than one byte past it.
        amount = f"{size / 1e6:,.1f}" if size >= LIMIT + 100_000 else f"more than {LIMIT // 10**6}"
        raise ValueError(
            f"{what} {amount} MB, and the limit is {LIMIT // 10**6} MB. Save only the columns that you "
            "need, or load the data in Python and pass the array."
        )
