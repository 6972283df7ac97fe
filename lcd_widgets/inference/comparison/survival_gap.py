"""The largest difference between the survival curves of two censored groups, and the log-rank test."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...fits.censored import fit_censored
from ...fits.turnbull import turnbull
from ...notes import collected
from ...solver.spline import Array
from ..resampling.groups import Group


def between(first: Group, second: Group, options: dict[str, Any]) -> tuple[float, float]:
    """The gap between the fits, and where it is reached."""
    with collected():  # a fit that is not unique is still a function of its rows, which is all the test needs
        curves = [_curve(group, options) for group in (first, second)]
    return largest_gap(curves, [np.r_[group.x, group.rows.right] for group in (first, second)])


def largest_gap(curves: list[Any], ends: list[Array]) -> tuple[float, float]:
    """Only at the rows' ends, and while both groups are followed: elsewhere a curve is the model's guess."""
    finite = [each[np.isfinite(each)] for each in ends]
    if not all(map(len, finite)):
        return 0.0, np.nan
    times = np.union1d(*finite)
    times = times[times <= min(each.max() for each in finite)]
    gaps = np.abs(curves[0].sf(times) - curves[1].sf(times))
    return float(gaps.max()), float(times[gaps.argmax()])


def _curve(group: Group, options: dict[str, Any]) -> Any:
    """Rows without a log-concave estimate, such as one event after all the censoring, get Turnbull's."""
    try:
        return fit_censored(group.observations, **options)
    except ValueError:
        return turnbull(group.observations)


def logrank(first: Group, second: Group) -> Any:
    """SciPy's test. None where it does not apply: it takes single right-censored rows, with some events."""
    from scipy import stats  # slow to import

    samples = []
    for group in (first, second):
        is_open = group.rows.right == np.inf
        right_censored = ((group.x == group.rows.right) | is_open) & np.isfinite(group.x)
        if group.listed is None or group.is_weighted or not right_censored.all():
            return None
        samples.append(stats.CensoredData.right_censored(group.x[group.listed], is_open[group.listed]))
    with np.errstate(all="ignore"):
        result = stats.logrank(*samples)
    return result if np.isfinite(result.pvalue) else None
