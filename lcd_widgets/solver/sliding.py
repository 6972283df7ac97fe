"""Newton steps for settings whose knots may sit anywhere, and may therefore slide.

Give each piece two values of its own, one at either end. Tying neighbours together gives Newton's step
on fixed knots. Letting the two values at a knot differ by J instead moves the knot to where the two
lines now cross. With a kink of size β that is J/β away, and the sliver in between changes the objective
by −(stiffness/β)·J²/2, which is all that the Hessian needs in addition.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from .active_set import OUT_OF_BOUNDS, Candidate, Newton, Setting
from .sample import Sample
from .spline import Array, Spline
from .steps import Step

SETTLED = 1e-15  # a decrement at which knots stop sliding


class Local(NamedTuple):
    """The objective near a spline, in the values at the left and right end of each piece in turn."""

    objective: float
    gradient: Array
    curvature: Array  # minus the Hessian
    metric: Array  # the curvature that complete data would give


class Piece(NamedTuple):
    left: float
    right: float
    at_left: float
    at_right: float

    @property
    def slope(self) -> float:
        return (self.at_right - self.at_left) / (self.right - self.left)

    def __call__(self, x: float) -> float:
        if x - self.left < self.right - x:
            return self.at_left + self.slope * (x - self.left)
        return self.at_right + self.slope * (x - self.right)


def pieces_of(spline: Spline) -> list[Piece]:
    return list(map(Piece, spline.nodes, spline.nodes[1:], spline.values, spline.values[1:]))


def envelope(pieces: Sequence[Piece], like: Spline, sign: int) -> Spline | None:
    """The maximum (sign +1) or minimum of the pieces' lines, between the outer nodes of `like`.

    None unless their slopes are in order.
    """
    first, last = like.nodes[0], like.nodes[-1]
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
    crossings = zip(kept, kept[1:], starts[1:], strict=False)
    values = [(a if abs(a.slope) < abs(b.slope) else b)(start) for a, b, start in crossings]
    return Spline([*starts, last], [kept[0](first), *values, kept[-1](last)], like.tails)


def blocks(left_left: Array, left_right: Array, right_right: Array) -> Array:
    """The block-diagonal matrix of each piece's integrals of products of its two basis functions."""
    count = 2 * len(left_left)
    matrix = np.zeros(count * count)
    matrix[:: 2 * count + 2] = left_left
    matrix[1 :: 2 * count + 2] = matrix[count :: 2 * count + 2] = left_right
    matrix[count + 1 :: 2 * count + 2] = right_right
    return matrix.reshape(count, count)


def best_of_each_piece(spline: Spline, knots: Array, gains: Array, threshold: float) -> list[Candidate]:
    best: dict[int, Candidate] = {}
    worth = gains > threshold
    for found in map(Candidate, gains[worth].tolist(), knots[worth].tolist()):
        piece = bisect_left(spline.nodes, found.knot)
        if spline.nodes[piece] != found.knot:
            best[piece] = max(found, best.get(piece, found))
    return list(best.values())


class EndWeights:
    """The weight of each piece's points, shared out linearly to the piece's two ends."""

    def __init__(self, sample: Sample) -> None:
        self._sample = sample
        self._recent: tuple[list[float], Array] = [], np.zeros(0)
        self._known: dict[tuple[int, int], tuple[float, float]] = {}

    def __call__(self, nodes: list[float]) -> Array:
        if nodes is not self._recent[0]:
            points, weights, edges = self._sample.points, self._sample.weights, np.array(nodes)
            cuts = points.searchsorted(edges)
            cuts[-1] = len(points)
            if len(points) <= 2000:
                piece = np.repeat(np.arange(len(nodes) - 1), cuts[1:] - cuts[:-1])
                total = np.bincount(piece, weights, len(nodes) - 1)
                moment = np.bincount(piece, weights * (points - edges[piece]), len(nodes) - 1)
            else:
                total, moment = np.array(list(map(self._sums, nodes, cuts.tolist(), cuts[1:].tolist()))).T
            shared = np.empty(2 * len(total))
            shared[1::2] = moment / (edges[1:] - edges[:-1])
            shared[::2] = total - shared[1::2]
            self._recent = nodes, shared
        return self._recent[1]

    def _sums(self, origin: float, first: int, stop: int) -> tuple[float, float]:
        """Σ wᵢ and Σ wᵢ (xᵢ − origin) over these points. Running sums would cancel on a narrow piece."""
        if first == stop:
            return 0.0, 0.0
        points = self._sample.points
        if (sums := self._known.get((first, stop))) is None:
            part = self._sample.weights[first:stop]
            sums = self._known[first, stop] = (
                float(part.sum()),
                float(part @ (points[first:stop] - points[first])),
            )
        return sums[0], sums[1] + sums[0] * (points.item(first) - origin)


