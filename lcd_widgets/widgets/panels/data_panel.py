"""The controls that choose the data."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import ipywidgets
import numpy as np

from ...data import bundled
from ...data.dataset import Dataset
from ...data.facts import NONE, OWN_ENTRY, Said, facts_in, restated, said_of
from ...fits.model import Model
from ..page.controls import Panel, Text, reveal
from ..page.worker import Worker
from .question import Question
from .recording_panel import RecordingPanel
from .simulation import SimulationPanel
from .sources import IncompleteError, Reading
from .table_panel import TablePanel
from .upload import Upload

SOURCES = [("Example", "example"), ("Simulate", "simulate"), ("Upload", "upload"), ("Paste", "paste")]
FIRST_EXAMPLE = "teaching"
EARLIER = "The picture still shows the earlier data."

OnData = Callable[[Dataset], None]


class DataPanel(Panel):
    """Calls `on_data` whenever the user's choices lead to a data set. Files are read by its own worker.

    It calls `on_facts` instead if an example or a simulation is only said to be recorded in another way.
    """

    def __init__(self, on_data: OnData, on_facts: OnData, lock: Any, given: Reading | None) -> None:
        super().__init__(self._changed)
        self._on_data, self._on_facts = on_data, on_facts
        self.on_shortfall: Callable[[], None] = lambda: None  # the user's choices lead to no data set
        self._said: dict[str, Said] = {}  # of each example and each simulated family
        self._readings = {"given": given} if given else {}  # by source, so that each keeps its table
        self.source = ipywidgets.Dropdown(
            description="Source", options=[("Your data", "given")] * bool(given) + SOURCES
        )
        examples = [(example.title, name) for name, example in bundled.EXAMPLES.items()]
        self.example = ipywidgets.Dropdown(description="Example", options=examples, value=FIRST_EXAMPLE)
        self.simulation = SimulationPanel(self._changed)
        self.upload = Upload(self._received)
        self.recording = RecordingPanel(self.state)
        self.about, self.problem = Text("note"), Text("problem")
        self.worker = Worker(lock, self._interrupted)
        self.asking = ipywidgets.VBox().add_class("lcd-asking")  # its place is above the picture
        self.meanwhile = EARLIER  # what the picture shows while the chosen data cannot be read
        self.shortfall = ""  # why the chosen source has no data to fit
        self._table: TablePanel | None = None
        self._table_box = ipywidgets.VBox()
        self.children = [
            Text("section", "Data"), self.source, self.example, self.simulation, self.upload, self.worker, self.problem,
            self._table_box, self.about, self.recording,
        ]  # fmt: skip
        self.watch(self.source, self.example)
        self.arrange()

    @property
    def table(self) -> TablePanel:
        """Made when first needed, since every widget costs the page time to open."""
        if self._table is None:
            self._table = TablePanel(self._read)
            self._table_box.children = [self._table]
        return self._table

    @cached_property
    def question(self) -> Question:
        return Question(self._read)

    @property
    def reading(self) -> Reading | None:
        return self._readings.get(self.source.value)

    def arrange(self) -> None:
        """Show the controls of the chosen source, and what there is to say or to ask about its data."""
        source = self.source.value
        reveal(self.example, source == "example")
        reveal(self.simulation, source == "simulate")
        reveal(self.upload, source in ("upload", "paste"))
        reveal(self._table_box, source in self._readings)
        self.upload.pasting = source == "paste"
        reading, own = self.reading, self._own()
        dataset, refusal = self._outcome(own)
        asking = reading is not None and bool(reading.doubts)
        by_layout = bool(refusal and reading and reading.picked)  # it is then said beside those controls
        if reading:
            self.table.show(reading, f"{refusal} {self.meanwhile}" if by_layout and not asking else "")
            if asking:
                self.question.show(reading, self.meanwhile)
        self.asking.children = [self.question] if asking else []
        reveal(self.asking, asking)
        name = f"{reading.name}: " if reading and reading.name else ""
        problem = f"{name}{refusal}" if refusal else ""
        self.problem.say(f"{problem} {self.meanwhile}" if problem and not (asking or by_layout) else "")
        # A table's preview can push that sentence out of sight of the control that caused it.
        by_facts = reading and reading.table and self.said and not isinstance(refusal, IncompleteError)
        self.recording.problem.say(problem if by_facts and not asking else "")
        if dataset:  # the run of a teaching example tells its facts in its own time
            self.about.say(name + (dataset.about if dataset.teaching else dataset.description))
        else:
            self.about.say("" if problem else self.meanwhile)
        self.shortfall = "" if dataset else problem or "The chosen source has no data yet."
        self._show_facts(own, dataset)
        if not dataset:
            self.on_shortfall()

    def _show_facts(self, own: Dataset | None, dataset: Dataset | None) -> None:
        brought = said_of(own.observations) if own else {}
        entries = [OWN_ENTRY] * ("entry" in brought) if own or not self.reading else self.table.entries
        rows = dataset.observations if dataset else None
        can_round = rows is None or bool(np.any((rows.left == rows.right) | (rows.right == np.inf)))
        has_counts = rows is not None and rows.weights is not None and rows.size.counted
        self.recording.show({**brought, **self.said}, entries, can_round=can_round, has_counts=has_counts)
        reveal(self.recording, bool(own or (self.reading and self.reading.table)))

    def dataset(self) -> Dataset | None:
        return self._outcome(self._own())[0]

    def _outcome(self, own: Dataset | None) -> tuple[Dataset | None, ValueError | None]:
        """The data as the user says they were recorded, or why there are none."""
        if self.reading:
            return self.reading.dataset, self.reading.problem
        try:
            return restated(own, self.said) if own else None, None
        except ValueError as problem:
            return None, problem

    def _own(self) -> Dataset | None:
        """The example, the simulation or the fit's data, with the facts that they bring. A table brings none."""
        if self.source.value == "example":
            return bundled.load(self.example.value)
        if self.source.value == "simulate":
            return self.simulation.dataset()
        return self.reading.own if self.reading else None

    @property
    def _name(self) -> str:
        """Of the example, or of the simulated family."""
        return (self.example if self.source.value == "example" else self.simulation.family).value

    @property
    def said(self) -> Said:
        """What the user has said of how the chosen data were recorded."""
        if self.source.value in ("example", "simulate"):
            return self._said.get(self._name, {})
        return self.reading.facts if self.reading else {}

    def state(self, facts: Said) -> None:
        """Take these facts for the chosen data. An empty text says that there is no such fact."""
        own = self._own()
        brought = said_of(own.observations) if own else {}
        changes = {
            name: None if text == brought.get(name, "") else text or NONE for name, text in facts.items()
        }
        if self.reading:
            self._read(self.reading.choosing(changes))
            return
        self._said[self._name] = facts_in({**self.said, **changes})
        self.arrange()
        if dataset := self.dataset():
            self._on_facts(dataset)

    def suit(self, model: Model, *, teaching: bool) -> None:
        """Turn to an example or a simulation for this model. The user's own data stay."""
        suitable = bundled.suiting(model.name, teaching=teaching)
        if self.source.value == "simulate":
            self.simulation.suit(model)
        elif self.source.value == "example" and suitable:
            with self.silently():
                self.example.value = suitable
        self._said.pop(self._name, None)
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

    def _interrupted(self, reason: str) -> None:
        self.shortfall = f"The new data were not read. {reason}"
        self.problem.say(f"{reason} {self.meanwhile}")

    def _read(self, reading: Reading) -> None:
        source = self.source.value

        def done(result: Reading) -> None:
            self._readings[source] = result
            self._changed()

        self.shortfall = "The new data are still being read."
        self.worker.run("Reading…", lambda _: reading.advanced(), done)
