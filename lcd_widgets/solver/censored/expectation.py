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

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...progress import pause
from ..measures.lebesgue import LEBESGUE
from ..measures.measure import Measure, quietly
from ..spline import Array, Indices, Spline
from .chunks import chunks
from .cure import best_cure, nearest_cure
from .pieces import Pieces
from .rows import Rows
from .scores import ByRows, ScoreSums
from .scores_by_piece_pairs import ByPairs
from .sides import RIGHT, outermost, outward
from .spreading import running_sum, spread_carefully

Cure = float | None  # the share q of subjects that never have the event; None if it is to be estimated

LARGEST_EXPONENT = 600  # exp overflows near 709; the rest is room for sums and products
LOWEST_OBJECTIVE = -1e100  # chosen: anything lower counts as −∞
FEW_STRETCHES = 8000  # rows × pieces, up to which the plain sums are the quicker; empirical
FEW_COMPARISONS = 2000  # rows × points, up to which it is quicker to compare them all at once; empirical
MILD_RATE = 100.0  # chosen: a plain running sum of rates up to this errs by about 1e-14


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

    `log_rows` holds log Pᵢ, `mass` is ∫ exp φ, `cure` is q, and `of_intervals` is Λ without the exact values'
    term.
    """

    @quietly
    def __init__(self, rows: Rows, spline: Spline, cure: Cure) -> None:
        self.rows = rows
        self.spline = spline
        self.pieces = pieces = Pieces(spline)
        few = len(rows.left) * len(pieces.rising) <= FEW_STRETCHES
        self._scores = ByRows(rows, pieces) if few else ByPairs(rows, pieces)
        self.log_rows = self._scores.log_masses
        self.piece_masses = np.exp(pieces.log_mass)
        self.mass = sum(self.piece_masses.tolist())
        self._complete(cure)

    def _complete(self, cure: Cure) -> None:
        """From ∫ exp φ, in all and over each row, go on to q and Λ."""
        self.odds = cure / (1 - cure) if cure else 0.0
        self.cure = 0.0
        self.cured: Array | None = None  # its share in the probability of each row
        self.level = 1.0
        if cure != 0:
            self._add_cure(estimated=cure is None)
        # NumPy adds in pairs. A dot product of a million terms would lose the digits that a line search needs.
        likelihood = float(np.add.reduce(self.rows.weights * self.log_rows))
        self.of_intervals = likelihood - self.mass - self.cure + 1

    def _add_cure(self, *, estimated: bool) -> None:
        """Find q, and add it to the probability of the rows that are open to the right."""
        rows = self.rows
        weights = rows.weights[rows.open]
        masses = np.exp(self.log_rows[rows.open])
        if not estimated:
            self.cure = self.odds * self.mass
        else:
            self.cure = (
                nearest_cure(masses, weights, 1 - self.mass) if rows.late else best_cure(masses, weights)
            )
        if self.cure:
            chances = masses + self.cure
            self.cured = np.zeros(len(rows.left))
            self.cured[rows.open] = self.cure / chances
            self.log_rows[rows.open] = np.log(chances)
            if self.odds:
                self.level += self.odds * (1 - weights.dot(1 / chances))

    def score_sums(self) -> ScoreSums:
        """The sums over the rows from which `hessian` builds the derivatives of Λ."""
        return self._scores.sums(self.log_rows, self.cured)

    @cached_property
    def measure(self) -> Measure:
        """exp φ, with its distribution function."""
        return Measure(self.spline)

    @cached_property
    def objective(self) -> float:
        """Λ; −∞ if a row has no probability or a tail does not fall."""
        total = self.of_intervals + self.rows.exact.average_of(self.spline)
        return total if self.proper and total > -np.inf else -np.inf

    @property
    def proper(self) -> bool:
        """Whether the tails fall and every interval has some probability."""
        return self.pieces.proper and LOWEST_OBJECTIVE < self.of_intervals < math.inf

    @cached_property
    def _log_rates(self) -> Array:
        """log |wᵢ/Pᵢ|: what each row adds to the pressure on its interval."""
        return self.rows.log_weights - self.log_rows

    @cached_property
    @quietly
    def _rates(self) -> Array:
        """wᵢ/Pᵢ, but short of overflow."""
        return np.copysign(np.exp(np.minimum(self._log_rates, LARGEST_EXPONENT)), self.rows.weights)

    @cached_property
    def unseen(self) -> float:
        """How many rows were never seen, for each that was: a late entrant stands for (1 − S(e)) / S(e) of them."""
        entries = self.rows.entries
        if not self.rows.late:
            return 0.0
        survival = (np.exp(self.measure.log_sf(entries.points)) + self.cure) / (self.mass + self.cure)
        return float(entries.weights.dot(1 / survival - 1))

    def pressure(self, t: Array, side: int) -> Array:
        """g just to the right (+1) or left (−1) of a few points."""
        rows, rates = self.rows, self._rates
        if len(rates) * len(t) <= FEW_COMPARISONS:
            left, right = rows.left, rows.right
            t = t[:, None]
            inside = (left <= t) & (t < right) if side == RIGHT else (left < t) & (t <= right)
            return inside.dot(rates)
        # The rows are sorted by `left`, so those that have begun come first.
        begun = rows.left.searchsorted(t, "right" if side == RIGHT else "left").tolist()
        reaches = np.greater if side == RIGHT else np.greater_equal
        points = zip(t.tolist(), begun, strict=True)
        return np.array([rates[:count].dot(reaches(rows.right[:count], point)) for point, count in points])

    @quietly
    def gains_outside(self, wider: Spline, points: Array, side: int) -> Array:
        """For each cell from the support's end out to these points: the wider spline's mass times g − level."""
        rows = self.rows
        end = outermost(side)
        order = outward(side)
        edges = np.concatenate(([self.spline.domain[end]], points))[order]
        # Only rows that reach beyond the end count, which are few.
        beyond = np.flatnonzero(rows.right > edges[0] if side == RIGHT else rows.left < edges[-1])
        first = edges.searchsorted(rows.left[beyond])
        stop = edges.searchsorted(rows.right[beyond], "right") - 1
        reach = first < stop
        pressure = running_sum(first[reach], stop[reach], self._rates[beyond[reach]], len(points))
        line = Measure(wider).lines.take(np.array([end]))
        mass = np.exp(LEBESGUE.log_mass(line, edges[:-1], edges[1:]))
        return (mass * (pressure - self.level))[order]

    @quietly
    def cells(self, grid: Array) -> Cells:
        """The E-step on the points of a grid, which must include every end point, and on the nodes.

        The pressure is then constant on each cell, so M has the shape of exp φ there, and the same mean.
        """
        rows, nodes = self.rows, np.array(self.spline.nodes)
        edges, piece, passed = _merged(grid, nodes)
        if grid is not rows.ends:
            passed = rows.ends.searchsorted(edges, "right")
        log_mass, mean = self._cell_moments(edges, piece)
        expected = self.spread(edges, passed[:-1], log_mass)
        atoms = np.zeros(len(edges))
        if len(rows.exact.points):
            latest = passed - 1
            atoms = np.where(rows.ends[latest] == edges, rows.atoms[latest], 0.0)
        return Cells(edges, piece, log_mass, mean, expected, atoms)

    def _cell_moments(self, edges: Array, piece: Indices) -> tuple[Array, Array]:
        """The log of the fit's mass in each cell, and its mean as a distance from the left edge."""
        bounds = edges.copy()
        bounds[0], bounds[-1] = self.spline.domain
        log_mass, mean = np.empty((2, len(piece)))
        for chunk in chunks(len(piece)):
            stretches = self.pieces.stretches(piece[chunk], bounds[:-1][chunk], bounds[1:][chunk])
            log_mass[chunk] = stretches.height + np.log(stretches.length)
            mean[chunk] = self.pieces.distance(piece[chunk], edges[:-1][chunk], stretches.drops.mean())
        return log_mass, mean

    def spread(self, edges: Array, passed: Indices, log_mass: Array) -> Array:
        """The E-step's mass in each cell, given how many of the rows' end points have been `passed` there."""
        if not self.rows.late:
            return self._spread(self._rates, edges, passed, log_mass)
        seen, entered = (
            self._spread(np.maximum(sign * self._rates, 0), edges, passed, log_mass) for sign in (1, -1)
        )
        return seen - entered

    def _spread(self, rates: Array, edges: Array, passed: Indices, log_mass: Array) -> Array:
        rows = self.rows
        (huge,) = (rates > MILD_RATE).nonzero()
        if len(huge):
            rates = np.where(rates > MILD_RATE, 0.0, rates)
        pressure = running_sum(*rows.covered, rates, len(rows.ends) + 1)
        expected = pressure[passed] * np.exp(log_mass)
        if len(huge):
            pause()
            count = len(log_mass)
            first = edges.searchsorted(rows.left[huge])
            last = np.minimum(edges.searchsorted(rows.right[huge]), count) - 1
            mode = self.spline.nodes[int(np.argmax(self.spline.values))]
            peak = min(int(edges.searchsorted(mode)), count - 1)
            expected += spread_carefully(first, last, self._log_rates[huge], log_mass, peak)
        return expected


def _merged(grid: Array, nodes: Array) -> tuple[Array, Indices, Indices]:
    """The nodes and the grid's points between them, found without sorting.

    Also the piece of each cell between those edges, and the number of the grid's points up to each edge.
    """
    up_to_node = grid.searchsorted(nodes, "right")
    counts = np.ones(len(nodes), dtype=np.intp)  # of the edges from each node to just before the next
    counts[:-1] += grid.searchsorted(nodes[1:]) - up_to_node[:-1]
    positions = counts.cumsum() - counts  # of the nodes among the edges
    piece = np.arange(len(nodes)).repeat(counts)
    passed = np.arange(len(piece)) + (up_to_node - positions).repeat(counts)
    edges = grid[passed - 1]
    edges[positions] = nodes
    return edges, piece[:-1], passed
