"""What the columns are for, as the user says it or as `guessing` finds it."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from itertools import combinations
from typing import Any

from ..cells.numerals import is_number
from ..table import Table, quoted

SAMPLE_ROLES = (
    *("column", "left", "right", "time", "event", "kind", "positive", "tested"),
    *("event_count", "censored_count", "start", "end"),
)
COLUMN_ROLES = (*SAMPLE_ROLES, "below", "limit", "weights", "group", "entry")
DATE_ORDERS = ("day-first", "month-first")


@dataclass(frozen=True)
class Roles:
    """Column names, and how to understand them. `layouts.py` says which go together."""

    column: str | None = None
    left: str | None = None
    right: str | None = None
    time: str | None = None
    event: str | None = None
    kind: str | None = None  # says of each row: exact, left, right or interval
    kind_codes: str | None = None  # what its cells stand for, as in "right=0,exact=1"
    positive: str | None = None  # whether the event had happened by `time`; with `tested`, in how many
    tested: str | None = None
    event_count: str | None = None
    censored_count: str | None = None
    start: str | None = None
    end: str | None = None
    until: str | None = None  # the closing date, for rows whose `end` is blank; or "none"
    dates: str | None = None  # one of DATE_ORDERS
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
        return any(getattr(self, role) for role in SAMPLE_ROLES)

    def chosen(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    def spelled_as_in(self, table: Table) -> Roles:
        """Refuses columns that the table lacks."""
        named = {role: name for role in COLUMN_ROLES if (name := getattr(self, role)) is not None}
        if self.limit and is_number(self.limit) and self.limit not in table.columns:
            del named["limit"]
        found: dict[str, Any] = {role: table.find(name) for role, name in named.items()}
        if self.entry and list(found.values()).count(found["entry"]) > 1:
            raise ValueError(
                f"Column {quoted(found['entry'])} has another role, so it cannot be the entry too."
            )
        sample = {role: name for role, name in found.items() if role in SAMPLE_ROLES}
        for (one, name), (other, same) in combinations(sample.items(), 2):
            if name == same and (one, other) not in (("left", "right"), ("time", "event")):
                raise ValueError(
                    f"Column {quoted(name)} cannot be both {one} and {other}. Choose one for each."
                )
        return replace(self, **found)

    def by_column(self, table: Table) -> dict[str, str]:
        """The role of each column that has one."""
        names = ((getattr(self, role), role) for role in COLUMN_ROLES)
        return {name: "values" if role == "column" else role for name, role in names if name in table.columns}
