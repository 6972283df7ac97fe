"""Censored data: the check simulates the censoring, and an interval must not lean on a tail that was not seen."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...fits.censored import fit_censored
from ...fits.fit import Fit, solution_of
from ...fits.laws import Law
from ...observations.observations import Observations
from ...solver.spline import Array
from ..diagnosis import rows, values
from ..diagnosis.advice import Remedy
from ..diagnosis.evidence import Effort, Examination, Finding
from ..intervals import cure_profile
from ..intervals.censored import RowLimits
from .record import Inference, NoIntervalError


class CensoredInference(Inference):
    def examine(self, effort: Effort) -> Examination:
        """If no row is censored or entered late, and nobody is cured, the rows are tested as values."""
        solution, recorded = self.solution, self.solution.observations
        if recorded.entry is None and not solution.law.cure and (recorded.left == recorded.right).all():
            if not recorded.rounded:
                return values.examine(solution, solution.data.exact, effort, values.by_concave_fits)
            if on_grid := values.on_stated_grid(recorded):
                return values.examine(solution, on_grid[0], effort, values.by_concave_fits, on_grid[1])
        return rows.examine(solution, partial(fit_censored, cure=solution.options["cure"]), effort)

    def without_heaps(self, findings: list[Finding]) -> Remedy:
        """Leaving out events, but not the rows that were at risk with them, would bias the fit."""
        return Remedy()

    def limits(self, level: float = 0.95) -> RowLimits:
        return RowLimits(self.fit, self.solution.data, self.fit.n, (1 - level) / 2)

    def mean(self, level: float) -> tuple[float, float]:
        if len(self.solution.data.open):
            raise NoIntervalError(
                "No interval for the mean can hold: some rows are open to the right, so it depends on a tail that "
                'was not seen. Ask for the median ("ppf" at 0.5) or for the "restricted_mean".'
            )
        low, high = self.restricted_mean(self.solution.data.ends[-1:], level)
        return low[0], high[0]

    def restricted_mean(self, horizons: Array, level: float) -> tuple[Array, Array]:
        if self.solution.data.left.min(initial=0) == -np.inf:
            raise NoIntervalError(
                "No interval for a mean can hold: some rows are open to the left, so it depends on a tail that was "
                "not seen. If the values cannot be negative, use 0 for left instead of −∞."
            )
        limits = self.limits(level)
        if (horizons > limits.horizon).any():
            raise NoIntervalError(
                f"No interval for the restricted mean can hold beyond {limits.horizon:g}: too few rows were followed "
                "for longer."
            )
        low, high = np.reshape([limits.restricted_mean(each) for each in horizons.tolist()], (-1, 2)).T
        return low, high

    def cure(self, level: float) -> tuple[float, float]:
        estimated = self.solution.options["cure"] is True
        return cure_profile.interval(self.fit, level) if estimated else super().cure(level)

    @staticmethod
    def kept_of(refit: Fit) -> tuple[Law, bool]:
        solution = solution_of(refit)
        return solution.law, solution.options["cure"] is True and cure_profile.says_nothing(solution.data)

    def rows_to_compare(self, name: str) -> Observations:
        counted = self.solution.observations.with_counts()
        if counted.stated_size:  # its weights are still shares
            raise ValueError(
                f"The weights of {name} are not whole-number counts, and a fit does not keep the single rows that "
                "a permutation needs. In Python, pass (time, event) to two_sample_test, with the weights."
            )
        return counted
