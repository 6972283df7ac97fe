"""Following the check's advice, and the way back."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import ipywidgets
import numpy as np

from ...data.dataset import Dataset
from ...fits.solution import Solution
from ...inference.diagnosis.advice import Advice, Remedy
from ..page.controls import Text, button, replace_buttons

NO_REMEDY = (
    "No remedy that was tried makes the check pass. Judge whether the finding matters for your purpose."
)


class Applied(NamedTuple):
    """How a data set came from another, and the model that was chosen then."""

    before: Dataset
    model: str
    options: Mapping[str, Any]
    remedy: Remedy
    levels: tuple[str, ...] = ()  # the groups, after a split,
    level: str = ""  # and the one on show

    def kept(self) -> np.ndarray:
        """Which rows of `before` are still fitted."""
        if self.remedy.group:
            return self.before.groups()[self.remedy.group] == self.level
        return self.remedy.kept(self.before.observations.left)

    def dataset(self) -> Dataset:
        before, remedy, kept = self.before, self.remedy, self.kept()
        label = (
            "log " * remedy.logarithm + before.label + f" ({remedy.group}: {self.level})" * bool(remedy.group)
        )
        return replace(
            before,
            observations=replace(remedy.applied(before.observations.at(kept)), name=label),
            truth=before.truth if kept.all() and not remedy.logarithm else None,
            teaching=False,
            table=lambda: {name: cells[kept] for name, cells in before.table().items()},
            groups=lambda: {
                name: cells[kept] for name, cells in before.groups().items() if name != remedy.group
            },
            made_by=self,
        )


def history(dataset: Dataset) -> list[Applied]:
    """The earliest first."""
    return [*history(dataset.made_by.before), dataset.made_by] if dataset.made_by else []


def _follows(solution: Solution, remedy: Remedy) -> bool:
    return solution.model is remedy.model and all(
        solution.options[name] == value for name, value in remedy.options.items()
    )


class NextStep(ipywidgets.VBox):
    """A button for each piece of advice."""

    def __init__(self, on_advice: Callable[[Advice], None]) -> None:
        self._on_advice = on_advice
        self._shown = None
        self.title, self.buttons = Text("asks"), ipywidgets.HBox()
        self._box = ipywidgets.VBox([self.title, self.buttons]).add_class("lcd-question")
        super().__init__()
        self.add_class("lcd-next")

    def show(self, advice: Any) -> None:
        """None while there is nothing to say."""
        if advice is not self._shown:
            self._shown = advice
            self.children = [] if advice is None else [self._box]
            (self.remove_class if advice else self.add_class)("lcd-no-remedy")
            self.title.say("What to do next. Each was tried on your data:" if advice else NO_REMEDY)
            buttons = [button(each.text, partial(self._on_advice, each), each.text) for each in advice or ()]
            replace_buttons(self.buttons, buttons)


class WayBack(ipywidgets.HBox):
    """Says what has been done to the data, wherever they are shown."""

    def __init__(self, on_back: Callable[[Applied], None], on_level: Callable[[Applied], None]) -> None:
        super().__init__()
        self._on_back, self._on_level = on_back, on_level
        self.text, self.buttons = Text("doubt"), ipywidgets.HBox()

    def show(self, dataset: Dataset, solution: Solution) -> None:
        steps = history(dataset)
        (self.add_class if steps else self.remove_class)("lcd-question")
        (self.add_class if steps else self.remove_class)("lcd-applied")
        self.children = [self.text, self.buttons] if steps else []
        if not steps:
            return
        last = steps[-1]
        done = " ".join(f"{step.remedy.words}." for step in steps)
        advised = [step.remedy for step in steps if step.remedy.model]
        if advised and not _follows(solution, advised[-1]):
            done += " The model has been changed since."
        kept, given = len(dataset.observations), len(steps[0].before.observations)
        self.text.say(f"Applied: {done}" + f" {kept:,} of {given:,} rows are fitted." * (kept < given))
        buttons = [
            button(level, partial(self._on_level, last._replace(level=level)), "Show this group")
            for level in last.levels
        ]
        if buttons:
            buttons[last.levels.index(last.level)].add_class("lcd-taken")
        buttons.append(button("Go back", partial(self._on_back, last), "Undo the last"))
        replace_buttons(self.buttons, buttons)
