"""A preview of the user's table, and the pickers that say how to understand it."""

from __future__ import annotations

import html
import math
from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from typing import Any

import ipywidgets

from ..data.reading import events
from ..data.reading.columns import MOST_GROUPS, groups_in, holds_values
from ..data.reading.encodings import CODE_PAGES
from ..data.reading.roles import Roles
from ..data.reading.separators import SEPARATORS
from ..data.reading.table import AmbiguousError, Format, Table, shown
from .controls import Panel, reveal
from .sources import Reading

LAYOUTS = {
    "One column": ("column",),
    "Left and right": ("left", "right"),
    "Time and event": ("time", "event"),
}
MOST_OFFERED = 200


def _picker(description: str, options: Iterable[tuple[str, Any]] = ()) -> ipywidgets.Dropdown:
    """The value "" stands for no choice, because ipywidgets takes None for no selection."""
    return ipywidgets.Dropdown(description=description, options=list(options))


def _offer(
    picker: ipywidgets.Dropdown, names: Iterable[str], chosen: str | None, nothing: str | None = None
) -> None:
    names = list(dict.fromkeys([*names, *filter(None, [chosen])]))
    picker.options = [(nothing, "")] * bool(nothing) + [(name[:60], name) for name in names]
    picker.value = chosen or (picker.options[0][1] if picker.options else None)


class TablePanel(Panel):
    def __init__(self, on_change: Callable[[], None]) -> None:
        super().__init__(on_change)
        detect = [("Detect", "")]
        self.preview = ipywidgets.HTML().add_class("lcd-preview")
        self.sheet, self.arrangement = _picker("Sheet"), _picker("Layout", LAYOUTS.items())
        self.first, self.second = _picker("Values"), _picker("Right")
        self.event_value, self.weights = _picker("Event is"), _picker("Weights")
        self.open_left = _picker("Open left", [*detect, ("0", 0.0), ("−∞", -math.inf)])
        self.group, self.level, self.versus = _picker("Group"), _picker("Fit"), _picker("Versus")
        self.more = ipywidgets.Checkbox(description="Choose how the file is read", indent=False)
        self.separator = _picker("Separator", [*detect, *((name, name) for name in SEPARATORS)])
        self.decimal = _picker("Decimal", [*detect, ("point: 1,234.5", "point"), ("comma: 1.234,5", "comma")])
        self.header = _picker("Header", [*detect, ("yes", True), ("no", False)])
        self.encoding = _picker(
            "Encoding", [*detect, *((name, name) for name in ("utf-8", "utf-16", *CODE_PAGES))]
        )
        forms = [self.separator, self.decimal, self.header, self.encoding]
        roles = [self.first, self.second, self.event_value, self.open_left, self.weights]
        self._roles = ipywidgets.VBox([self.arrangement, *roles, self.group, self.level, self.versus])
        self._forms = ipywidgets.VBox(forms)
        self.children = [self.preview, self.sheet, self._roles, self.more, self._forms]
        self.more.observe(lambda change: reveal(self._forms, change.new), "value")
        self.watch(self.sheet, *forms, then=self._form_changed)
        self.watch(*self._roles.children, then=self._roles_changed)
        self.reading: Reading | None = None

    def _form_changed(self) -> None:
        assert self.reading
        chosen = {field.name: getattr(self, field.name).value for field in fields(Format)}
        form = Format(**{name: None if value == "" else value for name, value in chosen.items()})
        self.reading = Reading(self.reading.name, self.reading.content, form)

    def _roles_changed(self) -> None:
        assert self.reading
        old = self.reading.roles
        chosen = dict(zip(self.arrangement.value, (self.first.value, self.second.value), strict=False))
        chosen |= {
            name: getattr(self, name).value
            for name in ("weights", "group", "level", "versus", "event_value", "open_left")
        }
        roles = Roles(**{name: None if value == "" else value for name, value in chosen.items()})
        if roles.group != old.group:
            roles = replace(roles, level=None, versus=None)
        if roles.versus == roles.level:
            roles = replace(roles, versus=None)
        if roles.event != old.event:
            roles = replace(roles, event_value=None)
        self.reading = replace(self.reading, roles=roles, dataset=None)

    def show(self, reading: Reading) -> None:
        self.reading, table = reading, reading.table
        with self.silently():
            for name in ("separator", "decimal", "header", "encoding"):
                getattr(self, name).value = "" if (value := getattr(reading.form, name)) is None else value
            self.more.value = reading.form != Format(reading.form.sheet) or isinstance(
                reading.problem, AmbiguousError
            )
            if table or reading.form.sheet is None:
                _offer(self.sheet, table.sheets if table else (), table.sheet if table else None)
            if table:
                self._show_roles(table, reading)
        self.preview.value = _preview(table) if table else ""
        reveal(self.sheet, len(self.sheet.options) > 1)
        reveal(self._roles, table is not None)
        reveal(self.more, reading.content is not None and not (reading.dataset and table is None))
        reveal(self._forms, self.more.value)

    def _show_roles(self, table: Table, reading: Reading) -> None:
        roles, names = (
            reading.account.roles if reading.account else reading.roles,
            list(table.columns)[:MOST_OFFERED],
        )
        layout = "Left and right" if roles.left else "Time and event" if roles.time else "One column"
        first = roles.column or roles.left or roles.time or names[0]
        self.arrangement.value = LAYOUTS[layout]
        self.first.description = "Left" if roles.left else "Time" if roles.time else "Values"
        self.second.description = "Event" if roles.time else "Right"
        numeric = [name for name in names if name != first and holds_values(table.columns[name])]
        _offer(self.first, names, first)
        _offer(self.second, names, roles.right or roles.event or next(iter(numeric), None))
        _offer(self.weights, numeric, roles.weights, "None")
        _offer(
            self.group,
            (
                name
                for name in names
                if name != first and len(events.labels_of(table.columns[name][:500])[0]) <= MOST_GROUPS
            ),
            roles.group,
            "None",
        )
        levels = groups_in(table.columns[roles.group]) if roles.group else []
        _offer(self.level, levels, roles.level, "All groups")
        _offer(self.versus, levels if roles.group else numeric, roles.versus, None if roles.group else "None")
        _offer(
            self.event_value,
            groups_in(table.columns[roles.event]) if roles.event else [],
            roles.event_value,
            "Detect",
        )
        self.open_left.value = "" if roles.open_left is None else roles.open_left
        censored = not roles.column or bool(reading.dataset and reading.dataset.right is not None)
        for picker, visible in (
            (self.arrangement, len(names) > 1),
            (self.first, len(names) > 1),
            (self.second, bool(roles.left or roles.time)),
            (self.event_value, bool(roles.time)),
            (self.open_left, censored and not roles.time),
            (self.weights, len(self.weights.options) > 1),
            (self.group, len(self.group.options) > 1),
            (self.level, bool(levels)),
            (self.versus, not censored and len(self.versus.options) > 1),
        ):
            reveal(picker, visible)


def _preview(table: Table) -> str:
    columns = dict(list(table.columns.items())[:12])
    rows = [("th", list(columns))]
    rows += [
        ("td", [shown(cells[row]) for cells in columns.values()]) for row in range(min(3, len(table.rows)))
    ]
    lines = ("".join(f"<{tag}>{html.escape(cell[:24])}</{tag}>" for cell in cells) for tag, cells in rows)
    return f"<table><tr>{'</tr><tr>'.join(lines)}</tr></table>"
