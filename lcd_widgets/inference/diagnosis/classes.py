"""Classes that do not overlap, such as the cells of a rounding, as far as the rows that fell into them show."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...solver.spline import Array

BEYOND = 2**20  # classes that are supposed on either side of those that were seen


class Classes(NamedTuple):
    """Class k is (edge k − 1, edge k]. Between two of the `edges`, the others are evenly spaced."""

    edges: Array
    numbers: Array
    open_below: bool  # whether all below the first edge is one class

    @classmethod
    def of(cls, left: Array, right: Array, entry: Array) -> Classes | None:
        """From rows with a finite right end; None if they overlap. A row may start within its class, at its entry."""
        whole = left > entry
        edges = np.unique(np.r_[left.min(), left[whole], right])
        number = edges.searchsorted(right)
        if (left < edges[number - 1]).any():
            return None
        taken = np.isin(np.arange(1, len(edges)), number)
        open_below = bool(edges[0] == -np.inf)
        edges, taken = edges[int(open_below) :], taken[int(open_below) :]
        if not taken.any():
            return None
        # An empty stretch is cut into classes as wide as those beside it.
        lengths = np.diff(edges)
        widths = np.interp(edges[1:], edges[1:][taken], lengths[taken])
        numbers = np.r_[0, np.maximum(np.rint(lengths / widths), 1).cumsum()]
        edges, numbers = np.r_[edges, edges[-1] + BEYOND * widths[-1]], np.r_[numbers, numbers[-1] + BEYOND]
        if not open_below:
            edges, numbers = np.r_[edges[0] - BEYOND * widths[0], edges], np.r_[-BEYOND, numbers]
        return cls(edges, numbers, open_below)

    def around(self, x: Array) -> tuple[Array, Array]:
        """The ends of the class of each value."""
        number = np.ceil(np.interp(x, self.edges, self.numbers))
        low, high = np.interp([number - 1, number], self.numbers, self.edges)
        return np.where(self.open_below & (number == 0), -np.inf, low), high
