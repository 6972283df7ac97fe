"""The test of a fit to censored rows: the events that were seen, against those that the fit expects.

Two statistics are taken, on the data and on rows simulated from the relaxed fit by the same design: the mean
square of the running difference, which sees broad faults, and the scan, which sees local ones.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ...fits.distribution import Distribution
from ...fits.fit import Fit, solution_of
from ...fits.laws import Law
from ...fits.solution import Solution
from ...notes import collected
from ...observations.observations import Observations, Size
from ...solver.censored.rows import Rows
from ...solver.measures.measure import quietly
from ...solver.spline import Array
from ..resampling.surrogate_truth import relaxed
from .bounds import bounds_of, widened, within
from .designs import Design, Tally, design_of
from .evidence import LEVEL, Effort, Examination, Finding, simulated
from .findings import HEAP, strongest
from .follow_up import follow_up_of
from .scan import Scan, scan
from .writing import Writer

SHARES = np.array([0.6, 0.4])  # of the level, for the two statistics
MOST_CELLS = 2000  # in the scan
MOST_FINDINGS = 2
FEW_ENDS = "The rows have fewer than three end points, which any shape can match."
NOT_COUNTED = "Censored rows can be simulated only if their weights are counts."
NO_DESIGN = (
    "A test has to censor simulated values as these were censored, and overlapping intervals do not show how "
    "that was done."
)
OFF_THE_GRID = (
    "A test has to round simulated values as these were rounded, and they do not lie on one grid with steps of "
    "{:g}."
)
UNKNOWN_ROUNDING = (
    "A test has to round simulated times as these were rounded. Many are tied, but they lie on no grid: give "
    "rounded= and resolution=."
)
BY_EYE = "Set the fit's survival curve beside the one that assumes no shape: a long stretch on one side is a warning."

Refit = Callable[[Observations], Fit]  # the model, for other rows


def examine(solution: Solution, fitter: Refit, effort: Effort) -> Examination:
    """Test the fit, if its rows show how they were censored, and if it fails, say where."""
    n, observations = round(solution.size.n), solution.observations
    if not solution.size.counted:
        return Examination(None, [], f"{NOT_COUNTED} {BY_EYE}")
    if (observations.right == np.inf).all() and observations.facts:
        return Examination(None, [], "No event was seen, so the rows say nothing of the shape.")
    if len(solution.data.ends) < 3:
        return Examination(None, [], FEW_ENDS)
    if not (design := _design(observations, n)):
        return Examination(None, [], f"{_obstacle(observations)} {BY_EYE}")
    rows = design.prepared()
    bounds = widened(bounds_of(observations), rows.left, rows.right)
    refit = partial(_refit, fitter, solution.size, bounds)
    with collected():
        basis = solution_of(refit(rows))
    if len(basis.data.ends) < 3:
        return Examination(None, [], FEW_ENDS)
    information = basis.data.information
    observed, scanned = _statistics(design.tally(rows, Distribution(basis.law)), n, information)
    source = within(relaxed(basis.setting(), basis.spline, n, basis.law.cure), bounds)
    test, null = simulated(observed, partial(_drawn, source, design, n, information, refit), SHARES, effort)
    if test.pvalue > LEVEL:
        return Examination(test, [], design.described())
    limit = min(float(np.quantile(null[:, 1], 1 - LEVEL)), scanned.score.max())
    stretches = strongest(scanned, scanned.score >= limit)[:MOST_FINDINGS]
    findings = [_finding(solution.data, n, design, scanned, stretch) for stretch in stretches]
    return Examination(test, findings, design.described())


def _design(observations: Observations, n: int) -> Design | None:
    """Open rows show their design while they are still open. Each fit then ends them at the bounds."""
    if observations.entry is not None or observations.rounded:
        return follow_up_of(observations)
    rows = Rows(observations.left, observations.right, np.asarray(observations.weights), normalise=False)
    return design_of(rows, n) or (None if len(rows.exact.points) else follow_up_of(observations))


def _obstacle(observations: Observations) -> str:
    """Why these rows show no design."""
    if ((observations.left < observations.right) & (observations.right < np.inf)).any():
        return NO_DESIGN
    if observations.rounded:
        return OFF_THE_GRID.format(observations.resolution)
    return NO_DESIGN if observations.entry is None else UNKNOWN_ROUNDING


def _refit(fitter: Refit, size: Size, bounds: tuple[float, float], rows: Observations) -> Fit:
    """The rows have their entries, and any rounded value is its cell already."""
    return fitter(replace(rows, stated_size=size, bounds=bounds))


@quietly
def _statistics(tally: Tally, n: int, information: float) -> tuple[Array, Scan]:
    """The data's `information` keeps the distance of rare events from looking like a rounding error."""
    observed, expected = np.r_[0, tally.observed.cumsum()], np.r_[0, tally.expected.cumsum()]
    distance = n * (observed - expected)[1:] ** 2 @ (tally.observed + tally.expected) / 2 / information**2
    kept = np.unique(np.linspace(0, len(observed) - 1, MOST_CELLS).astype(int))
    # The fit's support may start at the first event, which is then not expected at all.
    scanned = scan(tally.places[kept], observed[kept], expected[kept], n, least=1 / n)
    return np.array([distance, scanned.score.max()]), scanned


def _drawn(
    source: Law, design: Design, n: int, information: float, refit: Refit, rng: np.random.Generator
) -> Array:
    rows = design.drawn(source, n, rng)
    try:
        fit = refit(rows)
    except ValueError:  # rows without an estimate count against a rejection
        return np.full(len(SHARES), 1e300)
    return _statistics(design.tally(rows, fit), n, information)[0]


def _finding(rows: Rows, n: int, design: Design, scanned: Scan, stretch: int) -> Finding:
    low, high = np.clip([scanned.low[stretch], scanned.high[stretch]], rows.ends[0], rows.ends[-1]).tolist()
    seen, expected = n * scanned.data[stretch], n * scanned.fit[stretch]
    points, counts = rows.exact.points, n * rows.exact.weights
    inside = np.where((points >= low) & (points <= high), counts, 0)
    if seen * (1 - HEAP) > expected and inside.max(initial=0) >= max(HEAP * seen, 2.5):
        value = float(points[inside.argmax()])
        text = f"A heap at {value:.10g}: {inside.max():,.0f} events are at exactly that."
        return Finding(value, value, text, "heap")
    where = Writer(rows.scale).between(low, high)
    how = "many" if seen > expected else "few"
    text = f"Too {how} {design.counted} {where}: {seen:,.0f} where the fit expects {expected:,.0f}."
    return Finding(low, high, text, "misfit")
