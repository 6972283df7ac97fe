"""What is said of ICMA's iterations."""

import numpy as np

from .rules import VISIBLE, is_share, require, rule, value
from .seeing import moves, wrong_bars


@rule(r"Iteration <n>, (?:before pooling|after pooling|the move)")
@rule(r"(?:After|gave up after|stopped after) <n> iterations?")
def iteration(screen, given, count):
    if "chapters" in screen.scene:  # its counter counts frames, but the score's axis has log(1 + iterations)
        require(round(10 ** screen["objective_now"][0][0]) - 1 == value(count), "the axis shows another")
    else:
        require(screen.frame["counter"][1] == value(count), "the counter shows another")


@rule(r"The result goes up at <n> places?, so it is not concave", "propose")
def slopes_rise(screen, given, count):
    require(wrong_bars(screen, given, "kinks_wrong") == value(count), "another number of wrong bars")
    if screen.calm and "slope" in screen.views:
        slopes = screen["slope_unpooled"][1]
        rising = np.diff(slopes) > 0
        seen = screen.apart("slope", slopes[1:][rising], slopes[:-1][rising])
    else:
        seen = screen.apart("kinks", screen.bars("kinks_wrong")[1], 0)
    require(seen >= VISIBLE, "the rises are too small to see")


@rule(r"The result goes up nowhere", "propose")
def slopes_fall(screen, given):
    require(not screen["kinks_wrong"][0].size, "a bar is marked as wrong")


@rule(r"leaving <n> levels?", "pool_proposal")
def levels(screen, given, count):
    require("slope" in screen.views and len(screen["slope_proposal"][0]) == 2 * value(count), "other levels")


@rule(r"overshoots, so go <share> of the way", "pool")
def damped(screen, given, share):
    moves(screen, "_before")
    x = screen["closeup"][0]
    j = np.abs(screen["closeup"][1]).argmax()
    whole = np.interp(x[j], *screen.previous["closeup_proposal"])
    require(is_share(share, screen["closeup"][1][j] / whole), "another share")
