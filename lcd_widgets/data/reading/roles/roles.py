"""What the columns are for, as the user says it or as `guessing` finds it."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from typing import Any

from ..cells.numerals import is_number
from ..table import Table, quoted

COLUMN_ROLES = ("column", "left", "right", "time", "event", "below", "limit", "weights", "group", "entry")


@dataclass(frozen=True)
class Roles:
    """Column names, and how to understand them. The sample is in one column, in two ends, or in time and event."""

    column: str | None = None
    left: str | None = None
    right: str | None = None
    time: str | None = None
    event: str | None = None
    below: str | None = None  # flags the values of `column` that are only limits
    limit: str | None = None  # for cells such as ND: a column, or a number
    weights: str | None = None
    group: str | None = None
    level: str | None = None  # the one group to fit
    versus: str | None = None  # the second sample: another group or, without groups, another column
    event_value: str | None = None  # or several, between commas
    unmarked: str | None = None  # "kept" or "missing": blank rows, in an event column that marks only some
    open_left: float | None = None  # 0 or −∞
    missing: str | None = None  # numbers that stand for a missing value, between commas; or "none"
    skip: str | None = None  # numbers of rows to leave out, between commas; or "none"
    # How the rows were recorded, which is never guessed. `data/facts.py` reads all but the column of entries.
    entry: str | None = None
    rounded: str | None = None
    resolution: str | None = None
    lower_bound: str | None = None
    upper_bound: str | None = None
    weighting: str | None = None  # "counts" or "survey"

    @property
    def names_the_sample(self) -> bool:
        return bool(self.column or self.left or self.time)

    def chosen(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    def spelled_as_in(self, table: Table) -> Roles:
        """Refuses roles that do not go together, and columns that the table lacks."""
        for one, other in (("left", "right"), ("time", "event")):
            if (getattr(self, one) is None) != (getattr(self, other) is None):
                raise ValueError(f"The choices {one} and {other} go together. Give both.")
        if sum(name is not None for name in (self.column, self.left, self.time)) > 1:
            raise ValueError("Give only one of column, left with right, and time with event.")
        if (self.below or self.limit) and (self.left or self.time):
            raise ValueError("The choices below and limit go with one column of values, not with two.")
        named = {role: name for role in COLUMN_ROLES if (name := getattr(self, role)) is not None}
        if self.limit and is_number(self.limit) and self.limit not in table.columns:
            del named["limit"]
        found: dict[str, Any] = {role: table.find(name) for role, name in named.items()}
        if self.entry and list(found.values()).count(found["entry"]) > 1:
            raise ValueError(
                f"Column {quoted(found['entry'])} has another role, so it cannot be the entry too."
            )
        return replace(self, **found)

    def by_column(self, table: Table) -> dict[str, str]:
        """The role of each column that has one."""
        names = ((getattr(self, role), role) for role in COLUMN_ROLES)
        return {name: "values" if role == "column" else role for name, role in names if name in table.columns}
