"""The controls that say how the data were recorded: from a late entry on, rounded, within bounds, or weighted."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import ipywidgets

from ...data.facts import NONE, Said
from ..page.controls import Panel, Text, reveal

ROUNDED = [("No", ""), ("To the nearest", "nearest"), ("Up", "up"), ("Down", "down")]
WEIGHTING = [("Not said", ""), ("Counts", "counts"), ("Survey weights", "survey")]
MENUS = {"rounded": ROUNDED, "weighting": WEIGHTING}


def _number(description: str, placeholder: str, tooltip: str) -> ipywidgets.Text:
    """Text, since it may be empty."""
    return ipywidgets.Text(
        description=description, placeholder=placeholder, tooltip=tooltip, continuous_update=False
    )


class RecordingPanel(Panel):
    """It only shows facts. `on_facts` is told of those that the user changes; an empty text is no fact."""

    def __init__(self, on_facts: Callable[[Said], None]) -> None:
        super().__init__(lambda: on_facts(self._changes))
        self._changes: dict[str, str] = {}
        self._model_takes_bounds = True
        self.controls = {  # by their keys in a link
            "entry": ipywidgets.Dropdown(
                description="Entry", options=[("None", "")], tooltip="When each row came under observation"
            ),
            "rounded": ipywidgets.Dropdown(description="Rounded", options=ROUNDED),
            "resolution": _number("Resolution", "from the data", "The step of the rounding"),
            "lower_bound": _number("Lower bound", "none", "No value can be below it"),
            "upper_bound": _number("Upper bound", "none", "No value can be above it"),
            "weighting": ipywidgets.Dropdown(
                description="Weighting", options=WEIGHTING, tooltip="Whether whole weights count observations"
            ),
        }
        self.problem = Text("problem")
        inside = ipywidgets.VBox([*self.controls.values(), self.problem]).add_class("lcd-recording")
        self.folded = ipywidgets.Accordion([inside], selected_index=None)
        self.folded.set_title(0, "How recorded")  # ipywidgets 7 has no `titles`
        self.children = [self.folded]
        for name, control in self.controls.items():
            self.watch(control, then=partial(self._changed, name))

    def _changed(self, name: str) -> None:
        self._changes = {name: self.controls[name].value.strip()}
        if self._changes == {"rounded": ""}:
            self._changes["resolution"] = ""

    def show(self, said: Said, entries: Sequence[str], *, can_round: bool, has_counts: bool) -> None:
        """`entries` are the names of the columns that could hold them."""
        shown = {name: text for name, text in said.items() if text != NONE}
        entry = self.controls["entry"]
        with self.silently():
            names = dict.fromkeys([*entries, *filter(None, [shown.get("entry")])])
            entry.options = [("None", ""), *((name[:60], name) for name in names)]
            for name, control in self.controls.items():
                text = shown.get(name, "")
                is_offered = name not in MENUS or text in (value for _, value in MENUS[name])
                control.value = text if is_offered else ""
        reveal(entry, bool(names))
        reveal(self.controls["rounded"], can_round or "rounded" in shown)
        reveal(self.controls["resolution"], "rounded" in shown or "resolution" in shown)
        reveal(self.controls["weighting"], has_counts or "weighting" in shown)
        self.offer_bounds(self._model_takes_bounds)

    def offer_bounds(self, model_takes_them: bool) -> None:
        """A bound that is set stays in sight, so that it can be taken back."""
        self._model_takes_bounds = model_takes_them
        for bound in (self.controls["lower_bound"], self.controls["upper_bound"]):
            reveal(bound, model_takes_them or bool(bound.value))
