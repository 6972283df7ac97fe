"""Moving the ends of a censored fit's support. `side` is `RIGHT` (+1) or `LEFT` (−1).

Dümbgen, Rufibach and Schuhmacher (2014) bound the support in Lemma 3.4 and the remarks after it, and
shrink it by (4.6) to (4.8). A little mass ε at a point t raises the log-likelihood by ε·g(t), where g is
the pressure of `expectation`, and costs ε·level. So mass is wanted wherever g exceeds the level.

The paper only ever shrinks the support. We widen it too, as a cut made for an early φ can prove wrong.
"""

from __future__ import annotations

import math

import numpy as np

from ..measures.lebesgue import piece_mass
from ..spline import Array, Spline
from .expectation import Cure, Expectation
from .rows import Rows
from .sides import LEFT, RIGHT, inward, outermost, outward

ANCHOR_DISTANCE = 2  # in units of the rows' scale; chosen, as any point of a tail describes the same line
STEEPENING = 4  # chosen: the ratio of each kink that an extension tries to the one before
MOST_STEEPENINGS = 16  # so that they span a factor of 4¹⁵ ≈ 10⁹
MARGIN = 1e-9  # chosen: far above the rounding errors of a probability, so that a bound with it is safe
LEAST_CHANCE = 1e-300  # keeps a division finite where a probability underflows


def end_of(spline: Spline, side: int) -> float:
    """Where the support ends; infinite in a tail."""
    return spline.domain[outermost(side)]


def anchor(rows: Rows, side: int) -> float:
    """Where the outer node of a tail sits: beyond every end point, so that any of them can become a knot.

    A tail that holds nearly all rows is very long and nearly level. Only a far node keeps its slope's digits.
    """
    length = rows.scale / rows.information if holds_majority(rows, side) else rows.scale
    return rows.ends.item(outermost(side)) + side * ANCHOR_DISTANCE * length


def holds_majority(rows: Rows, side: int) -> bool:
    """Whether events are rare because nearly all rows are open on this side."""
    seen = rows.seen
    return rows.rare and bool(seen.weights @ np.isinf(seen.right if side == RIGHT else seen.left) > 0.5)


def widest(rows: Rows, cure: Cure, side: int) -> float:
    """The furthest that an end need go (Lemma 3.4).

    An estimated cure fraction takes all mass past the last end point, since no row can tell the two apart.
    """
    if side == RIGHT:
        unbounded = len(rows.seen.open) > 0 and cure is not None
    else:
        unbounded = len(rows.left) > 0 and rows.left[0] == -np.inf  # the rows are sorted by `left`
    return side * np.inf if unbounded else rows.ends.item(outermost(side))


def narrowest(rows: Rows, cure: Cure, side: int) -> float:
    """The innermost end point at which the support can end and still give every row some probability."""
    exact, ends = rows.exact.points, rows.ends
    if side == RIGHT:
        # A row that may be cured needs no density.
        starts = rows.left if cure == 0 else np.delete(rows.left, rows.open)
        possible = (ends > starts.max(initial=-np.inf)) & (ends >= exact.max(initial=rows.earliest_end))
    else:
        possible = (ends < rows.right.min(initial=np.inf)) & (ends <= exact.min(initial=np.inf))
    outer = ends[possible][outward(side)]
    return outer.item(0) if len(outer) else widest(rows, cure, side)


def ending_at(spline: Spline, rows: Rows, side: int, end: float, steeper: float = 0.0) -> Spline:
    """Cut off at `end`, or continued to it; in that case, with a kink of size `steeper` at the old end."""
    tail = math.isinf(end)
    if tail:
        end = anchor(rows, side)
    order = outward(side)  # from here on, the end that moves is the last
    nodes, values = spline.nodes[order], spline.values[order]
    kept = max(sum(side * node < side * end for node in nodes), 1)
    # The piece that holds the new end, or else the last piece, runs up to this node.
    outer = min(kept, len(nodes) - 1)
    slope = (values[outer] - values[outer - 1]) / (nodes[outer] - nodes[outer - 1])
    value = values[kept - 1] + (slope - side * steeper) * (end - nodes[kept - 1])
    if kept == len(nodes) and not steeper:
        kept -= 1  # a straight continuation has no kink at the old end
    left_tail, right_tail = spline.tails
    tails = (left_tail, tail) if side == RIGHT else (tail, right_tail)
    return Spline([*nodes[:kept], end][order], [*values[:kept], value][order], tails)


