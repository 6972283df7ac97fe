"""The likelihood-ratio test of "the data follow the reference"."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...fits.fit import solution_of
from ...fits.ratio import RatioFit
from ...fits.solver_data import sample_of
from ...observations.observations import Observations
from ...solver.measures.tilted import Tilted
from ...solver.ratio import setting as ratio
from ...solver.steps import run
from ..resampling.replicates import MonteCarloResult, Progress, Workers, draws_for, pvalue_of, replicate


def tail_inflation_test(
    fit: RatioFit, *, n_resamples: int = 999, rng: Any = None, workers: Workers = 1, progress: Progress = None
) -> MonteCarloResult:
    """Test whether the data of a ratio fit come from its reference distribution.

    Parameters
    ----------
    fit : RatioFit
        The result of `fit_gaussian_ratio` or `fit_gamma_ratio`.
    n_resamples : int, default 999
        The number of samples drawn from the reference.
    rng : int or numpy.random.Generator, optional
        A seed or a generator. A seed gives the same result whatever the workers.
    workers : int or callable, default 1
        A number of processes, −1 for one a core, or a function like `map`.
    progress : callable, optional
        Called as ``progress(done, total)``. An exception from it cancels the run.

    Returns
    -------
    MonteCarloResult
        Its `statistic` is n times the fit's `log_likelihood_ratio`.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> fit = lcd.fit_gaussian_ratio([-1.2, -0.5, -0.1, 0.3, 0.8, 6.5])
    >>> lcd.tail_inflation_test(fit, n_resamples=99, rng=0).pvalue
    0.01
    """
    if not isinstance(fit, RatioFit):
        raise ValueError(
            f"The test needs the result of fit_gaussian_ratio or fit_gamma_ratio, not a {type(fit).__name__}."
        )
    solution: Any = solution_of(fit)
    task = partial(_statistic, solution.setting_for, solution.reference.standardised(), draws_for(fit.n))
    null = np.array(replicate(task, n_resamples, rng, workers, progress))
    statistic = max(fit.n * fit.log_likelihood_ratio, 0.0)
    return MonteCarloResult(statistic, pvalue_of(statistic, null), null)


def count_under(fit: RatioFit, rate: float) -> float:
    """How many observations have a local false discovery rate below this."""
    return round(fit.n * solution_of(fit).data.average(lambda x: 1.0 * (fit.local_fdr(x) < rate)))


def _statistic(
    setting_for: Callable[..., ratio.Ratio], reference: Tilted, n: int, rng: np.random.Generator
) -> float:
    setting = setting_for(sample_of(Observations.exact(reference.draw(n, rng))), reference)
    return max(n * run(ratio.solve(setting, textbook=False), keep=False)[-1].objective, 0.0)
