"""The censored setting for a start that is nearly optimal, on so many rows that each trial is dear.

The conditions for convergence are those of `Censored`. What differs is which moves are tried on the way.
"""

from __future__ import annotations

import math

import numpy as np

from ..active_set import SAFETY_FACTOR
from ..measures.measure import quietly
from ..setting import Candidate, Newton
from ..sliding import best_of_each_piece
from ..spline import Array, Spline
from ..steps import Step
from . import domain
from .expectation import Cure, Expectation
from .rows import Rows
from .setting import END_MARGIN, Censored
from .sides import RIGHT, outward

# Both are chosen: by how many times a promised rise may be below the tolerance, and the move still be made.
SLIDE_MARGIN = 100
KINK_MARGIN = 1000  # larger: other knots and censoring can lower a new kink's curvature below our estimate


class Polishing(Censored):
    """Thousands of end points lie close to either end of the support, and a move to the next gains next to nothing."""

    patience = 50  # chosen: a round may have to drop a knot in each of several dozen pieces

    def __init__(
        self, rows: Rows, cure: Cure, tolerance: float = Censored.tolerance, *, eager: bool = True
    ) -> None:
        super().__init__(rows, cure, eager=eager)
        self.tolerance = tolerance
        self.least_promise = self.unit * tolerance / END_MARGIN
        self.settled = self.unit * tolerance / SLIDE_MARGIN

    def newton(self, spline: Spline) -> Newton:
        """A step that promises nothing is left out, once the gradient is as small as the loop ever asks."""
        newton = super().newton(spline)
        if newton.decrement < self.settled and newton.residual < self.tolerance / SAFETY_FACTOR:
            return newton._replace(decrement=0.0)
        return newton

    def _worth_adding(self, spline: Spline, knots: Array, gains: Array, threshold: float) -> list[Candidate]:
        """Beside an abrupt end of a large sample, a tiny gain can call for a huge kink, and so still matter.

        A kink that bends down a tail of mass m and length d has a curvature of about m d². Newton's step then
        promises gain² / (m d²). We take d = m / density, as in an exponential tail.
        """
        found = best_of_each_piece(spline, knots, gains, 0.0)
        places = np.array([candidate.knot for candidate in found])
        measure = self.state(spline).measure
        log_tail = np.minimum(measure.log_cdf(places), measure.log_sf(places))
        curvature = np.exp(log_tail) * np.exp(log_tail - spline(places)) ** 2
        least_gains = np.minimum(np.sqrt(self.unit * self.tolerance / KINK_MARGIN * curvature), threshold)
        return [peak for peak, least in zip(found, least_gains, strict=True) if peak.gain > least]

    def _extended(self, spline: Spline, side: int) -> Step | None:
        """An extension is tried only if the next cell, or a longer continuation, promises enough."""
        state = self.state(spline)
        missing = self._missing(state, side, one_cell=True)
        next_cell_pays = missing * self.unit > self.least_promise
        if next_cell_pays or (missing and self._promise(state, side) > self.least_promise):
            return super()._extended(spline, side)
        return None

    @quietly
    def _promise(self, state: Expectation, side: int) -> float:
        """The most that a straight continuation of the spline on this side gains, to first order."""
        rows, spline = self.rows, state.spline
        end = domain.end_of(spline, side)
        outside = (rows.ends[rows.ends > end] if side == RIGHT else rows.ends[rows.ends < end])[outward(side)]
        if not len(outside):
            return math.inf  # the continuation is a tail, and may hold any mass
        wider = domain.ending_at(spline, rows, side, outside.item(-1))
        promise = float(state.gains_outside(wider, outside, side).cumsum().max())
        return math.inf if math.isnan(promise) else promise
