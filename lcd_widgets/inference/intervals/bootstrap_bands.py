"""Percentile limits, and the resampling that the bootstraps of a fit and of an ROC curve share."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...notes import warn
from ...observations import validation
from ...observations.observations import Observations
from ...observations.recording import statements
from ..resampling.replicates import Batched, Task, replicate

MOST_FAILED = 0.45  # the share of resamples without an estimate that earns a warning; chosen
FEWEST = 5  # observations, likewise


class Interval(NamedTuple):
    """The limits of a confidence interval or band. It unpacks as ``low, high``.

    Attributes
    ----------
    low, high : float or ndarray
        Numbers, or arrays shaped like the points that were asked for.
    """

    low: Any
    high: Any


class ConditionalInterval(Interval):
    """An interval that says, when it is shown, whose law it is about."""

    whose = ""

    def __repr__(self) -> str:
        return f"{Interval(*self)!r}  # {self.whose}"


def whose_law(observations: Observations) -> str:
    """Empty, unless the rows have entries."""
    return statements(observations).get("delayed entry", "")


def labelled(interval: Interval, observations: Observations) -> Interval:
    if not (whose := whose_law(observations)):
        return interval
    conditional = ConditionalInterval(*interval)
    conditional.whose = whose
    return conditional


def checked_level(confidence_level: float) -> float:
    if not 0 < validation.number(confidence_level, "confidence_level") < 1:
        raise ValueError(
            f"confidence_level must lie between 0 and 1, such as 0.95, not {confidence_level!r}."
        )
    return float(confidence_level)


def percentiles(values: Sequence[Any], confidence_level: float) -> Interval:
    """Order statistics, not interpolated: a hazard or a quantile may be infinite."""
    confidence_level = checked_level(confidence_level)
    ordered = np.sort(values, axis=0)
    rank = max(int((len(ordered) + 1) * (1 - confidence_level) / 2 + 1e-9), 1)
    return Interval(ordered[rank - 1], ordered[-rank])


def until_it_exists(attempt: Task, rng: np.random.Generator) -> tuple[Any, int]:
    """A resample that has no estimate, such as one value repeated, is drawn again. Also says how often."""
    for failures in range(200):
        try:
            return attempt(rng), failures
        except ValueError:
            continue
    raise ValueError(
        "Hardly any resample of these data has an estimate. The bootstrap needs more observations."
    )


def _attempts(attempt: Task, finish: Batched, rngs: list[np.random.Generator]) -> list[tuple[Any, int]]:
    drawn, failures = zip(*(until_it_exists(attempt, rng) for rng in rngs), strict=True)
    return list(zip(finish.run(list(drawn)), failures, strict=True))


def resampled(attempt: Task, finish: Batched, n: float, *effort: Any) -> list[Any]:
    """For a bootstrap function to call. `effort` are the last arguments of `replicate`.

    `attempt` goes far enough with one resample to know that it has an estimate, and `finish` does the rest.
    """
    task = Batched(partial(_attempts, attempt, finish), finish.size)
    results, failures = zip(*replicate(task, *effort), strict=True)
    failed = sum(failures) / (sum(failures) + len(results))
    if failed > MOST_FAILED or n < FEWEST:
        warn(
            f"The bootstrap's intervals are too narrow for these data: of the resamples of {n:.0f} observations, "
            f"{failed:.0%} have no estimate, and the others can hardly differ. More observations are needed.",
            UserWarning,
            3,
        )
    return list(results)
