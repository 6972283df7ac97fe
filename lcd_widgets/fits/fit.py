"""What all fits share: a spline, the solver's verdict on it, and its trace."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..solver import steps as solver
from ..solver.measures.lebesgue import LEBESGUE, Reference
from ..solver.measures.measure import Measure
from ..solver.sample import Sample
from ..solver.spline import Array
from . import checks
from .distribution import Distribution, elementwise
from .notes import ConvergenceWarning, warn
from .observations import Size
from .smoothed import SmoothedFit


class Summary(str):
    """Text that shows its line breaks at a prompt and in a notebook."""

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True, eq=False)
class Step:
    """One step of a trace.

    `curve` is the log-density or log-ratio after the step, and `proposal` the one that the step headed
    for, if any. Both are functions of x.
    """

    kind: str
    knots: Array
    objective: float
    curve: Callable[[ArrayLike], Array] = field(repr=False)
    proposal: Callable[[ArrayLike], Array] | None = field(repr=False)


class Fit(Distribution):
    _model: ClassVar[str]  # its name in files and on the command line
    _title: ClassVar[str]
    _reference: Reference = LEBESGUE

    def __init__(
        self, steps: list[solver.Step], size: Size, options: dict[str, Any], *, traced: bool
    ) -> None:
        self._steps, self._size, self._options, self._traced = steps, size, options, traced
        self._spline = steps[-1].spline

    @cached_property
    def _measure(self) -> Measure:
        return Measure(self._spline, self._reference)

    @property
    def knots(self) -> Array:
        """The kinks, and for a log-concave density the finite ends of its support."""
        return self._spline.knots

    @property
    def n(self) -> float:
        """The sample size: whole-number weights are counts, and others give Kish's effective size."""
        return self._size.n

    @property
    def converged(self) -> bool:
        return self._steps[-1].kind == "optimal"

    @property
    def optimality_gap(self) -> float:
        """The largest violation of the optimality conditions, free of the data's units."""
        return self._steps[-1].gap

    @property
    def log_likelihood(self) -> float:
        """The weighted mean log-likelihood per observation."""
        raise NotImplementedError

    @cached_property
    def trace(self) -> tuple[Step, ...] | None:
        """The method's steps if the fit was made with `trace=True`, otherwise None."""
        if not self._traced:
            return None
        return tuple(
            Step(step.kind, step.spline.knots, step.objective, step.spline.__call__,
                 step.proposal.__call__ if step.proposal else None)
            for step in self._steps
        )  # fmt: skip

    def support(self) -> tuple[float, float]:
        return float(self._measure.edges[0]), float(self._measure.edges[-1])

    def integrated_cdf(self, t: ArrayLike) -> Any:
        """The integral of `cdf` from −∞ to t."""
        return elementwise(
            lambda t: np.where(np.isinf(t), np.maximum(t, 0), self._measure.integrated_cdf(t)), t
        )

    def knot_gain(self, t: ArrayLike) -> Any:
        """How fast the objective would rise with a new kink at t: at the optimum, nowhere above zero.

        For a log-concave fit this is H(t), the integral up to t of the fit's `cdf` less the data's.
        """

        def gain(t: Array) -> Array:
            points, positions = np.unique(np.clip(np.nan_to_num(t), *self._gain_range()), return_inverse=True)
            return self._gain(points)[positions]

        return elementwise(gain, t)

    def _gain_range(self) -> tuple[float, float]:
        """Outside these points the gain is constant, to rounding."""
        mean, variance = self._mean_and_variance()
        low, high = self.support()
        reach = 1e4 * variance**0.5
        return max(low, min(mean, self._spline.nodes[0]) - reach), min(
            high, max(mean, self._spline.nodes[-1]) + reach
        )

    def _gain(self, t: Array) -> Array:
        """At increasing points."""
        raise NotImplementedError

    def smoothed(self, bandwidth: float | None = None) -> SmoothedFit:
        """This distribution convolved with a normal one whose standard deviation is `bandwidth`.

        For an uncensored log-concave fit, the default restores the sample's variance.
        """
        if bandwidth is None:
            return SmoothedFit(self, self._bandwidth())
        return SmoothedFit(self, checks.number(bandwidth, "bandwidth", positive=True))

    def _bandwidth(self) -> float:
        raise ValueError(
            "Only an uncensored log-concave fit has a default bandwidth. Give one: smoothed(bandwidth)."
        )

    def _logpdf(self, x: Array) -> Array:
        return self._measure.log_density(x)

    def _logcdf(self, x: Array) -> Array:
        return self._measure.log_cdf(x)

    def _logsf(self, x: Array) -> Array:
        return self._measure.log_sf(x)

    def _quantile(self, below: Array, above: Array) -> Array:
        return self._measure.quantile(below, above)

    def _mean_and_variance(self) -> tuple[float, float]:
        return self._measure.mean_and_variance

    def _observations(self) -> tuple[tuple[Array, ...], Array]:
        """Columns and weights that give this fit again."""
        raise NotImplementedError

    def _warn_unless_converged(self, advice: str = "") -> None:
        if not self.converged:
            warn(
                f"The method {self._options['method']!r} has not converged: it stopped with an optimality gap "
                f"of {self.optimality_gap:.1e}. {advice}".strip(),
                ConvergenceWarning,
                stacklevel=3,
            )

    def _particulars(self) -> dict[str, str]:
        """The lines of the summary that only this kind of fit has."""
        return {}

    def _show(self, *values: float) -> str:
        """Places on the data's axis, with enough digits to tell them apart: timestamps need many."""
        low, middle, high = self._quantile(
            *np.array([[0.25, 0.5, 0.75], [0.75, 0.5, 0.25]]) * (1 - self._cure)
        )
        digits = 4 + int(np.log10(1 + abs(middle) / (high - low))) if high > low else 17
        return ", ".join(f"{value:.{min(digits, 17)}g}" for value in values)

    def summary(self) -> Summary:
        """A few lines that describe the fit."""
        knots = self.knots
        listed = (
            self._show(*knots)
            if len(knots) <= 12
            else f"{self._show(*knots[:5])}, …, {self._show(*knots[-5:])}"
        )
        lines = {
            "observations": str(self._size),
            "log-likelihood": f"{self.log_likelihood:.8g} per observation",
            **self._particulars(),
            "mean": self._show(self.mean()),
            "standard deviation": f"{self.std():.5g}",
            "quartiles": self._show(*self.ppf([0.25, 0.5, 0.75])),
            f"knots ({len(knots)})": listed or "none",
            "method": self._options["method"],
            "converged": f"{'yes' if self.converged else 'NO'} (optimality gap {self.optimality_gap:.1e})",
        }
        return Summary("\n".join([self._title, *(f"  {name:<22}{text}" for name, text in lines.items())]))

    def __repr__(self) -> str:
        state = "" if self.converged else ", NOT converged"
        return (
            f"<{type(self).__name__}: n={self.n:.8g}, {len(self.knots)} knots, "
            f"log_likelihood={self.log_likelihood:.6g}{state}>"
        )


class SampleFit(Fit):
    """A fit to exact observations."""

    def __init__(
        self, steps: list[solver.Step], sample: Sample, size: Size, options: dict[str, Any], *, traced: bool
    ) -> None:
        super().__init__(steps, size, options, traced=traced)
        self._sample = Sample(sample.points, sample.weights)  # without the solver's running sums

    def _observations(self) -> tuple[tuple[Array, ...], Array]:
        return (self._sample.points,), self._size.restore(self._sample.weights)
