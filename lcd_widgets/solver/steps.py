"""What a solver reports while it works."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .spline import Spline


@dataclass(slots=True)
class Step:
    """One move of a method. It holds splines, so its size is that of the knots, not of the sample."""

    kind: str
    spline: Spline  # where the step ends
    objective: float
    before: Spline | None = None  # where it began, if the curve moved
    proposal: Spline | None = None  # where it was heading
    fraction: float = 1.0  # how much of the way to the proposal it went
    changed: Sequence[float] = ()  # the knots that entered or left
    gains: Sequence[float] = ()  # the directional derivative at each entering knot
    count: int = 0  # Newton steps taken, or the iteration's number in a long run
    feasible: bool = True
    gap: float = 0.0  # on the last step: the largest violation of the optimality conditions


def run(steps: Iterable[Step], *, keep: bool) -> list[Step]:
    """Drive a method to its end. Returns every step, or only the last."""
    if keep:
        return list(steps)
    for step in steps:  # noqa: B007
        pass
    return [step]
