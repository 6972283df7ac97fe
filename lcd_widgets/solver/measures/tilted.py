"""The Gaussian and gamma reference measures.

Multiplied by the exponential of a line, each is again a multiple of a distribution of its own family,
the *tilted* one:

    exp(sx) N(μ, σ²)     is a multiple of  N(μ + sσ², σ²),
    exp(sx) Gamma(α, β)  is a multiple of  Gamma(α, β − s),  if s < β.

That gives the closed forms for the ratio settings of Dümbgen, Mösching and Strähl (arXiv 1808.09340). We
take masses and quantiles from the tilted distribution's nearer tail, in logarithms.

The closed forms of the moments (see `truncated`) cancel on narrow or distant pieces, and the gamma ones do
not hold for a slope beyond the rate, which a Newton step may propose. So the solver uses them only where they
are safe. Other moments come from Gauss–Legendre rules, laid around the integrand's peak and out to where it
is negligible.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ..spline import Array
from . import gamma_tails, truncated
from .lebesgue import MAX_EXPONENT, Lines
from .truncated import GAUSSIAN_PEAK, Moments

Sides = NDArray[np.bool_]  # true for the upper tail


def _rule(count: int) -> tuple[Array, Array]:
    """The nodes and weights of Gauss–Legendre quadrature on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


DEPTH = 40  # the integrand is followed until it has fallen by e⁻⁴⁰ = 4e-18, under the machine epsilon
TINY = 1e-300  # makes 0/0 zero, and changes no other quotient that matters

# The sizes of the rules and the layout of the gamma panels are empirical.
GAUSSIAN_RULE = _rule(24)  # for either side of the peak
GAMMA_RULE = _rule(16)  # for each panel
RIGHT_DEPTH = DEPTH + 5  # a margin, because the variance weighs the right tail by x²
FARTHEST_RIGHT = 100  # a cap on log(x / peak), which keeps the squares of x finite
LEFT_POWERS = -np.arange(4) / 3  # the left edges are the reach times these powers of the grading
LEAST_GRADING = 4  # the ratio of the outermost left edge to the innermost
RIGHT_SHARES = np.arange(4) / 3  # the right edges, from the peak on, as shares of the reach


def _reach(fall: Array, bend: Array | float, depth: float) -> Array:
    """The positive d at which fall·d + bend·d²/2 = depth, in the form of the root that does not cancel."""
    return 2 * depth / (fall + np.sqrt(fall * fall + 2 * depth * bend))


def _summarise(offsets: Array, masses: Array) -> tuple[Array, Array, Array]:
    """Total, mean and variance of each row's masses at its offsets. An empty row gives zeros."""
    total = masses.sum(axis=1)
    divisor = total + TINY
    mean = np.vecdot(masses, offsets) / divisor
    offsets = offsets - mean[:, None]
    return total, mean, np.vecdot(masses * offsets, offsets) / divisor


