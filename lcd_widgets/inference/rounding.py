"""How the values of a sample were rounded, as far as its ties show."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.special import pdtrc

from ..solver.sample import Sample
from ..solver.spline import Array, Indices

NOISE = 1e-4  # of the range: wider than the rounding errors of single precision, after a subtraction
LEAP = 1e3  # from the widest gap that is noise to the narrowest that is not
FEW = 4  # versions of one value that rounding errors may well make; chosen
MOST_DIGITS = 5  # significant ones that are looked for
LONE = 4.5  # the count above which a value among single ones is a heap; chosen
SLIVER = 1e-4  # the width of its cell, as a share of the gaps beside it; chosen


def without_noise(sample: Sample) -> Sample:
    """Values that differ only by rounding errors, such as 0.3 and 0.1 + 0.2, made one again."""
    gaps = np.diff(sample.points)
    span, size = gaps.sum(), np.abs(sample.points[[0, -1]]).max()
    small = np.sort(gaps[gaps < NOISE * span])
    if not len(small):
        return sample
    following = np.r_[small[1:], gaps[gaps >= NOISE * span].min(initial=span * NOISE * LEAP)]
    leaps = np.flatnonzero(following > LEAP * small)
    # Two values of a continuous sample can be that close by chance, but hardly three pairs.
    if not len(leaps) or (leaps[-1] < 2 and small[leaps[-1]] > 1e-12 * size):
        return sample
    starts = np.r_[0, np.flatnonzero(gaps > small[leaps[-1]]) + 1]
    if _is_bulk(sample.points, starts):
        return sample
    group = np.searchsorted(starts, np.arange(len(gaps) + 1), "right")
    heaviest = np.lexsort((-sample.weights, group))[starts]
    return Sample(sample.points[heaviest], np.add.reduceat(sample.weights, starts))


def _is_bulk(points: Array, starts: Indices) -> bool:
    """Whether one group has most of the values: then they only look close because an outlier is far."""
    counts = np.diff(starts, append=len(points))
    return bool(counts.max() > max(len(points) / 2, FEW))


def _last_digit(x: Array, digits: int) -> Array:
    """What one in the last significant place is worth. Zero has no such place."""
    size = np.abs(x) * (1 + 1e-12)
    return np.where(size > 0, 10.0 ** (np.floor(np.log10(size + 1e-290)) - digits + 1), 0.0)


def _to_digits(x: Array, digits: int) -> Array:
    for _ in range(2):  # again, for those that were rounded up to a power of ten
        unit = _last_digit(x, digits) + (x == 0)
        x = unit * np.rint(x / unit)
    return x


def _cells_of_digits(x: Array, digits: int) -> tuple[Array, Array]:
    """Just under a power of ten the step is finer."""
    inward, outward = _last_digit(x * (1 - 1e-9), digits) / 2, _last_digit(x, digits) / 2
    return x - np.where(x > 0, inward, outward), x + np.where(x > 0, outward, inward)


def _ties_too_often(gaps: Array, tied: Any) -> bool:
    """The gaps are in steps. If one place in g is taken, about one taken place in 2g is taken twice."""
    before, after = np.r_[gaps[0], gaps], np.r_[gaps, gaps[-1]]
    apart = np.minimum(before, after) > 4.5
    seen, expected = np.count_nonzero(tied & apart), np.sum(1 / (before + after)[apart])
    return bool(seen > 1 and pdtrc(seen - 1, expected) < 0.02)


class Rounding(NamedTuple):
    """Each value stands for the interval (low, high]. If `step` is not zero, all lie on a lattice."""

    values: Array
    low: Array
    high: Array
    step: float
    digits: int = 0  # if not zero, all have that many significant ones
    lowest: float = -np.inf  # that the model allows
    highest: float = np.inf
    shift: float = 0.0  # on a lattice, from a value to the middle of its cell

    @classmethod
    def of(cls, values: Array, tied: Any) -> Rounding:
        gaps = np.diff(values)
        for parts in range(1, 11):
            places = np.concatenate(([0], np.rint(gaps / gaps.min() * parts).cumsum()))
            step = float(values[-1] - values[0]) / places[-1]
            if np.abs(values - values[0] - step * places).max() < 0.01 * step and places[-1] < 1e9:
                return cls(values, values[0] + step * (places - 0.5), values[0] + step * (places + 0.5), step)
        # No common step, as with significant digits: a tied value reaches halfway to a near neighbour.
        before, after = np.r_[gaps[0], gaps], np.r_[gaps, gaps[-1]]
        low = values - tied * np.minimum(before / 2, after)
        high = values + tied * np.minimum(after / 2, before)
        return cls(values, low, high, 0.0)

    @classmethod
    def for_cells(cls, sample: Sample, counts: np.ndarray) -> Rounding:
        """For a test that looks at single cells, whose ends therefore have to meet where the step changes.

        Values with two significant digits lie on a lattice too, but 23 is not rounded as finely as 0.23. That
        shows in their digits or, after a change of units, in ties among values that lie far apart.
        """
        values, tied = sample.points, counts > 1.5
        plain, gaps = cls.of(values, tied), np.diff(values)
        for digits in range(1, MOST_DIGITS + 1):
            if np.allclose(_to_digits(values, digits), values, rtol=1e-12, atol=0):
                steps = _last_digit(values, digits)
                coarser = np.count_nonzero(steps > 1.5 * plain.step) > 2
                if coarser and not _ties_too_often(gaps / np.maximum(steps[1:], steps[:-1]), tied):
                    return cls(values, *_cells_of_digits(values, digits), 0.0, digits)
                break
        if plain.step and not _ties_too_often(gaps / plain.step, tied):
            return plain
        # A cell reaches halfway to the next value, but no further than a neighbouring gap is wide: beyond is a hole.
        beside = np.maximum(np.r_[0, gaps[:-1]], np.r_[gaps[1:], 0])
        reach = np.minimum(gaps / 2, beside) if len(gaps) > 1 else gaps / 2
        wide = tied | (sample.weights @ tied > 0.5 and np.count_nonzero(tied) > 3)
        # Rounding would tie the neighbours too. A heap among single values is no cell, and keeps only a sliver.
        lone = (counts > LONE) & (np.convolve(tied, np.ones(5))[2:-2] == 1)
        wide = np.where(lone, SLIVER, wide)
        low = values - wide * np.r_[reach[0], reach]
        high = values + wide * np.r_[reach, reach[-1]]
        return cls(values, low, high, 0.0)

    def __call__(self, x: Array) -> Array:
        """Draws, rounded as the data were. On a lattice they are measured from its first value."""
        if self.digits:
            return _to_digits(x, self.digits)
        if self.step:
            return self.step * np.rint((x - self.shift - self.values[0]) / self.step)
        cell = np.minimum(self.high.searchsorted(x), len(self.values) - 1)
        return np.where((self.low[cell] < x) & (x <= self.high[cell]), self.values[cell], x)

    def onto_values(self, x: Array) -> Array:
        return self(x) + (self.values[0] if self.step else 0.0)

    def around(self, points: Array) -> tuple[Array, Array]:
        """The cells of rounded draws. One that fell into none of the data's has no width."""
        low, high = self._around(points)
        return np.clip(low, self.lowest, self.highest), np.clip(high, self.lowest, self.highest)

    def _around(self, points: Array) -> tuple[Array, Array]:
        if self.digits:
            return _cells_of_digits(points, self.digits)
        if self.step:
            return points + self.shift - self.step / 2, points + self.shift + self.step / 2
        cell = np.minimum(self.values.searchsorted(points), len(self.values) - 1)
        own = self.values[cell] == points
        return np.where(own, self.low[cell], points), np.where(own, self.high[cell], points)
