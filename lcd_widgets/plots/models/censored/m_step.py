"""The scene that replays one M-step: an ordinary active-set run, on the E-step's weights."""

from __future__ import annotations

import numpy as np

from ....fits.solution import Solution
from ....solver.spline import Array, Spline
from ....solver.steps import Step
from ...drawing.scene import Scene
from ...drawing.words import Places, percent
from ...stepping.m_steps import InnerReplay
from .narration import MStepNarrator


class MStepReplay(InnerReplay):
    def __init__(self, solution: Solution, outer: Step) -> None:
        """`outer` is the E-step that made the weights."""
        super().__init__(solution)
        self.outer = outer

    def narrator(self) -> MStepNarrator:
        return MStepNarrator(Places(self.setting.scale), self.outer.count, self.outer.objective)

    def _gain(self, spline: Spline, t: Array) -> Array:
        """A tail's weight sits on one point, only to stand in for it, and the tail itself gets no knot."""
        points, (left_tail, right_tail) = self.sample.points, spline.tails
        first, last = points[1 if left_tail else 0], points[-2 if right_tail else -1]
        return np.where((t < first) | (t > last), np.nan, super()._gain(spline, t))

    def _set_density_axes(self, scene: Scene) -> None:
        super()._set_density_axes(scene)
        scene.extras["labels"] = dict.fromkeys(("histogram", "ecdf"), "E-step's weights")
        at, points, weights = Places(self.setting.scale), self.sample.points, self.sample.weights
        left_tail, right_tail = self.steps[0].spline.tails
        self.top *= 1.3 if left_tail or right_tail else 1  # room for the words
        scene.axes("density", self.across, (0, self.top))
        if left_tail:
            text = f"↓ all weight below {at(points[1])} ({percent(weights[0])}),\nput at its mean"
            scene.fix({"density_text": ([points[0]], [0.86 * self.top], [text])})
        if right_tail:
            text = f"all weight beyond {at(points[-2])} ({percent(weights[-1])}),\nput at its mean ↓"
            scene.fix({"density_text_before": ([points[-1]], [0.86 * self.top], [text])})
