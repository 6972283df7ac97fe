"""Integrals of one exponential piece against Lebesgue measure.

These are the J functions of Dümbgen, Hüsler and Rufibach (arXiv:0707.4643), Sections 2 and 6. A piece
of width δ with the end values r and s has the mass δ J(r, s), and J(r, s) = exp(r) J(0, s − r). We
always take r at the higher end, so that nothing overflows. With the `fall` r − s ≥ 0, and the `depth`
u as the share of the way down, all that is needed are the moments

    mₖ = ∫₀¹ uᵏ exp(−fall · u) du = J₀ₖ(0, −fall),   k = 0, 1, 2.

They come in two forms. The active-set loop has a few dozen pieces, for which plain floats are faster
than NumPy: `piece_moments` and `piece_mass`. ICMA, the E-step and a fit's methods have thousands, which
may be endless or hold next to nothing: `Lebesgue` takes arrays, and gives the mass as a logarithm.

The closed forms cancel on a nearly flat piece. Section 6 then uses Taylor polynomials of degree four,
for falls up to between 0.005 and 0.02. We use a longer series up to 0.2, so that the closed forms lose
fewer digits where they take over. Both forms share it: `_depth_series`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from ..spline import Array, Indices

Real = TypeVar("Real", float, Array)

# At this fall, the first terms that `_depth_series` leaves out are 1e-17 (mean) and 6e-16 (variance).
SERIES_BELOW = 0.2
# At this size of y, the first term that `j10_series` leaves out is 2e-19.
J10_SERIES_BELOW = 1e-3
# Below this fall m₀ = 1 − fall / 2 rounds to one, with room to spare.
NEGLIGIBLE_FALL = 1e-20
# exp overflows just above 709.
MAX_EXPONENT = 700.0
CHUNK = 8192  # pieces at a time, whose temporary arrays stay in the processor's cache; empirical


def _depth_series(fall: Real) -> tuple[Real, Real]:
    """The mean and variance of the depth on a nearly flat piece.

    The mean is 1 / fall − 1 / expm1(fall), whose series has the coefficients −Bₖ / k!, with Bₖ the
    Bernoulli numbers. The variance is minus its derivative.
    """
    square = fall * fall
    rest = 1 / 720 - square * (1 / 30240 - square * (1 / 1209600 - square / 47900160))
    mean = 0.5 - fall * (1 / 12 - square * rest)
    rest = 1 / 240 - square * (1 / 6048 - square * (1 / 172800 - square / 5322240))
    return mean, 1 / 12 - square * rest


def j10_series(y: Real) -> Real:
    """J₁₀(0, y) = (exp y − 1 − y) / y² by the series of Section 6, for |y| ≤ J10_SERIES_BELOW."""
    return 1 / 2 + y * (1 / 6 + y * (1 / 24 + y * (1 / 120 + y / 720)))


def peak_to_average(fall: float) -> float:
    """1 / m₀: how many times higher the density is at the top of a piece than on average."""
    return fall / -math.expm1(-fall) if fall else 1.0


def piece_mass(start: float, end: float, width: float) -> float:
    """δ J(r, s): the integral of exp over a piece with these values at its ends."""
    return width * math.exp(max(start, end)) / peak_to_average(abs(end - start))


def piece_moments(fall: float) -> tuple[float, float, float]:
    """m₀, m₁ and m₂ of a piece that falls by this much."""
    if fall > SERIES_BELOW:
        # Integration by parts gives each moment from the one before.
        bottom = math.exp(-fall)
        mass = (1.0 - bottom) / fall
        first = (mass - bottom) / fall
        return mass, first, (2.0 * first - bottom) / fall
    mean, variance = _depth_series(fall)
    # The closed form of the mean, solved for m₀, saves an exponential.
    mass = 1.0 / (1.0 + fall * (1.0 - mean))
    return mass, mass * mean, mass * (variance + mean * mean)


def moments_of_pieces(fall: Array) -> tuple[Array, Array, Array]:
    """`piece_moments` for an array. The caller silences the warnings of the closed forms at a fall of zero."""
    bottom = np.exp(-fall)
    mass = (1.0 - bottom) / fall
    first = (mass - bottom) / fall
    second = (2.0 * first - bottom) / fall
    flat = np.flatnonzero(fall <= SERIES_BELOW)
    mean, variance = _depth_series(fall[flat])
    mass[flat] = 1.0 / (1.0 + fall[flat] * (1.0 - mean))
    first[flat] = mass[flat] * mean
    second[flat] = mass[flat] * (variance + mean * mean)
    return mass, first, second


def tail_moments(fall: float) -> tuple[float, float, float]:
    """The same for a piece that goes on for ever: u runs to ∞, and mₖ = k! / fallᵏ⁺¹."""
    mass = 1 / fall
    first = mass * mass
    return mass, first, 2 * mass * first


class Lines(NamedTuple):
    """The functions x ↦ value + slope (x − at)."""

    at: Array
    value: Array
    slope: Array

    def __call__(self, x: Array) -> Array:
        return self.value + self.slope * (x - self.at)

    def take(self, which: Indices | slice) -> Lines:
        return Lines(self.at[which], self.value[which], self.slope[which])


class Reference(Protocol):
    """A measure M, known by what it makes of exp(line) between `low` and `high`.

    Callers silence NumPy's floating-point warnings: infinite ends and empty pieces are ordinary here.
    """

    @property
    def lower(self) -> float:
        """The left end of M's support."""

    def log_density(self, x: Array) -> Array: ...

    def log_mass(self, lines: Lines, low: Array, high: Array) -> Array: ...

    def moments(self, lines: Lines, low: Array, high: Array) -> tuple[Array, Array, Array]:
        """The log of the mass, the mean as a distance from `lines.at`, and the variance."""

    def advance(self, lines: Lines, start: Array, log_mass: Array, direction: int) -> Array:
        """The point, to the right (+1) or left (−1) of `start`, up to which there is this much mass."""


