"""Choosing a table's layout by recognising it among examples."""

from __future__ import annotations

import anywidget
import traitlets

from ...data.reading.roles.layouts import LAYOUTS, Layout
from ...data.reading.table import Table, shown
from ...plots.drawing.assets import script
from ..page.stage import static
from .preview import MOST_COLUMNS, shortened

EXAMPLES = [
    {"name": each.name, "title": each.title, "meaning": each.meaning, "rows": [each.header, *each.rows]}
    for each in LAYOUTS.values()
]


class LayoutPicker(anywidget.AnyWidget):
    """`value` is a key of `LAYOUTS`, or empty while the table has none."""

    _esm = script("dom") + static("layouts.js")
    _css = static("layouts.css")

    value = traitlets.Enum(["", *LAYOUTS], "").tag(sync=True)
    layouts = traitlets.Any(EXAMPLES, read_only=True).tag(sync=True)
    own_rows = traitlets.Any(()).tag(sync=True)  # to hold against the examples

    def show(self, table: Table, layout: Layout | None) -> None:
        names = list(table.columns)[:MOST_COLUMNS]
        columns = ([name, *map(shown, table.columns[name][:2])] for name in names)
        self.own_rows = [list(map(shortened, row)) for row in zip(*columns, strict=True)]
        self.value = layout.name if layout else ""
