"""`confidence_interval`: which method serves which fit, and why some have none."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...fits.distribution import elementwise
from ...fits.fit import Fit, require_fit, solution_of, warn_unless_converged
from ...fits.log_concave import ConcaveFit
from ...notes import collected
from ...observations import validation
from ...observations.door import points_of
from ...solver.log_concave.setting import LogConcave
from ...solver.measures.measure import quietly
from ...solver.spline import Array
from ..resampling.surrogate_truth import relaxed
from . import cure_profile, density
from .bootstrap_bands import Interval, checked_level
from .censored import RowLimits
from .limits import ValueLimits
from .mean import mean_limits

AT_POINTS = ("cdf", "sf", "pdf", "ppf", "restricted_mean")
NUMBERS = ("mode", "mean", "cure")


class NoIntervalError(ValueError):
    """No interval is known to hold."""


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
        `low` and `high`, shaped like `x`. The limit of an outer quantile may be infinite.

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
    if x is None:
        return Interval(*map(float, {"mode": _mode, "mean": _mean, "cure": _cure}[what](fit, level)))
    x = x if what == "ppf" else points_of(x, fit.unit)
    if what in ("cdf", "sf", "ppf"):
        limits = limits_of(fit, level)
        if what == "ppf":
            return _shaped(lambda q: np.where((q >= 0) & (q <= 1), limits.ppf(q), np.nan), x)
        low, high = _shaped(limits.cdf, x)
        return Interval(low, high) if what == "cdf" else Interval(1 - high, 1 - low)
    method = _density if what == "pdf" else _restricted_mean
    return _shaped(lambda t: method(fit, t, level), x)


def offered(fit: Fit, what: str, x: ArrayLike | None = None) -> Any:
    """The 95% interval for a page, or None where none holds."""
    try:
        with collected():  # the page says itself if the fit has not converged
            return confidence_interval(fit, what, x)
    except NoIntervalError:
        return None


def _shaped(limits: Callable[[Array], Any], x: ArrayLike) -> Interval:
    found: list[Array] = []

    def lower(flat: Array) -> Array:
        found.extend(limits(flat))
        return found[0]

    return Interval(elementwise(lower, x), elementwise(lambda _: found[1], x))


def limits_of(fit: Fit, level: float = 0.95) -> Any:
    solution, risk = solution_of(fit), (1 - level) / 2
    if solution.model.data.censored:
        return RowLimits(fit, solution.data, fit.n, risk)
    return ValueLimits(fit, fit.n, solution.data.points[0], solution.data.points[-1], risk)


def _require_concave_values(fit: Fit, what: str) -> None:
    if solution_of(fit).model.data.censored or not isinstance(fit, ConcaveFit):
        raise NoIntervalError(
            f"No interval for the {what} is known to hold, except for a log-concave fit to exact values. "
            'Those for "cdf", "sf" and "ppf" do.'
        )


@quietly
def _density(fit: Fit, x: Array, level: float) -> tuple[Array, Array]:
    _require_concave_values(fit, "density")
    solution = solution_of(fit)
    laws = [solution.law, relaxed(LogConcave(solution.data), solution.spline, fit.n)]
    return density.density_limits(laws, fit.n, x, level)


def _mode(fit: Any, level: float) -> tuple[float, float]:
    _require_concave_values(fit, "mode")
    return density.mode_limits(fit.knots, fit.mode(), level)


def _mean(fit: Fit, level: float) -> tuple[float, float]:
    solution = solution_of(fit)
    if not solution.model.data.censored:
        if fit.n < 2 or len(solution.data.points) < 2:
            raise NoIntervalError("An interval for the mean needs at least two different values.")
        return mean_limits(solution.data, fit.n, (1 - level) / 2)
    if len(solution.data.open):
        raise NoIntervalError(
            "No interval for the mean can hold: some rows are open to the right, so it depends on a tail that "
            'was not seen. Ask for the median ("ppf" at 0.5) or for the "restricted_mean".'
        )
    low, high = _restricted_mean(fit, solution.data.ends[-1:], level)
    return low[0], high[0]


def _restricted_mean(fit: Fit, horizons: Array, level: float) -> tuple[Array, Array]:
    solution = solution_of(fit)
    if not solution.model.data.censored:
        raise NoIntervalError(
            'The restricted mean is for censored rows. For exact values ask for the "mean".'
        )
    if solution.data.left.min(initial=0) == -np.inf:
        raise NoIntervalError(
            "No interval for a mean can hold: some rows are open to the left, so it depends on a tail that was "
            "not seen. If the values cannot be negative, use 0 for left instead of −∞."
        )
    limits = limits_of(fit, level)
    if (horizons > limits.horizon).any():
        raise NoIntervalError(
            f"No interval for the restricted mean can hold beyond {limits.horizon:g}: too few rows were followed "
            "for longer."
        )
    low, high = np.reshape([limits.restricted_mean(each) for each in horizons.tolist()], (-1, 2)).T
    return low, high


def _cure(fit: Any, level: float) -> tuple[float, float]:
    if not solution_of(fit).model.data.censored or solution_of(fit).options["cure"] is not True:
        raise NoIntervalError("This fit does not estimate a cure fraction. Use fit_censored with cure=True.")
    return cure_profile.interval(fit, level)
