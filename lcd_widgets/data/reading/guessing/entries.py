"""A column that may say when each row came under observation. It is offered, and never taken unasked."""

from __future__ import annotations

from ..cells import column_names
from ..doubts import Answer, Doubt
from ..roles.layouts import LAYOUT_ROLES
from ..roles.roles import Roles
from ..table import Table, quoted
from .column_kinds import Column

MOST_OFFERED = 3  # readings that are offered again with the entry


def with_entry(reading: Answer, entry: Column) -> Answer:
    return Answer(f"Rows entered at {quoted(entry.name)}", {**reading.choices, "entry": entry.name})


def looks_like_entry(column: Column, time: Column) -> bool:
    """It is never above the time, and is named as an entry or else lies on the same scale."""
    if not (column.is_numeric and column.finite.any() and column.never_above(time)):
        return False
    if column.has(column_names.ENTRIES):
        return True
    named_otherwise = column.has(column_names.MEASURES | column_names.COVARIATES)
    if column.is_code or (named_otherwise and not time.has(column_names.AGES)):
        return False
    return column.is_nonnegative and column.overlaps(time)


def doubt_entry(table: Table, roles: Roles, measured: list[Column], doubts: list[Doubt]) -> None:
    """For two ends, kinds of censoring and single inspections. The other layouts offer their own entries."""
    if roles.entry or roles.tested or not (roles.left or roles.kind or roles.positive):
        return
    for column in measured:
        # A left end may be 0 and so lie before the entry. Only a name can then speak for the column.
        end = roles.right if column.has(column_names.ENTRIES) else roles.left
        time = Column(table, end or roles.time or "")
        if column.name not in roles.by_column(table) and looks_like_entry(column, time):
            _offer(column, time, roles, doubts)
            return


def _offer(entry: Column, time: Column, roles: Roles, doubts: list[Doubt]) -> None:
    """An answer that names the layout ends the guessing, so the entry joins any doubt about the layout."""
    text = (
        f"{quoted(entry.name)} is never above {quoted(time.name)}. If rows came under observation only then, "
        "that column is their entry."
    )
    if not doubts:
        layout = {role: name for role, name in roles.chosen().items() if role in LAYOUT_ROLES}
        taken = Answer("Observed from the start", layout)
        doubts.append(Doubt(text, (taken, with_entry(taken, entry))))
        return
    answers = [
        Answer(f"{label}, entry {quoted(entry.name)}", {**choices, "entry": entry.name})
        for label, choices in doubts[0].answers[:MOST_OFFERED]
        if entry.name not in choices.values() and "column" not in choices
    ]
    doubts[0] = doubts[0].adding(text, answers)
