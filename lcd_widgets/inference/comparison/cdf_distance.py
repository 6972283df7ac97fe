"""The largest difference between two fitted distribution functions. It lies where the densities cross."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from ...fits.laws import SmoothedLaw
from ...solver.measures.lebesgue import piece_mass
from ...solver.measures.measure import quietly
from ...solver.spline import Array, Spline

AROUND = np.array([-3.5, -2, -1, -0.4, 0.4, 1, 2, 3.5])  # bandwidths from an end of the support
SUBDIVISION = np.linspace(0, 1, 17)


def on_cells(spline: Spline, edges: list[float]) -> list[tuple[float, float] | None]:
    """The values at both ends of each cell, or None outside the support."""
    nodes, values, slopes = spline.nodes, spline.values, spline.slopes()
    j = 0  # the piece that the cell lies in
    cells: list[tuple[float, float] | None] = []
    for a, b in pairwise(edges):
        if a < nodes[0] or b > nodes[-1]:
            cells.append(None)
            continue
        j += a >= nodes[j + 1]
        top = j + (slopes[j] > 0)
        cells.append((values[top] + slopes[j] * (a - nodes[top]), values[top] + slopes[j] * (b - nodes[top])))
    return cells


def differences(first: Spline, second: Spline) -> list[tuple[float, float]]:
    """Every knot and crossing, with F − G there. Between knots two log-linear densities cross at most once."""
    edges = sorted({*first.nodes, *second.nodes})
    difference = 0.0
    found = [(edges[0], 0.0)]
    for (a, b), f, g in zip(pairwise(edges), on_cells(first, edges), on_cells(second, edges), strict=True):
        if f and g and (f[0] - g[0]) * (f[1] - g[1]) < 0:
            share = (f[0] - g[0]) / (f[0] - g[0] - f[1] + g[1])
            height, width = f[0] + share * (f[1] - f[0]), share * (b - a)
            at_crossing = difference + piece_mass(f[0], height, width) - piece_mass(g[0], height, width)
            found.append((a + width, at_crossing))
        difference += (piece_mass(*f, b - a) if f else 0.0) - (piece_mass(*g, b - a) if g else 0.0)
        found.append((b, difference))
    return found


def between(first: Any, second: Any, *, size: Callable[[Any], Any] = abs) -> tuple[float, float]:
    """The largest `size(F − G)` for two plain or two smoothed fits, and where it is reached."""
    if isinstance(first, SmoothedLaw):
        return _smoothed(first, second, size)
    return max((size(difference), place) for place, difference in differences(first.spline, second.spline))


@quietly
def _smoothed(first: SmoothedLaw, second: SmoothedLaw, size: Callable[[Any], Any]) -> tuple[float, float]:
    """Bracket the crossings on a grid made from the unsmoothed fits, and narrow those that may be the highest."""
    landmarks = np.array([place for place, _ in differences(first.plain.spline, second.plain.spline)])
    ends = [end + fit.bandwidth * AROUND for fit in (first, second) for end in fit.plain.spline.domain]
    x = np.unique(np.concatenate((landmarks, landmarks[:-1] + np.diff(landmarks) / 2, *ends)))[None, :]
    while True:
        cdf, density = first.smoothing.cdf_and_density(x.ravel())
        other_cdf, other_density = second.smoothing.cdf_and_density(x.ravel())
        height, slope = (cdf - other_cdf).reshape(x.shape), (density - other_density).reshape(x.shape)
        best = size(height).argmax()
        distance, place = size(height.item(best)), x.item(best)
        width, left, right = np.diff(x), slope[:, :-1], slope[:, 1:]
        steepest = np.maximum(np.abs(left), np.abs(right))
        reach = np.maximum(size(height[:, :-1]), size(height[:, 1:])) + width * steepest
        live = (left * right < 0) & (reach > distance + 1e-12) & (width > 64 * np.spacing(np.abs(x[:, 1:])))
        if not live.any():
            return distance, place
        start, width = x[:, :-1][live], width[live]
        share, peak, error = _hermite_peaks(
            height[:, :-1][live], height[:, 1:][live], left[live] * width, right[live] * width
        )
        if len(x[0]) == len(SUBDIVISION) and error.max() < 1e-8:
            top = size(peak).argmax()
            return max((distance, place), (size(peak.item(top)), float(start[top] + share[top] * width[top])))
        x = start[:, None] + width[:, None] * SUBDIVISION


def _hermite_peaks(start: Array, end: Array, rise: Array, fall: Array) -> tuple[Array, Array, Array]:
    """Place and height of the peak of the cubic with these end values and slopes; and a cautious error bound."""
    cubic = rise + fall - 2 * (end - start)
    square = end - start - rise - cubic
    share = rise / (np.sign(rise) * np.sqrt(square * square - 3 * cubic * rise) - square)
    return share, start + share * (rise + share * (square + share * cubic)), np.abs(cubic) / 100
