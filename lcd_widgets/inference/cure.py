"""The profile likelihood of the cure fraction."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..fits.censored import CensoredFit
from ..fits.fit import solution_of
from ..solver.spline import Array

PROFILE_DROP = 1.92  # half the 95% point of χ²₁
COARSE, FINE = 12, 9  # points of the profile


def profile(fit: CensoredFit, progress: Callable[[int, int], object]) -> tuple[Array, Array]:
    """Cure fractions, and the total log-likelihood that each loses against the best.

    The fractions run coarsely up to the share of rows that could be cured, and then finely around the best.
    """
    rows, found = solution_of(fit).data, {}

    def visit(fractions: Array) -> None:
        for cure in fractions:
            found[cure] = fit.cure_profile(cure)
            progress(len(found), COARSE + FINE)

    most = min(rows.weights[rows.open].sum() + 0.15, 0.98)
    visit(np.linspace(0, most, COARSE))
    best = fit.cure or max(found, key=found.__getitem__)
    reach = min(most / (COARSE - 1), 2 / np.sqrt(fit.n))
    visit(np.unique(np.clip(best + reach * np.linspace(-1, 1, FINE), 0, 0.98)))
    cure, likelihood = np.array(sorted(found.items())).T
    return cure, fit.n * (likelihood - max(likelihood.max(), fit.log_likelihood))
