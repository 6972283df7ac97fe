"""Pointwise percentile bootstrap bands."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..fits import checks
from ..fits.fit import Fit
from ..fits.models import MODELS
from ..solver.spline import Array
from .curves import bare
from .resampling import Progress, Workers, draws_for, replicate

T = TypeVar("T")
CURVES = ("pdf", "cdf", "sf", "hazard", "ppf")


class Interval(NamedTuple):
    low: Any
    high: Any


def percentiles(values: Sequence[Any], confidence_level: float) -> Interval:
    """Order statistics, not interpolated: a hazard or a quantile may be infinite."""
    if not 0 < checks.number(confidence_level, "confidence_level") < 1:
        raise ValueError(
            f"confidence_level must lie between 0 and 1, such as 0.95, not {confidence_level!r}."
        )
    ordered = np.sort(values, axis=0)
    rank = max(int((len(ordered) + 1) * (1 - confidence_level) / 2 + 1e-9), 1)
    return Interval(ordered[rank - 1], ordered[-rank])


def until_it_exists(attempt: Callable[[np.random.Generator], T], rng: np.random.Generator) -> T:
    """A resample that has no estimate, such as one value repeated, is drawn again."""
    for _ in range(200):
        try:
            return attempt(rng)
        except ValueError:
            continue
    raise ValueError(
        "Hardly any resample of these data has an estimate. The bootstrap needs more observations."
    )


class Bootstrap:
    """What `bootstrap` returns."""

    def __init__(self, fits: list[Fit]) -> None:
        self._fits = fits

    def band(self, curve: str, x: ArrayLike, confidence_level: float = 0.95) -> Interval:
        """Limits at each x for "pdf", "cdf", "sf" or "hazard"; for "ppf", of the quantile at each level x."""
        checks.choice(curve, "curve", CURVES)
        return percentiles([getattr(fit, curve)(x) for fit in self._fits], confidence_level)

    def cure_interval(self, confidence_level: float = 0.95) -> Interval:
        """Limits for the cure fraction. Where `cure_range` is wide, they are for its upper end."""
        return percentiles([fit._cure for fit in self._fits], confidence_level)

    def __repr__(self) -> str:
        return f"<Bootstrap of {len(self._fits):,} fits>"


def bootstrap(
    fit: Fit, *, n_resamples: int = 999, rng: Any = None, workers: Workers = 1, progress: Progress = None
) -> Bootstrap:
    """Fit the same model to resamples of a fit's observations. The arguments are as in `tail_inflation_test`."""
    if not isinstance(fit, Fit):
        raise ValueError(f"bootstrap needs the result of a fit_* function, not a {type(fit).__name__}.")
    model, (columns, weights) = MODELS[fit._model], fit._observations()
    fitter = partial(model.function, **{name: fit._options[name] for name in model.parameters})
    attempt = partial(_refit, fitter, columns, weights / weights.sum(), draws_for(fit.n))
    return Bootstrap(replicate(partial(until_it_exists, attempt), n_resamples, rng, workers, progress))


def _refit(
    fitter: Callable[..., Fit], columns: tuple[Array, ...], shares: Array, n: int, rng: np.random.Generator
) -> Fit:
    return bare(fitter(*columns, rng.multinomial(n, shares)))
