"""From `Observations` to the compact arrays that the solver keeps: a `Sample` of values, or `Rows`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..observations.observations import Observations
from ..solver.censored.rows import Rows
from ..solver.sample import Sample, pool
from ..solver.spline import Array


class DataKind(NamedTuple):
    """What a model is fitted to."""

    censored: bool
    names: tuple[str, ...]  # of the fit function's first arguments, and of the columns in a saved fit
    build: Callable[[Observations], Any]  # the solver's arrays, from observations that are pooled already

    def columns(self, observations: Observations) -> dict[str, Any]:
        ends = (observations.left, observations.right) if self.censored else (observations.left,)
        return dict(zip(self.names, (*ends, observations.weights), strict=True))


def _as_sample(pooled: Any) -> Sample:
    return Sample(pooled.left, pooled.weights)


def _as_rows(pooled: Any) -> Rows:
    return Rows(pooled.left, pooled.right, pooled.weights, normalise=False)


VALUES = DataKind(False, ("x", "weights"), _as_sample)
INTERVALS = DataKind(True, ("left", "right", "weights"), _as_rows)


def without_sums(sample: Sample) -> Sample:
    """The same sample. The solver's running sums take four times its memory, so a fit does not keep them."""
    return Sample(sample.points, sample.weights)


def proportions(weights: Array) -> Array:
    """Weights relative to the largest. Those that vanish beside it are zero."""
    relative = weights / weights.max()
    return np.where(relative < 1e-100, 0.0, relative)


def sample_of(observations: Observations) -> Sample:
    weights = observations.weights
    points, totals = pool(observations.left, None if weights is None else proportions(weights))
    return Sample(points, totals / totals.sum())


def rows_of(observations: Observations) -> Rows:
    weights = observations.weights
    shares = np.ones(len(observations)) if weights is None else proportions(weights)
    return Rows(observations.left, observations.right, shares)


def pooled_as(observations: Observations, sample: Sample) -> Observations:
    """What a fit keeps of exact values. It shares the sample's arrays."""
    return observations.pooled(sample.points, sample.points, sample.weights)
