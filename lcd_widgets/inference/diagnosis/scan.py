"""A multiscale scan for stretches that hold more or less of the data than of the fit.

A stretch with the share q of the data and the mass p of the fit scores √(2n·KL(q, p)), with KL that of two
coins, less √(2·log(e / (q(1 − q)))). That penalty puts short stretches, of which there are many, on a level
with long ones (Rivera and Walther, Scandinavian Journal of Statistics 40, 2013).
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import rel_entr

from ...solver.spline import Array, Indices

GROWTH = 1.4  # of the lengths; a stretch starts every quarter of its length


class Scan(NamedTuple):
    low: Array
    high: Array
    data: Array  # q
    fit: Array  # p
    score: Array


@lru_cache(maxsize=64)
def _stretches(count: int) -> tuple[Indices, Indices]:
    """The first and last of `count` edges that each has, for lengths up to a little over half of all."""
    powers = np.arange(np.log(max(0.6 * count, 1.1)) / np.log(GROWTH))
    lengths = np.unique(np.rint(GROWTH**powers).astype(int))
    starts = [np.unique(np.r_[0 : count - each : max(each // 4, 1), count - 1 - each]) for each in lengths]
    first = np.concatenate(starts)
    return first, first + np.repeat(lengths, [*map(len, starts)])


def scan(places: Array, data_cdf: Array, fit_cdf: Array, n: float, least: float = 1e-16) -> Scan:
    """No stretch is given less of the fit than `least`."""
    first, last = _stretches(len(places))
    q = np.clip(data_cdf[last] - data_cdf[first], 0, 1)
    p = np.clip(fit_cdf[last] - fit_cdf[first], least, 1 - 1e-16)
    distance = np.sqrt(2 * n * np.maximum(rel_entr(q, p) + rel_entr(1 - q, 1 - p), 0))
    penalty = np.sqrt(2 * (1 - np.log(np.maximum(q * (1 - q), 0.5 / n))))
    return Scan(places[first], places[last], q, p, distance - penalty)
