"""What rows that entered late are worth.

A row's score is that of its own interval less that of (entry, ∞). The mean square of the scores estimates the
information, and unlike the likelihood's curvature it is never negative.

The fit has no mass before the first event. But few rows may have been at risk until then, so a share of the law can
lie there unseen. No curvature shows that share, since it is measured against the fit's own mass.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ...fits.distribution import Distribution
from ...observations.observations import Observations
from ...observations.recording import as_intervals
from ...solver.sample import pool
from ...solver.spline import Array

CHUNK = 20_000  # rows at a time
NOBODY = 1e-100  # a share at risk that stands for zero


def cell_shares(fit: Distribution, levels: Array, left: Array, right: Array) -> Array:
    """For each row, how the fit shares it out among the cells. The fit's CDF has the `levels` at their edges."""
    low = fit.cdf(left)
    high = np.where(right == np.inf, 1.0, fit.cdf(right))
    within = np.diff(np.clip(levels, low[:, None], high[:, None]))
    return within / np.maximum(within.sum(axis=1, keepdims=True), 1e-300)


def information(fit: Distribution, observations: Observations, edges: Array, levels: Array) -> Array:
    """Of one row, on the logarithms of the cells' masses."""
    rows: Any = as_intervals(observations)
    total = np.zeros((len(edges) + 1, len(edges) + 1))
    for start in range(0, len(rows), CHUNK):
        part = slice(start, start + CHUNK)
        left, right, entry = rows.left[part], rows.right[part], rows.entry[part]
        scores = cell_shares(fit, levels, left, right)
        scores[left == right] = np.eye(len(total))[edges.searchsorted(left[left == right])]
        scores -= cell_shares(fit, levels, entry, np.full(len(entry), np.inf))
        total += scores.T @ (scores * rows.weights[part, None])
    return total


def unseen_hazard(observations: Observations) -> float:
    """The cumulative hazard that one event would add before the first, beyond the 1/n that any limit allows for.

    A log-concave law's hazard never falls. So at worst it is constant on a stretch that leads up to the first event,
    and one event there adds one over the mean number at risk.
    """
    rows: Any = as_intervals(observations)
    if rows.entry is None or rows.entry.min() == rows.entry.max():
        return 0.0
    first_event = rows.right.min()
    if not rows.entry.min() < first_event < np.inf:
        return 0.0
    leaving = np.where(observations.right == np.inf, rows.left, first_event)
    times, changes = pool(
        np.minimum(np.r_[rows.entry, leaving], first_event), np.r_[rows.weights, -rows.weights]
    )
    exposure = (changes.cumsum()[:-1] * np.diff(times))[::-1].cumsum()[::-1]
    at_risk = (exposure / (first_event - times[:-1])).min()
    return max(1 / max(float(at_risk), NOBODY) - 1, 0) / observations.size.n


def widened(reach: Any, effect: Any, hazard: float, risk: float) -> Any:
    """The distance from an estimate to its limit, with the unseen mass allowed for. A mass of one has that `effect`.

    Given no event, the unseen cumulative hazard is taken as exponential with the mean `hazard`, as in the exact
    limit for a Poisson count of zero. Its mean shifts the limit, and its spread adds to the `reach` in squares.
    """
    usual, most = -np.expm1(-hazard), -np.expm1(hazard * np.log(risk))
    return usual * effect + np.hypot(reach, max(most - usual, 0) * effect)
