"""Limits for a log-concave density and its mode (Deng, Han and Sen, arXiv 2006.10264).

Their errors, measured by the length of the fit's straight piece, have limiting distributions that do not
depend on the truth. That assumes a smooth density, away from the edges of the support, so we depart from it:

- The density's limits take in those of the relaxed fit too.
- At an edge, and at the peak, which may be a corner that the fit cuts off, a line has no neighbour to steady it.
  There the error grows as a regression line's does towards its end.
- A piece that is very short by chance counts as longer, or the limits would have a needle there.
- Outside the data the limits run from zero to the upper one at the nearest observation.
"""

from __future__ import annotations

import numpy as np

from ...fits.laws import SplineLaw
from ...solver.spline import Array

# The paper's quantiles of the two pivots' absolute values.
LEVELS = np.array([0.5, 0.8, 0.9, 0.95, 0.98, 0.99])
DENSITY_PIVOT = np.array([0.65, 1.30, 1.73, 2.13, 2.63, 2.99])
MODE_PIVOT = np.array([0.19, 0.35, 0.47, 0.61, 0.86, 1.13])
SHORTEST = 1.0  # chosen: in standard deviations times n^(−1/5), the order of the pieces' lengths
MODE_MARGIN = 1.25  # chosen: without it, the interval holds a skewed shape's mode 91% of the time


def _quantile(pivot: Array, level: float) -> float:
    if not LEVELS[0] <= level <= LEVELS[-1]:
        raise ValueError(
            f"Intervals for the density and the mode are known for levels from {LEVELS[0]} to {LEVELS[-1]}, "
            f"not {level:g}."
        )
    return float(np.interp(-np.log1p(-level), -np.log1p(-LEVELS), pivot))


def density_limits(laws: list[SplineLaw], n: float, x: Array, level: float) -> tuple[Array, Array]:
    """The hull over the laws. The error is added to the density's root, which has a steady variance."""
    first, last = laws[0].support()
    outside, x = (x < first) | (x > last), np.clip(x, first, last)
    mode = laws[0].spline.nodes[np.argmax(laws[0].spline.values)]
    peak = _nearness(x, mode, mode_limits(laws[0].spline.knots, mode, 0.95)[1] - mode)
    shortest = SHORTEST * laws[0].mean_and_variance()[1] ** 0.5 * n**-0.2
    lows, highs = [], []
    for law in laws:
        nodes = np.array(law.spline.nodes)
        lengths = np.diff(nodes)
        # At a knot the shorter piece counts.
        length = np.minimum(*(lengths[nodes[1:-1].searchsorted(x, side)] for side in ("left", "right")))
        length = np.maximum(length, shortest)
        root = np.exp(law.log_density(x) / 2)
        error = _quantile(DENSITY_PIVOT, level) / np.sqrt(n * length) / 2
        edge = np.maximum(_nearness(x, first, lengths[0] / 2), _nearness(x, last, lengths[-1] / 2))
        error *= _growth(np.maximum(edge, peak))
        lows.append(np.maximum(root - error, 0) ** 2)
        highs.append((root + error) ** 2)
    return np.where(outside, 0.0, np.min(lows, axis=0)), np.max(highs, axis=0)


def _nearness(x: Array, place: float, reach: float) -> Array:
    """One at the place, falling to zero at the reach."""
    return np.maximum(1 - np.abs(x - place) / reach, 0)


def _growth(nearness: Array) -> Array:
    """The standard error of a fitted line, from its middle (0) to its end (1), over that at its middle."""
    return np.sqrt(1 + 3 * nearness**2)


def mode_limits(knots: Array, mode: float, level: float) -> tuple[float, float]:
    before = knots[knots < mode].max(initial=knots[0])
    after = knots[knots > mode].min(initial=knots[-1])
    reach = MODE_MARGIN * _quantile(MODE_PIVOT, level) * float(after - before)
    return mode - reach, mode + reach
