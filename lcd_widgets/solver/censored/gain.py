"""The gain H(t) from a kink at t, with the E-step's distribution in the place of the data's.

By (4.4) of Dümbgen, Rufibach and Schuhmacher (2014), Λ has the same gradient at φ as the M-step's objective.
So the test for a new knot carries over from complete data: H is the double integral of the *surplus*, the
fit's measure (times the level) less the E-step's. The paper has this test only within an M-step, on its
grid. We apply it to Λ itself, at every t.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...progress import pause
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

    @property
    def height(self) -> Array:
        """H at each edge."""
        _, height = self._integrals
        return height

    @cached_property
    @quietly
    def _integrals(self) -> tuple[Array, Array]:
        """H′ just to the right of each edge but the last, and H at each edge."""
        cells, surplus = self.cells, self.surplus
        edges = cells.edges
        widths = edges[1:] - edges[:-1]
        nodes = np.array(self.state.spline.nodes)
        pause()
        # H′ is the surplus of the cells before an edge, less the atoms up to it.
        slope = (surplus - cells.atoms[:-1]).cumsum() - surplus
        height = np.zeros(len(edges))
        height[1:] = (slope * widths + surplus * (widths - cells.mean)).cumsum()
        pause()
        # H vanishes at the nodes once φ is optimal on them. Taking off its chords removes what is left.
        at_nodes = height[edges.searchsorted(nodes)]
        slope -= ((at_nodes[1:] - at_nodes[:-1]) / (nodes[1:] - nodes[:-1]))[cells.piece]
        height -= np.interp(edges, nodes, at_nodes)
        return slope, height

    @quietly
    def peaks(self) -> tuple[Array, Array]:
        """The peaks inside cells and the exact values at which H is positive, and H there, less its rounding error."""
        cells = self.cells
        left_tail, right_tail = self.state.spline.tails
        slopes, at_edges = self._integrals
        turning = (slopes > 0) & (slopes + self.surplus < 0)
        # Beyond the end points φ can be taken linear (Theorem 3.5 (i)), so a tail gets no knot.
        if left_tail:
            turning[0] = False
        if right_tail:
            turning[-1] = False
        cell = np.flatnonzero(turning)
        lines = self.state.measure.lines.take(cells.piece[cell])
        start = cells.edges[cell]
        slope = slopes[cell]
        # The surplus is proportional to exp φ on a cell, so H′ is zero after this much of the fit's mass.
        log_mass = np.log(-slope / self.surplus[cell]) + cells.log_mass[cell]
        peak = LEBESGUE.advance(lines, start, log_mass, RIGHT)
        peak = np.fmin(np.fmax(peak, start), cells.edges[cell + 1])
        # By parts, H rises up to there by its first slope times the mean distance of that mass.
        _, mean, _ = LEBESGUE.moments(lines, start, peak)
        height = at_edges[cell] + slope * (lines.at - start + mean)
        # At an exact value H′ jumps down, which can make a peak too.
        (atoms,) = ((cells.atoms > 0) & (at_edges > 0)).nonzero()
        places = np.concatenate((peak, cells.edges[atoms]))
        heights = np.concatenate((height, at_edges[atoms]))
        centre = cells.edges[cells.log_mass.argmax()]
        return places, heights - ROUNDING * np.abs(places - centre)
