"""What inference needs to know of a model, with the answers that hold for any fit to exact values."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...fits.fit import Fit, solution_of
from ...fits.laws import Law
from ...observations.observations import Observations
from ...solver.spline import Array
from ..diagnosis import values
from ..diagnosis.advice import Remedy
from ..diagnosis.evidence import Effort, Examination, Finding
from ..intervals.limits import ValueLimits
from ..intervals.mean import mean_limits, restricted_mean_limits
from ..resampling.replicates import Batched, Task

ONLY_CONCAVE = (
    "No interval for the {} is known to hold, except for a log-concave fit to exact values. "
    'Those for "cdf", "sf" and "ppf" do.'
)


class NoIntervalError(ValueError):
    """No interval is known to hold."""


class Inference:
    """The methods for one fit. Those for intervals return (low, high), or raise `NoIntervalError`."""

    def __init__(self, fit: Any) -> None:
        self.fit = fit
        self.solution: Any = solution_of(fit)

    def examine(self, effort: Effort) -> Examination:
        """The test of the fit, and what it finds."""
        return values.examine(self.solution, self.solution.data, effort, values.by_own_model)

    def without_heaps(self, findings: list[Finding]) -> Remedy:
        """The remedy that sets the heaps aside, on which others build. It is empty if there are none."""
        return Remedy(tuple(finding.low for finding in findings if finding.kind == "heap"))

    def own_remedies(self, findings: list[Finding]) -> list[Remedy]:
        """Those for findings that only this model makes."""
        return []

    def limits(self, level: float = 0.95) -> Any:
        """An object whose `cdf` and `ppf` give the limits for the fit's."""
        points = self.solution.data.points
        return ValueLimits(self.fit, self.fit.n, points[0], points[-1], (1 - level) / 2)

    def density(self, x: Array, level: float) -> tuple[Array, Array]:
        raise NoIntervalError(ONLY_CONCAVE.format("density"))

    def mode(self, level: float) -> tuple[float, float]:
        raise NoIntervalError(ONLY_CONCAVE.format("mode"))

    def mean(self, level: float) -> tuple[float, float]:
        if self.fit.n < 2 or len(self.solution.data.points) < 2:
            raise NoIntervalError("An interval for the mean needs at least two different values.")
        return mean_limits(self.solution.data, self.fit.n, (1 - level) / 2)

    def restricted_mean(self, horizons: Array, level: float) -> tuple[Array, Array]:
        """That for the mean of the values, each cut off at the horizon."""
        data, n, risk = self.solution.data, self.fit.n, (1 - level) / 2
        if n < 2:
            raise NoIntervalError("An interval for the restricted mean needs at least two values.")
        low, high = np.reshape(
            [restricted_mean_limits(data, n, risk, t) for t in horizons.tolist()], (-1, 2)
        ).T
        own = self.fit.restricted_mean(horizons)
        return np.minimum(low, own), np.maximum(high, own)

    def cure(self, level: float) -> tuple[float, float]:
        raise NoIntervalError("This fit does not estimate a cure fraction. Use fit_censored with cure=True.")

    def resampling(self, shares: Array, n: int) -> tuple[Task, Batched]:
        """The two stages of `resampled`, for n draws of the distinct rows. They end in what `kept_of` gives."""
        model = self.solution.model
        fitter = partial(model.function, **model.defining(self.solution.options))
        return partial(_refit, fitter, self.kept_of, self.solution.observations, shares, n), Batched(list, 1)

    @staticmethod
    def kept_of(refit: Fit) -> tuple[Law, bool]:
        """The law of a fit to a resample, and whether it had to estimate a cure fraction from no events."""
        return solution_of(refit).law, False

    def rows_to_compare(self, name: str) -> Observations:
        """The fit's data, when it is given to `two_sample_test` as the argument `name`."""
        raise ValueError(f"{name} is a fit to exact values. Pass the values themselves.")


def _refit(
    fitter: Any, kept_of: Any, rows: Observations, shares: Array, n: int, rng: np.random.Generator
) -> Any:
    return kept_of(fitter(replace(rows, weights=rng.multinomial(n, shares).astype(float), stated_size=None)))
