"""A weighted sample, with the running sums that let a Newton step ignore its size.

The points and weights are the xᵢ and pᵢ of (1) in Dümbgen, Hüsler and Rufibach (arXiv:0707.4643). The
paper sums over them for each set of knots (Section 3.2). We sum once: all that L and H need of the data
is the integral of their distribution function 𝔽.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from .spline import Array, Spline

MANY = 1000  # points, beyond which a running sum costs more than a look at the weights; empirical
FEW_POINTS = 16  # up to which plain floats evaluate a spline quicker than NumPy; empirical
CHUNK = 65536  # points at a time in an average, half a megabyte an array; empirical


class Sample:
    """Distinct increasing `points` (xᵢ) with positive `weights` (wᵢ) that sum to one.

    Each running sum comes in two versions, one from either end, so that both tails keep their digits.
    Only differences of points are ever used, which makes every result independent of the origin.
    """

    def __init__(self, points: Array, weights: Array) -> None:
        self.points = points
        self.weights = weights

    @cached_property
    def cdf(self) -> Array:
        """The weight at or below each point."""
        return self.weights.cumsum()

    @cached_property
    def tail(self) -> Array:
        """The weight at or above each point."""
        if len(self.weights) > MANY and (self.weights == self.weights[0]).all():
            return self.cdf[::-1]  # the same sums, at no cost in time or memory
        return self.weights[::-1].cumsum()[::-1]

    @cached_property
    def below(self) -> Array:
        """Σ wᵢ (t − xᵢ)₊ at each point t: the integrated distribution function."""
        # Each gap adds its width times 𝔽. No term is negative, so nothing cancels.
        total = np.empty(len(self.points))
        total[0] = 0
        np.subtract(self.points[1:], self.points[:-1], out=total[1:])
        total[1:] *= self.cdf[:-1]
        return total.cumsum(out=total)

    @cached_property
    def above(self) -> Array:
        """Σ wᵢ (xᵢ − t)₊ at each point t: the mirror image of `below`."""
        total = np.empty(len(self.points))
        total[-1] = 0
        np.subtract(self.points[1:], self.points[:-1], out=total[:-1])
        total[:-1] *= self.tail[1:]
        total[::-1].cumsum(out=total[::-1])
        return total

    @cached_property
    def middle(self) -> int:
        """The position of the median."""
        return min(int(self.cdf.searchsorted(0.5)), len(self.points) - 1)

    @cached_property
    def spread(self) -> float:
        """The mean distance from the median. Outliers inflate it just as they widen a log-concave fit."""
        return self.below.item(self.middle) + self.above.item(self.middle)

    @property
    def mean(self) -> float:
        """Measured from the median, since x − t = (x − t)₊ − (t − x)₊."""
        return float(self.points[self.middle] + (self.above[self.middle] - self.below[self.middle]))

    @property
    def variance(self) -> float:
        offsets = self.points - self.points[self.middle]
        offsets -= self.weights @ offsets
        return float(self.weights @ offsets**2)

    def average(self, function: Callable[[Array], Array]) -> float:
        """Σ wᵢ function(xᵢ), a part at a time so that a large sample needs no large temporary arrays."""
        parts = (slice(start, start + CHUNK) for start in range(0, len(self.points), CHUNK))
        return math.fsum(self.weights[part] @ function(self.points[part]) for part in parts)

    def average_of(self, spline: Spline) -> float:
        """Σ wᵢ spline(xᵢ); −∞ if a point lies outside its domain."""
        if len(self.points) > FEW_POINTS:
            return self.average(spline.__call__)
        low, high = spline.domain
        terms = zip(self.points.tolist(), self.weights.tolist(), strict=True)
        return sum(weight * spline.at(x) if low <= x <= high else -math.inf for x, weight in terms)

    def cdf_at(self, t: Array) -> Array:
        """𝔽 at any t."""
        count = self.points.searchsorted(t, side="right")
        return np.where(count > 0, self.cdf[count - 1], 0.0)

    def above_at(self, t: Array) -> Array:
        """`above` at any t. It is linear between the points, and has slope −1 left of them all."""
        return np.interp(t, self.points, self.above) + np.maximum(self.points[0] - t, 0)

    def quantiles(self, levels: Array) -> Array:
        """The first point at which 𝔽 reaches each level. Rounding may leave 𝔽 just short of one."""
        return self.points[np.minimum(self.cdf.searchsorted(levels), len(self.points) - 1)]


def pool(x: Array, weights: Array | None) -> tuple[Array, Array]:
    """The distinct values that have weight, in order, and the total weight of each."""
    if weights is None:
        return pool_in_order(np.sort(x), None)
    order = np.flatnonzero(weights)
    order = order[x[order].argsort()]
    return pool_in_order(x[order], weights[order])


def pool_in_order(x: Array, weights: Array | None) -> tuple[Array, Array]:
    """The same, for values that are in order and all have weight."""
    fresh = x[1:] != x[:-1]
    if fresh.all():
        if weights is None:
            weights = np.broadcast_to(1.0, x.shape)  # ones that take no memory
        return x, weights
    edges = np.concatenate(([0], fresh.nonzero()[0] + 1, [len(x)]))
    starts = edges[:-1]
    if weights is None:
        return x[starts], (edges[1:] - starts).astype(float)
    return x[starts], np.add.reduceat(weights, starts)


def bin_linearly(x: Array, weights: Array, grid: Array) -> tuple[Array, Array]:
    """Share each weight between the two grid points around it so that the mean is kept."""
    cell = np.clip(grid.searchsorted(x, side="right") - 1, 0, len(grid) - 2)
    share = (x - grid[cell]) / (grid[cell + 1] - grid[cell])
    to_left = np.bincount(cell, weights * (1 - share), len(grid))
    to_right = np.bincount(cell + 1, weights * share, len(grid))
    binned = to_left + to_right
    return grid[binned > 0], binned[binned > 0].astype(float)
