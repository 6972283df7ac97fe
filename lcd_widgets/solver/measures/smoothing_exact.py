"""Closed forms for exp(φ) dx convolved with N(0, γ²), where φ is a linear spline.

From Dümbgen and Rufibach, "logcondens" (Journal of Statistical Software 39, 2011). With u = (y − x)/γ and
κ = slope·γ, and [·] the difference between a piece's two ends y, the piece adds to the density at x

    D = exp(φ(x) + κ²/2) [Φ(u − κ)]             (Appendix C, equation 7),

where φ is the piece's line, extended to x. To the distribution function it adds

    ([exp φ(y) Φ(−u)] + D) / slope              (Appendix D).

We depart from the paper in two places.

- On a steep piece D's first factor overflows as the second underflows. The paper resorts to bounds on the
  second. We combine the two through Mills's ratio R(z) = Φ(−z) / Φ′(z), which is exact: with z = u − κ,
  exp(φ(x) + κ²/2) Φ(−|z|) = exp φ(y) Φ′(u) R(|z|).
- On a nearly level piece the division by the slope loses digits. The paper takes slopes up to 10⁻⁶ for
  zero. We use a series in κ, which has no units, so the result does not depend on those of the data.

`smoothing_quadrature` could do the same job, but takes 14 times as long over the density and distribution function
of a smoothed fit (benchmarks/second_paths.py).

Arrays have a row for each piece and a column for each x. A further axis in front is for the two ends.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import special

from ..spline import Array
from .lebesgue import LEBESGUE, Lines
from .logarithms import LOG_ROOT_TAU, log_signed_sum
from .measure import Measure

# The |κ| below which a piece counts as level. The division loses about epsilon/κ and the series leaves
# out a term of order κ⁴; both are tiny here, and the exact value is empirical.
LEVEL = 3e-3
ROUGHLY_LEVEL = LEVEL / 100  # the same where an absolute error of about 1e-11 will do
FAR = 200  # bandwidths, beyond which 1 − m R(m) ≈ 1/m² has lost over four digits and its expansion is better

LEFT, RIGHT = 0, 1  # positions on the axis of ends


def _mills(z: Array) -> Array:
    """Mills's ratio R(z) = Φ(−z) / Φ′(z)."""
    return math.sqrt(math.pi / 2) * special.erfcx(z / math.sqrt(2))


