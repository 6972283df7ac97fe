"""The integrals of exp φ over the pieces of φ, and over stretches within them.

They are those of `measures.lebesgue`, arranged for a likelihood that needs two for each row at every step. What
depends on the piece alone is worked out once, in plain floats. A place is given by its *depth*: its distance from
the piece's higher node, as a share of the distance between its two nodes. In a tail the depth can exceed one.
"""

from __future__ import annotations

import math
import operator
from typing import NamedTuple

import numpy as np

from ..measures.lebesgue import NEGLIGIBLE_FALL, piece_moments, tail_moments
from ..spline import Array, Indices, Spline

LARGEST_FALL = 1e100  # chosen: a piece's third power of it must not overflow
DEEPEST = 40.0  # a fall after which a stretch holds nothing more: exp(−40) is below the machine epsilon
SERIES_BELOW = 0.01  # at this fall the series and the closed form of the mean both err by about 1e-14


class Pieces:
    """A spline's pieces, from left to right.

    `log_mass` is the log of each one's integral. `moments` has three lines: the means of 1, of the depth and of
    its square. `proper` says whether the tails fall; if not, the other figures mean nothing.
    """

    def __init__(self, spline: Spline) -> None:
        nodes, values = spline.nodes, spline.values
        start, stop = spline.domain
        edges = [start, *nodes[1:-1], stop]
        self.rising = tuple(map(operator.lt, values, values[1:]))
        self.proper = not (start == -math.inf and not self.rising[0])
        self.proper &= not (stop == math.inf and not values[-1] < values[-2])
        columns = []
        for j, rising in enumerate(self.rising):
            top = j + 1 if rising else j
            width = nodes[j + 1] - nodes[j]
            # With a least fall, a level piece needs no formula of its own.
            fall = min(abs(values[j + 1] - values[j]) + NEGLIGIBLE_FALL, LARGEST_FALL)
            endless = edges[j + 1] - edges[j] == math.inf
            mass, first, second = tail_moments(fall) if endless else piece_moments(fall)
            log_mass = values[top] + math.log(width * mass or math.ulp(0))
            shape = edges[j], edges[j + 1], nodes[top], values[top], fall / width, width
            columns.append((*shape, log_mass, 1.0, first / mass, second / mass))
        table = np.array(columns).T.copy()
        self.knots = table[0, 1:]
        self._shapes = table[:6]
        self.log_mass = table[6]
        self.moments = table[7:]

    def __len__(self) -> int:
        return len(self.rising)

    def stretches(self, piece: Indices, left: Array, right: Array) -> Stretches:
        """What each interval from `left` to `right` has in common with its `piece`, which may be nothing."""
        start, stop, summit, height, rate, width = self._shapes.take(piece, axis=1)
        low = np.maximum(left, start)
        high = np.minimum(right, stop)
        offset = np.maximum(low - summit, summit - high)
        fall = np.minimum(rate * np.maximum(high - low, 0.0), DEEPEST)
        held = -np.expm1(-fall)
        log_mass = height - rate * offset + np.log(held / rate)
        return Stretches(log_mass, offset / width, fall / (rate * width), fall, held)

    def distance(self, piece: Indices, origin: Array, depth: Array) -> Array:
        """How far to the right of `origin` each piece has this depth."""
        _, _, summit, _, _, width = self._shapes
        downhill = np.where(self.rising, -width, width)
        return summit[piece] - origin + downhill[piece] * depth


class Stretches(NamedTuple):
    """Parts of pieces. On each, exp φ is an exponential density that is cut off after its `fall`."""

    log_mass: Array
    near: Array  # the depth of the higher end
    span: Array  # how much deeper the lower end is
    fall: Array
    held: Array  # the share of the uncut density's mass: 1 − exp(−fall)

    def mean_depth(self) -> Array:
        return self.near + self.span * self._mean_share()

    def depth_moments(self) -> tuple[Array, Array]:
        """The mean depth, and the mean of its square."""
        fall = self.fall
        share = self._mean_share()
        # The variance of that share is minus the derivative of its mean. Only the Hessian needs it, and roughly.
        variance = np.where(fall < SERIES_BELOW, 1 / 12, (2.0 * share - 1.0) / fall + share * (1.0 - share))
        mean = self.near + self.span * share
        return mean, mean * mean + self.span * self.span * variance

    def _mean_share(self) -> Array:
        """How far along its span the mean lies: 1 / fall − 1 / expm1(fall), which cancels on a short fall."""
        fall = self.fall
        series = 0.5 - fall * (1 / 12 - fall * fall / 720)
        return np.where(fall < SERIES_BELOW, series, 1.0 / fall - 1.0 / self.held + 1.0)
