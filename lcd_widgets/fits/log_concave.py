"""The maximum-likelihood log-concave density of exact observations."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..solver.log_concave import icma
from ..solver.log_concave import setting as log_concave
from ..solver.measures.smoothing import matching_bandwidth
from ..solver.sample import Sample, bin_linearly
from ..solver.spline import Array
from ..solver.steps import run
from . import checks
from .fit import Fit, SampleFit
from .observations import sample_of

METHODS = ("active-set", "textbook", "icma")
STARTS = ("linear", "feasible", "unconstrained")
MOST_POINTS_UNCONSTRAINED = 10_000  # beyond these they take more than a few seconds
MOST_POINTS_ICMA = 1000


class ConcaveFit(Fit):
    """A fit whose log-density is concave."""

    def mode(self) -> float:
        """Where the density is highest; the middle of that interval if its top is flat."""
        knots = self.knots
        heights = self._spline(knots)
        top = knots[heights >= heights.max() - 1e-12]
        return float(top[0] + (top[-1] - top[0]) / 2)

    def _particulars(self) -> dict[str, str]:
        return {"support": self._show(*self.support()).replace(", ", " to "), "mode": self._show(self.mode())}


class LogConcaveFit(ConcaveFit, SampleFit):
    """What `fit_log_concave` returns."""

    _model = "log-concave"
    _title = "Log-concave density"

    @cached_property
    def log_likelihood(self) -> float:
        """The weighted mean log-density of the observations."""
        return self._sample.average(self._spline.__call__)

    def _bandwidth(self) -> float:
        return matching_bandwidth(self._sample, self.n, self.var())

    def _gain(self, t: Array) -> Array:
        return self._setting().gain(self._spline, t)

    def _setting(self) -> log_concave.LogConcave:
        return log_concave.LogConcave(Sample(self._sample.points, self._sample.weights))


def fit_log_concave(
    x: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    method: str = "active-set",
    start: str | None = None,
    grid: int | ArrayLike | None = None,
    trace: bool = False,
) -> LogConcaveFit:
    """Fit the log-concave density of greatest likelihood.

    Parameters
    ----------
    x
        The observations. Ties are welcome; at least two values must differ.
    weights
        One weight of zero or more for each observation. Only their proportions affect the fit.
    method
        "active-set" is the fast variant. "textbook" adds one knot at a time, as Dümbgen, Hüsler and
        Rufibach print the method. Both reach the same optimum. "icma", the iterative convex minorant
        algorithm, is there for comparison: it creeps, and warns if 10,000 iterations were too few.
    start
        "linear" (the textbook's default), "feasible" (a bell on a few knots; the fast variant's
        default) or "unconstrained" (a knot at every point, then pruned).
    grid
        Bin the data linearly first: onto this many equally spaced points, or onto these points.
    trace
        Keep the method's steps in the fit's `trace`.
    """
    checks.choice(method, "method", METHODS)
    if start is not None:
        checks.choice(start, "start", STARTS)
        if method == "icma" and start != "linear":
            raise ValueError(f"ICMA always starts from a straight line, not {start!r}. Leave out start.")
    sample, size = sample_of(checks.column(x, "x"), weights)
    if len(sample.points) < 2:
        raise ValueError(
            f"x has a single distinct value, {sample.points[0]:g}{'' if weights is None else ', with weight'}. "
            "A density needs at least two distinct values: on one, the likelihood grows without bound."
        )
    checks.require_span(sample.points.item(0), sample.points.item(-1), "x")
    if grid is not None:
        sample = _binned(sample, grid)
    if start == "unconstrained":
        _require_few(sample, MOST_POINTS_UNCONSTRAINED, "The unconstrained start", "its default start")
    start = start or ("feasible" if method == "active-set" else "linear")
    if method == "icma":
        _require_few(sample, MOST_POINTS_ICMA, "ICMA", "its default start")
        steps = icma.iterate(sample)
    else:
        steps = log_concave.solve(log_concave.LogConcave(sample), start, textbook=method == "textbook")
    fit = LogConcaveFit(
        run(steps, keep=trace), sample, size, {"method": method, "start": start}, traced=trace
    )
    fit._warn_unless_converged('Use method="active-set".' if method == "icma" else "")
    return fit


def _binned(sample: Sample, grid: Any) -> Sample:
    low, high = sample.points[0], sample.points[-1]
    if np.ndim(grid) == 0:
        points = np.unique(np.linspace(low, high, checks.count(grid, "grid, as a count of points,", 2)))
    else:
        points = np.unique(checks.column(grid, "grid"))
        if points[0] > low or points[-1] < high:
            raise ValueError(
                f"grid runs from {points[0]:g} to {points[-1]:g} but the data from {low:g} to {high:g}. "
                "The grid must cover the data."
            )
        checks.require_span(points.item(0), points.item(-1), "grid")
    return Sample(*bin_linearly(sample.points, sample.weights, points))


def _require_few(sample: Sample, most: int, what: str, instead: str) -> None:
    if len(sample.points) > most:
        raise ValueError(
            f"{what} is too slow for {len(sample.points):,} distinct values; its limit is {most:,}. "
            f'Use method="active-set" with {instead}, which reaches the same optimum, or bin the data with grid=.'
        )
