"""The test of a fit to censored rows: the events that were seen, against those that the fit expects.

Two statistics are taken, on the data and on rows simulated from the relaxed fit by the same design: the mean
square of the running difference, which sees broad faults, and the scan, which sees local ones.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from ...fits.distribution import Distribution
from ...fits.fit import Fit, solution_of
from ...fits.laws import Law
from ...fits.solution import Solution
from ...notes import collected
from ...solver.censored.rows import Rows
from ...solver.measures.measure import quietly
from ...solver.spline import Array
from ..resampling.surrogate_truth import relaxed
from .designs import Design, Tally, design_of
from .evidence import LEVEL, Effort, Examination, Finding, simulated
from .findings import HEAP, strongest
from .scan import Scan, scan
from .writing import Writer

SHARES = np.array([0.6, 0.4])  # of the level, for the two statistics
MOST_CELLS = 2000  # in the scan
MOST_FINDINGS = 2
MOST_DRAWN = 10_000  # values, beyond which drawing counts is quicker than drawing each
NOT_COUNTED = "Censored rows can be simulated only if their weights are counts."
NO_DESIGN = (
    "A test has to censor simulated values as these were censored, and overlapping intervals do not show how "
    "that was done."
)
BY_EYE = "Set the fit's survival curve beside the one that assumes no shape: a long stretch on one side is a warning."


Refit = Callable[[Rows], Fit]  # the model, for other rows


def examine(solution: Solution, refit: Refit, effort: Effort) -> Examination:
    """Test the fit, if its rows show how they were censored, and if it fails, say where."""
    n = round(solution.size.n)
    if not solution.size.counted:
        return Examination(None, [], f"{NOT_COUNTED} {BY_EYE}")
    if len(solution.data.ends) < 3:
        return Examination(None, [], "The rows have fewer than three end points, which any shape can match.")
    if not (design := design_of(solution.data, n)):
        return Examination(None, [], f"{NO_DESIGN} {BY_EYE}")
    rows = design.prepared(solution.data)
    with collected():
        basis = solution_of(refit(rows))
    tally = design.tally(rows, Distribution(basis.law))
    observed, scanned = _statistics(tally, n, rows.information)
    source = relaxed(basis.setting(), basis.spline, n, basis.law.cure)
    test, null = simulated(
        observed, partial(_drawn, source, design, n, rows.information, refit), SHARES, effort
    )
    if test.pvalue > LEVEL:
        return Examination(test, [], design.words)
    limit = min(float(np.quantile(null[:, 1], 1 - LEVEL)), scanned.score.max())
    stretches = strongest(scanned, scanned.score >= limit)[:MOST_FINDINGS]
    findings = [_finding(solution.data, n, design, scanned, stretch) for stretch in stretches]
    return Examination(test, findings, design.words)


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
    if n > MOST_DRAWN:
        rows = design.by_counts(Distribution(source), n, rng)
    else:
        rows = design.censored(source.draw(n, rng), rng)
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
        text = f"A heap at {value:.10g}: {inside.max():,.0f} events are at exactly that. It may be a default."
        return Finding(value, value, text, "heap")
    where = Writer(rows.scale).between(low, high)
    how = "many" if seen > expected else "few"
    text = f"Too {how} {design.counted} {where}: {seen:,.0f} where the fit expects {expected:,.0f}."
    return Finding(low, high, text, "misfit")
