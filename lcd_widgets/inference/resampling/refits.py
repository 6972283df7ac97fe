"""Log-concave fits to a batch of resamples, each a row of an array."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...fits.laws import Law, SmoothedLaw, SplineLaw
from ...solver.log_concave.batch.loop import MOST_POINTS, maximisers
from ...solver.measures.lebesgue import LEBESGUE, moments_of_pieces
from ...solver.measures.measure import Measure, quietly
from ...solver.sample import Sample
from ...solver.spline import Array, Indices, Spline
from .bare_fits import smoothed_to_match
from .groups import Group

# All three are empirical.
MOST_ROWS = 500  # in a batch: enough to make its overhead small
MOST_SMOOTHED = 25  # if each is then smoothed, which is slow. A run can be cancelled only between batches
MOST_CELLS = 65536  # half a megabyte an array

LEAST_GROWTH = np.nextafter(-1, 0)  # expm1 is above −1, whatever rounding says


def batch_size(length: int, most: int = MOST_ROWS) -> int:
    """How many resamples of this length to fit together."""
    return min(MOST_CELLS // length, most) if length <= MOST_POINTS else 1


def draws(source: Law, n: int, rngs: Sequence[np.random.Generator]) -> Array:
    """A row for each generator: what `source.draw` gives with it."""
    if isinstance(source, SplineLaw) and source.measure.reference == LEBESGUE and not source.cure:
        return _quantiles(source.measure, np.array([rng.random(n) for rng in rngs]))
    return np.array([source.draw(n, rng) for rng in rngs])


@quietly
def _quantiles(measure: Measure, levels: Array) -> Array:
    """`Measure.quantile` without its care for the far tails, which random levels are too coarse to reach.

    From the top of a piece, the mass over a distance d is density · expm1(slope · d) / slope.
    """
    tops, heights, slopes = measure.lines
    piece = np.exp(measure.log_cdf(measure.edges[1:-1])).searchsorted(levels)
    if_flat = (levels - np.exp(measure.log_cdf(tops))[piece]) * np.exp(-heights)[piece]
    slope = slopes[piece]
    growth = np.maximum(slope * if_flat, LEAST_GROWTH)
    distance = np.where(slope == 0, if_flat, np.log1p(growth) / slope)
    return measure.clip(tops[piece] + distance)


def fits_to(samples: Sequence[Sample]) -> list[Spline | None]:
    """None for a sample of one value. Short samples are filled up with points that have no weight."""
    x = np.empty((len(samples), max(len(sample.points) for sample in samples)))
    weights = np.zeros(x.shape)
    for row, sample in enumerate(samples):
        length = len(sample.points)
        x[row, :length] = sample.points
        x[row, length:] = sample.points[-1]
        weights[row, :length] = sample.weights
    return maximisers(x, weights)


@quietly
def variances(splines: Sequence[Spline | None]) -> Array:
    """Of each density exp(spline): that within its pieces plus that between them. None is a point mass."""
    fitted = [(row, spline) for row, spline in enumerate(splines) if spline]
    rows = np.array([row for row, spline in fitted for _ in spline.nodes], dtype=np.intp)
    # Measured from a spline's first node, the means keep their digits on data far from zero.
    nodes = np.array([node - spline.nodes[0] for _, spline in fitted for node in spline.nodes])
    values = np.array([value for _, spline in fitted for value in spline.values])

    left = np.flatnonzero(rows[:-1] == rows[1:])
    falls = values[left] > values[left + 1]
    high = np.where(falls, left, left + 1)
    low = np.where(falls, left + 1, left)
    run = nodes[low] - nodes[high]
    mass, first, second = moments_of_pieces(values[high] - values[low])
    means = nodes[high] + run * first / mass
    within = run**2 * (second / mass - (first / mass) ** 2)

    row = rows[left]
    shares = np.abs(run) * np.exp(values[high]) * mass
    shares /= np.bincount(row, shares)[row]
    between = (means - np.bincount(row, shares * means)[row]) ** 2
    return np.bincount(row, shares * (within + between), len(splines)).astype(float)


class Refits:
    """The fits to a group of exact values, with each row of `counts` in place of its own counts."""

    def __init__(self, group: Group, counts: Indices) -> None:
        order = group.x.argsort()
        mass = counts.take(order, axis=1) * group.weights[order]
        total = mass.sum(axis=1)
        self._x = group.x[order]
        self._shares = mass / total[:, None]
        self.sizes: list[float] = (total * (total / (mass * group.weights[order]).sum(axis=1))).tolist()
        self.splines = maximisers(np.broadcast_to(self._x, mass.shape), self._shares)

    def heaviest(self, row: int) -> float:
        """The value with the most weight. It has all of it where the spline is None."""
        return self._x.item(self._shares[row].argmax())

    def law(self, row: int, smooth: bool) -> SplineLaw | SmoothedLaw:
        """As `bare_fits.fitted_law`."""
        spline = self.splines[row]
        if spline is None:
            raise ValueError("A density needs at least two distinct values.")
        law = SplineLaw(spline)
        return smoothed_to_match(law, Sample(self._x, self._shares[row]), self.sizes[row]) if smooth else law
