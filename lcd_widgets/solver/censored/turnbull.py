"""The estimate with no shape constraint: Turnbull's, which for right-censored data is Kaplan and Meier's.

All of its mass lies in the *innermost* intervals, which begin where a row begins and end where the next
row ends. Their masses are found by alternating a self-consistency step with an isotonic one on the
distribution function (Wellner and Zhan, 1997), until no interval's pressure exceeds one.
"""

from __future__ import annotations

import numpy as np

from ..measures.measure import quietly
from ..spline import Array, Indices
from ..steps import checkpoint
from .rows import Rows

MAX_ITERATIONS = 2000
TOLERANCE = 1e-9


@quietly
def solve(rows: Rows) -> tuple[Array, Array, Array, float]:
    """Left ends, right ends and masses of the innermost intervals, and the optimality gap."""
    left, right, weights = rows.columns()
    ends = np.unique(np.concatenate((left, right)))
    # At one place, an exact value begins, then rows end, and only then do intervals begin.
    starts, stops = 3 * ends.searchsorted(left) + 2 * (left < right), 3 * ends.searchsorted(right) + 1
    marks = np.unique(np.concatenate((starts, stops)))
    inner = np.flatnonzero((marks[:-1] % 3 != 1) & (marks[1:] % 3 == 1))
    low, high = marks[inner].searchsorted(starts), marks[inner + 1].searchsorted(stops, side="right")
    if np.all((high - low == 1) | (high == len(inner))):
        mass, gap = _product_limit(low, high, weights, len(inner)), 0.0
    else:
        mass, gap = _iterate(low, high, weights, len(inner))
    return ends[marks[inner] // 3], ends[marks[inner + 1] // 3], mass, gap


def _product_limit(low: Indices, high: Indices, weights: Array, count: int) -> Array:
    event = high - low == 1
    events = np.bincount(low[event], weights[event], count)
    at_risk = np.bincount(low - ~event + 1, weights, count + 1)[:0:-1].cumsum()[::-1]
    hazard = np.minimum(events / at_risk, 1)
    return hazard * np.concatenate(([1.0], (1 - hazard[:-1]).cumprod()))


def _iterate(low: Indices, high: Indices, weights: Array, count: int) -> tuple[Array, float]:
    from scipy.optimize import isotonic_regression  # slow to import

    def at_ends(values: Array, sign: int) -> Array:
        return np.bincount(high, values, count + 1) + float(sign) * np.bincount(low, values, count + 1)

    cdf, check = np.linspace(0, 1, count + 1), checkpoint.get()
    for _ in range(MAX_ITERATIONS):
        pressure = -at_ends(weights / (cdf[high] - cdf[low]), -1).cumsum()[:-1]
        if (gap := float(pressure.max() - 1)) <= TOLERANCE:
            break
        cdf[1:] = (np.diff(cdf) * pressure).cumsum()
        cdf /= cdf[-1]
        chance = cdf[high] - cdf[low]
        gradient, curvature = at_ends(weights / chance, -1)[1:-1], at_ends(weights / chance**2, 1)[1:-1]
        goal = np.clip(isotonic_regression(cdf[1:-1] + gradient / curvature, weights=curvature).x, 0, 1)
        direction = np.concatenate(([0], goal - cdf[1:-1], [0]))
        relative = (direction[high] - direction[low]) / chance
        for step in (1, 0.5, 0.25, 0.1, 0.01):
            if step * relative.min() > -0.99 and weights @ np.log1p(step * relative) > 0:
                cdf = np.maximum.accumulate(cdf + step * direction)
                break
        if check:
            check()
    return np.diff(cdf), gap
