"""The log-concave setting: concave φ, Lebesgue measure, knots at data points.

This is Section 3.2 of Dümbgen, Hüsler and Rufibach (arXiv:0707.4643). On fixed knots,

    L(φ) = Σ pⱼ φⱼ − Σ δⱼ J(φⱼ, φⱼ₊₁) + 1,

where φⱼ are the values on the nodes, δⱼ the widths of the pieces, and pⱼ (the paper's pₛ(I)) the data's
weight shared out to the nodes. A value enters only the two pieces beside it, so the Hessian is
tridiagonal (Section 6). The J functions are in `measures.lebesgue`, and H of (15) is in `gain`.

Departures from the paper
-------------------------
- The pⱼ come from the sample's running sums, so that the cost of a Newton step does not grow with it.
- An outer piece may be an endless tail, which the M-step for censored data needs.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from .. import active_set
from ..measures.lebesgue import MAX_EXPONENT, peak_to_average, piece_moments, tail_moments
from ..sample import Sample
from ..setting import OUT_OF_BOUNDS, TERM_ROUNDING, Candidate, Newton, Setting
from ..spline import Array, Spline
from ..steps import Step, last_of
from .gain import Piece

# The fast form looks for knots at a decrement of ROUGH / m^ROUGH_POWER, for m points: the larger the
# sample, the smaller the gains that must be told apart. Both are empirical.
ROUGH = 0.1
ROUGH_POWER = 1.5

# The bell start has BELL_KNOTS · m^BELL_POWER inner knots, and is a hyperbola in units of the spread.
# These are empirical. They change the path, and not the maximiser.
BELL_KNOTS = 1.3
BELL_POWER = 0.25
BELL_MOST_KNOTS = 12
BELL_SLOPE = 2  # of its straight tails
BELL_WIDTH = 3  # of its round top
BELL_HEIGHT = 4.93  # gives the hyperbola about mass one: −log(6 K₁(6)) = 4.82, and chords lie below it

# The fast form starts from a line if the mean is within this many spreads of an end. An exponential's is
# 1 / log 2 = 1.44 from it. Such data keep few of a bell's knots, and each costs a step to drop.
LINE_REACH = 1.5
LINE_FEWEST = 500  # points; on fewer the bell costs little, and is more instructive. Chosen

# Far below anything that matters, and far above underflow: they only keep a division finite.
LEAST_SHARE = 1e-100  # of the range, between the mean and an end
LEAST_PIVOT = 1e-200  # where exp φ has underflowed

# A running sum of equal weights can err the same way at every term, by up to a quarter of an epsilon.
SUM_ROUNDING = 5.6e-17

# When to trust a difference of running sums. Both are empirical.
MOST_WIDTHS = 1e3  # the sums are at most this many widths of the piece, which costs three digits
LEAST_REMAINDER = 1e-7  # the result is at least this share of its terms, which costs seven


def bell_levels(size: int) -> list[float]:
    """The quantiles at which the bell start bends, for this many points."""
    count = min(int(BELL_KNOTS * size**BELL_POWER), BELL_MOST_KNOTS)
    # Chebyshev's points crowd towards 0 and 1, where quantiles lie far apart.
    return [0.5 - 0.5 * math.cos(math.pi * (j + 0.5) / count) for j in range(count)]


class LogConcave(Setting):
    """L and its derivatives for one sample."""

    sign = -1

    def __init__(self, sample: Sample) -> None:
        """For a spline with a tail, the outermost point on that side stands for all weight in the tail."""
        self.sample = sample
        self.scale = sample.spread
        self.rough = ROUGH / len(sample.points) ** ROUGH_POWER
        # Most knots and pieces outlast a round, and the nodes stay the same through many Newton steps.
        self._positions: dict[float, int] = {}
        self._pieces: dict[tuple[float, float], tuple[float, float]] = {}
        self._nodes: list[float] = []
        self._weights: list[float] = []

    def linear_start(self) -> Spline:
        """A straight line with mass one and nearly the right mean, from which to find the start of Table 2."""
        sample = self.sample
        ends = [float(sample.points[0]), float(sample.points[-1])]
        width = ends[1] - ends[0]
        mean_to_right = max(float(sample.below[-1]), LEAST_SHARE * width)
        mean_to_left = max(float(sample.above[0]), LEAST_SHARE * width)
        # A steep exponential has its mean 1 / |slope| from its higher end, and a flat one in the middle.
        # This rise is right in both limits.
        rise = width / mean_to_right - width / mean_to_left
        top = math.log(peak_to_average(abs(rise)) / width)
        return Spline(ends, [top - max(rise, 0), top + min(rise, 0)])

    def bell_start(self) -> Spline:
        """A bell on a few quantiles, as the ψₒ of Table 1.

        Its tails are straight, unlike a Gaussian's, so that no outlier starts absurdly low.
        """
        sample = self.sample
        size = len(sample.points)
        positions = sorted({0, *sample.cdf[:-1].searchsorted(bell_levels(size)).tolist(), size - 1})
        nodes = sample.points[positions].tolist()
        self._positions.update(zip(nodes, positions, strict=True))
        centre = sample.mean
        top = BELL_HEIGHT - math.log(self.scale)
        values = [top - BELL_SLOPE * math.hypot(BELL_WIDTH, (node - centre) / self.scale) for node in nodes]
        return Spline(nodes, values)

    def quick_start(self) -> Spline:
        """The bell or, for many points that fall away from one end as an exponential does, the line."""
        sample = self.sample
        if len(sample.points) < LINE_FEWEST:
            return self.bell_start()
        mean_to_end = min(sample.above.item(0), sample.below.item(-1))
        return self.linear_start() if mean_to_end < LINE_REACH * self.scale else self.bell_start()

    def spiky_start(self) -> Spline:
        """For Table 3: a knot at every point, at the height of a histogram with one point in each bar."""
        points = self.sample.points
        gaps = np.diff(points, prepend=points[0], append=points[-1])
        return Spline(points.tolist(), np.log(2 * self.sample.weights / (gaps[1:] + gaps[:-1])).tolist())

    def newton(self, spline: Spline) -> Newton:
        """L, and the solution of −Hessian · direction = gradient, by the formulas of Section 6.

        The system is tridiagonal and positive definite, so Gaussian elimination needs no pivoting. The
        row of node j is complete once piece j is integrated, so one sweep builds and eliminates it:
        this is the innermost loop of a fit.
        """
        nodes, values, (left_tail, right_tail) = spline
        if nodes is not self._nodes:
            self._nodes = nodes
            self._weights = self._node_weights(nodes)
        weights = self._weights
        last = len(nodes) - 1
        if not max(values) < MAX_EXPONENT:
            return OUT_OF_BOUNDS
        # A tail that does not fall has infinite mass.
        tails = []
        if left_tail:
            if values[0] >= values[1]:
                return OUT_OF_BOUNDS
            tails.append(0)
        if right_tail:
            if values[last] >= values[last - 1]:
                return OUT_OF_BOUNDS
            tails.append(last - 1)

        objective = 1.0
        residual = decrement = 0.0
        # What the piece before a node hands on to its row: δ J₀₁, δ J₀₂, and the effect of elimination.
        carried = curvature = eliminated = 0.0
        direction = []
        factors = []
        for j in range(last):
            left, right = values[j], values[j + 1]
            weight = weights[j]
            top = left if left > right else right
            fall = abs(right - left)
            mass, first, second = tail_moments(fall) if j in tails else piece_moments(fall)
            size = (nodes[j + 1] - nodes[j]) * math.exp(top)
            mass *= size
            first *= size
            second *= size
            objective += weight * left - mass

            # The lower node pulls on the piece with the weight u, and the higher with 1 − u. Integrals
            # of these make the gradient, and integrals of their products the Hessian.
            coupling = first - second  # δ J₁₁
            if left > right:
                gradient = weight - carried - mass + first
                pivot = curvature + mass - first - coupling
                carried = first
                curvature = second
            else:
                gradient = weight - carried - first
                pivot = curvature + second
                carried = mass - first
                curvature = carried - coupling
            if abs(gradient) > residual:
                residual = abs(gradient)

            # Eliminate node j from the next row.
            pivot += LEAST_PIVOT
            gradient -= eliminated
            change = gradient / pivot
            factor = coupling / pivot
            decrement += gradient * change
            direction.append(change)
            factors.append(factor)
            curvature -= factor * coupling
            eliminated = factor * gradient

        # The last node has no piece to its right.
        objective += weights[last] * values[last]
        if not objective > -math.inf:
            return OUT_OF_BOUNDS
        gradient = weights[last] - carried
        change = (gradient - eliminated) / (curvature + LEAST_PIVOT)
        decrement += (gradient - eliminated) * change
        direction.append(change)

        # Back substitution.
        for j in range(last - 1, -1, -1):
            change = direction[j] - factors[j] * change
            direction[j] = change
        return Newton(objective, direction, decrement, max(residual, abs(gradient)))

    def candidates(self, spline: Spline, *, thorough: bool) -> list[Candidate]:
        """The maximum of H on each piece. Only data points are tried: the maximiser bends nowhere else."""
        sample = self.sample
        found = []
        positions = map(self._position, spline.nodes)
        for j, (first, last) in enumerate(pairwise(positions)):
            if last - first < 2:
                continue  # no point lies inside
            piece = Piece(sample, spline, j, first, last)
            gain, best = piece.best(thorough)
            if gain > piece.noise:
                knot = sample.points.item(best)
                self._positions[knot] = best
                found.append(Candidate(gain, knot))
        return found

    def rounding(self, spline: Spline) -> float:
        """The pⱼ of other nodes carry other errors of the running sums, which L multiplies by φ."""
        top = abs(max(spline.values))
        return TERM_ROUNDING * (top + len(spline.nodes)) + SUM_ROUNDING * len(self.sample.points) * top

    def gain(self, spline: Spline, t: Array) -> Array:
        """H at any increasing points; zero outside the outer nodes."""
        gain = np.zeros(len(t))
        positions = self.sample.points.searchsorted(spline.nodes).tolist()
        cuts = t.searchsorted(spline.nodes)
        for j in np.flatnonzero(np.diff(cuts)).tolist():
            piece = Piece(self.sample, spline, j, positions[j], positions[j + 1])
            part = slice(cuts[j], cuts[j + 1])
            gain[part] = piece.gain(t[part])
        return gain

    def _position(self, node: float) -> int:
        """Which of the sample's points this node is."""
        if (position := self._positions.get(node)) is None:
            position = self._positions[node] = int(self.sample.points.searchsorted(node))
        return position

    def _node_weights(self, nodes: list[float]) -> list[float]:
        """The pₛ(I) of Section 3.2: the data's weight, shared out linearly to the nodes."""
        weights = []
        carried = self.sample.weights.item(0)
        for piece in pairwise(nodes):
            if (shares := self._pieces.get(piece)) is None:
                shares = self._pieces[piece] = self._shares(*piece)
            to_left, to_right = shares
            weights.append(carried + to_left)
            carried = to_right
        weights.append(carried)
        return weights

    def _shares(self, left: float, right: float) -> tuple[float, float]:
        """What the points in (left, right] give to either end.

        Summing by parts, with `level` the average of 𝔽 over the piece, these are level − 𝔽(left) and
        𝔽(right) − level. In the right half of the sample 1 − 𝔽 keeps more digits, and is used instead.
        """
        sample = self.sample
        first, last = self._position(left), self._position(right)
        width = right - left
        if last == first + 1:
            return 0.0, sample.weights.item(last)
        below, above = sample.below.item(last), sample.above.item(first)
        if min(below, above) < MOST_WIDTHS * width:
            if below < above:
                level = (below - sample.below.item(first)) / width
                to_left = level - sample.cdf.item(first)
                to_right = sample.cdf.item(last) - level
            else:
                level = (above - sample.above.item(last)) / width
                to_left = sample.tail.item(first + 1) - level
                to_right = level - (sample.tail.item(last) - sample.weights.item(last))
            if min(to_left, to_right) > LEAST_REMAINDER * level:
                return to_left, to_right
        # Differences of the running sums would cancel, so add up the piece's own points.
        inside = slice(first + 1, last + 1)
        points, weights = sample.points[inside], sample.weights[inside]
        return float(weights @ (right - points)) / width, float(weights @ (points - left)) / width


def solve(setting: LogConcave, start: str, *, textbook: bool) -> Iterator[Step]:
    """The steps from one of three starts: "feasible" (Table 1), "linear" (2) or "unconstrained" (3)."""
    if start == "unconstrained":
        spline = yield from active_set.prune(setting, setting.spiky_start())
    elif start == "feasible":
        spline = setting.bell_start() if textbook else setting.quick_start()
    else:
        spline = active_set.best_on_nodes(setting, setting.linear_start())
    steps = active_set.iterate(setting, spline, textbook=textbook)
    if start == "unconstrained":
        next(steps)  # its start is the last step of the pruning
    yield from steps


def best_fit(sample: Sample) -> Step:
    """The last step of the fast form, for callers that need no other."""
    return last_of(solve(LogConcave(sample), "feasible", textbook=False))
