"""How fast a new kink at t raises the objective of a ratio setting.

The derivative of L towards x ↦ (x − t)₊ is

    h(t) = Σ wᵢ (xᵢ − t)₊ − ∫ (x − t)₊ dP_θ,      with h′ = 𝔽 − F_θ.

A spline that is optimal on its knots is the maximiser exactly if h is nowhere positive (Dümbgen, Mösching
and Strähl, arXiv 1808.09340). Such a spline has h = 0 at its knots, but the fast form asks before it is
quite there. So we subtract h's interpolant between the knots, and that remainder is not taken for a gain.
"""

from __future__ import annotations

import numpy as np

from ..measures.measure import Measure
from ..measures.tilted import Tilted
from ..sample import Sample
from ..spline import Array


class Gain:
    """h for one spline. Whole pieces are summed once, so that each t costs one partial piece."""

    def __init__(self, sample: Sample, reference: Tilted, measure: Measure) -> None:
        self.sample = sample
        self.reference = reference
        self.measure = measure
        lines = measure.lines
        log_mass, mean, _ = measure.moments
        mass = np.exp(log_mass)
        self._knots = measure.low[1:]
        # Nothing lies beyond the last piece, so any finite number can stand for its infinite end.
        self._ends = np.append(self._knots, 0.0)

        # Beyond the right end of each piece: the fit's mass, and its excess ∫ (x − end)₊ dP_θ. Across a
        # piece the excess grows by the piece's own, and by its width times the mass beyond it.
        self._beyond = _sums_after(mass)
        growth = mass * (lines.at - measure.low + mean)
        growth[1:-1] += self._beyond[1:-1] * (self._knots[1:] - self._knots[:-1])
        excess = _sums_after(growth)
        self._at_knots = sample.above_at(self._knots) - excess[:-1]

        # The closed forms integrate a line out to ∞, so what it has past its own piece is taken off. A
        # line lies below the convex θ, so that mass is under one and can be subtracted safely.
        self._excess = excess - reference.flux(lines, measure.high)
        self._overhang = reference.mass_above(lines, measure.high)
        _, self._tilted_means = reference.tilt(lines)

    def __call__(self, t: Array) -> Array:
        gain, _ = self.with_survival(t)
        return gain

    def with_survival(self, t: Array) -> tuple[Array, Array]:
        """h, and the fit's mass above t, which gives h′."""
        piece = self.measure.piece_of(t)
        lines = self.measure.lines.take(piece)
        beyond = self._beyond[piece]
        within = self.reference.mass_above(lines, t) - self._overhang[piece]
        gain = self.sample.above_at(t) - self._excess[piece] - beyond * (self._ends[piece] - t)
        # Within t's own piece, x − t = (tilted mean − t) + (x − tilted mean); the flux integrates the last.
        gain -= (lines.at - t + self._tilted_means[piece]) * within + self.reference.flux(lines, t)
        if len(self._knots):
            gain -= np.interp(t, self._knots, self._at_knots)
        return gain, within + beyond


def _sums_after(terms: Array) -> Array:
    """For each term, the sum of the later ones. Adding from the far end keeps a thin tail's digits."""
    sums = np.zeros(len(terms))
    sums[:-1] = terms[1:][::-1].cumsum()[::-1]
    return sums
