"""The log-rank test, for any number of right-censored groups, whose rows may have entered late.

At each time of an event, the events are expected to fall on the groups in proportion to their numbers at risk. The
test adds up each group's observed less expected events, and scales them by their hypergeometric covariance.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...observations.observations import Observations
from ...solver.spline import Array


@dataclass(frozen=True, eq=False)
class LogRank:
    """The result of the log-rank test.

    Attributes
    ----------
    statistic : float
        χ². From `two_sample_test` it is the square root, which is positive if x had more events than expected.
    pvalue : float
        The chance of so large a statistic if all groups have the same hazard.
    df : int
        The degrees of freedom: one less than the groups that were at risk together.
    observed, expected : ndarray
        The events of each group.
    """

    statistic: float
    pvalue: float
    df: int
    observed: Array
    expected: Array


def right_censored(sample: Observations) -> bool:
    """Whether each row is a time of an event or of censoring."""
    return bool((np.isfinite(sample.left) & ((sample.left == sample.right) | (sample.right == np.inf))).all())


def at_risk(sample: Observations, times: Array) -> Array:
    """How many rows had entered before each time, and had not ended before it. Weights are taken as counts."""
    counts = _counts(sample)
    followed = _total_from(sample.left, counts, times)
    if sample.entry is None:
        return followed
    at_once = sample.entry == sample.right  # an event at its own entry was at risk for that moment
    entry = np.where(at_once, np.nextafter(sample.entry, -np.inf), sample.entry)
    return followed - _total_from(entry, counts, times)


def logrank(samples: Sequence[Observations]) -> LogRank | None:
    """None where it does not apply: it takes counts of right-censored rows, with some events."""
    samples = [sample.with_counts() for sample in samples]
    if not all(right_censored(each) and each.size.counted and not each.stated_size for each in samples):
        return None
    times = np.unique(
        np.concatenate([each.left[(each.left == each.right) & (_counts(each) > 0)] for each in samples])
    )
    events = np.array([_events(sample, times) for sample in samples])
    risk = np.array([at_risk(sample, times) for sample in samples])
    all_events, all_at_risk = events.sum(axis=0), risk.sum(axis=0)
    shares = risk / all_at_risk
    spread = all_events * (all_at_risk - all_events) / np.maximum(all_at_risk - 1, 1)
    covariance = -(shares * spread) @ shares.T
    np.fill_diagonal(covariance, (shares * (1 - shares)) @ spread)
    df = int(np.linalg.matrix_rank(covariance, rtol=1e-12))
    if not df:
        return None
    observed, expected = events.sum(axis=1), shares @ all_events
    excess = observed - expected
    statistic = float(excess @ np.linalg.pinv(covariance, rtol=1e-12) @ excess)
    return LogRank(statistic, float(special.chdtrc(df, statistic)), df, observed, expected)


def _counts(sample: Observations) -> Array:
    return np.ones(len(sample)) if sample.weights is None else sample.weights


def _events(sample: Observations, times: Array) -> Array:
    counts = _counts(sample)
    seen = (sample.left == sample.right) & (counts > 0)
    return np.bincount(times.searchsorted(sample.left[seen]), counts[seen], len(times)).astype(float)


def _total_from(places: Array, counts: Array, times: Array) -> Array:
    """The total count at or after each time."""
    order = places.argsort()
    return np.append(counts[order][::-1].cumsum()[::-1], 0.0)[places[order].searchsorted(times)]
