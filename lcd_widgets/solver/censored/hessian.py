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

from ..sliding import Local, at_ends, blocks
from ..spline import Array
from .expectation import Expectation
from .scores import score_sums

# At the depth d the basis function of a piece's higher end is 1 − d, and that of its lower end is d.
# These are their products (1 − d)², (1 − d) d and d², in terms of 1, d and d².
PRODUCTS = np.array([[1.0, -2.0, 1.0], [0.0, 1.0, -1.0], [0.0, 0.0, 1.0]])


def expansion(state: Expectation, exact: Array, *, cure_estimated: bool) -> Local:
    """Λ to second order. `exact` is the exact values' weight, shared out to the ends of the pieces."""
    pieces = state.pieces
    count = len(pieces)
    total, outer = score_sums(state)
    cure = count  # its position among the scores, after the pieces
    of_rows = total[:, :count]
    of_fit = pieces.moments * pieces.to_depth * state.piece_masses
    to_ends = _to_ends(pieces.rising)
    if state.odds:
        on_average = of_fit / state.mass
        of_rows = of_rows + total[0, cure] * on_average
        of_fit *= 1 + state.odds
        to_ends = to_ends.copy()
        to_ends[:, cure] = _on_ends(on_average, pieces.rising)
    elif cure_estimated and state.cure:
        # The best q moves with φ. Eliminating it leaves the Schur complement of the joint Hessian.
        outer = outer - outer[:, cure, None] * (outer[cure] / outer[cure, cure])

    surplus = of_fit - of_rows
    gradient = exact - _on_ends(surplus, pieces.rising)
    curvature = to_ends.dot(outer).dot(to_ends.T) + _products(surplus, pieces.rising)
    # Both block matrices are positive semidefinite; their mean is the yardstick for the curvature.
    metric = _products(0.5 * (of_fit + of_rows), pieces.rising)
    objective = state.of_intervals + float(exact.dot(at_ends(state.spline.values)))
    return Local(objective, gradient, curvature, metric)


def _on_ends(moments: Array, rising: tuple[bool, ...]) -> Array:
    """∫ b against a measure that has these integrals of 1, d and d² on each piece."""
    return _basis(rising).dot(moments[:2].ravel())


def _products(moments: Array, rising: tuple[bool, ...]) -> Array:
    """∫ b bᵀ against such a measure."""
    products = PRODUCTS.dot(moments)
    products = np.where(rising, products[::-1], products)
    return blocks(products[0], products[1], products[2])


@lru_cache(maxsize=64)
def _basis(rising: tuple[bool, ...]) -> Array:
    """The basis functions, in terms of 1 on each piece and then d on each piece."""
    count = len(rising)
    basis = np.zeros((2 * count, 2 * count))
    for piece, rises in enumerate(rising):
        left, right = 2 * piece, 2 * piece + 1
        higher, lower = (right, left) if rises else (left, right)
        basis[higher, piece] = 1
        basis[higher, count + piece] = -1
        basis[lower, count + piece] = 1
    return basis


@lru_cache(maxsize=64)
def _to_ends(rising: tuple[bool, ...]) -> Array:
    """The same, with empty columns where the scores have the cure fraction."""
    count = len(rising)
    return np.insert(_basis(rising), [count, 2 * count], 0.0, axis=1)
