"""A heap: one value that holds far more observations than those beside it. No density can describe it."""

from __future__ import annotations

import numpy as np

from ..sample import Sample

# These are judgements of what the word should mean.
FEWEST, SMALLEST_SHARE = 8, 0.05
TALLER, BESIDE = 5.0, 3  # so many times the count of each of so many values on either side


def largest_heap(sample: Sample, n: float) -> int | None:
    """Its position among the sample's points, if there is one."""
    counts = np.rint(n * sample.weights)
    large = np.flatnonzero(counts >= max(FEWEST, SMALLEST_SHARE * n))
    for k in large[np.argsort(-counts[large])].tolist():
        beside = np.r_[counts[max(k - BESIDE, 0) : k], counts[k + 1 : k + 1 + BESIDE]]
        if counts[k] >= TALLER * beside.max():
            return k
    return None
