"""The best cure fraction q for a given φ. It maximises Σ weights · log(masses + q) − q over the open rows."""

from __future__ import annotations

import math

import numpy as np

from ..spline import Array

CURE_TOLERANCE = 1e-15  # on (4.3): a few rounding errors of its right side, 1
MOST_CURE_STEPS = 100  # chosen, as a safeguard
LEAST_CURE = 1e-9  # chosen: stands in for zero where an entry beyond the support would make 0 / 0


def best_cure(masses: Array, weights: Array) -> float:
    """The cure update: the root q of Σ weights / (masses + q) = 1, which is (4.3), or zero if (4.2) holds.

    The sum is over the rows that are open to the right. No term can exceed one, which gives a start below
    the root. The sum's reciprocal is concave and rising in q, so Newton's method on it never overshoots.
    """
    cure = float((weights - masses).max(initial=0.0))
    for _ in range(MOST_CURE_STEPS):
        rates = weights / (masses + cure)
        total = np.add.reduce(rates)
        if not total > 1 + CURE_TOLERANCE:
            break
        cure += float(total * (total - 1) / rates.dot(rates / weights))
    return cure


def nearest_cure(masses: Array, weights: Array, guess: float) -> float:
    """The same with late entries. Their negative weights spoil concavity, so Newton's method keeps to a bracket."""
    least = 0.0 if masses.all() else LEAST_CURE
    low, high = least, float(weights[weights > 0].sum())
    cure = min(guess, high) if guess > LEAST_CURE else least
    for _ in range(MOST_CURE_STEPS):
        chances = masses + cure
        rates = weights / chances
        slope = float(np.add.reduce(rates)) - 1
        if slope > 0:
            low = cure
        elif cure == least:
            break
        else:
            high = cure
        curvature = float(rates.dot(1 / chances))
        step = slope / curvature if curvature > 0 else math.inf
        if not abs(slope * step) > CURE_TOLERANCE**1.5 and abs(slope) < math.sqrt(CURE_TOLERANCE):
            return max(cure + step, least)
        if low < cure + step < high and abs(step) > cure * (abs(slope) > 1):
            cure += step
        elif low == least and not weights.dot(1 / (masses + least)) > 1:
            return least
        else:
            cure = math.sqrt(max(low, LEAST_CURE * high) * high)
    return cure
