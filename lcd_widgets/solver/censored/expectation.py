"""The censored likelihood at a log-density φ, and the E-step.

With Pᵢ the probability of row i, including the cure fraction q if the row is open to the right,

    Λ = Σ exact wᵢ φ(xᵢ) + Σ intervals wᵢ log Pᵢ − ∫ exp φ − q + 1.

The E-step spreads each row's weight over its interval in proportion to exp φ. Together the rows give
the density g·exp φ, where the *pressure* g(t) is the sum of wᵢ/Pᵢ over the rows that contain t.

An estimated q is always the best one for φ. A fixed q is written as a multiple of ∫ exp φ, so that Λ
still finds the right total mass by itself; the pressure is then compared with a `level` other than 1.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..measures.lebesgue import LEBESGUE
from ..measures.measure import Measure, quietly
from ..spline import Array, Indices, Spline
from .rows import Rows

Cure = float | None  # None if it is to be estimated


class Cells(NamedTuple):
    """The stretches between neighbouring edges. In a tail, the outermost one goes on past its edge."""

    edges: Array
    piece: Indices
    log_mass: Array  # of the fit
    mean: Array  # as a distance from the left edge
    expected: Array  # the E-step's mass
    atoms: Array  # the weight of the exact values at each edge


class Expectation:
    @quietly
    def __init__(self, rows: Rows, spline: Spline, cure: Cure) -> None:
        self.rows, self.spline = rows, spline
        self.measure = measure = Measure(spline)
        count, pieces = len(rows.left), np.arange(len(measure.low))
        # A row is a part of its first piece, some whole pieces, and a part of its last: nothing is subtracted.
        low, high = measure.clip(rows.left), measure.clip(rows.right)
        self.first = first = measure.piece_of(low)
        self.last = last = np.maximum(measure.edges[1:-1].searchsorted(high), first)
        middle, resumed = np.minimum(high, measure.high[first]), np.array(spline.nodes)[last]
        self.piece = np.concatenate((first, last, pieces))
        self.log_mass, self.mean, self.variance = LEBESGUE.moments(
            measure.lines.take(self.piece),
            np.concatenate((low, resumed, measure.low)),
            np.concatenate((middle, np.where(last > first, high, resumed), measure.high)),
        )
        whole = self.log_mass[2 * count :]
        measure.moments = whole, self.mean[2 * count :], self.variance[2 * count :]
        between = np.logaddexp.accumulate(np.where(pieces[:, None] < pieces, whole, -np.inf), axis=1)
        self.log_rows = _log_sum(
            self.log_mass[:count], self.log_mass[count : 2 * count], between[first, np.maximum(last - 1, 0)]
        )
        self.mass = float(np.exp(whole).sum())
        self.odds = cure / (1 - cure) if cure else 0.0
        open_rows, open_weights = self.log_rows[rows.open], rows.weights[rows.open]
        self.cure = best_cure(np.exp(open_rows), open_weights) if cure is None else self.odds * self.mass
        self.level = 1.0
        if self.cure:
            self.log_rows[rows.open] = open_rows = np.logaddexp(open_rows, np.log(self.cure))
            self.level += self.odds * (1 - open_weights @ np.exp(-open_rows))
        self.of_intervals = float(rows.weights @ self.log_rows - self.mass - self.cure + 1)

    @cached_property
    def objective(self) -> float:
        """Λ; −∞ if a row has no probability or a tail does not fall."""
        total = self.of_intervals + self.rows.exact.average(self.spline.__call__)
        return total if self.proper and total > -np.inf else -np.inf

    @property
    def proper(self) -> bool:
        values, (left_tail, right_tail) = self.spline.values, self.spline.tails
        rising = (left_tail and values[0] >= values[1]) or (right_tail and values[-1] >= values[-2])
        return not rising and -1e100 < self.of_intervals < np.inf

    @cached_property
    def _log_rates(self) -> Array:
        return np.log(self.rows.weights) - self.log_rows

    @quietly
    def pressure(self, t: Array, side: int) -> Array:
        """g just to the right (+1) or left (−1) of a few points."""
        left, right, t = self.rows.left, self.rows.right, t[:, None]
        inside = (left <= t) & (t < right) if side > 0 else (left < t) & (t <= right)
        return np.exp(np.minimum(self._log_rates, 600)) @ inside.T

    @quietly
    def gains_outside(self, wider: Spline, points: Array, side: int) -> Array:
        """For each cell from the support's end out to these points: the wider spline's mass times g − level."""
        rows, order = self.rows, slice(None, None, side)
        edges = np.concatenate(([self.spline.domain[side > 0]], points))[order]
        first, stop = edges.searchsorted(rows.left), rows.right_among(edges, "right") - 1
        reach, rates = first < stop, np.exp(np.minimum(self._log_rates, 600))
        changes = np.bincount(first[reach], rates[reach], len(edges)) - np.bincount(
            stop[reach], rates[reach], len(edges)
        )
        line = Measure(wider).lines.take(np.array([-(side > 0)]))
        return (
            np.exp(LEBESGUE.log_mass(line, edges[:-1], edges[1:])) * (changes.cumsum()[:-1] - self.level)
        )[order]

    @quietly
    def cells(self, grid: Array) -> Cells:
        """The E-step on the points of a grid, which must include every end point, and on the nodes."""
        rows, measure, nodes = self.rows, self.measure, self.spline.nodes
        edges = np.union1d(grid[grid.searchsorted(nodes[0]) : grid.searchsorted(nodes[-1])], nodes)
        piece = measure.piece_of(edges[:-1])
        lines, bounds = (
            measure.lines.take(piece),
            np.concatenate((measure.edges[:1], edges[1:-1], measure.edges[-1:])),
        )
        log_mass, mean, _ = LEBESGUE.moments(lines, bounds[:-1], bounds[1:])
        first, last = (
            edges.searchsorted(rows.left),
            np.minimum(rows.right_among(edges), len(piece)) - 1,
        )
        peak = min(int(edges.searchsorted(nodes[int(np.argmax(self.spline.values))])), len(piece) - 1)
        expected = _spread(first, last, self._log_rates, log_mass, peak)
        atoms = np.bincount(edges.searchsorted(rows.exact.points), rows.exact.weights, len(edges)).astype(
            float
        )
        return Cells(edges, piece, log_mass, lines.at - edges[:-1] + mean, expected, atoms)


def best_cure(masses: Array, weights: Array) -> float:
    """The root of Σ weights / (masses + q) = 1, or zero. Newton's method on the reciprocal never overshoots."""
    cure = float((weights - masses).max(initial=0.0))
    for _ in range(100):
        rates = weights / (masses + cure)
        total = rates.sum()
        if not total > 1 + 1e-15:
            break
        cure += float(total * (total - 1) / (rates @ (rates / weights)))
    return cure


