"""A sample on the logarithmic axis, with its entries, cells and bounds."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...observations.observations import Observations
from ...observations.recording import as_intervals
from ...solver.spline import Array

DECADES = 3  # by which the stand-in for an entry at zero lies below every other time; chosen


def logarithms(observations: Observations) -> Observations:
    """Rounded values become intervals, since their cells no longer have one width. An open row stays open."""
    rows = observations
    if rows.rounded:
        cells = as_intervals(rows)
        rows = replace(cells, right=np.where(rows.right == np.inf, np.inf, cells.right))
    left = _log(rows.left)
    right = left if rows.right is rows.left else _log(rows.right)
    entry = None if rows.entry is None else np.log(np.maximum(rows.entry, _earliest(observations)))
    low, high = _log(np.array(rows.bounds)).tolist()
    name = rows.name and f"log {rows.name}"
    return replace(rows, left=left, right=right, entry=entry, bounds=(low, high), unit=None, name=name)


def log_entry_code(observations: Observations) -> str:
    """Python that makes the new entries from the column `entry`."""
    if np.min(np.asarray(observations.entry)) > 0:
        return "np.log(entry)"
    return f"np.log(np.maximum(entry, {_earliest(observations):g}))"


def _earliest(observations: Observations) -> float:
    """An entry at zero has no logarithm. This time, well before any other, stands in for it."""
    cells = as_intervals(observations)
    times = np.r_[cells.left, cells.right, np.asarray(cells.entry)]
    return float(f"1e{math.floor(math.log10(times[times > 0].min())) - DECADES}")


def _log(x: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(x, 0))
