"""A row's probability, as the sum of three parts.

They are a stretch of the piece in which the row starts, a stretch of the piece in which it ends, and the whole pieces
between. Adding those up, rather than subtracting two values of the distribution function, keeps a tiny probability
accurate.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..spline import Array, Indices
from .pieces import Pieces, Stretches
from .rows import Rows


class Parts(NamedTuple):
    """Of a chunk of rows. Each array has a column for each row."""

    chunk: slice
    piece: Indices  # two lines: the first piece and the last
    stretches: Stretches  # on those; the second has no mass if they are the same
    relative: Array  # three lines: the masses of the two stretches and of the pieces between, in some unit
    log_unit: Array  # that unit is about the highest density in the row, so that none overflows
    log_total: Array


def parts_of(rows: Rows, chunk: slice, pieces: Pieces, between: Array) -> Parts:
    """`between` comes from `log_masses_between`."""
    left, right = rows.left[chunk], rows.right[chunk]
    first = pieces.knots.searchsorted(left, "right")
    last = pieces.ending(right)
    piece = np.array((first, last))
    stretches = pieces.stretches(piece, left, right)
    in_between = between.take(first * len(pieces) + last)
    # Heights stand in for the logarithms of the stretches' masses, which would be slow to take.
    height, length = stretches.height, stretches.length
    log_unit = np.maximum(np.maximum(height[0], height[1]), in_between - pieces.log_length)
    relative = np.empty((3, len(left)))
    relative[:2] = np.exp(height - log_unit) * length
    relative[1] *= first < last
    relative[2] = np.exp(in_between - log_unit)
    log_total = log_unit + np.log(relative[0] + relative[1] + relative[2])
    return Parts(chunk, piece, stretches, relative, log_unit, log_total)


def log_masses_between(pieces: Pieces) -> Array:
    """Entry (j, k) is the log of the mass of the pieces after j and before k."""
    count = len(pieces)
    between = np.full((count, count), -np.inf)
    between[:, 1:] = np.logaddexp.accumulate(pieces.log_mass + only_after(count), axis=1)[:, :-1]
    return between


@lru_cache(maxsize=64)
def only_after(count: int) -> Array:
    """Entry (j, k) is zero if j < k, and else −∞. Added to a logarithm, it keeps the term or leaves it out."""
    positions = np.arange(count)
    return np.where(positions[:, None] < positions, 0.0, -np.inf)
