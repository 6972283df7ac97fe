"""The search for new knots in a ratio setting. Gap i lies between the observations i and i + 1.

In a gap, 𝔽 is constant and F_θ rises, so h′ = 𝔽 − F_θ falls and the gain h is concave. The gap's one
candidate is the quantile at which F_θ passes the level of 𝔽, if that lies inside it (Dümbgen, Mösching
and Strähl, arXiv 1808.09340).

Trying every gap costs special functions at every observation in every round. We add a branch and bound,
which finds the same best knot of each piece from a small share of them.
"""

from __future__ import annotations

import math

import numpy as np

from ..spline import Array, Indices
from .gain import Gain

# Empirical choices, which trade NumPy's cost for a call against its cost for a point. Only speed depends on them.
FIRST_BLOCKS = 3  # into which the gaps are divided at first, times the root of their number
MOST_BLOCKS = 300  # but no more than these
SUBDIVISION = 16  # parts of a block that deserves a closer look
SMALL_BLOCK = 2 * SUBDIVISION  # up to which it is divided into single gaps


def peaks(gain: Gain, gaps: Indices, boundary_knots: tuple[float, ...]) -> tuple[Array, Array]:
    """The boundary knots, then the maximisers of h that lie inside these gaps; and h at each."""
    sample = gain.sample
    quantiles = gain.point_of_survival(sample.tail[gaps + 1])
    inside = (quantiles > sample.points[gaps]) & (quantiles < sample.points[gaps + 1])
    knots = np.concatenate((boundary_knots, quantiles[inside]))
    return knots, gain(knots)


def gaps_with_a_peak(gain: Gain) -> Indices:
    """Every gap in which h′, the fit's mass above t less the data's, turns from positive to negative."""
    survival = gain.survival(gain.sample.points)
    levels = gain.sample.tail[1:]
    (gaps,) = ((survival[:-1] > levels) & (survival[1:] < levels)).nonzero()
    return gaps


def promising_gaps(gain: Gain, threshold: float) -> Indices:
    """The gaps that may hold the highest peak of their piece. Gains under `threshold` count as rounding.

    Both distribution functions rise, so their values at the ends of a block of gaps bound h′ inside it.
    Then h lies under a roof: up from the left end at the greatest slope, and down to the right end at
    the least. A block is given up if its roof is lower than a value of h already seen in its piece.
    """
    points = gain.sample.points
    tail = gain.sample.tail
    last = len(points) - 1
    stride = math.ceil(last / min(FIRST_BLOCKS * math.sqrt(last), MOST_BLOCKS))
    # Each row holds the positions of the observations that cut one stretch of the sample into blocks.
    cuts = np.minimum(np.arange(0, last + stride, stride), last)[None, :]
    best_seen = np.zeros(len(gain.knots) + 1)
    while True:
        x = points[cuts]
        height, survival = (values.reshape(cuts.shape) for values in gain.with_survival(x.ravel()))
        piece = gain.piece_of(x)
        np.maximum.at(best_seen, piece.ravel(), height.ravel())

        starts = cuts[:, :-1]
        ends = cuts[:, 1:]
        greatest_slope = survival[:, :-1] - tail[ends]
        least_slope = survival[:, 1:] - tail[np.minimum(starts + 1, last)]
        surplus = height[:, 1:] - height[:, :-1] - least_slope * (x[:, 1:] - x[:, :-1])
        roof = height[:, :-1] + greatest_slope * surplus / (greatest_slope - least_slope)
        may_turn = (greatest_slope > 0) & (least_slope < 0) & (ends > starts)
        promising = may_turn & (roof >= best_seen[piece[:, :-1]] - threshold / 2)
        if stride == 1 or not promising.any():
            return starts[promising]

        stride = 1 if stride <= SMALL_BLOCK else math.ceil(stride / SUBDIVISION)
        offsets = np.arange(0, (ends - starts).max() + stride, stride)
        cuts = np.minimum(starts[promising][:, None] + offsets, ends[promising][:, None])
