"""The permutation test of two samples by their log-concave fits (Dümbgen and Rufibach, 2011)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..fits import checks
from ..solver.spline import Array
from . import distance
from .curves import concave_fit, sample_from, smoothed_fit
from .resampling import MonteCarloResult, Progress, Workers, pvalue_of, replicate


@dataclass(frozen=True, eq=False)
class TwoSampleResult(MonteCarloResult):
    statistic_location: float  # where the two distribution functions differ most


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

    The statistic is √(mn/(m + n)) times the largest difference between the distribution functions of the
    two log-concave fits, smoothed if `smooth`. The p-value is from random permutations, so it is valid
    whether or not the data are log-concave. The other arguments are as in `tail_inflation_test`.
    """
    x, y = two_columns(x, y, ("x", "y"))
    statistic, place = statistic_of(x, y, smooth)
    null = np.array(
        replicate(
            partial(_permuted, np.concatenate((x, y)), len(x), smooth), n_resamples, rng, workers, progress
        )
    )
    return TwoSampleResult(statistic, pvalue_of(statistic, null), null, place)


def two_columns(x: ArrayLike, y: ArrayLike, names: tuple[str, str]) -> tuple[Array, Array]:
    x, y = checks.column(x, names[0]), checks.column(y, names[1])
    for values, name in zip((x, y), names, strict=True):
        if values.min() == values.max():
            raise ValueError(
                f"{name} has a single distinct value, {values[0]:g}. A density needs at least two."
            )
        checks.require_span(values.min(), values.max(), name)
    return x, y


def _permuted(pooled: Array, count: int, smooth: bool, rng: np.random.Generator) -> float:
    shuffled = rng.permutation(pooled)
    return statistic_of(shuffled[:count], shuffled[count:], smooth)[0]


def statistic_of(x: Array, y: Array, smooth: bool) -> tuple[float, float]:
    """A group with a single distinct value is fitted by the limit of its fits: all mass at that value."""
    fitter: Any = smoothed_fit if smooth else concave_fit
    samples = [(sample_from(values), len(values)) for values in (x, y)]
    fits = [fitter(sample, n) for sample, n in samples if len(sample.points) > 1]
    atoms = [sample.points.item(0) for sample, _ in samples if len(sample.points) == 1]
    if len(atoms) == 2:
        gap, place = float(atoms[0] != atoms[1]), min(atoms)
    elif atoms:
        gap, place = 0.5 + abs(float(fits[0].cdf(atoms[0])) - 0.5), atoms[0]
    else:
        gap, place = distance.between(*fits)
    return math.sqrt(len(x) * len(y) / (len(x) + len(y))) * gap, place
