"""The probabilities and scores of `scores`, in a time that does not grow with rows × pieces.

A row is a stretch of its first piece, a stretch of its last, and the whole pieces between. So its score is linear in
eight *terms*:

    the shares of the two stretches in its probability, those times their mean d, and times their mean d²;
    the share of the whole pieces; and the share of cure.

The linear map depends only on the row's pair of first and last piece. We sum the terms and their products for each
pair, and apply each map once.

A fit to 100,000 intervals takes 3.5 times as long by `scores` alone (benchmarks/second_paths.py).
"""

from __future__ import annotations

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...progress import pause
from ..spline import Array, Indices
from .chunks import chunks
from .pieces import Drops, Pieces
from .rows import Rows
from .scores import ScoreSums

TERMS = 8
# The positions of the four shares among the terms. A stretch's other terms are 2 and 4 further on.
FIRST, LAST, BETWEEN, CURED = 0, 1, 6, 7


class Parts(NamedTuple):
    """Of a chunk of rows. Each array has a column for each row."""

    pair: Indices  # the first piece times the number of pieces, plus the last piece
    drops: Drops  # two lines: for the stretches on the first piece and on the last
    top: Array  # about the highest value of φ in the row
    relative: Array  # three lines: the masses of the stretches and of the pieces between, over exp(top)


class ByPairs:
    """`log_masses` holds the log of ∫ exp φ over each row."""

    def __init__(self, rows: Rows, pieces: Pieces) -> None:
        self._rows = rows
        self._pieces = pieces
        self._between = _log_masses_between(pieces)
        self._parts: list[Parts] = []
        self.log_masses = np.empty(len(rows.left))
        for chunk in chunks(len(rows.left)):
            parts = self._parts_of(rows.left[chunk], rows.right[chunk])
            self.log_masses[chunk] = parts.top + np.log(parts.relative.sum(axis=0))
            self._parts.append(parts)

    def _parts_of(self, left: Array, right: Array) -> Parts:
        """Split each of these rows into its two stretches and the whole pieces between."""
        pieces = self._pieces
        count = len(pieces.rising)
        first = pieces.knots.searchsorted(left, "right")
        # The right ends are in no order, and for those counting is several times quicker than bisection.
        last = (pieces.knots[:, None] < right).sum(axis=0, dtype=np.min_scalar_type(count))
        pair = first * count + last
        height, length, drops = pieces.stretches(np.array((first, last)), left, right)
        between = self._between.take(pair)
        top = np.maximum(height.max(axis=0), between - math.log(pieces.span))
        relative = np.empty((3, len(left)))
        relative[:2] = np.exp(height - top) * length
        relative[1] *= first < last  # a row within one piece has only one stretch
        relative[2] = np.exp(between - top)
        return Parts(pair, drops, top, relative)

    def sums(self, log_rows: Array, cured: Array | None) -> ScoreSums:
        """Given the log of each row's probability, and the share that cure has in it, if there is any cure."""
        count = len(self._pieces.rising)
        products = np.zeros((count * count, TERMS, TERMS))
        for chunk, parts in zip(chunks(len(log_rows)), self._parts, strict=True):
            terms = _terms(parts, log_rows[chunk], 0.0 if cured is None else cured[chunk])
            _add_products(products, parts.pair, terms, self._rows.weights[chunk])
        pairs = np.flatnonzero(products.any(axis=(1, 2)))
        products = products[pairs]
        # A row's four shares add up to one, so a term's products with them add up to the term.
        sums = products[:, [FIRST, LAST, BETWEEN, CURED]].sum(axis=1)
        pause()
        maps = self._maps(pairs)
        total = np.tensordot(sums, maps, axes=2).reshape(3, count)
        to_vector = maps[:, :, : 2 * count + (cured is not None)].copy()
        to_vector[:, :, 2 * count :] = np.eye(TERMS)[:, CURED, None]
        return ScoreSums(total, np.tensordot(to_vector, products @ to_vector, axes=((0, 1), (0, 1))))

    def _maps(self, pairs: Indices) -> Array:
        """For each pair and each term: what one unit of that term adds to the score, with its lines end to end."""
        pieces = self._pieces
        count = len(pieces.rising)
        first, last = np.divmod(pairs, count)
        maps = np.zeros((len(pairs), TERMS, 3, count))
        each = np.arange(len(pairs))
        for power in range(3):
            maps[each, FIRST + 2 * power, power, first] = 1
            maps[each, LAST + 2 * power, power, last] = 1
        # The whole pieces divide their share in proportion to their masses.
        piece = np.arange(count)
        covered = (first[:, None] < piece) & (piece < last[:, None])
        shares = np.where(covered, np.exp(pieces.log_mass - self._between.take(pairs)[:, None]), 0.0)
        maps[:, BETWEEN] = shares[:, None] * pieces.moments
        return maps.reshape(len(pairs), TERMS, 3 * count)


def _log_masses_between(pieces: Pieces) -> Array:
    """Entry (j, k) is the log of the mass of the pieces after j and before k."""
    piece = np.arange(len(pieces.rising))
    # Column k starts with piece k − 1, in the lines j before that piece.
    terms = np.where(piece[:, None] < piece - 1, pieces.log_mass[piece - 1], -np.inf)
    return np.logaddexp.accumulate(terms, axis=1)


def _terms(parts: Parts, log_rows: Array, cured: Array | float) -> Array:
    """A line for each term, and a column for each row."""
    shares = parts.relative * np.exp(parts.top - log_rows)
    drop, square = parts.drops.moments()
    terms = np.empty((TERMS, len(log_rows)))
    terms[0:2] = shares[:2]
    terms[2:4] = shares[:2] * drop
    terms[4:6] = shares[:2] * square
    terms[BETWEEN] = shares[2]
    terms[CURED] = cured
    return terms


def _add_products(products: Array, pair: Indices, terms: Array, weights: Array) -> None:
    """Add each row's weight times the outer product of its terms to the entry of its pair."""
    # NumPy sorts small whole numbers in linear time.
    order = pair.astype(np.min_scalar_type(len(products))).argsort(kind="stable")
    pair = pair[order]
    terms = terms.take(order, axis=1)
    weighted = terms * weights[order]
    (changes,) = (pair[1:] != pair[:-1]).nonzero()
    starts = [0, *(changes + 1).tolist()]
    runs = pairwise([*starts, len(pair)])
    products[pair[starts]] += [weighted[:, start:stop] @ terms[:, start:stop].T for start, stop in runs]
