"""The iterative convex minorant algorithm for the log-concave density.

Write φ by its first value and its slopes on all gaps; concavity says that the slopes decrease. Each
iteration replaces the objective by a quadratic with only the diagonal of its Hessian, maximises that
by pooling adjacent violators, and searches along the line to the result.

Dümbgen and Rufibach outline the method in Section 2 of "logcondens" (Journal of Statistical Software
39, 2011). The line search and the stopping rule here are our own: both rest on the gradient, which
keeps its digits when changes of L no longer do. Ignoring most of the Hessian makes an iteration cheap
and the run long, which is the lesson of a race with the active set.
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

# All of these are empirical.
MAX_ITERATIONS = 10_000
TOLERANCE = 1e-7  # of the optimality gap: looser than the active set's, as each digit takes many iterations
LEAST_CURVATURE = 1e-300  # keeps the weights of the pooling positive where exp φ has underflowed
LEAST_STEP = 1e-30  # at which the line search gives up
COLLAPSE = 1  # a fall of L beyond which its slope is no guide to the next trial
SHRINK_AFTER_COLLAPSE = 0.25
SHRINK_RANGE = (0.1, 0.9)  # keeps the secant rule from stalling at either end


class _Point(NamedTuple):
    """An iterate, with L and its derivatives there."""

    position: Array  # the first value, then the slopes
    objective: float
    gradient: Array
    curvature: Array  # the diagonal of minus the Hessian


class _Objective:
    """L in the coordinates of ICMA.

    Raising the slope of a gap adds a ramp to φ: zero before the gap, rising across it, and level at
    the gap's width after it. The first two derivatives of L along a ramp v are Σ wᵢ v(xᵢ) − ∫ v exp φ
    and −∫ v² exp φ: (5) and (6) in Dümbgen, Hüsler and Rufibach (arXiv:0707.4643).
    """

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.widths = np.diff(sample.points)
        self.zeros = np.zeros(len(self.widths))
        # Σ wᵢ v(xᵢ) for each coordinate. For the first value, v is the constant 1.
        self.pull = np.concatenate(([1.0], self.widths * sample.tail[1:]))

    def values(self, position: Array) -> Array:
        """φ at every data point."""
        return np.concatenate((position[:1], position[1:] * self.widths)).cumsum()

    def spline(self, position: Array) -> Spline:
        """Pooled slopes are exactly equal, so the knots can be read off without a tolerance."""
        slopes = position[1:]
        bends = np.concatenate(([True], slopes[1:] != slopes[:-1], [True]))
        return Spline(self.sample.points[bends].tolist(), self.values(position)[bends].tolist())

    @quietly
    def __call__(self, position: Array) -> _Point:
        lines = Lines(self.zeros, self.values(position)[:-1], position[1:])
        log_mass, mean, variance = LEBESGUE.moments(lines, self.zeros, self.widths)
        mass = np.exp(log_mass)
        above = np.concatenate((mass[::-1].cumsum()[::-1], [0.0]))  # the mass to the right of each point
        # ∫ v exp φ and ∫ v² exp φ: the gap itself, and all that lies beyond it.
        first = np.concatenate((above[:1], mass * mean + self.widths * above[1:]))
        second = np.concatenate((above[:1], mass * (variance + mean * mean) + self.widths**2 * above[1:]))
        objective = float(self.pull @ position - above[0] + 1)
        return _Point(position, objective, self.pull - first, second + LEAST_CURVATURE)

    def gap(self, point: _Point) -> float:
        """Mass and mean match, H is nowhere positive, and it is zero wherever φ bends."""
        slopes = point.position[1:]
        # A kink lowers every slope to its right. At the first point, that tilts φ and tests the mean.
        gain = -point.gradient[1:][::-1].cumsum()[::-1]
        mass_error = abs(point.gradient[0])
        largest_gain = max(gain.max(), -gain[0]) / self.sample.spread
        slack = np.abs(gain[1:]) @ (slopes[:-1] - slopes[1:])
        return float(max(mass_error, largest_gain, slack))


def iterate(sample: Sample) -> Iterator[Step]:
    """A shown iteration is two steps: "propose", before pooling, and "pool"."""
    from scipy.optimize import isotonic_regression  # slow to import

    evaluate = _Objective(sample)
    line = LogConcave(sample).linear_start()
    slopes = np.full(len(sample.points) - 1, line.slopes()[0])
    point = evaluate(np.concatenate((line.values[:1], slopes)))
    yield Step("start", line, point.objective)
    count = 0
    while count < MAX_ITERATIONS and evaluate.gap(point) > TOLERANCE:
        # The quadratic is a weighted squared distance from its free maximiser. So its maximiser among
        # decreasing slopes is an isotonic regression, with the curvatures as weights.
        free = point.position + point.gradient / point.curvature
        slopes = isotonic_regression(free[1:], weights=point.curvature[1:], increasing=False).x
        pooled = np.concatenate((free[:1], slopes))
        found = _line_search(evaluate, point, pooled - point.position)
        if found is None:
            break
        reached, fraction = found
        count += 1
        if worth_showing(count):
            before, after = evaluate.spline(point.position), evaluate.spline(reached.position)
            yield Step("propose", before, point.objective, None, evaluate.spline(free), 0.0, count=count)
            proposal = evaluate.spline(pooled)
            yield Step("pool", after, reached.objective, before, proposal, fraction, count=count)
        point = reached
    gap = evaluate.gap(point)
    kind = "optimal" if gap <= TOLERANCE else "stopped"
    # Even a run that stopped short must give a density. Scaling to mass one can only raise L.
    mass = 1 - point.gradient[0]
    spline = evaluate.spline(point.position).tidied().shifted(-float(np.log(mass)))
    objective = point.objective + mass - 1 - np.log(mass)
    yield Step(kind, spline, float(objective), count=count, gap=gap)


def _line_search(evaluate: _Objective, point: _Point, direction: Array) -> tuple[_Point, float] | None:
    """Go to about where the objective stops rising, judged by its slope, which outlasts its rounding."""
    step = 1.0
    start_slope = point.gradient @ direction
    least, most = SHRINK_RANGE
    while start_slope > 0 and step > LEAST_STEP:
        trial = evaluate(point.position + step * direction)
        if not trial.objective > point.objective - COLLAPSE:
            step *= SHRINK_AFTER_COLLAPSE
            continue
        end_slope = trial.gradient @ direction
        # L is concave: if it still rises at the trial, it has risen all the way there.
        still_rising = end_slope >= 0
        just_past_peak = end_slope > -start_slope / 2 and trial.objective > point.objective
        if still_rising or just_past_peak:
            return trial, step
        # The secant rule: where the slope would be zero, if it fell linearly.
        secant = float(start_slope / (start_slope - end_slope))
        step *= max(least, min(most, secant))
    return None
