"""`Observations`: all that is known of a sample."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .durations import SECONDS_IN, Array, in_unit

UNBOUNDED = (-math.inf, math.inf)


class Size(NamedTuple):
    """The sample size: the sum of whole-number weights, which are counts, or else Kish's effective size."""

    n: float
    counted: bool

    def __str__(self) -> str:
        return f"{self.n:,}" if self.counted else f"{self.n:,.1f} (effective)"


@dataclass(frozen=True, eq=False)
class Observations:
    """Rows (left, right], each with a weight. A row whose ends are equal is an exact value.

    Whoever makes one from a user's input checks it: `door.py` for Python objects, the reader for tables, and
    `fits/loading.py` for saved fits. All other code trusts it, and derives new ones with `dataclasses.replace`.
    """

    left: Array
    right: Array  # the very same array as `left`, if the sample came as exact values
    weights: Array | None = None
    unit: str | None = None  # if the values were durations
    name: str = ""  # of the column, for an axis
    stated_size: Size | None = None  # if the weights are only shares of a sample whose size is known
    # How the rows were recorded. `recording.py` checks these, and works out what they mean for each row.
    entry: Array | None = None  # when each row came under observation
    rounded: str | None = None  # "nearest", "up" or "down"
    resolution: float | None = None  # the step to which they were rounded
    bounds: tuple[float, float] = UNBOUNDED  # between which every value is known to lie
    # What `cautions.py` found, for the door to warn of. No part or pooled form has them, so refits are quiet.
    cautions: tuple[str, ...] = ()

    @classmethod
    def exact(cls, x: Array, weights: Array | None = None, **facts: Any) -> Observations:
        return cls(x, x, weights, **facts)

    def __len__(self) -> int:
        return len(self.left)

    @cached_property
    def censored(self) -> bool:
        """Whether it takes the censored model: some row is not an exact value, or may have entered late."""
        if self.rounded or self.entry is not None:
            return True
        return self.right is not self.left and not np.array_equal(self.left, self.right)

    @property
    def size(self) -> Size:
        if self.stated_size:
            return self.stated_size
        weights = self.weights
        if weights is None:
            return Size(len(self), True)
        if weights.max() < 2**53 and (weights == np.floor(weights)).all():  # beyond, every float is whole
            return Size(int(weights.sum()), True)
        relative = weights / weights.max()
        return Size(float(relative.sum() ** 2 / (relative @ relative)), False)

    @property
    def follow_up(self) -> float:
        """The last time at which any row was seen, if some are open to the right. Beyond it a fit extrapolates."""
        if self.right.max() < math.inf:
            return math.inf
        ends = np.concatenate((self.left, self.right))
        return float(ends[np.isfinite(ends)].max(initial=-math.inf))

    @property
    def facts(self) -> dict[str, Any]:
        """What was said of how the rows were recorded, as keywords of a fit function."""
        facts: dict[str, Any] = {"entry": self.entry, "rounded": self.rounded, "resolution": self.resolution}
        if self.bounds != UNBOUNDED:
            facts["bounds"] = tuple(None if math.isinf(bound) else bound for bound in self.bounds)
        return {name: fact for name, fact in facts.items() if fact is not None}

    def at(self, rows: Any) -> Observations:
        """The sample of these rows, given by their positions or by a mask. Its size is that of their weights."""
        whole = self.with_counts()
        left = self.left[rows]
        right = left if self.right is self.left else self.right[rows]
        weights = None if whole.weights is None else whole.weights[rows]
        entry = None if self.entry is None else self.entry[rows]
        return replace(
            self, left=left, right=right, weights=weights, entry=entry, stated_size=None, cautions=()
        )

    def in_unit(self, unit: str) -> Observations:
        """The same durations, in another unit."""

        def converted(times: Any) -> Any:
            return None if times is None else in_unit(np.multiply(times, SECONDS_IN[str(self.unit)]), unit)

        left = converted(self.left)
        return replace(
            self,
            left=left,
            right=left if self.right is self.left else converted(self.right),
            unit=unit,
            entry=converted(self.entry),
            resolution=converted(self.resolution),
            bounds=tuple(converted(self.bounds).tolist()),
        )

    def pooled(self, left: Array, right: Array, shares: Array) -> Observations:
        """The same sample, written as its distinct rows with their shares of it."""
        return replace(self, left=left, right=right, weights=shares, stated_size=self.size, cautions=())

    def with_shares(self) -> Observations:
        """With the weights divided by their sum, which says that they are not counts."""
        if self.weights is None or not self.weights.any() or not self.size.counted:
            return self
        return replace(self, weights=self.weights / self.weights.sum(), stated_size=None)

    def with_counts(self) -> Observations:
        """With counts in place of shares, if the shares came from counts that binning has not split."""
        size = self.stated_size
        if size is None or self.weights is None or not size.counted:
            return self
        counts = np.rint(self.weights * size.n)
        if not np.allclose(counts, self.weights * size.n, rtol=1e-12, atol=0):
            return self
        return replace(self, weights=counts, stated_size=None)
