"""The EM algorithm for censored data: Dümbgen, Rufibach and Schuhmacher (2014), Section 4.

It maximises the augmented log-likelihood Λ(φ, q) of (4.1), where the log-density φ is linear between the
points t₁ < … < t_N of a fixed grid, and beyond them in a tail. An iteration has four parts:

1. `e_step` spreads each row over its interval in proportion to exp φ, which gives a measure M.
2. `m_step` fits a log-concave density to M, as if M were complete data.
3. `cure_update` finds the best cure fraction q for the new φ, by (4.2) and (4.3).
4. `domain_reduction` cuts off ends at which the density is heading for zero, by (4.6) to (4.8).

The log-likelihood is convex in φ, by (4.5), so it lies above its tangent. The M-step maximises Λ with that
tangent in its place, and whatever raises this lower bound raises Λ.

We depart from the paper in four ways. Rows may be open to the left, so there may be a left tail too. The
cure fraction may be fixed (see `expectation`). A reduction can be undone. And a small change alone does
not count as convergence, since EM can creep far from the maximum: the optimality gap has to be small too.

With delayed entry, the E-step adds the rows that were never seen (Turnbull, 1976), spread before each entry.

If events are rare, an iteration closes only their share of the distance to the maximum, so no number of iterations
would get there. EM then starts from the accelerated method's fit.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from .. import active_set
from ..log_concave.setting import LogConcave
from ..measures.measure import quietly
from ..sample import Sample
from ..setting import EXACT
from ..spline import Array, Spline
from ..steps import Step, last_of
from . import accelerated, domain
from .change import change_bound
from .expectation import Cure, Expectation
from .few_rows import expectation_on
from .grid import Mesh, grid_for
from .rows import Rows
from .setting import Censored
from .sides import LEFT, RIGHT, outermost

# The paper asks for two thresholds, but Sections 3 and 4 give no numbers. All are chosen.
MAX_ITERATIONS = 2000  # bounds the wait when EM creeps
SETTLED = 1e-6  # the L¹ change at which to stop
QUIET = 1e-3  # the L¹ change below which the domain may move
TOLERANCE = 1e-3  # of the optimality gap; loose, because the grid keeps the gap from vanishing
MOST_CUTS = 16  # cells at one end in one iteration, so that its time stays linear in the rows
STEEP = 1e4  # a fall of φ from its top at which an end is examined early, before it costs too many digits
LEAST_WEIGHT = 1e-40  # keeps a grid point in the M-step's sample when its weight underflows
ROUNDING = 1e-14  # what a cut may seem to lose of Λ: some fifty rounding errors of a number near one
LEAST_GAIN = 1e-13  # what an extension must gain; more than ROUNDING, so that it does not undo a tie


def iterate(setting: Censored) -> Iterator[Step]:
    """An iteration is two steps, "expect" and "maximise"; the latter's `gap` is the bound on its L¹ change."""
    rows, cure = setting.rows, setting.cure
    grid = grid_for(rows)
    start = last_of(accelerated.solve(setting)).spline if rows.rare else setting.start(grid)
    grid = np.union1d(grid, start.nodes[1:-1])
    state = Expectation(rows, start, cure)
    yield Step("start", state.spline, state.objective)
    mesh = Mesh(rows, grid, state.spline)
    settled = False
    for count in range(1, MAX_ITERATIONS + 1):
        before = state.spline
        yield Step("expect", before, state.objective, count=count)
        if not mesh.suits(before):
            mesh = Mesh(rows, grid, before)
        expected, mass = e_step(state, mesh)
        spline = m_step(state, expected, mass)
        state = cure_update(rows, spline, cure, mesh)
        change = change_bound(before, spline, grid) / setting.unit
        yield Step("maximise", spline, state.objective, before, count=count, gap=change)
        settled = change < SETTLED
        for side in (RIGHT, LEFT):
            if change >= QUIET and not _plunges(state.spline, side):
                continue
            kind, moved = domain_reduction(state, cure, grid, side)
            if moved is not state:
                end = domain.end_of(moved.spline, side)
                yield Step(kind, moved.spline, moved.objective, state.spline, changed=[end], count=count)
                state = moved
                settled = False
        if settled:
            break
    spline = setting.finish(state.spline)
    gap = setting.gap(spline, setting.newton(spline), setting.candidates(spline, thorough=True))
    kind = "optimal" if settled and gap <= TOLERANCE else "stopped"
    yield Step(kind, spline, setting.state(spline).objective, count=count, gap=gap)


