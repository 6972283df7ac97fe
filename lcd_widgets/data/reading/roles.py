"""What the columns are for."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from . import events, headers, notation
from .numerals import is_missing
from .table import TEXT, Cells, Table, listing, plain

ENDS = [
    ("left", "right"),
    ("lower", "upper"),
    ("l", "r"),
    ("lo", "hi"),
    ("low", "high"),
    ("from", "to"),
    ("time1", "time2"),
]
TIMES = re.compile(r"time|days|weeks|months|years|duration|surv|^t$")
SURE_EVENTS = re.compile(r"event|censor|^(dead|died|death|delta|failed|failure|observed|fustat|cens)$")
COUNTS = {"count", "counts", "n", "freq", "frequency"}
VALUES = {"x", "value", "values"}
LABELS = re.compile(r"^(id|index|no\.?|nr\.?|#|row|obs|subject|patient|year|date|unnamed: 0)$|[ _.]id$")
FIRST_GROUPS = {"control", "controls", "healthy", "placebo", "0", "no", "false"}
MOST_GROUPS = 20


@dataclass(frozen=True)
class Roles:
    """Column names, and how to understand them. The sample is in one column, in two ends, or in time and event."""

    column: str | None = None
    left: str | None = None
    right: str | None = None
    time: str | None = None
    event: str | None = None
    weights: str | None = None
    group: str | None = None
    level: str | None = None  # the one group to fit
    versus: str | None = None  # the second sample: another group or, without groups, another column
    event_value: str | None = None
    open_left: float | None = None  # 0 or −∞


def _glance(cells: Cells) -> list[str]:
    """Cells that are not missing, from all over a text column."""
    return [cell for cell in cells[:: max(len(cells) // 200, 1)].tolist() if not is_missing(cell)]


def holds_values(cells: Cells) -> bool:
    if cells.dtype != TEXT:
        return not np.isnan(cells).all()
    glance = _glance(cells)
    return bool(glance) and 2 * sum(map(headers.is_value, glance)) >= len(glance)


def holds_intervals(cells: Cells) -> bool:
    return cells.dtype == TEXT and any(map(notation.split, _glance(cells)))


def groups_in(cells: Cells) -> list[str]:
    """The labels of a column that has few, with controls first."""
    if len(events.labels_of(cells[:2000])[0]) > MOST_GROUPS:
        return []
    labels = events.labels_of(cells)[0]
    return sorted(labels, key=lambda label: label not in FIRST_GROUPS) if len(labels) <= MOST_GROUPS else []


def _is_label(name: str, cells: Cells) -> bool:
    """A column that numbers the rows."""
    first = [events.label(cell) for cell in cells[:200].tolist()]
    counting = any(first == [str(start + row) for row in range(len(first))] for start in (0, 1))
    return LABELS.search(plain(name)) is not None or (
        counting and len(first) > 4 and plain(name) not in VALUES and not TIMES.search(plain(name))
    )


def complete(table: Table, given: Roles) -> Roles:
    """The given roles with the table's own spelling of each name, and guesses for a sample that was not named."""
    fields = ("column", "left", "right", "time", "event", "weights", "group")
    named = {field: table.find(name) for field in fields if (name := getattr(given, field)) is not None}
    roles = replace(given, **named)  # type: ignore[arg-type]
    if roles.column and not roles.weights and holds_intervals(table.columns[roles.column]):
        return replace(roles, weights=next((name for name in table.columns if plain(name) in COUNTS), None))
    if roles.column or roles.left or roles.time:
        return roles
    names = [name for name in list(table.columns)[:200] if name not in named.values()]
    numeric = [name for name in names if holds_values(table.columns[name])]
    if not numeric:
        first = names[0] if names else next(iter(table.columns))
        if len(table.columns) == 1:
            return replace(roles, column=first)  # reading it will name the first cell that is no number
        raise ValueError(
            f"None of the columns {listing(table.columns)} holds numbers. Check the separator and the header."
        )
    counts = next((name for name in numeric if plain(name) in COUNTS and len(numeric) > 1), None)
    rest = [name for name in numeric if name != counts]
    measured = [name for name in rest if not _is_label(name, table.columns[name])] or rest
    roles = _guess_sample(table, roles, names, measured)
    if not counts and (
        not roles.column or plain(roles.column) in VALUES
    ):  # elsewhere it may be a body's weight
        counts = next(
            (
                name
                for name in numeric
                if plain(name) in ("weights", "w")
                or (plain(name) == "weight" and len(numeric) <= 2 + bool(roles.left))
            ),
            None,
        )
    spare = [
        name
        for name in names
        if name not in (counts, roles.column, roles.left, roles.right, roles.time, roles.event)
    ]
    groups = (
        name
        for name in spare
        if (name not in numeric or plain(name) == "group") and len(groups_in(table.columns[name])) > 1
    )
    return replace(roles, weights=roles.weights or counts, group=roles.group or next(groups, None))


def _guess_sample(table: Table, roles: Roles, names: list[str], measured: list[str]) -> Roles:
    by_name = {plain(name): name for name in names}
    for left, right in ENDS:
        for name in by_name:
            twin = re.sub(rf"(?<![a-z]){left}(?![a-z])", right, name)
            bounds = name == left or re.search(
                r"bound|limit|end|time", name
            )  # not "left eye" and "right eye"
            if twin != name and twin in by_name and bounds:
                return replace(roles, left=by_name[name], right=by_name[twin])
    for name in names:
        sure, times = bool(SURE_EVENTS.search(plain(name))), [other for other in measured if other != name]
        sure = sure or not events.CENSORED.isdisjoint(events.labels_of(table.columns[name][:500])[0])
        timed = [other for other in times if TIMES.search(plain(other))]
        if (
            times
            and (sure or (timed and "status" in plain(name)))
            and 0 < len(groups_in(table.columns[name])) <= 3
        ):
            return replace(roles, time=(timed or times)[0], event=name)
    preferred = [name for name in measured if plain(name) in VALUES or holds_intervals(table.columns[name])]
    varied = [name for name in measured if len(events.labels_of(table.columns[name][:500])[0]) > 2]
    return replace(roles, column=(preferred or varied or measured)[0])
