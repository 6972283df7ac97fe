"""Limits for the distribution function, from which those for survival and for quantiles follow.

At the c-th of n sorted observations, counted from zero, F has the distribution Beta(c + 1, n − c). The fit
supplies a c for every x: (n − 1)·F̂(x). This is a device of our own, with simulations for its only support.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from ...fits.distribution import Distribution
from ...solver.spline import Array

LOWER, UPPER = 0, 1
HALVINGS = 45  # of [0, 1], which leaves 3e-14


def beta_limits(cdf: Array, n: Array | float, risk: float) -> tuple[Array, Array]:
    """Each limit is wrong with the probability `risk`."""
    place = (n - 1) * cdf
    return betaincinv(place + 1, n - place, risk), betaincinv(place + 1, n - place, 1 - risk)


class ValueLimits(NamedTuple):
    """For exact values from `first` to `last`. Beyond them the data set no limit on one side."""

    fit: Distribution
    n: float
    first: float
    last: float
    risk: float

    def cdf(self, x: Array) -> tuple[Array, Array]:
        low, high = beta_limits(self.fit.cdf(x), self.n, self.risk)
        return np.where(x < self.first, 0.0, low), np.where(x > self.last, 1.0, high)

    def ppf(self, level: Array) -> tuple[Array, Array]:
        """The x whose limits hold the level."""
        early, late = self._cdf_with_limit(level, UPPER), self._cdf_with_limit(level, LOWER)
        low = np.where(early > 0, np.minimum(self.fit.ppf(early), self.last), -np.inf)
        high = np.where(late < 1, np.maximum(self.fit.ppf(late), self.first), np.inf)
        return low, high

    def _cdf_with_limit(self, level: Array, side: int) -> Array:
        """The F̂ whose limit on that side is the level; exactly 0 or 1 if there is none."""
        low, high = np.zeros(len(level)), np.ones(len(level))
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            under = beta_limits(middle, self.n, self.risk)[side] < level
            low, high = np.where(under, middle, low), np.where(under, high, middle)
        return low if side == UPPER else high
