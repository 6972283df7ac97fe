"""Maximum-likelihood fits whose log-ratio to a reference distribution is convex."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainc, gammaincinv, ndtr

from ..notes import collected, warn_of_reading
from ..observations import validation
from ..observations.door import exact_observations
from ..observations.observations import Observations
from ..solver.measures.measure import quietly
from ..solver.measures.tilted import Gamma, Gaussian
from ..solver.ratio import setting as ratio
from ..solver.ratio.gamma import GammaRatio
from ..solver.ratio.gaussian import GaussianRatio
from ..solver.sample import Sample
from ..solver.steps import Step, run
from .fit import Fit, warn_unless_converged
from .laws import Law
from .model import Method, Model, Parameter, Type
from .solution import Solution
from .solver_data import VALUES, pooled_as, sample_of, without_sums

METHODS = {"active-set": Method("Fast"), "textbook": Method("Textbook", taught_up_to=10_000)}
PEAK_WIDTH = 0.6  # over the distance between the quartiles: 0.74 for a normal density, 0.57 for t₃
GREATEST_HEIGHT = 1e8  # of the reference's log-density at the data: beyond it, half of the digits cancel
UNLIKELY = (
    0.001  # the reference's chance of putting all values between 0 and 1, below which they are p-values
)


class RatioSolution(Solution):
    takes_bounds = False
    from_pvalues: ClassVar[str]  # how to turn p-values into values that suit it

    @property
    def reference(self) -> Gaussian | Gamma:
        raise NotImplementedError

    @property
    def against(self) -> str:
        """The reference, in words."""
        raise NotImplementedError

    def setting_for(self, sample: Sample, reference: Any) -> ratio.Ratio:
        """The same kind of problem, for other data and another reference of the family."""
        raise NotImplementedError

    def moved(self, shift: float, stretch: float) -> dict[str, Any]:
        """The arguments for the reference after a stretch and a shift, to three digits of its spread."""
        raise NotImplementedError

    @property
    def centre(self) -> float:
        """A place at which there is hardly any signal."""
        raise NotImplementedError

    def null_cdf(self, x: float) -> float:
        """The reference's distribution function."""
        raise NotImplementedError

    def looks_like_pvalues(self) -> bool:
        """Whether all values lie between 0 and 1, though the reference would hardly put them there."""
        points = self.data.points
        if points[0] < 0 or points[-1] > 1:
            return False
        return (self.null_cdf(1) - self.null_cdf(0)) ** min(len(points), self.size.n) < UNLIKELY

    @cached_property
    def log_null_share(self) -> float:
        """If the share π₀ comes from the reference, then exp θ ≥ π₀, with equality where there is no signal.

        The least value of θ would be too noisy: it finds 4% of signal in pure noise.
        """
        return min(float(self.spline(self.centre)), 0.0)

    def setting(self) -> ratio.Ratio:
        setting = self.setting_for(without_sums(self.data), self.reference)
        if self.method != "textbook":
            setting.heed_smaller_gains()
        return setting

    def refitter(self) -> Callable[[Sample], Law]:
        return partial(_unremarked, super().refitter())

    def solve(self, trace: bool) -> list[Step]:
        return run(ratio.solve(_setting(self), textbook=self.method == "textbook"), keep=trace)

    @cached_property
    def log_likelihood_ratio(self) -> float:
        return self.data.average(self.spline.__call__)

    def log_likelihood(self) -> float:
        """A zero among gamma data can make it infinite."""
        return self.log_likelihood_ratio + self.data.average(quietly(self.reference.log_density))


def _unremarked(refit: Callable[[Sample], Law], sample: Sample) -> Law:
    with collected():  # the first fit has said if these look like p-values
        return refit(sample)


class GaussianSolution(RatioSolution):
    from_pvalues = (
        "Convert them to z-scores, whose reference is N(0, 1): scipy.stats.norm.isf(p) if they are one-sided, and "
        "norm.isf(p / 2) times the sign of the effect if they are two-sided."
    )

    def null_cdf(self, x: float) -> float:
        return float(ndtr((x - self.options["loc"]) / self.options["scale"]))

    def setting_for(self, sample: Sample, reference: Gaussian) -> ratio.Ratio:
        return GaussianRatio(sample, reference)

    @property
    def reference(self) -> Gaussian:
        return Gaussian(self.options["loc"], self.options["scale"])

    def moved(self, shift: float, stretch: float) -> dict[str, Any]:
        return _tidy(self.options["loc"] + shift, self.options["scale"] * stretch)

    @property
    def centre(self) -> float:
        return self.options["loc"]

    @property
    def against(self) -> str:
        return f"N({self.options['loc']:.10g}, {self.options['scale']:.6g}²)"


