"""Limits for the mean of exact values."""

from __future__ import annotations

import numpy as np
from scipy.special import stdtrit

from ...solver.sample import Sample


def mean_limits(sample: Sample, n: float, risk: float) -> tuple[float, float]:
    """Student's interval, lengthened on the side of the longer tail, where it falls short.

    The lengthening is the first Cornish–Fisher term of his statistic (Johnson, JASA 73, 1978).
    """
    mean, deviation = sample.mean, sample.variance**0.5
    skewness = sample.average(lambda x: ((x - mean) / deviation) ** 3)
    t, error = stdtrit(n - 1, 1 - risk), deviation / np.sqrt(n - 1)
    shift = skewness * (2 * t**2 + 1) / (6 * np.sqrt(n))
    return float(mean - (t - min(shift, 0)) * error), float(mean + (t + max(shift, 0)) * error)
