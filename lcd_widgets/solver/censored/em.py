"""The EM algorithm of Dümbgen, Rufibach and Schuhmacher for censored data.

φ is linear between the points of a fixed grid, and beyond them in a tail. The E-step turns the rows into
weights on that grid, and the M-step is the log-concave fit to those weights, started from the last one.
The cure fraction is then the best one for the new φ. EM can only drive the density towards zero, never
to it, so once little changes, outer cells that cannot earn their mass are cut off.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from .. import active_set
from ..log_concave.setting import LogConcave
from ..measures.lebesgue import LEBESGUE, Lines
from ..measures.measure import quietly
from ..sample import Sample
from ..spline import Array, Spline
from ..steps import Step, run
from . import domain
from .accelerated import Censored
from .expectation import Cure, Expectation
from .rows import Rows

MAX_ITERATIONS = 2000
SETTLED, QUIET = 1e-6, 1e-3  # L¹ changes at which to stop, and at which to look at the domain
TOLERANCE = 1e-3  # of the optimality gap, which the grid keeps from vanishing
FINE_POINTS = 400
MOST_CUTS = 16  # cells at one end in one iteration, so that its time stays linear in the rows


def grid_for(rows: Rows) -> Array:
    """The end points, and finer points in those cells between them in which the optimum may need a knot."""
    ends, (left, right, _) = rows.ends, rows.columns()
    low, high = ends[:-1], ends[1:]
    covered = rows.left.searchsorted(low, side="right") > np.sort(rows.right).searchsorted(low, side="right")
    needed = (
        covered
        & (low >= left[left > left.min()].min(initial=np.inf))
        & (high <= right[right < right.max()].max(initial=-np.inf))
    )
    parts = max(2, FINE_POINTS // max(int(needed.sum()), 1))
    return np.union1d(ends, low[needed, None] + (high - low)[needed, None] * np.arange(1, parts) / parts)


def m_step_problem(state: Expectation, grid: Array) -> tuple[LogConcave, Spline, float]:
    """The E-step's weights, scaled to one; the spline to start from; and the mass that the result must have."""
    cells, spline = state.cells(grid), state.spline
    points, share = cells.edges.copy(), np.clip(cells.mean / np.diff(cells.edges), 0, 1)
    nodes = spline.nodes.copy()
    if spline.tails[0]:  # all of a tail's weight sits at its mean
        nodes[0] = points[0] = float(min(points[0] + cells.mean[0], np.nextafter(points[1], -np.inf)))
        share[0] = 0
    if spline.tails[1]:
        nodes[-1] = points[-1] = float(max(points[-2] + cells.mean[-1], np.nextafter(points[-2], np.inf)))
        share[-1] = 1
    weights = cells.atoms + 1e-40
    weights[:-1] += cells.expected * (1 - share)
    weights[1:] += cells.expected * share
    mass = 1 / (1 + state.odds) if state.odds else float(weights.sum())
    start = Spline(nodes, (spline(nodes) - math.log(state.mass)).tolist(), spline.tails)
    setting = LogConcave(Sample(points, weights / weights.sum()))
    setting.rough = active_set.EXACT  # the start is close already
    return setting, start, mass


def _m_step(state: Expectation, grid: Array) -> Spline:
    setting, start, mass = m_step_problem(state, grid)
    spline = run(active_set.iterate(setting, start), keep=False)[-1].spline
    nodes = spline.nodes.copy()
    nodes[0], nodes[-1] = state.spline.nodes[0], state.spline.nodes[-1]
    return Spline(nodes, (spline(nodes) + math.log(mass)).tolist(), spline.tails)


@quietly
def change_bound(old: Spline, new: Spline, grid: Array) -> float:
    """The paper's bound on ∫ |exp new − exp old|: the mass between the larger and the smaller values."""
    t = grid[(grid >= old.domain[0]) & (grid <= old.domain[1])]
    values, bound = np.array([old(t), new(t)]), 0.0
    slopes = np.abs([[spline.slopes()[end] for end in (0, -1)] for spline in (old, new)])
    for sign, heights, rates in (
        (1, values.max(axis=0), slopes.min(axis=0)),
        (-1, values.min(axis=0), slopes.max(axis=0)),
    ):
        lines = Lines(t[:-1], heights[:-1], np.diff(heights) / np.diff(t))
        tails = (np.exp(heights[[0, -1]]) / rates)[list(old.tails)]
        bound += sign * (np.exp(LEBESGUE.log_mass(lines, t[:-1], t[1:])).sum() + tails.sum())
    return float(bound)


def _move_end(state: Expectation, cure: Cure, grid: Array, side: int) -> tuple[str, Expectation]:
    """Cut a tail or an outer cell if, without it, the pressure there is at most its level; or undo a cut."""
    if domain.demand(state, cure, side) > TOLERANCE:
        return "extend", domain.extended(state, cure, grid, side, 1e-13) or state
    most = 1 if state.spline.tails[side > 0] else MOST_CUTS
    for end in domain.inside(state.spline, grid, side)[:most].tolist():
        trial = Expectation(state.rows, domain.ending_at(state.spline, state.rows, side, end), cure)
        if not trial.objective >= state.objective - 1e-14 or domain.demand(trial, cure, side) > 0:
            break
        state = trial
    return "reduce", state


def iterate(setting: Censored) -> Iterator[Step]:
    """An iteration is two steps, "expect" and "maximise"; the latter's `gap` is the bound on its L¹ change."""
    rows, cure, grid = setting.rows, setting.cure, grid_for(setting.rows)
    state = Expectation(rows, setting.start(grid), cure)
    yield Step("start", state.spline, state.objective)
    settled = False
    for count in range(1, MAX_ITERATIONS + 1):
        yield Step("expect", state.spline, state.objective, count=count)
        before, state = state.spline, Expectation(rows, _m_step(state, grid), cure)
        change = change_bound(before, state.spline, grid)
        yield Step("maximise", state.spline, state.objective, before, count=count, gap=change)
        settled = change < SETTLED
        for side in (1, -1):
            if change >= QUIET and state.spline.values[-(side > 0)] > max(state.spline.values) - 1e4:
                continue  # neither quiet, nor so steep that floating point is about to give out
            kind, moved = _move_end(state, cure, grid, side)
            if moved is not state:
                yield Step(
                    kind,
                    moved.spline,
                    moved.objective,
                    state.spline,
                    changed=[domain.end_of(moved.spline, side)],
                    count=count,
                )
                state, settled = moved, False
        if settled:
            break
    spline = setting.finish(state.spline)
    gap = setting.gap(spline, setting.newton(spline), setting.candidates(spline, thorough=True))
    kind = "optimal" if settled and gap <= TOLERANCE else "stopped"
    yield Step(kind, spline, setting.state(spline).objective, count=count, gap=gap)
