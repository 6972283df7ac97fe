"""The controls that choose the data."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import ipywidgets

from ..data import bundled
from ..data.dataset import Dataset
from ..fits.model import Model
from .controls import Panel, Text, reveal
from .simulation import SimulationPanel
from .sources import Reading
from .table_panel import TablePanel
from .upload import Upload
from .worker import Worker

SOURCES = [("Example", "example"), ("Simulate", "simulate"), ("Upload", "upload"), ("Paste", "paste")]
EARLIER = "The picture still shows the earlier data."


class DataPanel(Panel):
    def __init__(self, on_data: Callable[[Dataset], None], lock: Any, given: Reading | None) -> None:
        super().__init__(self._changed)
        self._on_data, self._readings = on_data, {"given": given} if given else {}
        self.source = ipywidgets.Dropdown(
            description="Source", options=[("Your data", "given")] * bool(given) + SOURCES
        )
        examples = [(example.title, name) for name, example in bundled.EXAMPLES.items()]
        self.example = ipywidgets.Dropdown(description="Example", options=examples)
        self.simulation, self.upload = SimulationPanel(self._changed), Upload(self._received)
        self.about, self.problem = Text("note"), Text("problem")
        self.worker = Worker(lock, self.problem.say)
        self._table: TablePanel | None = None
        self._table_box = ipywidgets.VBox()
        self.children = [
            Text("section", "Data"), self.source, self.example, self.simulation, self.upload, self.worker, self.problem,
            self._table_box, self.about,
        ]  # fmt: skip
        self.watch(self.source, self.example)
        self.arrange()

    @property
    def table(self) -> TablePanel:
        """Made when first needed, since every widget costs the page time to open."""
        if self._table is None:
            self._table = TablePanel(self._picked)
            self._table_box.children = [self._table]
        return self._table

    def arrange(self) -> None:
        source = self.source.value
        reveal(self.example, source == "example")
        reveal(self.simulation, source == "simulate")
        reveal(self.upload, source in ("upload", "paste"))
        reveal(self._table_box, source in self._readings)
        self.upload.pasting = source == "paste"
        reading = self._readings.get(source)
        if reading:
            self.table.show(reading)
        problem = reading and reading.problem
        self.problem.say(
            f"{reading.name}{': ' * bool(reading.name)}{problem} {EARLIER}" if reading and problem else ""
        )
        dataset = self.dataset()
        name = f"{reading.name}: " if reading and reading.name else ""
        self.about.say(name + dataset.about if dataset else "" if problem else EARLIER)

    def dataset(self) -> Dataset | None:
        if self.source.value == "example":
            return bundled.load(self.example.value)
        if self.source.value == "simulate":
            return self.simulation.dataset()
        return self._readings[self.source.value].dataset if self.source.value in self._readings else None

    def suit(self, model: Model, *, teaching: bool) -> None:
        """Turn to an example or a simulation for this model. The user's own data stay."""
        suitable = bundled.suiting(model.name, teaching=teaching)
        if self.source.value == "simulate":
            self.simulation.suit(model)
        elif self.source.value == "example" and suitable:
            with self.silently():
                self.example.value = suitable
        self.arrange()

    def compare(self, comparing: bool) -> None:
        """Turn to an example or a simulation that has two samples, or back."""
        self.simulation.compare(comparing)
        if self.source.value == "simulate":
            self._changed()
        elif comparing and self.source.value == "example":
            self.example.value = next(name for name in bundled.EXAMPLES if bundled.load(name).pair)

    def _changed(self) -> None:
        self.worker.cancel()
        self.arrange()
        if dataset := self.dataset():
            self._on_data(dataset)

    def _received(self, name: str, content: bytes) -> None:
        self._read(Reading(name, content))

    def _picked(self) -> None:
        assert self.table.reading
        self._read(self.table.reading)

    def _read(self, reading: Reading) -> None:
        source = self.source.value

        def done(result: Reading) -> None:
            self._readings[source] = result
            self._changed()

        self.worker.run("Reading…", lambda _: reading.advanced(), done)
