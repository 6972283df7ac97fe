"""Any spline's measure convolved with N(0, γ²), by quadrature.

The closed forms in Appendices C and D of Dümbgen and Rufibach, "logcondens" (Journal of Statistical
Software 39, 2011), are for Lebesgue measure only. Here the integrand is the measure's density times a
kernel, and either may be the narrower one. So the line is cut both at the measure's quantiles and at
multiples of γ around x. On each panel both factors are then tame, and a Gauss–Legendre rule applies.

It is slower than `smoothing_exact`, and is kept because a ratio fit cannot be smoothed without it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import special

from ..spline import Array
from .logarithms import LOG_ROOT_TAU, log_signed_sum
from .measure import Measure

# A normal tail underflows near 38 standard deviations, which sets the two ranges. The spacings and the
# numbers of points are empirical.
SCORES = np.arange(-37, 37.1, 0.5)  # the normal scores of the quantiles that cut the line
FURTHER_CUTS = np.arange(1, 31)  # beyond those quantiles at the same spacing, for the logarithms of the tails
KERNEL_CUTS = np.arange(-39, 40, 2)  # in bandwidths from x
NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)
GRADED_CUTS = 60  # in geometric progression towards zero, where a gamma density may be infinite
NEGLIGIBLE = 1e-17  # a share of the bandwidth under the machine epsilon: the kernel is constant across it


class Quadrature:
    """The convolution of a measure with any reference."""

    def __init__(self, measure: Measure, bandwidth: float) -> None:
        self.measure = measure
        self.bandwidth = bandwidth

    def log_density(self, x: Array) -> Array:
        return self._integrate(x, lambda u: -u * u / 2 - LOG_ROOT_TAU - math.log(self.bandwidth))

    def log_tail(self, x: Array, side: int) -> Array:
        """The log of the mass above (+1) or below (−1) x."""
        return self._integrate(x, lambda u: special.log_ndtr(side * u))

    @cached_property
    def _mesh(self) -> Array:
        """Points between which the measure's density is tame: knots, quantiles and, towards zero, a grading."""
        quantiles = self.measure.quantile(special.ndtr(SCORES), special.ndtr(-SCORES))
        further = [quantiles[-1] + (quantiles[-1] - quantiles[-2]) * FURTHER_CUTS]
        if self.measure.edges[0] == -np.inf:
            further.append(quantiles[0] - (quantiles[1] - quantiles[0]) * FURTHER_CUTS)
        mesh = np.unique(np.concatenate((quantiles, *further, self.measure.spline.knots)))
        if self.measure.reference.lower == 0:
            least = NEGLIGIBLE * min(self.bandwidth, mesh[-1])
            mesh = np.union1d(mesh[mesh > least], np.geomspace(least, mesh[-1], GRADED_CUTS))
        return mesh

    def _integrate(self, x: Array, log_kernel: Callable[[Array], Array]) -> Array:
        """log ∫ kernel((y − x)/γ) dP(y), with a row of panels for each x."""
        mesh = self._mesh
        x = x[:, None]
        near = np.clip(x + self.bandwidth * KERNEL_CUTS, mesh[0], mesh[-1])
        edges = np.sort(np.hstack((near, np.broadcast_to(mesh, (len(x), len(mesh))))))
        half_widths = np.diff(edges)[:, :, None] / 2
        y = (edges[:, :-1, None] + half_widths * (1 + NODES)).reshape(len(x), -1)
        log_weights = np.log(half_widths * WEIGHTS).reshape(y.shape)
        terms = self.measure.log_density(y) + log_weights + log_kernel((y - x) / self.bandwidth)
        # With a small gamma shape much mass lies left of the mesh. To the kernel it is all at one point.
        rest = self.measure.log_cdf(mesh[:1]) + log_kernel((mesh[0] - x) / self.bandwidth)
        return log_signed_sum(np.hstack((terms, rest)).T)
