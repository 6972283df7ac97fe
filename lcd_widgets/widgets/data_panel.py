"""The controls that choose the data."""

from __future__ import annotations

from collections.abc import Callable

import ipywidgets

from ..data import bundled
from ..data.dataset import Dataset
from .controls import Panel, Text, reveal
from .simulation import SimulationPanel


class DataPanel(Panel):
    def __init__(self, on_change: Callable[[], None], given: Dataset | None) -> None:
        super().__init__(on_change)
        self._given = given
        sources = [("Example", "example"), ("Simulate", "simulate")]
        self.source = ipywidgets.Dropdown(
            description="Source", options=[("Your data", "given")] * bool(given) + sources
        )
        examples = [(example.title, name) for name, example in bundled.EXAMPLES.items()]
        self.example = ipywidgets.Dropdown(description="Example", options=examples)
        self.simulation = SimulationPanel(on_change)
        self.about, self.problem = Text("note"), Text("problem")
        self.children = [
            Text("section", "Data"),
            self.source,
            self.example,
            self.simulation,
            self.about,
            self.problem,
        ]
        self._reveal()
        self.watch(self.source, self.example, then=self._reveal)

    def _reveal(self) -> None:
        reveal(self.example, self.source.value == "example")
        reveal(self.simulation, self.source.value == "simulate")

    def suit(self, model: str) -> bool:
        """Turn to an example or a simulation for this model. The user's own data stay, and give False."""
        if self.source.value == "simulate":
            self.simulation.suit(model)
        elif self.source.value == "example":
            with self.silently():
                self.example.value = next(
                    name for name, example in bundled.EXAMPLES.items() if example.model == model
                )
        return self.source.value in ("simulate", "example")

    def dataset(self) -> Dataset:
        if self.source.value == "example":
            return bundled.load(self.example.value)
        if self.source.value == "simulate":
            return self.simulation.dataset()
        assert self._given
        return self._given
