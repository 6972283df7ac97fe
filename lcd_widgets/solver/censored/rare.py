"""Rare events: a few failures among thousands of survivors, or a few detections among many blanks.

If the rows outside the majority have the share ε, then Λ varies by about ε with the shape of φ, but by about one
with its total mass. That is a narrow, curved valley, along which Newton's method would crawl. So `Censored`
scales each trial back to mass one, measures its tolerances against ε, and starts with the right mass in the tail.
"""

from __future__ import annotations

import math

import numpy as np

from ..measures.lebesgue import MAX_EXPONENT
from ..measures.measure import Measure
from ..spline import Spline
from . import domain
from .expectation import Cure, Expectation
from .rows import Rows
from .sides import LEFT, RIGHT, outermost

STEEPEST = 100  # of the rates that a start tries, in units of 1 / scale; chosen, as are the next two
FLATTEST = 0.01  # the same, times ε
RATIO = 3  # from each to the next


def start(rows: Rows, cure: Cure) -> Spline:
    """The most likely of some tents, whose top is where the majority lies. An open tail of theirs is exponential."""
    is_open = {side: domain.holds_majority(rows, side) for side in (LEFT, RIGHT)}
    if is_open[LEFT] or is_open[RIGHT]:
        top = rows.ends.item(outermost(RIGHT if is_open[RIGHT] else LEFT))
    else:
        middles = np.clip([rows.seen.left, rows.seen.right], *rows.ends[[0, -1]]).mean(axis=0)
        top = float(np.average(middles, weights=rows.seen.weights))
    ends = {side: domain.widest(rows, cure, side) for side in (LEFT, RIGHT)}
    tails = math.isinf(ends[LEFT]), math.isinf(ends[RIGHT])
    outer = [domain.anchor(rows, side) if math.isinf(end) else end for side, end in ends.items()]
    nodes = sorted({*outer, top})

    def tent(rate: float) -> Spline:
        # A majority that is open on one side sets the rate of that side alone.
        rates = [0.5 if is_open[LEFT if node > top else RIGHT] else rate for node in nodes]
        values = [-abs(node - top) * each / rows.scale for node, each in zip(nodes, rates, strict=True)]
        spline = with_mass_one(rows, Spline(nodes, values, tails), cure or 0.0)
        all_cured = cure is None and is_open[RIGHT]
        return spline.shifted(math.log(rows.information)) if all_cured else spline

    rates = RATIO ** np.arange(math.log(FLATTEST * rows.information, RATIO), math.log(STEEPEST, RATIO))
    return max(map(tent, rates.tolist()), key=lambda spline: Expectation(rows, spline, cure).objective)


def with_mass_one(rows: Rows, spline: Spline, cure: Cure) -> Spline:
    """Counting the cured. Scaling to that can only raise Λ."""
    state = Expectation(rows, spline, cure)
    return spline.shifted(-math.log(state.mass + state.cure)) if state.proper else spline


def with_straight_tails(rows: Rows, spline: Spline) -> Spline:
    """Beyond the outer end points, one exponential tail of the same mass. No row can tell the difference."""
    for side in (LEFT, RIGHT):
        outer = outermost(side)
        end = rows.ends.item(outer)
        if not spline.tails[outer] or side * spline.nodes[outer - side] <= side * end:
            continue
        measure = Measure(spline)
        log_mass = (measure.log_sf if side == RIGHT else measure.log_cdf)(np.array([end])).item()
        if not spline.at(end) - log_mass < MAX_EXPONENT or not math.isfinite(log_mass):
            continue
        cut = domain.ending_at(spline, rows, side, end)
        steeper = math.exp(spline.at(end) - log_mass) + side * cut.slopes()[outer]
        spline = domain.ending_at(cut, rows, side, side * math.inf, max(steeper, 0.0))
    return spline
