"""Are these components enough for these values?"""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np

from ....solver.spline import Array
from ...checking.verdict import DENSITY, Choices, SampleChecking, Selection, Verdict
from ...drawing.scene import Layers
from ...drawing.words import percent
from . import panels


def posteriors(fit: Any) -> dict[str, Selection]:
    def chosen(x: Array) -> tuple[np.ndarray, dict[str, Any]]:
        shares = fit.posterior(x)
        columns = {f"posterior_{k}": column for k, column in enumerate(shares.T, start=1)}
        return np.arange(len(x)), {**columns, "component": shares.argmax(axis=1) + 1}

    return {"Each row's posteriors (CSV)": Selection("posteriors.csv", chosen)}


class MixtureChecking(SampleChecking):
    many = 0
    own_curves: ClassVar[dict[str, str]] = {}

    def _panels(self) -> list[list[Any]]:
        (_, *curves), others = super()._panels()
        parts = panels.lines("part", len(self.fit.proportions))
        # As in the run, the sum is broad and pale, so that it shows where a component lies on it.
        layers = (each._replace(size=7, alpha=0.5) if each.name == "pdf" else each for each in DENSITY.layers)
        return [[DENSITY._replace(layers=(*layers, *parts)), *curves], others]

    def _alternatives(self, choices: Choices) -> Layers:
        parts = np.exp(self.solution.law.log_parts(self.grid))  # type: ignore[attr-defined]
        return {f"part{k}": (self.grid, np.where(part > 0, part, np.nan)) for k, part in enumerate(parts)}

    def _summary(self, smoothed: Any) -> list[list[str]]:
        shares = [
            [f"proportion of component {k}", percent(share)]
            for k, share in enumerate(self.fit.proportions, 1)
        ]
        return super()._summary(smoothed) + shares

    def _verdict(self, choices: Choices) -> Verdict:
        heading, text, warning = super()._verdict(choices)
        caveat = self.solution.caveat
        return Verdict(heading, f"{text} {caveat}".strip(), warning or bool(caveat))
