"""The measure exp(θ) dM of a spline θ: its distribution function, quantiles and moments.

Masses are kept as logarithms and summed from the nearer tail, so both tails keep their relative accuracy.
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
    def __init__(self, spline: Spline, reference: Reference = LEBESGUE) -> None:
        self.spline, self.reference = spline, reference
        nodes, values = np.array(spline.nodes), np.array(spline.values)
        slopes = (values[1:] - values[:-1]) / (nodes[1:] - nodes[:-1])
        # Anchor each line at the end whose value is nearer to where the mass is: the other may be huge.
        end = np.arange(len(slopes)) + (
            (slopes > 0) if reference == LEBESGUE else abs(values[1:]) < abs(values[:-1])
        )
        self.lines = Lines(nodes[end], values[end], slopes)
        nodes[0], nodes[-1] = spline.domain
        self.edges = np.maximum(nodes, reference.lower)
        self.low, self.high = self.edges[:-1], self.edges[1:]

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
        return np.logaddexp.accumulate(np.concatenate(([-np.inf], self.moments[0])))

    @cached_property
    def _log_above(self) -> Array:
        return np.logaddexp.accumulate(np.concatenate(([-np.inf], self.moments[0][::-1])))[::-1]

    @property
    def log_total(self) -> float:
        return float(self._log_below[-1])

    def piece_of(self, x: Array) -> Indices:
        return self.edges[1:-1].searchsorted(x, side="right")

    def clip(self, x: Array) -> Array:
        return np.minimum(np.maximum(x, self.edges[0]), self.edges[-1])

    @quietly
    def log_density(self, x: Array) -> Array:
        return np.where(np.isinf(x), -np.inf, self.spline(x) + self.reference.log_density(x))

    @quietly
    def log_cdf(self, x: Array) -> Array:
        x = self.clip(x)
        piece = self.piece_of(x)
        part = self.reference.log_mass(self.lines.take(piece), self.low[piece], x)
        return np.logaddexp(self._log_below[piece], part)

    @quietly
    def log_sf(self, x: Array) -> Array:
        x = self.clip(x)
        piece = self.piece_of(x)
        part = self.reference.log_mass(self.lines.take(piece), x, self.high[piece])
        return np.logaddexp(self._log_above[piece + 1], part)

    @quietly
    def quantile(self, below: Array, above: Array) -> Array:
        """The point with the mass `below` to its left and `above` to its right; the smaller one is used."""
        result = np.empty(len(below))
        left = below <= above
        for chosen, mass, direction in ((left, below, 1), (~left, above, -1)):
            if not chosen.any():
                continue
            target = np.log(mass[chosen])
            if direction > 0:
                piece = self._log_below[1:-1].searchsorted(target, side="right")
                start, passed = self.low[piece], self._log_below[piece]
            else:
                piece = (-self._log_above[1:-1]).searchsorted(-target)
                start, passed = self.high[piece], self._log_above[piece + 1]
            rest = target + np.log1p(-np.exp(passed - target))
            point = self.reference.advance(self.lines.take(piece), start, rest, direction)
            point = np.minimum(np.maximum(point, self.low[piece]), self.high[piece])
            result[chosen] = np.where(rest > -np.inf, point, start)
        return result

    @quietly
    def integrated_cdf(self, t: Array) -> Array:
        """∫ (t − x)₊ against the measure."""
        piece = self.piece_of(t)
        lines, low = self.lines.take(piece), self.low[piece]
        log_part, mean, _ = self.reference.moments(lines, low, self.clip(t))
        inside = np.where(log_part > -np.inf, np.exp(log_part) * (t - lines.at - mean), 0.0)
        # At each left edge, and growing from there at the rate of the mass already passed.
        passed = np.exp(self._log_below[:-1])
        own = np.exp(self.moments[0]) * (self.high - self.lines.at - self.moments[1])
        growth = own + np.where(passed > 0, passed * (self.high - self.low), 0.0)
        at_edge = np.concatenate(([0.0], growth[:-1].cumsum()))
        return inside + at_edge[piece] + np.where(piece > 0, passed[piece] * (t - low), 0.0)

    @cached_property
    def mean_and_variance(self) -> tuple[float, float]:
        """Of the measure scaled to mass one."""
        log_mass, offset, variance = self.moments
        share = np.exp(log_mass - self.log_total)
        origin = self.lines.at[share.argmax()]
        means = self.lines.at - origin + offset
        mean = share @ means
        return float(origin + mean), float(share @ (variance + (means - mean) ** 2))
