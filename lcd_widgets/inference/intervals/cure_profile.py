"""The profile likelihood of the cure fraction."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtri

from ...fits.censored import CensoredFit
from ...fits.fit import solution_of
from ...solver.censored.rows import Rows
from ...solver.spline import Array

FAR = 2  # times as long as it takes to the last event; chosen
FEW = 0.01  # observations; the search goes up to the fraction that leaves this many uncured
COARSE, FINE = 12, 9  # points of the profile, in its two passes


def says_nothing(rows: Rows) -> bool:
    """With no event at all, every cure fraction fits perfectly."""
    return len(rows.open) == len(rows)


def interval(fit: CensoredFit, level: float) -> tuple[float, float]:
    """The fractions whose log-likelihood is within χ²₁/2 of the best.

    Unless the rows were followed far beyond the last event, a low fraction needs a tail that runs straight on. That
    costs the fit its last bend and the end of its support too, so the lower limit takes χ²₃. With χ²₁ it misses
    the truth up to a quarter of the time when the times are exponential.
    """
    rows = solution_of(fit).data
    if says_nothing(rows):
        return 0.0, 1.0

    @cache
    def loss(cure: float) -> float:
        """On the scale of the root, the profile is nearly straight, and so the search is short."""
        try:
            return np.sqrt(max(2 * fit.n * (fit.log_likelihood - fit.cure_profile(cure)), 0))
        except ValueError:  # the mass escapes, and then looks like cure
            return 0.0

    def limit(inner: float, outer: float, degrees: int) -> float:
        allowed = np.sqrt(chdtri(degrees, 1 - level))
        if loss(outer) <= allowed:
            return outer
        if loss(inner) >= allowed:
            return inner
        tolerance = 0.01 * (rows.information / fit.n) ** 0.5
        return brentq(lambda cure: loss(cure) - allowed, inner, outer, xtol=tolerance)

    first, last = rows.ends[[0, -1]]
    right = rows.columns()[1]
    plateau = last - first > FAR * (right[right < np.inf].max() - first)
    nearly_all = 1 - FEW / max(fit.n, 1)
    best = min(fit.cure_range[1], nearly_all)
    high = limit(best, nearly_all, 1)
    return limit(best, 0.0, 1 if plateau else 3), 1.0 if high == nearly_all else high


def profile(fit: CensoredFit, progress: Callable[[int, int], object]) -> tuple[Array, Array]:
    """Cure fractions, and the total log-likelihood that each loses against the best.

    The fractions run coarsely up to the share of rows that could be cured, and then finely around the best.
    """
    rows = solution_of(fit).data
    found: dict[float, float] = {}

    def visit(fractions: Array) -> None:
        for cure in fractions:
            found[cure] = fit.cure_profile(cure)
            progress(len(found), COARSE + FINE)

    highest = 1 - 0.1 / max(fit.n, 5)
    most = min(rows.weights[rows.open].sum() + 0.15, highest)
    visit(np.linspace(0, most, COARSE))
    best = fit.cure or max(found, key=found.__getitem__)
    reach = min(most / (COARSE - 1), 4 * np.sqrt((best * (1 - best) + 1 / fit.n) / fit.n))
    visit(np.unique(np.clip(best + reach * np.linspace(-1, 1, FINE), 0, highest)))
    cure, likelihood = np.array(sorted(found.items())).T
    return cure, fit.n * (likelihood - max(likelihood.max(), fit.log_likelihood))
