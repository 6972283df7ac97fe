"""Newton steps for settings whose knots may sit anywhere, and may therefore slide.

Give each piece two values of its own, one at either end. Tying neighbours together gives Newton's step
on fixed knots. Letting the two values at a knot differ by J instead moves the knot to where the two
lines now cross. With a kink of size β that is J/β away, and the sliver in between changes the objective
by −(stiffness/β)·J²/2, which is all that the Hessian needs in addition.

This is our addition to the active-set method of Dümbgen, Mösching and Strähl (arXiv 1808.09340), in which
a knot moves only by being added in one place and dropped in another. A slide is a shortcut and no more:
it must not lower the objective, and the loop still decides by the gains whether a spline is optimal.

Vectors here list the left and then the right end of each piece in turn.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from .sample import Sample
from .setting import OUT_OF_BOUNDS, Candidate, Newton, Setting
from .spline import Array, Spline
from .steps import Step

LEFT_ENDS = slice(0, None, 2)
RIGHT_ENDS = slice(1, None, 2)

# These are empirical. They bear on the speed, and not on what counts as optimal.
STEP_LENGTHS = (1.0, 0.5, 0.2, 0.05, 0.01, 0.001)  # tried in turn, as shares of Newton's step
SUFFICIENT_RISE = 0.01  # Armijo's condition: the share of the rise promised by the gradient that must come
CONTRACTION = 4  # near the optimum, Newton's method should divide the decrement by at least this
FEW_CANDIDATES = 30  # up to which plain Python picks the best quicker than NumPy
FEW_POINTS = 2000  # up to which one pass over the sample is quicker than remembering each piece's sums


class Local(NamedTuple):
    """The objective near a spline, in the values at the left and right end of each piece in turn."""

    objective: float
    gradient: Array
    curvature: Array  # minus the Hessian
    metric: Array  # the curvature that complete data would give


class Piece(NamedTuple):
    """The line through (left, at_left) and (right, at_right)."""

    left: float
    right: float
    at_left: float
    at_right: float

    @property
    def slope(self) -> float:
        return (self.at_right - self.at_left) / (self.right - self.left)

    def __call__(self, x: float) -> float:
        # Go from the nearer end: the value at the other may be huge.
        if x - self.left < self.right - x:
            return self.at_left + self.slope * (x - self.left)
        return self.at_right + self.slope * (x - self.right)


def at_ends(values: list[float] | Array) -> Array:
    """Values at the nodes as values at the ends of the pieces, where each inner node counts twice."""
    return np.asarray(values).repeat(2, axis=0)[1:-1]


def pieces_of(spline: Spline) -> list[Piece]:
    """The spline's pieces from left to right."""
    return list(map(Piece, spline.nodes, spline.nodes[1:], spline.values, spline.values[1:]))


def envelope(pieces: Sequence[Piece], like: Spline, sign: int) -> Spline | None:
    """The maximum (sign +1) or minimum of the pieces' lines, between the outer nodes of `like`.

    None unless their slopes are in order. If they are, each line takes over from the one before where
    they cross. A line that is overtaken before it has itself taken over never shows, and is left out.
    """
    first = like.nodes[0]
    last = like.nodes[-1]
    kept: list[Piece] = []
    starts: list[float] = []
    for piece in pieces:
        start = first
        while kept:
            kink = piece.slope - kept[-1].slope
            if not sign * kink > 0:
                return None
            start = piece.left - (piece.at_left - kept[-1](piece.left)) / kink
            if start > starts[-1]:
                break
            start = first
            del kept[-1], starts[-1]
        if start < last:
            kept.append(piece)
            starts.append(start)
    # At a crossing, the flatter line gives the more accurate value.
    flatter = [a if abs(a.slope) < abs(b.slope) else b for a, b in pairwise(kept)]
    values = [line(start) for line, start in zip(flatter, starts[1:], strict=True)]
    return Spline([*starts, last], [kept[0](first), *values, kept[-1](last)], like.tails)


