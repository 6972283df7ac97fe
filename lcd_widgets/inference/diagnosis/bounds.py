"""Simulated values stay within the bounds that the data are known to keep."""

from __future__ import annotations

import math

import numpy as np

from ...fits.laws import SplineLaw
from ...observations.observations import Observations
from ...observations.recording import as_intervals
from ...solver.measures.measure import Measure
from ...solver.spline import Array, Spline


def bounds_of(observations: Observations) -> tuple[float, float]:
    """The stated ones. Rounded values of which none is negative end at zero too, as their cells do."""
    low, high = observations.bounds
    if observations.rounded and low == -math.inf and as_intervals(observations).left.min() >= 0:
        low = 0.0
    return low, high


def widened(bounds: tuple[float, float], *ends: Array) -> tuple[float, float]:
    """To hold whole cells. If nobody said how values were rounded, a bound may be at either end of its cell."""
    finite = np.concatenate([each[np.isfinite(each)] for each in ends])
    return float(finite.min(initial=bounds[0])), float(finite.max(initial=bounds[1]))


def within(law: SplineLaw, bounds: tuple[float, float]) -> SplineLaw:
    """The law of the values that lie within the bounds. A cure fraction stays as it is."""
    spline = law.spline
    low, high = max(bounds[0], spline.domain[0]), min(bounds[1], spline.domain[1])
    if (low, high) == spline.domain:
        return law
    # A tail that stays needs an anchor, which may be anywhere beyond the other nodes.
    span = spline.nodes[-1] - spline.nodes[0]
    first = low if low > -math.inf else min(spline.nodes[0], high - span)
    last = high if high < math.inf else max(spline.nodes[-1], low + span)
    nodes = [first, *(node for node in spline.nodes[1:-1] if first < node < last), last]
    cut = Spline(nodes, [spline.at(node) for node in nodes], (low == -math.inf, high == math.inf))
    return SplineLaw(cut.shifted(math.log1p(-law.cure) - Measure(cut).log_total), cure=law.cure)