def inside(spline: Spline, grid: Array, side: int) -> Array:
    """The grid's points strictly within the support, from this end inward."""
    low, high = spline.domain
    return grid[grid.searchsorted(low, side="right") : grid.searchsorted(high)][inward(side)]


def demand(state: Expectation, cure: Cure, side: int) -> float:
    """By how much the pressure just outside this end exceeds its level: if positive, mass is missing there.

    For a spline that has just been cut, this is the left side of (4.6), (4.7) or (4.8) less the right.
    """
    end = end_of(state.spline, side)
    if end == widest(state.rows, cure, side) or math.isinf(end):
        return 0.0
    return float(state.pressure(np.array([end]), side)[0] - state.level)


def surely_needed(state: Expectation, cure: Cure, side: int, end: float) -> bool:
    """Whether a cut at `end`, the next grid point inward, is bound to fail. This is much cheaper than to try it.

    It fails if it loses an exact value, or leaves a positive `demand`. If the cell has the mass m, each row that
    covers it is left with Pᵢ − m at most, and the level does not rise. So Σ wᵢ / (Pᵢ − m) − level is a lower bound
    of the demand. Only an estimated cure fraction may grow, by up to m, and so make it up to the open rows.
    """
    rows, spline = state.rows, state.spline
    outer = outermost(side)
    if len(rows.exact.points) and side * rows.exact.points.item(outer) > side * end:
        return True
    if rows.late:  # negative weights void the bound
        return False
    if spline.tails[outer]:
        mass = math.exp(spline.at(end)) / abs(spline.slopes()[outer])
    else:
        mass = piece_mass(spline.at(end), spline.values[outer], abs(spline.nodes[outer] - end))
    (covering,) = (rows.right > end if side == RIGHT else rows.left < end).nonzero()
    # Rows that lie wholly beyond the support live on the cure fraction, and do not cover the cell.
    if side == RIGHT and cure != 0:
        covering = covering[rows.left[covering] <= end]
    loss = mass if cure is not None else mass * (rows.right[covering] < np.inf)
    left_over = np.exp(state.log_rows[covering]) * (1 + MARGIN) - loss
    return bool(rows.weights[covering].dot(1 / np.maximum(left_over, LEAST_CHANCE)) > state.level + MARGIN)


def extended(state: Expectation, cure: Cure, grid: Array, side: int, least: float) -> Expectation | None:
    """A wider support that raises the objective by more than `least`, if one is found."""
    rows, spline = state.rows, state.spline
    end = end_of(spline, side)
    limit = widest(rows, cure, side)
    outside = (grid[grid < end] if side == LEFT else grid[grid > end])[outward(side)]
    if math.isinf(limit):
        outside = np.append(outside, limit)
    to_beat = state.objective + least

    # To first order, each cell of the straight continuation earns its mass times the excess pressure.
    # That overrates a long extension, since new mass lowers the pressure. So retreat by halves.
    gains = state.gains_outside(ending_at(spline, rows, side, limit), outside, side).cumsum()
    position = int(np.nan_to_num(gains, nan=-np.inf).argmax())
    while position >= 0:
        trial = Expectation(rows, ending_at(spline, rows, side, outside.item(position)), cure)
        if trial.objective > to_beat:
            return trial
        position = (position - 1) // 2

    # Even one straight cell may hold too much mass; a steep enough one never does.
    best = None
    steeper = 1 / min(abs(outside.item(0) - end), rows.scale)
    for _ in range(MOST_STEEPENINGS):
        trial = Expectation(rows, ending_at(spline, rows, side, outside.item(0), steeper), cure)
        if trial.objective > to_beat:
            best = trial
            to_beat = trial.objective
        elif best:
            break
        steeper *= STEEPENING
    return best
