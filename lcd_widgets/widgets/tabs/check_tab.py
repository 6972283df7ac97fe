"""The Check my data tab: the fit at once, then its test, then the remedies that were tried, as each is ready."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets

from ...fits.fit import solution_of
from ...inference.check import advise
from ...inference.diagnosis.advice import Advice
from ...notes import collected
from ...plots.checking.verdict import Checking, Choices
from ...plots.drawing.scene import Scene
from ..page.controls import reveal
from ..page.worker import Report
from ..runs import Run
from . import exports
from .analysis import Analysis
from .remedies import NextStep
from .toolbar import Offer


class CheckTab(Analysis):
    def __init__(self, lock: Any, on_advice: Callable[[Advice], None]) -> None:
        self.rate = ipywidgets.FloatSlider(
            0.2, min=0.01, max=0.5, step=0.01, description="False rate", continuous_update=False
        )
        self.bands = ipywidgets.Checkbox(True, description="95% bands", indent=False)
        self.smoothed = ipywidgets.Checkbox(False, description="Smoothed fit", indent=False)
        self.kernel = ipywidgets.Checkbox(False, description="Kernel estimate", indent=False)
        self.normal = ipywidgets.Checkbox(False, description="Normal fit", indent=False)
        self.smoothing = ipywidgets.FloatSlider(
            1, min=0, max=5, step=0.1, description="bandwidth ×", readout_format=".1f"
        )
        self.bars = ipywidgets.FloatLogSlider(
            1, base=2, min=-1, max=3, step=0.25, description="bars ×", readout_format=".1f"
        )
        others = ipywidgets.VBox([self.smoothed, self.kernel, self.normal, self.smoothing, self.bars])
        self._folded = ipywidgets.Accordion([others], selected_index=None)
        self._folded.set_title(0, "More to draw")  # ipywidgets 7 has no `titles`
        super().__init__(lock, "Check", [self.rate, self.bands, self._folded])
        for name in Choices._fields:
            getattr(self, name).observe(lambda _: self._draw(), "value")
        self.next_step = NextStep(on_advice)
        self.parts = (*self.parts, self.next_step)
        self._run: Run | None = None
        self.advice: list[Advice] | None = None

    def show(self, run: Run) -> None:
        if run is not self._run:
            self._run, self.advice = run, None
            self.checking = run.views.checking(run.fit, run.dataset.truth)
        self.resume()

    def offers(self, run: Run) -> dict[str, Offer]:
        def rows(title: str) -> str:
            return exports.rows(run.dataset, self.checking.selections(self._choices)[title])

        def figure(suffix: str) -> bytes:
            shown = self.checking.result or self.checking.fit
            return exports.figure(shown, run.dataset.label, suffix, self.bands.value)

        selections = run.views.checking(run.fit).selections(self._choices)
        code = Offer("repeat_fit.py", lambda: exports.code(run, self.checking.n_resamples))
        return {
            **{title: Offer(each.file_name, partial(rows, title)) for title, each in selections.items()},
            **exports.offers(run),
            **exports.figure_offers(figure),
            exports.CODE: code,
        }

    def bandwidth(self, run: Run) -> float:
        """Of the smoothed fit, or zero if none is drawn."""
        is_drawn = self.smoothed.value and "smoothed" in run.views.checking(run.fit).choices
        return self.smoothing.value * (run.solution.bandwidth() or 0.0) if is_drawn else 0.0

    @property
    def _choices(self) -> Choices:
        return Choices(*(getattr(self, name).value for name in Choices._fields))

    def _picture(self) -> Callable[[], Scene]:
        assert self._run
        checking = self.checking
        for name in Choices._fields:
            reveal(getattr(self, name), name in checking.choices)
        reveal(self._folded, "bars" in checking.choices)
        reveal(self.bands, not checking.findings)
        reveal(self.smoothing, "smoothing" in checking.choices and (self.smoothed.value or self.kernel.value))
        self.next_step.show(self.advice if checking.findings else None)
        return partial(checking.scene, self._run.dataset.label, self._choices)

    def _next_job(self) -> tuple[str, Callable[[Report], Any]] | None:
        assert self._run
        checking = self.checking
        dataset = self._run.dataset
        solution = solution_of(checking.fit)
        model = solution.model

        def refitted(_: Report) -> Checking:
            with collected():
                fit = model.function(dataset.unnamed, **model.defining(solution.options))
            return replace(checking, fit=fit)

        if not checking.fit.converged and solution.method != model.default_method:
            return "Finishing the fit…", refitted
        if (result := checking.result) is None:
            return "Testing…", checking.checked
        if result.findings and self.advice is None:
            return "Trying remedies…", lambda progress: advise(
                result, dataset.unnamed, dataset.groups(), progress
            )
        return checking.further_job()

    def _take(self, result: Checking | list[Advice]) -> None:
        if isinstance(result, list):
            self.advice = result
        else:
            self.checking = result