class GammaSolution(RatioSolution):
    from_pvalues = "Convert them to χ² statistics, scipy.stats.chi2.isf(p, 1), with shape 0.5 and rate 0.5."

    def null_cdf(self, x: float) -> float:
        return float(gammainc(self.options["shape"], self.options["rate"] * x))

    def setting_for(self, sample: Sample, reference: Gamma) -> ratio.Ratio:
        return GammaRatio(sample, reference)

    @property
    def reference(self) -> Gamma:
        return Gamma(self.options["shape"], self.options["rate"])

    def moved(self, shift: float, stretch: float) -> dict[str, Any]:
        return {"shape": self.options["shape"], "rate": float(f"{self.options['rate'] / stretch:.3g}")}

    @property
    def centre(self) -> float:
        """The lower quartile."""
        return float(gammaincinv(self.options["shape"], 0.25)) / self.options["rate"]

    @property
    def against(self) -> str:
        return f"Gamma(shape {self.options['shape']:.6g}, rate {self.options['rate']:.6g})"


def _tidy(loc: float, scale: float) -> dict[str, Any]:
    decimals = 2 - math.floor(math.log10(scale))
    return {"loc": round(loc, decimals) + 0.0, "scale": round(scale, decimals)}


def _narrow_reference(solution: Solution) -> list[dict[str, Any]]:
    """For heavy tails. The ratio is convex only if the reference is no wider than the data's peak."""
    lower, median, upper = solution.data.quantiles(np.array([0.25, 0.5, 0.75])).tolist()
    suits = lower < upper and not isinstance(solution, GaussianSolution)
    return [_tidy(median, PEAK_WIDTH * (upper - lower))] if suits else []


class RatioFit(Fit):
    """A fit whose density is a reference's times exp θ, with θ convex, and straight between `knots`."""

    _solution: RatioSolution

    def log_ratio(self, x: ArrayLike) -> Any:
        """θ: the logarithm of the fitted density over the reference's.

        Parameters
        ----------
        x : array_like
            Points on the data's axis.

        Returns
        -------
        float or ndarray
            Shaped like `x`; positive where the fit is denser than the reference.
        """
        return self._at(self._solution.spline.__call__, x)

    @property
    def log_likelihood_ratio(self) -> float:
        """The weighted mean of `log_ratio` over the observations."""
        return self._solution.log_likelihood_ratio

    @property
    def signal_share(self) -> float:
        """The estimated share of the data that does not come from the reference.

        It assumes that no signal lies at the reference's centre, and so errs on the low side. It also assumes
        that the reference is right: see `check`.
        """
        return -math.expm1(self._solution.log_null_share) + 0.0

    def local_fdr(self, x: ArrayLike) -> Any:
        """The local false discovery rate: the probability that a value at x comes from the reference.

        Parameters
        ----------
        x : array_like
            Points on the data's axis.

        Returns
        -------
        float or ndarray
            Shaped like `x`, between 0 and 1. It makes the assumptions of `signal_share`.
        """
        return np.exp(np.minimum(self._solution.log_null_share - self.log_ratio(x), 0))

    def _particulars(self) -> dict[str, str]:
        return {
            "log-likelihood ratio": f"{self.log_likelihood_ratio:.8g} per observation",
            "reference": self._solution.against,
            "share of signal": f"{self.signal_share:.1%}",
        }


class GaussianRatioFit(RatioFit):
    """What `fit_gaussian_ratio` returns: a normal density times exp θ, with θ convex."""


class GammaRatioFit(RatioFit):
    """What `fit_gamma_ratio` returns: a gamma density times exp θ, with θ convex and never falling."""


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

    Every mixture of normal distributions with at least that scale has such a ratio. So it suits z-scores,
    most of which are noise while some carry a signal.

    Parameters
    ----------
    x : array_like
        The observations, in any form that `fit_log_concave` takes.
    weights : array_like, optional
        One weight of zero or more for each observation. Only their proportions affect the fit. Where a
        sample size matters, whole numbers are counts, and other weights give Kish's effective size.
        So pass survey weights as ``weights / weights.sum()``.
    loc, scale : float, default 0 and 1
        The mean and the standard deviation of the reference.
    method : {"active-set", "textbook"}
        The fast variant, or one knot at a time. Both reach the same optimum.
    trace : bool, default False
        Keep the method's steps in the fit's `trace`.

    Returns
    -------
    GaussianRatioFit
        A distribution on the whole line, with `log_ratio`.

    References
    ----------
    Dümbgen, Mösching and Strähl. Active set algorithms for estimating shape-constrained density ratios.
    arXiv 1808.09340.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> fit = lcd.fit_gaussian_ratio([-1.2, -0.5, -0.1, 0.3, 0.8, 4.5])
    >>> print(fit.log_ratio(4.5) > 0 > fit.log_ratio(0))
    True
    """
    options = {
        "loc": validation.number(loc, "loc"),
        "scale": validation.number(scale, "scale", positive=True),
        "method": validation.choice(method, "method", METHODS),
    }
    return _fit(GAUSSIAN_RATIO, exact_observations(x, weights), options, trace)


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

    Parameters
    ----------
    x : array_like
        The observations, in any form that `fit_log_concave` takes; none of them negative.
    weights : array_like, optional
        One weight of zero or more for each observation. Only their proportions affect the fit. Where a
        sample size matters, whole numbers are counts, and other weights give Kish's effective size.
        So pass survey weights as ``weights / weights.sum()``.
    shape, rate : float
        Of the reference; `rate` is 1 by default. For χ² statistics with k degrees of freedom, `shape` is
        k/2 and `rate` is 1/2.
    method : {"active-set", "textbook"}
        The fast variant, or one knot at a time. Both reach the same optimum.
    trace : bool, default False
        Keep the method's steps in the fit's `trace`.

    Returns
    -------
    GammaRatioFit
        A distribution on [0, ∞), with `log_ratio`.

    References
    ----------
    Dümbgen, Mösching and Strähl. Active set algorithms for estimating shape-constrained density ratios.
    arXiv 1808.09340.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> fit = lcd.fit_gamma_ratio([0.1, 0.3, 0.5, 1.1, 2.0, 19.0], shape=0.5, rate=0.5)
    >>> print(round(fit.mean(), 3))
    3.857
    """
    options = {
        "shape": validation.number(shape, "shape", positive=True),
        "rate": validation.number(rate, "rate", positive=True),
        "method": validation.choice(method, "method", METHODS),
    }
    observations = exact_observations(x, weights)
    x = observations.left
    if (negative := x < 0).any():
        raise ValueError(
            f"x has a negative value, {x[negative.argmax()]:g}, in {validation.row_name(negative.argmax())}, but a "
            "gamma distribution has none. For signed statistics use the Gaussian reference, or square them."
        )
    return _fit(GAMMA_RATIO, observations, options, trace)


