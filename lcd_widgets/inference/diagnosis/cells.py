"""Rounded data: each value stands for a cell, and only what happens between cells can speak against a fit."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...solver.sample import Sample, pool
from ...solver.spline import Array
from ..rounding import Rounding

MOST_PARTS = 6  # into which a cell's weight is cut
MOST_EDGES = 2000


class Cells(NamedTuple):
    """The data's distinct values, each with its weight and its cell (low, high], which may have no width."""

    values: Array
    weights: Array
    low: Array
    high: Array

    def spread(self, n: float) -> Sample:
        """Each cell's weight, spread evenly over it. A fit to the values alone would halve the outer cells."""
        if (self.low == self.high).all():
            return Sample(self.values, self.weights)
        parts = np.clip(np.rint(self.weights * n), 1, MOST_PARTS).astype(int)
        cell = np.repeat(np.arange(len(parts)), parts)
        place = (np.arange(len(cell)) - (parts.cumsum() - parts)[cell] + 0.5) / parts[cell]
        points = self.low[cell] + place * (self.high - self.low)[cell]
        return Sample(*pool(points, (self.weights / parts)[cell]))

    def edges(self) -> tuple[Array, Array]:
        """The places at which the data's distribution function is known, and its values there."""
        after = self.weights.cumsum()
        before = after - self.weights
        wide = self.low < self.high
        middle = before + self.weights / 2
        places = np.column_stack((self.low, self.high)).ravel()
        levels = np.column_stack((np.where(wide, before, middle), np.where(wide, after, middle))).ravel()
        fresh = np.r_[True, np.diff(places) > 1e-6 * np.repeat(self.high - self.low, 2)[1:]]
        places, levels = places[fresh], levels[fresh]
        if len(places) > MOST_EDGES:
            # Keep the outermost edges, those around the heaviest cells and the widest gaps, and some of the rest.
            few, last = MOST_EDGES // 40, len(places) - 1
            marked = np.argpartition(np.diff([levels, places]), -few)[:, -few:].ravel()
            even = np.linspace(0, last, MOST_EDGES - 6 * few).astype(int)
            kept = np.unique(np.r_[marked, marked + 1, :few, last - few : last, even])
            places, levels = places[kept], levels[kept]
        return places, levels


def cells_of(sample: Sample, rounding: Rounding | None) -> Cells:
    low, high = rounding.around(sample.points) if rounding else (sample.points, sample.points)
    return Cells(sample.points, sample.weights, low, high)
