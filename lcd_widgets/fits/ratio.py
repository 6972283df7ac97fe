"""Maximum-likelihood fits whose log-ratio to a reference distribution is convex."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..solver.measures.measure import quietly
from ..solver.measures.tilted import Gamma, Gaussian
from ..solver.ratio import setting as ratio
from ..solver.sample import Sample
from ..solver.spline import Array
from ..solver.steps import run
from . import checks
from .distribution import elementwise
from .fit import SampleFit
from .observations import sample_of

METHODS = ("active-set", "textbook")
GREATEST_HEIGHT = 1e8  # of the reference's log-density at the data: beyond it, half of the digits cancel


class RatioFit(SampleFit):
    """What `fit_gaussian_ratio` and `fit_gamma_ratio` return."""

    _reference: Gaussian | Gamma

    def log_ratio(self, x: ArrayLike) -> Any:
        """The logarithm of the fitted density over the reference density (θ)."""
        return elementwise(self._spline.__call__, x)

    @cached_property
    def log_likelihood_ratio(self) -> float:
        """The weighted mean of `log_ratio` over the observations."""
        return self._sample.average(self._spline.__call__)

    @cached_property
    def log_likelihood(self) -> float:
        """The weighted mean log-density of the observations. A zero among gamma data can make it infinite."""
        return self.log_likelihood_ratio + self._sample.average(quietly(self._reference.log_density))

    def _gain(self, t: Array) -> Array:
        return self._setting().gain(self._spline, t)

    def _setting(self) -> ratio.Ratio:
        return ratio.Ratio(Sample(self._sample.points, self._sample.weights), self._reference)

    def _particulars(self) -> dict[str, str]:
        return {
            "log-likelihood ratio": f"{self.log_likelihood_ratio:.8g} per observation",
            "reference": self._against,
        }

    @property
    def _against(self) -> str:
        raise NotImplementedError


class GaussianRatioFit(RatioFit):
    _model = "gaussian-ratio"
    _title = "Gaussian tail inflation"

    @cached_property
    def _reference(self) -> Gaussian:  # type: ignore[override]
        return Gaussian(self._options["loc"], self._options["scale"])

    @property
    def _against(self) -> str:
        return f"N({self._options['loc']:.10g}, {self._options['scale']:.6g}²)"


class GammaRatioFit(RatioFit):
    _model = "gamma-ratio"
    _title = "Gamma tail inflation"

    @cached_property
    def _reference(self) -> Gamma:  # type: ignore[override]
        return Gamma(self._options["shape"], self._options["rate"])

    @property
    def _against(self) -> str:
        return f"Gamma(shape {self._options['shape']:.6g}, rate {self._options['rate']:.6g})"


def fit_gaussian_ratio(
    x: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    loc: float = 0.0,
    scale: float = 1.0,
    method: str = "active-set",
    trace: bool = False,
) -> GaussianRatioFit:
    """Fit the density of greatest likelihood whose log-ratio to N(loc, scale²) is convex.

    Every mixture of normal distributions with at least that scale has such a ratio. `weights`, `method`
    ("active-set" or "textbook") and `trace` are as in `fit_log_concave`.
    """
    options = {
        "loc": checks.number(loc, "loc"),
        "scale": checks.number(scale, "scale", positive=True),
        "method": checks.choice(method, "method", METHODS),
    }
    sample, size = sample_of(checks.column(x, "x"), weights)
    setting = _setting(sample, Gaussian(float(loc), float(scale)), "loc and scale")
    steps = run(ratio.solve(setting, textbook=method == "textbook"), keep=trace)
    fit = GaussianRatioFit(steps, sample, size, options, traced=trace)
    fit._warn_unless_converged("Check that loc and scale suit the data.")
    return fit


def fit_gamma_ratio(
    x: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    shape: float,
    rate: float = 1.0,
    method: str = "active-set",
    trace: bool = False,
) -> GammaRatioFit:
    """Fit the density of greatest likelihood whose log-ratio to Gamma(shape, rate) is convex and never falls.

    For χ² statistics with k degrees of freedom, `shape` is k/2 and `rate` is 1/2. `weights`, `method`
    ("active-set" or "textbook") and `trace` are as in `fit_log_concave`.
    """
    options = {
        "shape": checks.number(shape, "shape", positive=True),
        "rate": checks.number(rate, "rate", positive=True),
        "method": checks.choice(method, "method", METHODS),
    }
    x = checks.column(x, "x")
    if (negative := x < 0).any():
        raise ValueError(
            f"x has a negative value, {x[negative.argmax()]:g}, in {checks.row_name(negative.argmax())}, but a "
            "gamma distribution has none. For signed statistics use the Gaussian reference, or square them."
        )
    sample, size = sample_of(x, weights)
    setting = _setting(sample, Gamma(float(shape), float(rate)), "shape and rate")
    steps = run(ratio.solve(setting, textbook=method == "textbook"), keep=trace)
    fit = GammaRatioFit(steps, sample, size, options, traced=trace)
    fit._warn_unless_converged("Check that shape and rate suit the data.")
    return fit


def _setting(sample: Sample, reference: Gaussian | Gamma, parameters: str) -> ratio.Ratio:
    low, high, deviation = sample.points.item(0), sample.points.item(-1), reference.deviation
    if not max(checks.NARROWEST, 1e-14 * max(-low, high)) <= deviation <= checks.WIDEST:
        raise ValueError(
            f"With this {parameters} the reference has a standard deviation of {deviation:g}, which floating point "
            f"cannot work with for data from {low:g} to {high:g}. Check them, or change the units."
        )
    with np.errstate(over="ignore"):
        setting = ratio.Ratio(sample, reference)
    if not setting.height <= GREATEST_HEIGHT:
        raise ValueError(
            f"x runs from {low:g} to {high:g}, too far from the reference for their ratio to be computed. "
            f"Choose {parameters} so that the reference describes the bulk of the data."
        )
    return setting
