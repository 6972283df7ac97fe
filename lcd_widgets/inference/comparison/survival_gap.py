"""The largest difference between the survival curves of two censored groups."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...fits.censored import fit_censored
from ...fits.turnbull import turnbull
from ...notes import collected
from ...observations.observations import Observations
from ...observations.recording import as_intervals
from ..resampling.groups import Group
from .common_start import common_start, survival_from


def between(first: Group, second: Group, options: dict[str, Any]) -> tuple[float, float]:
    """The gap between the fits, and where it is reached."""
    with collected():  # a fit that is not unique is still a function of its rows, which is all the test needs
        curves = [_curve(group, options) for group in (first, second)]
    return largest_gap(curves, [first.rows, second.rows])


def largest_gap(curves: list[Any], samples: list[Observations]) -> tuple[float, float]:
    """Only at the rows' ends, and while both groups are followed: elsewhere a curve is the model's guess."""
    ends = [np.r_[cells.left, cells.right] for cells in map(as_intervals, samples)]
    finite = [each[np.isfinite(each)] for each in ends]
    if not all(map(len, finite)):
        return 0.0, np.nan
    start = common_start(samples)
    times = np.union1d(*finite)
    times = times[(times >= start) & (times <= min(each.max() for each in finite))]
    if not len(times):
        return 0.0, np.nan
    gaps = np.abs(survival_from(curves[0], start, times) - survival_from(curves[1], start, times))
    return float(gaps.max()), float(times[gaps.argmax()])


def _curve(group: Group, options: dict[str, Any]) -> Any:
    """Rows without a log-concave estimate, such as one event after all the censoring, get Turnbull's."""
    try:
        return fit_censored(group.observations, **options)
    except ValueError:
        return turnbull(group.observations)
