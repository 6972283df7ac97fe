"""A step, cut into beats that show one event each.

The solver reports "go part of the way to the proposal and drop a knot" as one step. On screen that is
three beats: the proposal, the part step, the drop. They share the step's position in the trace.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...solver.spline import Spline
from ...solver.steps import Step

VERDICTS = ("add", "optimal", "stopped")  # the steps that follow a look at H


@dataclass(frozen=True)
class Beat:
    """One event of a run: all that its picture and its sentence are made from."""

    name: str  # of its sentence and its line of pseudo-code
    index: int  # the step's position in the run
    step: Step
    change: float  # of the objective, in the whole step
    spline: Spline  # the curve on screen
    judged: Spline  # the one whose H is shown: the same function, but without knots that have just entered
    before: Spline | None = None
    proposal: Spline | None = None
    moved: bool = True  # whether the step's move has been made
    settled: bool = False  # whether the curve is the best on its knots, so that H decides what comes next
    coming: Step | None = None  # the step in which this H lets knots enter

    @property
    def places(self) -> list[float]:
        """The knots that this beat is about."""
        return [place for place in (self.coming or self.step).changed if math.isfinite(place)]

    @property
    def own(self) -> Beat:
        """The beat's own event, without the look ahead to the next knot."""
        return replace(self, coming=None) if self.name == "drop" else self

    @property
    def clearance(self) -> float:
        """The least distance from one of those knots to another node."""
        nodes = np.union1d((self.step.before or self.spline).nodes, self.places)
        gaps = np.r_[np.inf, np.diff(nodes), np.inf]
        at = nodes.searchsorted(self.places)
        return float(np.minimum(gaps[at], gaps[at + 1]).min(initial=np.inf))


def resting(steps: Sequence[Step], index: int) -> Beat:
    """The whole step as one beat."""
    step = steps[index]
    change = step.objective - steps[index - 1].objective if index else 0.0
    return Beat(step.kind, index, step, change, step.spline, step.spline, step.before)


def beats_of(steps: Sequence[Step], index: int) -> list[Beat]:
    """The beats of the step at `index`, in order.

    A step without a proposal is one beat. A move is two: the proposal, and going there. A drop has the part
    step between those, unless the bend was flat already.
    """
    whole = resting(steps, index)
    step = steps[index]
    if step.kind == "add":
        return [replace(whole, judged=steps[index - 1].spline, settled=True, coming=step)]
    if step.kind in VERDICTS:
        return [replace(whole, settled=True)]
    if index + 1 < len(steps) and (following := steps[index + 1]).kind in VERDICTS:
        whole = replace(whole, settled=True, coming=following if following.kind == "add" else None)
    if not step.proposal:
        return [whole]
    if not step.before:
        return [replace(whole, proposal=step.proposal)]

    # Until the curve moves, H stays the one that let the last knots in.
    judged = steps[index - 2].spline if steps[index - 1].kind == "add" else step.before
    name = f"{step.kind}_proposal"
    proposed = Beat(name, index, step, whole.change, step.before, judged, proposal=step.proposal, moved=False)
    if step.kind != "drop":
        return [proposed, whole]
    dropped = replace(whole, before=None)
    if step.fraction == 0:
        return [proposed, dropped]
    direction = np.subtract(step.proposal.values, step.before.values).tolist()
    flat = step.before.moved(direction, step.fraction)
    part = Beat("part", index, step, whole.change, flat, step.spline, step.before, step.proposal)
    return [proposed, part, dropped]
