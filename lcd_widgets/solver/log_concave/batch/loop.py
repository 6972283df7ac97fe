"""The active-set method for many samples in step.

On a hundred values, nearly all the time of a fit is Python's overhead. Here it is paid once for all
samples. The method is the fast form of `active_set.iterate`. In each turn every sample takes one feasible
Newton step (basic procedure 1). Those that are then optimal on their knots get the best new knot of every
piece (basic procedure 2). A sample leaves once it meets the conditions of Theorem 3.1.

The batch has no safeguards but a limit on its turns. What it does not finish goes to the one loop.
"""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ....progress import pause
from ...measures.measure import quietly
from ...sample import Sample, pool_in_order
from ...spline import Array, Spline
from ..setting import best_fit
from . import gain, newton
from .stack import Splines, Stack

# All are empirical.
MOST_POINTS = 2000  # in a row. On longer ones the one loop is as fast, as it thins its search for knots
MOST_TURNS = 60  # a hundred normal values need about 12, and a thousand 22
ROUGH = 1e-2  # the decrement of a step after which to look for new knots
FINE = 1e-13  # and that of a last step. Newton's method about squares it, which leaves less than EXACT


def maximisers(x: Array, weights: Array) -> list[Spline | None]:
    """The log-concave fit to each row, or None if all its weight is on one value.

    Each row of x is in order and may have ties. Its weights sum to one, and may be zero.
    """
    found = together(x, weights) if x.shape[1] <= MOST_POINTS else [None] * len(x)
    return [spline or _alone(x[row], weights[row]) for row, spline in enumerate(found)]


@quietly
def together(x: Array, weights: Array) -> list[Spline | None]:
    """The fits that the batch can finish, and None for the others."""
    stack = Stack(x, weights)
    splines = stack.bell_start()
    finished = Splines(splines.positions[:0], splines.values[:0])
    precision = np.full(len(x), ROUGH)
    with suppress(FloatingPointError):
        for _ in range(MOST_TURNS):
            if not len(splines.positions):
                break
            pause()

            # Basic procedure 1
            splines, decrement, is_whole = newton.step(stack, splines)
            row = stack.row[splines.positions]
            settled = is_whole & (decrement <= precision[row])
            if not settled.any():
                continue

            # Basic procedure 2
            knots = gain.new_knots(stack, splines.only(settled))
            precision[row[settled]] = FINE
            precision[stack.row[knots.positions]] = ROUGH

            # Theorem 3.1: no gradient on the knots, and no gain elsewhere.
            optimal = settled & (decrement <= FINE) & (precision[row] == FINE)
            finished = finished.joined(splines.only(optimal))
            splines = splines.only(~optimal).joined(knots)
    return stack.unstacked(finished)


def _alone(x: Array, weights: Array) -> Spline | None:
    """One row's fit by the one loop, or None if all its weight is on one value."""
    kept = np.flatnonzero(weights > 0)
    sample = Sample(*pool_in_order(x[kept], weights[kept]))
    if len(sample.points) < 2:
        return None
    return best_fit(sample).spline
