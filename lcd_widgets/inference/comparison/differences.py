"""An interval for the difference between two independent groups, from each one's own interval.

The distances from each estimate to its limits are added in squares, the lower with the other's upper (Zou and Donner,
Statistics in Medicine 27, 2008). So a lopsided interval, such as a median's, stays lopsided.

A fit to data that are not log-concave is biased, and a difference has no reason to cancel that. So the interval is
widened until it would also serve around the difference of the estimates that assume no shape.
"""

from __future__ import annotations

import math
from typing import NamedTuple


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


def difference(first: Estimate, second: Estimate, shape_free: float) -> Estimate:
    """`shape_free` is the same difference without the fits, or NaN."""
    estimate = first.estimate - second.estimate
    if not math.isfinite(estimate):  # a median that over half cured put at infinity
        return Estimate(estimate, first.low - second.high, first.high - second.low)
    below = math.hypot(first.estimate - first.low, second.high - second.estimate)
    above = math.hypot(first.high - first.estimate, second.estimate - second.low)
    centres = [estimate, shape_free] if math.isfinite(shape_free) else [estimate]
    return Estimate(estimate, min(centres) - below, max(centres) + above)
