"""The censored likelihood at a log-density φ, and the E-step.

This is Section 4 of Dümbgen, Rufibach and Schuhmacher (2014): Λ is (4.1), and the E-step gives the measure
M that follows (4.5). With Pᵢ the probability of row i, including the cure fraction q if the row is
open to the right, and with weights wᵢ in place of the paper's 1/n,

    Λ = Σ exact wᵢ φ(xᵢ) + Σ intervals wᵢ log Pᵢ − ∫ exp φ − q + 1.

The E-step spreads each row's weight over its interval in proportion to exp φ. Together the rows give
the density g·exp φ, where the *pressure* g(t) is the sum of wᵢ/Pᵢ over the rows that contain t.

An estimated q is always the best one for φ, by (4.2) and (4.3). The paper has no method for a fixed q > 0,
because the term −∫ exp φ then no longer leads to the right total mass. We write such a q as a multiple of
∫ exp φ, which restores that; the pressure is then compared with a `level` other than 1.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..measures.lebesgue import LEBESGUE
from ..measures.measure import Measure, quietly
from ..spline import Array, Indices, Spline
from .rows import Rows
from .sides import LEFT, RIGHT, outermost, outward

Cure = float | None  # None if it is to be estimated

LARGEST_EXPONENT = 600  # exp overflows near 709; the rest is room for sums and products
LOWEST_OBJECTIVE = -1e100  # chosen: anything lower counts as −∞
LOWEST_LOG = -1e300  # stands in for −∞ where two of them would be subtracted
CURE_TOLERANCE = 1e-15  # on (4.3): a few rounding errors of its right side, 1
MOST_CURE_STEPS = 100  # chosen, as a safeguard
SHORT_ROW = 3  # chosen: rows of up to this many cells are kept out of the running sums


class Cells(NamedTuple):
    """The stretches between neighbouring edges. In a tail, the outermost one goes on past its edge."""

    edges: Array
    piece: Indices
    log_mass: Array  # of the fit
    mean: Array  # as a distance from the left edge
    expected: Array  # the E-step's mass
    atoms: Array  # the weight of the exact values at each edge


class Expectation:
    """Everything that follows from one φ.

    A row is a part of its `first` piece, some whole pieces, and a part of its `last`. Adding those up, rather
    than subtracting two values of the distribution function, keeps a tiny probability accurate.

    `piece`, `log_mass`, `mean` and `variance` describe *stretches*: every row's first part, then every row's
    last part (empty if the row lies in one piece), then the whole pieces. `log_rows` holds log Pᵢ, `mass` is
    ∫ exp φ, `cure` is q, and `of_intervals` is Λ without the exact values' term.
    """

    @quietly
    def __init__(self, rows: Rows, spline: Spline, cure: Cure) -> None:
        self.rows = rows
        self.spline = spline
        self.measure = measure = Measure(spline)
        count = len(rows.left)
        pieces = np.arange(len(measure.low))
        low, high = measure.clip(rows.left), measure.clip(rows.right)
        self.first = first = measure.piece_of(low)
        self.last = last = np.maximum(measure.edges[1:-1].searchsorted(high), first)
        first_stop = np.minimum(high, measure.high[first])
        last_start = np.array(spline.nodes)[last]
        last_stop = np.where(last > first, high, last_start)
        self.piece = np.concatenate((first, last, pieces))
        self.log_mass, self.mean, self.variance = LEBESGUE.moments(
            measure.lines.take(self.piece),
            np.concatenate((low, last_start, measure.low)),
            np.concatenate((first_stop, last_stop, measure.high)),
        )
        whole = self.log_mass[2 * count :]
        measure.moments = whole, self.mean[2 * count :], self.variance[2 * count :]
        # Entry (j, k) is the log of the mass of the pieces j + 1 to k.
        between = np.logaddexp.accumulate(np.where(pieces[:, None] < pieces, whole, -np.inf), axis=1)
        self.log_rows = _log_sum(
            self.log_mass[:count], self.log_mass[count : 2 * count], between[first, np.maximum(last - 1, 0)]
        )
        self.mass = float(np.exp(whole).sum())
        self.odds = cure / (1 - cure) if cure else 0.0
        open_rows = self.log_rows[rows.open]
        open_weights = rows.weights[rows.open]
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
        """Whether the tails fall and every interval has some probability."""
        values = self.spline.values
        left_tail, right_tail = self.spline.tails
        rising = (left_tail and values[0] >= values[1]) or (right_tail and values[-1] >= values[-2])
        return not rising and LOWEST_OBJECTIVE < self.of_intervals < np.inf

    @cached_property
    def _log_rates(self) -> Array:
        """log(wᵢ/Pᵢ): what each row adds to the pressure on its interval."""
        return np.log(self.rows.weights) - self.log_rows

    @quietly
    def pressure(self, t: Array, side: int) -> Array:
        """g just to the right (+1) or left (−1) of a few points."""
        left, right = self.rows.left, self.rows.right
        t = t[:, None]
        inside = (left <= t) & (t < right) if side == RIGHT else (left < t) & (t <= right)
        return np.exp(np.minimum(self._log_rates, LARGEST_EXPONENT)) @ inside.T

    @quietly
    def gains_outside(self, wider: Spline, points: Array, side: int) -> Array:
        """For each cell from the support's end out to these points: the wider spline's mass times g − level."""
        rows = self.rows
        end = outermost(side)
        order = outward(side)
        edges = np.concatenate(([self.spline.domain[end]], points))[order]
        first = edges.searchsorted(rows.left)
        stop = rows.right_among(edges, "right") - 1
        reach = first < stop
        rates = np.exp(np.minimum(self._log_rates[reach], LARGEST_EXPONENT))
        # The pressure is a step function: up by a row's rate where it starts, and down where it stops.
        changes = np.bincount(first[reach], rates, len(edges)) - np.bincount(stop[reach], rates, len(edges))
        pressure = changes.cumsum()[:-1]
        line = Measure(wider).lines.take(np.array([end]))
        mass = np.exp(LEBESGUE.log_mass(line, edges[:-1], edges[1:]))
        return (mass * (pressure - self.level))[order]

    @quietly
    def cells(self, grid: Array) -> Cells:
        """The E-step on the points of a grid, which must include every end point, and on the nodes.

        The pressure is then constant on each cell, so M has the shape of exp φ there, and the same mean.
        """
        rows, measure = self.rows, self.measure
        nodes = self.spline.nodes
        edges = np.union1d(grid[grid.searchsorted(nodes[0]) : grid.searchsorted(nodes[-1])], nodes)
        piece = measure.piece_of(edges[:-1])
        lines = measure.lines.take(piece)
        bounds = np.concatenate((measure.edges[:1], edges[1:-1], measure.edges[-1:]))
        log_mass, mean, _ = LEBESGUE.moments(lines, bounds[:-1], bounds[1:])
        first = edges.searchsorted(rows.left)
        last = np.minimum(rows.right_among(edges), len(piece)) - 1
        mode = nodes[int(np.argmax(self.spline.values))]
        peak = min(int(edges.searchsorted(mode)), len(piece) - 1)
        expected = _spread(first, last, self._log_rates, log_mass, peak)
        at_edge = edges.searchsorted(rows.exact.points)
        atoms = np.bincount(at_edge, rows.exact.weights, len(edges)).astype(float)
        return Cells(edges, piece, log_mass, lines.at - edges[:-1] + mean, expected, atoms)


def best_cure(masses: Array, weights: Array) -> float:
    """The cure update: the root q of Σ weights / (masses + q) = 1, which is (4.3), or zero if (4.2) holds.

    The sum is over the rows that are open to the right. No term can exceed one, which gives a start below
    the root. The sum's reciprocal is concave and rising in q, so Newton's method on it never overshoots.
    """
    cure = float((weights - masses).max(initial=0.0))
    for _ in range(MOST_CURE_STEPS):
        rates = weights / (masses + cure)
        total = rates.sum()
        if not total > 1 + CURE_TOLERANCE:
            break
        cure += float(total * (total - 1) / (rates @ (rates / weights)))
    return cure


def _log_sum(a: Array, b: Array, c: Array) -> Array:
    """log(exp a + exp b + exp c), relative to the largest term so that none overflows."""
    top = np.maximum(np.maximum(a, b), np.maximum(c, LOWEST_LOG))
    return top + np.log(np.exp(a - top) + np.exp(b - top) + np.exp(c - top))


def _spread(first: Indices, last: Indices, log_rates: Array, log_mass: Array, peak: int) -> Array:
    """For each cell, its mass times the rates of the rows whose cells first … last include it.

    A running sum adds a row's rate where it starts and takes it off where it ends. Rates are huge far out
    and on narrow rows, and would leave their rounding error behind. So the sums run outward from the peak,
    in logarithms, and short rows are added directly.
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
    _add_outward(
        expected[:peak][mirror], log_mass[:peak][mirror], peak - 1 - last, peak - 1 - first, log_rates
    )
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