@quietly
def e_step(state: Expectation, mesh: Mesh) -> tuple[Sample, float]:
    """The measure M as weights on the grid, scaled to sum to one; and the mass 1 − q of the next density.

    These are the wⱼ under "Practical implementation of the EM step". A candidate ψ is linear on each cell,
    so ∫ ψ dM stays the same if the cell's mass moves to its two edges in shares that keep its mean.

    For a tail the paper has one more weight, on the slope. We put the tail's mass on a point at its mean.
    That gives the same integral, and leaves an ordinary weighted sample.
    """
    log_mass, right_share = mesh.integrals(state.spline)
    expected = state.spread(mesh.edges, mesh.passed[:-1], log_mass)
    if (
        state.unseen
    ):  # the entries' negative weights beyond e, plus this everywhere, leave the unseen rows before e
        expected = np.maximum(expected + state.unseen * np.exp(log_mass) / (state.mass + state.cure), 0)
    points = mesh.edges.copy()
    to_right = expected * right_share
    left_tail, right_tail = state.spline.tails
    # The mean of a very steep tail may round to the grid's last point, and has to stay distinct from it.
    if left_tail:
        mean = points[0] + right_share[0] * mesh.widths[0]
        points[0] = min(mean, math.nextafter(points[1], -math.inf))
        to_right[0] = 0
    if right_tail:
        mean = points[-2] + right_share[-1] * mesh.widths[-1]
        points[-1] = max(mean, math.nextafter(points[-2], math.inf))
        to_right[-1] = expected[-1]
    weights = mesh.atoms + LEAST_WEIGHT  # w_{j,c}
    weights[:-1] += expected - to_right  # w_{j,r}
    weights[1:] += to_right  # w_{j,ℓ}
    total = float(weights.sum())
    # M has the mass 1 − q by itself if q is zero or solves (4.3), but not if q is fixed.
    mass = 1 / (1 + state.odds) if state.odds else total / (1 + state.unseen)
    return Sample(points, weights / total), mass


def m_step(state: Expectation, expected: Sample, mass: float) -> Spline:
    """The concave ψ that maximises ∫ ψ dM − ∫ exp ψ, found by the active-set method.

    It is unique and has the mass of M (Lemma 4.2), so we fit a probability density and scale it.
    """
    setting, start = _complete_data_problem(state, expected)
    fitted = last_of(active_set.iterate(setting, start)).spline
    # A tail's outer node goes back from the tail's mean to its anchor, beyond every grid point.
    nodes = [state.spline.nodes[0], *fitted.nodes[1:-1], state.spline.nodes[-1]]
    values = [fitted.at(nodes[0]), *fitted.values[1:-1], fitted.at(nodes[-1])]
    return Spline(nodes, values, fitted.tails).shifted(math.log(mass))


def cure_update(rows: Rows, spline: Spline, cure: Cure, mesh: Mesh) -> Expectation:
    """The new φ with its cure fraction: if that is estimated, zero when (4.2) holds, else the root of (4.3).

    The rows' probabilities depend on q, so `Expectation` solves for it as it computes them, by
    `cure.best_cure`.
    """
    return expectation_on(mesh, rows, spline, cure)


def domain_reduction(state: Expectation, cure: Cure, grid: Array, side: int) -> tuple[str, Expectation]:
    """Cut a tail or outer cells off this end, or undo a cut. Returns the kind of move and the new state.

    An M-step keeps the domain, so EM can drive the density towards zero but never to it. The paper's
    "possible reductions" drop the tail (4.6), the last cell (4.7) and the first cell (4.8). They are one
    rule: without that part, the pressure there is at most one, that is, `domain.demand` is not positive.
    Two are misprinted: read t_N for t_{N−1} in (4.6), and 1[Lᵢ ≤ t₁ < Rᵢ] for 1[Lᵢ = t₁] in (4.8).

    The rule speaks only of the present φ, and a later one may want the mass back. So, unlike the paper, we
    first see whether to extend. We also cut several cells at once, and check that no cut lowers Λ.
    """
    if domain.demand(state, cure, side) > TOLERANCE:
        return "extend", domain.extended(state, cure, grid, side, LEAST_GAIN) or state
    has_tail = state.spline.tails[outermost(side)]
    most = 1 if has_tail else MOST_CUTS
    for end in domain.inside(state.spline, grid, side)[:most].tolist():
        if domain.surely_needed(state, cure, side, end):
            break
        trial = Expectation(state.rows, domain.ending_at(state.spline, state.rows, side, end), cure)
        no_worse = trial.objective >= state.objective - ROUNDING
        if not no_worse or domain.demand(trial, cure, side) > 0:
            break
        state = trial
    return "reduce", state


def m_step_problem(state: Expectation, grid: Array) -> tuple[LogConcave, Spline, float]:
    """What it takes to replay an M-step: its setting, its start, and the mass that the result must have."""
    expected, mass = e_step(state, Mesh(state.rows, grid, state.spline))
    setting, start = _complete_data_problem(state, expected)
    return setting, start, mass


def _complete_data_problem(state: Expectation, expected: Sample) -> tuple[LogConcave, Spline]:
    """The M-step's setting, and the present φ as its start: with mass one, on the sample's range."""
    spline = state.spline
    nodes = [expected.points.item(0), *spline.nodes[1:-1], expected.points.item(-1)]
    values = [spline.at(nodes[0]), *spline.values[1:-1], spline.at(nodes[-1])]
    start = Spline(nodes, values, spline.tails).shifted(-math.log(state.mass))
    setting = LogConcave(expected)
    setting.rough = EXACT  # the start is close already
    return setting, start


def _plunges(spline: Spline, side: int) -> bool:
    """Whether φ at this end lies more than `STEEP` below its top."""
    return not spline.values[outermost(side)] > max(spline.values) - STEEP
