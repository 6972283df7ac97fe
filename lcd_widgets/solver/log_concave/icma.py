"""The iterative convex minorant algorithm for the log-concave density.

Write φ by its first value and its slopes on all gaps; concavity says that the slopes decrease. Each
iteration replaces the objective by a quadratic with only the diagonal of its Hessian, maximises that
by pooling adjacent violators, and searches along the line to the result.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..measures.lebesgue import LEBESGUE, Lines
from ..measures.measure import quietly
from ..sample import Sample
from ..spline import Array, Spline
from ..steps import Step, worth_showing
from .setting import LogConcave

MAX_ITERATIONS = 10_000
TOLERANCE = 1e-7


class _Point(NamedTuple):
    position: Array  # the first value, then the slopes
    objective: float
    gradient: Array
    curvature: Array


class _Objective:
    def __init__(self, sample: Sample) -> None:
        self.sample, self.widths = sample, np.diff(sample.points)
        self.zeros = np.zeros(len(self.widths))
        self.pull = np.concatenate(([1.0], self.widths * sample.tail[1:]))

    def values(self, position: Array) -> Array:
        return np.concatenate((position[:1], position[1:] * self.widths)).cumsum()

    def spline(self, position: Array) -> Spline:
        bends = np.concatenate(([True], position[2:] != position[1:-1], [True]))
        return Spline(self.sample.points[bends].tolist(), self.values(position)[bends].tolist())

    @quietly
    def __call__(self, position: Array) -> _Point:
        lines = Lines(self.zeros, self.values(position)[:-1], position[1:])
        log_mass, mean, variance = LEBESGUE.moments(lines, self.zeros, self.widths)
        mass = np.exp(log_mass)
        above = np.concatenate((mass[::-1].cumsum()[::-1], [0.0]))
        first = np.concatenate((above[:1], mass * mean + self.widths * above[1:]))
        second = np.concatenate((above[:1], mass * (variance + mean * mean) + self.widths**2 * above[1:]))
        return _Point(
            position, float(self.pull @ position - above[0] + 1), self.pull - first, second + 1e-300
        )

    def gap(self, point: _Point) -> float:
        """Mass and mean match, H is nowhere positive, and it is zero wherever φ bends."""
        gain = -point.gradient[:0:-1].cumsum()[::-1]
        slack = np.abs(gain[1:]) @ (point.position[1:-1] - point.position[2:])
        return float(max(abs(point.gradient[0]), max(gain.max(), -gain[0]) / self.sample.spread, slack))


def iterate(sample: Sample) -> Iterator[Step]:
    """A shown iteration is two steps: "propose", before pooling, and "pool"."""
    from scipy.optimize import isotonic_regression  # slow to import

    evaluate, line = _Objective(sample), LogConcave(sample).linear_start()
    point = evaluate(np.concatenate((line.values[:1], np.full(len(sample.points) - 1, line.slopes()[0]))))
    yield Step("start", line, point.objective)
    count = 0
    while count < MAX_ITERATIONS and evaluate.gap(point) > TOLERANCE:
        free = point.position + point.gradient / point.curvature
        slopes = isotonic_regression(free[1:], weights=point.curvature[1:], increasing=False).x
        pooled = np.concatenate((free[:1], slopes))
        if not (found := _line_search(evaluate, point, pooled - point.position)):
            break
        count += 1
        if worth_showing(count):
            before, after = evaluate.spline(point.position), evaluate.spline(found[0].position)
            yield Step("propose", before, point.objective, None, evaluate.spline(free), 0.0, count=count)
            yield Step(
                "pool", after, found[0].objective, before, evaluate.spline(pooled), found[1], count=count
            )
        point = found[0]
    gap, spline = evaluate.gap(point), evaluate.spline(point.position).tidied()
    mass = 1 - point.gradient[0]
    objective = point.objective + mass - 1 - np.log(mass)
    kind = "optimal" if gap <= TOLERANCE else "stopped"
    yield Step(kind, spline.shifted(-float(np.log(mass))), float(objective), count=count, gap=gap)


def _line_search(evaluate: _Objective, point: _Point, direction: Array) -> tuple[_Point, float] | None:
    """Go to about where the objective stops rising, judged by its slope, which outlasts its rounding."""
    step, rise = 1.0, point.gradient @ direction
    while rise > 0 and step > 1e-30:
        trial = evaluate(point.position + step * direction)
        if not trial.objective > point.objective - 1:
            step /= 4
        elif (end := trial.gradient @ direction) >= 0 or (
            end > -rise / 2 and trial.objective > point.objective
        ):
            return trial, step
        else:
            step *= max(0.1, min(0.9, float(rise / (rise - end))))
    return None
