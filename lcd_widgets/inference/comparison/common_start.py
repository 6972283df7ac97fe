"""With delayed entry, each group's law is that of those who reached its own earliest entry.

So groups can be compared only from the latest of those times on.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...fits.fit import Fit, solution_of
from ...observations.observations import Observations
from ...observations.recording import as_intervals, earliest_entry


def common_start(samples: Sequence[Observations]) -> float:
    """The time by which each group had its first entrant; −∞ without delayed entry."""
    return max(map(earliest_entry, samples))


def survival_from(curve: Any, start: float, times: Any) -> Any:
    """The survival of those who reached the start."""
    if start == -np.inf:
        return curve.sf(times)
    reached = curve.sf(start)
    return np.minimum(curve.sf(times) / reached, 1) if reached else np.zeros(np.shape(times))


def rows_from(fit: Fit, start: float) -> Observations:
    """The fit's rows as if none had been watched before the start.

    A row whose interval holds the start may have ended before it. It is kept if the fit makes that the less likely.
    """
    sample = solution_of(fit).observations
    cells = as_intervals(sample)
    straddles = (cells.left < start) & (start < cells.right) & (cells.right < np.inf)
    likely_later = 2 * fit.sf(start) >= fit.sf(cells.left) + fit.sf(cells.right)
    kept = sample.at((cells.left >= start) | (straddles & likely_later))
    return replace(
        kept, entry=np.maximum(np.full(len(kept), start), -np.inf if kept.entry is None else kept.entry)
    )
