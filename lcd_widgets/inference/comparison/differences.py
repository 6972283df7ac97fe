"""An interval for the difference between two independent groups, from each one's own interval.

The distances from each estimate to its limits are added in squares, the lower with the other's upper (Zou and Donner,
Statistics in Medicine 27, 2008). So a lopsided interval, such as a median's, stays lopsided.

A fit to data that are not log-concave is biased, and a difference has no reason to cancel that. So the interval is
widened until it would also serve around the difference of the estimates that assume no shape.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...fits.fit import Fit, solution_of
from ...fits.turnbull import turnbull

SPREAD = (
    np.arange(8) + 0.5
) / 8  # the places in an interval, as shares of its width, that stand for all of it


class Estimate(NamedTuple):
    """A figure with its confidence limits, as `Comparison.difference` gives it.

    Attributes
    ----------
    estimate : float
        The figure, from the fits.
    low, high : float
        Its limits. One is infinite where the follow-up is too short to set it.
    """

    estimate: float
    low: float
    high: float


def difference(first: Estimate, second: Estimate, unfitted: float) -> Estimate:
    """`unfitted` is the same difference by `shape_free`."""
    estimate = first.estimate - second.estimate
    if not math.isfinite(estimate):  # a median that over half cured put at infinity
        return Estimate(estimate, first.low - second.high, first.high - second.low)
    below = math.hypot(first.estimate - first.low, second.high - second.estimate)
    above = math.hypot(first.high - first.estimate, second.estimate - second.low)
    centres = [estimate, unfitted] if math.isfinite(unfitted) else [estimate]
    return Estimate(estimate, min(centres) - below, max(centres) + above)


def shape_free(fit: Fit, what: str, x: float) -> float:
    """The figure by Turnbull's estimate, with the mass of each bounded interval spread evenly over it."""
    estimate = turnbull(solution_of(fit).observations)
    bounded = np.isfinite(estimate.left) & np.isfinite(estimate.right)
    widths = np.where(bounded, estimate.right, 0) - np.where(bounded, estimate.left, 0)
    points = (estimate.right[:, None] - widths[:, None] * SPREAD[::-1]).ravel()
    mass = np.repeat(estimate.mass / len(SPREAD), len(SPREAD))
    if what == "median":
        return float(points[mass.cumsum().searchsorted(0.5 - 1e-12)])
    return float(mass @ (points > x if what == "sf" else np.minimum(points, x)))
