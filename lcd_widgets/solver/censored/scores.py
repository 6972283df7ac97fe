"""The rows' probabilities and scores, worked out plainly: for every row on every piece.

A row's probability is the sum of its masses on the pieces. Adding those up, rather than subtracting two values of the
distribution function, keeps a tiny probability accurate. Its *score* lists, for each piece, the means of 1, d and d²
on that piece given the row, where d is the drop of `pieces`.

This takes the fewest calls to NumPy, which is what counts in a small sample. `scores_by_piece_pairs` does the same
for a large one, but would take 1.7 times as long over a fit to 100 intervals (benchmarks/second_paths.py).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..measures.logarithms import LOWEST
from ..spline import Array
from .pieces import Pieces
from .rows import Rows


class ScoreSums(NamedTuple):
    """Sums over the intervals, with their weights."""

    total: Array  # of the scores: a line for each of 1, d and d², and a column for each piece
    outer: Array  # of v vᵀ, where v lists the score's first line, its second, and any chance of cure


class ByRows:
    """`log_masses` holds the log of ∫ exp φ over each row. Other arrays have a line for each piece."""

    def __init__(self, rows: Rows, pieces: Pieces) -> None:
        self._weights = rows.weights
        height, length, self._drops = pieces.all_stretches(rows.left, rows.right)
        # Each row's masses are taken relative to its highest density, so that they do not underflow.
        height = np.where(length, height, LOWEST)
        self._top = np.maximum.reduce(height)
        self._relative = np.exp(height - self._top) * length
        self.log_masses: Array = self._top + np.log(np.add.reduce(self._relative))

    def sums(self, log_rows: Array, cured: Array | None) -> ScoreSums:
        """Given the log of each row's probability, and the share that cure has in it, if there is any cure."""
        shares = self._relative * np.exp(self._top - log_rows)
        drop, square = self._drops.moments()
        scores = np.concatenate((shares, shares * drop, shares * square))
        vectors = scores[: 2 * len(shares)]
        if cured is not None:
            vectors = np.concatenate((vectors, cured[None]))
        return ScoreSums(scores.dot(self._weights).reshape(3, -1), (vectors * self._weights).dot(vectors.T))
