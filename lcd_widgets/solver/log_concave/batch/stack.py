"""Many samples laid end to end, and a spline on each, so that one array operation serves them all.

Every sample is moved and scaled to run from 0 to 1, and has one running sum, from the left. That is
plainer than `Sample`, and keeps fewer digits. So a sample that needs them all is left out of the stack.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...spline import Array, Indices, Spline
from ..setting import BELL_HEIGHT, BELL_SLOPE, BELL_WIDTH, bell_levels

Flags = NDArray[np.bool_]

# An error in the running sum enters L times the slopes of φ, which are at most about 1 / (the spread ×
# the weight of an end). While that product is above this limit, rounding costs L about 1e-10 at most.
LEAST_SPREAD_BY_WEIGHT = 1e-6


class Splines(NamedTuple):
    """The nodes of one spline after another."""

    positions: Indices  # in the stack; they increase
    values: Array

    def only(self, kept: Flags) -> Splines:
        return Splines(self.positions[kept], self.values[kept])

    def joined(self, other: Splines) -> Splines:
        """With these nodes added, each in its place."""
        positions = np.concatenate((self.positions, other.positions))
        order = positions.argsort(kind="stable")  # which is quick on runs that are in order
        return Splines(positions[order], np.concatenate((self.values, other.values))[order])


class Stack:
    """The distinct `points` that have weight, each with the `row` it came from and its `Sample.below`."""

    def __init__(self, x: Array, weights: Array) -> None:
        """Each row of x is in order and may have ties. Its weights sum to one, and may be zero."""
        rows = np.arange(len(x))
        kept = weights > 0
        first = kept.argmax(axis=1)
        last = x.shape[1] - 1 - kept[:, ::-1].argmax(axis=1)
        self._ranges = x[rows, last] - x[rows, first]
        points = (x - x[rows, first, None]) / self._ranges[:, None]

        self._cdf = weights.cumsum(axis=1)
        gaps = np.diff(points, axis=1)
        below = np.zeros(x.shape)
        np.cumsum(gaps * self._cdf[:, :-1], axis=1, out=below[:, 1:])
        # At any t, Σ wᵢ |xᵢ − t| = 2 below(t) + mean − t. At t = 1, below(t) = 1 − mean.
        middle = self._reaching(0.5)
        self._means = 1 - below[rows, last]
        self._spreads = 2 * below[rows, middle] + self._means - points[rows, middle]

        lighter_end = np.minimum(weights[rows, first], weights[rows, last])
        kept &= (self._spreads * lighter_end > LEAST_SPREAD_BY_WEIGHT)[:, None]
        cells = np.flatnonzero(kept)
        # Of tied points the first stands for all. A row ends at 1 and the next starts at 0, so those differ.
        self._cells = cells[np.diff(points.take(cells), prepend=1.0) != 0]
        self._x = x
        self.row = self._cells // x.shape[1]
        self.points = points.take(self._cells)
        self.below = below.take(self._cells)

    def bell_start(self) -> Splines:
        """`LogConcave.bell_start` for every sample."""
        length = self._x.shape[1]
        is_node = (self.points == 0) | (self.points == 1)
        rows = self.row[self.points == 0]
        for level in bell_levels(length):
            cells = rows * length + self._reaching(level)[rows]
            is_node[self._cells.searchsorted(cells, side="right") - 1] = True
        positions = np.flatnonzero(is_node)
        row = self.row[positions]
        spread = self._spreads[row]
        distance = (self.points[positions] - self._means[row]) / spread
        return Splines(positions, BELL_HEIGHT - np.log(spread) - BELL_SLOPE * np.hypot(BELL_WIDTH, distance))

    def unstacked(self, splines: Splines) -> list[Spline | None]:
        """The spline of each row, in the units of its data. None for a row that has no nodes."""
        row = self.row[splines.positions]
        nodes = self._x.flat[self._cells[splines.positions]].tolist()
        values = (splines.values - np.log(self._ranges[row])).tolist()
        cuts = row.searchsorted(np.arange(len(self._x) + 1)).tolist()
        return [Spline(nodes[a:b], values[a:b]) if a < b else None for a, b in pairwise(cuts)]

    def _reaching(self, level: float) -> Indices:
        """The first column at which 𝔽 reaches the level, in each row."""
        return (self._cdf >= level).argmax(axis=1)
