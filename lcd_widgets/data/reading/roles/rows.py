"""A table's rows as observations: their ends, as the layout gives them, with their weights and entries."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ....observations.observations import Observations
from ....observations.recording import RowName
from ..doubts import Doubt
from ..table import TEXT, Array, Cells, Table, counted, quoted
from . import units_and_stars
from .ends import Ends, Reading
from .layouts import layout_of
from .roles import Roles


@dataclass(frozen=True, eq=False)
class Rows:
    reading: Reading
    ends: Ends
    observations: Observations  # of all rows, even missing ones
    missing: Cells  # for each row of the table

    def places(self, rows: Cells) -> Cells:
        """Where these rows of the table are among the observations. A count of zero gives none."""
        counts = self.ends.counts
        return np.flatnonzero(rows if counts is None else rows.repeat(2) & (counts > 0))

    def sources(self, rows: Cells) -> Cells:
        """For each observation of these rows, the position of its row in the table."""
        return self.places(rows) // (1 if self.ends.counts is None else 2)

    def values(self) -> Array:
        """One number for each row of the table: its value, time or left end. NaN if it is missing."""
        left = self.ends.left if self.ends.counts is None else self.ends.left[1::2]
        return np.where(self.missing, np.nan, left)

    def sample(self, rows: Cells) -> Observations:
        return self.observations.at(self.places(rows))

    def row_name(self, rows: Cells) -> RowName:
        """Names an observation of these rows as the source names its row."""
        return lambda position: self.reading.table.row(self.sources(rows)[position])

    def kinds(self, rows: Cells) -> dict[str, int]:
        """How many are events, censored and so on."""
        ends, places = self.ends, self.places(rows)
        if ends.right is ends.left:
            return {}
        left, right = ends.left[places], ends.right[places]
        is_open = np.isinf(right)
        if ends.outcomes:
            counts = np.ones(len(places)) if ends.counts is None else ends.counts[places]
            happened, not_yet = ends.outcomes
            return {happened: round(counts[~is_open].sum()), not_yet: round(counts[is_open].sum())}
        kinds = {
            "exact": left == right,
            "right-censored": is_open,
            "in an interval or below a limit": (left != right) & ~is_open,
        }
        return {kind: int(marked.sum()) for kind, marked in kinds.items() if marked.any()}


def read(table: Table, roles: Roles, in_use: Cells) -> Rows:
    """The rows that are not in use count as missing."""
    layout = layout_of(roles)
    assert layout
    notes: list[str] = []
    table = units_and_stars.plainly(_blanked(table, roles, in_use), roles, notes)
    reading = Reading(table, roles, in_use, notes, [])
    ends = layout.read(reading, *(getattr(roles, role) for role in layout.needs))
    missing, weights, entry = ends.missing | ~in_use, ends.counts, ends.entry
    each = 1 if ends.counts is None else 2
    if roles.weights:
        own = _weights(reading, roles.weights)
        missing = missing | np.isnan(own)
        weights = own if weights is None else weights * own.repeat(each)
    if roles.entry:
        if entry is None:
            entry = reading.numbers(roles.entry)
        reading.refuse(roles.entry, np.isinf(entry), "but an entry must be finite")
        missing, entry = missing | np.isnan(entry), entry.repeat(each)
        notes.append(f"{quoted(roles.entry)} says when each row came under observation.")
    unit = table.units.get(roles.column or roles.time or roles.left or "")
    label = ends.label or (roles.column or roles.time or "x") + f" ({unit})" * bool(unit)
    return Rows(reading, ends, Observations(ends.left, ends.right, weights, name=label, entry=entry), missing)


def _blanked(table: Table, roles: Roles, in_use: Cells) -> Table:
    """Event flags stay, since a group whose flags are all 1 does not show whether the other code is 0 or 2."""
    if in_use.all():
        return table
    flags = {roles.event, None if roles.tested else roles.positive}
    columns = dict(table.columns)
    names = columns.keys() & {*roles.by_column(table), None if roles.group else roles.versus}
    for name in names - {roles.group} - flags:
        columns[name] = columns[name].copy()
        columns[name][~in_use] = "" if columns[name].dtype == TEXT else np.nan
    return replace(table, columns=columns)


def _weights(reading: Reading, name: str) -> Array:
    weights = reading.amounts(name, "weight")
    reading.notes.append(f"{quoted(name)} gives the rows their weights.")
    if name in reading.table.booleans:
        text = (
            f"The weights in {quoted(name)} are Boolean: True is taken as 1 and False as 0, which leaves "
            f"out {counted((weights == 0).sum(), 'row')}. If they say which times are events, choose "
            "them as the event."
        )
        reading.doubts.append(Doubt(text))
    return weights