def best_of_each_piece(spline: Spline, knots: Array, gains: Array, threshold: float) -> list[Candidate]:
    """Of the new knots whose gain exceeds `threshold`, one a piece: neighbours would do the same job."""
    worth = gains > threshold
    knots, gains = knots[worth], gains[worth]
    if len(knots) > FEW_CANDIDATES:
        # Thin them out first, to those that are as good as any of their piece.
        nodes = np.array(spline.nodes)
        pieces = nodes.searchsorted(knots)
        gains = np.where(nodes[pieces] == knots, -np.inf, gains)
        highest = np.full(len(nodes), -np.inf)
        np.maximum.at(highest, pieces, gains)
        leading = gains == highest[pieces]
        knots, gains = knots[leading], gains[leading]
    best: dict[int, Candidate] = {}
    for found in map(Candidate, gains.tolist(), knots.tolist()):
        piece = bisect_left(spline.nodes, found.knot)
        if spline.nodes[piece] != found.knot:
            best[piece] = max(found, best.get(piece, found))
    return list(best.values())


class EndWeights:
    """The weight of each piece's points, shared out linearly to the piece's two ends.

    θ is linear on a piece, so Σ wᵢ θ(xᵢ) is the product of these weights with θ's values at the ends.
    They depend on the nodes alone, and so serve every Newton step until the nodes change.
    """

    def __init__(self, sample: Sample) -> None:
        self._sample = sample
        self._nodes: list[float] = []
        self._shared: Array = np.zeros(0)
        self._known: dict[tuple[int, int], tuple[float, float]] = {}

    def __call__(self, nodes: list[float]) -> Array:
        if nodes is not self._nodes:
            self._shared = self._share_out(nodes)
            self._nodes = nodes
        return self._shared

    def _share_out(self, nodes: list[float]) -> Array:
        """The weight at the left and right end of each piece in turn."""
        points = self._sample.points
        weights = self._sample.weights
        edges = np.array(nodes)
        count = len(nodes) - 1
        cuts = points.searchsorted(edges)
        cuts[-1] = len(points)  # a point on the last node belongs to the last piece
        if len(points) <= FEW_POINTS:
            piece = np.repeat(np.arange(count), cuts[1:] - cuts[:-1])
            total = np.bincount(piece, weights, count)
            moment = np.bincount(piece, weights * (points - edges[piece]), count)
        else:
            total, moment = np.array(list(map(self.sums, nodes, cuts.tolist(), cuts[1:].tolist()))).T
        shared = np.empty(2 * count)
        shared[RIGHT_ENDS] = moment / (edges[1:] - edges[:-1])
        shared[LEFT_ENDS] = total - shared[RIGHT_ENDS]
        return shared

    def cuts(self, nodes: list[float]) -> list[int]:
        """The number of points to the left of each node."""
        return self._sample.points.searchsorted(nodes).tolist()

    def sums(self, origin: float, first: int, stop: int) -> tuple[float, float]:
        """Σ wᵢ and Σ wᵢ (xᵢ − origin) over these points. Running sums would cancel on a narrow piece."""
        if first == stop:
            return 0.0, 0.0
        points = self._sample.points
        # Kept about the first point rather than the origin, the sums outlast a slide within the same gaps.
        if (first, stop) not in self._known:
            weights = self._sample.weights[first:stop]
            offsets = points[first:stop] - points[first]
            self._known[first, stop] = float(weights.sum()), float(weights @ offsets)
        total, moment = self._known[first, stop]
        return total, moment + total * (points.item(first) - origin)


@cache
def _hats(pieces: int) -> Array:
    """What the value at each node adds to the ends of the pieces."""
    return at_ends(np.eye(pieces + 1))


@lru_cache(maxsize=64)
def _hats_and_jumps(movable: tuple[bool, ...]) -> Array:
    """The same, followed by what the jump at each knot that may move adds to them."""
    hats = _hats(len(movable) + 1)
    # The jump at knot k changes only the left end of piece k + 1.
    jumps = np.eye(len(hats))[:, LEFT_ENDS][:, np.flatnonzero(movable) + 1]
    return np.concatenate((hats, jumps), axis=1)


class HasObjective(Protocol):
    """All that `SlidingKnots` itself reads of a setting's expansion."""

    @property
    def objective(self) -> float: ...


L = TypeVar("L", bound=HasObjective)


