"""P(X < Y) for independent X and Y with log-linear pieces: the area under their ROC curve.

Cut the axis at the knots of both. Then X lies in an earlier cell than Y, or both lie in one cell [a, b].
There log f(x) + log g(y) is linear on the triangle a < x < y < b. By the formula of Hermite and Genocchi,
the integral of its exponential is (b − a)² times the divided difference of exp at the three corners.
"""

from __future__ import annotations

import math
from itertools import pairwise

from ...solver.measures.lebesgue import piece_mass
from ...solver.spline import Spline
from .cdf_distance import on_cells

# Of the corners' range. Here the closed form loses three digits, and the series leaves out 1e-15.
SERIES_BELOW = 1e-3


def chance_of_order(first: Spline, second: Spline) -> float:
    """The chance that a draw from the density exp(first) lies below one from exp(second)."""
    edges = sorted({*first.nodes, *second.nodes})
    chance = passed = 0.0  # `passed` is the first density's mass in the earlier cells
    for (a, b), f, g in zip(pairwise(edges), on_cells(first, edges), on_cells(second, edges), strict=True):
        width = b - a
        if g:
            chance += passed * piece_mass(*g, width)
        if f and g:
            chance += width * width * _divided_difference(f[0] + g[0], f[0] + g[1], f[1] + g[1])
        if f:
            passed += piece_mass(*f, width)
    return chance


def _divided_difference(*corners: float) -> float:
    """exp[r, s, t] = (J(s, t) − J(r, s)) / (t − r), in any order of the three."""
    low, middle, high = sorted(corners)
    if high - low > SERIES_BELOW:
        return (piece_mass(middle, high, 1.0) - piece_mass(low, middle, 1.0)) / (high - low)
    # Taylor's series about the corners' mean.
    centre = (low + middle + high) / 3
    squares = sum((corner - centre) ** 2 for corner in corners)
    cubes = sum((corner - centre) ** 3 for corner in corners)
    return math.exp(centre) * (1 / 2 + squares / 48 + cubes / 360)
