"""Bounded summaries of data and curves, so that what the browser gets does not grow with the sample."""

from __future__ import annotations

import numpy as np

from ...solver.sample import Sample
from ...solver.spline import Array, Indices, Spline


def evenly(count: int, most: int) -> Indices:
    """At most `most` of the positions 0 … count − 1, the first and the last among them."""
    return np.arange(count) if count <= most else np.linspace(0, count - 1, most).round().astype(np.intp)


def early_and_late(count: int, most: int) -> Indices:
    """Positions in a long run: all of the first, where most happens, then ever fewer, and the last."""
    if count <= most:
        return np.arange(count)
    first = most // 3
    later = np.geomspace(first, count - 2, most - first - 1).round().astype(np.intp)
    return np.unique(np.concatenate((np.arange(first), later, [count - 1])))


def frames(steps: int, points: int) -> list[int]:
    """The steps to show. Large samples have more knots in each frame, so they get fewer frames."""
    return early_and_late(steps, 120 if points <= 5000 else 24).tolist()


def landmarks(sample: Sample, most: int) -> Array:
    """Data points that follow the weight and also the sparse tails."""
    points = sample.points
    if len(points) <= most:
        return points
    spaced = points.searchsorted(np.linspace(points[0], points[-1], most // 2))
    by_weight = sample.quantiles(np.linspace(0, 1, most // 2))
    return np.union1d(points[np.minimum(spaced, len(points) - 1)], by_weight)


def staircase(x: Array, levels: Array, start: float = 0.0) -> tuple[Array, Array]:
    """The corners of a function that jumps to `levels[i]` at `x[i]`."""
    return np.repeat(x, 2), np.concatenate(([start], np.repeat(levels, 2)[:-1]))


def histogram(sample: Sample, n: float, fineness: float = 1) -> tuple[Array, Array, Array, Array]:
    """Bars of equal width: left, right, bottom and top. Rounded data get a whole number of its steps."""
    points = sample.points
    span = points[-1] - points[0]
    if span == 0:
        return points - 0.25, points + 0.25, np.zeros(1), np.full(1, 2.0)
    width = span / np.clip(np.ceil(span / (2.5 * sample.spread) * n ** (1 / 3)), 5, 70) / fineness
    start = points[0]
    if len(points) < n / 2 and (step := np.diff(points).min()) > width / 20:
        width, start = step * max(1, round(width / step)), start - step / 2
    edges = start + width * np.arange(np.ceil((points[-1] - start) / width * (1 - 1e-12)) + 1)
    shares = np.diff(np.concatenate(([0], sample.cdf_at(edges[1:-1]), [1])))
    return edges[:-1], edges[1:], np.zeros(len(shares)), shares / width


def corners(spline: Spline, grid: Array, limits: tuple[float, float]) -> tuple[Array, Array]:
    """A spline at its nodes and at the grid's ends, held within the limits."""
    nodes = np.array(spline.nodes)[evenly(len(spline.nodes), 600)]
    low, high = max(grid[0], spline.domain[0]), min(grid[-1], spline.domain[1])
    x = np.concatenate(([low], nodes[(nodes > low) & (nodes < high)], [high]))
    return x, np.clip(spline(x), *limits)


def outline(spline: Spline, grid: Array, limits: tuple[float, float]) -> tuple[Array, Array]:
    """Corners to draw a spline across the grid. Far outside the limits, where dashes cost time, it is cut."""
    x, y = corners(spline, grid, (-np.inf, np.inf))
    reach = 3 * (limits[1] - limits[0])
    if y.min() < limits[0] - reach or y.max() > limits[1] + reach:
        x = np.union1d(x, grid[(grid > x[0]) & (grid < x[-1])])
        y = np.clip(spline(x), limits[0] - reach, limits[1] + reach)
    return x, y


def slope_outline(spline: Spline, grid: Array, limits: tuple[float, float]) -> tuple[Array, Array]:
    """Corners to draw a spline's derivative."""
    pieces = evenly(len(spline.nodes) - 1, 600)
    reach = limits[1] - limits[0]
    edges = np.clip([spline.domain[0], *spline.nodes[1:-1], spline.domain[1]], grid[0], grid[-1])
    slopes = np.clip(np.array(spline.slopes())[pieces], limits[0] - reach, limits[1] + reach)
    return np.column_stack((edges[pieces], edges[pieces + 1])).ravel(), np.repeat(slopes, 2)
