"""What the Compare tab has around the figure of all groups: a bar of controls above, and the table beneath."""

from __future__ import annotations

import html
import math
from collections.abc import Callable
from typing import NamedTuple

import ipywidgets

from ...data.dataset import Dataset
from ...inference.comparison import report
from ...inference.comparison.compare import Comparison, remarks_on
from ...observations.observations import Observations
from ...plots.checking.curve_names import shortened
from ..page.controls import Panel, Text, reveal

ALL_GROUPS, PAIR = "All groups, with a table", "Two samples"


class GroupComparison(NamedTuple):
    result: Comparison
    samples: dict[str, Observations]  # as they were read
    cure: bool
    cells: list[list[str]]  # the first row is the heading


def with_table(result: Comparison, samples: dict[str, Observations], cure: bool) -> GroupComparison:
    """Each figure has its difference from the first group's beside it."""
    differences = report.difference_cells(result)[1:]
    against = f"minus {shortened(result.fits, 18)[0]}"
    beside = [[against, against], ["", ""], *(row[-2:] for row in differences)]
    cells = [
        [*row[:-1], of_medians, row[-1], of_means]
        for row, (of_medians, of_means) in zip(report.table_cells(result), beside, strict=True)
    ]
    return GroupComparison(result, samples, cure, cells)


class GroupBar(Panel):
    """Chooses between all groups and a pair, and the `horizon` of the restricted means."""

    def __init__(self, on_view: Callable[[], None], on_horizon: Callable[[], None]) -> None:
        super().__init__(on_view)
        self._on_horizon = on_horizon
        self.horizon: float | None = None
        self._has_more = False  # groups than the pair
        self.view = ipywidgets.ToggleButtons(options=[ALL_GROUPS, PAIR], value=PAIR)
        self.until = ipywidgets.Text(
            description="Restricted mean until", placeholder="automatic", continuous_update=False
        )
        self.note, self.problem = Text("note"), Text("problem")
        self.children = [self.view, self.until, self.note, self.problem]
        self.add_class("lcd-group-bar")
        self.watch(self.view, then=self._arrange)
        self.until.observe(lambda _: self._read_horizon(), "value")

    @property
    def all_groups(self) -> bool:
        return bool(self.view.value == ALL_GROUPS)

    def follow(self, before: Dataset | None, dataset: Dataset) -> None:
        """The user's choices stand for as long as the data are of the same sort."""
        with self.silently():
            if not before or before.pair_first != dataset.pair_first:
                self.view.value = PAIR if dataset.pair_first else ALL_GROUPS
            if not before or (before.label, before.origin) != (dataset.label, dataset.origin):
                self.until.value = ""
        self._has_more = not dataset.pair_first
        reveal(self, bool(dataset.pair))
        self._arrange()

    def _arrange(self) -> None:
        reveal(self.until, self.all_groups)
        self.note.say(
            "Choose the two under Fit and Versus." if self._has_more and not self.all_groups else ""
        )

    def _read_horizon(self) -> None:
        text = self.until.value.strip()
        try:
            horizon = float(text.replace("−", "-")) if text else None
        except ValueError:
            horizon = math.nan
        if horizon is not None and not math.isfinite(horizon):
            self.problem.say(f"Give a number, such as 12.5, or nothing; not {text[:30]!r}.")
            return
        self.problem.say("")
        self.horizon = horizon
        if not self._silent:
            self._on_horizon()


class GroupTable(ipywidgets.HTML):
    def __init__(self) -> None:
        super().__init__()
        self.add_class("lcd-group-table")

    def show(self, shown: GroupComparison | None) -> None:
        reveal(self, bool(shown))
        if not shown:
            self.value = ""
            return
        heading, *rows = shown.cells
        lines = [_row("th", heading), *(_row("td", row) for row in rows)]
        notes = report.footnotes(shown.result, remarks_on(shown.result))
        notes.remove(report.about_logrank(shown.result))  # the headline has it
        self.value = f"<table>{''.join(lines)}</table><p>{html.escape(' '.join(notes))}</p>"


def _row(tag: str, cells: list[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"
