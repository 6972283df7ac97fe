"""A few rows of the user's table as HTML, with each column's role and the rows that were left out."""

from __future__ import annotations

import html
from collections.abc import Iterable

import numpy as np

from ...data.reading.table import Table, shown
from .sources import Reading

FIRST_ROWS = 3
MOST_LEFT_OUT = 10  # rows that are shown for each reason
MOST_COLUMNS = 12
WIDEST_CELL = 24


def preview(reading: Reading) -> str:
    table = reading.table
    if table is None:
        return ""
    roles = reading.understood.by_column(table)
    left_out = reading.account.left_out if reading.account else {}
    # The columns that are used come first, because the panel is narrow.
    names = sorted(table.columns, key=lambda name: name not in roles)[:MOST_COLUMNS]
    units = {name: f" ({unit})" for name, unit in table.units.items()}
    labels = [roles.get(name, "unused").replace("_", " ") + units.get(name, "") for name in names]
    used = [name in roles for name in names]
    lines = [_line("th", "", labels, used, "lcd-roles"), _line("th", "row", names, used)]

    reasons = {int(number): reason for reason, rows in left_out.items() for number in rows[:MOST_LEFT_OUT]}
    wanted = {*table.rows[:FIRST_ROWS].tolist(), int(table.rows[-1]), *reasons} if len(table.rows) else set()
    previous = None
    for number in sorted(wanted):
        reason = reasons.get(number) or next((why for why, rows in left_out.items() if number in rows), "")
        if previous is not None and number > previous + 1:
            lines.append('<tr class="lcd-skip"><td>⋮</td></tr>')
        if reason and (previous != number - 1 or reasons.get(number - 1) != reason):
            text = html.escape(f"left out: {reason}")
            lines.append(f'<tr class="lcd-why"><td colspan="{len(names) + 1}">{text}</td></tr>')
        lines.append(_line("td", str(number), _cells(table, number, names), used, "lcd-out" * bool(reason)))
        previous = number
    summary = "".join(f"<p>{html.escape(_listed(why, rows.tolist()))}</p>" for why, rows in left_out.items())
    return f"<div><table>{''.join(lines)}</table></div>{summary}"


def _cells(table: Table, number: int, names: list[str]) -> list[str]:
    if len(positions := np.flatnonzero(table.rows == number)):
        return [shown(table.columns[name][positions[0]]) for name in names]
    cells = next((row.cells for row in table.left_out if row.number == number), [])
    by_name = dict(zip(table.columns, map(shown, cells), strict=False))
    return [by_name.get(name, "") for name in names]


def _line(tag: str, number: str, cells: Iterable[str], used: list[bool], style: str = "") -> str:
    parts = [f'<{tag} class="lcd-unused">{number}</{tag}>']
    for cell, is_used in zip(cells, used, strict=True):
        text = html.escape(shortened(cell))
        parts.append(f'<{tag} class="{"lcd-used" if is_used else "lcd-unused"}">{text}</{tag}>')
    return f'<tr class="{style}">{"".join(parts)}</tr>'


def shortened(cell: str) -> str:
    return cell if len(cell) <= WIDEST_CELL else cell[: WIDEST_CELL - 1] + "…"


def _listed(reason: str, rows: list[int]) -> str:
    numbers = ", ".join(map(str, rows[:MOST_LEFT_OUT])) + ", …" * (len(rows) > MOST_LEFT_OUT)
    count = f" ({len(rows):,} in all)" * (len(rows) > MOST_LEFT_OUT)
    return f"Left out ({reason}): row{'s' * (len(rows) > 1)} {numbers}{count}"
