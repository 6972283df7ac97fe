"""From `Observations` to the compact arrays that the solver keeps: a `Sample` of values, or `Rows`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..observations.observations import Observations
from ..observations.recording import as_intervals
from ..solver.censored.entry import with_entries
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
        entry = {} if observations.entry is None else {"entry": observations.entry}
        return dict(zip(self.names, (*ends, observations.weights), strict=True)) | entry


def _as_sample(pooled: Any) -> Sample:
    return Sample(pooled.left, pooled.weights)


def _as_rows(pooled: Any) -> Rows:
    cells = as_intervals(pooled)
    return Rows(cells.left, cells.right, pooled.weights, normalise=False)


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
    """The rows that were seen, as intervals. `entered` adds their entries."""
    cells = as_intervals(observations)
    return Rows(cells.left, cells.right, _relative_weights(observations))


def entered(rows: Rows, observations: Observations, share: float = 1.0) -> Rows:
    """The rows with the late entries of these observations, which make up this share of their weight."""
    if (entry := as_intervals(observations).entry) is None:
        return rows
    weights = _relative_weights(observations)
    return with_entries(rows, entry, share * weights / weights.sum())


def entries_of(observations: Observations) -> Sample | None:
    """All the entries, for an estimate with atoms. A row is at risk after its entry, or at it if it ends there."""
    cells = as_intervals(observations)
    if cells.entry is None:
        return None
    entry = np.where(cells.entry == cells.right, np.nextafter(cells.entry, -np.inf), cells.entry)
    weights = _relative_weights(observations)
    return Sample(*pool(entry[weights > 0], weights[weights > 0] / weights.sum()))


def pooled_rows(observations: Observations) -> tuple[Observations, Rows]:
    """What a fit keeps of censored data, and the solver's rows for it."""
    if not observations.facts:
        rows = rows_of(observations)
        return observations.pooled(*rows.columns()), rows
    weights = _relative_weights(observations)
    keys = [each for each in (observations.right, observations.left, observations.entry) if each is not None]
    order = np.lexsort(keys)
    order = order[weights[order] > 0]
    is_new = np.append(True, np.any([key[order[1:]] != key[order[:-1]] for key in keys], axis=0))
    shares = np.bincount(is_new.cumsum() - 1, weights[order]) / weights.sum()
    pooled = replace(observations.at(order[is_new]), weights=shares, stated_size=observations.size)
    return pooled, _as_rows(pooled)


def _relative_weights(observations: Observations) -> Array:
    return np.ones(len(observations)) if observations.weights is None else proportions(observations.weights)


def pooled_as(observations: Observations, sample: Sample) -> Observations:
    """What a fit keeps of exact values. It shares the sample's arrays."""
    if observations.censored:  # the sample is what an E-step made of them
        observations = replace(observations, entry=None, rounded=None, resolution=None)
    return observations.pooled(sample.points, sample.points, sample.weights)
