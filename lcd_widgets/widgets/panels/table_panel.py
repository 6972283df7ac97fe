"""A preview of the user's table, and the pickers that say how to understand it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import ipywidgets

from ...data.reading.doubts import Choices
from ...data.reading.formats.text.encodings import CODE_PAGES
from ...data.reading.formats.text.separators import SEPARATORS
from ...data.reading.guessing.column_kinds import MOST_GROUPS, groups_in, holds_values
from ...data.reading.roles import events
from ...data.reading.roles.description import tally
from ...data.reading.roles.layouts import LAYOUTS
from ...data.reading.table import Format, Table
from ..page.controls import Panel, Text, reveal
from .layout_controls import LayoutControls
from .layout_picker import LayoutPicker
from .pickers import DETECT, free_columns, offer, picker
from .preview import preview
from .question import Answers
from .sources import IncompleteError, Reading
from .table_choices import FORM, SAMPLE, SHOWN


class TablePanel(Panel):
    """It only shows a `Reading` and proposes the next. `on_reading` has that read, and then calls `show`."""

    def __init__(self, on_reading: Callable[[Reading], None]) -> None:
        super().__init__(lambda: on_reading(self.reading))
        self.reading = Reading()
        self.tally = Text("tally")
        self.answers = Answers(on_reading)
        self.preview = ipywidgets.HTML().add_class("lcd-preview")
        self.sheet = picker("Sheet")
        self.arrangement = LayoutPicker()
        self.own = LayoutControls(self._own_changed)
        self.needed, self.problem = Text("needed"), Text("problem")
        self.weights, self.group = picker("Weights"), picker("Group")
        self.level, self.versus = picker("Fit"), picker("Versus")
        self.more = ipywidgets.Checkbox(description="More ways to read it", indent=False)
        self.separator = picker("Separator", [DETECT, *((name, name) for name in SEPARATORS)])
        self.decimal = picker("Decimal", [DETECT, ("point: 1,234.5", "point"), ("comma: 1.234,5", "comma")])
        self.header = picker("Header", [DETECT, ("yes", True), ("no", False)])
        self.encoding = picker(
            "Encoding", [DETECT, *((name, name) for name in ("utf-8", "utf-16", *CODE_PAGES))]
        )
        beside = [self.weights, self.group, self.level, self.versus]
        self._roles = ipywidgets.VBox([self.arrangement, self.own, self.needed, self.problem, *beside])
        self._forms = ipywidgets.VBox([self.separator, self.decimal, self.header, self.encoding])
        self.children = [
            self.tally,
            self.preview,
            self.sheet,
            self._roles,
            self.answers,
            self.more,
            self._forms,
        ]
        self.entries: list[str] = []  # the columns that are free to hold them
        self.more.observe(lambda _: self._reveal_more(), "value")
        self.watch(self.arrangement, then=self._layout_changed)
        for name in (*FORM, "weights", "group", "level", "versus"):
            self.watch(getattr(self, name), then=partial(self._one_changed, name))

    def _layout_changed(self) -> None:
        self.reading = self.reading.picking(LAYOUTS[self.arrangement.value])

    def _one_changed(self, name: str) -> None:
        value = getattr(self, name).value
        self._choose({name: None if value == "" else value})

    def _own_changed(self, choice: Choices) -> None:
        self._choose(choice)
        self._on_change()

    def _choose(self, choice: Choices) -> None:
        reading = self.reading
        if choice.keys() & {*SHOWN}:
            self.reading = reading.assigning(choice, reading.layout)
        else:
            self.reading = reading.choosing(choice)

    def show(self, reading: Reading, problem: str) -> None:
        """`problem` is said beside the layout's controls."""
        self.reading = reading
        table = reading.table
        self.entries = []
        with self.silently():
            for name in ("separator", "decimal", "header", "encoding"):
                getattr(self, name).value = "" if (value := getattr(reading.form, name)) is None else value
            self.more.value |= reading.form != Format(reading.form.sheet)
            if table or reading.form.sheet is None:
                offer(self.sheet, table.sheets if table else (), table.sheet if table else None)
            if table:
                self._show_roles(table, reading)
        is_incomplete = isinstance(reading.problem, IncompleteError)
        self.needed.say(problem if is_incomplete else "")
        self.problem.say("" if is_incomplete else problem)
        self.tally.say(tally(reading.account) if reading.account else "")
        self.preview.value = preview(reading)
        self.answers.show(reading)
        reveal(self.sheet, len(self.sheet.options) > 1)
        reveal(self._roles, table is not None)
        self._reveal_more()

    def _reveal_more(self) -> None:
        reading, has_limits = self.reading, self.own.has_limits
        is_file = reading.content is not None and reading.solution is None
        takes_limits = reading.layout is not None and "limit" in reading.layout.may
        reveal(self.more, is_file or (takes_limits and not has_limits))
        reveal(self._forms, is_file and self.more.value)
        reveal(self.own.controls["limit"], takes_limits and (has_limits or self.more.value))

    def _show_roles(self, table: Table, reading: Reading) -> None:
        roles = reading.understood
        others = free_columns(table, *(getattr(roles, role) for role in SAMPLE))
        numeric = [name for name in others if holds_values(table.columns[name])]
        self.arrangement.show(table, reading.layout)
        self.own.show(reading, table, numeric)
        spare = [name for name in others if name not in (roles.below, roles.limit, roles.entry)]
        self.entries = [
            name for name in numeric if name in spare and name not in (roles.weights, roles.group)
        ]
        offer(self.weights, (name for name in numeric if name in spare), roles.weights, "None")
        few = (name for name in spare if len(events.labels_of(table.columns[name][:500])[0]) <= MOST_GROUPS)
        offer(self.group, few, roles.group, "None")
        levels = groups_in(table.columns[roles.group]) if roles.group else []
        offer(self.level, levels, roles.level, "All groups")
        pair = reading.dataset.pair if reading.dataset else None
        versus = roles.versus or (pair[1].name if pair else None)
        offer(self.versus, levels if roles.group else numeric, versus, None if roles.group else "None")
        censored = not roles.column or bool(reading.dataset and reading.dataset.has_two_ends)
        for control, visible in (
            (self.arrangement, len(table.columns) > 1),
            (self.weights, len(self.weights.options) > 1),
            (self.group, len(self.group.options) > 1),
            (self.level, bool(levels)),
            (self.versus, (bool(levels) or not censored) and len(self.versus.options) > 1),
        ):
            reveal(control, visible)
