"""The log-concave setting: concave φ, Lebesgue measure, knots at data points.

On a piece of width δ whose higher end has the value φ and whose other end is lower by |d|,

    ∫ uᵏ exp φ dx = δ exp(φ) mₖ,   mₖ = ∫₀¹ uᵏ exp(d u) du,   u the share of the way down,

which gives the mass, the gradient and the tridiagonal Hessian (the paper's J functions). Working from
the higher end means that nothing overflows. In a piece that is a tail, u runs on to ∞.

The gain from a kink at t is H(t) = ∫ᵗ (F − 𝔽). It is computed piece by piece, as the distance of that
integral from its chord. That is the same thing once φ is optimal on its knots, where H vanishes, and is
a true directional derivative (towards a tent at t) even before.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from .. import active_set
from ..active_set import OUT_OF_BOUNDS, Candidate, Newton, Setting
from ..sample import Sample
from ..spline import Array, Spline
from ..steps import Step

THINNED = 256  # a quick search looks at about this many points of a piece, then around the best of them
CHUNK = 16384  # a thorough search takes this many points at a time, which stay in the processor's cache


class LogConcave(Setting):
    sign = -1

    def __init__(self, sample: Sample) -> None:
        """For a spline with a tail, the outermost point on that side stands for all weight in the tail."""
        self.sample, self.scale = sample, sample.spread
        self.rough = 0.1 / len(sample.points) ** 1.5
        self._positions: dict[float, int] = {}
        self._pieces: dict[tuple[float, float], tuple[float, float]] = {}
        self._nodes: list[float] = []
        self._weights: list[float] = []

    def linear_start(self) -> Spline:
        """A straight line with nearly the right mean."""
        sample = self.sample
        ends = [float(sample.points[0]), float(sample.points[-1])]
        width = ends[1] - ends[0]
        rise = width / max(float(sample.below[-1]), 1e-100 * width)
        rise -= width / max(float(sample.above[0]), 1e-100 * width)
        top = math.log((abs(rise) / -math.expm1(-abs(rise)) if rise else 1.0) / width)
        return Spline(ends, [top - max(rise, 0), top + min(rise, 0)])

    def bell_start(self) -> Spline:
        """A bell on a few quantiles. Its tails are straight, so that no outlier starts absurdly low."""
        sample = self.sample
        count = min(int(1.3 * len(sample.points) ** 0.25), 12)
        levels = [0.5 - 0.5 * math.cos(math.pi * (j + 0.5) / count) for j in range(count)]
        positions = sorted({0, *sample.cdf[:-1].searchsorted(levels).tolist(), len(sample.points) - 1})
        nodes = sample.points[positions].tolist()
        self._positions.update(zip(nodes, positions, strict=True))
        centre, top = sample.mean, 4.93 - math.log(self.scale)
        return Spline(nodes, [top - 2 * math.hypot(3, (node - centre) / self.scale) for node in nodes])

    def spiky_start(self) -> Spline:
        """A knot at every point, at the height of a histogram with one point in each bar."""
        points = self.sample.points
        gaps = np.diff(points, prepend=points[0], append=points[-1])
        return Spline(points.tolist(), np.log(2 * self.sample.weights / (gaps[1:] + gaps[:-1])).tolist())

    def newton(self, spline: Spline) -> Newton:
        nodes, values, (left_tail, right_tail) = spline
        if nodes is not self._nodes:
            self._nodes, self._weights = nodes, self._node_weights(nodes)
        weights, last, exp = self._weights, len(nodes) - 1, math.exp
        if not max(values) < 700:
            return OUT_OF_BOUNDS
        # One sweep integrates each piece and eliminates the subdiagonal.
        objective, residual, decrement = 1.0, 0.0, 0.0
        carried = curvature = eliminated = 0.0
        direction, factors = [], []
        for j in range(last):
            a, b = values[j], values[j + 1]
            top, d = (a, b - a) if a > b else (b, a - b)
            if (left_tail and j == 0) or (right_tail and j == last - 1):
                if d == 0 or (left_tail and j == 0 and a > b) or (right_tail and j == last - 1 and b > a):
                    return OUT_OF_BOUNDS
                m0 = -1 / d
                m1 = m0 * m0
                m2 = 2 * m0 * m1
            elif d < -0.2:
                low = exp(d)
                m0 = (low - 1) / d
                m1 = (low - m0) / d
                m2 = (low - 2 * m1) / d
            else:
                low = exp(d)
                m2 = 1 / 168 + d * (1 / 960 + d * (1 / 6480 + d * (1 / 50400 + d / 443520)))
                m2 = 1 / 3 + d * (1 / 4 + d * (1 / 10 + d * (1 / 36 + d * m2)))
                m1 = (low - d * m2) / 2
                m0 = low - d * m1
            size = (nodes[j + 1] - nodes[j]) * exp(top)
            m0, m1, m2 = size * m0, size * m1, size * m2
            objective += weights[j] * a - m0
            coupling = m1 - m2
            if a > b:
                gradient, pivot = weights[j] - carried - m0 + m1, curvature + m0 - m1 - coupling
                carried, curvature = m1, m2
            else:
                gradient, pivot = weights[j] - carried - m1, curvature + m2
                carried, curvature = m0 - m1, m0 - m1 - coupling
            if abs(gradient) > residual:
                residual = abs(gradient)
            pivot += 1e-200
            gradient -= eliminated
            change, factor = gradient / pivot, coupling / pivot
            decrement += gradient * change
            direction.append(change)
            factors.append(factor)
            curvature -= factor * coupling
            eliminated = factor * gradient
        objective += weights[last] * values[last]
        gradient = weights[last] - carried
        change = (gradient - eliminated) / (curvature + 1e-200)
        decrement += (gradient - eliminated) * change
        if not objective > -math.inf:
            return OUT_OF_BOUNDS
        direction.append(change)
        for j in range(last - 1, -1, -1):
            change = direction[j] = direction[j] - factors[j] * change
        return Newton(objective, direction, decrement, max(residual, abs(gradient)))

    def candidates(self, spline: Spline, *, thorough: bool) -> list[Candidate]:
        points, found = self.sample.points, []
        positions = [self._position(node) for node in spline.nodes]
        for j, (first, last) in enumerate(pairwise(positions)):
            if last - first < 2:
                continue
            piece = _Piece(self, spline, j, first, last)
            if last - first <= 4 * THINNED:
                gain, best = piece.best(first + 1, last)
            elif thorough:
                chunks = range(first + 1, last, CHUNK)
                gain, best = max(piece.best(start, min(start + CHUNK, last)) for start in chunks)
            else:
                stride = (last - first) // THINNED
                _, best = piece.best(first + 1, last, stride)
                gain, best = piece.best(max(best - stride, first + 1), min(best + stride, last))
            if gain > piece.noise:
                knot = points.item(best)
                self._positions[knot] = best
                found.append(Candidate(gain, knot))
        return found

    def gain(self, spline: Spline, t: Array) -> Array:
        """H at any increasing points; zero outside the outer nodes."""
        gain, sample = np.zeros(len(t)), self.sample
        positions, cuts = sample.points.searchsorted(spline.nodes).tolist(), t.searchsorted(spline.nodes)
        for j in np.flatnonzero(np.diff(cuts)).tolist():
            piece, part = _Piece(self, spline, j, positions[j], positions[j + 1]), slice(cuts[j], cuts[j + 1])
            gain[part] = piece.gain(t[part], np.interp(t[part], sample.points, piece.sums)) - piece.level
        return gain

    def _position(self, node: float) -> int:
        if (position := self._positions.get(node)) is None:
            position = self._positions[node] = int(self.sample.points.searchsorted(node))
        return position

    def _node_weights(self, nodes: list[float]) -> list[float]:
        """The data's weight, shared out linearly to the nodes."""
        weights, carried = [], self.sample.weights.item(0)
        for piece in pairwise(nodes):
            if (shares := self._pieces.get(piece)) is None:
                shares = self._pieces[piece] = self._shares(*piece)
            weights.append(carried + shares[0])
            carried = shares[1]
        weights.append(carried)
        return weights

    def _shares(self, a: float, b: float) -> tuple[float, float]:
        """What the points in (a, b] give to a and to b."""
        sample, first, last = self.sample, self._position(a), self._position(b)
        below, above = sample.below.item(last), sample.above.item(first)
        if min(below, above) < 1e3 * (b - a):
            if below < above:
                level = (below - sample.below.item(first)) / (b - a)
                to_a, to_b = level - sample.cdf.item(first), sample.cdf.item(last) - level
            else:
                level = (above - sample.above.item(last)) / (b - a)
                to_a, to_b = sample.tail.item(first + 1) - level, level
                to_b -= sample.tail.item(last) - sample.weights.item(last)
            if min(to_a, to_b) > 1e-7 * level or last == first + 1:
                return (to_a, to_b) if last > first + 1 else (0.0, sample.weights.item(last))
        # Differences of the running sums would cancel, so add up the piece's own points.
        points, weights = sample.points[first + 1 : last + 1], sample.weights[first + 1 : last + 1]
        return float(weights @ (b - points)) / (b - a), float(weights @ (points - a)) / (b - a)


