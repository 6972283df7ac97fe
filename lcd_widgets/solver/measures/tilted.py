"""The Gaussian and gamma reference measures.

Multiplied by the exponential of a line, each is again a multiple of a distribution of its own family,
the *tilted* one. Masses and quantiles come from that distribution's nearer tail, in logarithms.

Its closed-form moments cancel on narrow or distant pieces, and the gamma ones do not exist for a slope
beyond the rate. So moments come from Gauss–Legendre rules, laid around the integrand's peak and out to
where it has fallen by e⁻⁴⁰. They are accurate to rounding on any piece.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ..spline import Array
from . import gamma_tails
from .lebesgue import Lines

Sides = NDArray[np.bool_]  # true for the upper tail


def _rule(count: int) -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


LONG_RULE, SHORT_RULE = _rule(24), _rule(16)


def _summarise(offsets: Array, masses: Array) -> tuple[Array, Array, Array]:
    """Total, mean and variance of each row's masses at its offsets. An empty row gives zeros."""
    total = masses.sum(axis=1)
    divisor = total + 1e-300
    mean = np.vecdot(masses, offsets) / divisor
    offsets = offsets - mean[:, None]
    return total, mean, np.vecdot(masses * offsets, offsets) / divisor


class Tilted(ABC):
    lower = -np.inf

    @property
    @abstractmethod
    def deviation(self) -> float:
        """The measure's standard deviation."""

    @property
    @abstractmethod
    def mean(self) -> float: ...

    @abstractmethod
    def standardised(self) -> Tilted:
        """The same family in units of its own, in which a likelihood ratio has the same distribution."""

    @abstractmethod
    def draw(self, size: int, rng: np.random.Generator) -> Array: ...

    @abstractmethod
    def log_density(self, x: Array) -> Array: ...

    @abstractmethod
    def moments(self, lines: Lines, low: Array, high: Array) -> tuple[Array, Array, Array]: ...

    @abstractmethod
    def tilt(self, lines: Lines) -> tuple[Array, Array]:
        """The log of ∫ exp(line) dM over the whole support, and the tilted mean's distance from `lines.at`."""

    @abstractmethod
    def flux(self, lines: Lines, x: Array) -> Array:
        """∫ (y − tilted mean) exp(line) dM(y) from x upward."""

    @abstractmethod
    def _log_tail(self, lines: Lines, x: Array, upper: Sides) -> Array: ...

    @abstractmethod
    def _point_of_tail(self, lines: Lines, log_tail: Array, upper: Sides) -> Array: ...

    def log_mass(self, lines: Lines, low: Array, high: Array) -> Array:
        log_total, mean = self.tilt(lines)
        upper = (low - lines.at > mean) | (high == np.inf)
        more = self._log_tail(lines, np.where(upper, low, high), upper)
        less = self._log_tail(lines, np.where(upper, high, low), upper)
        return np.where(
            (high > low) & (more > less), log_total + more + np.log(-np.expm1(less - more)), -np.inf
        )

    def mass_above(self, lines: Lines, x: Array) -> Array:
        """∫ exp(line) dM from x upward."""
        return np.exp(self.tilt(lines)[0] + self._log_tail(lines, x, np.ones(len(x), dtype=bool)))

    def advance(self, lines: Lines, start: Array, log_mass: Array, direction: int) -> Array:
        log_share, backward = log_mass - self.tilt(lines)[0], np.full(len(start), direction < 0)
        behind = np.logaddexp(self._log_tail(lines, start, backward), log_share)
        if not (beyond_median := behind > math.log(0.5)).any():
            return self._point_of_tail(lines, behind, backward)
        ahead = self._log_tail(lines, start, ~backward)
        ahead += np.log(-np.expm1(np.minimum(log_share - ahead, 0)))
        return self._point_of_tail(lines, np.where(beyond_median, ahead, behind), backward ^ beyond_median)


