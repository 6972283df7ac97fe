"""`bootstrap`: the same model fitted to resamples of a fit's observations, and percentile bands from those."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..fits.distribution import Distribution
from ..fits.fit import Fit, require_fit, solution_of, warn_unless_converged
from ..fits.laws import Law
from ..notes import collected
from ..observations import validation
from ..observations.axis import masked_like, points_of, unmasked
from ..observations.observations import Observations
from .confidence import confidence_interval
from .intervals.bootstrap_bands import Interval, checked_level, labelled, percentiles, resampled, whose_law
from .intervals.late_entry import unseen_hazard
from .intervals.rounded_censoring import has_rounded_censoring
from .models.record import NoIntervalError
from .models.table import inference_for
from .resampling.replicates import Progress, Workers

CURVES = ("pdf", "cdf", "sf", "hazard", "ppf")
NEGLIGIBLE = 0.1  # an unseen mass, times √n: a fifth of the standard error at the median; chosen


class Bootstrap:
    """What `bootstrap` returns: the fits to the resamples, from which percentile intervals are read."""

    def __init__(self, fit: Fit, refits: list[tuple[Law, bool]]) -> None:
        self._fit = fit
        self._observations = solution_of(fit).observations
        self._laws = [law for law, _ in refits]
        self._lacks_events = any(silent for _, silent in refits)
        self._bias = _shared_bias(self._observations)

    def band(self, curve: str, x: ArrayLike, confidence_level: float = 0.95) -> Interval:
        """Pointwise percentile limits for a curve.

        Resamples share the fit's bias if few rows had entered before the first event, or if times of censoring were
        rounded. The band then takes in the limits of `confidence_interval`, and "pdf" and "hazard" are refused.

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
        if self._bias and curve in ("pdf", "hazard"):
            raise NoIntervalError(
                f'No band for {curve!r} is known to hold: {self._bias}. Those for "cdf", "sf" and "ppf" allow for that.'
            )
        points = unmasked(x if curve == "ppf" else points_of(x, self._fit.unit))
        band = percentiles(
            [getattr(Distribution(law), curve)(points) for law in self._laws], confidence_level
        )
        if self._bias:
            with collected():  # `bootstrap` has said if the fit has not converged
                low, high = confidence_interval(self._fit, curve, x, confidence_level=confidence_level)
            band = Interval(np.minimum(band.low, low), np.maximum(band.high, high))
        return labelled(Interval(*(masked_like(x, limit) for limit in band)), self._observations)

    def cure_interval(self, confidence_level: float = 0.95) -> Interval:
        """Percentile limits for the cure fraction. Where `cure_range` is wide, they are for its upper end.

        If events are so few that a resample has none, or the resamples share a bias as in `band`, the limits are
        those of the profile likelihood.

        Parameters
        ----------
        confidence_level : float, default 0.95
            The share of the resamples that lies between the limits.

        Returns
        -------
        Interval
            Two numbers.
        """
        if self._lacks_events or (self._bias and solution_of(self._fit).options["cure"] is True):
            limits = Interval(*inference_for(self._fit).cure(checked_level(confidence_level)))
        else:
            limits = percentiles([law.cure for law in self._laws], confidence_level)
        return labelled(limits, self._observations)

    def __repr__(self) -> str:
        whose = whose_law(self._observations)
        return f"<Bootstrap of {len(self._laws):,} fits{whose and '; '}{whose}>"


def _shared_bias(observations: Observations) -> str:
    """Why percentiles alone would not hold the truth; empty if the way of recording gives no such reason."""
    if unseen_hazard(observations) > NEGLIGIBLE / observations.size.n**0.5:
        return "few rows had entered before the first event, and no resample shows what share of the law lies there"
    if has_rounded_censoring(observations):
        return (
            "times of censoring were rounded, which moves the mass within the first cells in every resample"
        )
    return ""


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
    A resampled row keeps its entry, and a resample the rounding and the bounds.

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
    weights: Any = solution.observations.with_counts().weights
    attempt, finish = inference_for(fit).resampling(weights / weights.sum(), max(round(fit.n), 1))
    return Bootstrap(fit, resampled(attempt, finish, fit.n, n_resamples, rng, workers, progress))
