"""The gradient and Hessian of the censored likelihood, in the values of φ at both ends of each piece.

Dümbgen, Rufibach and Schuhmacher (2014) give the first two derivatives along a direction in (4.4) and
(4.5): each row adds the mean and the variance of that direction, given the row. They use the second only
to show convexity; we take Newton steps with it.

Let b be the vector of basis functions. On each piece one falls from 1 to 0 and one rises from 0 to 1.
Row i has the *score* uᵢ = E(b | row i), the gradient of log Pᵢ. With sums over the intervals,

    gradient  = Σ wᵢ uᵢ + (the exact values' share) − ∫ b exp φ,
    −Hessian  = ∫ b bᵀ exp φ − Σ wᵢ E(b bᵀ | row i) + Σ wᵢ uᵢ uᵢᵀ.

The first term is the curvature that complete data would give; the others take off what censoring hides.
Only the last couples different pieces. A fixed cure fraction is a multiple `odds` of ∫ exp φ. So it
scales the integrals by 1 + odds, and gives each open row a share in every piece.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..sliding import Local, blocks
from ..spline import Array
from .expectation import LARGEST_EXPONENT, Expectation

CHUNK = 2048  # rows at a time; chosen, to bound the memory of the pieces × rows matrix of scores


class ScoreSums(NamedTuple):
    """Sums over the intervals that involve the score u."""

    total: Array  # Σ w u
    outer: Array  # Σ w u uᵀ
    with_cure: Array  # Σ w u q/P over the open rows: minus the mixed derivative in φ and q
    on_pieces: Array  # the weight that is spread over each piece as a whole


def expansion(state: Expectation, exact: Array, *, cure_estimated: bool) -> Local:
    """Λ to second order. `exact` is the exact values' weight, shared out to the ends of the pieces."""
    rows, piece = state.rows, state.piece
    nodes = np.array(state.spline.nodes)
    pieces = len(nodes) - 1
    # The stretches of `Expectation`: each row's two parts, and then the whole pieces.
    parts = slice(0, 2 * len(rows.left))
    whole = slice(parts.stop, None)
    cure_follows = cure_estimated and state.cure != 0

    # The basis functions are linear, so their moments on a stretch follow from its mean and variance.
    origin = state.measure.lines.at
    per_width = (1 / (nodes[1:] - nodes[:-1]))[piece]
    to_left = ((nodes[1:] - origin)[piece] - state.mean) * per_width
    to_right = ((origin - nodes[:-1])[piece] + state.mean) * per_width
    variance = state.variance * per_width * per_width
    products = (
        to_left * to_left + variance,
        to_left * to_right - variance,
        to_right * to_right + variance,
    )

    shares = np.exp(state.log_mass[parts].reshape(2, -1) - state.log_rows)  # of each part in its row
    sums = _score_sums(state, shares, np.array([to_left, to_right]), cure_follows)
    mass = (1 + state.odds) * np.exp(state.log_mass[whole])
    spread = np.concatenate(((shares * rows.weights).ravel(), sums.on_pieces))
    of_rows = blocks(*(np.bincount(piece, spread * product, pieces).astype(float) for product in products))
    of_fit = blocks(*(mass * product[whole] for product in products))
    curvature = sums.outer + of_fit - of_rows
    if cure_follows:
        # The best q moves with φ. Eliminating it leaves the Schur complement of the joint Hessian.
        cured = np.exp(math.log(state.cure) - state.log_rows[rows.open])
        curvature -= np.outer(sums.with_cure, sums.with_cure) / (rows.weights[rows.open] @ (cured * cured))

    gradient = sums.total + exact
    at_left, at_right = slice(0, None, 2), slice(1, None, 2)
    gradient[at_left] -= mass * to_left[whole]
    gradient[at_right] -= mass * to_right[whole]
    end_values = np.repeat(state.spline.values, 2)[1:-1]
    objective = state.of_intervals + float(exact @ end_values)
    # Both block matrices are positive semidefinite; their mean is the yardstick for the curvature.
    return Local(objective, gradient, curvature, (of_fit + of_rows) / 2)


def _score_sums(state: Expectation, shares: Array, means: Array, cure_follows: bool) -> ScoreSums:
    """A row's score is the basis functions' `means` on its stretches, weighted by their shares in the row."""
    rows = state.rows
    count = len(rows.left)
    pieces = len(state.measure.low)
    total = np.zeros(2 * pieces)
    outer = np.zeros((2 * pieces, 2 * pieces))
    with_cure = np.zeros(2 * pieces)
    on_pieces = np.zeros(pieces)
    part_scores = means[:, : 2 * count].reshape(2, 2, count) * shares  # by basis function, part and row
    piece_means = means[:, 2 * count :].T
    piece_log_mass = state.log_mass[2 * count :]
    for start in range(0, count, CHUNK):
        chunk = slice(start, start + CHUNK)
        first, last = state.first[chunk], state.last[chunk]
        weights = rows.weights[chunk]
        is_open = rows.right[chunk] == np.inf
        # Rows are in order, so a chunk of them touches only some of the pieces, unless cure is fixed.
        low, high = (0, pieces) if state.odds else (first[0], last.max() + 1)
        touched = np.arange(low, high)[:, None]
        ends = slice(2 * low, 2 * high)

        ratio = np.exp(np.minimum(piece_log_mass[touched] - state.log_rows[chunk], LARGEST_EXPONENT))
        covered = (first < touched) & (touched < last)
        piece_shares = np.where(covered, ratio, 0.0)
        if state.odds:
            piece_shares += ratio * np.where(is_open, state.odds, 0.0)
        scores = piece_shares[:, None, :] * piece_means[low:high, :, None]  # by piece, basis function and row
        row = np.arange(len(weights))
        scores[first - low, :, row] += part_scores[:, 0, chunk].T
        scores[last - low, :, row] += part_scores[:, 1, chunk].T
        scores = scores.reshape(-1, len(weights))

        weighted = scores * weights
        total[ends] += scores @ weights
        outer[ends, ends] += weighted @ scores.T
        on_pieces[low:high] += piece_shares @ weights
        if cure_follows:
            cured = np.exp(np.minimum(math.log(state.cure) - state.log_rows[chunk], 0))
            with_cure[ends] += weighted @ np.where(is_open, cured, 0.0)
    return ScoreSums(total, outer, with_cure, on_pieces)
