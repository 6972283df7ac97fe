"""A close-up of a bend or a move that the curve's own axes may be too coarse for.

Zooming in would not do: a steep curve stays steep, and a slight bend stays slight. So a close-up takes
something away first, a chord or the earlier curve, and magnifies what is left.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...solver.spline import Array, Spline
from ..drawing.scales import extent, padded
from ..drawing.scene import Picture, Range
from ..drawing.thinning import evenly
from .beats import Beat
from .magnifying import LEAST_HEIGHT, length, magnified


class Lens(NamedTuple):
    x: Array
    height: Callable[[Spline], Array]
    label: str
    size: float  # of the event, in the units of the curve


def lens_for(beat: Beat, across: Range) -> Lens | None:
    """`across` is the stretch on which curves are drawn."""
    step = beat.step
    if step.kind == "drop" and step.before and step.proposal:
        return _bend(step.changed[0], step.proposal, across)
    if beat.proposal or beat.before:
        start, end = (beat.spline, beat.proposal) if beat.proposal else (beat.before, beat.spline)
        assert start
        return _move(start, end, across)
    return None


def _bend(knot: float, proposal: Spline, across: Range) -> Lens:
    """Each curve's height above its own chord, around a knot."""
    nodes = proposal.nodes
    j = nodes.index(knot)
    reach = min(knot - nodes[j - 1], nodes[j + 1] - knot, length(across) / 2)

    def height(spline: Spline) -> Array:
        kink = spline.kinks(1)[spline.nodes.index(knot) - 1] if knot in spline.nodes else 0.0
        return np.array([0.0, -kink * reach / 2, 0.0])

    return Lens(knot + reach * np.array([-1, 0, 1]), height, "height above chord", abs(height(proposal)[1]))


def _move(start: Spline, end: Spline, across: Range) -> Lens | None:
    """Each curve less the one that the move starts from, where the two differ."""
    low = max(across[0], start.domain[0], end.domain[0])
    high = min(across[1], start.domain[1], end.domain[1])
    x = np.unique(np.clip([low, *start.nodes, *end.nodes, high], low, high))
    change = np.abs(end(x) - start(x))
    if len(x) < 2 or not 0 < change.max() < np.inf:
        return None
    moving = np.flatnonzero(change > change.max() / 100)
    x = x[max(moving[0] - 1, 0) : moving[-1] + 2]
    size = float(change.max())
    if len(x) > 600:
        x = np.union1d(x[evenly(len(x), 600)], x[np.abs(end(x) - start(x)).argmax()])
    return Lens(x, lambda spline: spline(x) - start(x), "change of the curve", size)


def draw(picture: Picture, beat: Beat, lens: Lens | None, across: Range, heights: Range) -> None:
    if not lens:
        picture.notes["closeup"] = "the curve does not move in this step"
        return
    for suffix, spline in (("", beat.spline), ("_before", beat.before), ("_proposal", beat.proposal)):
        if spline:
            picture.layers["closeup" + suffix] = (lens.x, lens.height(spline))
    step = beat.step
    low, high = extent(*(lens.height(s) for s in (beat.spline, step.before, beat.proposal) if s), [0.0])
    if step.kind == "drop" and step.proposal:  # the same axes for all of its beats
        low, high = extent([low, high], lens.height(step.proposal))
        low, high = max(low, -4 * lens.size), min(high, 4 * lens.size)
        mark = "closeup_leaving" if beat.name == "drop" else "closeup_knot"
        picture.layers[mark] = (lens.x[1:2], lens.height(beat.spline)[1:2])
    x, y = padded(lens.x[0], lens.x[-1], 0.05), padded(low, high, 0.15)
    picture.magnify("closeup", x, y, yLabel=lens.label)
    picture.notes["closeup"] = magnified(length(across) / length(x), length(heights) / length(y))


def is_needed(lens: Lens | None, beat: Beat, across: Range, heights: Range) -> bool:
    """Whether the curve's own figure hides the event: it is too low, too narrow, or off the axes."""
    if not lens:
        return False
    if lens.size < LEAST_HEIGHT * length(heights) or np.ptp(lens.x) < 0.08 * length(across):
        return True
    if beat.step.kind == "drop" and beat.step.proposal:
        x, y = lens.x, beat.step.proposal(lens.x)
        return not (across[0] < x[0] and x[-1] < across[1] and heights[0] < y.min() and y.max() < heights[1])
    other = beat.proposal or beat.before
    assert other
    shown = np.clip(beat.spline(lens.x), *heights) - np.clip(other(lens.x), *heights)
    return bool(np.abs(shown).max() < LEAST_HEIGHT * length(heights))
