"""The gain H(t) from a kink at t, with the E-step's distribution in the place of the data's."""

from __future__ import annotations

import numpy as np

from ..measures.lebesgue import LEBESGUE
from ..measures.measure import quietly
from ..spline import Array
from .expectation import Expectation


class Gain:
    """H at the edges of cells. Within a cell H″ keeps its sign, so H has at most one peak there."""

    @quietly
    def __init__(self, state: Expectation, grid: Array) -> None:
        self.state = state
        self.cells = cells = state.cells(grid)
        self.surplus = state.level * np.exp(cells.log_mass) - cells.expected  # of the fit, in each cell
        widths, nodes = np.diff(cells.edges), np.array(state.spline.nodes)
        slope = (self.surplus - cells.atoms[:-1]).cumsum() - self.surplus
        height = np.concatenate(([0.0], (slope * widths + self.surplus * (widths - cells.mean)).cumsum()))
        at_nodes = height[cells.edges.searchsorted(nodes)]
        self.slope = slope - (np.diff(at_nodes) / np.diff(nodes))[cells.piece]
        self.height = height - np.interp(cells.edges, nodes, at_nodes)

    @quietly
    def peaks(self) -> tuple[Array, Array]:
        """The exact values and the peaks inside cells, and H there, less its rounding error."""
        cells, (left_tail, right_tail) = self.cells, self.state.spline.tails
        turning = (self.slope > 0) & (self.slope + self.surplus < 0)
        turning[0] &= not left_tail
        turning[-1] &= not right_tail
        cell = np.flatnonzero(turning)
        lines, start, slope = (
            self.state.measure.lines.take(cells.piece[cell]),
            cells.edges[cell],
            self.slope[cell],
        )
        peak = LEBESGUE.advance(lines, start, np.log(-slope / self.surplus[cell]) + cells.log_mass[cell], 1)
        peak = np.fmin(np.fmax(peak, start), cells.edges[cell + 1])
        height = self.height[cell] + slope * (lines.at - start + LEBESGUE.moments(lines, start, peak)[1])
        atoms = cells.atoms > 0
        t, height = np.concatenate((peak, cells.edges[atoms])), np.concatenate((height, self.height[atoms]))
        return t, height - 1e-14 * np.abs(t - cells.edges[cells.log_mass.argmax()])
