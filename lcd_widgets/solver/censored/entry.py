"""Delayed entry: a row that came under observation at e would never have been seen, had its value been lower.

Its likelihood is P(row) / S(e). The divisor is the probability of one more row, (e, ∞), whose weight is negative.
So `Entered` is a set of rows like any other, and the likelihood, its Hessian and H come from the same sums.

A quotient does not change with the curve's level. One further row covers the whole axis, and has as much weight
as the entries take away. The weights then sum to one again, and the term −∫ exp φ fixes the mass as before.

The law that is fitted is that of those who reached the earliest entry. The data say nothing of the others.
"""

from __future__ import annotations

import numpy as np

from ..sample import Sample, pool
from ..spline import Array
from .rows import Rows, pool_intervals

CANCELLED = 1e-15  # what rounding leaves of two equal weights, where one row is censored as another enters


class Entered(Rows):
    """The `seen` rows, with their late `entries`. What describes the sample comes from the former alone."""

    late = True

    def __init__(self, seen: Rows, entries: Sample) -> None:
        self._seen = seen
        self.entries = entries
        self.exact = seen.exact
        left = np.concatenate((seen.left, [_first_end(seen)], entries.points))
        right = np.concatenate((seen.right, np.full(1 + len(entries.points), np.inf)))
        weights = np.concatenate((seen.weights, [entries.weights.sum()], -entries.weights))
        left, right, weights = pool_intervals(left, right, weights)
        kept = np.abs(weights) > CANCELLED
        self.left, self.right, self.weights = left[kept], right[kept], weights[kept]
        self.open = np.flatnonzero(self.right == np.inf)
        self.latest_start = seen.latest_start
        self.earliest_end = seen.earliest_end
        self.information = seen.information
        self.imputed = seen.imputed

    @property
    def seen(self) -> Rows:
        return self._seen


def with_entries(seen: Rows, entry: Array, weights: Array) -> Rows:
    """`weights` are the entries' shares of the sample. No fit has mass before the first end, so S is 1 there."""
    late = (entry > _first_end(seen)) & (weights > 0)
    return Entered(seen, Sample(*pool(entry[late], weights[late]))) if late.any() else seen


def _first_end(rows: Rows) -> float:
    return float(min(rows.left.min(initial=np.inf), rows.exact.points.min(initial=np.inf)))
