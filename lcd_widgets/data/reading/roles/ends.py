"""What the readers of all layouts share. Each takes a `Reading`, and gives the `Ends` of the observations."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...facts import NONE
from ..cells import numerals
from ..cells.summary_rows import SUMMARIES
from ..doubts import Doubt
from ..table import TEXT, Array, Cells, Table, plain, shown
from . import codes_and_totals
from .roles import Roles

EVENTS_AND_CENSORED = ("events", "censored")


class Ends(NamedTuple):
    """One observation for each row of the table or, with `counts`, two in a row, of which the second is censored."""

    left: Array
    right: Array  # the very same array as `left`, for plain values
    missing: Cells  # for each row of the table
    outcomes: tuple[str, str] | None = (
        None  # the words for those with a right end and without, if that is all
    )
    counts: Array | None = None
    entry: Array | None = None  # if it is not simply the numbers of its column
    label: str = ""  # of the axis, if no column gives it


@dataclass(frozen=True, eq=False)
class Reading:
    """A table while it is read, with what there is to say about it so far."""

    table: Table
    roles: Roles
    in_use: Cells  # the other rows may raise nothing, and their cells are blank except for event flags
    notes: list[str]
    doubts: list[Doubt]

    def refuse(self, name: str, wrong: Cells, why: str) -> None:
        if (wrong := wrong & self.in_use).any():
            raise ValueError(f"{self.table.cell(name, wrong.argmax())}, {why}.")

    def numbers(self, name: str, cells: Cells | None = None) -> Array:
        """NaN for a blank, and for a code that stands for a missing value."""
        values = numerals.parse(self.table, name, self.notes, cells)
        return codes_and_totals.without_codes(self.table, name, values, self.roles, self.doubts)

    def times(self, name: str) -> Array:
        """A row that says Total in place of its time, as below each group of a life table, has none."""
        try:
            times = self.numbers(name)
        except ValueError:
            cells = self.table.columns[name]
            totals = np.array([plain(shown(cell)) in SUMMARIES for cell in cells.tolist()])
            if not totals.any():
                raise
            self.notes.append(f"{self.table.cell(name, totals.argmax())}. Such rows are left out.")
            times = self.numbers(name, np.where(totals, "", cells).astype(TEXT))
        self.refuse(name, np.isinf(times), "but a time must be finite")
        return times

    def amounts(self, name: str, what: str, cells: Cells | None = None) -> Array:
        amounts = numerals.parse(self.table, name, self.notes, cells)
        self.refuse(name, (amounts < 0) | np.isinf(amounts), f"but a {what} must be finite, and zero or more")
        return amounts

    def counts(self, name: str, cells: Cells | None = None) -> Array:
        """Counts are whole as a rule, so 1,200 is thousands; and so is 1.200 in a file with semicolons."""
        table = self.table
        decimal, group = ("comma", r"\.") if table.separator == "semicolon" else ("point", ",")
        if table.decimal is None and table.columns[name].dtype == TEXT:
            whole = re.compile(rf"\D*|\d+|[1-9]\d{{0,2}}({group}\d{{3}})+").fullmatch
            if all(map(whole, set(table.columns[name].tolist()))):
                table = replace(table, decimal=decimal)
        return replace(self, table=table).amounts(name, "count", cells)


def in_turn(first: Array, second: Array) -> Array:
    """For a layout whose rows each give two observations."""
    return np.column_stack((first, second)).ravel()


def intervals(reading: Reading, name: str, left: Array, right: Array) -> Ends:
    """From ends that are NaN where they are open. A row with neither is missing."""
    reading.refuse(name, (left == np.inf) & np.isfinite(right), "so the left end is greater than the right")
    missing = (np.isnan(left) & np.isnan(right)) | (left == np.inf) | (right == -np.inf)
    open_right = ~np.isfinite(right) & ~missing
    if open_right.any():
        reading.notes.append("An open right end is read as ∞.")
    right = np.where(open_right, np.inf, right)
    left = closed_on_the_left(reading, left, right, ~np.isfinite(left) & ~missing)
    if (wrong := (left > right) & ~missing).any():
        row = wrong.argmax()
        raise ValueError(
            f"{reading.table.cell(name, row)}: the left end, {left[row]:g}, is greater than the right, "
            f"{right[row]:g}."
        )
    return Ends(left, right, missing)


def closed_on_the_left(reading: Reading, left: Array, right: Array, is_open: Cells) -> Array:
    """The left ends, with 0 or −∞ for those that are open."""
    if not is_open.any():
        return left
    roles, lowest = reading.roles, reading.roles.open_left
    if lowest is None and roles.lower_bound not in (None, NONE):
        reading.notes.append("An open left end reaches to the lower bound.")
        return np.where(is_open, -np.inf, left)
    if lowest is None:
        positive = not (left < 0).any() and (right[is_open] > 0).all()
        lowest = 0.0 if positive else -np.inf
    why = ", since no value is negative" if roles.open_left is None and lowest == 0 else ""
    reading.notes.append(f"An open left end is read as {'0' if lowest == 0 else '−∞'}{why}.")
    return np.where(is_open, lowest, left)
