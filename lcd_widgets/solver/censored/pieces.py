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

LARGEST_FALL = 1e100  # chosen: a piece's third power of it must not overflow
DEEPEST = 40.0  # a fall after which a stretch holds nothing more: exp(−40) is below the machine epsilon
SERIES_BELOW = 0.01  # at this fall the series and the closed form of the mean both err by about 1e-14
FEW_SEARCHES = 500  # empirical

START, STOP, SUMMIT, HEIGHT, RATE = range(5)  # the lines of a table of the pieces

Flags = NDArray[np.bool_]


class Pieces:
    """A spline's pieces, from left to right.

    `log_mass` is the log of each one's integral. `moments` has three lines: the means of 1, of the drop and of its
    square. Times `to_depth` they are those of the depth. `proper` says whether the tails fall; if not, the other
    figures mean nothing.
    """

    def __init__(self, spline: Spline) -> None:
        nodes, values = spline.nodes, spline.values
        start, stop = spline.domain
        edges = [start, *nodes[1:-1], stop]
        self.rising = tuple(map(operator.lt, values, values[1:]))
        self.proper = not (start == -math.inf and not self.rising[0])
        self.proper &= not (stop == math.inf and not values[-1] < values[-2])
        entries: list[float] = []
        for j, rising in enumerate(self.rising):
            top = j + 1 if rising else j
            width = nodes[j + 1] - nodes[j]
            # With a least fall, a level piece needs no formula of its own.
            fall = min(abs(values[j + 1] - values[j]) + NEGLIGIBLE_FALL, LARGEST_FALL)
            endless = edges[j + 1] - edges[j] == math.inf
            mass, first, second = tail_moments(fall) if endless else piece_moments(fall)
            entries += edges[j], edges[j + 1], nodes[top], values[top], fall / width
            entries += 1.0, fall * first / mass, fall * fall * second / mass
            entries += 1.0, 1 / fall, 1 / (fall * fall), width * mass
        table = np.array(entries).reshape(len(self), -1).T.copy()
        self._shapes = table[:5]
        self.moments = table[5:8]
        self.to_depth = table[8:11]
        self.log_mass = table[HEIGHT] + np.log(table[11])
        self.log_length = math.log(nodes[-1] - nodes[0])
        self.knots = table[START, 1:]

    def __len__(self) -> int:
        return len(self.rising)

    def ending(self, right: Array) -> Indices:
        """The piece in which each interval ends."""
        if len(right) <= FEW_SEARCHES:
            return self.knots.searchsorted(right)
        # A bisection for values in no order keeps misleading the processor. Counting does not.
        return (self.knots[:, None] < right).sum(axis=0, dtype=np.min_scalar_type(len(self))).astype(np.intp)

    def stretches(self, piece: Indices, left: Array, right: Array) -> Stretches:
        """What each interval from `left` to `right` has in common with its `piece`, which may be nothing."""
        shapes = self._shapes.take(piece, axis=1)
        low = np.maximum(left, shapes[START])
        high = np.minimum(right, shapes[STOP])
        summit, rate = shapes[SUMMIT], shapes[RATE]
        drop = rate * np.maximum(low - summit, summit - high)
        fall = np.minimum(rate * np.maximum(high - low, 0.0), DEEPEST)
        held = -np.expm1(-fall)
        return Stretches(shapes[HEIGHT] - drop, held / rate, drop, fall, held)

    def distance(self, piece: Indices, origin: Array, drop: Array) -> Array:
        """How far to the right of `origin` each piece lies this far below its top."""
        rate = self._shapes[RATE]
        return self._shapes[SUMMIT][piece] - origin + drop / np.where(self.rising, -rate, rate)[piece]


class Stretches(NamedTuple):
    """Parts of pieces. On each, exp φ is an exponential density that is cut off after its `fall`."""

    height: Array  # φ at the higher end
    length: Array  # the mass is exp(height) times this
    drop: Array  # at the higher end
    fall: Array
    held: Array  # the share of the uncut density's mass: 1 − exp(−fall)

    def mean_drop(self) -> Array:
        return self.drop + self._mean_fall(self.fall < SERIES_BELOW)

    def drop_moments(self) -> tuple[Array, Array]:
        """The mean drop, and the mean of its square."""
        fall = self.fall
        short = fall < SERIES_BELOW
        below = self._mean_fall(short)
        # Only the Hessian needs the variance, so one term of its series will do.
        variance = np.where(short, fall * fall / 12.0, below + below - fall + below * (fall - below))
        mean = self.drop + below
        return mean, mean * mean + variance

    def _mean_fall(self, short: Flags) -> Array:
        """From the higher end. It is 1 − fall / expm1(fall), which cancels if the fall is short."""
        fall = self.fall
        series = fall * (0.5 - fall * (1 / 12 - fall * fall / 720.0))
        return np.where(short, series, 1.0 + fall - fall / self.held)
