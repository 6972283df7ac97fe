"""The permutation test of two samples by their log-concave fits (Dümbgen and Rufibach, 2011)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...fits.distribution import Distribution
from ...fits.fit import Fit
from ...notes import warn
from ...observations.door import holds_rows
from ..resampling.groups import Group
from ..resampling.refits import MOST_ROWS, MOST_SMOOTHED, Refits, batch_size
from ..resampling.replicates import Batched, MonteCarloResult, Progress, Task, Workers, pvalue_of, replicate
from . import cdf_distance, survival_gap
from .group_arguments import censored_groups, exact_groups, pool, shared_options, with_density
from .logrank import LogRank, logrank

Gap = Callable[[Group, Group], tuple[float, float]]  # its size and its place
FEW = 20  # Kish's size, below which uneven weights can raise the rate of false alarms to a fifth
FEW_WEIGHTED = (
    f"The weights of one sample are so uneven that it is worth fewer than {FEW} values. If they depend on the "
    "values, as when they undo a bias, the p-value may be too small."
)
NAMES = "x", "y"


@dataclass(frozen=True, eq=False)
class TwoSampleResult(MonteCarloResult):
    """What `two_sample_test` returns.

    Attributes
    ----------
    statistic, pvalue, null_distribution
        As in `MonteCarloResult`.
    statistic_location : float
        Where the two distribution functions differ most.
    unit : str or None
        The unit of that place, such as "days", if the samples were durations.
    logrank : object or None
        For right-censored samples, the log-rank test, with `statistic` and `pvalue` as in `scipy.stats.logrank`.
        A row is at risk from its entry. None for other samples, and for weights that are not counts.
    """

    statistic_location: float
    unit: str | None = None
    logrank: Any = None


def two_sample_test(
    x: Any,
    y: Any,
    *,
    weights: tuple[ArrayLike | None, ArrayLike | None] | None = None,
    smooth: bool = False,
    n_resamples: int = 999,
    rng: Any = None,
    workers: Workers = 1,
    progress: Progress = None,
) -> TwoSampleResult:
    """Test whether two samples come from one distribution.

    Parameters
    ----------
    x, y : array_like, scipy.stats.CensoredData or CensoredFit
        The two samples, in any form that `fit_log_concave` takes; at least two values must differ in each.
        Or censored samples: `CensoredData`, ``(time, event)``, the intervals of `pandas.cut`, or two results of
        `fit_censored`, whose `cure`, `pseudo_weight`, entries, rounding and bounds then apply to every permutation.
    weights : pair of array_like, optional
        The weights of x and of y; either may be None. Whole numbers are counts. Other weights count
        by their proportions within a sample, and give Kish's effective size. So divide survey weights by their sum.
    smooth : bool, default False
        Compare the smoothed fits. Not for censored samples.
    n_resamples : int, default 999
        The number of random permutations.
    rng : int or numpy.random.Generator, optional
        A seed or a generator. A seed gives the same result whatever the workers.
    workers : int or callable, default 1
        A number of processes, −1 for one a core, or a function like `map`.
    progress : callable, optional
        Called as ``progress(done, total)``. An exception from it cancels the run.

    Returns
    -------
    TwoSampleResult
        With `statistic`, `pvalue`, `statistic_location` and `logrank`.

    Notes
    -----
    The statistic is √(mn/(m + n)) times the largest difference between the distribution functions of the
    two log-concave fits. The p-value is from permutations, so it is valid whether or not the data are
    log-concave.

    An observation keeps its weight when it changes group, and m and n are Kish's sizes of the new groups. If
    the two samples are weighted in different ways, the level is approximate.

    Censored fits are compared at the rows' ends, for as long as both groups are followed. The permutations
    assume the same censoring, and the same pattern of entry, in both groups. The log-rank test does not. With
    delayed entry the curves are those of the rows that reached the later of the two earliest entries.

    References
    ----------
    Dümbgen and Rufibach (2011). logcondens. Journal of Statistical Software 39(6).

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> x = lcd.example("gumbel25")["x"]
    >>> lcd.two_sample_test(x, x + 2, n_resamples=99, rng=0).pvalue
    0.01
    """
    x, y = (
        list(sample) if isinstance(sample, Iterator) else sample for sample in (x, y)
    )  # each is read twice
    as_rows = any(isinstance(sample, Fit) or holds_rows(sample) for sample in (x, y))
    (first, second), unit = (censored_groups if as_rows else exact_groups)(x, y, weights, NAMES)
    pooled = pool(first, second)
    if smooth and "bounds" in pooled.rows.facts:
        raise ValueError(
            "The smoothed fits of this test do not keep within bounds. Leave out smooth, or the bounds."
        )
    gap: Gap
    task: Task | Batched
    if not pooled.rows.censored:
        first, second = with_density(first, "x"), with_density(second, "y")
        gap = partial(_exact_gap, smooth=smooth)
        size = batch_size(len(pooled.x), MOST_SMOOTHED if smooth else MOST_ROWS)
        task = Batched(partial(_exact_permuted, pooled, first.total, smooth), size)
    elif smooth:
        raise ValueError(
            "Censored fits have no default bandwidth, so they are not smoothed. Leave out smooth."
        )
    else:
        gap = partial(survival_gap.between, options=shared_options(x, y))
        task = partial(_permuted, gap, pooled, first.total)
    if any(group.is_weighted and group.n < min(FEW, group.total / 1.5) for group in (first, second)):
        warn(FEW_WEIGHTED, UserWarning, 2)
    statistic, place = _scaled(gap, first, second)
    null = np.array(replicate(task, n_resamples, rng, workers, progress))
    classical = _signed_logrank(first, second) if as_rows else None
    return TwoSampleResult(statistic, pvalue_of(statistic, null), null, place, unit, classical)


def _signed_logrank(first: Group, second: Group) -> LogRank | None:
    test = (
        None
        if first.is_weighted or second.is_weighted
        else logrank([first.observations, second.observations])
    )
    if test is None:
        return None
    return replace(
        test, statistic=math.copysign(math.sqrt(test.statistic), test.observed[0] - test.expected[0])
    )


def kolmogorov_smirnov(first: Group, second: Group) -> Any:
    """The classical test, to set beside ours. None where it does not apply: it takes single observations."""
    from scipy import stats  # slow to import

    if any(group.listed is None or group.is_weighted for group in (first, second)):
        return None
    return stats.ks_2samp(first.x[first.listed], second.x[second.listed])


def _permuted(gap: Gap, pooled: Group, size: int, rng: np.random.Generator) -> float:
    return _scaled(gap, *pooled.split(size, rng))[0]


def _exact_permuted(pooled: Group, size: int, smooth: bool, rngs: list[np.random.Generator]) -> list[float]:
    """`_permuted` for exact values, whose fits can be made together."""
    taken = np.array([pooled.dealt(size, rng) for rng in rngs])
    first = Refits(pooled, taken)
    second = Refits(pooled, pooled.counts - taken)
    return [
        _scale(first.sizes[row], second.sizes[row]) * _refitted_gap(first, second, row, smooth)
        for row in range(len(rngs))
    ]


def _scaled(gap: Gap, first: Group, second: Group) -> tuple[float, float]:
    size, place = gap(first, second)
    return _scale(first.n, second.n) * size, place


def _scale(m: float, n: float) -> float:
    """Each split has its own effective sizes. That keeps the level if one sample's weights vary more."""
    return math.sqrt(m * n / (m + n))


def _exact_gap(first: Group, second: Group, smooth: bool) -> tuple[float, float]:
    """Fitted as the permutations are, so that one which deals out the same groups gives a tie."""
    laws = [Refits(group, group.counts[None]).law(0, smooth) for group in (first, second)]
    return cdf_distance.between(*laws)


def _refitted_gap(first: Refits, second: Refits, row: int, smooth: bool) -> float:
    """A group with a single distinct value is fitted by the limit of its fits: all mass at that value."""
    one, other = first.splines[row], second.splines[row]
    if one and other and not smooth:
        return max(abs(difference) for _, difference in cdf_distance.differences(one, other))
    if one and other:
        return cdf_distance.between(first.law(row, smooth), second.law(row, smooth))[0]
    if one or other:
        fitted, single = (first, second) if one else (second, first)
        return 0.5 + abs(float(Distribution(fitted.law(row, smooth)).cdf(single.heaviest(row))) - 0.5)
    return float(first.heaviest(row) != second.heaviest(row))
