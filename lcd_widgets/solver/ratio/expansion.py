"""The objective L of a ratio setting near one spline, and Newton's step from there.

As in `sliding`, each piece has two values of its own. On it θ = a·u + b·v, where u falls from 1 to 0 and
v = 1 − u. So the gradient is the data's sum of u or v less its integral against P_θ, and minus the Hessian
holds the integrals of u², uv and v². Since u and v are linear, the piece's mass, mean and variance give
all of these.

A value meets only the other one of its piece, and its neighbour across a knot. So Newton's system is
tridiagonal, whether the knots slide or not, and one sweep from left to right eliminates it. There are
few pieces, for which plain floats are faster than NumPy.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..measures.tilted import Tilted
from ..spline import Spline

HOPELESS = -1e100  # an objective that counts as −∞, well before products of its terms could overflow
LEAST_CURVATURE = 1e-100  # any tiny number: it keeps a piece whose mass underflows from a zero pivot

# Of one piece: its mass, the means of u and v, the variance of either, and the derivatives of L in a and b.
Terms = tuple[float, float, float, float, float, float]
# Once the values to the left of an end are eliminated, L is gradient·s − curvature·s²/2 in that end's step s.
# The step of the end before it is then offset + factor·s. These are curvature, gradient, offset and factor.
Link = tuple[float, float, float, float]


class Expansion(NamedTuple):
    """L, and an entry for each piece in each list."""

    objective: float
    terms: list[Terms]
    lines: list[tuple[float, float, float]]  # θ, as in `Lines`: a place, the value there, and the slope


def expand(spline: Spline, reference: Tilted, weights: list[tuple[float, float]]) -> Expansion | None:
    """None where L is −∞. `weights` has the data's sums of u and of v on each piece."""
    nodes, values, _ = spline
    last = len(nodes) - 2
    objective = 1.0
    terms = []
    lines = []
    low = reference.lower
    for j, (to_left, to_right) in enumerate(weights):
        left, right = nodes[j], nodes[j + 1]
        a, b = values[j], values[j + 1]
        width = right - left
        slope = (b - a) / width
        # Anchor the line at the end whose value is nearer to zero: the other may be huge.
        at, value = (right, b) if abs(b) < abs(a) else (left, a)
        high = right if j < last else math.inf
        mass, mean, variance = reference.piece_moments(at, value, slope, low, high)
        low = high

        objective += to_left * a + to_right * b - mass
        u = (right - at - mean) / width
        v = (at - left + mean) / width
        terms.append((mass, u, v, variance / width / width, to_left - mass * u, to_right - mass * v))
        lines.append((at, value, slope))
    return Expansion(objective, terms, lines) if objective > HOPELESS else None


def newton_step(
    terms: list[Terms], penalties: Sequence[float], *, flat_start: bool, room: float
) -> tuple[list[float], float]:
    """The step for the left and right end of each piece in turn, and its decrement.

    A jump J at a knot costs its penalty times J²/2, so an infinite one holds the knot in place. With
    `flat_start` the first piece stays level. The last piece's rise may grow by `room` at most.
    """
    link = _along_rigid(terms[0], 0.0, 0.0, 0.0) if flat_start else _along(terms[0], 0.0, 0.0)
    links = [link]
    for piece, penalty in zip(terms[1:], penalties, strict=True):
        curvature, gradient, _, _ = link
        if penalty < math.inf:
            # Like springs in series, the penalty passes on only a share of what pulls on it.
            share = penalty / (penalty + curvature)
            joint = share * curvature, share * gradient, gradient / (penalty + curvature), share
        else:
            joint = curvature, gradient, 0.0, 1.0
        link = _along(piece, joint[0], joint[1])
        links += joint, link

    curvature, gradient, offset, factor = link
    step = gradient / curvature
    if len(terms) > 1 and step - (offset + factor * step) > room:
        # The last piece would rise too much, so eliminate it again with its rise held at the limit.
        links[-1] = _along_rigid(terms[-1], joint[0], joint[1], room)
        curvature, gradient, _, _ = links[-1]
        step = gradient / curvature

    # Back substitution.
    steps = [step]
    for _, _, offset, factor in reversed(links):
        step = offset + factor * step
        steps.append(step)
    steps.reverse()
    decrement = 0.0
    for j, (_, _, _, _, in_a, in_b) in enumerate(terms):
        decrement += in_a * steps[2 * j] + in_b * steps[2 * j + 1]
    return steps, decrement


def residual(terms: list[Terms], *, flat_start: bool) -> float:
    """The largest derivative of L in a value at a node, where the ends of two pieces move as one."""
    gradient = [0.0]
    for _, _, _, _, in_a, in_b in terms:
        gradient[-1] += in_a
        gradient.append(in_b)
    if flat_start:
        gradient[:2] = [gradient[0] + gradient[1]]
    return max(map(abs, gradient))


def _along(piece: Terms, curvature: float, gradient: float) -> Link:
    """Eliminate a piece's left end, on which the earlier pieces act with this curvature and gradient."""
    mass, u, v, variance, in_a, in_b = piece
    curvature += LEAST_CURVATURE
    pivot = curvature + mass * (u * u + variance)
    offset = (gradient + in_a) / pivot
    coupling = mass * (u * v - variance)
    # As u + v = 1, the piece's own block has the determinant mass² · variance. So nothing has to cancel.
    remaining = mass * (curvature * (v * v + variance) + mass * variance) / pivot
    return remaining + LEAST_CURVATURE, in_b - coupling * offset, offset, -coupling / pivot


def _along_rigid(piece: Terms, curvature: float, gradient: float, rise: float) -> Link:
    """The same, if the right end's step has to exceed the left end's by `rise`."""
    mass, u, _, _, in_a, in_b = piece
    gradient += in_a + in_b + rise * (curvature + mass * u)
    return curvature + mass + LEAST_CURVATURE, gradient, -rise, 1.0
