"""What stands beside the numbers in the chosen columns: units, words and stars."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ..cells import column_names, units_and_classes
from ..doubts import Answer, Doubt
from ..table import TEXT, Cells, Table, listing, quoted
from . import events
from .roles import Roles


def plainly(table: Table, roles: Roles, notes: list[str]) -> Table:
    """A copy without units and words in the columns that must be numbers."""
    columns, units = dict(table.columns), dict(table.units)
    decimal = table.decimal
    wanted = (roles.column, roles.time, roles.left, roles.right, roles.limit, roles.weights, roles.versus)
    counts = (roles.tested, roles.tested and roles.positive, roles.event_count, roles.censored_count)
    for name in [name for name in dict.fromkeys([*wanted, *counts, roles.entry]) if name and name in columns]:
        cells = columns[name]
        if cells.dtype != TEXT or not units_and_classes.is_needed(cells):
            continue
        items = cells.tolist()
        found = units_and_classes.of(items)
        if found.odd:
            raise ValueError(
                f"{table.cell(name, items.index(found.odd[0]))}, but its other values are in {quoted(found.unit)}. "
                "Write them all in one unit."
            )
        columns[name] = np.array([found.plain.get(cell, cell) for cell in items], dtype=TEXT)
        if found.unit:
            units[name] = found.unit
            notes.append(f"The values of {quoted(name)} are in {quoted(found.unit)}.")
        if found.unit in ("$", "£", "¥") and all(
            re.fullmatch(r"-?\d+(,\d{3})*", text) for text in found.plain.values()
        ):
            decimal = decimal or "point"  # $4,100 is thousands
        worded = [cell for cell, text in found.plain.items() if text[0] in "<>" and text[0] not in cell]
        notes += [f"{quoted(cell)} is read as {found.plain[cell]}." for cell in worded[:4]]
    on_the_axis = (roles.column, roles.time, roles.left, roles.right, roles.limit, roles.entry)
    if len(scales := {units[name] for name in on_the_axis if name in units}) > 1:
        raise ValueError(
            f"The columns are in different units, {listing(sorted(scales))}. Write them all in one."
        )
    return replace(table, columns=columns, units=units, decimal=decimal)


def doubt_stars(table: Table, name: str, in_use: Cells, doubts: list[Doubt]) -> None:
    """Textbooks star censored times. Elsewhere a star points to a footnote."""
    cells = table.columns[name]
    legend = " ".join(" ".join(row.cells) for row in table.left_out if "*" in "".join(row.cells))
    expected = (
        column_names.has(legend, events.CENSORED) if legend else name == "x" or column_names.is_time(name)
    )
    if not expected and cells.dtype == TEXT and (starred := np.strings.endswith(cells, "*") & in_use).any():
        text = (
            f"{table.cell(name, starred.argmax())}. A star is read as right-censoring; "
            "if it only points to a note, remove it."
        )
        doubts.append(Doubt(text, (Answer("Stars mark censored values", {"column": name}),)))