@cache
def _hats(pieces: int, flat_start: bool) -> tuple[Array, Array]:
    """What each free value adds to the nodes, and to the ends of the pieces."""
    to_nodes = np.eye(pieces + 1)
    if flat_start:
        to_nodes = to_nodes[:, 1:].copy()
        to_nodes[0, 0] = 1
    return to_nodes, np.repeat(to_nodes, 2, axis=0)[1:-1]


class Sliding(Setting):
    flat_start = False  # the first piece has to stay level
    most_slides = 8  # Newton steps in one slide
    _recent: tuple[Spline | None, Local | None] = None, None

    def expand(self, spline: Spline) -> Local | None:
        """None where the objective is −∞."""
        raise NotImplementedError

    def stiffness(self, spline: Spline) -> Array:
        """For each inner node; NaN for one that has to stay."""
        raise NotImplementedError

    def admit(self, spline: Spline) -> Spline:
        """A slid spline, adjusted to the setting's rules."""
        return spline

    def solve(self, spline: Spline, local: Local, basis: Array, extra: Array | float) -> Array:
        """Newton's step in the coordinates of `basis`, with `extra` added to the curvature's diagonal."""
        raise NotImplementedError

    def local(self, spline: Spline) -> Local | None:
        if spline is not self._recent[0]:
            with np.errstate(all="ignore"):
                self._recent = spline, self.expand(spline)
        return self._recent[1]

    def newton(self, spline: Spline) -> Newton:
        if not (local := self.local(spline)):
            return OUT_OF_BOUNDS
        to_nodes, basis = _hats(len(spline.nodes) - 1, self.flat_start)
        gradient, step = local.gradient @ basis, self.solve(spline, local, basis, 0.0)
        return Newton(
            local.objective, (to_nodes @ step).tolist(), float(gradient @ step), float(abs(gradient).max())
        )

    def slide(self, spline: Spline) -> Iterator[Step]:
        """Newton steps on values and knots together, for as long as they converge well."""
        before, count, objective, last = spline, 0, 0.0, np.inf
        while count < self.most_slides and (found := self._slide_once(spline, last)):
            spline, objective, last = found
            count += 1
        if count:
            yield Step("slide", spline, objective, before, count=count)

    def _slide_once(self, spline: Spline, most: float) -> tuple[Spline, float, float] | None:
        """The new spline, its objective, and the decrement that the next step has to undercut."""
        local = self.local(spline)
        if not local or len(spline.nodes) == 2:
            return None
        with np.errstate(all="ignore"):
            penalty = self.stiffness(spline) / np.maximum(spline.kinks(self.sign), 0)
        if not len(free := np.flatnonzero(np.isfinite(penalty))):
            return None
        hats = _hats(len(spline.nodes) - 1, self.flat_start)[1]
        basis = np.concatenate((hats, np.eye(len(hats))[:, 2 * free + 2]), axis=1)
        change = basis @ self.solve(
            spline, local, basis, np.concatenate((np.zeros(hats.shape[1]), penalty[free]))
        )
        decrement = float(local.gradient @ change)
        if not SETTLED < decrement < most:
            return None
        nodes, ends, noise = spline.nodes, np.repeat(spline.values, 2)[1:-1], self.rounding(spline)
        for step in (1.0, 0.5, 0.2, 0.05, 0.01, 0.001):
            moved = (ends + step * change).tolist()
            if trial := envelope(
                list(map(Piece, nodes, nodes[1:], moved[::2], moved[1::2])), spline, self.sign
            ):
                at_trial = self.local(trial := self.admit(trial))
                if at_trial and at_trial.objective >= local.objective + 0.01 * step * decrement - noise:
                    return trial, at_trial.objective, np.inf if decrement > self.rough else decrement / 4
            if decrement < noise:
                break
        self._recent = spline, local
        return None
