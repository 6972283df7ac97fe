"""A start and an end, as dates. The time is the days between them."""

from __future__ import annotations

import math

import numpy as np

from ...facts import NONE
from ..cells import dates
from ..doubts import Answer, Doubt
from ..table import AmbiguousError, Array, Cells, counted, listing, quoted, shown
from . import events
from .ends import EVENTS_AND_CENSORED, Ends, Reading
from .roles import DATE_ORDERS

EXAMPLES = "such as 2021-01-14, 14/01/2021 or 14 Jan 2021"


def read(reading: Reading, start_column: str, end_column: str) -> Ends:
    table, roles = reading.table, reading.roles
    columns = {name: dates.both_ways(table.columns[name]) for name in (start_column, end_column)}
    if roles.entry:
        if np.isfinite(entries := dates.both_ways(table.columns[roles.entry])).any():
            columns[roles.entry] = entries
        elif table.units.get(roles.entry, "d") not in ("d", "day", "days"):
            raise ValueError(
                f"With two dates, {quoted(roles.entry)} must hold dates, or days since the start."
            )
    seconds, until = _in_their_order(reading, columns)
    start, end = seconds[start_column], seconds[end_column]
    if (never := end >= dates.NEVER).any():
        reading.notes.append(f"An end in the year 9999 is read as a blank ({counted(never.sum(), 'row')}).")
        end = np.where(never, np.nan, end)
    if (wrong := end < start).any():
        row = wrong.argmax()
        raise ValueError(
            f"{table.cell(end_column, row)}: the end, {dates.in_words(end[row])}, is before the start, "
            f"{dates.in_words(start[row])}. Correct that row, or leave it out."
        )
    reading.notes.append(f"The time is the days from {quoted(start_column)} to {quoted(end_column)}.")
    happened, unknown = ~np.isnan(end), np.zeros(len(end), dtype=bool)
    if roles.event:
        happened, unknown = events.parse(reading, roles.event)
    running = np.isnan(end) & ~np.isnan(start) & ~happened  # an event without its date is a missing value
    if until is not None:
        end, unknown = _closed(reading, start, end, running, until), unknown & ~running
    elif running.any() and roles.until is None:
        _ask_for_the_closing_date(reading, running, float(np.nanmax([start, end])))
    days = (end - start) / dates.DAY
    entry = None
    if roles.entry in seconds:  # one who was watched before the start was watched from the start
        entry = np.maximum(seconds[roles.entry] - start, 0) / dates.DAY
    right = np.where(happened, days, np.inf)
    return Ends(days, right, unknown | np.isnan(days), EVENTS_AND_CENSORED, entry=entry, label="days")


def _closed(reading: Reading, start: Array, end: Array, running: Cells, until: float) -> Array:
    """The ends, with the closing date for the rows that were still running."""
    roles, closing = reading.roles, dates.in_words(until)
    late = start // dates.DAY > until // dates.DAY
    reading.refuse(str(roles.start), running & late, f"which is after the closing date, {closing}")
    if running.any():
        reading.notes.append(f"A blank end is censored on {closing} ({counted(running.sum(), 'row')}).")
    if later := np.count_nonzero(end // dates.DAY > until // dates.DAY):
        reading.notes.append(f"An end after that date is taken as it stands ({counted(later, 'row')}).")
    return np.where(running, np.maximum(start, until), end)


def _ask_for_the_closing_date(reading: Reading, running: Cells, latest: float) -> None:
    text = (
        f"Column {quoted(str(reading.roles.end))} is blank in {counted(running.sum(), 'row')}, first "
        f"{reading.table.row(running.argmax())}. If those were still running, leaving them out makes the times "
        "too short."
    )
    closed = Answer(f"Running on {dates.in_words(latest)}, the last date", {"until": dates.as_iso(latest)})
    left_out = Answer("Leave them out", {"until": NONE})
    if not reading.roles.event:  # nothing at all would be censored
        how = (
            f"Give the closing date (the table's last is {dates.as_iso(latest)}), or none to leave them out."
        )
        raise AmbiguousError(f"{text} {how}", "until", (closed, left_out))
    reading.doubts.append(Doubt(f"{text} They are left out, for want of a closing date.", (left_out, closed)))


def _in_their_order(reading: Reading, columns: dict[str, Array]) -> tuple[dict[str, Array], float | None]:
    """Each column's dates, and the closing date. The order is the user's, the column's own, or its partners'."""
    roles = reading.roles
    if roles.dates not in (None, *DATE_ORDERS):
        raise ValueError(f"The choice dates is day-first or month-first, not {quoted(str(roles.dates))}.")
    for name, both in columns.items():
        why = f"which is not a date {EXAMPLES}. Correct it, or leave the cell blank if there is none"
        reading.refuse(name, np.isinf(both[0]) & np.isinf(both[1]), why)
    own = {
        name: DATE_ORDERS.index(roles.dates) if roles.dates else _shown_by(both)
        for name, both in columns.items()
    }
    settled = {order for order in own.values() if order is not None}
    # Where nothing settles it, the likelier order is that in which fewer rows end before they start.
    start, end, *_ = columns.values()
    backwards = (end < start).sum(axis=1)
    usual = min(settled) if len(settled) == 1 else int(backwards.argmin())

    seconds, examples = {}, {}
    for name, both in columns.items():
        order = usual if (said := own[name]) is None else said
        seconds[name] = both[order]
        why = f"which is no date if it is {DATE_ORDERS[order]}" + ", as the others are" * (not roles.dates)
        reading.refuse(name, np.isinf(both[order]), why)
        if (differs := (both[0] != both[1]) & ~np.isnan(both[0])).any():
            cell = shown(reading.table.columns[name][differs.argmax()])
            examples[name] = f"{quoted(cell)} is read as {dates.in_words(both[order, differs.argmax()])}"
    unsettled = [name for name in examples if own[name] is None and len(settled) != 1]

    until = None
    if roles.until not in (None, NONE):
        either = dates.seconds_of(str(roles.until).strip())
        if not (valid := [each for each in (either[usual], *either) if math.isfinite(each)]):
            raise ValueError(f"The closing date must be a date {EXAMPLES}; not {quoted(str(roles.until))}.")
        until = valid[0]
        if len(set(valid)) > 1 and len(settled) != 1:
            unsettled.append(str(roles.until))
            examples[str(roles.until)] = f"The closing date is read as {dates.in_words(until)}"

    if unsettled:
        text = (
            f"{examples[unsettled[0]]}, but nothing in {listing(unsettled)} shows whether the day or the month "
            "is first."
        )
        orders = (DATE_ORDERS[usual], DATE_ORDERS[1 - usual])
        answers = (Answer(order.replace("-", " ").capitalize(), {"dates": order}) for order in orders)
        reading.doubts.append(Doubt(text, tuple(answers)))
    elif examples:
        reading.notes.append(f"{next(iter(examples.values()))}.")
    return seconds, until


def _shown_by(both: Array) -> int | None:
    """The position in DATE_ORDERS of the order in which more of a column's cells are dates, if they differ."""
    wrong = np.isinf(both).sum(axis=1)
    return int(wrong.argmin()) if wrong.any() else None
