"""The groups of a table: the one that is fitted, and those that are compared."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...notes import collected
from ...observations.observations import Observations
from ...observations.recording import RowName
from ..dataset import Dataset
from ..facts import Said, recorded
from .cells import numerals
from .guessing.column_kinds import MOST_GROUPS, groups_in
from .roles import events
from .roles.roles import Roles
from .roles.rows import Rows
from .table import Cells, Table, counted, listing, quoted, shown


class Part(NamedTuple):
    sample: Observations
    row_name: RowName


def members(table: Table, roles: Roles, level: str) -> Cells:
    if roles.group is None:
        raise ValueError(f"Name the column in which to look for the group {quoted(level)}.")
    labels, codes = events.labels_of(table.columns[roles.group])
    if events.label(level) not in labels:
        raise ValueError(
            f"Column {quoted(roles.group)} has no group {quoted(level)}, only {listing(labels)}."
        )
    return codes == labels.index(events.label(level))


def pair(rows: Rows, present: Cells) -> list[Part]:
    """Two groups of the rows, or two columns of exact values. Either may be empty, which only a comparison minds."""
    table, roles = rows.reading.table, rows.reading.roles
    if roles.group is None:
        is_exact = rows.observations.right is rows.observations.left
        return _two_columns(rows, present) if roles.versus is not None and is_exact else []
    labels = groups_in(table.columns[roles.group])
    first = roles.level or next(iter(labels), None)
    versus = roles.versus or next((label for label in labels if label != first), None)
    if versus is None:
        return []
    names = roles.level or next((label for label in labels if label != versus), versus), versus
    return [_part(rows, present & members(table, roles, name), name) for name in names]


def _two_columns(rows: Rows, present: Cells) -> list[Part]:
    reading, first = rows.reading, rows.observations
    roles = reading.roles
    assert roles.column
    assert roles.versus
    second = numerals.parse(reading.table, roles.versus, [])
    reading.refuse(roles.versus, np.isinf(second), "but an exact value must be finite")
    known = reading.in_use & ~np.isnan(second if first.weights is None else second + first.weights)
    if first.entry is not None:
        known &= ~np.isnan(first.entry)
    other = replace(rows, observations=replace(first, left=second, right=second))
    return [_part(rows, present, roles.column), _part(other, known, roles.versus)]


def _part(rows: Rows, marked: Cells, name: str) -> Part:
    return Part(replace(rows.sample(marked), name=name), rows.row_name(marked))


def levels(rows: Rows, present: Cells, said: Said) -> dict[str, Observations]:
    """Each group's rows, under its name as the table spells it. A group that was chosen comes first."""
    table, roles = rows.reading.table, rows.reading.roles
    if not (roles.group and (names := groups_in(table.columns[roles.group]))):
        return {}
    cells = table.columns[roles.group]
    labels, codes = events.labels_of(cells)
    present = present & (codes >= 0)
    with collected():  # all groups lie on one grid, so the facts are said of them together
        together = recorded(Dataset(rows.sample(present)), said, [rows.row_name(present)])
    groups, sources = {}, rows.sources(present)
    for level in sorted(names, key=lambda level: level != events.label(roles.level or "")):
        marked = codes == labels.index(level)
        groups[shown(cells[marked.argmax()]).strip()] = together.observations.at(marked[sources])
    return groups


def why_no_pair(table: Table, group: str) -> str:
    """Why a column of groups gives nothing to compare."""
    count = len(events.labels_of(table.columns[group])[0])
    advice = (
        "Merge some, keep only the rows of those that matter, or choose" if count > MOST_GROUPS else "Choose"
    )
    return (
        f"Column {quoted(group)} has {counted(count, 'group')}, and from 2 to {MOST_GROUPS} can be compared. "
        f"{advice} another column."
    )
