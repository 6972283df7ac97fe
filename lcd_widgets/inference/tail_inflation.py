"""The likelihood-ratio test of "the data follow the reference"."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ..fits.observations import sample_of
from ..fits.ratio import RatioFit
from ..solver.measures.tilted import Gamma, Gaussian
from ..solver.ratio import setting as ratio
from ..solver.steps import run
from .resampling import MonteCarloResult, Progress, Workers, draws_for, pvalue_of, replicate


def tail_inflation_test(
    fit: RatioFit, *, n_resamples: int = 999, rng: Any = None, workers: Workers = 1, progress: Progress = None
) -> MonteCarloResult:
    """Test whether the data of a ratio fit come from its reference distribution.

    The statistic is n times the fit's `log_likelihood_ratio`. The p-value compares it with those of
    `n_resamples` samples drawn from the reference. `rng` is a seed or a generator. `workers` is a number
    of processes, −1 for one a core, or a function like `map`. `progress(done, total)` is told of progress.
    """
    if not isinstance(fit, RatioFit):
        raise ValueError(
            f"The test needs the result of fit_gaussian_ratio or fit_gamma_ratio, not a {type(fit).__name__}."
        )
    reference = fit._reference
    standard = Gamma(reference.shape, 1.0) if isinstance(reference, Gamma) else Gaussian(0.0, 1.0)
    null = np.array(
        replicate(partial(_statistic, standard, draws_for(fit.n)), n_resamples, rng, workers, progress)
    )
    statistic = max(fit.n * fit.log_likelihood_ratio, 0.0)
    return MonteCarloResult(statistic, pvalue_of(statistic, null), null)


def _statistic(reference: Gaussian | Gamma, n: int, rng: np.random.Generator) -> float:
    setting = ratio.Ratio(sample_of(reference.draw(n, rng), None)[0], reference)
    return max(n * run(ratio.solve(setting, textbook=False), keep=False)[-1].objective, 0.0)