class SlidingKnots(Setting, Generic[L]):
    """A setting that gets its Newton steps, with fixed or sliding knots, from one `expand`."""

    most_slides = 8  # Newton steps in one slide; empirical
    settled = 1e-15  # knots stop at this decrement: a few epsilons, which the objective cannot show
    _recent: tuple[Spline | None, L | None] = None, None

    def expand(self, spline: Spline) -> L | None:
        """The objective and its first two derivatives; None where it is −∞."""
        raise NotImplementedError

    def objective(self, spline: Spline) -> float:
        """The objective alone. A setting may know it more cheaply than by `expand`."""
        local = self.local(spline)
        return local.objective if local else -np.inf

    def slide_direction(self, spline: Spline, local: L) -> tuple[list[float], float] | None:
        """Newton's step for the ends of the pieces, and its decrement. None if no knot may move."""
        raise NotImplementedError

    def local(self, spline: Spline) -> L | None:
        """`expand`, remembered for the latest spline: an accepted trial is the next step's start."""
        known, local = self._recent
        if spline is not known:
            local = self.expand(spline)
            self._recent = spline, local
        return local

    def slide(self, spline: Spline) -> Iterator[Step]:
        """Newton steps on values and knots together, for as long as they converge well."""
        before = spline
        count = 0
        objective = 0.0
        to_undercut = np.inf
        while count < self.most_slides and (found := self._slide_once(spline, to_undercut)):
            spline, objective, to_undercut = found
            count += 1
        if count:
            yield Step("slide", spline, objective, before, count=count)

    def _slide_once(self, spline: Spline, to_undercut: float) -> tuple[Spline, float, float] | None:
        """The new spline, its objective, and the decrement that the next step has to undercut.

        The objective is not smooth where a knot crosses an observation, so Newton's method can stall.
        Far from the optimum any progress is welcome; near it, a slow step ends the slide.
        """
        local = self.local(spline)
        if not local or len(spline.nodes) == 2:
            return None
        found = self.slide_direction(spline, local)
        if found is None:
            return None
        change, decrement = found
        if not self.settled < decrement < to_undercut:
            return None
        next_to_undercut = np.inf if decrement > self.rough else decrement / CONTRACTION
        nodes = spline.nodes
        ends = [value for pair in pairwise(spline.values) for value in pair]
        noise = self.rounding(spline)
        for length in STEP_LENGTHS:
            moved = [end + length * step for end, step in zip(ends, change, strict=True)]
            pieces = list(map(Piece, nodes, nodes[1:], moved[LEFT_ENDS], moved[RIGHT_ENDS]))
            if trial := envelope(pieces, spline, self.sign):
                trial = self.admit(trial)
                objective = self.objective(trial)
                required = local.objective + SUFFICIENT_RISE * length * decrement - noise
                if objective >= required:
                    return trial, objective, next_to_undercut
            if decrement < noise:  # rounding would hide the rise of a shorter step too
                break
        self._recent = spline, local  # the loop goes on from here, and need not expand it again
        return None


class Sliding(SlidingKnots[Local]):
    """The steps for a Hessian that may couple any two pieces, and so comes as a matrix."""

    def stiffness(self, spline: Spline) -> Array:
        """How the objective resists a sliver at each inner node; NaN for a node that has to stay."""
        raise NotImplementedError

    def solve(self, spline: Spline, local: Local, basis: Array, extra: Array | float) -> Array:
        """Newton's step in the coordinates of `basis`, with `extra` added to the curvature's diagonal."""
        raise NotImplementedError

    def newton(self, spline: Spline) -> Newton:
        """The step on fixed knots, in which the two ends that meet at a knot move as one."""
        local = self.local(spline)
        if not local:
            return OUT_OF_BOUNDS
        basis = _hats(len(spline.nodes) - 1)
        gradient = local.gradient.dot(basis)
        step = self.solve(spline, local, basis, 0.0)
        decrement = float(gradient.dot(step))
        residual = float(abs(gradient).max())
        return Newton(local.objective, step.tolist(), decrement, residual)

    def slide_direction(self, spline: Spline, local: Local) -> tuple[list[float], float] | None:
        """Newton's step for the ends of the pieces, with a jump J at each knot that may move, if any may."""
        with np.errstate(all="ignore"):
            penalty = self.stiffness(spline) / np.maximum(spline.kinks(self.sign), 0)
        # The lines at a flat kink have no crossing to move, and its penalty is not finite.
        movable = np.isfinite(penalty)
        penalty = penalty[movable]
        if not len(penalty):
            return None
        basis = _hats_and_jumps(tuple(movable.tolist()))
        extra = np.zeros(basis.shape[1])
        extra[-len(penalty) :] = penalty
        change = basis.dot(self.solve(spline, local, basis, extra))
        return change.tolist(), float(local.gradient.dot(change))
