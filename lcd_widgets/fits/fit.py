"""What all fits share: the solver's verdict, the trace, a summary, and saving."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..notes import ConvergenceWarning, warn_caller
from ..observations import validation
from ..observations.observations import Observations
from ..observations.recording import statements
from ..solver.spline import Array
from . import saving
from .bounded_law import BoundedSmoothing
from .distribution import Distribution
from .extrapolation import MARK, Extrapolation
from .laws import SmoothedLaw, SplineLaw
from .notebook_display import Shown
from .solution import Solution


class Summary(str):
    """Text that shows its line breaks at a prompt and in a notebook."""

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True, eq=False)
class Step:
    """One step of a fit's `trace`.

    Attributes
    ----------
    kind : str
        What happened, such as "start", "add", "newton", "drop" or "optimal".
    knots : ndarray
        The knots after the step.
    objective : float
        The objective after the step.
    curve : callable
        The log-density or log-ratio after the step, as a function of x.
    proposal : callable or None
        The curve that the step headed for, if there was one.
    """

    kind: str
    knots: Array
    objective: float
    curve: Callable[[ArrayLike], Array] = field(repr=False)
    proposal: Callable[[ArrayLike], Array] | None = field(repr=False)


class Fit(Distribution, Shown):
    """What every ``fit_*`` function returns: a distribution, and how it was found.

    Fits are made by those functions and by `load_fit`, not by calling their classes.
    """

    def __init__(self, solution: Solution) -> None:
        self._solution = solution
        self._unit = solution.observations.unit

    @property
    def _law(self) -> SplineLaw:  # type: ignore[override]
        return self._solution.law

    @property
    def knots(self) -> Array:
        """The kinks, and for a log-concave density the finite ends of its support."""
        return self._solution.knots_of(self._solution.steps[-1])

    @property
    def n(self) -> float:
        """The sample size: whole-number weights are counts, and others give Kish's effective size."""
        return self._solution.size.n

    @property
    def converged(self) -> bool:
        """Whether the method met its optimality conditions."""
        return self._solution.converged

    @property
    def optimality_gap(self) -> float:
        """The largest violation of the optimality conditions, free of the data's units."""
        return self._solution.steps[-1].gap

    @cached_property
    def log_likelihood(self) -> float:
        """The weighted mean, over the observations, of the log-density or of an interval's log-probability.

        With delayed entry, each is conditional on the row's having reached its entry.
        """
        return self._solution.log_likelihood()

    @cached_property
    def trace(self) -> tuple[Step, ...] | None:
        """The method's steps if the fit was made with ``trace=True``, otherwise None."""
        solution = self._solution
        if not solution.traced:
            return None
        return tuple(
            Step(step.kind, solution.knots_of(step), step.objective, solution.curve_of(step),
                 step.proposal.__call__ if step.proposal else None)
            for step in solution.steps
        )  # fmt: skip

    def integrated_cdf(self, t: ArrayLike) -> Any:
        """The integral of `cdf` from −∞ to t.

        Parameters
        ----------
        t : array_like
            The upper limits.

        Returns
        -------
        float or ndarray
            Shaped like `t`.
        """
        law = self._law
        return self._at(lambda t: np.where(np.isinf(t), np.maximum(t, 0), law.integrated_cdf(t)), t)

    def knot_gain(self, t: ArrayLike) -> Any:
        """How fast the objective would rise with a new kink at t.

        Parameters
        ----------
        t : array_like
            Places for the kink.

        Returns
        -------
        float or ndarray
            Shaped like `t`. At the optimum it is nowhere above zero, and it is zero at the knots.

        Notes
        -----
        For a log-concave fit this is H(t), the integral up to t of the fit's `cdf` less the data's. For a
        ratio fit it is h(t), which has the opposite sign.
        """

        def gain(t: Array) -> Array:
            points, positions = np.unique(np.clip(np.nan_to_num(t), *self._gain_range()), return_inverse=True)
            return self._solution.gain(points)[positions]

        return self._at(gain, t)

    def _gain_range(self) -> tuple[float, float]:
        """Outside these points the gain is constant, to rounding."""
        mean, variance = self._law.mean_and_variance()
        low, high = self.support()
        nodes, reach = self._solution.spline.nodes, 1e4 * variance**0.5
        return max(low, min(mean, nodes[0]) - reach), min(high, max(mean, nodes[-1]) + reach)

    def smoothed(self, bandwidth: float | None = None) -> SmoothedFit:
        """This distribution, convolved with a normal one.

        Parameters
        ----------
        bandwidth : float, optional
            The normal distribution's standard deviation. For an uncensored log-concave fit the default
            restores the sample's variance; other fits have no default.

        Returns
        -------
        SmoothedFit
            A distribution with a smooth density on the whole line, or within the fit's `bounds`. With delayed
            entry it has no mass before the earliest entry.

        Notes
        -----
        Where the fit ends within a bandwidth of a bound, its log-density is first continued as a straight line, so
        that the density does not sag there. The result is cut at the bounds and scaled to mass one. Its mean and
        variance are then near those of the smoothing without bounds, but not equal to them.

        References
        ----------
        Dümbgen and Rufibach (2011). logcondens. Journal of Statistical Software 39(6).
        """
        if bandwidth is None and (bandwidth := self._solution.bandwidth()) is None:
            raise ValueError(
                "Only an uncensored log-concave fit has a default bandwidth, and it needs exact values with no "
                "delayed entry. Give one: smoothed(bandwidth)."
            )
        return SmoothedFit(self, validation.number(bandwidth, "bandwidth", positive=True))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the fit, with its data and any trace, as JSON that `load_fit` reads.

        Parameters
        ----------
        path : str or path-like
            The file. It is replaced only once the new one is complete.
        """
        saving.write_atomically(path, saving.as_json(self, self._solution))

    def summary(self) -> Summary:
        """Describe the fit.

        Returns
        -------
        str
            A few lines: the sample size, the likelihood, moments, quartiles, knots and convergence. A star
            marks figures that are extrapolated beyond the follow-up, and the restricted mean is then given too.
        """
        knots = self.knots
        listed = self._show(*knots)
        if len(knots) > 12:
            listed = f"{self._show(*knots[:5])}, …, {self._show(*knots[-5:])}"
        observations = self._solution.observations
        given = "" if observations.entry is None else ", given its entry"
        advice = advice_on(self)
        lines = {
            "observations": str(self._solution.size),
            **({"unit": self.unit} if self.unit else {}),
            **statements(observations),
            "log-likelihood": f"{self.log_likelihood:.8g} per observation{given}",
            **self._figures(),
            f"knots ({len(knots)})": listed or "none",
            "method": self._solution.method,
            "converged": self._convergence(),
            **({"suggestion": advice} if advice else {}),
        }
        title = self._solution.model.title
        return Summary("\n".join([title, *(f"  {name:<22}{text}" for name, text in lines.items())]))

    def _figures(self) -> dict[str, str]:
        """The lines of the summary that describe the distribution, with marks on what is extrapolated."""
        beyond = extrapolation_of(self)
        quartiles, marked = self.ppf([0.25, 0.5, 0.75]), beyond.figures()
        lines = {
            **self._particulars(),
            "mean": self._show(self.mean()) + beyond.of_moments(),
            "standard deviation": f"{self.std():.5g}{beyond.of_moments()}",
            "quartiles": ", ".join(self._show(each) + beyond.of_place(each) for each in quartiles),
        }
        if "mode" in marked and "mode" in lines:
            lines["mode"] += MARK
        if marked:
            end = self._show(beyond.follow_up)
            lines[f"{MARK} extrapolated"] = (
                f"rests on the fit's tail beyond the follow-up, which ends at {end}"
            )
            lines["restricted mean"] = f"{self._show(beyond.restricted_mean)}, up to {end}"
        return lines

    def _particulars(self) -> dict[str, str]:
        """The lines of the summary that only this kind of fit has."""
        return {}

    def _convergence(self) -> str:
        return f"{'yes' if self.converged else 'NO'} (optimality gap {self.optimality_gap:.1e})"

    def _show(self, *values: float) -> str:
        """Places on the data's axis, with enough digits to tell them apart: timestamps need many."""
        levels = np.array([0.25, 0.5, 0.75]) * (1 - self._law.cure)
        low, middle, high = self._law.quantile(levels, levels[::-1])
        digits = 4 + int(np.log10(1 + abs(middle) / (high - low))) if high > low else 17
        return ", ".join(f"{value:.{min(digits, 17)}g}" for value in values)

    def __repr__(self) -> str:
        state = "" if self.converged else ", NOT converged"
        unit = f" in {self.unit}," if self.unit else ""
        return (
            f"<{type(self).__name__}: n={self.n:.8g},{unit} {len(self.knots)} knots, "
            f"log_likelihood={self.log_likelihood:.6g}{state}{stated(self._solution.observations)}>"
        )


