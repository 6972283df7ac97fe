"""Moving the ends of a censored fit's support. `side` is +1 for the right end and −1 for the left."""

from __future__ import annotations

import math

import numpy as np

from ..spline import Array, Spline
from .expectation import Cure, Expectation
from .rows import Rows


def end_of(spline: Spline, side: int) -> float:
    return spline.domain[side > 0]


def anchor(rows: Rows, side: int) -> float:
    """Where the outer node of a tail sits."""
    return rows.ends.item(-(side > 0)) + side * 2 * rows.scale


def widest(rows: Rows, cure: Cure, side: int) -> float:
    """The furthest that an end need go. An estimated cure fraction takes all mass past the last end point."""
    unbounded = (len(rows.open) and cure is not None) if side > 0 else -np.inf in rows.left[:1]
    return side * np.inf if unbounded else rows.ends.item(-(side > 0))


def narrowest(rows: Rows, cure: Cure, side: int) -> float:
    """The innermost end point at which the support can end and still give every row some probability."""
    exact, ends = rows.exact.points, rows.ends
    if side > 0:
        starts = rows.left if cure == 0 else np.delete(rows.left, rows.open)
        outer = ends[(ends > starts.max(initial=-np.inf)) & (ends >= exact.max(initial=rows.earliest_end))]
    else:
        outer = ends[(ends < rows.right.min(initial=np.inf)) & (ends <= exact.min(initial=np.inf))][::-1]
    return outer.item(0) if len(outer) else widest(rows, cure, side)


def ending_at(spline: Spline, rows: Rows, side: int, end: float, steeper: float = 0.0) -> Spline:
    """Cut off at `end`, or continued to it; in that case, with a kink of size `steeper` at the old end."""
    order = slice(None, None, side)
    nodes, values, tails = spline.nodes[order], spline.values[order], list(spline.tails)[order]
    tails[1], end = math.isinf(end), anchor(rows, side) if math.isinf(end) else end
    kept = max(sum(side * node < side * end for node in nodes), 1)
    j = min(kept, len(nodes) - 1)
    slope = (values[j] - values[j - 1]) / (nodes[j] - nodes[j - 1])
    value = values[kept - 1] + (slope - side * steeper) * (end - nodes[kept - 1])
    kept -= kept == len(nodes) and not steeper
    left_tail, right_tail = tails[order]
    return Spline([*nodes[:kept], end][order], [*values[:kept], value][order], (left_tail, right_tail))


def inside(spline: Spline, grid: Array, side: int) -> Array:
    """The grid's points strictly within the support, from this end inward."""
    low, high = spline.domain
    return grid[grid.searchsorted(low, side="right") : grid.searchsorted(high)][::-side]


def demand(state: Expectation, cure: Cure, side: int) -> float:
    """By how much the pressure just outside this end exceeds its level: if positive, mass is missing there."""
    end = end_of(state.spline, side)
    if end == widest(state.rows, cure, side) or math.isinf(end):
        return 0.0
    return float(state.pressure(np.array([end]), side)[0] - state.level)


def extended(state: Expectation, cure: Cure, grid: Array, side: int, least: float) -> Expectation | None:
    """A wider support that raises the objective by more than `least`, if one is found."""
    rows, spline, end = state.rows, state.spline, end_of(state.spline, side)
    outside = grid[grid > end] if side > 0 else grid[grid < end][::-1]
    if math.isinf(limit := widest(rows, cure, side)):
        outside = np.append(outside, limit)
    # To first order, each cell of the straight continuation earns its mass times the excess pressure.
    gains = state.gains_outside(ending_at(spline, rows, side, limit), outside, side).cumsum()
    best, objective, position = None, state.objective + least, int(np.nan_to_num(gains, nan=-np.inf).argmax())
    while position >= 0 and not best:
        trial = Expectation(rows, ending_at(spline, rows, side, outside.item(position)), cure)
        if trial.objective > objective:
            best = trial
        position = (position - 1) // 2
    # The straight continuation may hold too much mass; a steep enough one never does.
    steeper = 1 / min(abs(outside.item(0) - end), rows.scale)
    for _ in range(0 if best else 16):
        trial = Expectation(rows, ending_at(spline, rows, side, outside.item(0), steeper), cure)
        if trial.objective > objective:
            best, objective = trial, trial.objective
        elif best:
            break
        steeper *= 4
    return best
