"""Tail inflation of a Gamma(α, β) reference: θ is convex and never falls on [0, ∞).

After Dümbgen, Mösching and Strähl (arXiv 1808.09340). θ is constant up to its first knot, which may be
zero, and its last slope must stay under the rate β for the mass to be finite.

We give the first piece an anchor below zero and hold it level. Then "θ does not fall" is one more kink
that must not change sign, and the active-set loop needs no further kind of constraint.
"""

from __future__ import annotations

import math

from ..measures.tilted import Gamma
from ..sample import Sample
from ..spline import Spline
from .setting import Ratio

# Both are empirical margins over the machine epsilon of 2.2e-16.
LEAST_STRETCH = 1e-12  # a relative excess of the sample's mean that is more than rounding
LEVEL = 1e-13  # a relative rise of the first piece that is only rounding


class GammaRatio(Ratio):
    """The setting for a gamma reference."""

    reference: Gamma
    few_points = 250  # empirical; the incomplete gamma function is dear
    flat_start = True
    boundary_knots = (0.0,)

    def __init__(self, sample: Sample, reference: Gamma) -> None:
        high = sample.points.item(-1)
        anchors = [-1 / reference.rate, 2 * high + 1 / reference.rate]
        # The large terms of the log-density are βx and log Γ(α), which is near α log α.
        height = reference.rate * high + reference.shape * max(1, math.log(reference.shape))
        super().__init__(sample, reference, anchors, height)

    def start(self) -> Spline:
        """The reference, stretched to the sample's mean. Shrinking it would make θ fall, so then θ = 0."""
        low, high = self.anchors
        stretch = self.sample.mean * self.reference.rate / self.reference.shape
        if stretch <= 1 + LEAST_STRETCH:
            return Spline([low, high], [0.0, 0.0], tails=(True, True))
        level = -self.reference.shape * math.log(stretch)
        slope = self.reference.rate * (1 - 1 / stretch)
        return Spline([low, 0.0, high], [level, level, level + slope * high], tails=(True, True))

    def room(self, spline: Spline) -> float:
        """A step must not take the last slope too near to the rate.

        On badly placed knots the best last slope can be closer to the rate than floating point can say.
        At the optimum the last piece's mean is at most the largest observation xₘ, and that mean is at
        least α/(β − slope). So it is harmless to keep α/(β − slope) below the right anchor, beyond 2xₘ.
        """
        nodes, values, _ = spline
        steepest = self.reference.rate - self.reference.shape / self.anchors[-1]
        return max(steepest * (nodes[-1] - nodes[-2]) - (values[-1] - values[-2]), 0.0)

    def admit(self, spline: Spline) -> Spline:
        """A spline whose level piece has left the support gets a knot at zero instead."""
        nodes, values, tails = spline
        starts_level = values[1] - values[0] <= LEVEL * (1 + abs(values[0]))
        if nodes[1] >= 0 and starts_level:
            return spline
        first = next(j for j, node in enumerate(nodes) if node > 0)
        level = float(spline(0.0))
        return Spline([nodes[0], 0.0, *nodes[first:]], [level, level, *values[first:]], tails)

    def finish(self, spline: Spline) -> Spline:
        """Make the first piece exactly level. Without a knot, mass one leaves only θ = 0."""
        spline = spline.tidied()
        if len(spline.nodes) == 2:
            return spline.with_values([0.0, 0.0])
        return spline.with_values([spline.values[1], *spline.values[1:]])
