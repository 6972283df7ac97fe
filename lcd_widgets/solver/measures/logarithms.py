"""Arithmetic on numbers that are kept as logarithms, because they would overflow or underflow."""

from __future__ import annotations

import math

import numpy as np

from ..spline import Array

LOG_ROOT_TAU = 0.5 * math.log(2 * math.pi)  # the standard normal density is exp(−z²/2 − this)
LOWEST = -1e300  # stands for −∞ where −∞ − (−∞) would give NaN


def log_signed_sum(logs: Array, signs: Array | float = 1.0) -> Array:
    """log Σ sign·exp(log) over the first axis; −∞ where rounding leaves nothing positive."""
    top = np.maximum(logs.max(axis=0), LOWEST)
    total = (signs * np.exp(logs - top)).sum(axis=0)
    return top + np.log(np.maximum(total, 0))
