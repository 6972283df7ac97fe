"""The maximum-likelihood log-concave density of exact observations."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..observations import validation
from ..observations.axis import points_of
from ..observations.door import exact_observations
from ..observations.observations import Observations
from ..observations.recording import with_facts
from ..solver.log_concave import icma
from ..solver.log_concave import setting as log_concave
from ..solver.measures.smoothing import matching_bandwidth
from ..solver.sample import Sample, bin_linearly
from ..solver.steps import Step, run
from .fit import Fit, warn_unless_converged
from .model import Method, Model, Parameter, Type
from .solution import Solution
from .solver_data import VALUES, pooled_as, sample_of, without_sums

METHODS = {
    "active-set": Method("Fast"),
    "textbook": Method("Textbook", taught_up_to=10_000),
    "icma": Method("ICMA"),
}
STARTS = {"linear": "Straight line", "feasible": "A concave guess", "unconstrained": "Unconstrained"}
MOST_POINTS_UNCONSTRAINED = 10_000  # beyond these they take more than a few seconds
MOST_POINTS_ICMA = 1000


class ConcaveFit(Fit):
    """A fit whose log-density is concave."""

    def mode(self) -> float:
        """Where the density is highest.

        Returns
        -------
        float
            A knot, or the middle of the top if that is flat.
        """
        knots = self.knots
        heights = self._solution.spline(knots)
        top = knots[heights >= heights.max() - 1e-12]
        return float(top[0] + (top[-1] - top[0]) / 2)

    def _particulars(self) -> dict[str, str]:
        return {"support": self._show(*self.support()).replace(", ", " to "), "mode": self._show(self.mode())}


class LogConcaveFit(ConcaveFit):
    """What `fit_log_concave` returns: a density whose logarithm is concave, and straight between `knots`."""


class LogConcaveSolution(Solution):
    def setting(self) -> log_concave.LogConcave:
        return log_concave.LogConcave(without_sums(self.data))

    def solve(self, trace: bool) -> list[Step]:
        if self.method == "icma":
            steps = icma.iterate(without_sums(self.data))
        else:
            steps = log_concave.solve(
                self.setting(), self.options["start"], textbook=self.method == "textbook"
            )
        return run(steps, keep=trace)

    def bandwidth(self) -> float:
        return matching_bandwidth(self.data, self.size.n, self.law.mean_and_variance()[1])


def fit_log_concave(
    x: ArrayLike | Observations,
    weights: ArrayLike | None = None,
    *,
    method: str = "active-set",
    start: str | None = None,
    grid: int | ArrayLike | None = None,
    bounds: tuple[float | None, float | None] | None = None,
    trace: bool = False,
) -> LogConcaveFit:
    """Fit the log-concave density of greatest likelihood.

    A density is log-concave if its logarithm bends only downward: it has one peak, and tails no heavier
    than exponential ones. That alone determines the estimate, with no bandwidth to choose.

    Parameters
    ----------
    x : array_like
        The observations. Ties are welcome; at least two values must differ.
        They may be durations, whose unit the fit's `unit` names; or values with their counts, as a Counter,
        a dictionary or the result of ``value_counts()``.
    weights : array_like, optional
        One weight of zero or more for each observation. Only their proportions affect the fit. Where a
        sample size matters, whole numbers are counts, and other weights give Kish's effective size.
        So pass survey weights as ``weights / weights.sum()``.
    method : {"active-set", "textbook", "icma"}
        "active-set" is the fast variant. "textbook" adds one knot at a time, as [1]_ prints the method.
        Both reach the same optimum. "icma", the iterative convex minorant algorithm, is there for
        comparison: it creeps, and warns if 10,000 iterations were too few.
    start : {"linear", "feasible", "unconstrained"}, optional
        A straight line (the textbook's default), a bell on a few knots (the fast variant's default), or a
        knot at every point, then pruned. For a large sample that falls away from one end, the fast variant
        takes a line in place of the bell.
    grid : int or array_like, optional
        Bin the data linearly first: onto this many equally spaced points, or onto these points.
    bounds : (low, high), optional
        Limits that no value can pass, such as ``(0, None)``. Intervals and the smoothed fit stay within them.
    trace : bool, default False
        Keep the method's steps in the fit's `trace`.

    Returns
    -------
    LogConcaveFit
        A distribution on the range of the data, with their mean.

    References
    ----------
    .. [1] Dümbgen, Hüsler and Rufibach. Active set and EM algorithms for log-concave densities based on
       complete and censored data. arXiv 0707.4643.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> fit = lcd.fit_log_concave(lcd.example("gumbel25")["x"])
    >>> fit.knots.round(2)
    array([-1.5 , -0.46,  0.37,  2.41])
    >>> print(round(fit.cdf(fit.ppf(0.9)), 6))
    0.9
    """
    validation.choice(method, "method", METHODS)
    if start is not None:
        validation.choice(start, "start", STARTS)
        if method == "icma" and start != "linear":
            raise ValueError(f"ICMA always starts from a straight line, not {start!r}. Leave out start.")
    observations = with_facts(exact_observations(x, weights), bounds=bounds)
    sample = sample_of(observations)
    if len(sample.points) < 2:
        weighted = "" if observations.weights is None else ", with weight"
        raise ValueError(
            f"x has a single distinct value, {sample.points[0]:g}{weighted}. "
            "A density needs at least two distinct values: on one, the likelihood grows without bound."
        )
    validation.require_span(sample.points.item(0), sample.points.item(-1), "x")
    if grid is not None:
        sample = _binned(sample, grid, observations)
    if start == "unconstrained":
        _require_few(sample, MOST_POINTS_UNCONSTRAINED, "The unconstrained start", "its default start")
    start = start or ("feasible" if method == "active-set" else "linear")
    if method == "icma":
        _require_few(sample, MOST_POINTS_ICMA, "ICMA", "its default start")
    solution = LogConcaveSolution(
        LOG_CONCAVE, pooled_as(observations, sample), {"method": method, "start": start}, [], trace
    )
    solution.steps = solution.solve(trace)
    warn_unless_converged(solution, 'Use method="active-set".' if method == "icma" else "")
    return LogConcaveFit(solution)


def _binned(sample: Sample, grid: Any, observations: Observations) -> Sample:
    unit = observations.unit
    low, high = sample.points[0], sample.points[-1]
    if np.ndim(grid) == 0:
        points = np.unique(np.linspace(low, high, validation.count(grid, "grid, as a count of points,", 2)))
    else:
        points = np.unique(validation.column(points_of(grid, unit) if unit else grid, "grid"))
        if points[0] > low or points[-1] < high:
            raise ValueError(
                f"grid runs from {points[0]:g} to {points[-1]:g} but the data from {low:g} to {high:g}. "
                "The grid must cover the data."
            )
        points = np.unique(points.clip(*observations.bounds))
        validation.require_span(points.item(0), points.item(-1), "grid")
    return Sample(*bin_linearly(sample.points, sample.weights, points))


def _require_few(sample: Sample, most: int, what: str, instead: str) -> None:
    if len(sample.points) > most:
        raise ValueError(
            f"{what} is too slow for {len(sample.points):,} distinct values; its limit is {most:,}. "
            f'Use method="active-set" with {instead}, which reaches the same optimum, or bin the data with grid=.'
        )


LOG_CONCAVE = Model(
    name="log-concave",
    title="Log-concave density",
    label="Log-concave",
    function=fit_log_concave,
    result=LogConcaveFit,
    solution=LogConcaveSolution,
    data=VALUES,
    methods=METHODS,
    parameters=(
        Parameter(
            "start",
            Type.CHOICE,
            "feasible",
            "Start",
            "the curve that the search begins with",
            suggested="linear",
            choices=STARTS,
            methods=("active-set", "textbook"),
        ),
    ),
    if_censored="censored",
)
