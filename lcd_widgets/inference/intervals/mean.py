"""Limits for the mean of exact values."""

from __future__ import annotations

import numpy as np
from scipy.special import stdtrit

from ...solver.sample import Sample, pool


def mean_limits(sample: Sample, n: float, risk: float) -> tuple[float, float]:
    """Student's interval, lengthened on the side of the longer tail, where it falls short.

    The lengthening is the first Cornish–Fisher term of his statistic (Johnson, JASA 73, 1978).
    """
    mean, deviation = sample.mean, sample.variance**0.5
    skewness = sample.average(lambda x: ((x - mean) / deviation) ** 3)
    t, error = stdtrit(n - 1, 1 - risk), deviation / np.sqrt(n - 1)
    shift = skewness * (2 * t**2 + 1) / (6 * np.sqrt(n))
    return float(mean - (t - min(shift, 0)) * error), float(mean + (t + max(shift, 0)) * error)


def restricted_mean_limits(sample: Sample, n: float, risk: float, horizon: float) -> tuple[float, float]:
    """The same for min(X, horizon). If no value lies below the horizon, the data set no lower limit."""
    if not horizon > sample.points[0]:
        return -np.inf, horizon
    return mean_limits(Sample(*pool(np.minimum(sample.points, horizon), sample.weights)), n, risk)
