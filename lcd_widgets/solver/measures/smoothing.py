"""A spline's measure convolved with N(0, γ²): the distribution of X + Z, with X from the fit and Z noise.

This is the smoothed estimator of Dümbgen and Rufibach, "logcondens" (Journal of Statistical Software 39,
2011), Section 4. It has no kinks and no ends to its support, and it is log-concave if the fit is.

Its density and tails are in `smoothing_exact`. We also smooth the ratio fits, which the paper does not
treat, in `smoothing_quadrature`. Quantiles and the mode have no closed form, and are searched for here.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from ..sample import Sample
from ..spline import Array
from .lebesgue import LEBESGUE
from .measure import Measure, quietly
from .smoothing_exact import ClosedForms
from .smoothing_quadrature import Quadrature

LEAST_DIVISOR = 1e-9  # any tiny number: it stands for n − 1 where weights make n one or less
LEAST_VARIANCE = 1e-16  # of the noise, as a share of the sample's: the rounding error of their difference
CHUNK = 512  # points at a time, which bounds the memory that arrays of pieces by points take
REMOTE = 1e150  # beyond this a point counts as infinite, since its square is about to overflow

QUANTILE_TOLERANCE = 1e-9  # on the log of the tail. One more Newton step follows, which about squares it
MOST_QUANTILE_STEPS = 100  # a safeguard: bisection alone uses up a float's 53 bits in fewer

MODE_LEVELS = np.linspace(0.001, 0.999, 200)  # the quantiles at which the search begins; empirical
ZOOM_POINTS = 65  # so that a zoom narrows two cells to a 32nd
ZOOMS = 7  # 32⁻⁷ is under 1e-8, the root of the epsilon, within which rounding hides where a smooth top is
TIED = 1e-13  # log-densities this close differ by rounding only; empirical


def matching_bandwidth(sample: Sample, n: float, variance: float) -> float:
    """The γ that makes up the difference between the sample's variance (divisor n − 1) and the fit's.

    A log-concave fit has less variance than its sample, and the noise adds γ² (Section 4 of the paper).
    """
    unbiased = sample.variance * n / max(n - 1, LEAST_DIVISOR)
    return math.sqrt(max(unbiased - variance, LEAST_VARIANCE * sample.variance))


class Smoothing:
    """`measure` convolved with a centred normal distribution whose deviation is `bandwidth` (γ)."""

    def __init__(self, measure: Measure, bandwidth: float) -> None:
        self.measure = measure
        self.bandwidth = bandwidth
        self._closed_forms = ClosedForms(measure, bandwidth)
        self._convolution: ClosedForms | Quadrature = (
            self._closed_forms if measure.reference == LEBESGUE else Quadrature(measure, bandwidth)
        )

    @quietly
    def log_density(self, x: Array) -> Array:
        return _in_chunks(x, self._convolution.log_density, at_left=-np.inf, at_right=-np.inf)

    @quietly
    def log_tail(self, x: Array, side: int) -> Array:
        """The log of the mass above (+1) or below (−1) x."""
        at_left = self.measure.log_total if side > 0 else -np.inf
        at_right = -np.inf if side > 0 else self.measure.log_total
        return _in_chunks(x, lambda chunk: self._convolution.log_tail(chunk, side), at_left, at_right)

    def cdf_and_density(self, x: Array) -> tuple[Array, Array]:
        """To absolute accuracy only, which is several times quicker. For a spline on a bounded support."""
        return self._closed_forms.cdf_and_density(x)

    @quietly
    def quantile(self, below: Array, above: Array) -> Array:
        """The point with the mass `below` to its left and `above` to its right; the smaller one is used."""
        result = np.where(below <= above, -np.inf, np.inf)
        for side, mass, nearer in ((-1, below, below <= above), (1, above, below > above)):
            finite = nearer & (mass > 0)
            if finite.any():
                result[finite] = self._invert(mass[finite], side)
        return result

    def _sum_of_quantiles(self, share: Array, side: int) -> Array:
        """a + b, where X lies beyond a, and Z beyond b, each with the probability `share`."""
        total = math.exp(self.measure.log_total)
        tail = total * share
        rest = total * (1 - share)
        own = self.measure.quantile(rest, tail) if side > 0 else self.measure.quantile(tail, rest)
        return own - side * self.bandwidth * special.ndtri(share)

    def _invert(self, mass: Array, side: int) -> Array:
        """Newton's method on the log of a tail, with bisection whenever it leaves a bracket.

        X + Z lies beyond a + b only if X lies beyond a or Z beyond b, and surely if both do. So with the
        probability p for each, the sum's is between p² and 2p. That gives the first bracket.
        """
        share = mass / math.exp(self.measure.log_total)
        outer = self._sum_of_quantiles(share / 2, side)
        inner = self._sum_of_quantiles(np.sqrt(share), side)
        x = (outer + inner) / 2
        target = np.log(mass)
        unsettled = np.arange(len(mass))
        for _ in range(MOST_QUANTILE_STEPS):
            at = x[unsettled]
            tail = self.log_tail(at, side)
            excess = tail - target[unsettled]
            inner = np.where(excess > 0, at, inner)
            outer = np.where(excess > 0, outer, at)
            newton = at + side * excess * np.exp(tail - self.log_density(at))
            in_bracket = (newton - inner) * (newton - outer) <= 0
            x[unsettled] = np.where(in_bracket, newton, (inner + outer) / 2)
            going_on = (np.abs(excess) > QUANTILE_TOLERANCE) & (x[unsettled] != at)
            if not going_on.any():
                break
            unsettled = unsettled[going_on]
            inner = inner[going_on]
            outer = outer[going_on]
        return x

    def mode(self) -> float:
        """Zoom in on the highest of many points; on a plateau, on its middle.

        With a single peak, as a log-concave density has, the mode lies between that point's neighbours.
        """
        levels = MODE_LEVELS * math.exp(self.measure.log_total)
        x = np.union1d(self.measure.quantile(levels, np.flip(levels)), self.measure.spline.knots)
        x = np.concatenate(([x[0] - self.bandwidth], x, [x[-1] + self.bandwidth]))
        for _ in range(ZOOMS):
            heights = self.log_density(x)
            top = np.flatnonzero(heights >= heights.max() - TIED)
            before = max(top[0] - 1, 0)
            after = min(top[-1] + 1, len(x) - 1)
            x = np.linspace(x[before], x[after], ZOOM_POINTS)
        return float(x[ZOOM_POINTS // 2])


def _in_chunks(x: Array, function: Callable[[Array], Array], at_left: float, at_right: float) -> Array:
    """The function at x, given its limits at −∞ and ∞."""
    chunks = [function(x[start : start + CHUNK]) for start in range(0, len(x), CHUNK)]
    values = np.concatenate(chunks) if chunks else np.zeros(0)
    return np.where(x < -REMOTE, at_left, np.where(x > REMOTE, at_right, values))
