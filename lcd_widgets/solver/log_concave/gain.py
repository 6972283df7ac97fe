"""The gain H from a new kink, on one piece of a concave spline φ, and the search for its maximum.

Equation (15) of Dümbgen, Hüsler and Rufibach (arXiv:0707.4643) defines H(t) as the derivative of L
towards min(x − t, 0). Integrating by parts gives H(t) = ∫ᵗ (F − 𝔽), with F the distribution function
of φ and 𝔽 that of the data.

We depart from (15) by taking, on each piece, the distance of that integral from its chord. That is the
same thing once φ is optimal on its knots, where H vanishes, and is a true directional derivative
(towards a tent at t) even before, as the fast form needs. And since subtracting a chord removes any
linear term, the constants of integration do not matter: a piece needs nothing from the others.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..measures.lebesgue import J10_SERIES_BELOW, j10_series
from ..sample import Sample
from ..spline import Array, Spline

# All five are empirical.
THINNED = 256  # a quick search looks at about this many points of a piece, then around the best of them
SHORT = 4 * THINNED  # up to this many points, one search of all is about as cheap as two of some
LONG = 16 * THINNED  # beyond this many, a thorough search first rules out most of them
CHUNK = 16384  # a thorough search takes this many points at a time, which stay in the processor's cache
GAIN_ROUNDING = 2e-15  # the relative error of the terms of H: nine machine epsilons


class Piece:
    """H on piece j, which runs from the data point at position `first` to that at `last`.

    With s the offset of t from the higher end, `top`,

        H(t) = curve(s) − sums(t) − chord · s − level.

    `curve` is exp φ integrated twice, `sums` is 𝔽 integrated once, and the line makes H zero at both ends.
    """

    def __init__(self, sample: Sample, spline: Spline, j: int, first: int, last: int) -> None:
        nodes, values, (has_left_tail, has_right_tail) = spline
        left_tail = has_left_tail and j == 0
        right_tail = has_right_tail and j == len(nodes) - 2
        tail = left_tail or right_tail
        self.points = sample.points
        self.first = first
        self.last = last

        # The two running sums differ by a line, so either serves, and the smaller rounds less.
        # A tail has no chord to remove that line: it needs the sum that starts on its own side.
        from_left = left_tail if tail else sample.below.item(last) < sample.above.item(first)
        self.sums = sums = sample.below if from_left else sample.above
        self.passed = sample.cdf if from_left else sample.tail  # the weight on the side of the sums
        if values[j] > values[j + 1]:
            high, low = j, j + 1
            at_high, at_low = sums.item(first), sums.item(last)
        else:
            high, low = j + 1, j
            at_high, at_low = sums.item(last), sums.item(first)

        self.top = nodes[high]
        run = nodes[low] - nodes[high]  # negative on a rising piece
        rise = values[low] - values[high]  # never positive
        self.slope = slope = rise / run
        density = math.exp(values[high])

        # curve(s) = density · expm1(slope · s) / slope² has a huge linear term if the piece is nearly
        # flat. Without that term it is density · s² · J₁₀(0, slope · s).
        self.flat = rise > -J10_SERIES_BELOW and not tail
        if self.flat:
            self.height = density
            curve = density * run * run * j10_series(rise)
        else:
            self.height = density / slope / slope
            curve = self.height * math.expm1(rise)

        if tail:
            # H vanishes at infinity, where the curve tends to −height and the sums are zero.
            self.chord = 0.0
            self.level = -self.height
        else:
            self.chord = (curve - at_low + at_high) / run
            self.level = -at_high
        # A gain must exceed this to count. It plays the part of the paper's ε (Section 3.1).
        self.noise = GAIN_ROUNDING * (1 + abs(values[high])) * (abs(curve) + at_low + at_high)

    def gain(self, t: Array) -> Array:
        """H at any points of the piece. Between data points the integral of 𝔽 is linear."""
        return self._gain_plus_level(t, np.interp(t, self.points, self.sums)) - self.level

    def best(self, thorough: bool) -> tuple[float, int]:
        """The largest H at a data point inside the piece, and that point's position in the sample."""
        start, stop = self.first + 1, self.last
        length = self.last - self.first
        if length <= (LONG if thorough else SHORT):
            return self._best_among(start, stop)
        if thorough:
            return max(self._best_among(*stretch) for stretch in self._promising())
        # H has a bounded slope, so the best of a thinned set is nearly as good as the best of all.
        stride = length // THINNED
        _, near = self._best_among(start, stop, stride)
        return self._best_among(max(near - stride, start), min(near + stride, stop))

    def _promising(self) -> Iterator[tuple[int, int]]:
        """Stretches of the piece's inner points, outside which H cannot be largest.

        Cut the piece into blocks. The integral of F is convex, and so lies below its chord on each. That
        of 𝔽 lies below its own by at most a quarter of the block's width times its weight. So H exceeds
        its values at the block's ends by no more than that.
        """
        cuts = np.append(np.arange(self.first, self.last, (self.last - self.first) // THINNED), self.last)
        points = self.points[cuts]
        passed = self.passed[cuts]
        gain = self._gain_plus_level(points, self.sums[cuts])
        slack = (points[1:] - points[:-1]) * np.abs(passed[1:] - passed[:-1]) / 4
        hopeless = np.maximum(gain[:-1], gain[1:]) + slack < gain[1:-1].max()
        # Neighbouring blocks are searched in one go.
        padded = np.concatenate(([True], hopeless, [True]))
        for low, high in cuts[padded[:-1] != padded[1:]].reshape(-1, 2).tolist():
            stop = min(high + 1, self.last)
            for start in range(low + 1, stop, CHUNK):
                yield start, min(start + CHUNK, stop)

    def _best_among(self, start: int, stop: int, stride: int = 1) -> tuple[float, int]:
        """The largest H at the sample's positions in range(start, stop, stride), and its position."""
        gain = self._gain_plus_level(self.points[start:stop:stride], self.sums[start:stop:stride])
        best = int(gain.argmax())
        return gain.item(best) - self.level, start + best * stride

    def _gain_plus_level(self, t: Array, sums: Array) -> Array:
        """This is the one pass over the data in a round, so it works in place and leaves out the constant."""
        offset = t - self.top
        gain = offset * self.slope
        if self.flat:
            gain = self.height * offset * offset * j10_series(gain)
        else:
            np.expm1(gain, out=gain)
            gain *= self.height
        offset *= self.chord
        gain -= offset
        gain -= sums
        return gain