class _Piece:
    """H on one piece: a twice integrated exponential, less the integrated ECDF, less their chord."""

    __slots__ = ("chord", "flat", "height", "level", "noise", "points", "slope", "sums", "top")

    def __init__(self, setting: LogConcave, spline: Spline, j: int, first: int, last: int) -> None:
        sample, nodes, values = setting.sample, spline.nodes, spline.values
        left_tail, right_tail = spline.tails[0] and j == 0, spline.tails[1] and j == len(nodes) - 2
        from_left = left_tail or (not right_tail and sample.below.item(last) < sample.above.item(first))
        self.points, self.sums = sample.points, sample.below if from_left else sample.above
        high, low = (j, j + 1) if values[j] > values[j + 1] else (j + 1, j)
        at_high, at_low = self.sums.item(first), self.sums.item(last)
        if low == j:
            at_high, at_low = at_low, at_high
        self.top, width, fall = nodes[high], nodes[low] - nodes[high], values[low] - values[high]
        self.slope, density = fall / width, math.exp(values[high])
        self.flat = fall > -1e-3 and not (left_tail or right_tail)
        if self.flat:
            self.height = density
            curve = density * width * width * _second_remainder(fall)
        else:
            self.height = density / self.slope / self.slope
            curve = self.height * math.expm1(fall)
        if left_tail or right_tail:
            self.chord, self.level = 0.0, -self.height
        else:
            self.chord, self.level = (curve - at_low + at_high) / width, -at_high
        self.noise = 2e-15 * (1 + abs(values[high])) * (abs(curve) + at_low + at_high)

    def gain(self, t: Array, sums: Array) -> Array:
        """H + level at the points t, where the integrated ECDF is `sums`."""
        offset = t - self.top
        gain = offset * self.slope
        if self.flat:
            gain = self.height * offset * offset * _second_remainder(gain)
        else:
            np.expm1(gain, out=gain)
            gain *= self.height
        offset *= self.chord
        gain -= offset
        gain -= sums
        return gain

    def best(self, start: int, stop: int, stride: int = 1) -> tuple[float, int]:
        gain = self.gain(self.points[start:stop:stride], self.sums[start:stop:stride])
        best = int(gain.argmax())
        return gain.item(best) - self.level, start + best * stride


def _second_remainder(z: Any) -> Any:
    """(exp z − 1 − z) / z², for |z| ≤ 0.001."""
    return 1 / 2 + z * (1 / 6 + z * (1 / 24 + z * (1 / 120 + z / 720)))


def solve(setting: LogConcave, start: str, *, textbook: bool) -> Iterator[Step]:
    """The steps from one of the three starts: "linear", "feasible" or "unconstrained"."""
    if start == "unconstrained":
        spline = yield from active_set.prune(setting, setting.spiky_start())
        steps = active_set.iterate(setting, spline, textbook=textbook)
        next(steps)  # its start is the last step of the pruning
        yield from steps
        return
    spline = (
        setting.bell_start()
        if start == "feasible"
        else active_set.best_on_nodes(setting, setting.linear_start())
    )
    yield from active_set.iterate(setting, spline, textbook=textbook)
