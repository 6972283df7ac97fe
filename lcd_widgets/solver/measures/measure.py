"""The measure exp(θ) dM of a spline θ: its distribution function, quantiles and moments.

Each is a sum over whole pieces and one partial piece, as in Dümbgen and Rufibach, "logcondens" (Journal
of Statistical Software 39, 2011): Appendix A has the distribution function (equation 5) and the
quantiles, and Appendix B the integral of the distribution function.

The paper has Lebesgue measure for M, and sums from the left. We leave the integrals over a piece to a
`Reference`, so that one class serves every model. Masses are kept as logarithms and summed from the
nearer tail, so both tails keep their relative accuracy.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, wraps
from typing import ParamSpec, TypeVar

import numpy as np

from ..spline import Array, Indices, Spline
from .lebesgue import LEBESGUE, Lines, Reference

P = ParamSpec("P")
T = TypeVar("T")


def quietly(function: Callable[P, T]) -> Callable[P, T]:
    """For code in which log 0, ∞ − ∞ and the like arise in branches that `np.where` then discards."""

    @wraps(function)
    def wrapped(*args: P.args, **kwargs: P.kwargs) -> T:
        with np.errstate(all="ignore"):
            return function(*args, **kwargs)

    return wrapped


class Measure:
    """exp(θ) dM for the `spline` θ and the `reference` M. Its total mass need not be one.

    Piece j runs from `low[j]` to `high[j]`, either of which may be infinite, and θ is `lines[j]` there.
    """

    def __init__(self, spline: Spline, reference: Reference = LEBESGUE) -> None:
        self.spline = spline
        self.reference = reference
        nodes = np.array(spline.nodes)
        values = np.array(spline.values)
        slopes = (values[1:] - values[:-1]) / (nodes[1:] - nodes[:-1])
        # Anchor each line at the end whose value is nearer to where the mass is: the other may be huge.
        # That is the higher end for a log-density, and the end nearer to zero for a log-ratio.
        at_right = slopes > 0 if reference == LEBESGUE else abs(values[1:]) < abs(values[:-1])
        anchors = np.where(at_right, nodes[1:], nodes[:-1])
        self.lines = Lines(anchors, np.where(at_right, values[1:], values[:-1]), slopes)
        nodes[0], nodes[-1] = spline.domain
        self.edges = np.maximum(nodes, reference.lower)
        self.low = self.edges[:-1]
        self.high = self.edges[1:]

    @classmethod
    def of(cls, reference: Reference) -> Measure:
        """The reference itself."""
        return cls(Spline([-1.0, 1.0], [0.0, 0.0], (True, True)), reference)

    @cached_property
    @quietly
    def moments(self) -> tuple[Array, Array, Array]:
        """Of each piece: the log of its mass, its mean as a distance from `lines.at`, its variance."""
        return self.reference.moments(self.lines, self.low, self.high)

    @cached_property
    def _log_below(self) -> Array:
        """The log of the mass to the left of each edge."""
        log_mass, _, _ = self.moments
        return _log_running_sums(log_mass)

    @cached_property
    def _log_above(self) -> Array:
        """The log of the mass to the right of each edge."""
        log_mass, _, _ = self.moments
        return _log_running_sums(log_mass[::-1])[::-1]

    @property
    def log_total(self) -> float:
        """The log of the whole mass."""
        return float(self._log_below[-1])

    def piece_of(self, x: Array) -> Indices:
        """A knot belongs to the piece on its right, and a point outside the support to the nearest."""
        return self.edges[1:-1].searchsorted(x, side="right")

    def clip(self, x: Array) -> Array:
        """The nearest points of the support."""
        return np.minimum(np.maximum(x, self.edges[0]), self.edges[-1])

    @quietly
    def log_density(self, x: Array) -> Array:
        """With respect to Lebesgue measure, whatever M is."""
        return np.where(np.isinf(x), -np.inf, self.spline(x) + self.reference.log_density(x))

    @quietly
    def log_cdf(self, x: Array) -> Array:
        """The log of the mass below x."""
        x = self.clip(x)
        piece = self.piece_of(x)
        part = self.reference.log_mass(self.lines.take(piece), self.low[piece], x)
        return np.logaddexp(self._log_below[piece], part)

    @quietly
    def log_sf(self, x: Array) -> Array:
        """The log of the mass above x. One minus the mass below would lose a thin tail."""
        x = self.clip(x)
        piece = self.piece_of(x)
        part = self.reference.log_mass(self.lines.take(piece), x, self.high[piece])
        return np.logaddexp(self._log_above[piece + 1], part)

    @quietly
    def quantile(self, below: Array, above: Array) -> Array:
        """The point with the mass `below` to its left and `above` to its right; the smaller one is used."""
        result = np.empty(len(below))
        left = below <= above
        if left.any():
            result[left] = self._point_of_tail(np.log(below[left]), direction=1)
        if not left.all():
            result[~left] = self._point_of_tail(np.log(above[~left]), direction=-1)
        return result

    def _point_of_tail(self, log_mass: Array, direction: int) -> Array:
        """How far this much mass reaches, going right (+1) from the left end or left (−1) from the right."""
        if direction > 0:
            piece = self._log_below[1:-1].searchsorted(log_mass, side="right")
            start = self.low[piece]
            passed = self._log_below[piece]
        else:
            piece = (-self._log_above[1:-1]).searchsorted(-log_mass)  # negated, so that they increase
            start = self.high[piece]
            passed = self._log_above[piece + 1]
        rest = log_mass + np.log1p(-np.exp(passed - log_mass))
        point = self.reference.advance(self.lines.take(piece), start, rest, direction)
        point = np.minimum(np.maximum(point, self.low[piece]), self.high[piece])  # rounding may overshoot
        return np.where(rest > -np.inf, point, start)

    @quietly
    def integrated_cdf(self, t: Array) -> Array:
        """∫ (t − x)₊ against the measure. Each part gives its mass times the distance from its mean to t."""
        piece = self.piece_of(t)
        lines = self.lines.take(piece)
        low = self.low[piece]
        log_part, part_mean, _ = self.reference.moments(lines, low, self.clip(t))
        inside = np.where(log_part > -np.inf, np.exp(log_part) * (t - lines.at - part_mean), 0.0)
        # At each left edge, and growing from there at the rate of the mass already passed.
        log_mass, mean, _ = self.moments
        passed = np.exp(self._log_below[:-1])
        own = np.exp(log_mass) * (self.high - self.lines.at - mean)
        growth = own + np.where(passed > 0, passed * (self.high - self.low), 0.0)
        at_edge = np.concatenate(([0.0], growth[:-1].cumsum()))
        return inside + at_edge[piece] + np.where(piece > 0, passed[piece] * (t - low), 0.0)

    @cached_property
    def mean_and_variance(self) -> tuple[float, float]:
        """Of the measure scaled to mass one: the variance within the pieces plus that between them."""
        log_mass, offset, variance = self.moments
        share = np.exp(log_mass - self.log_total)
        # Measured from the heaviest piece, the means keep their digits on data far from zero.
        origin = self.lines.at[share.argmax()]
        means = self.lines.at - origin + offset
        mean = share @ means
        return float(origin + mean), float(share @ (variance + (means - mean) ** 2))


@quietly
def masses(spline: Spline, values: Array, reference: Reference) -> Array:
    """∫ exp θ dM for many splines θ at once. They have this one's nodes and tails, and a row of `values` each."""
    nodes = np.array(spline.nodes)
    edges = np.maximum([spline.domain[0], *nodes[1:-1], spline.domain[1]], reference.lower)
    slopes = np.diff(values) / np.diff(nodes)
    columns = np.broadcast_arrays(nodes[:-1], values[:, :-1], slopes, edges[:-1], edges[1:])
    at, value, slope, low, high = (column.ravel() for column in columns)
    lines = Lines(at, value, slope)
    log_mass = reference.log_mass(lines, low, high)
    # A gamma reference's closed form fails where the slope exceeds its rate.
    failed = np.flatnonzero(~np.isfinite(log_mass) & (low < high))
    if len(failed):
        log_mass[failed], _, _ = reference.moments(lines.take(failed), low[failed], high[failed])
    return np.exp(log_mass).reshape(len(values), -1).sum(axis=1)


def _log_running_sums(logs: Array) -> Array:
    """The logs of the sums of the first 0, 1, 2, … terms."""
    return np.logaddexp.accumulate(np.concatenate(([-np.inf], logs)))
