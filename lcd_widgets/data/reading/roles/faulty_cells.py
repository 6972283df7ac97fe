"""A sheet's errors and uncalculated formulas, which are read as empty. They matter where the fit would use them."""

from __future__ import annotations

from collections import Counter, defaultdict
from itertools import islice

from ..doubts import Answer, Doubt
from ..sheets import UNCALCULATED, Fault
from ..table import Cells, Table
from .codes_and_totals import rows_in
from .roles import SAMPLE_ROLES, Roles

MOST_NAMED = 5  # cells with the same fault
MOST_SKIPPED = 100  # rows that an answer lists


def doubts_of(table: Table, given: Roles, roles: Roles, skipped: Cells, chosen: Cells) -> list[Doubt]:
    """For the cells in the columns and rows that are used; and for lost columns, if the sample was guessed."""
    if not table.faults:
        return []
    used = {name for name, role in roles.by_column(table).items() if role != "group" or given.group}
    used |= {roles.versus} if roles.versus in table.columns and not roles.group else set()
    without = {*table.rows[skipped].tolist(), *map(int, rows_in(roles.skip))}
    aside = without | {*table.rows[~chosen].tolist()} | {row.number for row in table.left_out}
    # Numbers that run on from line to line have no places, and all their cells are used.
    cells = [
        fault
        for fault, name in table.faults.items()
        if fault.row not in aside and (name in used or not table.places)
    ]
    doubts = []
    if not given.names_the_sample and (lost := _in_lost_columns(table, used)):
        names = (*SAMPLE_ROLES, "below", "limit", "weights")
        sample = {role: name for role in names if (name := getattr(roles, role))}
        text = f"A column without values is left unused, but may have been meant for the fit. {about(lost)}"
        doubts.append(Doubt(text, (Answer("It is not needed", sample),)))
    if cells:
        rows = sorted(without | {fault.row for fault in cells})
        skip = Answer("Leave those rows out", {"skip": ",".join(map(str, rows))})
        doubts.append(Doubt(about(cells), (skip,) if len(rows) <= MOST_SKIPPED else ()))
    return doubts


def _in_lost_columns(table: Table, used: set[str]) -> list[Fault]:
    """The faults of unused columns that have several, and nothing else. Guessing could not judge those."""
    filled = {name for name in set(table.faults.values()) if name and (table.columns[name] != "").any()}
    known = used | filled
    sizes = Counter(fault.column for fault in table.faults)
    return [
        fault
        for fault, name in table.faults.items()
        if table.places and name not in known and sizes[fault.column] > 1
    ]


def about(faults: list[Fault]) -> str:
    by_kind = defaultdict(list)
    for fault in faults:
        by_kind[fault.what].append(fault)
    sentences = []
    for what, cells in islice(by_kind.items(), 10):
        addresses = ", ".join(cell.address for cell in cells[:MOST_NAMED])
        if len(cells) > MOST_NAMED:
            addresses += f" and {len(cells) - MOST_NAMED:,} more"
        sentences.append(
            f"Cell {addresses} holds {what}." if len(cells) == 1 else f"Cells {addresses} each hold {what}."
        )
    sentences.append("Such cells are read as empty.")
    if UNCALCULATED in by_kind:
        sentences.append(
            "To calculate the formulas, open the workbook in Excel or LibreOffice, recalculate, and save it."
        )
    if by_kind.keys() - {UNCALCULATED}:
        sentences.append("Correct the errors, or clear the cells if their values are missing.")
    return " ".join(sentences)
