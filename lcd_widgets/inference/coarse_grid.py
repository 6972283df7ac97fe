"""Whether values that are taken as exact lie on a grid that is too coarse for their number.

Rounding up or down moves the distribution function by half the mass of a cell. At the median the standard error of
n values is 1/(2√n). So a grid is coarse once a cell near the median holds more than 1/√n of the values.
"""

from __future__ import annotations

import numpy as np

from ..observations.observations import Observations
from ..observations.recording import grid_step
from ..solver.sample import Sample, pool
from .rounding import without_noise


def coarse_step(observations: Observations) -> float | None:
    """The step of the grid of the exact values or event times, if it is coarse and no rounding was stated."""
    weights = np.ones(len(observations)) if observations.weights is None else observations.weights
    exact = (observations.left == observations.right) & (weights > 0)
    if observations.rounded or not exact.any():
        return None
    shares = weights[exact] / weights.sum()
    sample = Sample(*pool(observations.left[exact], shares))
    if len(sample.points) < 2:
        return None
    sample = without_noise(sample)
    if len(sample.points) < 2:
        return None
    # The middle half of the values fills (spread + step) / step cells.
    spread, most_cells = _interquartile_range(sample), np.sqrt(observations.size.n * shares.sum()) / 2
    if spread / np.diff(sample.points).min() + 1 >= most_cells:  # on any grid, so spare the search for one
        return None
    step = grid_step(sample.points)
    return step if step and spread / step + 1 < most_cells else None


def coarse_grid(observations: Observations) -> str:
    """What to tell the user about such a grid; empty if there is none."""
    if (step := coarse_step(observations)) is None:
        return ""
    values = "event times" if (observations.left != observations.right).any() else "values"
    return (
        f"The {values} lie on a grid with steps of {step:g}, which is coarse for their number: if they were rounded, "
        'taking them as exact can cause more error than chance does, so give fit_censored rounded="nearest", "up" '
        'or "down".'
    )


def _interquartile_range(sample: Sample) -> float:
    """A single heap, as at zero, is not rounding, and counts only as much as the next heaviest value."""
    reached = np.minimum(sample.weights, np.partition(sample.weights, -2)[-2]).cumsum()
    low, high = sample.points[reached.searchsorted([reached[-1] / 4, reached[-1] * 3 / 4])]
    return float(high - low)
