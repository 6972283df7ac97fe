"""`Observations`: all that is known of a sample."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .durations import SECONDS_IN, Array, in_unit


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

    @classmethod
    def exact(cls, x: Array, weights: Array | None = None, **facts: Any) -> Observations:
        return cls(x, x, weights, **facts)

    def __len__(self) -> int:
        return len(self.left)

    @cached_property
    def censored(self) -> bool:
        """Whether any row is not an exact value."""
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

    def at(self, rows: Any) -> Observations:
        """The sample of these rows, given by their positions or by a mask. Its size is that of their weights."""
        whole = self.with_counts()
        left = self.left[rows]
        right = left if self.right is self.left else self.right[rows]
        weights = None if whole.weights is None else whole.weights[rows]
        return replace(self, left=left, right=right, weights=weights, stated_size=None)

    def in_unit(self, unit: str) -> Observations:
        """The same durations, in another unit."""
        seconds = SECONDS_IN[str(self.unit)]
        left = in_unit(self.left * seconds, unit)
        right = left if self.right is self.left else in_unit(self.right * seconds, unit)
        return replace(self, left=left, right=right, unit=unit)

    def pooled(self, left: Array, right: Array, shares: Array) -> Observations:
        """The same sample, written as its distinct rows with their shares of it."""
        return replace(self, left=left, right=right, weights=shares, stated_size=self.size)

    def with_counts(self) -> Observations:
        """With counts in place of shares, if the shares came from counts that binning has not split."""
        size = self.stated_size
        if size is None or self.weights is None or not size.counted:
            return self
        counts = np.rint(self.weights * size.n)
        if not np.allclose(counts, self.weights * size.n, rtol=1e-12, atol=0):
            return self
        return replace(self, weights=counts, stated_size=None)
