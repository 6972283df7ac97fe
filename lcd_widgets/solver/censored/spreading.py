"""Spreading rows over the cells that they cover: sums of their rates wᵢ/Pᵢ, with no rows × cells matrix.

A running sum adds a row's rate where it starts and takes it off where it ends. That leaves the rate's rounding error
behind in all later cells. Near the optimum the rates add up to about one, and no harm is done. But they are huge
far out and on narrow rows, and those few need more care.
"""

from __future__ import annotations

import numpy as np

from ..spline import Array, Indices
from .sides import LEFT, outward

SHORT_ROW = 3  # chosen: rows of up to this many cells are kept out of the careful running sums


def running_sum(first: Indices, stop: Indices, rates: Array, count: int) -> Array:
    """For each of `count` cells, the sum of the rates of the rows with first ≤ cell < stop."""
    changes = np.bincount(first, rates, count + 1) - np.bincount(stop, rates, count + 1)
    return np.maximum(changes[:count].cumsum(), 0.0)


def spread_carefully(first: Indices, last: Indices, log_rates: Array, log_mass: Array, peak: int) -> Array:
    """For each cell, its mass times the rates of the rows whose cells first … last include it.

    The sums run outward from the peak, in logarithms, and short rows are added directly.
    """
    count = len(log_mass)
    long = last - first >= SHORT_ROW
    expected = np.zeros(count)
    for offset in range(SHORT_ROW):
        chosen = ~long & (first + offset <= last)
        cell = first[chosen] + offset
        expected += np.bincount(cell, np.exp(log_rates[chosen] + log_mass[cell]), count)
    first, last, log_rates = first[long], last[long], log_rates[long]
    _add_outward(expected[peak:], log_mass[peak:], first - peak, last - peak, log_rates)
    # The cells to the left of the peak are the mirror image.
    mirror = outward(LEFT)
    near, far = peak - 1 - last, peak - 1 - first
    _add_outward(expected[:peak][mirror], log_mass[:peak][mirror], near, far, log_rates)
    return np.maximum(expected, 0)


def _add_outward(expected: Array, log_mass: Array, near: Indices, far: Indices, log_rates: Array) -> None:
    """Add the long rows to `expected` on one side. Cells count from the peak, negative on the other side."""
    reaches = far >= 0
    log_rates = log_rates[reaches]

    def log_running_sum(cell: Indices) -> Array:
        # A rate may overflow, but its product with the mass of one of its row's cells is at most one.
        weights = np.bincount(cell, np.exp(log_rates + log_mass[cell]), len(log_mass))
        return np.logaddexp.accumulate(np.log(weights) - log_mass)

    begun = log_running_sum(np.maximum(near[reaches], 0))
    ended = log_running_sum(far[reaches])
    expected += np.exp(begun + log_mass)
    expected[1:] -= np.exp(ended[:-1] + log_mass[1:])
