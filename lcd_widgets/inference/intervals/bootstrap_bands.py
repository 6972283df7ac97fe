"""Pointwise percentile bootstrap bands."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ...fits.censored import CensoredFit
from ...fits.distribution import Distribution
from ...fits.fit import Fit, require_fit, solution_of, warn_unless_converged
from ...fits.laws import Law, SplineLaw
from ...fits.log_concave import LogConcaveFit
from ...notes import warn
from ...observations import validation
from ...observations.door import points_of
from ...solver.log_concave.batch.loop import maximisers
from ...solver.spline import Array, Indices
from ..resampling.refits import batch_size
from ..resampling.replicates import Batched, Progress, Task, Workers, replicate
from . import cure_profile

T = TypeVar("T")
MOST_FAILED, FEWEST = 0.45, 5  # a share of resamples, and a number of observations; both are chosen
CURVES = ("pdf", "cdf", "sf", "hazard", "ppf")


class Interval(NamedTuple):
    """The limits of a confidence interval or band. It unpacks as ``low, high``.

    Attributes
    ----------
    low, high : float or ndarray
        Numbers, or arrays shaped like the points that were asked for.
    """

    low: Any
    high: Any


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


def until_it_exists(attempt: Callable[[np.random.Generator], T], rng: np.random.Generator) -> tuple[T, int]:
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


class Bootstrap:
    """What `bootstrap` returns: the fits to the resamples, from which percentile intervals are read."""

    def __init__(self, fit: Fit, refits: list[tuple[Law, bool]]) -> None:
        self._fit = fit
        self._laws = [law for law, _ in refits]
        self._lacks_events = any(silent for _, silent in refits)

    def band(self, curve: str, x: ArrayLike, confidence_level: float = 0.95) -> Interval:
        """Pointwise percentile limits for a curve.

        Parameters
        ----------
        curve : {"pdf", "cdf", "sf", "hazard", "ppf"}
            The method of the fit that the band is for.
        x : array_like
            Points on the data's axis or, for "ppf", probabilities.
        confidence_level : float, default 0.95
            The share of the resamples that lies between the limits.

        Returns
        -------
        Interval
            `low` and `high`, shaped like `x`.
        """
        validation.choice(curve, "curve", CURVES)
        x = x if curve == "ppf" else points_of(x, self._fit.unit)
        return percentiles([getattr(Distribution(law), curve)(x) for law in self._laws], confidence_level)

    def cure_interval(self, confidence_level: float = 0.95) -> Interval:
        """Percentile limits for the cure fraction. Where `cure_range` is wide, they are for its upper end.

        If events are so few that a resample has none, the limits are those of the profile likelihood.

        Parameters
        ----------
        confidence_level : float, default 0.95
            The share of the resamples that lies between the limits.

        Returns
        -------
        Interval
            Two numbers.
        """
        if self._lacks_events and isinstance(self._fit, CensoredFit):
            return Interval(*cure_profile.interval(self._fit, checked_level(confidence_level)))
        return percentiles([law.cure for law in self._laws], confidence_level)

    def __repr__(self) -> str:
        return f"<Bootstrap of {len(self._laws):,} fits>"


def bootstrap(
    fit: Fit, *, n_resamples: int = 999, rng: Any = None, workers: Workers = 1, progress: Progress = None
) -> Bootstrap:
    """Fit the same model to resamples of a fit's observations.

    Parameters
    ----------
    fit : Fit
        The result of a ``fit_*`` function.
    n_resamples : int, default 999
        The number of resamples.
    rng : int or numpy.random.Generator, optional
        A seed or a generator. A seed gives the same result whatever the workers.
    workers : int or callable, default 1
        A number of processes, −1 for one a core, or a function like `map`.
    progress : callable, optional
        Called as ``progress(done, total)``. An exception from it cancels the run.

    Returns
    -------
    Bootstrap
        With `band` and `cure_interval`.

    Notes
    -----
    No resample reaches beyond the observed range, so the bands cover poorly in the tails.
    `confidence_interval` does not have that fault.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> fit = lcd.fit_log_concave(lcd.example("gumbel25")["x"])
    >>> low, high = lcd.bootstrap(fit, n_resamples=99, rng=0).band("ppf", 0.5)
    >>> print(low < fit.ppf(0.5) < high)
    True
    """
    require_fit(fit, "bootstrap")
    solution = solution_of(fit)
    warn_unless_converged(solution)
    columns, weights = solution.observations()
    shares = weights / weights.sum()
    n = max(round(fit.n), 1)
    attempt: Task
    if isinstance(fit, LogConcaveFit):
        (points,) = columns
        attempt = partial(_counts, points, shares, n)
        finish = Batched(partial(_concave_refits, points), batch_size(len(points)))
    else:
        fitter = partial(solution.model.function, **solution.model.defining(solution.options))
        attempt = partial(_refit, fitter, columns, shares, n)
        finish = Batched(list, 1)
    return Bootstrap(fit, resampled(attempt, finish, fit.n, n_resamples, rng, workers, progress))


def _counts(points: Array, shares: Array, n: int, rng: np.random.Generator) -> Indices:
    """How often each point is drawn, if a density can be fitted to those."""
    counts = rng.multinomial(n, shares)
    (drawn,) = counts.nonzero()
    validation.require_span(points.item(drawn[0]), points.item(drawn[-1]), "a resample")
    return counts


def _concave_refits(points: Array, counts: list[Indices]) -> list[tuple[Law, bool]]:
    weights = np.array(counts) / counts[0].sum()
    splines = maximisers(np.broadcast_to(points, weights.shape), weights)
    return [(SplineLaw(spline), False) for spline in splines if spline]


def _refit(
    fitter: Callable[..., Fit], columns: tuple[Array, ...], shares: Array, n: int, rng: np.random.Generator
) -> tuple[Law, bool]:
    """Also says whether a cure fraction was to be estimated from no events."""
    solution = solution_of(fitter(*columns, rng.multinomial(n, shares)))
    return solution.law, solution.options.get("cure") is True and cure_profile.says_nothing(solution.data)
