"""Newton's step for every spline of a stack, and how much of it to take.

Laid end to end, the tridiagonal Hessians of `LogConcave.newton` make one tridiagonal matrix. From the
last node of one spline to the first of the next runs a false piece, which is given no mass. It couples
nothing, so no sample's result depends on the others.

In place of a line search, a step is cut so that φ nowhere rises by more than c = MOST_RISE. For a rise
y ≤ c, exp y − 1 − y ≤ J₁₀(0, c) y². So the fraction t ≤ 1 of Newton's step raises L by at least
t (1 − J₁₀(0, c)) times the decrement, and L itself is never needed.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...measures.lebesgue import moments_of_pieces
from ...spline import Array
from ..setting import LEAST_PIVOT
from .stack import Flags, Splines, Stack

MOST_RISE = 1.5  # J₁₀(0, 1.5) = 0.88, so a step gains the share of its promise that Armijo's rule asks for
FLAT = 1e-10  # a kink up to this size is the rounding error of a new knot; empirical


class Move(NamedTuple):
    """Where a step ends. The other entries have a value for each node, and speak of its whole spline."""

    splines: Splines
    decrement: Array  # before the step
    is_whole: Flags  # whether all of Newton's step was taken


def step(stack: Stack, splines: Splines) -> Move:
    """Follow Newton's step as far as is safe and feasible, and drop the knots that are flat there."""
    positions, values = splines
    nodes = stack.points[positions]
    widths = nodes[1:] - nodes[:-1]  # −1 on a false piece
    gradient, direction = _newton(values, widths, _node_weights(stack.below[positions], widths))

    is_first = nodes == 0
    starts = np.flatnonzero(is_first)
    spline = is_first.cumsum() - 1  # to which each node belongs
    decrement = np.add.reduceat(gradient * direction, starts)[spline]
    limits = _feasible_fractions(values, direction, widths)
    safe = MOST_RISE / np.maximum(direction, MOST_RISE)
    fraction = np.minimum.reduceat(np.minimum(limits, safe), starts)[spline]

    kept = limits > fraction
    moved = Splines(positions, values + fraction * direction)
    return Move(moved.only(kept), decrement[kept], fraction[kept] == 1)


def _node_weights(below: Array, widths: Array) -> Array:
    """By how much the average of 𝔽 over a piece grows at each node. It starts from 0 and ends at 1."""
    averages = (below[1:] - below[:-1]) / widths
    after = np.ones(len(below))
    before = np.zeros(len(below))
    np.copyto(after[:-1], averages, where=widths > 0)
    np.copyto(before[1:], averages, where=widths > 0)
    return after - before


def _newton(values: Array, widths: Array, weights: Array) -> tuple[Array, Array]:
    """The gradient of L, and the solution of −Hessian · direction = gradient."""
    from scipy.linalg.lapack import dptsv  # slow to import

    left, right = values[:-1], values[1:]
    size = np.maximum(widths, 0) * np.exp(np.maximum(left, right))
    mass, first, second = (size * moment for moment in moments_of_pieces(np.abs(right - left)))
    coupling = first - second
    # The lower node pulls on a piece with the weight u, and the higher with 1 − u.
    left_pull = np.where(left > right, mass - first, first)
    right_pull = mass - left_pull

    gradient = weights.copy()
    gradient[:-1] -= left_pull
    gradient[1:] -= right_pull
    diagonal = np.full(len(values), LEAST_PIVOT)
    diagonal[:-1] += left_pull - coupling
    diagonal[1:] += right_pull - coupling
    _, _, direction, failed = dptsv(diagonal, coupling, gradient)
    if failed or not np.isfinite(direction).all():
        raise FloatingPointError("Newton's step is lost to rounding.")
    return gradient, direction


def _feasible_fractions(values: Array, direction: Array, widths: Array) -> Array:
    """The fraction of the step at which each node's kink is flat, as in `newton.feasible_fraction`; or ∞."""
    slopes = (values[1:] - values[:-1]) / widths
    turns = (direction[1:] - direction[:-1]) / widths
    kinks = slopes[:-1] - slopes[1:]
    kinks[kinks < FLAT] = 0
    losses = turns[1:] - turns[:-1]
    is_inner = np.minimum(widths[:-1], widths[1:]) > 0
    limits = np.full(len(values), np.inf)
    limits[1:-1] = np.where(is_inner & (losses > 0), kinks / losses, np.inf)
    return limits
