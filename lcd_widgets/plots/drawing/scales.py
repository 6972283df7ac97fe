"""Ranges and transformed axes."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...solver.spline import Array
from .scene import Ticks

RARE = 0.15  # a curve that rises less than this would be hard to read on an axis from 0 to 1
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def padded(low: float, high: float, share: float = 0.06) -> tuple[float, float]:
    margin = share * (high - low) if high - low > 1e-12 * abs(high) else max(0.5, 0.01 * abs(high))
    return low - margin, high + margin


def extent(*arrays: ArrayLike) -> tuple[float, float]:
    """The least and the greatest finite value."""
    values = np.concatenate([np.ravel(array) for array in arrays])
    values = values[np.isfinite(values)]
    return (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)


def probabilities(reached: float, *, falling: bool = False) -> tuple[float, float]:
    """An axis for a distribution function or, if `falling`, a survival curve. Rare events get one of their own."""
    if not 0 < reached < RARE:
        return -0.03, 1.05
    low, high = -0.04 * reached, 1.2 * reached
    return (1 - high, 1 - low) if falling else (low, high)


def power_of_ten(exponent: int) -> str:
    return f"{10.0**exponent:g}" if -3 <= exponent <= 3 else "10" + str(exponent).translate(SUPERSCRIPTS)


def decade_ticks(low: float, high: float) -> Ticks:
    """Ticks for an axis that holds logarithms to base ten."""
    every = max(1, math.ceil((high - low) / 6))
    exponents = range(math.ceil(low / every) * every, math.floor(high) + 1, every)
    return [(exponent, power_of_ten(exponent)) for exponent in exponents]


@dataclass(frozen=True)
class SignedLog:
    """An axis that is linear within ±`unit` and logarithmic beyond, in both directions.

    Gains shrink by orders of magnitude in a run; this shows them all on one axis that holds still.
    """

    unit: float

    def __call__(self, values: ArrayLike) -> Array:
        return np.arcsinh(np.asarray(values, dtype=float) / self.unit)

    def ticks(self, low: float, high: float) -> Ticks:
        """Zero and powers of ten between two positions on the axis, far enough apart to read."""
        ticks = [(0.0, "0")]
        last = 0.0
        exponent = math.ceil(math.log10(self.unit))
        while (position := float(self(10.0**exponent))) <= max(-low, high):
            if position - last > (high - low) / 9:
                last = position
                label = power_of_ten(exponent)
                ticks += [(position, label), (-position, "−" + label)]
            exponent += 1
        return [tick for tick in ticks if low <= tick[0] <= high]
