"""The gradient and Hessian of the censored likelihood, in the values of φ at both ends of each piece.

Dümbgen, Rufibach and Schuhmacher (2014) give the first two derivatives along a direction in (4.4) and
(4.5): each row adds the mean and the variance of that direction, given the row. They use the second only
to show convexity; we take Newton steps with it.

Let b be the vector of basis functions. On each piece one falls from 1 to 0 and one rises from 0 to 1.
Row i has the *score* uᵢ = E(b | row i), the gradient of log Pᵢ. With sums over the intervals,

    gradient  = Σ wᵢ uᵢ + (the exact values' share) − ∫ b exp φ,
    −Hessian  = ∫ b bᵀ exp φ − Σ wᵢ E(b bᵀ | row i) + Σ wᵢ uᵢ uᵢᵀ.

The first term is the curvature that complete data would give; the others take off what censoring hides.
Only the last couples different pieces; `scores` has the sums over the rows. A fixed cure fraction is a multiple
`odds` of ∫ exp φ. So it scales the integrals by 1 + odds, and a row's chance of cure counts as a share in every piece.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ..sliding import Local
from ..spline import Array, Indices
from .expectation import Expectation


def expansion(state: Expectation) -> Local:
    """Λ to second order, without the exact values' term, which is linear."""
    pieces = state.pieces
    of_rows, outer = state.score_sums()
    of_fit = pieces.moments * state.piece_masses
    if state.cured is not None:
        # The chance of cure comes last in `outer`.
        mixed = outer[-1, :-1]
        square = outer[-1, -1]
        outer = outer[:-1, :-1]
        if state.odds:
            on_average = of_fit / state.mass
            of_rows = of_rows + state.rows.weights.dot(state.cured) * on_average
            of_fit *= 1 + state.odds
            mean = on_average[:2].ravel()
            outer = outer + mean[:, None] * (mixed + square * mean) + mixed[:, None] * mean
        else:
            # The best q moves with φ. Eliminating it leaves the Schur complement of the joint Hessian.
            outer = outer - mixed[:, None] * (mixed / square)

    basis = _basis(pieces.rising) * pieces.to_depth
    excess = of_rows - of_fit
    gradient = basis.dot(excess[:2].ravel())
    curvature = basis.dot(outer - _products(excess)).dot(basis.T)
    # The products are positive semidefinite both for the rows and for the fit. Their mean is the yardstick.
    # With negative weights those of the rows are not, and only their size counts.
    yardstick = of_fit + 0.5 * (pieces.moments * np.abs(excess[0]) if state.rows.late else excess)
    metric = basis.dot(_products(yardstick)).dot(basis.T)
    return Local(state.of_intervals, gradient, curvature, metric)


@lru_cache(maxsize=64)
def _basis(rising: tuple[bool, ...]) -> Array:
    """The basis functions, in terms of 1 on each piece and then the depth on each piece."""
    count = len(rising)
    basis = np.zeros((2 * count, 2 * count))
    for piece, rises in enumerate(rising):
        left, right = 2 * piece, 2 * piece + 1
        higher, lower = (right, left) if rises else (left, right)
        basis[higher, piece] = 1
        basis[higher, count + piece] = -1
        basis[lower, count + piece] = 1
    return basis


def _products(moments: Array) -> Array:
    """The integrals of all products of 1 and d on the pieces, given those of 1, d and d² on each."""
    positions, same_piece = _layout(moments.shape[1])
    return moments.take(positions) * same_piece


@lru_cache(maxsize=64)
def _layout(count: int) -> tuple[Indices, Array]:
    """Where each product is among the moments, since powers add up; and 0 for a product across two pieces."""
    power, piece = np.divmod(np.arange(2 * count), count)
    return (power[:, None] + power) * count + piece, (piece[:, None] == piece).astype(float)
