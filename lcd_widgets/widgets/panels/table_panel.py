"""A preview of the user's table, and the pickers that say how to understand it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import ipywidgets

from ...data.reading.formats.text.encodings import CODE_PAGES
from ...data.reading.formats.text.separators import SEPARATORS
from ...data.reading.guessing.column_kinds import MOST_GROUPS, groups_in, holds_values
from ...data.reading.roles import detection_limits, events
from ...data.reading.roles.description import tally
from ...data.reading.table import Cells, Format, Table
from ..page.controls import Panel, Text, reveal
from .preview import preview
from .question import Answers
from .sources import Reading
from .table_choices import BESIDE, COMPANIONS, FORM, SAMPLE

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
    """It only shows a `Reading` and proposes the next. `on_reading` has that read, and then calls `show`."""

    def __init__(self, on_reading: Callable[[Reading], None]) -> None:
        super().__init__(lambda: on_reading(self.reading))
        self.reading = Reading()
        self.tally = Text("tally")
        self.answers = Answers(on_reading)
        detect = [("Detect", "")]
        self.preview = ipywidgets.HTML().add_class("lcd-preview")
        self.sheet, self.arrangement = _picker("Sheet"), _picker("Layout", LAYOUTS.items())
        self.first, self.second = _picker("Values"), _picker("Right")
        self.event_value, self.weights = _picker("Event is"), _picker("Weights")
        self.below = _picker("Below")
        self.below.tooltip = "The column that marks values that are only detection limits"
        self.limit = ipywidgets.Combobox(
            description="Limit", placeholder="a number or a column", continuous_update=False
        )
        self.limit.tooltip = "The detection limit, for cells such as ND"
        self.open_left = _picker("Open left", [*detect, ("0", 0.0), ("−∞", -math.inf)])
        self.group, self.level, self.versus = _picker("Group"), _picker("Fit"), _picker("Versus")
        self.more = ipywidgets.Checkbox(description="More ways to read it", indent=False)
        self.separator = _picker("Separator", [*detect, *((name, name) for name in SEPARATORS)])
        self.decimal = _picker("Decimal", [*detect, ("point: 1,234.5", "point"), ("comma: 1.234,5", "comma")])
        self.header = _picker("Header", [*detect, ("yes", True), ("no", False)])
        self.encoding = _picker(
            "Encoding", [*detect, *((name, name) for name in ("utf-8", "utf-16", *CODE_PAGES))]
        )
        roles = [self.first, self.second, self.event_value, self.below, self.limit, self.open_left]
        self._roles = ipywidgets.VBox(
            [self.arrangement, *roles, self.weights, self.group, self.level, self.versus]
        )
        self._forms = ipywidgets.VBox([self.separator, self.decimal, self.header, self.encoding])
        self.children = [
            self.tally,
            self.preview,
            self.answers,
            self.sheet,
            self._roles,
            self.more,
            self._forms,
        ]
        self._has_limits = False
        self.entries: list[str] = []  # the columns that are free to hold them
        self.more.observe(lambda _: self._reveal_more(), "value")
        for name in (*FORM, "event_value", "open_left"):
            self.watch(getattr(self, name), then=partial(self._one_changed, name))
        self.watch(self.arrangement, self.first, self.second, then=self._columns_changed)
        self.watch(*(getattr(self, name) for name in BESIDE), then=self._columns_changed)

    def _one_changed(self, name: str) -> None:
        value = getattr(self, name).value
        self.reading = self.reading.choosing({name: None if value == "" else value})

    def _columns_changed(self) -> None:
        """All columns on show become choices, since the reader guesses none beside a sample that is named."""
        old = self.reading.understood
        chosen: dict[str, Any] = dict.fromkeys(SAMPLE)
        chosen |= zip(self.arrangement.value, (self.first.value, self.second.value), strict=False)
        chosen |= {name: getattr(self, name).value or None for name in BESIDE}
        sample = [chosen[name] for name in SAMPLE]
        chosen |= {name: None for name in COMPANIONS if chosen[name] in sample}
        if old.entry and old.entry in chosen.values():
            chosen["entry"] = None
        if chosen["group"] != old.group:
            chosen |= {"level": None, "versus": None}
        if chosen["versus"] == chosen["level"]:
            chosen["versus"] = None
        if chosen["event"] != old.event:
            chosen |= {"event_value": None, "unmarked": None}
        if not chosen["column"]:
            chosen |= {"below": None, "limit": None}
        self.reading = self.reading.choosing(chosen)

    def show(self, reading: Reading) -> None:
        self.reading = reading
        table = reading.table
        self.entries = []
        with self.silently():
            for name in ("separator", "decimal", "header", "encoding"):
                getattr(self, name).value = "" if (value := getattr(reading.form, name)) is None else value
            self.more.value |= reading.form != Format(reading.form.sheet)
            if table or reading.form.sheet is None:
                _offer(self.sheet, table.sheets if table else (), table.sheet if table else None)
            if table:
                self._show_roles(table, reading)
        self.tally.say(tally(reading.account) if reading.account else "")
        self.preview.value = preview(reading)
        self.answers.show(reading)
        reveal(self.sheet, len(self.sheet.options) > 1)
        reveal(self._roles, table is not None)
        self._reveal_more()

    def _reveal_more(self) -> None:
        reading = self.reading
        is_file = reading.content is not None and reading.solution is None
        one_column = reading.table is not None and self.arrangement.value == LAYOUTS["One column"]
        reveal(self.more, is_file or (one_column and not self._has_limits))
        reveal(self._forms, is_file and self.more.value)
        reveal(self.limit, one_column and (self._has_limits or self.more.value))

    def _show_roles(self, table: Table, reading: Reading) -> None:
        roles = reading.understood
        names = list(table.columns)[:MOST_OFFERED]
        layout = "Left and right" if roles.left else "Time and event" if roles.time else "One column"
        first = roles.column or roles.left or roles.time or names[0]
        self.arrangement.value = LAYOUTS[layout]
        self.first.description = "Left" if roles.left else "Time" if roles.time else "Values"
        self.second.description = "Event" if roles.time else "Right"
        numeric = [name for name in names if name != first and holds_values(table.columns[name])]
        _offer(self.first, names, first)
        others = [name for name in names if name != first]
        _offer(self.second, names, roles.right or roles.event or next(iter(numeric + others), None))
        flags = [name for name in others if _may_mark_limits(table.columns[name])]
        _offer(self.below, flags, roles.below, "None")
        self.limit.options, self.limit.value = numeric, roles.limit or ""
        self._has_limits = bool(roles.limit or roles.below) or (
            reading.problem is not None
            and first in table.columns
            and bool(detection_limits.nondetects(table.columns[first]).any())
        )
        taken = (roles.right, roles.event, roles.below, roles.limit, roles.entry)
        spare = [name for name in others if name not in taken]
        self.entries = [
            name for name in numeric if name in spare and name not in (roles.weights, roles.group)
        ]
        _offer(self.weights, (name for name in numeric if name in spare), roles.weights, "None")
        few = (name for name in spare if len(events.labels_of(table.columns[name][:500])[0]) <= MOST_GROUPS)
        _offer(self.group, few, roles.group, "None")
        levels = groups_in(table.columns[roles.group]) if roles.group else []
        _offer(self.level, levels, roles.level, "All groups")
        pair = reading.dataset.pair if reading.dataset else None
        versus = roles.versus or (pair[1].name if pair else None)
        _offer(self.versus, levels if roles.group else numeric, versus, None if roles.group else "None")
        outcomes = groups_in(table.columns[roles.event]) if roles.event else []
        _offer(self.event_value, outcomes, roles.event_value, "Detect")
        self.open_left.value = "" if roles.open_left is None else roles.open_left
        censored = not roles.column or bool(reading.dataset and reading.dataset.has_two_ends)
        for picker, visible in (
            (self.arrangement, len(names) > 1),
            (self.first, len(names) > 1),
            (self.second, bool(roles.left or roles.time)),
            (self.event_value, bool(roles.time)),
            (self.below, bool(roles.column) and len(self.below.options) > 1),
            (self.open_left, censored and not roles.time),
            (self.weights, len(self.weights.options) > 1),
            (self.group, len(self.group.options) > 1),
            (self.level, bool(levels)),
            (self.versus, (bool(levels) or not censored) and len(self.versus.options) > 1),
        ):
            reveal(picker, visible)


def _may_mark_limits(cells: Cells) -> bool:
    labels, codes = events.labels_of(cells[:500])
    if len(labels) == 1 and (codes < 0).any():  # a mark or a blank
        return True
    return bool(labels) and (set(labels) <= events.YES | events.NO or detection_limits.are_qualifiers(labels))
