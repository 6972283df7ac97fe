"""The controls of a layout's own roles. Only those of the chosen layout are on the page."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets

from ...data.reading.doubts import Choices
from ...data.reading.guessing.column_kinds import groups_in
from ...data.reading.roles import detection_limits, events
from ...data.reading.roles.layouts import NEEDED, Layout
from ...data.reading.roles.roles import Roles
from ...data.reading.table import Cells, Table
from ..page.controls import Panel, reveal
from .kind_codes import KindCodes
from .pickers import DETECT, MOST_OFFERED, free_columns, offer, picker
from .sources import Reading
from .table_choices import label_of

DATES = [DETECT, ("Day first: 31/01", "day-first"), ("Month first: 01/31", "month-first")]
TOOLTIPS = {
    "kind": "The column that says how each row is censored",
    "positive": "The column that says whether the event had happened by then, or in how many",
    "tested": "The column that says how many were inspected",
    "event_count": "The column that says how many had the event",
    "censored_count": "The column that says how many were last seen without the event",
    "until": "The closing date, on which the rows with a blank end were still running",
    "below": "The column that marks values that are only detection limits",
    "limit": "The detection limit, for cells such as ND",
}


class LayoutControls(Panel):
    """`on_choice` is told of each role that the user changes. `controls` are by the fields of `Roles`."""

    def __init__(self, on_choice: Callable[[Choices], None]) -> None:
        super().__init__(lambda: on_choice(self._choice))
        self._choice: Choices = {}
        self.has_limits = False
        self.controls: dict[str, Any] = {role: picker(label_of(role)) for role in (*NEEDED, "below")}
        self.controls |= {
            "event_value": picker("Event is"),
            "kind_codes": KindCodes(),
            "until": ipywidgets.Text(description="Until", placeholder="YYYY-MM-DD", continuous_update=False),
            "dates": picker("Dates", DATES),
            "limit": ipywidgets.Combobox(
                description="Limit", placeholder="a number or a column", continuous_update=False
            ),
            "open_left": picker("Open left", [DETECT, ("0", 0.0), ("−∞", -math.inf)]),
        }
        for role, control in self.controls.items():
            control.tooltip = TOOLTIPS.get(role)
            self.watch(control, then=partial(self._changed, role))

    def _changed(self, role: str) -> None:
        value = self.controls[role].value
        self._choice = {role: None if value == "" else value}

    def show(self, reading: Reading, table: Table, numeric: list[str]) -> None:
        """`numeric` are the columns that could hold a limit."""
        layout = reading.layout
        if layout is None:
            self.children = []
            return
        with self.silently():
            self._show_columns(table, layout, reading.understood)
            self._show_codings(table, reading)
            self._show_limits(table, reading, numeric)
        optional = [role for role in self.controls if role in layout.may]
        self.children = [self.controls[role] for role in (*layout.needs, *optional)]

    def _show_columns(self, table: Table, layout: Layout, roles: Roles) -> None:
        names = list(table.columns)[:MOST_OFFERED]
        for role in (role for role in NEEDED if role in (*layout.needs, *layout.may)):
            nothing = "Choose…" if role in layout.needs else "None"
            offer(self.controls[role], names, getattr(roles, role), nothing)
        reveal(self.controls["column"], len(names) > 1 or not roles.column)

    def _show_codings(self, table: Table, reading: Reading) -> None:
        roles, controls = reading.understood, self.controls
        flags = table.columns.get(roles.event or roles.positive or "")
        offer(controls["event_value"], [] if flags is None else groups_in(flags), roles.event_value, "Detect")
        reveal(controls["event_value"], flags is not None)
        controls["kind_codes"].show(table.columns.get(roles.kind or ""), roles.kind_codes)
        for role in ("until", "dates", "open_left"):
            controls[role].value = "" if (value := getattr(roles, role)) is None else value
        reveal(controls["open_left"], roles.open_left is not None or _has_open_left_ends(reading))

    def _show_limits(self, table: Table, reading: Reading, numeric: list[str]) -> None:
        roles, below, limit = reading.understood, self.controls["below"], self.controls["limit"]
        values = table.columns.get(roles.column or "")
        others = [] if values is None else free_columns(table, roles.column)
        offer(below, (name for name in others if _may_mark_limits(table.columns[name])), roles.below, "None")
        reveal(below, len(below.options) > 1)
        limit.options, limit.value = numeric, roles.limit or ""
        self.has_limits = bool(roles.limit or roles.below) or (
            reading.problem is not None
            and values is not None
            and bool(detection_limits.nondetects(values).any())
        )


def _has_open_left_ends(reading: Reading) -> bool:
    if reading.dataset is None:
        return False
    rows = reading.dataset.observations
    return bool((((rows.left == 0) | (rows.left == -math.inf)) & (rows.left < rows.right)).any())


def _may_mark_limits(cells: Cells) -> bool:
    labels, codes = events.labels_of(cells[:500])
    if len(labels) == 1 and (codes < 0).any():  # a mark or a blank
        return True
    return bool(labels) and (set(labels) <= events.YES | events.NO or detection_limits.are_qualifiers(labels))
