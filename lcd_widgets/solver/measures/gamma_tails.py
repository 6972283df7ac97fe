"""The logarithms of the Gamma(shape, 1) tails and their inverses, also where SciPy's tails underflow."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ..spline import Array

UNDERFLOW = -650.0


def log_tail(shape: float, x: Array, upper: NDArray[np.bool_]) -> Array:
    # For a small shape SciPy is ten times slower on the upper tail near zero, where 1 − lower loses little.
    direct = upper & (x > min(1.1, 10 * shape))
    tail = np.empty(len(x))
    tail[direct] = special.gammaincc(shape, x[direct])
    lower = special.gammainc(shape, x[~direct])
    tail[~direct] = np.where(upper[~direct], 1 - lower, lower)
    result = np.log(tail)
    if (far := (result < UNDERFLOW) & (x > 0) & (x < np.inf)).any():
        result[far] = _log_kernel(shape, x[far]) + np.log(_tail_over_kernel(shape, x[far], upper[far]))
    return result


def point_of_tail(shape: float, target: Array, upper: NDArray[np.bool_]) -> Array:
    level, x = np.exp(np.maximum(target, UNDERFLOW)), np.empty(len(target))
    x[upper], x[~upper] = special.gammainccinv(shape, level[upper]), special.gammaincinv(shape, level[~upper])
    if (far := target < UNDERFLOW).any():
        point, side, wanted = x[far], upper[far], target[far]
        for _ in range(12):  # Newton's method: in x for the upper tail, in log x for the lower
            ratio = _tail_over_kernel(shape, point, side)
            step = (_log_kernel(shape, point) + np.log(ratio) - wanted) * ratio
            point = point * np.where(side, 1 + step, np.exp(-step))
        x[far] = np.where(np.isnan(point), np.where(side, np.inf, 0.0), point)
    return x


def _log_kernel(shape: float, x: Array) -> Array:
    return shape * np.log(x) - x - math.lgamma(shape)


def _tail_over_kernel(shape: float, x: Array, upper: NDArray[np.bool_]) -> Array:
    """Far above the mean, Legendre's continued fraction; far below it, Kummer's series."""
    fraction = np.zeros(len(x))
    for k in range(20, 0, -1):
        fraction = k * (k - shape) / (x + 2 * k + 1 - shape - fraction)
    series = special.hyp1f1(1, shape + 1, np.where(upper, 0.0, x)) / shape
    return np.where(upper, 1 / (x + 1 - shape - fraction), series)
