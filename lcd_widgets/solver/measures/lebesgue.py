"""Integrals of one exponential piece against Lebesgue measure, for whole arrays of pieces."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ..spline import Array, Indices

CHUNK = 8192  # pieces at a time, whose temporary arrays stay in the processor's cache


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
    lower = -np.inf

    def log_density(self, x: Array) -> Array:
        return np.zeros_like(x)

    def log_mass(self, lines: Lines, low: Array, high: Array) -> Array:
        width, rate = high - low, np.abs(lines.slope)
        fall = rate * width
        length = np.where(fall > 1e-20, -np.expm1(-fall) / rate, width)
        return np.where(width > 0, lines(np.where(lines.slope > 0, high, low)) + np.log(length), -np.inf)

    def moments(self, lines: Lines, low: Array, high: Array) -> tuple[Array, Array, Array]:
        if len(low) > CHUNK:
            parts = (slice(start, start + CHUNK) for start in range(0, len(low), CHUNK))
            found = [self.moments(lines.take(part), low[part], high[part]) for part in parts]
            log_mass, mean, variance = map(np.concatenate, zip(*found, strict=True))
            return log_mass, mean, variance
        width, rate, rising = high - low, np.abs(lines.slope), lines.slope > 0
        fall = rate * width
        # Depth below the higher end: a truncated exponential. Near zero its formulas need their series.
        capped, square = np.minimum(fall, 700.0), fall * fall
        cut = capped / np.expm1(capped)
        depth = 1 / 720 - square * (1 / 30240 - square * (1 / 1209600 - square / 47900160))
        depth = np.where(fall < 0.2, width * (0.5 - fall * (1 / 12 - square * depth)), (1 - cut) / rate)
        variance = 1 / 240 - square * (1 / 6048 - square * (1 / 172800 - square / 5322240))
        variance = np.where(
            fall < 0.2,
            width * width * (1 / 12 - square * variance),
            (1 - cut * (cut + capped)) / (rate * rate),
        )
        mean = np.where(rising, high - lines.at - depth, low - lines.at + depth)
        return self.log_mass(lines, low, high), mean, variance

    def advance(self, lines: Lines, start: Array, log_mass: Array, direction: int) -> Array:
        slope = direction * lines.slope
        log_rate, level = np.log(np.abs(slope)), lines(start)
        relative = log_mass + log_rate - level
        near = (
            np.where(slope > 0, np.log1p(np.exp(relative)), np.log1p(-np.exp(np.minimum(relative, 0))))
            / slope
        )
        near = np.where(slope == 0, np.exp(log_mass - level), near)
        # Far up a steep piece, measure from its top: the start may be very distant, or infinite.
        far = (np.logaddexp(level, log_mass + log_rate) - lines.value) / slope
        return np.where((slope > 0) & (relative > 1), lines.at + direction * far, start + direction * near)


LEBESGUE = Lebesgue()
