"""The accelerated method for censored data: the active-set loop on the censored likelihood, from two starts.

It maximises Λ of Dümbgen, Rufibach and Schuhmacher (2014), equation (4.1), but is not their method. EM
climbs a lower bound whose curvature is that of complete data, so it creeps wherever censoring has hidden
most of the information. Here Newton's method uses the true Hessian (`hessian`), knots slide, and the ends
of the support move in and out (`setting`).

Λ is not concave, by (4.5), and can have several local maxima, which differ in their support. So the
method runs twice, inward from the widest support and outward from the narrowest, and keeps the better
result. That is a precaution, not a proof that the maximum is global.
"""

from __future__ import annotations

from collections.abc import Iterator

from .. import active_set
from ..spline import Spline
from ..steps import Step, run
from . import domain
from .rows import Rows
from .setting import Censored
from .sides import LEFT, RIGHT, outermost

__all__ = ["Censored", "solve"]

# All of these are chosen.
MANY_ROWS, THINNING = 2000, 10  # a large sample starts from the fit to every tenth row
COARSE_TOLERANCE, COARSE_ROUNDS = 1e-2, 10  # that fit is only a start
LEAST_DECAY = 0.5  # per unit of scale, of its continuation: the slope of the plain start
JOINED = 1e-4  # a second run this near below the first one's optimum, on its support, is given up
TIE = 1e-9  # maxima this close count as the same, and the first stands
ROUNDING = 1e-13  # a second run may be lower by this and still replace one that did not converge

ENDINGS = ("optimal", "stopped")


def solve(setting: Censored) -> Iterator[Step]:
    """The steps of the first run; then, if the second ends higher, a single "restart" that leads there."""
    wide = wide_start(setting)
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


def wide_start(setting: Censored) -> Spline:
    """The first start, on the widest support: a tent, or a rough fit to some of the rows if that is better."""
    rows, cure = setting.rows, setting.cure
    plain = setting.start(rows.ends)
    if len(rows) <= MANY_ROWS:
        return plain
    part = Rows(*(column[THINNING // 2 :: THINNING] for column in rows.columns()))
    if len(part.exact.points) == 1 or not part.earliest_end < part.latest_start:
        return plain  # it may have no estimate, or many: see `degenerate`
    coarse = Censored(part, cure, eager=True)
    coarse.tolerance = COARSE_TOLERANCE
    coarse.most_rounds = COARSE_ROUNDS
    spline = run(active_set.iterate(coarse, wide_start(coarse)), keep=False)[-1].spline
    # The other rows may reach further. Continue the fit to cover them, bent down so that its mass is finite.
    for side in (RIGHT, LEFT):
        rise = side * spline.slopes()[outermost(side)]
        steeper = max(rise + LEAST_DECAY / rows.scale, 0)
        spline = domain.ending_at(spline, rows, side, domain.widest(rows, cure, side), steeper)
    return spline if setting.state(plain).objective < setting.state(spline).objective else plain


def narrow_start(setting: Censored, wide: Spline) -> Spline | None:
    """The second start: the first, cut to the narrowest support. None if there is nothing to cut."""
    narrow = wide
    for side in (RIGHT, LEFT):
        end = domain.narrowest(setting.rows, setting.cure, side)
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