def _log_sum(a: Array, b: Array, c: Array) -> Array:
    top = np.maximum(np.maximum(a, b), np.maximum(c, -1e300))
    return top + np.log(np.exp(a - top) + np.exp(b - top) + np.exp(c - top))


def _spread(first: Indices, last: Indices, log_rates: Array, log_mass: Array, peak: int) -> Array:
    """For each cell, its mass times the rates of the rows whose cells first … last include it.

    A running sum adds a row's rate where it starts and takes it off where it ends. Rates are huge far out
    and on narrow rows, and would leave their rounding error behind. So the sums run outward from the peak,
    in logarithms, and rows of up to three cells are added directly.
    """
    count, long = len(log_mass), last - first > 2
    expected = np.zeros(count)
    for offset in range(3):
        chosen = ~long & (first + offset <= last)
        cell = first[chosen] + offset
        expected += np.bincount(cell, np.exp(log_rates[chosen] + log_mass[cell]), count)
    first, last, log_rates = first[long], last[long], log_rates[long]
    sides = (
        (expected[peak:], log_mass[peak:], first - peak, last - peak),
        (expected[:peak][::-1], log_mass[:peak][::-1], peak - 1 - last, peak - 1 - first),
    )
    for total, log_cell, near, far in sides:
        chosen = far >= 0
        entered, left = (
            np.logaddexp.accumulate(
                np.log(np.bincount(cell, np.exp(log_rates[chosen] + log_cell[cell]), len(total))) - log_cell
            )
            for cell in (np.maximum(near[chosen], 0), far[chosen])
        )
        total += np.exp(entered + log_cell)
        total[1:] -= np.exp(left[:-1] + log_cell[1:])
    return np.maximum(expected, 0)
