"""Cells that are formatted as durations, as numbers in one unit for the whole sheet."""

from __future__ import annotations

from datetime import datetime, time, timedelta
from itertools import chain
from typing import Any

import numpy as np

from .....observations.durations import SECONDS_IN, unit_for
from ...sheets import Sheet, written
from ...table import Table

Column = dict[int, str]  # the cells that were durations, by the numbers of their rows


def as_numbers(sheet: Sheet) -> tuple[str | None, list[Column]]:
    """Change the sheet, and give the unit and the columns that were changed."""
    kinds = set(map(type, chain.from_iterable(sheet.rows)))
    if not kinds & {time, timedelta}:
        return None, []
    alone = not kinds & {float, int}
    found = {}
    for place in range(len(sheet.rows[0])):
        cells = [row[place] for row in sheet.rows]
        if _are_durations(cells, alone):
            found[place] = {
                i: _seconds(cell) for i, cell in enumerate(cells) if isinstance(cell, time | timedelta)
            }
    if not found:
        return None, []
    unit = unit_for(*(np.array(list(lengths.values())) for lengths in found.values()))
    columns = []
    for place, lengths in found.items():
        column = {}
        for i, length in lengths.items():
            sheet.rows[i][place] = column[sheet.numbers[i]] = written(length / SECONDS_IN[unit])
        columns.append(column)
    return unit, columns


def names_of(columns: list[Column], table: Table) -> list[str]:
    """The layout drops and renames columns, so these are known again by their cells."""
    names = []
    rows = table.rows.tolist()
    for column in columns:
        positions = [position for position, row in enumerate(rows) if row in column]
        wanted = [column[rows[position]] for position in positions]
        names += [
            name for name, cells in table.columns.items() if wanted and cells[positions].tolist() == wanted
        ]
    return names


def _are_durations(cells: list[Any], alone: bool) -> bool:
    """A format such as 14:30 may be a time of day. It is taken for one unless the sheet has no other numbers."""
    kinds = set(map(type, cells))
    if kinds & {float, int}:
        return False  # nothing says which unit the plain numbers have
    if timedelta in kinds:
        return True
    times = [cell for cell in cells if isinstance(cell, time)]
    minutes_and_seconds = all(each.hour == 0 for each in times) and len(set(times)) > 1
    return bool(times) and (alone or minutes_and_seconds)


def _seconds(cell: time | timedelta) -> float:
    if isinstance(cell, time):
        cell = datetime.combine(datetime.min, cell, tzinfo=None) - datetime.min
    return round(cell.total_seconds(), 3)  # spreadsheets keep milliseconds
