"""A log-concave fit, relaxed so that it can stand in for the truth.

The fit itself is more concave than the truth, and has no tails. Drawing from it rejects a true Laplace
density up to a quarter of the time at the 5% level. The relaxed fit does without the knots that the data do
not insist on, and has the tails that a sample of this size could have missed.
"""

from __future__ import annotations

import math

from ...fits.censored import fit_censored
from ...fits.fit import solution_of
from ...fits.laws import SplineLaw
from ...notes import collected
from ...observations.observations import Observations
from ...solver import active_set
from ...solver.measures.measure import Measure
from ...solver.spline import Spline

KNOT_WORTH = 1.92  # in log-likelihood: a test at 5%
UNSEEN = 6  # observations that a tail may be expected to hold although none was seen


def relaxed(setting: active_set.Setting, spline: Spline, n: float, cure: float = 0.0) -> SplineLaw:
    """`spline` is the optimum of `setting`, for a sample of size n."""
    objective = setting.newton(spline).objective
    for knot in spline.nodes[1:-1]:
        trial = active_set.best_on_nodes(setting, spline.without({spline.nodes.index(knot)}))
        reached = setting.newton(trial).objective
        if n * (objective - reached) < KNOT_WORTH and min(trial.kinks(-1), default=0) >= 0:
            spline, objective = trial, reached
    falls = spline.slopes()[0], -spline.slopes()[-1]
    unseen = [n * math.exp(spline.values[end]) < UNSEEN * falls[end] for end in (0, -1)]
    spline = Spline(spline.nodes, spline.values, (unseen[0] or spline.tails[0], unseen[1] or spline.tails[1]))
    return SplineLaw(spline.shifted(math.log1p(-cure) - Measure(spline).log_total), cure=cure)


def relaxed_on_intervals(cells: Observations) -> SplineLaw:
    """For coarsely rounded values, which are fitted as the intervals that they stand for."""
    with collected():
        basis = solution_of(fit_censored(cells))
    return relaxed(basis.setting(), basis.spline, cells.size.n)
