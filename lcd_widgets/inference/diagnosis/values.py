"""The test of a fit to exact values: three statistics, on the data and on samples drawn from the fit.

1. The variance that the fit lacks, which sees heavy tails and two groups (see `log_concavity.py`).
2. The largest score of a multiscale scan, which sees local faults and says where they are.
3. The Cramér–von Mises distance, which sees broad ones.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from ...fits.laws import Law, SplineLaw
from ...fits.solution import Solution
from ...observations.observations import Observations
from ...observations.recording import CELL_STARTS, OFF_GRID, as_intervals
from ...solver.log_concave.setting import LogConcave
from ...solver.measures.measure import quietly
from ...solver.sample import Sample, pool
from ...solver.spline import Array
from ..resampling.bare_fits import concave_law
from ..resampling.refits import batch_size, draws, fits_to, variances
from ..resampling.replicates import LOOK, Batched, draws_for, pvalue_of
from ..resampling.surrogate_truth import relaxed, relaxed_on_intervals
from ..rounding import Rounding, without_noise
from . import findings
from .bounds import bounds_of, widened, within
from .cells import Cells, cells_of
from .evidence import LEVEL, Effort, Examination, simulated
from .scan import Scan, scan

# Of the level. Gross local faults are found with any share, whereas heavy tails need all that they can get.
SHARES = np.array([0.55, 0.35, 0.1])

# Resamples that are fitted together. Those after an early stop are wasted, so they are few; empirical.
MOST_AHEAD = 3 * LOOK

# The mean width of cells, over the data's spread, below which it hardly matters how they are filled.
FINE = 0.1

# Of the data or a resample: the three statistics, and the scan unless there is only one value.
Statistics = tuple[Array, Scan | None]
OF_ONE_VALUE: Statistics = np.zeros(len(SHARES)), None
Method = Callable[..., tuple[Law, Batched]]


def examine(
    solution: Solution, data: Sample, effort: Effort, method: Method, stated: Rounding | None = None
) -> Examination:
    """Test the fit to these values, and if it fails, say where.

    `method` is `by_concave_fits` or `by_own_model`. It gives the law that resamples are drawn from, and the task
    that fits a batch of cells and takes their statistics. Unless a rounding is `stated`, the ties show it.
    """
    sample = data if stated else without_noise(data)
    n, counted = solution.size
    uneven = not counted and len(sample.points) >= n  # fractional weights, and no sign of ties
    counts = sample.weights * n if counted else np.full(len(sample.points), 1.0 if uneven else 2.0)
    tied = counts > 1.5
    rounding = stated
    if not stated and tied.any() and len(tied) > 1:
        rounding = Rounding.for_cells(sample, counts)._replace(lowest=solution.reference.lower)
    cells = cells_of(sample, rounding)
    weights = sample.weights if uneven else None
    size = len(sample.points) if uneven else draws_for(n)

    source, statistics = method(solution, cells, rounding, size)
    ((observed, scanned),) = statistics.run([cells])
    task = Batched(partial(_drawn, source, size, rounding, weights, statistics), statistics.size)
    test, null = simulated(observed, task, SHARES, effort)

    remark = ""
    if not stated and rounding and rounding.step and sample.weights @ tied > 0.1:
        remark = f"The values are taken as rounded to steps of {rounding.step:.3g}."
    if test.pvalue > LEVEL or scanned is None:
        return Examination(test, [], remark)
    limit = float(np.quantile(null[:, 1], 1 - LEVEL))
    tails = pvalue_of(observed[0], null[:, 0]) <= LEVEL
    return Examination(test, findings.read(cells, n, scanned, limit, tails), remark)


def on_stated_grid(observations: Observations) -> tuple[Sample, Rounding] | None:
    """Rounded values, with the rounding that was stated. None unless at least three lie on one grid of its step."""
    step = float(observations.resolution or 0)
    steps = (observations.left - observations.left.min()) / step
    if np.abs(steps - steps.round()).max() >= OFF_GRID or len(np.unique(steps.round())) < 3:
        return None
    shift = (CELL_STARTS[str(observations.rounded)] + 0.5) * step
    origin = observations.left.min(keepdims=True)
    grid = Rounding(origin, origin, origin, step, 0, *bounds_of(observations), shift)
    cells = as_intervals(observations)  # a value on a bound may have joined the cell beside it
    sample = Sample(*pool(grid.onto_values((cells.left + cells.right) / 2), observations.weights))
    low, high = grid.around(sample.points)
    return sample, grid._replace(values=sample.points, low=low, high=high)


def by_concave_fits(
    solution: Solution, cells: Cells, rounding: Rounding | None, size: int
) -> tuple[Law, Batched]:
    """Draw from the relaxed log-concave fit, and fit many resamples of this size at once."""
    n = solution.size.n
    sample = Sample(cells.values, cells.weights)
    if rounding and sample.weights @ (rounding.high - rounding.low) > FINE * sample.spread:
        source = relaxed_on_intervals(
            Observations(rounding.low, rounding.high, sample.weights, stated_size=solution.size)
        )
    else:
        spread = cells.spread(n)
        source = relaxed(LogConcave(spread), concave_law(spread).spline, n)
    source = within(source, widened(bounds_of(solution.observations), cells.low, cells.high))
    return source, Batched(partial(_of_concave_fits, n), batch_size(size, MOST_AHEAD))


def by_own_model(solution: Solution, cells: Cells, *_: object) -> tuple[Law, Batched]:
    """Draw from the model's own fit to the cells, and fit the resamples one by one."""
    n, fitter = solution.size.n, solution.refitter()
    return fitter(cells.spread(n)), Batched(partial(_of_other_fits, fitter, n), 1)


@quietly
def _of_concave_fits(n: float, batch: list[Cells]) -> list[Statistics]:
    spreads = [cells.spread(n) for cells in batch]
    splines = fits_to(spreads)
    return [
        _statistics(cells, n, SplineLaw(spline), 1 - variance / spread.variance) if spline else OF_ONE_VALUE
        for cells, spread, spline, variance in zip(batch, spreads, splines, variances(splines), strict=True)
    ]


@quietly
def _of_other_fits(fitter: Callable[[Sample], Law], n: float, batch: list[Cells]) -> list[Statistics]:
    found = []
    for cells in batch:
        spread = cells.spread(n)
        if len(spread.points) < 2:
            found.append(OF_ONE_VALUE)
        else:
            law = fitter(spread)
            found.append(_statistics(cells, n, law, 1 - law.mean_and_variance()[1] / spread.variance))
    return found


def _statistics(cells: Cells, n: float, law: Law, shortfall: float) -> Statistics:
    places, data_cdf = cells.edges()
    fit_cdf = np.exp(law.log_below(places))
    scanned = scan(places, data_cdf, fit_cdf, n)
    distance = n * np.trapezoid((fit_cdf - data_cdf) ** 2, data_cdf)
    return np.array([shortfall, scanned.score.max(), distance]), scanned


def _drawn(
    source: Law,
    size: int,
    rounding: Rounding | None,
    weights: Array | None,
    statistics: Batched,
    rngs: list[np.random.Generator],
) -> list[Array]:
    """Fractional weights go to the draws at random, since one heavy weight looks like a heap."""
    batch = []
    for x in draws(source, size, rngs):
        points, totals = pool(rounding.onto_values(x) if rounding else x, weights)
        batch.append(cells_of(Sample(points, totals / totals.sum()), rounding))
    return [values for values, _ in statistics.run(batch)]
