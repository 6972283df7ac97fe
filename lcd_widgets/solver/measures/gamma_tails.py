"""The logarithms of the Gamma(shape, 1) tails and their inverses, also where SciPy's tails underflow.

A far outlier has a tail probability too small for a float, yet its logarithm is an ordinary number. There
we write a tail as the kernel xᵃ e⁻ˣ / Γ(a), for the shape a, times a factor of moderate size. The factors
are the classical expansions of the incomplete gamma function, by Legendre and by Kummer.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ..spline import Array

UNDERFLOW = -650.0  # a log-tail with a safe margin to −708, below which floats lose digits

# For a small shape SciPy is ten times slower on the upper tail near zero, where 1 − lower loses little.
# The bounds of that region are empirical.
NEAR_ZERO = 1.1
NEAR_ZERO_IN_MEANS = 10

# Fixed counts, chosen with a margin and not derived. So far out in a tail, both methods converge quickly.
NEWTON_STEPS = 12
FRACTION_TERMS = 20


def near_zero(shape: float) -> float:
    """Up to where the upper tail is taken as one less the lower."""
    return min(NEAR_ZERO, NEAR_ZERO_IN_MEANS * shape)


def upper_tail(shape: float, x: Array) -> Array:
    """The mass above x."""
    near = x <= near_zero(shape)
    tail = np.empty(len(x))
    tail[near] = 1 - special.gammainc(shape, x[near])
    far = ~near
    tail[far] = special.gammaincc(shape, x[far])
    return tail


def point_of_upper_tail(shape: float, tail: Array) -> Array:
    """The x at which `upper_tail` has this value."""
    near = tail >= 1 - special.gammainc(shape, near_zero(shape))
    x = np.empty(len(tail))
    x[near] = special.gammaincinv(shape, 1 - tail[near])
    far = ~near
    x[far] = special.gammainccinv(shape, tail[far])
    return x


def log_tail(shape: float, x: Array, upper: NDArray[np.bool_]) -> Array:
    """The log of the mass above x where `upper` is true, and below it elsewhere."""
    direct = upper & (x > near_zero(shape))
    tail = np.empty(len(x))
    tail[direct] = special.gammaincc(shape, x[direct])
    lower = special.gammainc(shape, x[~direct])
    tail[~direct] = np.where(upper[~direct], 1 - lower, lower)
    result = np.log(tail)
    far = (result < UNDERFLOW) & (x > 0) & (x < np.inf)
    if far.any():
        result[far] = log_kernel(shape, x[far]) + np.log(_tail_over_kernel(shape, x[far], upper[far]))
    return result


def point_of_tail(shape: float, target: Array, upper: NDArray[np.bool_]) -> Array:
    """The x at which `log_tail` equals `target`."""
    level = np.exp(np.maximum(target, UNDERFLOW))
    x = np.empty(len(target))
    x[upper] = special.gammainccinv(shape, level[upper])
    x[~upper] = special.gammaincinv(shape, level[~upper])
    far = target < UNDERFLOW
    if far.any():
        x[far] = _go_further(shape, x[far], target[far], upper[far])
    return x


def _go_further(shape: float, x: Array, target: Array, upper: NDArray[np.bool_]) -> Array:
    """Newton's method, from the farthest point that SciPy can give.

    The log of the upper tail is nearly linear in x and that of the lower in log x, so the steps are taken
    in those. The kernel is x times the density, which makes the derivative in log x ±kernel/tail.
    """
    for _ in range(NEWTON_STEPS):
        ratio = _tail_over_kernel(shape, x, upper)
        step = (log_kernel(shape, x) + np.log(ratio) - target) * ratio
        x = x * np.where(upper, 1 + step, np.exp(-step))
    # NaN means that the point has left the range of floats.
    return np.where(np.isnan(x), np.where(upper, np.inf, 0.0), x)


def log_kernel(shape: float, x: Array) -> Array:
    """The log of x times the density."""
    return shape * np.log(x) - x - math.lgamma(shape)


def _tail_over_kernel(shape: float, x: Array, upper: NDArray[np.bool_]) -> Array:
    """Far above the mean, Legendre's continued fraction; far below it, Kummer's series."""
    fraction = np.zeros(len(x))
    for k in range(FRACTION_TERMS, 0, -1):
        fraction = k * (k - shape) / (x + 2 * k + 1 - shape - fraction)
    series = special.hyp1f1(1, shape + 1, np.where(upper, 0.0, x)) / shape
    return np.where(upper, 1 / (x + 1 - shape - fraction), series)
