"""A fit to censored rows, beside the estimate that assumes no shape."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ....fits.turnbull import name_for
from ....inference import alternatives, cure
from ...checking import check
from ...checking.check import Checking, Choices, Job, Verdict
from ...drawing.figures import DATA, FIT, Layer, View
from ...drawing.scales import padded
from ...drawing.scene import Scene
from ...drawing.words import amount
from ...stepping import panels
from .stepping import span_of, survival_steps

SURVIVAL = check.curves("sf", "Survival", "probability", *panels.UNCONSTRAINED, panels.CURE)
PROFILE = View(
    "profile",
    "Cure profile",
    "log-likelihood − best",
    (
        Layer("limit", "horizontal", DATA, "95% limit", size=2, dash="dashed"),
        Layer("profile", "line", FIT, "best fit with that cure"),
    ),
)


class CensoredChecking(Checking):
    def next_job(self, columns: tuple[Any, ...]) -> Job | None:
        if self.evidence or not len(self.solution.data.open):
            return None
        return "Cure profile…", lambda progress: replace(self, evidence=cure.profile(self.fit, progress))

    def _span(self) -> tuple[float, float]:
        return span_of(self.solution)

    def _panels(self) -> list[list[View]]:
        return [[SURVIVAL], check.DENSITIES, [PROFILE if self.evidence else check.CDF]]

    def _draw_data(self, scene: Scene, top: float, choices: Choices) -> float:
        name, layers = survival_steps(self.solution.data, (self.grid[0], self.grid[-1]))
        scene.fix({**layers, "cure": ([self.fit.cure] if self.fit.cure else [],)})
        scene.extras["labels"] = {"unconstrained": name}
        if self.evidence:
            fractions, lost = self.evidence
            scene.fix({"profile": (fractions, np.maximum(lost, -50)), "limit": ([-cure.PROFILE_DROP],)})
            scene.axes("profile", padded(0, fractions.max(), 0.03), (-6, 0.5), x_label="cure fraction")
        return top

    def _verdict(self) -> Verdict:
        rows, caveat = self.solution.data, self.solution.caveat
        gap = alternatives.gap_to_unconstrained(self.fit, rows)
        text = (
            f"There is no test of the shape for censored data. The fit's survival curve is within {amount(gap)} of "
            f"the {name_for(rows)} estimate, which assumes no shape; a long stretch on one side of it is a warning. "
        )
        return Verdict("Judge the shape by eye", text + caveat, bool(caveat))
