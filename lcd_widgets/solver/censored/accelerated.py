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

from collections.abc import Iterator
from itertools import pairwise

from .. import active_set
from ..spline import Spline
from ..steps import Step, run
from . import coarse, domain
from .expectation import Cure
from .polishing import Polishing
from .rows import Rows
from .setting import Censored
from .sides import LEFT, RIGHT

__all__ = ["Censored", "solve"]

# All of these are chosen.
MANY_ROWS = 2000  # above which the start comes from coarse rows
JOINED = 1e-4  # a second run this near below the first one's optimum, on its support, is given up
TIE = 1e-9  # maxima this close count as the same, and the first stands
ROUNDING = 1e-13  # a second run may be lower by this and still replace one that did not converge

ENDINGS = ("optimal", "stopped")


def solve(setting: Censored) -> Iterator[Step]:
    """The steps of the method, all of them on the setting's own rows."""
    if len(setting.rows) <= MANY_ROWS:
        return _from_two_starts(setting)
    rows, cure = setting.rows, setting.cure
    return active_set.iterate(Polishing(rows, cure), coarse_start(rows, cure))


def _from_two_starts(setting: Censored) -> Iterator[Step]:
    """The steps of the first run; then, if the second ends higher, a single "restart" that leads there."""
    wide = setting.start(setting.rows.ends)
    for step in active_set.iterate(setting, wide):
        if step.kind not in ENDINGS:
            yield step
    best = step
    narrow = narrow_start(setting, wide)
    if narrow is not None:
        second = active_set.iterate(Censored(setting.rows, setting.cure, eager=True), narrow)
        other = run(_until_it_joins(second, best), keep=False)[-1]
        margin = TIE if best.kind == "optimal" else -ROUNDING
        if other.kind in ENDINGS and other.objective > best.objective + margin:
            yield Step("restart", other.spline, other.objective, best.spline)
            best = other
    yield best


def coarse_start(rows: Rows, cure: Cure) -> Spline:
    """A start that is nearly the fit to these rows: from two starts on the coarsest level, then level by level."""
    levels = coarse.levels(rows)
    spline = _end_of(_from_two_starts(Censored(levels[0], cure)))
    for coarser, finer in pairwise(levels):
        spline = _end_of(active_set.iterate(Polishing(finer, cure), coarse.refined(spline, coarser, finer)))
    return coarse.refined(spline, levels[-1], rows)


def _end_of(steps: Iterator[Step]) -> Spline:
    return run(steps, keep=False)[-1].spline


def narrow_start(setting: Censored, wide: Spline) -> Spline | None:
    """The second start: the first, cut to the narrowest support. None if there is nothing to cut."""
    narrow = wide
    for side in (RIGHT, LEFT):
        end = setting.narrowest[side]
        if end != domain.end_of(wide, side):
            narrow = domain.ending_at(narrow, setting.rows, side, end)
    return None if narrow is wide else narrow


def _until_it_joins(steps: Iterator[Step], known: Step) -> Iterator[Step]:
    """Give up a run that has come to the support of a known optimum, and nearly to its height.

    We take it that it would end there, and save its remaining rounds.
    """
    for step in steps:
        yield step
        if known.kind != "optimal" or step.kind != "add":
            continue
        near = known.objective - JOINED < step.objective <= known.objective + TIE
        if near and step.spline.domain == known.spline.domain:
            return
