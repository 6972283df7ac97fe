"""Other accounts of the same data, to set beside a fit."""

from __future__ import annotations

import numpy as np

from ...fits.distribution import Distribution
from ...fits.laws import SplineLaw
from ...fits.turnbull import turnbull
from ...observations.observations import Observations
from ...solver.measures.lebesgue import Reference
from ...solver.measures.measure import Measure
from ...solver.measures.tilted import Gaussian
from ...solver.mixture import gaussian
from ...solver.sample import Sample, bin_linearly
from ...solver.spline import Array

NORMAL_QUARTILES = 1.34  # the distance between them, in standard deviations


def kernel_estimate(sample: Sample, n: float, x: Array, factor: float, grid: Array) -> Array:
    """With a normal kernel and a multiple of Silverman's rule of thumb. A large sample is binned onto `grid`."""
    spread = np.ptp(sample.quantiles(np.array([0.25, 0.75]))) / NORMAL_QUARTILES
    bandwidth = factor * 0.9 * min(np.sqrt(sample.variance), spread or np.inf) * n**-0.2
    points, weights = sample.points, sample.weights
    if len(points) > len(grid):
        points, weights = bin_linearly(points, weights, grid)
    kernels = np.exp(-0.5 * ((x[:, None] - points) / bandwidth) ** 2)
    return kernels @ weights / (bandwidth * np.sqrt(2 * np.pi))


def distribution_of(reference: Reference) -> Distribution:
    return Distribution(SplineLaw(Measure.of(reference).spline, reference))


def normal_fit(sample: Sample) -> Distribution:
    return distribution_of(Gaussian(sample.mean, sample.variance**0.5))


def gaussian_mixture(sample: Sample, count: int, x: Array) -> Array:
    """Each component's density times its proportion, of the most likely mixture found that has not collapsed."""
    found = gaussian.candidates(sample, count)
    sound = (each for each in found if each.deviations.min() > 2 * gaussian.NARROWEST * sample.spread)
    return np.exp(next(sound, found[0]).log_parts(x))


def expected_places(fit: Distribution, sample: Sample, points: Array) -> Array:
    """Where the fit would put these observations, given their mid-ranks: the other axis of a Q–Q plot."""
    own = sample.points.searchsorted(points)
    return fit.ppf(np.clip(sample.cdf[own] - sample.weights[own] / 2, 0, 1))


def gap_to_unconstrained(fit: Distribution, observations: Observations) -> float:
    """The largest distance to Turnbull's survival curve, at the places where that is determined."""
    free = turnbull(observations)
    ends = free.right[np.isfinite(free.right)]
    return float(np.abs(fit.sf(ends) - free.sf(ends)).max(initial=0.0))


def mode_of(fit: Distribution, grid: Array) -> float:
    """A density that may have several peaks offers no `mode`, and gets its highest point on the grid."""
    return fit.mode() if hasattr(fit, "mode") else grid[fit.logpdf(grid).argmax()]
