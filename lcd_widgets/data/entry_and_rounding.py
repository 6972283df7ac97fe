"""Simulated samples whose rows enter late, or whose values are rounded."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .dataset import Array, Dataset, Truth

ROUNDINGS: dict[str, Callable[[Array], Array]] = {"nearest": np.round, "up": np.ceil, "down": np.floor}
ENTRY_SEED = 200  # added to the sample's seed, and beyond that of a second sample


def entering_late(
    draw: Callable[[int, int], Dataset], n: int, seed: int, lateness: float, grid: float | None
) -> Dataset:
    """The first n rows that outlive their entry. `draw` takes a size and a seed.

    An entry lies a share `lateness` of the way to a second draw, so at least about half of the rows outlive it.
    If the values are to be rounded, the entries lie on their `grid`.
    """
    size = 3 * n
    while True:
        dataset, other = draw(size, seed), draw(size, seed + ENTRY_SEED).observations.left
        assert dataset.truth
        start = 0.0 if dataset.truth.is_of_lifetimes else dataset.truth.bulk[0]
        entry = start + lateness * (other - start)
        entry = np.floor(entry / grid) * grid if grid else entry
        seen = np.flatnonzero(dataset.observations.left > entry)[:n]
        if len(seen) == n:
            break
        size *= 2
    return replace(
        dataset,
        observations=replace(dataset.observations, entry=entry).at(seen),
        about="A row is seen only if it outlives its entry.",
        model="censored",
        options={},
        origin=(dataset.origin, "late"),
    )


def conditioned(dataset: Dataset) -> Dataset:
    """With the truth that a fit can find: the law of those who reach the earliest entry."""
    truth, entry = dataset.truth, dataset.observations.entry
    if entry is None:
        return dataset
    assert truth
    earliest = float(entry.min())
    lost = float(truth.cdf(np.array([earliest]))[0])
    conditional = Truth(
        lambda t: np.where(t < earliest, 0.0, truth.pdf(t)) / (1 - lost),
        lambda t: np.maximum(truth.cdf(t) - lost, 0) / (1 - lost),
        (max(truth.bulk[0], earliest), truth.bulk[1]),
    )
    return replace(dataset, truth=conditional)


def rounded(dataset: Dataset, way: str, grid: float) -> Dataset:
    """Exact values and times of censoring, as they would be written down."""
    sample = dataset.observations
    left = ROUNDINGS[way](sample.left / grid) * grid
    right = np.where(sample.right == np.inf, np.inf, left) if dataset.has_two_ends else left
    return replace(
        dataset,
        observations=replace(sample, left=left, right=right, rounded=way, resolution=grid),
        model="censored",
        options=dataset.options if dataset.censored else {},
        origin=(dataset.origin, "rounded"),
    )
