"""The integrals of exp φ over the pieces of φ, and over stretches within them.

They are those of `measures.lebesgue`, arranged for a likelihood that needs two for each row at every step. What
depends on the piece alone is worked out once, in plain floats. A place is given by its *drop*: how far φ lies below
the higher node of its piece. As a share of the fall from that node to the other, this is the *depth*, which can
exceed one in a tail.
"""

from __future__ import annotations

import math
import operator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..measures.lebesgue import NEGLIGIBLE_FALL, piece_moments, tail_moments
from ..spline import Array, Indices, Spline

LARGEST_FALL = 1e100  # chosen: its third power must not overflow
DEEPEST = 40.0  # a fall after which a stretch holds nothing more: exp(−40) is below the machine epsilon
SERIES_BELOW = 0.01  # at this fall the series and the closed form of the mean both err by about 1e-14

# The lines of a table of the pieces: the two ends, the higher node, φ there, and the size of the slope.
START, STOP, SUMMIT, HEIGHT, RATE = range(5)

Flags = NDArray[np.bool_]


class Pieces:
    """A spline's pieces, from left to right.

    `log_mass` is the log of each one's integral. `moments` has three lines: the means of 1, of the drop and of its
    square. `to_depth` has the factors that take the first two lines, laid end to end, to those of the depth.
    `proper` says whether the tails fall; if not, the other figures mean nothing.
    """

    def __init__(self, spline: Spline) -> None:
        nodes, values = spline.nodes, spline.values
        start, stop = spline.domain
        edges = [start, *nodes[1:-1], stop]
        self.rising = tuple(map(operator.lt, values, values[1:]))
        left_is_finite = start > -math.inf or values[0] < values[1]
        right_is_finite = stop < math.inf or values[-1] < values[-2]
        self.proper = left_is_finite and right_is_finite
        self.span = nodes[-1] - nodes[0]
        entries: list[float] = []
        for j, rising in enumerate(self.rising):
            top = j + 1 if rising else j
            width = nodes[j + 1] - nodes[j]
            # With a least fall, a level piece needs no formula of its own.
            fall = min(abs(values[j + 1] - values[j]) + NEGLIGIBLE_FALL, LARGEST_FALL)
            endless = edges[j + 1] - edges[j] == math.inf
            mass, first, second = tail_moments(fall) if endless else piece_moments(fall)
            entries += edges[j], edges[j + 1], nodes[top], values[top], fall / width  # START … RATE
            entries += 1.0, fall * first / mass, fall * fall * second / mass  # moments
            entries += 1.0, 1.0 / fall, width * mass  # to_depth, and the mass over exp(HEIGHT)
        table = np.array(entries).reshape(len(self.rising), -1).T.copy()
        self._shapes = table[:5]
        self.moments = table[5:8]
        self.to_depth = table[8:10].ravel()
        self.log_mass = table[HEIGHT] + np.log(table[10])
        self.knots = table[START, 1:]

    def stretches(self, piece: Indices, left: Array, right: Array) -> Stretches:
        """What each interval from `left` to `right` has in common with its `piece`, which may be nothing."""
        return _stretches(self._shapes.take(piece, axis=1), left, right)

    def all_stretches(self, left: Array, right: Array) -> Stretches:
        """The same for every piece, with a line for each piece and a column for each interval."""
        return _stretches(self._shapes[:, :, None].repeat(len(left), 2), left, right)

    def distance(self, piece: Indices, origin: Array, drop: Array) -> Array:
        """How far to the right of `origin` each piece lies this far below its top."""
        rate = self._shapes[RATE]
        return self._shapes[SUMMIT][piece] - origin + drop / np.where(self.rising, -rate, rate)[piece]


class Stretches(NamedTuple):
    """Parts of pieces. On each, exp φ is an exponential density that is cut off after some fall."""

    height: Array  # φ at the higher end
    length: Array  # the mass is exp(height) times this
    drops: Drops


class Drops(NamedTuple):
    """How the drop is distributed on each stretch."""

    least: Array  # at the higher end
    fall: Array  # from there to the lower end
    held: Array  # the share of the uncut density's mass: 1 − exp(−fall)

    def mean(self) -> Array:
        return self.least + self._mean_fall()

    def moments(self) -> tuple[Array, Array]:
        """The mean drop, and the mean of its square."""
        below = self._mean_fall()
        # By parts, the mean square of the fall from the higher end is (2 + fall) below − fall. That cancels on a
        # short fall, where two terms of a series will do, as only the Hessian needs it.
        fall = self.fall
        series = below * fall * (2 / 3 - fall / 18.0)
        square = np.where(fall < SERIES_BELOW, series, (2.0 + fall) * below - fall)
        mean = self.least + below
        return mean, self.least * (mean + below) + square

    def _mean_fall(self) -> Array:
        """From the higher end. It is 1 − fall / expm1(fall), which cancels if the fall is short."""
        fall = self.fall
        series = fall * (0.5 - fall * (1 / 12 - fall * fall / 720.0))
        return np.where(fall < SERIES_BELOW, series, 1.0 + fall - fall / self.held)


def _stretches(shapes: Array, left: Array, right: Array) -> Stretches:
    """Each interval cut to a piece, whose column of the table is in `shapes`."""
    low = np.maximum(left, shapes[START])
    high = np.minimum(right, shapes[STOP])
    summit = shapes[SUMMIT]
    rate = shapes[RATE]
    drop = rate * np.maximum(low - summit, summit - high)
    fall = np.minimum(rate * np.maximum(high - low, 0.0), DEEPEST)
    held = -np.expm1(-fall)
    return Stretches(shapes[HEIGHT] - drop, held / rate, Drops(drop, fall, held))
