"""A law is the mathematics of a distribution, on flat arrays that need no checking."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from scipy import special

from ..solver.measures.lebesgue import LEBESGUE, Reference
from ..solver.measures.measure import Measure
from ..solver.measures.smoothing import Smoothing
from ..solver.spline import Array, Spline

Shape = int | tuple[int, ...] | None


class Law(ABC):
    cure = 0.0  # the mass at +∞; the methods speak of the mass at finite points

    @abstractmethod
    def log_density(self, x: Array) -> Array: ...

    @abstractmethod
    def log_below(self, x: Array) -> Array: ...

    @abstractmethod
    def log_above(self, x: Array) -> Array: ...

    @abstractmethod
    def quantile(self, below: Array, above: Array) -> Array:
        """The point with these masses below and above it. The smaller of the two is used, for its digits."""

    @abstractmethod
    def support(self) -> tuple[float, float]: ...

    @abstractmethod
    def mean_and_variance(self) -> tuple[float, float]: ...

    def integrated_cdf(self, t: Array) -> Array:
        """By Gauss–Legendre rules between quantiles, for a law that has no formula for it."""
        scores = np.arange(-8, 8.1, 0.25)
        quantiles = self.quantile(
            (1 - self.cure) * special.ndtr(scores), (1 - self.cure) * special.ndtr(-scores)
        )
        edges = np.union1d(quantiles, np.linspace(quantiles[0], quantiles[-1], 200))
        nodes, weights = np.polynomial.legendre.leggauss(8)

        def between(start: Array, end: Array) -> Array:
            half = (end - start)[:, None] / 2
            x = start[:, None] + half * (1 + nodes)
            return (half * np.exp(self.log_below(x.ravel())).reshape(x.shape)) @ weights

        t = np.maximum(np.nan_to_num(t), edges[0])
        cell = edges.searchsorted(t, "right") - 1
        return np.append(0, between(edges[:-1], edges[1:]).cumsum())[cell] + between(edges[cell], t)

    def draw(self, size: Shape, rng: np.random.Generator) -> Any:
        levels, most = np.asarray(rng.random(size)), 1 - self.cure
        below = np.minimum(levels.reshape(-1), most)
        return np.where(levels > most, np.inf, self.quantile(below, most - below).reshape(levels.shape))[()]


class SplineLaw(Law):
    """The density exp(spline) against a reference measure."""

    def __init__(self, spline: Spline, reference: Reference = LEBESGUE, cure: float = 0.0) -> None:
        self.spline = spline
        self.measure = Measure(spline, reference)
        self.cure = cure

    def log_density(self, x: Array) -> Array:
        return self.measure.log_density(x)

    def log_below(self, x: Array) -> Array:
        return self.measure.log_cdf(x)

    def log_above(self, x: Array) -> Array:
        return self.measure.log_sf(x)

    def quantile(self, below: Array, above: Array) -> Array:
        return self.measure.quantile(below, above)

    def support(self) -> tuple[float, float]:
        return float(self.measure.edges[0]), float(self.measure.edges[-1])

    def mean_and_variance(self) -> tuple[float, float]:
        return self.measure.mean_and_variance

    def integrated_cdf(self, t: Array) -> Array:
        return self.measure.integrated_cdf(t)

    def smoothed(self, bandwidth: float) -> SmoothedLaw:
        return SmoothedLaw(self, bandwidth)


class SmoothedLaw(Law):
    """A draw is one from `plain`, plus `bandwidth` times a standard normal one."""

    def __init__(self, plain: SplineLaw, bandwidth: float) -> None:
        self.plain = plain
        self.bandwidth = bandwidth
        self.smoothing = Smoothing(plain.measure, bandwidth)
        self.cure = plain.cure

    def log_density(self, x: Array) -> Array:
        return self.smoothing.log_density(x)

    def log_below(self, x: Array) -> Array:
        return self.smoothing.log_tail(x, -1)

    def log_above(self, x: Array) -> Array:
        return self.smoothing.log_tail(x, 1)

    def quantile(self, below: Array, above: Array) -> Array:
        return self.smoothing.quantile(below, above)

    def support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def mode(self) -> float:
        return self.smoothing.mode()

    def mean_and_variance(self) -> tuple[float, float]:
        mean, variance = self.plain.mean_and_variance()
        return mean, variance + self.bandwidth**2

    def draw(self, size: Shape, rng: np.random.Generator) -> Any:
        return self.plain.draw(size, rng) + self.bandwidth * rng.standard_normal(size)
