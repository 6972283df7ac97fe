"""Samples that can be fitted, but are probably not what was meant: a negative lifetime, or survey weights.

Each rule is meant to speak up for fewer than 1 in 100 plain samples. `benchmarks/needless_warnings.py` measures that.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.special import bdtr

from . import validation
from .durations import Array
from .observations import Observations
from .recording import RowName

FEW_NEGATIVE = 0.1  # of the rows; chosen. With more, and more than one, the axis simply runs through zero
LARGEST_LOGARITHM = 50  # that of the age of the universe in seconds is 41
SPACINGS = 10  # with which a gap is compared; chosen
HEAVY = 100  # the median weight from which counts would make intervals ten times narrower
UNEVEN = 1.25  # the ratio of two gaps that differ by more than months do
FEWEST_ZIGZAGS = 4  # chosen: a table with a few odd classes has fewer


def with_cautions(
    sample: Observations, row_name: RowName = validation.row_name, *, counts: bool = False
) -> Observations:
    """The sample with what its first fit is to warn of. With `counts`, the weights are known to be counts."""
    found = tuple(filter(None, (negative_time(sample, row_name), "" if counts else survey_weights(sample))))
    return sample if found == sample.cautions else replace(sample, cautions=found)


def negative_time(sample: Observations, row_name: RowName) -> str:
    """A warning's text, if a few rows are negative and the rest look like lifetimes."""
    left, right = sample.left, sample.right
    may_be_lifetimes = right is not left or sample.unit or sample.entry is not None
    if not may_be_lifetimes or -math.inf < sample.bounds[0] < 0 or left.min(initial=0) >= 0:
        return ""
    times = np.where((left == -np.inf) | (right == 0), right, left)  # a class that ends at zero is meant
    seen = np.isfinite(times) if sample.weights is None else np.isfinite(times) & (sample.weights > 0)
    negative = seen & (times < 0)
    count = int(negative.sum())
    if not 0 < count <= max(1, FEW_NEGATIVE * seen.sum()):
        return ""
    # An interval may begin a little below zero only to take zero in, as those of pandas.cut do.
    is_a_time = (negative & ((left == right) | (right == np.inf))).any()
    times_seen = times[seen]
    if not (_stands_apart(times_seen) or (is_a_time and (sample.unit or _end_at_zero(times_seen)))):
        return ""
    row = np.where(negative, times, 0).argmin()
    others = f", and {count - 1:,} more" * (count > 1)
    return (
        f"There is a negative time, {times[row]:g}, in {row_name(row)}{others}. A lifetime cannot be negative, but "
        "it is taken as it stands. Correct it, or leave the row out. If values can be negative, give a lower "
        "bound beneath them."
    )


def _stands_apart(times: Array) -> bool:
    """Whether a negative value lies further from the next than a log-concave tail would put it.

    In an exponential tail, the heaviest of those, the gaps between the smallest values, each times the number of
    values below it, are independent and have one exponential law. So one gap over the sum of m others exceeds r
    with the probability (1 + r)⁻ᵐ.
    """
    values, counts = np.unique(times, return_counts=True)
    spacings = np.diff(values) * counts.cumsum()[:-1]
    negative = np.count_nonzero(values < 0)
    following = spacings[negative : negative + SPACINGS]
    if not len(following):
        return False
    return bool(negative * (1 + spacings[:negative].max() / following.sum()) ** -len(following) < 0.003)


def _end_at_zero(times: Array) -> bool:
    """Whether, but for a few, they end at zero in a way that neither logarithms nor centred values do."""
    negative = np.count_nonzero(times < 0)
    if times.max() > LARGEST_LOGARITHM:
        return bool(bdtr(negative, len(times), 0.5) < 0.001)
    # Times are skewed to the right. Their logarithms have no more values above twice the median than below zero.
    mirrored = np.count_nonzero(times > 2 * np.median(times))
    return bool(mirrored >= 10 * negative and bdtr(negative, negative + mirrored, 0.5) < 0.001)


def survey_weights(sample: Observations) -> str:
    """A warning's text, if large whole weights stand on single measurements.

    A value that was seen hundreds of times lies on a grid whose other points were seen too, so the gaps in a table of
    counts are equal or change steadily. Between measurements, two gaps in three are wider or narrower than both of
    their neighbours. If they are so many that they fill their grid, it is the number of rows at each value that
    zigzags, whereas a table has one row a value, or one for each stratum.
    """
    weights = sample.weights
    if weights is None or weights.max(initial=0) < HEAVY or not sample.size.counted:
        return ""
    exact = (sample.left == sample.right) & (weights > 0)
    if not exact.any() or np.median(weights[exact]) < HEAVY:
        return ""
    values, rows = np.unique(sample.left[sample.left == sample.right], return_counts=True)
    if not (_zigzag(np.diff(values), UNEVEN) or _zigzag(rows.astype(float), 1)):
        return ""
    return (
        f"The weights are whole numbers, so they are taken as counts: n = {sample.size}, from {len(sample):,} rows "
        "that look like single measurements. If they are survey weights, intervals are far too narrow and p-values "
        "too small. To say so, divide the weights by their sum or, for a table, set weighting to survey."
    )


def _zigzag(sizes: Array, ratio: float) -> bool:
    """Whether many are larger, or smaller, than both of their neighbours by more than this ratio."""
    changes = np.diff(np.log(sizes))
    turns = np.sign(changes) * (np.abs(changes) > math.log(ratio))
    zigzags = turns[1:] * turns[:-1] < 0
    return bool(zigzags.sum() >= max(FEWEST_ZIGZAGS, len(zigzags) / 4))
