"""A few rows that stand in for many, so that most steps of a large fit are cheap.

Rows of one kind whose ends are close are merged into one, with their total weight and their mean ends. A row's
log-probability is smooth in its ends, so the errors of first order cancel, and the likelihood is off only by the
square of the distances. Where the support ends depends on single rows. So the groups shrink towards the extremes
of each kind, and the outermost ends stay as they are. The coarse rows therefore allow the same supports as the rows.
"""

from __future__ import annotations

import math

import numpy as np

from ...progress import pause
from ..spline import Array, Indices, Spline
from . import domain
from .entry import with_entries
from .rows import Rows
from .sides import LEFT, RIGHT

Columns = tuple[Array, Array, Array]  # left, right and weight

# The outermost two ends are log 3 times the fineness apart, and a tilted square is 1.2 wide.
LEAST_FINENESS = 1.2
TILT = 0.382  # 2 − the golden ratio, whose multiples spread most evenly

# The rest are empirical, and bear only on the speed.
ROWS_AT_FINENESS_ONE = 3000  # the finest level then has about an eighth of the rows
REFINEMENT = 5  # the most by which one level is finer than the next
EVEN = 6  # groups of equal size, for each unit of fineness
ON_A_LINE = 3  # times the squared fineness, this is the fineness for rows that have just one finite end
MANY_OF_EACH = 2000  # intervals and exact values, from which a level that merges only the intervals pays


def levels(rows: Rows) -> list[Rows]:
    """Stand-ins for the rows, from the coarsest to the finest."""
    finest = max(math.sqrt(len(rows) / ROWS_AT_FINENESS_ONE), LEAST_FINENESS)
    count = 1 + math.ceil(math.log(finest / LEAST_FINENESS, REFINEMENT))
    found = [rows]
    # Knots have to settle on single exact values, which takes many steps. But these cost little in a step.
    if min(len(rows.left), len(rows.exact.points)) > MANY_OF_EACH:
        found.append(coarsened(rows, finest, keep_exact=True))
    for fineness in np.geomspace(finest, LEAST_FINENESS, count).tolist():
        found.append(coarsened(found[-1], fineness))
    return found[:0:-1]  # reversed, and without the rows themselves


def coarsened(rows: Rows, fineness: float, *, keep_exact: bool = False) -> Rows:
    """The rows merged in groups, whose number grows with the square of the fineness.

    Only rows of one kind are merged: exact, bounded, open to the left, to the right, or both.
    """
    if rows.late:
        points, weights = rows.entries.points, rows.entries.weights
        entry, _, weights = _merged((points, points, weights), _on_a_line(points, fineness))
        return with_entries(coarsened(rows.seen, fineness, keep_exact=keep_exact), entry, weights)
    points = rows.exact.points
    exact = points, points, rows.exact.weights
    merged = [exact if keep_exact or not len(points) else _merged(exact, _on_a_line(points, fineness))]
    for open_left in (False, True):
        for open_right in (False, True):
            same_left = (rows.left == -np.inf) == open_left
            kind = np.flatnonzero(same_left & ((rows.right == np.inf) == open_right))
            if not len(kind):
                continue
            left, right = rows.left[kind], rows.right[kind]
            if open_left or open_right:
                groups = _on_a_line(right if open_left else left, fineness)
            else:
                groups = _in_the_plane(left, right, fineness)
            merged.append(_merged((left, right, rows.weights[kind]), groups))
    return Rows(*map(np.concatenate, zip(*merged, strict=True)))


def refined(spline: Spline, coarse: Rows, rows: Rows) -> Spline:
    """A fit to coarse rows, as a start for finer ones. What sat on a mean moves to one of their own points."""
    low, high = spline.domain
    if math.isfinite(high):
        high = float(rows.ends.take(rows.ends.searchsorted(high), mode="clip"))
    if math.isfinite(low):
        low = float(rows.ends.take(rows.ends.searchsorted(low, "right") - 1, mode="clip"))
    spline = domain.ending_at(domain.ending_at(spline, rows, RIGHT, high), rows, LEFT, low)
    first, *inner, last = spline.nodes
    knots = np.array(inner)
    pinned = np.isin(knots, coarse.exact.points)
    exact = rows.exact.points
    knots[pinned] = exact.take(exact.searchsorted(knots[pinned]), mode="clip")
    # The chords of a concave function make a concave spline.
    nodes = np.unique([first, *knots, last]).tolist()
    return Spline(nodes, spline(nodes).tolist(), spline.tails)


def _on_a_line(ends: Array, fineness: float) -> Indices:
    """The group of each row that has one finite end."""
    return (ON_A_LINE * fineness**2 * _positions(ends)).astype(np.intp)


def _in_the_plane(left: Array, right: Array, fineness: float) -> Indices:
    """The group of each bounded interval: a square in the plane of its two ends.

    The squares are tilted. Upright, a whole column of them would have nearly the same mean left end. The pressure
    would jump there, and knots would be drawn to these false steps.
    """
    across = fineness * _positions(left)
    up = fineness * _positions(right)
    column = (across + TILT * up).astype(np.intp)
    line = (up + TILT * (across.max() - across)).astype(np.intp)
    return column * (line.max() + 1) + line


def _positions(ends: Array) -> Array:
    """The ranks of the ends, on a scale that starts at zero, and that the logit stretches towards both extremes."""
    pause()
    ordered, ranks = np.unique(ends, return_inverse=True)
    pause()
    share = (np.arange(len(ordered)) + 0.5) / len(ordered)
    position = EVEN * share + np.log(share / (1 - share))
    return (position - position[0])[ranks]


def _merged(columns: Columns, groups: Indices) -> Columns:
    """Each group's mean ends and total weight."""
    left, right, weights = columns
    totals = np.bincount(groups, weights).astype(float)
    used = np.flatnonzero(totals)

    def means(ends: Array) -> Array:
        pause()
        if math.isinf(ends[0]):
            return np.full(len(used), ends[0])
        # Measured from one of them, ends that are all equal come back without rounding.
        origins = np.empty(len(totals))
        origins[groups] = ends
        return origins[used] + np.bincount(groups, weights * (ends - origins[groups]))[used] / totals[used]

    low = means(left)
    return low, np.maximum(means(right), low), totals[used]