@dataclass(frozen=True)
class Lebesgue:
    """The `Reference` of an ordinary density. A piece may be endless, so `rate` stands in for fall / δ."""

    lower = -np.inf

    def log_density(self, x: Array) -> Array:
        return np.zeros_like(x)

    def log_mass(self, lines: Lines, low: Array, high: Array) -> Array:
        width = high - low
        rate = np.abs(lines.slope)
        fall = rate * width
        length = np.where(fall > NEGLIGIBLE_FALL, -np.expm1(-fall) / rate, width)  # δ m₀
        top = lines(np.where(lines.slope > 0, high, low))
        return np.where(width > 0, top + np.log(length), -np.inf)

    def moments(self, lines: Lines, low: Array, high: Array) -> tuple[Array, Array, Array]:
        if len(low) > CHUNK:
            parts = (slice(start, start + CHUNK) for start in range(0, len(low), CHUNK))
            found = [self.moments(lines.take(part), low[part], high[part]) for part in parts]
            log_mass, mean, variance = map(np.concatenate, zip(*found, strict=True))
            return log_mass, mean, variance
        width = high - low
        rate = np.abs(lines.slope)
        fall = rate * width
        # The distance from the higher end is exponential with this rate, cut off at the width. Uncut, its
        # mean and variance would be 1 / rate and 1 / rate². The cap makes `cut` vanish on an endless piece.
        capped = np.minimum(fall, MAX_EXPONENT)
        cut = capped / np.expm1(capped)
        flat = fall < SERIES_BELOW
        flat_mean, flat_variance = _depth_series(fall)
        distance = np.where(flat, width * flat_mean, (1 - cut) / rate)
        variance = np.where(flat, width * width * flat_variance, (1 - cut * (cut + capped)) / (rate * rate))
        mean = np.where(lines.slope > 0, high - lines.at - distance, low - lines.at + distance)
        return self.log_mass(lines, low, high), mean, variance

    def advance(self, lines: Lines, start: Array, log_mass: Array, direction: int) -> Array:
        """Solve mass = exp(level) · expm1(slope · distance) / slope for the distance."""
        slope = direction * lines.slope
        log_rate = np.log(np.abs(slope))
        level = lines(start)
        relative = log_mass + log_rate - level  # log |expm1(slope · distance)|
        uphill = np.log1p(np.exp(relative))
        # A falling line holds only so much mass. Asked for more, it gives an infinite distance.
        downhill = np.log1p(-np.exp(np.minimum(relative, 0)))
        near = np.where(slope > 0, uphill, downhill) / slope
        near = np.where(slope == 0, np.exp(log_mass - level), near)
        # Far up a steep piece, measure from its top: the start may be very distant, or infinite.
        far = (np.logaddexp(level, log_mass + log_rate) - lines.value) / slope
        return np.where((slope > 0) & (relative > 1), lines.at + direction * far, start + direction * near)


LEBESGUE = Lebesgue()
