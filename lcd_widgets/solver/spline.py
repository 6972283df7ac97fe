"""Continuous piecewise linear functions, the iterates of every method."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


class Spline(NamedTuple):
    """The function that interpolates `values` at the increasing `nodes`.

    Only inner nodes are kinks. An outer node is an end of the domain, beyond which the function is
    −∞, unless its side of `tails` is true: then it merely anchors a piece that goes on for ever.
    The entries are plain floats because, with a few dozen of them, `math` is faster than NumPy.
    """

    nodes: list[float]
    values: list[float]
    tails: tuple[bool, bool] = (False, False)

    def __call__(self, x: ArrayLike) -> Array:
        x, nodes, values = np.asarray(x, dtype=float), np.array(self.nodes), np.array(self.values)
        # Go from the nearest node: the value at the other end of the piece may be huge.
        nearest = (nodes[:-1] + np.diff(nodes) / 2).searchsorted(x)
        offset = x - nodes[nearest]
        slope = np.array(self.slopes())[np.clip(nearest - (offset < 0), 0, len(nodes) - 2)]
        low, high = self.domain
        with np.errstate(invalid="ignore", over="ignore"):
            value = values[nearest] + np.where((slope == 0) & np.isinf(x), 0.0, slope * offset)
        return np.where((x < low) | (x > high), -np.inf, value)

    @property
    def knots(self) -> Array:
        """The kinks and the finite ends of the domain."""
        return np.array(self.nodes[self.tails[0] : len(self.nodes) - self.tails[1]], dtype=float)

    @property
    def domain(self) -> tuple[float, float]:
        return -np.inf if self.tails[0] else self.nodes[0], np.inf if self.tails[1] else self.nodes[-1]

    def slopes(self) -> list[float]:
        nodes, values = self.nodes, self.values
        return [(values[j + 1] - values[j]) / (nodes[j + 1] - nodes[j]) for j in range(len(nodes) - 1)]

    def kinks(self, sign: int) -> list[float]:
        """The change of slope at each inner node, times `sign` (+1 for convex, −1 for concave)."""
        slopes = self.slopes()
        return [sign * (slopes[j + 1] - slopes[j]) for j in range(len(slopes) - 1)]

    def with_values(self, values: list[float]) -> Spline:
        return Spline(self.nodes, values, self.tails)

    def moved(self, direction: list[float], step: float) -> Spline:
        values = [value + step * change for value, change in zip(self.values, direction, strict=True)]
        return Spline(self.nodes, values, self.tails)

    def shifted(self, constant: float) -> Spline:
        return self.with_values([value + constant for value in self.values])

    def with_knots(self, knots: Iterable[float]) -> Spline:
        """The same function with further inner nodes, each with a flat kink."""
        nodes, values = self.nodes.copy(), self.values.copy()
        for knot in knots:
            j = bisect_left(nodes, knot)
            if nodes[j] != knot:
                near, far = (j - 1, j) if knot - nodes[j - 1] < nodes[j] - knot else (j, j - 1)
                share = (knot - nodes[near]) / (nodes[far] - nodes[near])
                values.insert(j, values[near] + share * (values[far] - values[near]))
                nodes.insert(j, knot)
        return Spline(nodes, values, self.tails)

    def without(self, positions: Collection[int]) -> Spline:
        kept = [j for j in range(len(self.nodes)) if j not in positions]
        return Spline([self.nodes[j] for j in kept], [self.values[j] for j in kept], self.tails)

    def tidied(self) -> Spline:
        """The same function, to rounding, without the nodes at which it does not bend."""
        nodes, values = self.nodes, self.values
        flat, left = set(), 0
        for j in range(1, len(nodes) - 1):
            share = (nodes[j] - nodes[left]) / (nodes[j + 1] - nodes[left])
            chord = (1 - share) * values[left] + share * values[j + 1]
            if abs(values[j] - chord) <= 1e-12 + 1e-15 * abs(chord):
                flat.add(j)
            else:
                left = j
        return self.without(flat) if flat else self
