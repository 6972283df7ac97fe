"""The test of log-concavity of Chen and Samworth (2013), extended to rounded data.

A log-concave fit has the sample's mean but less than its variance, and much less if the shape is wrong.
The shortfall, as a share of the sample's variance, is compared with those of samples drawn from the fit.

The draws come from a relaxed fit: see `resampling/surrogate_truth.py`.

Ties add to the shortfall. So for tied data the draws come from the fit to the values' rounding
intervals, and are rounded in the same way.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...fits.fit import solution_of
from ...fits.laws import SplineLaw
from ...fits.log_concave import fit_log_concave
from ...observations.door import exact_observations
from ...observations.observations import Observations
from ...solver.log_concave.batch.loop import maximisers
from ...solver.sample import Sample
from ..resampling.refits import batch_size, draws, variances
from ..resampling.replicates import (
    Batched,
    MonteCarloResult,
    Progress,
    Workers,
    draws_for,
    pvalue_of,
    replicate,
)
from ..resampling.surrogate_truth import relaxed, relaxed_on_intervals
from ..rounding import Rounding, without_noise
from .bounds import widened, within


def log_concavity_test(
    x: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    n_resamples: int = 999,
    rng: Any = None,
    workers: Workers = 1,
    progress: Progress = None,
) -> MonteCarloResult:
    """Test whether the data, rounding aside, come from a log-concave density.

    Parameters
    ----------
    x : array_like
        The observations.
    weights : array_like, optional
        One weight or count for each observation.
    n_resamples : int, default 999
        The number of log-concave samples drawn.
    rng : int or numpy.random.Generator, optional
        A seed or a generator. A seed gives the same result whatever the workers.
    workers : int or callable, default 1
        A number of processes, −1 for one a core, or a function like `map`.
    progress : callable, optional
        Called as ``progress(done, total)``. An exception from it cancels the run.

    Returns
    -------
    MonteCarloResult
        Its `statistic` is the share of the sample's variance that the log-concave fit lacks. A large
        `pvalue` does not show that the density is log-concave.

    References
    ----------
    Chen and Samworth. Smoothed log-concave maximum likelihood estimation with applications. arXiv 1102.1191.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> two_groups = [*range(20), *range(100, 120)]
    >>> lcd.log_concavity_test(two_groups, n_resamples=99, rng=0).pvalue
    0.01
    """
    observations = exact_observations(x, weights)
    fit = fit_log_concave(observations)
    solution = solution_of(fit)
    sample = without_noise(solution.data)
    statistic = 1 - fit.var() / sample.variance

    if solution.size.counted:
        tied = sample.weights * fit.n > 1.5
    elif sample is not solution.data:
        tied = np.ones(len(sample.points), dtype=bool)
    else:
        tied = np.unique(observations.left[np.asarray(observations.weights) > 0], return_counts=True)[1] > 1
    rounding = Rounding.of(sample.points, tied) if tied.any() and len(tied) == len(sample.points) else None
    bounds = widened(observations.bounds, rounding.low, rounding.high) if rounding else observations.bounds
    if rounding and not _is_fine(rounding, sample):
        cells = Observations(rounding.low, rounding.high, sample.weights, stated_size=observations.size)
        source = within(relaxed_on_intervals(cells), bounds)
    else:
        source = within(relaxed(solution.setting(), solution.spline, fit.n), bounds)

    n = draws_for(fit.n)
    task = Batched(partial(_shortfalls, source, rounding, n), batch_size(n))
    null = np.array(replicate(task, n_resamples, rng, workers, progress))
    return MonteCarloResult(statistic, pvalue_of(statistic, null), null)


def _is_fine(rounding: Rounding, sample: Sample) -> bool:
    """So fine a rounding does not change the fit, and its many intervals would make it slow."""
    width = float(sample.weights @ (rounding.high - rounding.low))
    return len(sample.points) > 2000 and width < 0.02 * sample.spread


def _shortfalls(
    source: SplineLaw, rounding: Rounding | None, n: int, rngs: list[np.random.Generator]
) -> list[float]:
    """The statistic of a sample drawn with each generator. It is one if all draws are rounded to one value."""
    x = draws(source, n, rngs)
    x = np.sort(rounding(x) if rounding else x)
    fitted = variances(maximisers(x, np.full(x.shape, 1 / n)))
    own = (x - x[:, [n // 2]]).var(axis=1)  # from the median, which keeps the digits of data far from zero
    return (1 - fitted / np.where(own > 0, own, 1)).tolist()
