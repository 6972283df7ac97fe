"""Fits without their data or checks, for replicates."""

from __future__ import annotations

from ..fits.distribution import Distribution
from ..fits.fit import Fit
from ..fits.observations import Size
from ..solver.log_concave import setting as log_concave
from ..solver.measures.smoothing import matching_bandwidth
from ..solver.sample import Sample, pool
from ..solver.spline import Array
from ..solver.steps import Step, run


def sample_from(x: Array) -> Sample:
    points, counts = pool(x, None)
    return Sample(points, counts / len(x))


def concave_fit(sample: Sample, n: float) -> Fit:
    steps = run(log_concave.solve(log_concave.LogConcave(sample), "feasible", textbook=False), keep=False)
    return Fit(steps, Size(n, True), {}, traced=False)


def smoothed_fit(sample: Sample, n: float) -> Distribution:
    fit = concave_fit(sample, n)
    return fit.smoothed(matching_bandwidth(sample, n, fit.var()))


def bare(fit: Fit) -> Fit:
    copy = Fit(
        [Step(fit._steps[-1].kind, fit._spline, fit._steps[-1].objective)], fit._size, {}, traced=False
    )
    copy._reference, copy._cure = fit._reference, fit._cure
    return copy
