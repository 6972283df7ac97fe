"""The test of log-concavity of Chen and Samworth (2013), extended to rounded data.

A log-concave fit has the sample's mean but less than its variance, and much less if the shape is wrong.
The shortfall, as a share of the sample's variance, is compared with those of samples drawn from the fit.

The fit itself is more concave than the truth, and has no tails. Drawing from it rejects a true Laplace
density up to a quarter of the time at the 5% level. So the draws come from a relaxed fit: without the
knots that the data do not insist on, and with the tails that a sample of this size could have missed.

Ties add to the shortfall. So for tied data the draws come from the fit to the values' rounding
intervals, and are rounded in the same way.
"""

from __future__ import annotations

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..fits.censored import fit_censored
from ..fits.fit import solution_of
from ..fits.laws import SplineLaw
from ..fits.log_concave import fit_log_concave
from ..fits.notes import collected
from ..solver import active_set
from ..solver.measures.measure import Measure
from ..solver.sample import Sample
from ..solver.spline import Array, Spline
from .curves import concave_law, sample_from
from .resampling import MonteCarloResult, Progress, Workers, draws_for, pvalue_of, replicate

KNOT_WORTH = 1.92  # in log-likelihood: a test at 5%
UNSEEN = 6  # observations that a tail may be expected to hold although none was seen


class _Rounding(NamedTuple):
    """Each value stands for the interval (low, high]. If `step` is not zero, all lie on a lattice."""

    values: Array
    low: Array
    high: Array
    step: float

    @classmethod
    def of(cls, values: Array, tied: Any) -> _Rounding:
        gaps = np.diff(values)
        for parts in range(1, 11):
            places = np.concatenate(([0], np.rint(gaps / gaps.min() * parts).cumsum()))
            step = float(values[-1] - values[0]) / places[-1]
            if np.abs(values - values[0] - step * places).max() < 0.01 * step and places[-1] < 1e9:
                return cls(values, values[0] + step * (places - 0.5), values[0] + step * (places + 0.5), step)
        # No common step, as with significant digits: a tied value reaches halfway to a near neighbour.
        before, after = np.r_[gaps[0], gaps], np.r_[gaps, gaps[-1]]
        return cls(
            values,
            values - tied * np.minimum(before / 2, after),
            values + tied * np.minimum(after / 2, before),
            0.0,
        )

    def __call__(self, x: Array) -> Array:
        if self.step:
            return self.step * np.rint((x - self.values[0]) / self.step)
        cell = np.minimum(self.high.searchsorted(x), len(self.values) - 1)
        return np.where((self.low[cell] < x) & (x <= self.high[cell]), self.values[cell], x)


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
    fit = fit_log_concave(x, weights)
    basis = solution_of(fit)
    sample, rounding = basis.data, None
    statistic = 1 - fit.var() / sample.variance
    if basis.size.counted:
        tied = sample.weights * fit.n > 1.5
    else:
        tied = (
            np.unique(
                np.asarray(x, dtype=float).ravel()[np.ravel(np.asarray(weights)) > 0], return_counts=True
            )[1]
            > 1
        )
    if tied.any() and len(tied) == len(sample.points):
        rounding = _Rounding.of(sample.points, tied)
        fine = (
            len(sample.points) > 2000
            and sample.weights @ (rounding.high - rounding.low) < 0.02 * sample.spread
        )
        with collected():  # so fine a rounding does not change the fit, and would make it slow
            basis = basis if fine else solution_of(fit_censored(rounding.low, rounding.high, sample.weights))
    source = _relaxed(basis.setting(), basis.spline, fit.n)
    null = np.array(
        replicate(partial(_drawn, source, rounding, draws_for(fit.n)), n_resamples, rng, workers, progress)
    )
    return MonteCarloResult(statistic, pvalue_of(statistic, null), null)


def _relaxed(setting: active_set.Setting, spline: Spline, n: float) -> SplineLaw:
    objective = setting.newton(spline).objective
    for knot in spline.nodes[1:-1]:
        trial = active_set.best_on_nodes(setting, spline.without({spline.nodes.index(knot)}))
        reached = setting.newton(trial).objective
        if n * (objective - reached) < KNOT_WORTH and min(trial.kinks(-1), default=0) >= 0:
            spline, objective = trial, reached
    falls = spline.slopes()[0], -spline.slopes()[-1]
    left, right = (
        n * math.exp(spline.values[end]) < UNSEEN * falls[end] or spline.tails[end] for end in (0, -1)
    )
    spline = Spline(spline.nodes, spline.values, (left, right))
    return SplineLaw(spline.shifted(-Measure(spline).log_total))


def _drawn(source: SplineLaw, rounding: _Rounding | None, n: int, rng: np.random.Generator) -> float:
    x = source.draw(n, rng)
    return _shortfall(sample_from(rounding(x) if rounding else x))


def _shortfall(sample: Sample) -> float:
    return 1 - concave_law(sample).mean_and_variance()[1] / sample.variance if len(sample.points) > 1 else 1.0
