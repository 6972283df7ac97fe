"""A fit to censored rows, beside the estimate that assumes no shape."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ....fits.censored import written
from ....fits.turnbull import name_for
from ....inference.confidence import limits_of, offered
from ....inference.diagnosis import alternatives
from ....inference.intervals import cure_profile
from ....solver.spline import Array
from ...checking import summary, verdict
from ...checking.verdict import Checking, Choices, Job, Verdict
from ...drawing.figures import DATA, FIT, Layer, View
from ...drawing.scales import padded
from ...drawing.scene import Scene
from ...drawing.unconstrained import survival_steps
from ...drawing.words import amount
from .narration import among_entrants
from .stepping import span_of

PROFILE = View(
    "profile",
    "Cure profile",
    "log-likelihood − best",
    (
        Layer("limit", "vertical", DATA, "95% interval", size=2, dash="dashed"),
        Layer("profile", "line", FIT, "best fit with that cure"),
    ),
)


class Profile(NamedTuple):
    fractions: Array
    lost: Array
    interval: Any  # None unless the fit estimates the fraction


class CensoredChecking(Checking):
    solution: Any

    many = 0

    def further_job(self) -> Job | None:
        def profiled(progress: Any) -> CensoredChecking:
            return replace(
                self, evidence=Profile(*cure_profile.profile(self.fit, progress), offered(self.fit, "cure"))
            )

        return None if self.evidence or not len(self.solution.data.open) else ("Cure profile…", profiled)

    def _span(self) -> tuple[float, float]:
        return span_of(self.solution)

    def _panels(self) -> list[list[Any]]:
        tested = self.result is not None and self.result.pvalue is not None
        others = [verdict.SUMMARY, *[PROFILE] * bool(self.evidence), *[verdict.EVIDENCE] * tested]
        return [[verdict.SURVIVAL, *verdict.DENSITIES], others]

    def _draw_data(self, scene: Scene, top: float, choices: Choices) -> float:
        name, layers = survival_steps(self.solution.observations, (self.grid[0], self.grid[-1]))
        scene.fix({**layers, "cure": ([self.fit.cure] if self.fit.cure else [],)})
        scene.extras["labels"] = {"unconstrained": name}
        if self.evidence:
            fractions, lost, interval = self.evidence
            scene.fix(
                {
                    "profile": (fractions, np.maximum(lost, -50)),
                    "limit": ([] if self.findings else list(interval or ()),),
                }
            )
            scene.axes("profile", padded(0, fractions.max(), 0.03), (-6, 0.5), x_label="cure fraction")
        return top

    @cached_property
    def _horizon(self) -> float:
        """Of the restricted mean in the table."""
        return min(limits_of(self.fit).horizon, self.solution.data.ends[-1])

    def _shown_intervals(self) -> list[tuple[str, Any]]:
        return [*super()._shown_intervals(), ("restricted_mean", self._horizon)]

    def _summary(self, smoothed: Any) -> list[list[str]]:
        fit, rows, at = self.fit, super()._summary(smoothed), summary.places_of(self.fit)
        if len(self.solution.data.open):  # the mean and the spread then rest on a tail that was not seen
            del rows[2:4]
        horizon = self._horizon
        if limits := offered(fit, "restricted_mean", horizon):
            interval = [] if self.findings else [summary.between(limits, at)]
            rows.append(
                [f"restricted mean, up to {at(horizon)}", at(fit.restricted_mean(horizon)), *interval]
            )
        if self.solution.options["cure"] is not False:
            limits = self.evidence and not self.findings and self.evidence.interval
            rows.append(["cure fraction", written(fit.cure), summary.between(limits, written)])
        return rows

    def _verdict(self, choices: Choices) -> Verdict:
        (heading, text, warning), rows, caveat = (
            super()._verdict(choices),
            self.solution.rows,
            self.solution.caveat,
        )
        if self.result and self.result.pvalue is None:
            gap = alternatives.gap_to_unconstrained(self.fit, self.solution.observations)
            text += f" Here it is within {amount(gap)} of that {name_for(rows)} estimate."
        return Verdict(
            heading, f"{text}{among_entrants(self.solution)} {caveat}".strip(), warning or bool(caveat)
        )
