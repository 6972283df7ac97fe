"""Does the reference suit these values, and how much signal is there?"""

from __future__ import annotations

from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from ....inference.diagnosis import alternatives
from ....inference.diagnosis.evidence import LEVEL
from ....inference.diagnosis.tail_inflation import count_under, tail_inflation_test
from ....solver.spline import Array
from ...checking import evidence
from ...checking.verdict import Choices, Job, SampleChecking, Selection, Verdict, yardstick
from ...drawing import thinning
from ...drawing.figures import DATA, FIT, GAIN, Layer, View
from ...drawing.scales import extent
from ...drawing.scene import Layers, Scene
from ...drawing.words import amount, counted, percent

RATES = View(
    "fdr",
    "False discoveries",
    "local false discovery rate",
    (
        Layer("rate", "horizontal", DATA, "chosen rate", size=2, dash="dashed"),
        Layer("fdr", "line", FIT, "chance of being noise"),
        Layer("discoveries", "circle", GAIN, "values under the rate", size=8),
    ),
)


class RatioChecking(SampleChecking):
    choices = ("rate", "bands", "bars")
    many = 300
    own_curves: ClassVar[dict[str, str]] = {"knot_gain": "h(t)", "log_ratio": "log of fit / reference"}
    usual_view = "log_ratio"
    labels = tuple((f"{name}_normal", "reference") for name in ("pdf", "logpdf", "cdf", "hazard"))

    def further_job(self) -> Job | None:
        def tested(progress: Any) -> RatioChecking:
            test = tail_inflation_test(self.fit, n_resamples=self.n_resamples, rng=0, progress=progress)
            return replace(self, evidence=test)

        return None if self.evidence or self.findings else ("Testing for signal…", tested)

    def selections(self, choices: Choices) -> dict[str, Selection]:
        def chosen(x: Array) -> tuple[np.ndarray, dict[str, Array]]:
            rates = self.fit.local_fdr(x)
            under = np.flatnonzero(rates < choices.rate)
            return under, {"local_fdr": rates[under]}

        return {"The rows under the chosen rate (CSV)": Selection("discoveries.csv", chosen)}

    def _panels(self) -> list[list[Any]]:
        curves, others = super()._panels()
        return [curves, [*others, RATES] if self.findings else [RATES, *others]]

    def _alternatives(self, choices: Choices) -> Layers:
        return yardstick(alternatives.distribution_of(self.solution.reference), self.grid)

    def _draw_data(self, scene: Scene, top: float, choices: Choices) -> float:
        points = thinning.landmarks(self.solution.data, 400)
        under = points[self.fit.local_fdr(points) < choices.rate]
        scene.fix({"fdr": (self.grid, self.fit.local_fdr(self.grid)), "rate": ([choices.rate],)})
        scene.fix({"discoveries": (under, self.fit.local_fdr(under))})
        scene.axes("fdr", self.grid[[0, -1]], (-0.03, 1.05))
        needed = super()._draw_data(scene, top, choices)
        reference = alternatives.distribution_of(self.solution.reference)
        return max(needed, min(extent(reference.pdf(self.grid))[1], 2 * needed))

    def _verdict(self, choices: Choices) -> Verdict:
        shape = super()._verdict(choices)
        count = counted(count_under(self.fit, choices.rate), "value")
        signal = (
            f"The share of signal is about {percent(self.fit.signal_share)}, with {count} under a local false "
            f"discovery rate of {choices.rate:g}."
        )
        if any(each.kind == "reference" for each in self.findings):
            return shape  # which says that those figures would mislead
        if self.findings or not self.evidence:
            return shape._replace(text=f"{shape.text} {signal}")
        assert self.result
        tally = evidence.tally(self.evidence, "samples from the reference")
        found = f"The likelihood ratio statistic is {amount(self.evidence.statistic, 3)}; {tally}."
        suits = f"The model suits the data, and the reference their centre (p = {self.result.pvalue:.2g})."
        if self.evidence.pvalue <= LEVEL:
            return Verdict("The data depart from the reference", f"{signal} {found} {suits}", False)
        caution = f"That does not show there is none: a rare or weak signal can hide among {self.fit.n:,.0f} values."
        return Verdict("No evidence of tail inflation", f"{found} {caution} {signal}", False)
