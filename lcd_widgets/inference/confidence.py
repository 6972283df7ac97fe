"""`confidence_interval`: limits without resampling. The fit's model says which method serves, or why none does."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..fits.distribution import elementwise
from ..fits.fit import Fit, require_fit, solution_of, warn_unless_converged
from ..notes import collected, warn_caller
from ..observations import validation
from ..observations.axis import points_of
from ..solver.spline import Array
from .coarse_grid import coarse_grid
from .intervals.bootstrap_bands import Interval, checked_level, labelled
from .intervals.contradiction import contradiction
from .intervals.known_range import KnownRange
from .models.record import NoIntervalError
from .models.table import inference_for

AT_POINTS = ("cdf", "sf", "pdf", "ppf", "restricted_mean")
NUMBERS = ("mode", "mean", "cure")  # each is a method of `Inference`


def confidence_interval(
    fit: Fit, what: str, x: ArrayLike | None = None, *, confidence_level: float = 0.95
) -> Interval:
    """Confidence limits for a fit's curves and figures, without resampling.

    They hold at each point on its own, and assume that the model is right: see `check`.

    Parameters
    ----------
    fit : Fit
        The result of a ``fit_*`` function.
    what : {"cdf", "sf", "pdf", "ppf", "restricted_mean", "mode", "mean", "cure"}
        The first five need `x`. The restricted mean is that of min(X, x), for censored rows.
    x : array_like, optional
        Points on the data's axis or, for "ppf", probabilities.
    confidence_level : float, default 0.95
        How often the interval is meant to hold the truth.

    Returns
    -------
    Interval
        `low` and `high`, shaped like `x`. The limit of an outer quantile may be infinite, unless the fit has
        `bounds`; for lifetimes, which are durations or times with events of which none is negative, no limit is below
        zero. With `entry`, the limits are for the law of those who reached the earliest entry.

    Warns
    -----
    UserWarning
        If exact values lie on a grid that is coarse for their number, and the fit was not given `rounded`. Also
        if the data by themselves plainly contradict an interval for "cdf", "sf", "ppf" or "restricted_mean".

    Raises
    ------
    ValueError
        With the reason, where no interval is known to hold: for the density and the mode unless the fit is
        log-concave and its values exact, and for a mean that depends on a tail that was not seen.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> fit = lcd.fit_log_concave(lcd.example("gumbel25")["x"])
    >>> low, high = lcd.confidence_interval(fit, "ppf", 0.5)
    >>> print(low < fit.ppf(0.5) < high)
    True
    """
    require_fit(fit, "confidence_interval")
    warn_unless_converged(solution_of(fit))
    validation.choice(what, "what", AT_POINTS + NUMBERS)
    level = checked_level(confidence_level)
    if reason := solution_of(fit).no_intervals:
        raise NoIntervalError(reason)
    if (x is None) == (what in AT_POINTS):
        raise ValueError(
            f"An interval for {what!r} needs x, the places at which it is wanted." if x is None
            else f"An interval for {what!r} takes no x. The level is given as confidence_level=."
        )  # fmt: skip
    observations = solution_of(fit).observations
    interval = _interval(fit, what, x, level)
    if note := coarse_grid(observations):
        warn_caller(note, UserWarning)
    if x is not None and (note := doubt_of(fit, what, x, interval)):
        warn_caller(note, UserWarning)
    return labelled(interval, observations)


def doubt_of(fit: Fit, what: str, x: ArrayLike, interval: Any) -> str:
    """What to say beside these intervals if the data contradict one, or ""."""
    places = x if what == "ppf" else points_of(x, fit.unit)
    return contradiction(solution_of(fit).observations, what, places, interval)


def _interval(fit: Fit, what: str, x: ArrayLike | None, level: float) -> Interval:
    """The model's limits, cut to where values are known to lie."""
    model, known = inference_for(fit), KnownRange.of(solution_of(fit).observations)
    if x is None:
        limits = getattr(model, what)(level)
        return Interval(*map(float, limits if what == "cure" else known.values(limits)))
    if what == "ppf":
        ppf = model.limits(level).ppf
        return _shaped(lambda q: np.where((q >= 0) & (q <= 1), known.values(ppf(q)), np.nan), x)
    x = points_of(x, fit.unit)
    if what == "pdf":
        return _shaped(lambda t: known.density(t, model.density(t, level)), x)
    if what == "restricted_mean":
        return _shaped(lambda t: np.minimum(known.values(model.restricted_mean(t, level)), t), x)
    cdf = model.limits(level).cdf
    low, high = _shaped(lambda t: known.cdf(t, cdf(t)), x)
    return Interval(low, high) if what == "cdf" else Interval(1 - high, 1 - low)


def offered(fit: Fit, what: str, x: ArrayLike | None = None) -> Any:
    """The 95% interval for a page, or None where none holds."""
    try:
        with collected():  # the page says itself if the fit has not converged, and asks `doubt_of`
            return confidence_interval(fit, what, x)
    except NoIntervalError:
        return None


def _shaped(limits: Callable[[Array], Any], x: ArrayLike) -> Interval:
    """Both limits in the shape of x, from one call of `limits` on the flat points."""
    found: list[Array] = []

    def lower(flat: Array) -> Array:
        found.extend(limits(flat))
        return found[0]

    return Interval(elementwise(lower, x), elementwise(lambda _: found[1], x))


def limits_of(fit: Fit, level: float = 0.95) -> Any:
    return inference_for(fit).limits(level)
