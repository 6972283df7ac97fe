"""The dashboard: data and model on the left, the player on the right."""

from __future__ import annotations

import warnings
from typing import Any

import ipywidgets
import numpy as np
import traitlets

from ..data.dataset import Dataset
from ..fits.fit import ConvergenceWarning, Fit
from ..fits.log_concave import LogConcaveFit, fit_log_concave
from ..plots.stepping import Replay
from .data_panel import DataPanel
from .model_panel import ModelPanel
from .stage import Stage

MOST_ROWS_FOR_TEXTBOOK = 10_000


class Explorer(ipywidgets.Box):
    """What `explore` returns."""

    fit = traitlets.Instance(Fit, read_only=True, help="The fit on screen, with its trace.")
    step = traitlets.Int(help="The step on screen, as a position in `fit.trace`.")

    def __init__(self, data: Any = None) -> None:
        super().__init__()
        self._stage = Stage()
        given: Dataset | None
        if isinstance(data, LogConcaveFit):
            given = Dataset(data._sample.points, data._sample.weights, options=data._options)
        else:
            given = None if data is None else Dataset(data)
        self._data = DataPanel(self._data_changed, given)
        self._model = ModelPanel(self._refit)
        side = ipywidgets.VBox([self._data, self._model]).add_class("lcd-side")
        self.children = [side, ipywidgets.VBox([self._stage]).add_class("lcd-main")]
        self.add_class("lcd-explorer")
        self._stage.observe(lambda change: setattr(self, "step", change.new), "step")
        self._take_data()
        self._show()

    @traitlets.validate("step")
    def _snap(self, proposal: Any) -> int:
        return self._stage.nearest(proposal["value"])

    @traitlets.observe("step")
    def _step_changed(self, change: Any) -> None:
        self._stage.step = change.new

    def _take_data(self) -> None:
        self._dataset = dataset = self._data.dataset()
        self._data.about.say(dataset.about)
        large = (
            {"method": "active-set", "start": "feasible"}
            if np.size(dataset.x) > MOST_ROWS_FOR_TEXTBOOK
            else {}
        )
        self._model.adopt({**large, **dataset.options})

    def _data_changed(self) -> None:
        self._take_data()
        self._refit()

    def _refit(self) -> None:
        try:
            self._show()
        except ValueError as problem:
            self._model.problem.say(f"{problem} The picture shows the last fit that worked.")
        else:
            self._model.problem.say("")

    def _show(self) -> None:
        dataset, options = self._dataset, self._model.options
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # the last step says so
            fit = fit_log_concave(dataset.x, dataset.weights, **options, trace=True)
        replay = Replay(fit._setting(), fit._steps, fit.n, textbook=options["method"] == "textbook")
        self._stage.show(replay.scene(dataset.label, dataset.truth))
        self.set_trait("fit", fit)

    def __repr__(self) -> str:
        return f"<Explorer: step {self.step} of {self.fit!r}>"
