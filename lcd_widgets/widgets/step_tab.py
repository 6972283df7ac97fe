"""The Step through tab: the player, and the way into an M-step."""

from __future__ import annotations

from typing import Any

import ipywidgets

from ..fits.censored import CensoredFit
from ..plots.censored_stepping import m_step_scene
from .controls import reveal
from .runs import Run
from .stage import Stage


class StepTab:
    def __init__(self) -> None:
        self.stage = Stage()
        self.iteration = ipywidgets.BoundedIntText(1, min=1, description="Iteration")
        self.open = ipywidgets.Button(description="Open its M-step")
        self.back = ipywidgets.Button(description="Back to the EM run")
        self._opener = ipywidgets.VBox([self.iteration, ipywidgets.HBox([self.open, self.back])])
        self.controls = ipywidgets.VBox([self._opener])
        self.open.on_click(self._open)
        self.back.on_click(lambda _: self.return_to_trace())
        self.stage.observe(self._follow, "step")
        self.aside = False  # the stage shows something other than the fit's own trace

    def show(self, run: Run, step: int = -1) -> None:
        self._run, self.aside = run, False
        iterations = run.fit._steps[-1].count if run.fit._options["method"] == "em" else 0
        self.iteration.max = max(iterations, 1)
        reveal(self._opener, iterations > 0)
        reveal(self.back, False)
        self.stage.show(run.scene, step)

    def _follow(self, _: Any) -> None:
        if not self.aside and self._run.fit._options["method"] == "em":
            self.iteration.value = self._run.fit._steps[self.stage.step].count

    def _open(self, _: Any) -> None:
        assert isinstance(self._run.fit, CensoredFit)
        if not self.aside:
            self._left_at, self.aside = self.stage.step, True
        self.stage.show(m_step_scene(self._run.fit, self.iteration.value, self._run.dataset.label), 0)
        reveal(self.back, True)

    def return_to_trace(self) -> None:
        if self.aside:
            self.show(self._run, self._left_at)
