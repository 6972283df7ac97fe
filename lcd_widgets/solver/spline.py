"""Continuous piecewise linear functions, the iterates of every method.

A spline on given nodes is a member of 𝒢(I) in Section 3.2 of Dümbgen, Hüsler and Rufibach
(arXiv:0707.4643). As there, it is stored by its values on the nodes alone. Unlike there, it may have
endless tails, for the density ratios and for censored data.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

# A node this close to its neighbours' chord is no knot. Both are empirical.
FLAT_ABSOLUTE = 1e-12  # in a log-density, and so the relative change of the density
FLAT_RELATIVE = 1e-15  # a few machine epsilons, for values too large to resolve the former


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
        x = np.asarray(x, dtype=float)
        nodes, values = np.array(self.nodes), np.array(self.values)
        # Go from the nearest node: the value at the other end of the piece may be huge.
        nearest = (nodes[:-1] + np.diff(nodes) / 2).searchsorted(x)
        offset = x - nodes[nearest]
        piece = np.where(offset < 0, nearest - 1, nearest)
        slope = np.array(self.slopes()).take(piece, mode="clip")  # the outer pieces go on
        low, high = self.domain
        with np.errstate(invalid="ignore", over="ignore"):
            # A level tail keeps its value at infinity, where the product would be 0 · ∞.
            value = values[nearest] + np.where((slope == 0) & np.isinf(x), 0.0, slope * offset)
        return np.where((x < low) | (x > high), -np.inf, value)

    def at(self, x: float) -> float:
        """The value at one finite point, with the outer pieces continued. For a few points this is quicker."""
        nodes, values, _ = self
        j = bisect_left(nodes, x, 1, len(nodes) - 1)
        near = j - 1 if x - nodes[j - 1] <= nodes[j] - x else j
        return values[near] + (values[j] - values[j - 1]) / (nodes[j] - nodes[j - 1]) * (x - nodes[near])

    @property
    def knots(self) -> Array:
        """The kinks and the finite ends of the domain."""
        left_tail, right_tail = self.tails
        start = 1 if left_tail else 0
        stop = len(self.nodes) - 1 if right_tail else len(self.nodes)
        return np.array(self.nodes[start:stop], dtype=float)

    @property
    def domain(self) -> tuple[float, float]:
        left_tail, right_tail = self.tails
        low = -np.inf if left_tail else self.nodes[0]
        high = np.inf if right_tail else self.nodes[-1]
        return low, high

    def slopes(self) -> list[float]:
        nodes, values = self.nodes, self.values
        return [(values[j + 1] - values[j]) / (nodes[j + 1] - nodes[j]) for j in range(len(nodes) - 1)]

    def kinks(self, sign: int) -> list[float]:
        """The change of slope at each inner node, times `sign` (+1 for convex, −1 for concave).

        The spline is feasible if none is negative: the constraints (13).
        """
        slopes = self.slopes()
        return [sign * (slopes[j + 1] - slopes[j]) for j in range(len(slopes) - 1)]

    def with_values(self, values: list[float]) -> Spline:
        return Spline(self.nodes, values, self.tails)

    def moved(self, direction: list[float], step: float) -> Spline:
        """The values plus `step` times `direction`, on the same nodes."""
        values = [value + step * change for value, change in zip(self.values, direction, strict=True)]
        return Spline(self.nodes, values, self.tails)

    def shifted(self, constant: float) -> Spline:
        """The function plus a constant, which multiplies its mass by exp(constant)."""
        return self.with_values([value + constant for value in self.values])

    def with_knots(self, knots: Iterable[float]) -> Spline:
        """The same function with further inner nodes, each with a flat kink."""
        nodes, values = self.nodes.copy(), self.values.copy()
        for knot in knots:
            j = bisect_left(nodes, knot)
            if nodes[j] != knot:
                # As in evaluation, the nearer node keeps the more digits.
                near, far = (j - 1, j) if knot - nodes[j - 1] < nodes[j] - knot else (j, j - 1)
                share = (knot - nodes[near]) / (nodes[far] - nodes[near])
                values.insert(j, values[near] + share * (values[far] - values[near]))
                nodes.insert(j, knot)
        return Spline(nodes, values, self.tails)

    def without(self, positions: Collection[int]) -> Spline:
        """With the nodes at these positions left out, and chords across the gaps."""
        nodes, values = self.nodes.copy(), self.values.copy()
        for j in sorted(positions, reverse=True):
            del nodes[j], values[j]
        return Spline(nodes, values, self.tails)

    def tidied(self) -> Spline:
        """The same function, to rounding, without the nodes at which it does not bend."""
        nodes, values = self.nodes, self.values
        flat = set()
        left = 0  # the last node that stays
        for j in range(1, len(nodes) - 1):
            share = (nodes[j] - nodes[left]) / (nodes[j + 1] - nodes[left])
            chord = (1 - share) * values[left] + share * values[j + 1]
            if abs(values[j] - chord) <= FLAT_ABSOLUTE + FLAT_RELATIVE * abs(chord):
                flat.add(j)
            else:
                left = j
        return self.without(flat) if flat else self
