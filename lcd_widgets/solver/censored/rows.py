"""Censored observations: intervals (left, right], and exact values.

These are the (Lᵢ, Rᵢ] of Dümbgen, Rufibach and Schuhmacher (2014), Section 2. Unlike them we allow Lᵢ = −∞,
for a value below a detection limit, and merge equal rows into one with a weight, which saves time on bins.
"""

from __future__ import annotations

from functools import cached_property
from typing import Literal

import numpy as np

from ..sample import Sample, pool
from ..spline import Array, Indices


class Rows:
    """Distinct rows. The weights of the intervals and of the `exact` values together sum to one."""

    def __init__(self, left: Array, right: Array, weights: Array, *, normalise: bool = True) -> None:
        weights = weights / weights.sum() if normalise else weights
        exact = left == right
        used = exact & (weights > 0)
        self.exact = Sample(*pool(left[used], weights[used]))
        order = np.flatnonzero(~exact & (weights > 0))
        order = order[np.lexsort((right[order], left[order]))]
        left, right = left[order], right[order]
        fresh = np.ones(len(order), dtype=bool)
        fresh[1:] = (left[1:] != left[:-1]) | (right[1:] != right[:-1])
        self.left, self.right = left[fresh], right[fresh]
        merged_into = fresh.cumsum() - 1
        self.weights = np.bincount(merged_into, weights[order]).astype(float)
        self.open = np.flatnonzero(self.right == np.inf)  # the rows that may be cured

    def __len__(self) -> int:
        return len(self.left) + len(self.exact.points)

    def columns(self) -> tuple[Array, Array, Array]:
        """Left, right and weight of all rows."""
        points = self.exact.points
        return np.r_[self.left, points], np.r_[self.right, points], np.r_[self.weights, self.exact.weights]

    @cached_property
    def ends(self) -> Array:
        """The distinct finite end points, in order (the paper's τ)."""
        ends = np.unique(np.concatenate((self.left, self.right, self.exact.points)))
        return ends[np.isfinite(ends)]

    @cached_property
    def _by_right(self) -> tuple[Array, Indices]:
        return np.unique(self.right, return_inverse=True)

    def right_among(self, edges: Array, side: Literal["left", "right"] = "left") -> Indices:
        """Where the right ends fall among many edges. Searching for them in order is several times quicker."""
        ordered, positions = self._by_right
        return edges.searchsorted(ordered, side)[positions]

    @cached_property
    def latest_start(self) -> float:
        """The largest left end (μ′ in Section 3)."""
        return float(max(self.left.max(initial=-np.inf), self.exact.points.max(initial=-np.inf)))

    @cached_property
    def earliest_end(self) -> float:
        """The smallest right end (μ″ in Section 3)."""
        return float(min(self.right.min(initial=np.inf), self.exact.points.min(initial=np.inf)))

    @cached_property
    def imputed(self) -> Sample:
        """A rough stand-in: each row at the middle of its part of the range in which rows disagree."""
        left, right, weights = self.columns()
        low, high = np.clip(sorted((self.earliest_end, self.latest_start)), self.ends[0], self.ends[-1])
        left, right = np.clip(left, low, high), np.clip(right, low, high)
        return Sample(*pool(left + (right - left) / 2, weights))

    @cached_property
    def scale(self) -> float:
        """A length typical of the data."""
        span = float(self.ends[-1] - self.ends[0])
        return self.imputed.spread or span or abs(float(self.ends[0])) or 1.0
