"""What an examination of a fit comes back with, and how its statistics become one p-value."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...solver.spline import Array
from ..resampling.replicates import Batched, MonteCarloResult, Progress, Task, Workers, as_extreme, replicate

LEVEL = 0.05
CAUTION = 1.4  # without it, shapes on the border of log-concavity raise up to 7.5% of false alarms
ENOUGH = 10  # resamples as extreme as the data, after which more would not change the verdict


@dataclass(frozen=True)
class Finding:
    """A place at which the data and the fit disagree.

    Attributes
    ----------
    low, high : float
        The stretch of the data's axis; both are the same for a heap at one value.
    text : str
        What is wrong there, in a sentence.
    kind : str
        "heap", "spike", "hole", "second group", "heavy tail", "reference" or "misfit".
    """

    low: float
    high: float
    text: str
    kind: str


class Examination(NamedTuple):
    test: MonteCarloResult | None  # None where no valid one is known
    findings: list[Finding]
    remark: str = ""  # how the data were taken, or why there is no test


class Effort(NamedTuple):
    """The arguments of `replicate` that a user may give."""

    n_resamples: int
    rng: Any
    workers: Workers
    progress: Progress


def combined(statistics: Array, shares: Array) -> MonteCarloResult:
    """One test from several statistics (columns), of the data (the first row) and of resamples (the others).

    Every row gets a p-value for each statistic, by its rank among all rows. Each is divided by that statistic's
    share of the level, and the least counts. The data are treated as any other row, so their rank is a valid p-value.
    """
    ordered, count = np.sort(statistics, axis=0), len(statistics)
    margin = 1e-9 * np.maximum(np.abs(statistics), 1e-3)  # ties, up to the fits' accuracy
    reached = [
        count - each.searchsorted(own) for each, own in zip(ordered.T, (statistics - margin).T, strict=True)
    ]
    scores = -np.log10(np.min(np.transpose(reached) / count / shares, axis=1))
    return cautious(float(scores[0]), scores[1:])


def cautious(statistic: float, null: Array) -> MonteCarloResult:
    """Resamples come from an estimate, not from the truth, and so the plain p-value is somewhat too small."""
    share = 1 - (1 - as_extreme(statistic, null) / len(null)) ** CAUTION
    return MonteCarloResult(statistic, (1 + len(null) * share) / (1 + len(null)), null)


def simulated(
    observed: Array, task: Task | Batched, shares: Array, effort: Effort
) -> tuple[MonteCarloResult, Array]:
    """The combined test of the data's statistics, and those that `task` gave, with a row for each resample.

    It stops early as Besag and Clifford do (Biometrika 78, 1991): data that fit need only a few dozen resamples.
    """

    def is_settled(drawn: list[Array]) -> bool:
        test = combined(np.array([observed, *drawn]), shares)
        return as_extreme(test.statistic, test.null_distribution) >= ENOUGH and test.pvalue > 3 * LEVEL

    null = np.array(replicate(task, *effort, enough=is_settled))
    return combined(np.vstack((observed, null)), shares), null
