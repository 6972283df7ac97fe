"""The inner interface of a fit: what the other rooms may know of it. It is not public.

`solution_of(fit)`, in `fit.py`, is the one way to it. Each model's file has a subclass.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np

from ..observations.observations import UNBOUNDED, Observations, Size
from ..observations.recording import earliest_entry
from ..solver.measures.lebesgue import LEBESGUE, Reference
from ..solver.sample import Sample
from ..solver.spline import Array, Spline
from ..solver.steps import Step
from .bounded_law import BoundedSmoothing
from .laws import Law, SmoothedLaw, SplineLaw
from .model import Model

MOST_BELOW_ZERO = 0.01  # chosen: the share of the mass from which a bound is suggested


@dataclass(eq=False)
class Solution:
    model: Model
    observations: Observations  # pooled: its distinct rows, with their shares
    options: dict[str, Any]  # the fit function's, with the method
    steps: list[Step]  # all of them if traced, and otherwise the last
    traced: bool

    no_intervals: ClassVar[str] = ""  # the reason, if none would hold
    takes_bounds: ClassVar[bool] = True

    @cached_property
    def data(self) -> Any:
        """The solver's arrays: a Sample or Rows, as the model's kind of data says."""
        return self.model.data.build(self.observations)

    @property
    def size(self) -> Size:
        return self.observations.size

    @property
    def method(self) -> str:
        return self.options["method"]

    @property
    def spline(self) -> Spline:
        return self.steps[-1].spline

    @property
    def reference(self) -> Reference:
        return LEBESGUE

    @cached_property
    def law(self) -> SplineLaw:
        return SplineLaw(self.spline, self.reference)

    @property
    def converged(self) -> bool:
        return self.steps[-1].kind == "optimal"

    @property
    def shortfall(self) -> str:
        """What to say, wherever the fit is shown, if it has not converged."""
        gap = f"it stopped with an optimality gap of {self.steps[-1].gap:.1e}"
        return "" if self.converged else f"The method {self.method!r} has not converged: {gap}."

    def knots_of(self, step: Step) -> Array:
        return step.spline.knots

    def curve_of(self, step: Step) -> Callable[[Any], Array]:
        return step.spline.__call__

    def setting(self) -> Any:
        """The problem as the active-set loop takes it. It is made anew, so that no fit keeps running sums."""
        raise NotImplementedError

    def solve(self, trace: bool) -> list[Step]:
        """Run the method on these data: all its steps, or only the last."""
        raise NotImplementedError

    def retraced(self) -> Any:
        """The same `Fit`, with its trace. Unless that was kept, the method runs again."""
        return self.model.result(self if self.traced else replace(self, steps=self.solve(True), traced=True))

    def log_likelihood(self) -> float:
        return self.data.average(self.spline.__call__)

    def gain(self, t: Array) -> Array:
        """The gain from a kink, at increasing points."""
        return self.setting().gain(self.spline, t)

    def refitter(self) -> Callable[[Sample], Law]:
        """The same model, for other exact values. It can be sent to another process."""
        return partial(_refitted, self.model.function, self.model.defining(self.options))

    def bandwidth(self) -> float | None:
        """The default for smoothing, if the model has one."""
        return None

    def smoothed(self, bandwidth: float) -> SmoothedLaw | BoundedSmoothing:
        """Within any bounds. The law of those who reached the earliest entry has no mass before that either."""
        low, high = self.observations.bounds
        bounds = max(low, earliest_entry(self.observations)), high
        if bounds == UNBOUNDED:
            return self.law.smoothed(bandwidth)
        return BoundedSmoothing(self.law, bandwidth, bounds)

    def bound_advice(self, law: Law, subject: str) -> str:
        """A suggestion, if this law of the fit or of its smoothing has mass below zero and the data have none."""
        left, right = self.observations.left, self.observations.right
        if not self.takes_bounds or self.observations.bounds != UNBOUNDED:
            return ""
        if np.where(left == -np.inf, right <= 0, left < 0).any():
            return ""
        share = float(np.exp(law.log_below(np.zeros(1))).item())
        if not share > MOST_BELOW_ZERO:
            return ""
        return (
            f"{subject} puts {share:.1%} of its mass below zero, though no value is negative. If none can be, "
            "fit with bounds=(0, None)."
        )

    @property
    def caveat(self) -> str:
        """What someone who reads the fit should be told, if anything."""
        return ""


def _refitted(function: Callable[..., Any], options: dict[str, Any], sample: Sample) -> Law:
    return function(sample.points, sample.weights, **options)._solution.law  # noqa: SLF001
