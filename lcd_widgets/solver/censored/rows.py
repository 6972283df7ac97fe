"""Censored observations: intervals (left, right], and exact values.

These are the (Lᵢ, Rᵢ] of Dümbgen, Rufibach and Schuhmacher (2014), Section 2. Unlike them we allow Lᵢ = −∞,
for a value below a detection limit, and merge equal rows into one with a weight, which saves time on bins.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...progress import pause
from ..sample import Sample, pool
from ..spline import Array, Indices
from .spreading import running_sum

RARE = 0.03  # chosen: above this share of events, the ordinary start and tolerances reach the optimum


class Rows:
    """Distinct rows. The weights of the intervals and of the `exact` values together sum to one."""

    late = False  # whether some entered late, so that there are negative weights: see `entry`
    entries = Sample(np.zeros(0), np.zeros(0))

    def __init__(self, left: Array, right: Array, weights: Array, *, normalise: bool = True) -> None:
        weights = weights / weights.sum() if normalise else weights
        exact = left == right
        used = exact & (weights > 0)
        self.exact = Sample(*pool(left[used], weights[used]))
        used = ~exact & (weights > 0)
        self.left, self.right, self.weights = pool_intervals(left[used], right[used], weights[used])
        self.open = np.flatnonzero(self.right == np.inf)  # the rows that may be cured

    def __len__(self) -> int:
        return len(self.left) + len(self.exact.points)

    @property
    def seen(self) -> Rows:
        """Without the rows that stand for late entries."""
        return self

    def columns(self) -> tuple[Array, Array, Array]:
        """Left, right and weight of all rows."""
        points = self.exact.points
        return np.r_[self.left, points], np.r_[self.right, points], np.r_[self.weights, self.exact.weights]

    @cached_property
    def log_weights(self) -> Array:
        return np.log(np.abs(self.weights))

    @cached_property
    def ends(self) -> Array:
        """The distinct finite end points, in order (the paper's τ)."""
        ends = np.concatenate((self.left, self.right, self.exact.points))
        return distinct(ends[np.isfinite(ends)])

    @cached_property
    def covered(self) -> tuple[Indices, Indices]:
        """The first cell in each interval, and the first after it. Cell j lies just before end point j."""
        first = self.ends.searchsorted(self.left, "right")
        pause()
        # Searching for the right ends in order is several times quicker.
        order = self.right.argsort()
        pause()
        stop = np.empty_like(first)
        stop[order] = self.ends.searchsorted(self.right[order]) + 1
        return first, stop

    @cached_property
    def atoms(self) -> Array:
        """The weight of the exact values at each end point."""
        atoms = np.zeros(len(self.ends))
        atoms[self.ends.searchsorted(self.exact.points)] = self.exact.weights
        return atoms

    @cached_property
    def latest_start(self) -> float:
        """The largest left end (μ′ in Section 3)."""
        return float(max(self.left.max(initial=-np.inf), self.exact.points.max(initial=-np.inf)))

    @cached_property
    def earliest_end(self) -> float:
        """The smallest right end (μ″ in Section 3)."""
        return float(min(self.right.min(initial=np.inf), self.exact.points.min(initial=np.inf)))

    @cached_property
    def majority(self) -> Indices:
        """The heaviest set of intervals that have a stretch in common, such as the survivors of a life test."""
        first, stop = self.covered
        cell = running_sum(first, stop, self.weights, len(self.ends) + 1).argmax()
        return np.flatnonzero((first <= cell) & (cell < stop))

    @cached_property
    def information(self) -> float:
        """The share of the weight that the fit rests on: one, unless events are rare.

        A fit can give all rows of the `majority` a probability near one, and then they say next to nothing.
        If the others are few, the likelihood's slopes and curvatures are as small as their share.
        """
        if self.weights.sum() < 1 - RARE:
            return 1.0
        others = float(np.delete(self.weights, self.majority).sum() + self.exact.weights.sum())
        return others if 0 < others < RARE else 1.0

    @property
    def rare(self) -> bool:
        """Whether the fit rests on less than the share `RARE` of the weight; see `rare`."""
        return self.information < 1

    @cached_property
    def imputed(self) -> Sample:
        """A rough stand-in: each row at the middle of its part of the range in which rows disagree.

        If events are rare, the majority counts only as much as they do. Or its place would be all there is.
        """
        left, right, weights = self.columns()
        if self.rare:
            weights[self.majority] *= self.information
            weights /= weights.sum()
        low, high = np.clip(sorted((self.earliest_end, self.latest_start)), self.ends[0], self.ends[-1])
        left, right = np.clip(left, low, high), np.clip(right, low, high)
        pause()
        return Sample(*pool(left + (right - left) / 2, weights))

    @cached_property
    def scale(self) -> float:
        """A length typical of the data."""
        span = float(self.ends[-1] - self.ends[0])
        return self.imputed.spread or span or abs(float(self.ends[0])) or 1.0


def distinct(values: Array) -> Array:
    """The distinct values, in order."""
    points, _ = pool(values, None)
    return points


def pool_intervals(left: Array, right: Array, weights: Array) -> tuple[Array, Array, Array]:
    """The distinct intervals, ordered by `left` and then by `right`, and the total weight of each."""
    # Three plain sorts are quicker than one by two keys, and a fit can be cancelled between them.
    pause()
    lefts, left_rank = np.unique(left, return_inverse=True)
    pause()
    rights, right_rank = np.unique(right, return_inverse=True)
    pause()
    pairs, merged_into = np.unique(left_rank * len(rights) + right_rank, return_inverse=True)
    pause()
    left_rank, right_rank = np.divmod(pairs, len(rights))
    return lefts[left_rank], rights[right_rank], np.bincount(merged_into, weights).astype(float)
