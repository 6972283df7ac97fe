"""Sums of the rows' scores, for the gradient and the Hessian.

Here a row's score lists, for each piece, the means of 1, d and d² on that piece given the row, with d the drop of
`pieces`. Its chance of cure is listed as the mass of one more piece. The score is linear in the row's eight *terms*:

    the shares of its two stretches in its probability, those times their mean d, and times their mean d²;
    the share of the whole pieces between them; and the share of cure.

The linear map depends only on the row's first and last piece. So a large sample sums the terms and their products for
each such pair, and applies each map once. That takes time in proportion to the rows, whatever the number of pieces.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...progress import pause
from ..measures.logarithms import LOWEST
from ..spline import Array, Indices
from .expectation import Expectation
from .parts import Parts, only_after

TERMS = 8
STRETCHES, BETWEEN, CURED = slice(0, 6), 6, 7  # their positions
FEW_SCORES = 8000  # rows × pieces, up to which it is quicker to write out every row's score; empirical


class ScoreSums(NamedTuple):
    """Weighted sums over the intervals."""

    total: Array  # of the scores: a line for each of 1, d and d², and a column for each piece and for cure
    outer: Array  # of the outer products of the scores' first two lines, laid end to end


def score_sums(state: Expectation) -> ScoreSums:
    few = len(state.parts) == 1 and len(state.rows.left) * len(state.pieces) <= FEW_SCORES
    return _by_rows(state) if few else _by_pairs(state)


def _by_rows(state: Expectation) -> ScoreSums:
    (parts,) = state.parts
    weights = state.rows.weights
    scores = _scores(state, parts.piece, _terms(state, parts))
    linear = scores[: 2 * (len(state.pieces) + 1)]
    return ScoreSums(scores.dot(weights).reshape(3, -1), (linear * weights).dot(linear.T))


def _by_pairs(state: Expectation) -> ScoreSums:
    count = len(state.pieces)
    products = np.zeros((count * count, TERMS, TERMS))
    for parts in state.parts:
        pause()
        first, last = parts.piece
        _add_products(products, first * count + last, _terms(state, parts), state.rows.weights[parts.chunk])
    pairs = np.flatnonzero(products.any(axis=(1, 2)))
    products = products[pairs]
    # The four shares of a row add up to one, so a term's products with them add up to the term.
    sums = products[:, [0, 1, BETWEEN, CURED]].sum(axis=1)

    # A linear map is known by what it makes of each term alone.
    piece = np.array(np.divmod(pairs, count)).repeat(TERMS, axis=1)
    maps = _scores(state, piece, np.tile(np.eye(TERMS), len(pairs)))
    linear = maps[: 2 * (count + 1)].T
    weighted = products @ linear.reshape(len(pairs), TERMS, -1)
    return ScoreSums(maps.dot(sums.ravel()).reshape(3, -1), linear.T @ weighted.reshape(linear.shape))


def _add_products(products: Array, pair: Indices, terms: Array, weights: Array) -> None:
    """Add each row's weight times the outer product of its terms to the entry of its pair."""
    # NumPy sorts small whole numbers in linear time.
    order = pair.astype(np.min_scalar_type(len(products))).argsort(kind="stable")
    pair = pair[order]
    terms = terms.take(order, axis=1)
    weighted = terms * weights[order]
    changes = (pair[1:] != pair[:-1]).nonzero()[0] + 1
    for start, stop in pairwise([0, *changes.tolist(), len(pair)]):
        products[pair[start]] += weighted[:, start:stop] @ terms[:, start:stop].T


def _terms(state: Expectation, parts: Parts) -> Array:
    """A line for each term, and a column for each row."""
    log_rows = state.log_rows[parts.chunk]
    shares = parts.relative * np.exp(parts.log_unit - log_rows)
    drop, square = parts.stretches.drop_moments()
    cured = np.zeros((1, len(log_rows)))
    if state.cure:
        is_open = state.rows.right[parts.chunk] == np.inf
        cured[0] = np.where(is_open, state.cure * np.exp(-log_rows), 0.0)
    on_stretches = shares[:2]
    return np.concatenate((on_stretches, on_stretches * drop, on_stretches * square, shares[2:], cured))


def _scores(state: Expectation, piece: Indices, terms: Array) -> Array:
    """The scores, as columns, of rows that have these first and last pieces, and these terms."""
    pieces = state.pieces
    count = len(pieces)
    first, last = piece[0], piece[1]
    length = len(first)
    # Each term of a stretch goes to its own line and piece.
    lines = piece + (count + 1) * np.arange(3)[:, None, None]
    places = lines * length + np.arange(length)
    flat = np.bincount(places.ravel(), terms[STRETCHES].ravel(), 3 * (count + 1) * length)
    scores = flat.astype(float, copy=False).reshape(3, count + 1, length)
    scores[0, count] = terms[CURED]
    # The pieces between divide their share in proportion to their masses.
    after = only_after(count)
    log_mass = (after + pieces.log_mass).T.take(first, axis=1) + after.take(last, axis=1)
    shares = np.exp(log_mass - np.maximum(state.between[first, last], LOWEST)) * terms[BETWEEN]
    scores[:, :count] += pieces.moments[:, :, None] * shares
    scores[:, :count] *= pieces.to_depth[:, :, None]
    return scores.reshape(3 * (count + 1), length)
