"""Running many replicates: the same results for a seed, however the work is shared out."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...fits.notebook_display import Shown
from ...notes import collected
from ...observations import validation
from ...solver.spline import Array
from .cores import usable_cores

Workers = int | Callable[..., Iterable[Any]]
Progress = Callable[[int, int], object] | None
Task = Callable[[np.random.Generator], Any]

PAGE_RESAMPLES = 999
LOOK = 10  # replicates between two looks at whether there are enough
MOST_PARCELS = 100  # of work for other processes, so that progress moves by a hundredth
MOST_DRAWS = 20_000_000  # in one replicate


class Batched(NamedTuple):
    """A task that is quicker on many replicates at once. It maps a list of inputs to a list of results."""

    run: Callable[[list[Any]], list[Any]]
    size: int  # the most that it should be given


@dataclass(frozen=True, eq=False)
class MonteCarloResult(Shown):
    """The result of a test whose p-value comes from resampling.

    Attributes
    ----------
    statistic : float
        The data's statistic. Large values speak against the hypothesis.
    pvalue : float
        (1 + the resamples with at least that statistic) / (1 + all resamples).
    null_distribution : ndarray
        The statistics of the resamples; read-only.
    """

    statistic: float
    pvalue: float
    null_distribution: Array = field(repr=False)


def as_extreme(statistic: float, null: Array) -> int:
    """How many of the resamples reach the statistic. Ties count, up to the fits' accuracy."""
    return int(np.count_nonzero(null >= statistic - 1e-9 * max(abs(statistic), 1)))


def pvalue_of(statistic: float, null: Array) -> float:
    """The observed sample counts as one of the draws."""
    return (1 + as_extreme(statistic, null)) / (1 + len(null))


def resamples_for(n: float, many: int = 10_000) -> int:
    """How many resamples a page takes: fewer once a sample has more than `many` observations."""
    return PAGE_RESAMPLES if n <= many else PAGE_RESAMPLES // 5


def draws_for(n: float) -> int:
    """The number of observations in a replicate of a sample of size n."""
    if n > MOST_DRAWS:
        raise ValueError(
            f"The weights count {n:,.0f} observations, too many to simulate; the limit is {MOST_DRAWS:,}. "
            "If they are not counts, divide them by their sum."
        )
    return max(round(n), 1)


def replicate(
    task: Task | Batched,
    n_resamples: int,
    rng: Any,
    workers: Workers,
    progress: Progress,
    enough: Callable[[list[Any]], bool] | None = None,
) -> list[Any]:
    """Call `task` with a random generator of its own for each replicate; or, if batched, with a list.

    `progress(done, total)` is called along the way; an exception from it stops the run. So does
    `enough(results)`, which is asked after every `LOOK` replicates, however they are shared out.
    """
    total = validation.count(n_resamples, "n_resamples")
    entropy = np.random.default_rng(rng).integers(2**63, size=2).tolist()
    batched = task if isinstance(task, Batched) else Batched(partial(_one_by_one, task), 1)
    # A worker is handed whole batches, so that these are the same whatever the workers.
    wanted = 1 if workers == 1 else LOOK if enough else math.ceil(total / MOST_PARCELS)
    size = batched.size * math.ceil(wanted / batched.size)
    parcels = [range(start, min(start + size, total)) for start in range(0, total, size)]
    results: list[Any] = []
    with _mapper(workers) as mapper:
        for outcome in mapper(partial(_parcel, batched, entropy), parcels):
            parcel = outcome.result() if hasattr(outcome, "result") else outcome  # Dask returns futures
            for result in parcel:
                results.append(result)
                if progress:
                    progress(len(results), total)
                if enough and len(results) % LOOK == 0 and enough(results):
                    return results
    return results


def _one_by_one(task: Task, rngs: list[np.random.Generator]) -> list[Any]:
    return [task(rng) for rng in rngs]


def _parcel(task: Batched, entropy: list[int], numbers: range) -> list[Any]:
    # NumPy cuts a list of seeds into words of 32 bits. It is quicker to do that once for all replicates.
    words = [word for seed in entropy for word in _words(seed)]
    seeds = np.array([[*words, number] for number in numbers], dtype=np.uint32)
    results = []
    with collected():  # a replicate's warnings are not about the user's data
        for start in range(0, len(seeds), task.size):
            results += task.run([np.random.default_rng(seed) for seed in seeds[start : start + task.size]])
    return results


def _words(seed: int) -> list[int]:
    """The lower word of a seed of 64 bits, and the upper one unless it is zero."""
    upper, lower = divmod(seed, 2**32)
    return [lower, upper] if upper else [lower]


@contextmanager
def _mapper(workers: Workers) -> Iterator[Callable[..., Iterable[Any]]]:
    if callable(workers):
        yield workers
        return
    name = "workers, unless −1 or a map function,"
    count = usable_cores() if workers == -1 else validation.count(workers, name)
    if count == 1:
        yield map
        return
    pool = ProcessPoolExecutor(count)
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)
