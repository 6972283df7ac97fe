"""The methods that every fitted distribution has, in the manner of `scipy.stats`."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..solver.spline import Array


def elementwise(function: Callable[[Array], Array], x: ArrayLike) -> Any:
    """Array in, array of the same shape out; a scalar for a scalar; NaN for NaN."""
    x = np.asarray(x, dtype=float)
    flat = x.reshape(-1)
    with np.errstate(all="ignore"):
        result = np.where(np.isnan(flat), np.nan, function(flat))
    return result.reshape(x.shape)[()]


class Distribution(ABC):
    _cure = 0.0  # the mass at +∞

    @abstractmethod
    def _logpdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _logcdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _logsf(self, x: Array) -> Array:
        """The log of the mass at finite points above x."""

    @abstractmethod
    def _quantile(self, below: Array, above: Array) -> Array:
        """The point with these masses at finite points below and above it."""

    @abstractmethod
    def _mean_and_variance(self) -> tuple[float, float]: ...

    @abstractmethod
    def support(self) -> tuple[float, float]:
        """The ends of the interval on which the density is positive."""

    def logpdf(self, x: ArrayLike) -> Any:
        """The logarithm of the density."""
        return elementwise(self._logpdf, x)

    def pdf(self, x: ArrayLike) -> Any:
        """The density."""
        return elementwise(lambda t: np.exp(self._logpdf(t)), x)

    def cdf(self, x: ArrayLike) -> Any:
        """P(X ≤ x) for finite x, accurate far into the left tail."""
        most = 1 - self._cure
        return elementwise(
            lambda t: np.where(t >= self.support()[1], most, np.minimum(np.exp(self._logcdf(t)), most)), x
        )

    def sf(self, x: ArrayLike) -> Any:
        """P(X > x), accurate far into the right tail."""
        return elementwise(
            lambda t: np.where(
                t <= self.support()[0], 1.0, np.minimum(np.exp(self._logsf(t)) + self._cure, 1.0)
            ),
            x,
        )

    def hazard(self, x: ArrayLike) -> Any:
        """pdf / sf, also where both underflow. It is infinite from where no mass is left."""

        def hazard(t: Array) -> Array:
            log_sf = np.logaddexp(self._logsf(t), np.log(self._cure))
            return np.where(log_sf == -np.inf, np.inf, np.exp(self._logpdf(t) - log_sf))

        return elementwise(hazard, x)

    def ppf(self, q: ArrayLike) -> Any:
        """The quantile function: NaN outside [0, 1]."""

        def ppf(level: Array) -> Array:
            most = 1 - self._cure
            inside = np.clip(np.nan_to_num(level), 0, most)
            result = np.where(level > most, np.inf, self._quantile(inside, most - inside))
            return np.where((level < 0) | (level > 1), np.nan, result)

        return elementwise(ppf, q)

    def rvs(
        self, size: int | tuple[int, ...] | None = None, rng: Any = None, *, random_state: Any = None
    ) -> Any:
        """Random draws. `rng` is a seed or a NumPy generator; `random_state` is SciPy's name for it."""
        return self._draw(size, np.random.default_rng(random_state if rng is None else rng))

    def _draw(self, size: int | tuple[int, ...] | None, rng: np.random.Generator) -> Any:
        return self.ppf(rng.random(size))

    def mean(self) -> float:
        return np.inf if self._cure else self._mean_and_variance()[0]

    def var(self) -> float:
        return np.inf if self._cure else self._mean_and_variance()[1]

    def std(self) -> float:
        return float(np.sqrt(self.var()))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the fit, with its data and any trace, as JSON that `load_fit` reads."""
        from . import storage  # which knows every kind of fit

        storage.write_atomically(path, storage.as_json(self))  # type: ignore[arg-type]
