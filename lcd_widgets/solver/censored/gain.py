"""The gain H(t) from a kink at t, with the E-step's distribution in the place of the data's.

By (4.4) of Dümbgen, Rufibach and Schuhmacher (2014), Λ has the same gradient at φ as the M-step's objective.
So the test for a new knot carries over from complete data: H is the double integral of the *surplus*, the
fit's measure (times the level) less the E-step's. The paper has this test only within an M-step, on its
grid. We apply it to Λ itself, at every t.
"""

from __future__ import annotations

import numpy as np

from ..measures.lebesgue import LEBESGUE
from ..measures.measure import quietly
from ..spline import Array
from .expectation import Expectation
from .sides import RIGHT

ROUNDING = 1e-14  # chosen: the error allowed for in H′, a sum of masses; that of H grows with distance


class Gain:
    """H at the edges of cells. Within a cell H″ keeps its sign, so H has at most one peak there."""

    @quietly
    def __init__(self, state: Expectation, grid: Array) -> None:
        self.state = state
        self.cells = cells = state.cells(grid)
        self.surplus = state.level * np.exp(cells.log_mass) - cells.expected  # of the fit, in each cell
        widths = np.diff(cells.edges)
        nodes = np.array(state.spline.nodes)
        # H′ just to the right of each edge: the surplus of the cells before it, less the atoms up to it.
        slope = (self.surplus - cells.atoms[:-1]).cumsum() - self.surplus
        height = np.concatenate(([0.0], (slope * widths + self.surplus * (widths - cells.mean)).cumsum()))
        # H vanishes at the nodes once φ is optimal on them. Taking off its chords removes what is left.
        at_nodes = height[cells.edges.searchsorted(nodes)]
        self.slope = slope - (np.diff(at_nodes) / np.diff(nodes))[cells.piece]
        self.height = height - np.interp(cells.edges, nodes, at_nodes)

    @quietly
    def peaks(self) -> tuple[Array, Array]:
        """The exact values and the peaks inside cells, and H there, less its rounding error."""
        cells = self.cells
        left_tail, right_tail = self.state.spline.tails
        turning = (self.slope > 0) & (self.slope + self.surplus < 0)
        # Beyond the end points φ can be taken linear (Theorem 3.5 (i)), so a tail gets no knot.
        if left_tail:
            turning[0] = False
        if right_tail:
            turning[-1] = False
        cell = np.flatnonzero(turning)
        lines = self.state.measure.lines.take(cells.piece[cell])
        start = cells.edges[cell]
        slope = self.slope[cell]
        # The surplus is proportional to exp φ on a cell, so H′ is zero after this much of the fit's mass.
        log_mass = np.log(-slope / self.surplus[cell]) + cells.log_mass[cell]
        peak = LEBESGUE.advance(lines, start, log_mass, RIGHT)
        peak = np.fmin(np.fmax(peak, start), cells.edges[cell + 1])
        # By parts, H rises up to there by its first slope times the mean distance of that mass.
        _, mean, _ = LEBESGUE.moments(lines, start, peak)
        height = self.height[cell] + slope * (lines.at - start + mean)
        # At an exact value H′ jumps down, which can make a peak too.
        atoms = cells.atoms > 0
        places = np.concatenate((peak, cells.edges[atoms]))
        heights = np.concatenate((height, self.height[atoms]))
        centre = cells.edges[cells.log_mass.argmax()]
        return places, heights - ROUNDING * np.abs(places - centre)
