"""A fit convolved with a normal distribution."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..solver.measures.smoothing import Smoothing
from ..solver.spline import Array
from .distribution import Distribution

if TYPE_CHECKING:
    from .fit import Fit


class SmoothedFit(Distribution):
    """What `fit.smoothed()` returns: a draw is one from the fit plus `bandwidth` times a standard normal one."""

    def __init__(self, fit: Fit, bandwidth: float) -> None:
        self._fit, self._cure = fit, fit._cure
        self._smoothing = Smoothing(fit._measure, bandwidth)

    @property
    def bandwidth(self) -> float:
        return self._smoothing.bandwidth

    def support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def mode(self) -> float:
        """Where the density is highest."""
        return self._mode

    @cached_property
    def _mode(self) -> float:
        return self._smoothing.mode()

    def _logpdf(self, x: Array) -> Array:
        return self._smoothing.log_density(x)

    def _logcdf(self, x: Array) -> Array:
        return self._smoothing.log_tail(x, -1)

    def _logsf(self, x: Array) -> Array:
        return self._smoothing.log_tail(x, 1)

    def _quantile(self, below: Array, above: Array) -> Array:
        return self._smoothing.quantile(below, above)

    def _mean_and_variance(self) -> tuple[float, float]:
        mean, variance = self._fit._mean_and_variance()
        return mean, variance + self.bandwidth**2

    def _draw(self, size: int | tuple[int, ...] | None, rng: np.random.Generator) -> Any:
        return self._fit._draw(size, rng) + self.bandwidth * rng.standard_normal(size)

    def __repr__(self) -> str:
        return f"<SmoothedFit: bandwidth={self.bandwidth:.6g}, of {self._fit!r}>"
