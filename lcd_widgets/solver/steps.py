"""What a solver reports while it works.

Every method is a generator of steps. A plain fit and a traced one therefore run the same code, and
differ only in whether `run` keeps what it is handed.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..progress import pause
from .spline import Spline

# The first two digits of the iterations that a long run shows: round, and about even on a log scale.
SHOWN = (10, 12, 15, 20, 25, 30, 40, 50, 70)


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
    parts: Sequence[Spline] = ()  # if the density is a sum: its terms. `spline` is then one of them
    parts_before: Sequence[Spline] = ()


def worth_showing(iteration: int) -> bool:
    """A long run reports iterations 1 to 10, then 12, 15, 20, 25, 30, 40, 50, 70, 100, 120, 150 and so on."""
    if iteration < 10:
        return True
    unit = 10 ** (len(str(iteration)) - 2)
    leading, rest = divmod(iteration, unit)
    return rest == 0 and leading in SHOWN


def run(steps: Iterable[Step], *, keep: bool) -> list[Step]:
    """Drive a method to its end, with a checkpoint after each step. Returns every step, or only the last."""
    kept = []
    for step in steps:
        if keep:
            kept.append(step)
        pause()
    return kept or [step]


def last_of(steps: Iterable[Step]) -> Step:
    """Drive a method to its end, and return the step with which it ends."""
    return run(steps, keep=False)[-1]
