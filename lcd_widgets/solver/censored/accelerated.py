"""The accelerated method for censored data: the active-set loop on the censored likelihood, from two starts.

It maximises Λ of Dümbgen, Rufibach and Schuhmacher (2014), equation (4.1), but is not their method. EM
climbs a lower bound whose curvature is that of complete data, so it creeps wherever censoring has hidden
most of the information. Here Newton's method uses the true Hessian (`hessian`), knots slide, and the ends
of the support move in and out (`setting`).

Λ is not concave, by (4.5), and can have several local maxima, which differ in their support. So the
method runs twice, inward from the widest support and outward from the narrowest, and keeps the better
result. That is a precaution, not a proof that the maximum is global.

A large sample is first merged into a few hundred rows (`coarse`), on which both starts are tried. The better fit
is the start for finer rows, and so on, so that few steps are left for the rows themselves (`polishing`). Only those
are reported: the fit to the finest stand-in is simply their start.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise

from .. import active_set
from ..spline import Spline
from ..steps import Step, last_of
from . import coarse, domain, rare
from .expectation import Cure
from .polishing import Polishing
from .rows import Rows
from .setting import Censored
from .sides import LEFT, RIGHT

__all__ = ["Censored", "solve"]

# All of these are chosen.
MANY_ROWS = 2000  # above which the start comes from coarse rows
ROUGH_TOLERANCE = 1e-5  # for the coarsest level, whose likelihood is further off than this anyway
SEARCHED_ROWS = 10_000  # up to which the softened start is tried on the rows themselves
SOFTENING = 0.25  # the mean length of its tail, in units of the rows' scale
JOINED = 1e-3  # a second run this near below the first one's optimum, on its support, is given up
TIE = 1e-9  # maxima this close count as the same, and the first stands
ROUNDING = 1e-13  # a second run may be lower by this and still replace one that did not converge

ENDINGS = ("optimal", "stopped")  # the kinds of a run's last step


def solve(setting: Censored) -> Iterator[Step]:
    """The steps of the method, all of them on the setting's own rows."""
    rows, cure = setting.rows, setting.cure
    if len(rows) <= MANY_ROWS:
        return _from_two_starts(setting, Censored(rows, cure, eager=True))
    return active_set.iterate(Polishing(rows, cure), coarse_start(rows, cure))


def _from_two_starts(first: Censored, second: Censored) -> Iterator[Step]:
    """The steps of the first run; then, if the second ends higher, a single "restart" that leads there."""
    wide = first.start(first.rows.ends)
    for step in active_set.iterate(first, wide):
        if step.kind not in ENDINGS:
            yield step
    best = _better_of(step, second, narrow_start(first, wide))
    if best.kind == "stopped":  # as when a knot has slid out to a tail's outer node
        best = _better_of(best, first, rare.with_straight_tails(first.rows, best.spline))
    if best is not step:
        yield Step("restart", best.spline, best.objective, step.spline)
    yield best


def coarse_start(rows: Rows, cure: Cure) -> Spline:
    """A start that is nearly the fit to these rows: from two starts on the coarsest level, then level by level."""
    levels = coarse.levels(rows)
    if cure != 0 and len(rows) <= SEARCHED_ROWS:
        levels.append(rows)
    cautious, eager = (Polishing(levels[0], cure, ROUGH_TOLERANCE, eager=eager) for eager in (False, True))
    best = last_of(_from_two_starts(cautious, eager))
    for coarser, finer in pairwise(levels):
        start = coarse.refined(best.spline, coarser, finer)
        best = last_of(active_set.iterate(Polishing(finer, cure), start))
    finest = Polishing(levels[-1], cure, eager=False)
    best = _better_of(best, finest, softened_start(finest, best.spline))
    return coarse.refined(best.spline, finest.rows, rows)


def narrow_start(setting: Censored, wide: Spline) -> Spline | None:
    """The second start: the first, cut to the narrowest support. None if there is nothing to cut."""
    narrow = wide
    for side in (RIGHT, LEFT):
        end = setting.narrowest[side]
        needs_tail = setting.cure is not None and domain.holds_majority(setting.rows, side)
        if end != domain.end_of(wide, side) and not needs_tail:
            narrow = domain.ending_at(narrow, setting.rows, side, end)
    return None if narrow is wide else narrow


def softened_start(setting: Censored, spline: Spline) -> Spline | None:
    """A fit with a tail in place of its abrupt right end, if a higher maximum may lie out there.

    Without cure the pressure only falls beyond the support. With cure it also rises, wherever an open row begins.
    Among bounded rows it then goes up and down, in finer detail than the coarsest level shows.
    """
    rows = setting.rows
    end = domain.end_of(spline, RIGHT)
    if setting.cure == 0 or not ((rows.right > end) & (rows.right < math.inf)).any():
        return None
    length = min(SOFTENING * rows.scale, (end - spline.nodes[0]) / 2)
    cut = domain.ending_at(spline, rows, RIGHT, end - length)
    steeper = max(cut.slopes()[-1], 0) + 1 / length
    return domain.ending_at(cut, rows, RIGHT, domain.widest(rows, setting.cure, RIGHT), steeper)


def _better_of(known: Step, setting: Censored, start: Spline | None) -> Step:
    """The end of a run from this start, if that is higher than the known one."""
    if start is None:
        return known
    other = last_of(_until_it_joins(active_set.iterate(setting, start), known, setting.unit))
    margin = TIE * setting.unit if known.kind == "optimal" else -ROUNDING
    return other if other.kind in ENDINGS and other.objective > known.objective + margin else known


def _until_it_joins(steps: Iterator[Step], known: Step, unit: float) -> Iterator[Step]:
    """Give up a run that has come to the support of a known optimum, and nearly to its height.

    We take it that it would end there, and save its remaining rounds.
    """
    for step in steps:
        yield step
        near = -JOINED < (step.objective - known.objective) / unit <= TIE
        if near and known.kind == "optimal" and step.spline.domain == known.spline.domain:
            return
