"""Limits say no less than was known beforehand: values lie within the bounds, and after the earliest entry."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...observations.observations import Observations
from ...observations.recording import as_intervals
from ...solver.spline import Array


class KnownRange(NamedTuple):
    """Each method takes a pair of limits, and gives it back without what is impossible."""

    low: float
    high: float

    @classmethod
    def of(cls, observations: Observations) -> KnownRange:
        low, high = observations.bounds
        entry = as_intervals(observations).entry
        return cls(low if entry is None else max(low, float(entry.min())), high)

    def values(self, limits: ArrayLike) -> Array:
        """For a place on the axis, such as a quantile or the mean."""
        return np.clip(limits, self.low, self.high)

    def cdf(self, x: Array, limits: ArrayLike) -> Array:
        """A cure fraction lies at infinity, so only a finite bound has all the mass below it."""
        below = np.isfinite(self.low) & (x <= self.low)
        above = np.isfinite(self.high) & (x >= self.high)
        return np.where(below, 0.0, np.where(above, 1.0, limits))

    def density(self, x: Array, limits: ArrayLike) -> Array:
        return np.where((x < self.low) | (x > self.high), 0.0, limits)
