"""The log-concave density: its resamples are fitted in batches, and its density and mode have intervals."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...fits.laws import Law, SplineLaw
from ...observations import validation
from ...solver.log_concave.batch.loop import maximisers
from ...solver.measures.measure import quietly
from ...solver.spline import Array, Indices
from ..diagnosis import values
from ..diagnosis.evidence import Effort, Examination
from ..intervals.density import density_limits, mode_limits
from ..resampling.refits import batch_size
from ..resampling.replicates import Batched, Task
from ..resampling.surrogate_truth import relaxed
from .record import Inference


class LogConcaveInference(Inference):
    def examine(self, effort: Effort) -> Examination:
        return values.examine(self.solution, self.solution.data, effort, values.by_concave_fits)

    @quietly
    def density(self, x: Array, level: float) -> tuple[Array, Array]:
        laws = [self.solution.law, relaxed(self.solution.setting(), self.solution.spline, self.fit.n)]
        return density_limits(laws, self.fit.n, x, level)

    def mode(self, level: float) -> tuple[float, float]:
        return mode_limits(self.fit.knots, self.fit.mode(), level)

    def resampling(self, shares: Array, n: int) -> tuple[Task, Batched]:
        points = self.solution.data.points
        return partial(_counts, points, shares, n), Batched(partial(_refits, points), batch_size(len(points)))


def _counts(points: Array, shares: Array, n: int, rng: np.random.Generator) -> Indices:
    """How often each point is drawn, if a density can be fitted to those."""
    counts = rng.multinomial(n, shares)
    (drawn,) = counts.nonzero()
    validation.require_span(points.item(drawn[0]), points.item(drawn[-1]), "a resample")
    return counts


def _refits(points: Array, counts: list[Indices]) -> list[tuple[Law, bool]]:
    weights = np.array(counts) / counts[0].sum()
    splines = maximisers(np.broadcast_to(points, weights.shape), weights)
    return [(SplineLaw(spline), False) for spline in splines if spline]
