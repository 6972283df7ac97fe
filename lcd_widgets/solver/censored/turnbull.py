"""The estimate with no shape constraint: Turnbull's, which for right-censored data is Kaplan and Meier's.

All of its mass lies in the *innermost* intervals, which begin where a row begins and end where the next
row ends. Their masses are found by alternating a self-consistency step with an isotonic one on the
distribution function (Wellner and Zhan, 1997), until no interval's pressure exceeds one.

The *pressure* on an interval is the sum of weight / probability over the rows that contain it, as in
`expectation`. The likelihood is concave in the masses, so the largest pressure less one bounds what is left
to gain. Below, row i contains the innermost intervals from `low[i]` up to, but not including, `high[i]`.

With delayed entry an innermost interval may also end where a row enters (Frydman, 1994), and `turnbull_entry`
finds the masses.
"""

from __future__ import annotations

import numpy as np

from ...progress import pause
from ..measures.measure import quietly
from ..sample import Sample
from ..spline import Array, Indices
from .rows import Rows
from .turnbull_entry import LARGEST_LOSS, MAX_ITERATIONS, STEP_LENGTHS, TOLERANCE, masses

# At one place, an exact value begins, then rows end or enter, and only then do intervals begin.
EXACT_BEGINS, ROW_ENDS, INTERVAL_BEGINS = range(3)
KINDS = 3


@quietly
def solve(rows: Rows, entries: Sample | None = None) -> tuple[Array, Array, Array, float]:
    """Left ends, right ends and masses of the innermost intervals, and the optimality gap.

    The `entries` are the rows' own, unless others are given. A row is at risk only after its entry.
    """
    entries = rows.entries if entries is None else entries
    left, right, weights = rows.seen.columns()
    ends = np.unique(np.concatenate((left, right, entries.points)))
    # A mark is a place and a kind in one integer, which sorts by place first.
    starts = KINDS * ends.searchsorted(left) + np.where(left < right, INTERVAL_BEGINS, EXACT_BEGINS)
    stops = KINDS * ends.searchsorted(right) + ROW_ENDS
    arrivals = KINDS * ends.searchsorted(entries.points) + ROW_ENDS
    marks = np.unique(np.concatenate((starts, stops, arrivals)))
    is_end = marks % KINDS == ROW_ENDS
    inner = np.flatnonzero(~is_end[:-1] & is_end[1:])
    low = marks[inner].searchsorted(starts)
    high = marks[inner + 1].searchsorted(stops, side="right")
    entered_at = marks[inner].searchsorted(arrivals)
    if entered_at.any():
        entering = np.bincount(entered_at, entries.weights, len(inner) + 1).astype(float)
        mass, gap = masses(low, high, weights, entering)
    elif np.all((high - low == 1) | (high == len(inner))):
        mass = _product_limit(low, high, weights, len(inner))
        gap = 0.0
    else:
        mass, gap = _iterate(low, high, weights, len(inner))
    return ends[marks[inner] // KINDS], ends[marks[inner + 1] // KINDS], mass, gap


def _product_limit(low: Indices, high: Indices, weights: Array, count: int) -> Array:
    """Kaplan and Meier's closed form, for rows that hold one innermost interval or all from some one on."""
    event = high - low == 1
    events = np.bincount(low[event], weights[event], count)
    # A censored row is known to outlive only the intervals before its first.
    times_at_risk = np.where(event, low + 1, low)
    leaving = np.bincount(times_at_risk, weights, count + 1)[1:]
    at_risk = np.flip(np.flip(leaving).cumsum())
    hazard = np.minimum(events / at_risk, 1)
    return hazard * np.concatenate(([1.0], (1 - hazard[:-1]).cumprod()))


def _iterate(low: Indices, high: Indices, weights: Array, count: int) -> tuple[Array, float]:
    """The masses and the optimality gap, for rows of any kind."""
    from scipy.optimize import isotonic_regression  # slow to import

    def at_ends(values: Array, sign: int) -> Array:
        """Each row's value at its upper end, and `sign` times it at its lower end, summed by place."""
        return np.bincount(high, values, count + 1) + float(sign) * np.bincount(low, values, count + 1)

    cdf = np.linspace(0, 1, count + 1)
    for _ in range(MAX_ITERATIONS):
        pressure = -at_ends(weights / (cdf[high] - cdf[low]), -1).cumsum()[:-1]
        if (gap := float(pressure.max() - 1)) <= TOLERANCE:
            break
        # Self-consistency is EM with no constraint: each mass is multiplied by its pressure.
        cdf[1:] = (np.diff(cdf) * pressure).cumsum()
        cdf /= cdf[-1]
        chance = cdf[high] - cdf[low]
        # Newton's step with only the Hessian's diagonal, projected onto the rising functions.
        gradient = at_ends(weights / chance, -1)[1:-1]
        curvature = at_ends(weights / chance**2, 1)[1:-1]
        goal = np.clip(isotonic_regression(cdf[1:-1] + gradient / curvature, weights=curvature).x, 0, 1)
        direction = np.concatenate(([0], goal - cdf[1:-1], [0]))
        relative = (direction[high] - direction[low]) / chance
        for step in STEP_LENGTHS:
            if step * relative.min() > -LARGEST_LOSS and weights @ np.log1p(step * relative) > 0:
                cdf = np.maximum.accumulate(cdf + step * direction)
                break
        pause()
    return np.diff(cdf), gap
