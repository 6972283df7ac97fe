"""Facts that the data or their fit suggest, each with a button. None is applied unasked."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import ipywidgets

from ...data.facts import NONE, Said
from ...fits.solution import Solution
from ...inference.coarse_grid import coarse_step
from ..page.closing import close_control
from ..page.controls import Text, button


class Suggestion(NamedTuple):
    text: str
    answers: dict[str, Said]  # by the label of their button


def rounding_for(solution: Solution) -> list[Suggestion]:
    """Only the censored model takes rounded values, so it must be this model or stand in for it."""
    model = solution.model
    if not (model.data.censored or model.if_censored) or not (step := coarse_step(solution.observations)):
        return []
    text = f"The values lie on a grid with steps of {step:g}, which is coarse for their number."
    ways = {"Rounded to the nearest": "nearest", "Rounded up": "up", "Rounded down": "down", "Exact": NONE}
    return [Suggestion(text, {label: {"rounded": way} for label, way in ways.items()})]


def bound_for(solution: Solution, bandwidth: float = 0.0) -> list[Suggestion]:
    """For the fit or, with a bandwidth, for its smoothing."""
    law = solution.smoothed(bandwidth) if bandwidth else solution.law
    subject = "The smoothed fit" if bandwidth else "The fit"
    if not solution.bound_advice(law, subject):
        return []
    text = f"{subject} puts mass below zero, though no value is negative."
    return [Suggestion(text, {"Bound it at zero": {"lower_bound": "0"}})]


class Suggestions(ipywidgets.VBox):
    """A strip for each, above the picture."""

    def __init__(self, on_facts: Callable[[Said], None]) -> None:
        super().__init__()
        self._on_facts = on_facts
        self._shown: Sequence[Suggestion] = []
        self._strips: list[ipywidgets.HBox] = []

    def show(self, suggestions: Sequence[Suggestion]) -> None:
        if suggestions == self._shown:
            return
        self._shown = suggestions
        old, self._strips = self._strips, [self._strip(each) for each in suggestions]
        self.children = self._strips
        for strip in old:
            for control in strip.children:
                close_control(control)
            strip.layout.close()
            strip.close()

    def _strip(self, suggestion: Suggestion) -> ipywidgets.HBox:
        buttons = [
            button(label, partial(self._on_facts, facts), label)
            for label, facts in suggestion.answers.items()
        ]
        strip = ipywidgets.HBox([Text("doubt", suggestion.text), *buttons])
        return strip.add_class("lcd-question").add_class("lcd-suggestion")
