"""How fast a new kink at t raises the objective of a ratio setting.

The derivative of L towards x ↦ (x − t)₊ is

    h(t) = Σ wᵢ (xᵢ − t)₊ − ∫ (x − t)₊ dP_θ,      with h′ = 𝔽 − F_θ.

A spline that is optimal on its knots is the maximiser exactly if h is nowhere positive (Dümbgen, Mösching
and Strähl, arXiv 1808.09340). Such a spline has h = 0 at its knots, but the fast form asks before it is
quite there. So we subtract h's interpolant between the knots, and that remainder is not taken for a gain.

On a piece, P_θ is a multiple, the `total`, of a tilted distribution. Within the piece their masses above t
therefore differ by a constant, and their *excesses* ∫ (x − t)₊ by a line. The piece's own line lies below the
convex θ, so the total is at most the mass of P_θ: nothing is large, and no logarithms are needed.
"""

from __future__ import annotations

import numpy as np

from ..measures.lebesgue import Lines
from ..measures.tilted import Tilted
from ..sample import Sample
from ..spline import Array, Indices, Spline
from .expansion import Expansion


class Gain:
    """h for one spline. Whole pieces are summed once, so that each t costs one tilted distribution's tail."""

    def __init__(self, sample: Sample, reference: Tilted, spline: Spline, expansion: Expansion) -> None:
        self.sample = sample
        self.reference = reference
        nodes = spline.nodes
        self.knots = knots = np.array(nodes[1:-1])
        lines = Lines(*np.array(expansion.lines).T)
        self._slopes = lines.slope
        self._totals = np.exp(reference.log_total(lines))

        # What each piece's line holds beyond the piece's right end, and the data's excess there.
        tail = reference.survival(lines.slope[:-1], knots)
        line_mass = (self._totals[:-1] * tail).tolist()
        line_excess = (self._totals[:-1] * reference.excess(lines.slope[:-1], knots, tail)).tolist()
        data_excess = sample.above_at(knots).tolist()

        # Go from the last knot to the first, with the fit's mass and excess beyond it. Across a piece, the
        # excess grows by the piece's own, and by its width times the mass beyond it.
        mass = excess = 0.0
        columns = []
        for j in reversed(range(len(knots))):
            own, _, mean_share, _, _, _ = expansion.terms[j + 1]
            width = nodes[j + 2] - nodes[j + 1]
            excess += width * (own * mean_share + mass)
            mass += own
            remainder = data_excess[j] - excess
            columns.append((mass, mass - line_mass[j], nodes[j + 1], excess - line_excess[j], remainder))
        # The last piece's line is all that there is beyond it.
        table = np.array([*reversed(columns), (0.0, 0.0, 0.0, 0.0, 0.0)]).T
        self._beyond, self._mass_offsets, self._ends, self._excess_offsets, self._remainders = table

    def __call__(self, t: Array) -> Array:
        gain, _ = self.with_survival(t)
        return gain

    def piece_of(self, t: Array) -> Indices:
        """A knot belongs to the piece on its right."""
        return self.knots.searchsorted(t, "right")

    def remainder(self, t: Array) -> Array:
        """The interpolant between the knots that has been subtracted from h."""
        return np.interp(t, self.knots, self._remainders[:-1]) if len(self.knots) else np.zeros(len(t))

    def survival(self, t: Array) -> Array:
        """The fit's mass above t, which gives h′."""
        piece = self.piece_of(t)
        tail = self.reference.survival(self._slopes[piece], t)
        return self._totals[piece] * tail + self._mass_offsets[piece]

    def with_survival(self, t: Array) -> tuple[Array, Array]:
        """h, and the fit's mass above t."""
        piece = self.piece_of(t)
        slope = self._slopes[piece]
        total = self._totals[piece]
        mass_offset = self._mass_offsets[piece]
        tail = self.reference.survival(slope, t)
        excess = total * self.reference.excess(slope, t, tail)
        excess += self._excess_offsets[piece] + mass_offset * (self._ends[piece] - t)
        return self.sample.above_at(t) - excess - self.remainder(t), total * tail + mass_offset

    def point_of_survival(self, mass: Array) -> Array:
        """The points above which the fit has this much mass; NaN if there is none."""
        piece = (-self._beyond[:-1]).searchsorted(-mass)  # negated, so that they increase
        tail = (mass - self._mass_offsets[piece]) / self._totals[piece]
        return self.reference.point_of_survival(self._slopes[piece], tail)