@dataclass(frozen=True)
class Gaussian(Tilted):
    loc: float
    scale: float

    @property
    def deviation(self) -> float:
        return self.scale

    @property
    def mean(self) -> float:
        return self.loc

    def standardised(self) -> Gaussian:
        return Gaussian(0.0, 1.0)

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        return rng.normal(self.loc, self.scale, size)

    def log_density(self, x: Array) -> Array:
        return -0.5 * ((x - self.loc) / self.scale) ** 2 - math.log(self.scale * math.sqrt(2 * math.pi))

    def tilt(self, lines: Lines) -> tuple[Array, Array]:
        shift = lines.slope * self.scale * self.scale
        return lines.value + lines.slope * (self.loc - lines.at + shift / 2), self.loc - lines.at + shift

    def flux(self, lines: Lines, x: Array) -> Array:
        return np.where(np.isinf(x), 0.0, self.scale * self.scale * np.exp(lines(x) + self.log_density(x)))

    def _log_tail(self, lines: Lines, x: Array, upper: Sides) -> Array:
        z = (x - self.loc) / self.scale - lines.slope * self.scale
        return special.log_ndtr(np.where(upper, -z, z))

    def _point_of_tail(self, lines: Lines, log_tail: Array, upper: Sides) -> Array:
        z = special.ndtri_exp(log_tail)
        return self.loc + self.scale * (np.where(upper, -z, z) + lines.slope * self.scale)

    def moments(self, lines: Lines, low: Array, high: Array) -> tuple[Array, Array, Array]:
        # In standard units, at the distance d from the peak, the integrand is exp(rise·d − d²/2).
        scale, (nodes, weights) = self.scale, LONG_RULE
        slope, at = lines.slope * scale, (lines.at - self.loc) / scale
        low, high = (low - lines.at) / scale, (high - lines.at) / scale
        peak = np.minimum(np.maximum(slope - at, low), high)
        rise = slope - at - peak
        window = 80 / (np.abs(rise) + np.sqrt(rise * rise + 80))
        reach = np.array([np.maximum(low - peak, -window), np.minimum(high - peak, window)]).T[:, :, None]
        d = (reach * nodes).reshape(len(peak), -1)
        masses = np.exp(d * (rise[:, None] - 0.5 * d)) * (np.abs(reach) * weights).reshape(d.shape)
        total, mean, variance = _summarise(d, masses)
        top = lines.value + slope * peak - 0.5 * (at + peak) ** 2
        return top + np.log(total / math.sqrt(2 * math.pi)), scale * (peak + mean), scale * scale * variance


@dataclass(frozen=True)
class Gamma(Tilted):
    shape: float
    rate: float
    lower = 0.0

    @property
    def deviation(self) -> float:
        return math.sqrt(self.shape) / self.rate

    @property
    def mean(self) -> float:
        return self.shape / self.rate

    def standardised(self) -> Gamma:
        return Gamma(self.shape, 1.0)

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        return rng.gamma(self.shape, 1 / self.rate, size)

    def log_density(self, x: Array) -> Array:
        y = self.rate * x
        value = special.xlogy(self.shape - 1, y) - y + (math.log(self.rate) - math.lgamma(self.shape))
        return np.where(x < 0, -np.inf, value)

    def tilt(self, lines: Lines) -> tuple[Array, Array]:
        log_total = lines.value - lines.slope * lines.at - self.shape * np.log1p(-lines.slope / self.rate)
        return log_total, self.shape / (self.rate - lines.slope) - lines.at

    def flux(self, lines: Lines, x: Array) -> Array:
        return np.where(np.isinf(x), 0.0, np.exp(self._log_top(lines, x)) / (self.rate - lines.slope))

    def _log_top(self, lines: Lines, x: Array) -> Array:
        """The log of x times the integrand."""
        return lines(x) + self.shape * np.log(self.rate * x) - self.rate * x - math.lgamma(self.shape)

    def _log_tail(self, lines: Lines, x: Array, upper: Sides) -> Array:
        return gamma_tails.log_tail(self.shape, (self.rate - lines.slope) * x, upper)

    def _point_of_tail(self, lines: Lines, log_tail: Array, upper: Sides) -> Array:
        return gamma_tails.point_of_tail(self.shape, log_tail, upper) / (self.rate - lines.slope)

    def moments(self, lines: Lines, low: Array, high: Array) -> tuple[Array, Array, Array]:
        # In v = log(x / peak) the integrand is exp(shape·v − pull·(eᵛ − 1)), smooth also at x = 0. To the
        # left it may fall slowly, so four panels widen geometrically; to the right there are three equal ones.
        shape, rate, (nodes, weights) = self.shape, self.rate - lines.slope, SHORT_RULE
        peak = np.minimum(np.maximum(shape / np.maximum(rate, 0), low), high)
        pull = rate * peak
        fall = np.abs(shape - pull)
        linear = 20 - np.minimum(fall, shape)
        left = np.fmin((linear + np.sqrt(linear * linear + 80 * shape)) / shape, np.log1p((peak - low) / low))
        right = np.minimum(90 / (fall + np.sqrt(fall * fall + 90 * np.abs(pull))), 100)
        right = np.fmin(
            np.fmin(right, np.log1p((45 + shape * right) / np.abs(pull))), np.log1p((high - peak) / peak)
        )
        grading = np.maximum(left * np.maximum(fall + np.sqrt(np.abs(pull)), 1) / 2, 4)
        edges = np.concatenate((-left[:, None] * grading[:, None] ** GRADES, right[:, None] * THIRDS), axis=1)
        widths = (edges[:, 1:] - edges[:, :-1])[:, :, None]
        v = (edges[:, :-1, None] + widths * nodes).reshape(len(peak), -1)
        offsets = np.expm1(v)
        masses = np.exp(shape * v - pull[:, None] * offsets) * (widths * weights).reshape(v.shape)
        total, mean, variance = _summarise(offsets, masses)
        return (
            self._log_top(lines, peak) + np.log(total),
            peak - lines.at + peak * mean,
            peak * peak * variance,
        )


GRADES, THIRDS = -np.arange(4) / 3, np.arange(4) / 3