class Tilted(ABC):
    """A `Reference` (see `lebesgue`) that is a distribution, and whose family is closed under tilting."""

    lower = -np.inf

    @property
    @abstractmethod
    def deviation(self) -> float:
        """The measure's standard deviation."""

    @property
    @abstractmethod
    def mean(self) -> float:
        """The measure's mean."""

    @abstractmethod
    def standardised(self) -> Tilted:
        """The same family in units of its own, in which a likelihood ratio has the same distribution."""

    @abstractmethod
    def draw(self, size: int, rng: np.random.Generator) -> Array:
        """A random sample from the measure."""

    @abstractmethod
    def log_density(self, x: Array) -> Array:
        """With respect to Lebesgue measure."""

    @abstractmethod
    def moments(self, lines: Lines, low: Array, high: Array) -> tuple[Array, Array, Array]:
        """Of exp(line) dM on each piece: the log of the mass, the mean less `lines.at`, and the variance."""

    @abstractmethod
    def log_density_at(self, x: float) -> float:
        """`log_density` at one point inside the support."""

    @abstractmethod
    def log_total(self, lines: Lines) -> Array:
        """The log of ∫ exp(line) dM over the whole support."""

    @abstractmethod
    def survival(self, slope: Array, x: Array) -> Array:
        """The probability above x of the distribution that is tilted by this slope."""

    @abstractmethod
    def point_of_survival(self, slope: Array, survival: Array) -> Array:
        """The inverse of `survival`."""

    @abstractmethod
    def excess(self, slope: Array, x: Array, survival: Array) -> Array:
        """The tilted mean of (y − x)₊. Given the `survival` at x, it needs no special function."""

    @abstractmethod
    def _tilted_mean(self, lines: Lines) -> Array:
        """As a distance from `lines.at`."""

    @abstractmethod
    def _closed_form(self, at: float, value: float, slope: float, low: float, high: float) -> Moments | None:
        """`piece_moments`, where that can be done safely without quadrature."""

    @abstractmethod
    def _log_tail(self, lines: Lines, x: Array, upper: Sides) -> Array:
        """The log of the tilted distribution's probability above or below x."""

    @abstractmethod
    def _point_of_tail(self, lines: Lines, log_tail: Array, upper: Sides) -> Array:
        """The inverse of `_log_tail`."""

    def piece_moments(self, at: float, value: float, slope: float, low: float, high: float) -> Moments:
        """`moments` for one piece, in plain floats, and with the mass itself in place of its log."""
        if not low < high:
            return 0.0, 0.0, 0.0
        if found := self._closed_form(at, value, slope, low, high):
            return found
        ats, values, slopes, lows, highs = np.array([[at], [value], [slope], [low], [high]])
        with np.errstate(all="ignore"):
            log_mass, mean, variance = self.moments(Lines(ats, values, slopes), lows, highs)
            return np.exp(log_mass).item(), mean.item(), variance.item()

    def log_mass(self, lines: Lines, low: Array, high: Array) -> Array:
        """log ∫ exp(line) dM over each piece, as a difference of the two tails that are small there."""
        log_total = self.log_total(lines)
        upper = (low - lines.at > self._tilted_mean(lines)) | (high == np.inf)
        more = self._log_tail(lines, np.where(upper, low, high), upper)
        less = self._log_tail(lines, np.where(upper, high, low), upper)
        has_mass = (high > low) & (more > less)
        return np.where(has_mass, log_total + more + np.log(-np.expm1(less - more)), -np.inf)

    def advance(self, lines: Lines, start: Array, log_mass: Array, direction: int) -> Array:
        """The point, to the right (+1) or left (−1) of `start`, up to which there is this much mass.

        The tail behind the point grows by that mass, and the tail ahead shrinks by it. The smaller of
        the two is inverted, since the other may round to one.
        """
        log_share = log_mass - self.log_total(lines)
        upper_is_behind = np.full(len(start), direction < 0)
        behind = np.logaddexp(self._log_tail(lines, start, upper_is_behind), log_share)
        beyond_median = behind > math.log(0.5)
        if not beyond_median.any():
            return self._point_of_tail(lines, behind, upper_is_behind)
        upper_is_ahead = ~upper_is_behind
        ahead = self._log_tail(lines, start, upper_is_ahead)
        ahead += np.log(-np.expm1(np.minimum(log_share - ahead, 0)))
        smaller = np.where(beyond_median, ahead, behind)
        return self._point_of_tail(lines, smaller, np.where(beyond_median, upper_is_ahead, upper_is_behind))


