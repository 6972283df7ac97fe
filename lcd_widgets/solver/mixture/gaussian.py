"""The Gaussian mixture from which the log-concave one starts.

Its likelihood has several local maxima, so EM runs from several splits of the data, all at once. No split is
random: the same data give the same mixture.
"""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..sample import Sample, bin_linearly
from ..spline import Array

# All are chosen.
BINS = 200  # of equal width, and as many of equal weight, onto which a larger sample is gathered
LEAST_CUTS = 5  # quantiles among which the splits are made; at least one more than there are components
NARROWEST = 0.01  # a component's standard deviation, over the sample's spread
OFFSET = 0.4321  # keeps quantiles off round levels, at which a rounding error would choose between two values
TOLERANCE = 1e-6  # the gain in the mean log-likelihood at which EM stops
MOST_ITERATIONS = 150


class Gaussians(NamedTuple):
    """The last axis of each array runs over the components."""

    proportions: Array
    means: Array
    deviations: Array

    def log_parts(self, x: Array) -> Array:
        """log(proportion · density), with one more axis for x."""
        proportions, means, deviations = (each[..., None] for each in self)
        return np.log(proportions / deviations / np.sqrt(2 * np.pi)) - ((x - means) / deviations) ** 2 / 2


def candidates(sample: Sample, count: int, *, tied: bool = False) -> list[Gaussians]:
    """The mixture that each split leads to, the most likely first. Components are in the order of their means.

    If they are `tied`, they share one variance.
    """
    centre = sample.points[sample.middle]
    scale = sample.spread
    x, weights = _gathered(Sample((sample.points - centre) / scale, sample.weights))
    posteriors = _splits(x, weights, count)
    likelihoods = np.array(-np.inf)
    for _ in range(MOST_ITERATIONS):
        # The M-step. Arrays run over the splits, then the components, then the points.
        shares = posteriors * weights
        proportions = shares.sum(axis=-1) + 1e-300  # an empty component must not divide by zero
        means = shares @ x / proportions
        variances = np.vecdot(shares, (x - means[..., None]) ** 2) / proportions
        if tied:
            variances[:] = np.vecdot(proportions, variances)[:, None]
        mixtures = Gaussians(proportions, means, np.sqrt(variances + NARROWEST**2))

        # The E-step.
        log_parts = mixtures.log_parts(x)
        top = log_parts.max(axis=1, keepdims=True)
        parts = np.exp(log_parts - top)
        totals = parts.sum(axis=1, keepdims=True)
        posteriors = parts / totals
        before = likelihoods
        likelihoods = (top + np.log(totals))[:, 0] @ weights
        if np.max(likelihoods - before) < TOLERANCE:
            break
    found = []
    # Rounding keeps splits that lead to the same mixture in their order, on every machine.
    for best in np.argsort(-likelihoods.round(9), kind="stable"):
        order = mixtures.means[best].argsort()
        proportions, means, deviations = (each[best, order] for each in mixtures)
        found.append(Gaussians(proportions, centre + scale * means, scale * deviations))
    return found


def _gathered(sample: Sample) -> tuple[Array, Array]:
    """The points and weights, binned if they are many: a start need not be exact."""
    points = sample.points
    if len(points) <= 2 * BINS:
        return points, sample.weights
    levels = (np.arange(BINS) + OFFSET) / BINS
    grid = np.union1d(np.linspace(points[0], points[-1], BINS), sample.quantiles(levels))
    return bin_linearly(points, sample.weights, grid)


def _splits(x: Array, weights: Array, count: int) -> Array:
    """Posteriors of zero and one, by split, component and point."""
    places = max(LEAST_CUTS, count + 1)
    levels = (np.arange(places) + OFFSET) / places
    cuts = np.interp(list(combinations(levels, count - 1)), weights.cumsum() - weights / 2, x)
    # A small group far out is reached sooner from the widest gaps, or from classes of equal width.
    widest = np.sort(np.argsort(-np.diff(x).round(9), kind="stable")[: count - 1])
    even = x[0] + (x[-1] - x[0]) * (np.arange(1, count) + 1e-6) / count
    cuts = np.vstack((cuts, (x[widest] + x[widest + 1]) / 2, even))
    classes = (x > cuts[..., None]).sum(axis=1)
    return 1.0 * (classes[:, None] == np.arange(count)[:, None])
