"""Tail inflation of a Gaussian reference: θ is convex on the whole line, with a free slope at each end.

After Dümbgen, Mösching and Strähl (arXiv 1808.09340). We allow any N(loc, scale²) in place of N(0, 1),
so that knots and traces are in the data's units.
"""

from __future__ import annotations

from ..measures.tilted import Gaussian
from ..sample import Sample
from ..spline import Spline
from .setting import Ratio

GREATEST_SCORE = 1e100  # a cap that only keeps a square from overflowing


class GaussianRatio(Ratio):
    """The setting for a Gaussian reference."""

    reference: Gaussian
    few_points = 3000  # empirical

    def __init__(self, sample: Sample, reference: Gaussian) -> None:
        low = sample.points.item(0)
        high = sample.points.item(-1)
        # Any anchors beyond the data would do. These keep an outer piece at least as wide as an inner one.
        margin = max(reference.scale, high - low)
        farthest_score = max(high - reference.loc, reference.loc - low) / reference.scale
        height = min(farthest_score, GREATEST_SCORE) ** 2
        super().__init__(sample, reference, [low - margin, high + margin], height)

    def start(self) -> Spline:
        """The reference, shifted to the sample's mean μ: in standard units, θ(z) = μz − μ²/2."""
        loc = self.reference.loc
        scale = self.reference.scale
        shift = (self.sample.mean - loc) / scale
        values = [shift * ((x - loc) / scale - shift / 2) for x in self.anchors]
        return Spline(list(self.anchors), values, tails=(True, True))