@dataclass(frozen=True)
class Gaussian(Tilted):
    """N(loc, scale²). A line of slope s shifts it by s·scale²."""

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

    def log_density_at(self, x: float) -> float:
        z = (x - self.loc) / self.scale
        return math.log(GAUSSIAN_PEAK / self.scale) - 0.5 * z * z

    def log_total(self, lines: Lines) -> Array:
        return lines.value + lines.slope * (self.loc - lines.at + lines.slope * self.scale * self.scale / 2)

    def survival(self, slope: Array, x: Array) -> Array:
        return special.ndtr(slope * self.scale - (x - self.loc) / self.scale)

    def point_of_survival(self, slope: Array, survival: Array) -> Array:
        return self.loc + self.scale * (slope * self.scale - special.ndtri(survival))

    def excess(self, slope: Array, x: Array, survival: Array) -> Array:
        z = (x - self.loc) / self.scale - slope * self.scale
        return self.scale * (GAUSSIAN_PEAK * np.exp(-0.5 * z * z) - z * survival)

    def _tilted_mean(self, lines: Lines) -> Array:
        return self.loc - lines.at + lines.slope * self.scale * self.scale

    def _closed_form(self, at: float, value: float, slope: float, low: float, high: float) -> Moments | None:
        loc, scale = self.loc, self.scale
        shift = slope * scale
        log_total = value + slope * (loc - at) + shift * shift / 2
        found = truncated.gaussian((low - loc) / scale - shift, (high - loc) / scale - shift)
        if not found or not log_total < MAX_EXPONENT:
            return None
        share, mean, variance = found
        return math.exp(log_total) * share, loc - at + scale * (shift + mean), scale * scale * variance

    def _log_tail(self, lines: Lines, x: Array, upper: Sides) -> Array:
        z = (x - self.loc) / self.scale - lines.slope * self.scale
        return special.log_ndtr(np.where(upper, -z, z))

    def _point_of_tail(self, lines: Lines, log_tail: Array, upper: Sides) -> Array:
        z = special.ndtri_exp(log_tail)
        return self.loc + self.scale * (np.where(upper, -z, z) + lines.slope * self.scale)

    def moments(self, lines: Lines, low: Array, high: Array) -> tuple[Array, Array, Array]:
        """In standard units, at the distance d from its peak on the piece, the integrand is a multiple
        of exp(rise·d − d²/2). The rise is zero unless that peak is an end of the piece.
        """
        scale = self.scale
        slope = lines.slope * scale
        at = (lines.at - self.loc) / scale
        # Positions are measured from the line's anchor, so that a narrow piece keeps its width's digits.
        low = (low - lines.at) / scale
        high = (high - lines.at) / scale
        peak = np.minimum(np.maximum(slope - at, low), high)
        rise = slope - at - peak

        window = _reach(np.abs(rise), 1.0, DEPTH)
        to_left = np.maximum(low - peak, -window)
        to_right = np.minimum(high - peak, window)
        reach = np.array([to_left, to_right]).T[:, :, None]  # by piece, side and node
        nodes, weights = GAUSSIAN_RULE
        d = (reach * nodes).reshape(len(peak), -1)
        masses = np.exp(d * (rise[:, None] - 0.5 * d)) * (np.abs(reach) * weights).reshape(d.shape)
        total, mean, variance = _summarise(d, masses)

        log_top = lines.value + slope * peak - 0.5 * (at + peak) ** 2
        log_mass = log_top + np.log(total / math.sqrt(2 * math.pi))
        return log_mass, scale * (peak + mean), scale * scale * variance


