"""The dashboard: data and model on the left, the player on the right."""

from __future__ import annotations

import threading
from typing import Any

import ipywidgets
import numpy as np
import traitlets

from ..data import bundled
from ..data.dataset import Dataset
from ..fits import storage
from ..fits.censored import CensoredFit
from ..fits.fit import Fit
from ..fits.log_concave import LogConcaveFit
from ..fits.models import MODELS
from ..fits.notes import collected
from ..plots import race
from ..plots.replays import replay
from . import exports
from .data_panel import DataPanel
from .model_panel import ModelPanel
from .sources import Reading
from .step_tab import Run, StepTab
from .toolbar import Offer, Toolbar
from .worker import Worker

MOST_ROWS_FOR_TEXTBOOK = 10_000
MOST_ROWS_FOR_EM = 1000


class Explorer(ipywidgets.Box):
    """What `explore` returns."""

    fit = traitlets.Instance(Fit, read_only=True, help="The fit on screen, with its trace.")
    step = traitlets.Int(help="The step on screen, as a position in `fit.trace`.")

    def __init__(self, data: Any = None) -> None:
        super().__init__()
        lock, given = threading.RLock(), None if data is None else Reading.of(data).advanced()
        self._steps = StepTab()
        self._stage = self._steps.stage
        self._data = DataPanel(self._data_changed, lock, given)
        self._model = ModelPanel(self._refit, self._model_changed)
        self._worker = Worker(lock, self._failed)
        self._toolbar = Toolbar(["Step through"])
        self._dataset = Dataset(None)
        side = ipywidgets.VBox([self._data, self._model, self._steps.controls, self._worker]).add_class(
            "lcd-side"
        )
        self.children = [side, ipywidgets.VBox([self._toolbar, self._stage]).add_class("lcd-main")]
        self.add_class("lcd-explorer")
        self._stage.observe(lambda change: setattr(self, "step", change.new), "step")
        try:
            if given and given.problem:
                raise given.problem
            self._take(self._data.dataset())
            self._show(_fitted(self._dataset, self._model.model.value, self._model.options, False))
        except ValueError as problem:
            if not given or (given.content is None and not (given.table and len(given.table.columns) > 1)):
                raise
            # The pickers can mend this, so the page opens all the same.
            example = bundled.load("reliability")
            self._show(_fitted(example, example.model, {"method": "textbook"}, False))
            self._data.problem.say(f"{problem} Meanwhile, the picture shows an example.")

    @traitlets.validate("step")
    def _snap(self, proposal: Any) -> int:
        return self._stage.nearest(proposal["value"])

    @traitlets.observe("step")
    def _step_changed(self, change: Any) -> None:
        self._stage.step = change.new

    def _take(self, dataset: Dataset | None) -> None:
        assert dataset
        before, self._dataset = self._dataset, dataset
        if dataset.origin is None or dataset.origin != before.origin:
            self._model.adopt(dataset.model, dataset.options)
        model = self._model.model.value
        most = MOST_ROWS_FOR_EM if model == "censored" else MOST_ROWS_FOR_TEXTBOOK
        if np.size(dataset.x) > most >= np.size(before.x) and "method" not in dataset.options:
            self._model.adopt(model, {"method": MODELS[model].methods[0], "start": "feasible"})

    def _data_changed(self, dataset: Dataset) -> None:
        self._take(dataset)
        self._refit()

    def _model_changed(self) -> None:
        if self._data.suit(self._model.model.value):
            self._take(self._data.dataset())

    def _refit(self) -> None:
        job = self._dataset, self._model.model.value, self._model.options, self._model.race.value
        self._worker.run("Fitting…", lambda _: _fitted(*job), self._show)

    def _failed(self, problem: str) -> None:
        self._model.problem.say(f"{problem} The picture shows the last fit that worked.")

    def _show(self, run: Run) -> None:
        self._steps.show(run)
        self._model.problem.say("")
        self._model.note.say(" ".join(run.notes).strip())
        self._toolbar.offer(
            {
                "Fitted curves (CSV)": Offer(
                    "curves.csv", lambda: exports.curves(run.fit, run.dataset.label)
                ),
                "The fit (JSON)": Offer("fit.json", lambda: storage.as_json(run.fit)),
                "Code that repeats it (Python)": Offer(
                    "repeat_fit.py", lambda: exports.code(run.dataset, run.fit)
                ),
            }
        )
        self.set_trait("fit", run.fit)

    def __repr__(self) -> str:
        return f"<Explorer: step {self.step} of {self.fit!r}>"


def _fitted(dataset: Dataset, model: str, options: dict[str, Any], racing: bool) -> Run:
    with collected() as notes:
        fit = MODELS[model].function(*dataset.columns(model), **options, trace=True)
    scene = replay(fit, dataset.label, dataset.truth)
    if racing and isinstance(fit, LogConcaveFit):
        race.add_race(scene, fit)
        notes.append(race.left_out(fit))
    if isinstance(fit, CensoredFit):
        notes.append(fit._cure_caveat)
    return Run(dataset, fit, scene, notes)
