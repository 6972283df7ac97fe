"""The permutation test of two samples by their log-concave fits (Dümbgen and Rufibach, 2011)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..fits import checks
from ..fits.arguments import exact_and_counted, on_one_axis
from ..fits.distribution import Distribution
from ..solver.spline import Array
from . import distance
from .curves import fitted_law, sample_from
from .resampling import MonteCarloResult, Progress, Workers, draws_for, pvalue_of, replicate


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
    """

    statistic_location: float
    unit: str | None = None


def two_sample_test(
    x: ArrayLike,
    y: ArrayLike,
    *,
    smooth: bool = False,
    n_resamples: int = 999,
    rng: Any = None,
    workers: Workers = 1,
    progress: Progress = None,
) -> TwoSampleResult:
    """Test whether two samples come from one distribution.

    Parameters
    ----------
    x, y : array_like
        The two samples, in any form that `fit_log_concave` takes; at least two values must differ in each.
    smooth : bool, default False
        Compare the smoothed fits.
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
        With `statistic`, `pvalue` and `statistic_location`.

    Notes
    -----
    The statistic is √(mn/(m + n)) times the largest difference between the distribution functions of the
    two log-concave fits. The p-value is from permutations, so it is valid whether or not the data are
    log-concave.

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
    x, y, unit = two_samples(x, y, ("x", "y"))
    statistic, place = statistic_of(x, y, smooth)
    null = np.array(
        replicate(
            partial(_permuted, np.concatenate((x, y)), len(x), smooth), n_resamples, rng, workers, progress
        )
    )
    return TwoSampleResult(statistic, pvalue_of(statistic, null), null, place, unit)


def two_samples(x: ArrayLike, y: ArrayLike, names: tuple[str, str]) -> tuple[Array, Array, str | None]:
    """Single observations in one unit, from whatever form the samples have."""
    values, counts = zip(
        exact_and_counted(x, None, names[0]), exact_and_counted(y, None, names[1]), strict=True
    )
    columns, unit = on_one_axis(dict(zip(names, values, strict=True)))
    x, y = (one_by_one(columns[j], checks.weights_for(counts[j], len(columns[j]))) for j in (0, 1))
    return *two_columns(x, y, names), unit


def two_columns(x: ArrayLike, y: ArrayLike, names: tuple[str, str]) -> tuple[Array, Array]:
    x, y = checks.column(x, names[0]), checks.column(y, names[1])
    for values, name in zip((x, y), names, strict=True):
        if values.min() == values.max():
            raise ValueError(
                f"{name} has a single distinct value, {values[0]:g}. A density needs at least two."
            )
        checks.require_span(values.min(), values.max(), name)
    return x, y


def one_by_one(x: Array, weights: Array | None) -> Array:
    """Each value as often as it was counted."""
    if weights is None:
        return x
    if (weights != np.floor(weights)).any():
        raise ValueError(
            "Comparing two samples needs single observations, so the weights must be whole-number counts."
        )
    draws_for(weights.sum())
    return np.repeat(x, weights.astype(int))


def kolmogorov_smirnov(x: Array, y: Array) -> Any:
    """The classical test, to set beside ours."""
    from scipy import stats  # slow to import

    return stats.ks_2samp(x, y)


def _permuted(pooled: Array, count: int, smooth: bool, rng: np.random.Generator) -> float:
    shuffled = rng.permutation(pooled)
    return statistic_of(shuffled[:count], shuffled[count:], smooth)[0]


def statistic_of(x: Array, y: Array, smooth: bool) -> tuple[float, float]:
    """A group with a single distinct value is fitted by the limit of its fits: all mass at that value."""
    samples = [(sample_from(values), len(values)) for values in (x, y)]
    fits = [fitted_law(sample, n, smooth) for sample, n in samples if len(sample.points) > 1]
    atoms = [sample.points.item(0) for sample, _ in samples if len(sample.points) == 1]
    if len(atoms) == 2:
        gap, place = float(atoms[0] != atoms[1]), min(atoms)
    elif atoms:
        gap, place = 0.5 + abs(float(Distribution(fits[0]).cdf(atoms[0])) - 0.5), atoms[0]
    else:
        gap, place = distance.between(*fits)
    return math.sqrt(len(x) * len(y) / (len(x) + len(y))) * gap, place