@dataclass(frozen=True)
class Gamma(Tilted):
    """Gamma(shape, rate), the paper's α and β. A line of slope s lowers the rate by s."""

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

    def log_density_at(self, x: float) -> float:
        log_powers = self.shape * math.log(self.rate) + (self.shape - 1) * math.log(x)
        return log_powers - self.rate * x - math.lgamma(self.shape)

    def log_total(self, lines: Lines) -> Array:
        return lines.value - lines.slope * lines.at - self.shape * np.log1p(-lines.slope / self.rate)

    def survival(self, slope: Array, x: Array) -> Array:
        return gamma_tails.upper_tail(self.shape, (self.rate - slope) * x)

    def point_of_survival(self, slope: Array, survival: Array) -> Array:
        return gamma_tails.point_of_upper_tail(self.shape, survival) / (self.rate - slope)

    def excess(self, slope: Array, x: Array, survival: Array) -> Array:
        rate = self.rate - slope
        y = rate * x
        return (np.exp(gamma_tails.log_kernel(self.shape, y)) + (self.shape - y) * survival) / rate

    def _tilted_mean(self, lines: Lines) -> Array:
        return self.shape / (self.rate - lines.slope) - lines.at

    def _closed_form(self, at: float, value: float, slope: float, low: float, high: float) -> Moments | None:
        rate = self.rate - slope
        if not slope / self.rate < 1:
            return None
        log_total = value - slope * at - self.shape * math.log1p(-slope / self.rate)
        found = truncated.gamma(self.shape, rate * low, rate * high)
        if not found or not log_total < MAX_EXPONENT:
            return None
        share, mean, variance = found
        return math.exp(log_total) * share, mean / rate - at, variance / rate / rate

    def _log_top(self, lines: Lines, x: Array) -> Array:
        """The log of x times the integrand."""
        return lines(x) + self.shape * np.log(self.rate * x) - self.rate * x - math.lgamma(self.shape)

    def _log_tail(self, lines: Lines, x: Array, upper: Sides) -> Array:
        return gamma_tails.log_tail(self.shape, (self.rate - lines.slope) * x, upper)

    def _point_of_tail(self, lines: Lines, log_tail: Array, upper: Sides) -> Array:
        return gamma_tails.point_of_tail(self.shape, log_tail, upper) / (self.rate - lines.slope)

    def moments(self, lines: Lines, low: Array, high: Array) -> tuple[Array, Array, Array]:
        """In v = log(x / peak) the integrand is a multiple of exp(shape·v − pull·(eᵛ − 1)), where the
        pull is the tilted rate times the peak. Unlike the density, that is smooth also towards x = 0.
        """
        rate = self.rate - lines.slope
        # With a rate of zero or less the integrand only rises, and peaks at the right end.
        peak = np.minimum(np.maximum(self.shape / np.maximum(rate, 0), low), high)
        pull = rate * peak

        edges = self._panels(pull, np.log1p((peak - low) / low), np.log1p((high - peak) / peak))
        widths = (edges[:, 1:] - edges[:, :-1])[:, :, None]
        nodes, weights = GAMMA_RULE
        v = (edges[:, :-1, None] + widths * nodes).reshape(len(peak), -1)
        offsets = np.expm1(v)  # (x − peak) / peak
        masses = np.exp(self.shape * v - pull[:, None] * offsets) * (widths * weights).reshape(v.shape)
        total, mean, variance = _summarise(offsets, masses)

        log_mass = self._log_top(lines, peak) + np.log(total)
        return log_mass, peak - lines.at + peak * mean, peak * peak * variance

    def _panels(self, pull: Array, to_low: Array, to_high: Array) -> Array:
        """The edges in v of seven panels a piece, whose ends are `to_low` and `to_high` from its peak.

        To the left the integrand may fall slowly, so four panels widen geometrically, from about the
        width of the peak. To the right it falls fast, and three equal ones do.
        """
        shape = self.shape
        fall = np.abs(shape - pull)  # the log-integrand's slope at the peak
        bend = np.abs(pull)  # and its curvature

        # Since e⁻ᵈ − 1 + d ≥ d²/(2 + d), at v = −d it has fallen by (shape·d² + 2·fall·d)/(2 + d) or more.
        linear = DEPTH / 2 - np.minimum(fall, shape)
        left = (linear + np.sqrt(linear * linear + 2 * DEPTH * shape)) / shape
        left = np.fmin(left, to_low)

        # Since eᵈ − 1 − d ≥ d²/2, a parabola gives a first reach. For a small pull that is much too far,
        # and one step of the fixed-point iteration pull·(eᵈ − 1) = depth + shape·d draws it in.
        right = np.minimum(_reach(fall, bend, RIGHT_DEPTH), FARTHEST_RIGHT)
        right = np.fmin(right, np.log1p((RIGHT_DEPTH + shape * right) / bend))
        right = np.fmin(right, to_high)

        grading = np.maximum(left * np.maximum(fall + np.sqrt(bend), 1) / 2, LEAST_GRADING)
        left_edges = -left[:, None] * grading[:, None] ** LEFT_POWERS
        return np.concatenate((left_edges, right[:, None] * RIGHT_SHARES), axis=1)
