"""The data behind a fit: the sample the solver sees, and how many observations it stands for."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..observations import validation
from ..solver.censored.rows import Rows
from ..solver.sample import Sample, pool
from ..solver.spline import Array


class Size(NamedTuple):
    """The sample size: the sum of whole-number weights, which are counts, or else Kish's effective size."""

    n: float
    counted: bool

    @classmethod
    def of(cls, weights: Array | None, length: int) -> Size:
        if weights is None:
            return cls(length, True)
        if weights.max() < 2**53 and (weights == np.floor(weights)).all():
            return cls(int(weights.sum()), True)
        relative = weights / weights.max()
        return cls(float(relative.sum() ** 2 / (relative @ relative)), False)

    def restore(self, shares: Array) -> Array:
        """Counts again, if the shares came from counts that binning has not split."""
        counts = np.rint(shares * self.n)
        return counts if self.counted and np.allclose(counts, shares * self.n, rtol=1e-12, atol=0) else shares

    def __str__(self) -> str:
        return f"{self.n:,}" if self.counted else f"{self.n:,.1f} (effective)"


class DataKind(NamedTuple):
    """What a model is fitted to."""

    censored: bool
    names: tuple[str, ...]  # of the fit function's first arguments, and of the columns in a saved fit
    columns_of: Callable[[Any], tuple[Array, ...]]  # those columns, from what the solver was given
    rebuild: Callable[..., Any]  # and the way back


def _ordered_sample(x: Array, weights: Array) -> Sample:
    if len(x) != len(weights) or not (np.diff(x) > 0).all():
        raise ValueError("its data are not in order")
    return Sample(x, weights)


def _sample_columns(sample: Sample) -> tuple[Array, Array]:
    return sample.points, sample.weights


VALUES = DataKind(False, ("x", "weights"), _sample_columns, _ordered_sample)
INTERVALS = DataKind(True, ("left", "right", "weights"), Rows.columns, partial(Rows, normalise=False))


def without_sums(sample: Sample) -> Sample:
    """The same sample. The solver's running sums take four times its memory, so a fit does not keep them."""
    return Sample(sample.points, sample.weights)


def proportions(weights: Array) -> Array:
    """Weights relative to the largest. Those that vanish beside it are zero."""
    relative = weights / weights.max()
    return np.where(relative < 1e-100, 0.0, relative)


def sample_of(x: Array, weights: Array | None) -> tuple[Sample, Size]:
    points, totals = pool(x, None if weights is None else proportions(weights))
    return Sample(points, totals / totals.sum()), Size.of(weights, len(x))


def rows_of(left: Array, right: Array, weights: Array | None) -> tuple[Rows, Size]:
    if (wrong := (left > right) | (left == np.inf) | (right == -np.inf)).any():
        row = wrong.argmax()
        fault = "left is greater than right" if left[row] > right[row] else "both ends are the same infinity"
        raise ValueError(
            f"In {validation.row_name(row)}, {fault}: {left[row]:g} and {right[row]:g}. A row is (left, right]; "
            "only right may be ∞, and only left −∞."
        )
    return Rows(left, right, np.ones(len(left)) if weights is None else proportions(weights)), Size.of(
        weights, len(left)
    )