def _fit(model: Model, observations: Observations, options: dict[str, Any], trace: bool) -> Any:
    if observations.facts:
        raise ValueError("A ratio fit has its reference's support, and cannot take bounds. Leave them out.")
    if unit := observations.unit:
        warn_of_reading(f"The durations are taken in {unit}, which {_parameters(model)} must suit.")
    solution = model.solution(model, pooled_as(observations, sample_of(observations)), options, [], trace)
    if solution.looks_like_pvalues():
        warn_of_reading(
            f"These look like p-values: all lie between 0 and 1, which values from {solution.against} would not. "
            f"The share of signal then means nothing. {solution.from_pvalues}"
        )
    solution.steps = solution.solve(trace)
    warn_unless_converged(solution, f"Check that {_parameters(model)} suit the data.")
    return model.result(solution)


def _parameters(model: Model) -> str:
    return " and ".join(parameter.name for parameter in model.parameters)


def _setting(solution: RatioSolution) -> ratio.Ratio:
    parameters = _parameters(solution.model)
    low, high = solution.data.points.item(0), solution.data.points.item(-1)
    deviation = solution.reference.deviation
    if not max(validation.NARROWEST, 1e-14 * max(-low, high)) <= deviation <= validation.WIDEST:
        raise ValueError(
            f"With this {parameters} the reference has a standard deviation of {deviation:g}, which floating point "
            f"cannot work with for data from {low:g} to {high:g}. Check them, or change the units."
        )
    with np.errstate(over="ignore"):
        setting = solution.setting()
    if not setting.height <= GREATEST_HEIGHT:
        raise ValueError(
            f"x runs from {low:g} to {high:g}, too far from the reference for their ratio to be computed. "
            f"Choose {parameters} so that the reference describes the bulk of the data."
        )
    return setting


GAUSSIAN_RATIO = Model(
    name="gaussian-ratio",
    title="Gaussian tail inflation",
    label="Gaussian tails",
    function=fit_gaussian_ratio,
    result=GaussianRatioFit,
    solution=GaussianSolution,
    data=VALUES,
    methods=METHODS,
    parameters=(
        Parameter(
            "loc", Type.NUMBER, 0.0, "Ref. mean", "the Gaussian reference's mean", flag="--loc", unit=1
        ),
        Parameter(
            "scale", Type.NUMBER, 1.0, "Ref. sd", "the Gaussian reference's spread", flag="--scale", unit=1
        ),
    ),
    figures=("log_likelihood_ratio", "signal_share"),
    curves=("log_ratio",),
    likelihood="log_likelihood_ratio",
    assumption="a convex log-ratio",
    answers={"heavy tail": _narrow_reference},
)
GAMMA_RATIO = replace(
    GAUSSIAN_RATIO,
    name="gamma-ratio",
    title="Gamma tail inflation",
    label="Gamma tails",
    function=fit_gamma_ratio,
    result=GammaRatioFit,
    solution=GammaSolution,
    answers={},
    parameters=(
        Parameter(
            "shape",
            Type.NUMBER,
            None,
            "Ref. shape",
            "the gamma reference's shape",
            suggested=0.5,
            flag="--shape",
            hint="For χ² with one degree of freedom: --shape 0.5 --rate 0.5.",
        ),
        Parameter(
            "rate", Type.NUMBER, 1.0, "Ref. rate", "the gamma reference's rate", 0.5, flag="--rate", unit=-1
        ),
    ),
)
