"""Limits say no less than was known beforehand: values lie within the bounds, and after the earliest entry.

Lifetimes are not negative.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...observations.observations import Observations
from ...observations.recording import as_intervals
from ...solver.spline import Array


def are_lifetimes(rows: Observations) -> bool:
    """Durations, or times with events. A negative time, as of logarithms, or a negative bound rules it out."""
    all_events = rows.right is not rows.left and np.array_equal(rows.left, rows.right)
    timed = rows.unit or rows.entry is not None or rows.right.max() == np.inf or all_events
    if not timed or -np.inf < rows.bounds[0] < 0:
        return False
    return bool(as_intervals(rows).left.min() >= 0)


class KnownRange(NamedTuple):
    """Each method takes a pair of limits, and gives it back without what is impossible."""

    low: float
    high: float
    of_lifetimes: bool = False

    @classmethod
    def of(cls, observations: Observations) -> KnownRange:
        low, high = observations.bounds
        entry = as_intervals(observations).entry
        return cls(low if entry is None else max(low, float(entry.min())), high, are_lifetimes(observations))

    def values(self, limits: ArrayLike) -> Array:
        """For a place on the axis, such as a quantile or the mean."""
        return np.clip(limits, max(self.low, 0) if self.of_lifetimes else self.low, self.high)

    def cdf(self, x: Array, limits: ArrayLike) -> Array:
        """A cure fraction lies at infinity, so only a finite bound has all the mass below it."""
        below = np.isfinite(self.low) & (x <= self.low)
        above = np.isfinite(self.high) & (x >= self.high)
        return np.where(below, 0.0, np.where(above, 1.0, limits))

    def density(self, x: Array, limits: ArrayLike) -> Array:
        return np.where((x < self.low) | (x > self.high), 0.0, limits)
