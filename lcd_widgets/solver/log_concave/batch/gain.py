"""The best new knot on every piece of a stack's splines, by the H of `log_concave.gain`."""

from __future__ import annotations

import numpy as np

from ...measures.lebesgue import J10_SERIES_BELOW, j10_series
from ...spline import Array, Indices
from .stack import Splines, Stack

# A gain must exceed this to count. The range is 1, and this is some fifty roundings of that; empirical.
LEAST_GAIN = 1e-14


def new_knots(stack: Stack, splines: Splines) -> Splines:
    """Where H is largest on each piece, if it is positive there, and the spline's value at that place."""
    positions, values = splines
    nodes = stack.points[positions]
    # The true pieces that have a point inside.
    left = np.flatnonzero((nodes[:-1] < nodes[1:]) & (positions[:-1] + 1 < positions[1:]))
    right = left + 1
    high = np.where(values[left] > values[right], left, right)
    top = nodes[high]
    width = nodes[right] - nodes[left]
    slope = (values[right] - values[left]) / width

    # The points of one piece after another, each with both its ends.
    counts = positions[right] - positions[left] + 1
    stops = counts.cumsum()
    starts = stops - counts
    places = np.arange(counts.sum()) + (positions[left] - starts).repeat(counts)
    offsets = stack.points[places] - top.repeat(counts)

    gain = _curve(offsets, np.exp(values[high]), slope, width, counts)
    gain -= stack.below[places]
    chord = (gain[stops - 1] - gain[starts]) / width
    gain -= chord.repeat(counts) * offsets

    # What remains is H plus a constant on each piece, and H is zero at the ends.
    largest = np.maximum.reduceat(gain, starts)
    found = largest - np.maximum(gain[starts], gain[stops - 1]) > LEAST_GAIN
    peaks = np.flatnonzero(gain == largest.repeat(counts))
    best = peaks[peaks.searchsorted(starts[found])]
    return Splines(places[best], values[high[found]] + slope[found] * offsets[best])


def _curve(offsets: Array, density: Array, slope: Array, width: Array, counts: Indices) -> Array:
    """exp φ integrated twice, at these offsets from the tops of pieces that have `counts` points each."""
    rises = slope.repeat(counts) * offsets
    curve = (density / slope / slope).repeat(counts) * np.expm1(rises)
    is_flat = np.abs(slope) * width < J10_SERIES_BELOW
    if is_flat.any():
        flat = np.flatnonzero(is_flat.repeat(counts))
        curve[flat] = density[is_flat].repeat(counts[is_flat]) * offsets[flat] ** 2 * j10_series(rises[flat])
    return curve
