"""The estimate from censored data that assumes no shape, for comparison."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..solver.censored import turnbull as solver
from ..solver.censored.rows import Rows
from ..solver.spline import Array
from .distribution import elementwise
from .notes import ConvergenceWarning, warn
from .observations import rows_of


class Turnbull:
    """The probability `mass[j]` lies somewhere in (`left[j]`, `right[j]`], or at that point if they are equal."""

    def __init__(self, rows: Rows) -> None:
        left, right, mass, self._gap = solver.solve(rows)
        self.left, self.right, self.mass = left[mass > 0], right[mass > 0], mass[mass > 0]
        self._name = "Kaplan–Meier" if len(rows.open) == len(rows.left) else "Turnbull"

    def sf(self, x: ArrayLike) -> Any:
        """P(X > x). Inside an interval the data leave it open; as for Kaplan–Meier, it drops at the right end."""
        beyond: Array = np.append(self.mass[::-1].cumsum()[::-1], 0.0)
        return elementwise(lambda t: np.minimum(beyond[self.right.searchsorted(t, side="right")], 1), x)

    def cdf(self, x: ArrayLike) -> Any:
        return 1 - self.sf(x)

    def __repr__(self) -> str:
        return f"<{self._name} estimate: mass in {len(self.mass)} places>"


def turnbull(left: ArrayLike, right: ArrayLike, weights: ArrayLike | None = None) -> Turnbull:
    """The most likely distribution of any shape, for rows as in `fit_censored`.

    For exact and right-censored rows this is the Kaplan–Meier estimate.
    """
    estimate = Turnbull(rows_of(left, right, weights)[0])
    if not estimate._gap <= 1e-6:
        warn(
            f"Turnbull's estimate has not converged: its optimality gap is {estimate._gap:.1e}.",
            ConvergenceWarning,
            2,
        )
    return estimate