class SmoothedFit(Distribution, Shown):
    """What `Fit.smoothed` returns: a draw is one from the fit plus `bandwidth` times a standard normal one.

    If the fit has bounds or delayed entry, the draws stay within the bounds and beyond the earliest entry.
    """

    _law: SmoothedLaw | BoundedSmoothing

    def __init__(self, fit: Fit, bandwidth: float) -> None:
        self._fit = fit
        self._solution = solution_of(fit)
        super().__init__(self._solution.smoothed(bandwidth), fit.unit)

    @property
    def bandwidth(self) -> float:
        """The standard deviation of the normal noise."""
        return self._law.bandwidth

    def mode(self) -> float:
        """Where the density is highest.

        Returns
        -------
        float
            A point on the data's axis.
        """
        return self._mode

    @cached_property
    def _mode(self) -> float:
        return self._law.mode()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the fit and the bandwidth as JSON that `load_fit` reads.

        Parameters
        ----------
        path : str or path-like
            The file. It is replaced only once the new one is complete.
        """
        saving.write_atomically(path, saving.as_json(self._fit, self._solution, self.bandwidth))

    def __repr__(self) -> str:
        advice = advice_on(self)
        return f"<SmoothedFit: bandwidth={self.bandwidth:.6g}, of {self._fit!r}{advice and '. '}{advice}>"


def solution_of(fit: Fit | SmoothedFit) -> Solution:
    """The fit's inner interface, for the other rooms."""
    return fit._solution  # noqa: SLF001


def extrapolation_of(fit: Fit | SmoothedFit) -> Extrapolation:
    return Extrapolation(fit, solution_of(fit).observations.follow_up)


def advice_on(fit: Fit | SmoothedFit) -> str:
    """The suggestion of a bound at zero, if it is called for. It is no warning, since the bound may be false."""
    subject = "The smoothed fit" if isinstance(fit, SmoothedFit) else "The fit"
    return solution_of(fit).bound_advice(fit._law, subject)  # noqa: SLF001


def stated(observations: Observations) -> str:
    """How the data were recorded, as the end of a line."""
    return "".join(f"; {name}: {text}" for name, text in statements(observations).items())


def require_fit(fit: object, function: str) -> None:
    if not isinstance(fit, Fit):
        raise ValueError(f"{function} needs the result of a fit_* function, not a {type(fit).__name__}.")


def warn_unless_converged(solution: Solution, advice: str = "") -> None:
    if not solution.converged:
        warn_caller(f"{solution.shortfall} {advice}".strip(), ConvergenceWarning)
