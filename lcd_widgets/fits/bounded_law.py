"""Smoothing within bounds: continue φ as a straight line past the bound, convolve, cut, and scale to mass one.

Plain smoothing carries mass over a bound and brings none back, which halves the density there. The continuation
supplies what should come back. It is made only where the fit ends within a bandwidth of the bound: elsewhere the
data do not reach the bound, and a line would fill the gap with mass that they deny.

A fit often ends in a short, steep piece that rests on a few values. So the line is that of the piece a bandwidth from
the bound, or at the nearer quartile if that comes first. benchmarks/bounded_smoothing.py measures the errors.

Each of these steps keeps a density log-concave. They do not keep its mean, nor add γ² to its variance.
"""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from scipy import special

from ..solver.measures.measure import quietly
from ..solver.measures.smoothing_quadrature import NODES, WEIGHTS
from ..solver.spline import Array, Spline
from .laws import Law, SplineLaw

Bounds = tuple[float, float]

REACH = 8  # bandwidths, from beyond which the noise brings nothing back, to rounding
MOST_CHANGE = 40  # of φ along a continuation, which keeps a steep one from overflowing
NARROW = 1e-5  # of a bandwidth: below it, width times density has more digits than a difference of two tails
SCORES = np.arange(-8, 8.1, 0.5)  # the normal scores of the quantiles that cut the axis into panels
KNOT_CUTS = np.arange(-REACH, REACH + 1, 2)  # further cuts, in bandwidths from each knot


def continued(plain: SplineLaw, bandwidth: float, bounds: Bounds) -> Spline:
    """φ, drawn on past those bounds that it reaches."""
    spline = plain.spline
    nodes, values = spline.nodes.copy(), spline.values.copy()
    levels = np.array([0.25, 0.75]) * (1 - plain.cure)
    quartiles = plain.quantile(levels, levels[::-1])
    for end, inner, outward in ((0, 1, -1), (-1, -2, 1)):
        bound = bounds[end]
        if spline.tails[end] or abs(nodes[end] - bound) > bandwidth:
            continue
        while len(nodes) > 2 and abs(nodes[inner] - bound) < min(bandwidth, abs(quartiles[end] - bound)):
            del nodes[end], values[end]
        slope = (values[end] - values[inner]) / (nodes[end] - nodes[inner])
        length = abs(nodes[end] - bound) + REACH * bandwidth
        length /= max(1, abs(slope) * length / MOST_CHANGE)
        nodes[end] += outward * length
        values[end] += outward * length * slope
    return Spline(nodes, values, spline.tails)


class BoundedSmoothing(Law):
    """The smoothing of `plain` within `bounds`. Any cure fraction stays as it is."""

    def __init__(self, plain: SplineLaw, bandwidth: float, bounds: Bounds) -> None:
        self.bandwidth, self.cure = bandwidth, plain.cure
        self.low, self.high = bounds
        self.uncut = SplineLaw(continued(plain, bandwidth, bounds)).smoothed(bandwidth)
        low, high = np.array([self.low]), np.array([self.high])
        self.cut_below = math.exp(self.uncut.log_below(low).item())
        self.cut_above = math.exp(self.uncut.log_above(high).item())
        # What is left of the uncut law is scaled to the mass of those who are not cured.
        self.log_scale = math.log1p(-self.cure) - self._log_between(low, high).item()

    @quietly
    def _log_between(self, start: Array, end: Array) -> Array:
        """The uncut law's mass, as a difference of its lower or of its upper tails, whichever are smaller."""
        below, above = self.uncut.log_below(end), self.uncut.log_above(start)
        whole = np.minimum(below, above)
        surplus = np.where(below <= above, self.uncut.log_below(start), self.uncut.log_above(end))
        log_mass = np.where(surplus < whole, whole + np.log(-np.expm1(surplus - whole)), -np.inf)
        narrow = end - start < NARROW * self.bandwidth
        log_mass[narrow] = np.log((end - start)[narrow]) + self.uncut.log_density((start + end)[narrow] / 2)
        return log_mass

    def log_density(self, x: Array) -> Array:
        return np.where((x < self.low) | (x > self.high), -np.inf, self.uncut.log_density(x) + self.log_scale)

    def log_below(self, x: Array) -> Array:
        return self._log_between(np.array([self.low]), x.clip(self.low, self.high)) + self.log_scale

    def log_above(self, x: Array) -> Array:
        return self._log_between(x.clip(self.low, self.high), np.array([self.high])) + self.log_scale

    def quantile(self, below: Array, above: Array) -> Array:
        scale = math.exp(self.log_scale)
        x = self.uncut.quantile(self.cut_below + below / scale, self.cut_above + above / scale)
        return np.select([below <= 0, above <= 0], [self.low, self.high], x.clip(self.low, self.high))

    def support(self) -> Bounds:
        return self.low, self.high

    @cached_property
    def _mesh(self) -> Array:
        """Points between which the density is tame."""
        most = 1 - self.cure
        quantiles = self.quantile(most * special.ndtr(SCORES), most * special.ndtr(-SCORES))
        near_knots = self.uncut.plain.spline.knots[:, None] + self.bandwidth * KNOT_CUTS
        return np.union1d(quantiles, near_knots.clip(self.low, self.high))

    @cached_property
    def _moments(self) -> tuple[float, float]:
        """By a Gauss–Legendre rule on each panel of the mesh."""
        half_widths = np.diff(self._mesh)[:, None] / 2
        x = (self._mesh[:-1, None] + half_widths * (1 + NODES)).ravel()
        masses = (half_widths * WEIGHTS).ravel() * np.exp(self.log_density(x))
        mean = float(np.average(x, weights=masses))
        return mean, float(np.average((x - mean) ** 2, weights=masses))

    def mean_and_variance(self) -> tuple[float, float]:
        return self._moments

    def mode(self) -> float:
        """The uncut density has one peak, so if that is cut away the nearer bound is highest."""
        return min(max(self.uncut.mode(), self.low), self.high)
