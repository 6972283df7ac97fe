"""The methods that every fitted distribution has, in the manner of `scipy.stats`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..observations.axis import masked_like, points_of, unmasked
from ..solver.spline import Array
from .laws import Law, Shape


def elementwise(function: Callable[[Array], Array], x: ArrayLike) -> Any:
    """Array in, array of the same shape out; a scalar for a scalar; NaN for NaN; masked where x is."""
    points = unmasked(x)
    flat = points.reshape(-1)
    with np.errstate(all="ignore"):
        result = np.where(np.isnan(flat), np.nan, function(flat))
    return masked_like(x, result.reshape(points.shape)[()])


def _log_share(own: Array, rest: Array) -> Array:
    """The log of a probability, given the logs of it and of its complement. Only the smaller has all its digits."""
    return np.where(own <= rest, own, np.log1p(-np.exp(rest)) + 0.0)  # adding zero turns −0 into 0


class Distribution:
    """A law, with the manners of a frozen distribution of `scipy.stats`."""

    def __init__(self, law: Law, unit: str | None = None) -> None:
        self._law = law
        self._unit = unit

    @property
    def unit(self) -> str | None:
        """The unit, such as "days", of all numbers on the data's axis if the data were durations; or None."""
        return self._unit

    def _at(self, function: Callable[[Array], Array], x: ArrayLike) -> Any:
        return elementwise(function, points_of(x, self.unit))

    def support(self) -> tuple[float, float]:
        """The interval on which the density is positive.

        Returns
        -------
        low, high : float
            Its ends, which may be infinite.
        """
        return self._law.support()

    def logpdf(self, x: ArrayLike) -> Any:
        """The logarithm of the density.

        Parameters
        ----------
        x : array_like
            Points on the data's axis. Durations are taken in `unit`, with a `ReadingWarning`.

        Returns
        -------
        float or ndarray
            Shaped like `x`; −∞ outside the support.

        Notes
        -----
        The log-concave fit to exact values ends at the smallest and the largest of them, since mass beyond would
        only lower the likelihood. A new value falls outside with probability 2/(n + 1), and gets −∞; so does the
        mean over a held-out sample that has one. To score held-out values, as in cross-validation, use
        ``fit.smoothed().logpdf(x)``, which is finite on the whole line, or within any `bounds`. Censored fits and
        mixtures can end too, and need a bandwidth: ``fit.smoothed(bandwidth)``.
        """
        return self._at(self._law.log_density, x)

    def pdf(self, x: ArrayLike) -> Any:
        """The density. With a cure fraction it integrates to ``1 - cure``.

        Parameters
        ----------
        x : array_like
            Points on the data's axis. Durations are taken in `unit`, with a `ReadingWarning`.

        Returns
        -------
        float or ndarray
            Shaped like `x`; zero outside the support.
        """
        return self._at(lambda t: np.exp(self._law.log_density(t)), x)

    def cdf(self, x: ArrayLike) -> Any:
        """The distribution function, accurate far into the left tail.

        Parameters
        ----------
        x : array_like
            Points on the data's axis. Durations are taken in `unit`, with a `ReadingWarning`.

        Returns
        -------
        float or ndarray
            P(X ≤ x), shaped like `x`. With a cure fraction it rises only to ``1 - cure``.
        """

        def cdf(t: Array) -> Array:
            most = 1 - self._law.cure
            return np.where(t >= self.support()[1], most, np.minimum(np.exp(self._law.log_below(t)), most))

        return self._at(cdf, x)

    def sf(self, x: ArrayLike) -> Any:
        """The survival function, accurate far into the right tail.

        Parameters
        ----------
        x : array_like
            Points on the data's axis. Durations are taken in `unit`, with a `ReadingWarning`.

        Returns
        -------
        float or ndarray
            P(X > x), shaped like `x`. With a cure fraction it falls only to `cure`.
        """

        def sf(t: Array) -> Array:
            above = np.exp(self._law.log_above(t)) + self._law.cure
            return np.where(t <= self.support()[0], 1.0, np.minimum(above, 1.0))

        return self._at(sf, x)

    def logcdf(self, x: ArrayLike) -> Any:
        """The logarithm of `cdf`, also where that underflows or rounds to one.

        Parameters
        ----------
        x : array_like
            Points on the data's axis. Durations are taken in `unit`, with a `ReadingWarning`.

        Returns
        -------
        float or ndarray
            Shaped like `x`; −∞ below the support.
        """
        return self._at(lambda t: _log_share(self._law.log_below(t), self._log_beyond(t)), x)

    def logsf(self, x: ArrayLike) -> Any:
        """The logarithm of `sf`, also where that underflows or rounds to one.

        Parameters
        ----------
        x : array_like
            Points on the data's axis. Durations are taken in `unit`, with a `ReadingWarning`.

        Returns
        -------
        float or ndarray
            Shaped like `x`; −∞ from where no mass is left.
        """
        return self._at(lambda t: _log_share(self._log_beyond(t), self._law.log_below(t)), x)

    def _log_beyond(self, t: Array) -> Array:
        """The log of the mass above t, with that of the cured."""
        return np.logaddexp(self._law.log_above(t), np.log(self._law.cure))

    def hazard(self, x: ArrayLike) -> Any:
        """The hazard rate, ``pdf / sf``, also where both underflow.

        Parameters
        ----------
        x : array_like
            Points on the data's axis. Durations are taken in `unit`, with a `ReadingWarning`.

        Returns
        -------
        float or ndarray
            Shaped like `x`; infinite from where no mass is left.
        """

        def hazard(t: Array) -> Array:
            log_sf = self._log_beyond(t)
            return np.where(log_sf == -np.inf, np.inf, np.exp(self._law.log_density(t) - log_sf))

        return self._at(hazard, x)

    def ppf(self, q: ArrayLike) -> Any:
        """The quantile function, which is the inverse of `cdf`.

        Parameters
        ----------
        q : array_like
            Probabilities.

        Returns
        -------
        float or ndarray
            Shaped like `q`; NaN outside [0, 1], and ∞ above ``1 - cure``.
        """

        def ppf(level: Array) -> Array:
            most = 1 - self._law.cure
            inside = np.clip(np.nan_to_num(level), 0, most)
            result = np.where(level > most, np.inf, self._law.quantile(inside, most - inside))
            return np.where((level < 0) | (level > 1), np.nan, result)

        return elementwise(ppf, q)

    def isf(self, q: ArrayLike) -> Any:
        """The inverse of `sf`. Unlike ``ppf(1 - q)``, it is accurate for the tiniest q.

        Parameters
        ----------
        q : array_like
            Probabilities of exceeding the result.

        Returns
        -------
        float or ndarray
            Shaped like `q`; NaN outside [0, 1], and ∞ below `cure`.
        """

        def isf(level: Array) -> Array:
            cure = self._law.cure
            inside = np.clip(np.nan_to_num(level), cure, 1)
            result = np.where(level < cure, np.inf, self._law.quantile(1 - inside, inside - cure))
            return np.where((level < 0) | (level > 1), np.nan, result)

        return elementwise(isf, q)

    def median(self) -> float:
        """The point with half of the probability on either side.

        Returns
        -------
        float
            Infinite if more than half are cured.
        """
        return float(self.ppf(0.5))

    def interval(self, confidence: ArrayLike) -> tuple[Any, Any]:
        """The central range of the distribution. For the uncertainty of a fit, see `confidence_interval`.

        Parameters
        ----------
        confidence : array_like
            The probability that a draw falls in the range, from 0 to 1.

        Returns
        -------
        low, high : float or ndarray
            Shaped like `confidence`, with equal probabilities below `low` and above `high`.
        """
        share = unmasked(confidence)
        if (wrong := (share < 0) | (share > 1)).any():
            raise ValueError(f"confidence must be from 0 to 1, such as 0.95, not {share[wrong][0]:g}.")
        tail = masked_like(confidence, (1 - share) / 2)
        return self.ppf(tail), self.isf(tail)

    def rvs(self, size: Shape = None, rng: Any = None, *, random_state: Any = None) -> Any:
        """Draw from the distribution.

        Parameters
        ----------
        size : int or tuple of int, optional
            The shape of the result. Without it, one number is drawn.
        rng : int or numpy.random.Generator, optional
            A seed or a generator.
        random_state : int or numpy.random.Generator, optional
            SciPy's older name for `rng`.

        Returns
        -------
        float or ndarray
            The draws. Those of the cured are ∞.
        """
        return self._law.draw(size, np.random.default_rng(random_state if rng is None else rng))

    def mean(self) -> float:
        """The expected value.

        Returns
        -------
        float
            Infinite if there is a cure fraction.
        """
        return np.inf if self._law.cure else self._law.mean_and_variance()[0]

    def restricted_mean(self, until: ArrayLike) -> Any:
        """The mean of min(X, until). For lifetimes, it is the area under the survival curve up to that time.

        Parameters
        ----------
        until : array_like
            The horizon. Within the follow-up, the result does not depend on a tail that was not seen.

        Returns
        -------
        float or ndarray
            Shaped like `until`.
        """
        law = self._law

        def mean(t: Array) -> Array:
            # Past the last of the mass only the cured add to it. Stopping there keeps the digits for a huge t.
            reached = np.minimum(t, law.quantile(np.array([1 - law.cure]), np.array([1e-17])))
            area = np.where(np.isfinite(reached), law.integrated_cdf(reached), 0.0)
            return reached - area + np.where(t > reached, law.cure and law.cure * (t - reached), 0.0)

        return self._at(mean, until)

    def var(self) -> float:
        """The variance. That of a log-concave fit is less than the data's.

        Returns
        -------
        float
            Infinite if there is a cure fraction.
        """
        return np.inf if self._law.cure else self._law.mean_and_variance()[1]

    def std(self) -> float:
        """The standard deviation.

        Returns
        -------
        float
            The square root of `var`.
        """
        return float(np.sqrt(self.var()))