class ClosedForms:
    """The convolution of a measure whose reference is Lebesgue's."""

    def __init__(self, measure: Measure, bandwidth: float) -> None:
        self.bandwidth = bandwidth
        self._lines = Lines(*(column[:, None] for column in measure.lines))
        self._ends = np.array([measure.low, measure.high])[:, :, None]

    def log_density(self, x: Array) -> Array:
        return log_signed_sum(self._piece_densities(x))

    def log_tail(self, x: Array, side: int) -> Array:
        """The log of the mass above (+1) or below (−1) x. Above, Φ(u) replaces Φ(−u), and −D replaces D."""
        lines = self._lines
        ends = self._ends
        at_ends = lines(ends) + special.log_ndtr(side * (ends - x) / self.bandwidth)
        at_ends = np.where(np.isinf(ends), -np.inf, at_ends)
        terms = np.array([at_ends[LEFT], at_ends[RIGHT], self._piece_densities(x)])
        signs = np.array([-1, 1, -side])[:, None, None] * np.sign(lines.slope)
        tails = log_signed_sum(terms, signs) - np.log(np.abs(lines.slope))
        level = np.flatnonzero(np.abs(lines.slope) * self.bandwidth < LEVEL)
        if len(level):
            tails[level] = self._level_tails(lines.take(level), ends[:, level], x, side)
        return log_signed_sum(tails)

    def cdf_and_density(self, x: Array) -> tuple[Array, Array]:
        """The same formulas without logarithms, for a spline on a bounded support."""
        lines = self._lines
        ends = self._ends
        kappa = lines.slope * self.bandwidth
        u = (ends - x) / self.bandwidth
        z = u - kappa
        heights = np.exp(lines(ends))
        outer = np.copysign(heights * np.exp(-u * u / 2) * special.erfcx(np.abs(z) / math.sqrt(2)), z) / 2
        peaked = np.signbit(z[LEFT]) & ~np.signbit(z[RIGHT])
        density = outer[LEFT] - outer[RIGHT] + np.where(peaked, np.exp(lines(x) + kappa * kappa / 2), 0.0)
        at_ends = heights * special.ndtr(-u)
        cdf = (at_ends[RIGHT] - at_ends[LEFT] + density) / lines.slope
        level = np.flatnonzero(np.abs(kappa) < ROUGHLY_LEVEL)
        if len(level):
            cdf[level] = np.exp(self._level_tails(lines.take(level), ends[:, level], x, side=-1))
        return cdf.sum(axis=0), density.sum(axis=0)

    def _piece_densities(self, x: Array) -> Array:
        """log D, with each Φ(z) written by its smaller tail: as Φ(−|z|), or as 1 − Φ(−|z|).

        The ones cancel unless z changes sign within the piece, where the integrand then has its peak.
        """
        lines = self._lines
        ends = self._ends
        kappa = lines.slope * self.bandwidth
        u = (ends - x) / self.bandwidth
        z = u - kappa
        outer = lines(ends) - u * u / 2 - LOG_ROOT_TAU + np.log(_mills(np.abs(z)))
        outer = np.where(np.isinf(ends), -np.inf, outer)
        peaked = (z[LEFT] < 0) & (z[RIGHT] >= 0)
        whole = np.where(peaked, lines(x) + kappa * kappa / 2, -np.inf)
        sign = np.where(z < 0, -1.0, 1.0)
        terms = np.array([whole, outer[LEFT], outer[RIGHT]])
        return log_signed_sum(terms, np.array([np.ones_like(whole), sign[LEFT], -sign[RIGHT]]))

    def _level_tails(self, lines: Lines, ends: Array, x: Array, side: int) -> Array:
        """The piece's own mass beyond x, less what the noise carries back over x, plus what it carries out."""
        middle = np.clip(x, ends[LEFT], ends[RIGHT])
        outer = ends[RIGHT] if side > 0 else ends[LEFT]
        inner = ends[LEFT] if side > 0 else ends[RIGHT]
        terms = [LEBESGUE.log_mass(lines, np.minimum(middle, outer), np.maximum(middle, outer))]
        # What crosses from either part of the piece is a difference of two integrals that run to infinity.
        for direction, end in ((side, outer), (-side, inner)):
            for y in (middle, end):
                terms.append(np.where(end == middle, -np.inf, self._crossing(lines, x, y, direction)))
        return log_signed_sum(np.array(terms), np.array([1, -1, 1, 1, -1])[:, None, None])

    def _crossing(self, lines: Lines, x: Array, y: Array, direction: int) -> Array:
        """log ∫ exp(line) Φ(−|u|) from y on, away from x.

        The integral is γ exp φ(y) Φ′(u) times the divided difference (R(u − κ) − R(u))/κ. About the
        midpoint m that is −R′(m) − κ² R‴(m)/24 + O(κ⁴), and R′ = mR − 1 gives both derivatives.
        """
        u = np.abs(y - x) / self.bandwidth
        kappa = direction * lines.slope * self.bandwidth
        m = u - kappa / 2
        ratio = _mills(m)
        series = 1 - m * ratio + kappa * kappa / 24 * (m * m + 2 - m * (m * m + 3) * ratio)
        asymptotic = (1 - 3 / (m * m) + 15 / m**4) / (u * (u - kappa))  # from R(m) ~ 1/m − 1/m³ + 3/m⁵
        difference = np.where(m > FAR, asymptotic, series)
        log_integral = lines(y) - u * u / 2 - LOG_ROOT_TAU + np.log(difference * self.bandwidth)
        return np.where(np.isinf(y), -np.inf, log_integral)
