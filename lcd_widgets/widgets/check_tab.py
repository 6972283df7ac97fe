"""The Check my data tab."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import ipywidgets

from ..fits.fit import solution_of
from ..fits.notes import collected
from ..plots.checking.check import Checking, Choices
from .analysis import Analysis
from .controls import reveal
from .runs import Run
from .worker import Report


class CheckTab(Analysis):
    def __init__(self, lock: Any) -> None:
        self.smoothing = ipywidgets.FloatSlider(
            1, min=0, max=5, step=0.1, description="bandwidth ×", readout_format=".1f"
        )
        self.bars = ipywidgets.FloatLogSlider(
            1, base=2, min=-1, max=3, step=0.25, description="bars ×", readout_format=".1f"
        )
        self.kernel = ipywidgets.Checkbox(True, description="Kernel estimate", indent=False)
        self.normal = ipywidgets.Checkbox(False, description="Normal fit", indent=False)
        self.bands = ipywidgets.Checkbox(False, description="Bootstrap bands", indent=False)
        self._for_samples = ipywidgets.VBox([self.smoothing, self.bars, self.kernel, self.normal])
        super().__init__(lock, "Check", [self._for_samples, self.bands])
        for control in (self.smoothing, self.bars, self.kernel, self.normal):
            control.observe(lambda _: self._draw(), "value")
        self.bands.observe(lambda _: self.resume(), "value")
        self._run: Run | None = None

    def show(self, run: Run) -> None:
        if run is not self._run:
            self._run, self.checking = run, run.views.checking(run.fit)
            reveal(self._for_samples, self.checking.has_choices)
        self.resume()

    def _draw(self) -> None:
        with self._lock:
            assert self._run
            checking = self.checking if self.bands.value else replace(self.checking, bands={})
            choices = Choices(self.smoothing.value, self.bars.value, self.kernel.value, self.normal.value)
            self.stage.show(checking.scene(self._run.dataset.label, choices))

    def _next_job(self) -> tuple[str, Callable[[Report], Any]] | None:
        assert self._run
        checking, columns = self.checking, self._run.columns
        solution = solution_of(checking.fit)
        model = solution.model

        def refitted(_: Report) -> Checking:
            with collected():
                return replace(checking, fit=model.function(*columns, **model.defining(solution.options)))

        if not checking.fit.converged and solution.method != model.default_method:
            return "Finishing the fit…", refitted
        if job := checking.next_job(columns):
            return job
        return ("Bootstrap…", checking.banded) if self.bands.value and not checking.bands else None

    def _take(self, result: Checking) -> None:
        self.checking = result
