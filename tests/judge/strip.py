"""The strip under the curve: the active set is the inner data points that are no knots."""

import numpy as np

from .rules import require
from .seeing import among, stray

MARKS = ("held", "free", "released", "held_again")
MOST_MARKS = 150


def same(one, other):
    return len(one) == len(other) and among(one, other).all()


def strip_is_true(screen, given):
    if "gaussian0" in screen.layers or "curve" not in screen.layers:  # a mixture has several curves
        return
    require("strip" in screen.layers, "there is no strip")
    ticks, exact = screen["rug"][0], given.left is not None and np.array_equal(given.left, given.right)
    if given.left is not None:
        values = np.unique(np.r_[given.left, given.right])
        require(among(ticks, values).all(), "a tick is at no value")
        require(not exact or len(values) > 400 or len(ticks) == len(values), "a value has no tick")
    drawn = {*MARKS, "held_band", "gaps"} & {*screen.layers}
    if screen.frame["line"] == "question":
        require(not drawn, "the active set is drawn before it is named")
        return
    if "chapters" in screen.scene and not drawn:
        return
    (bottom, _), (floor, _) = screen.axes("curve")[1], screen.heights("curve")
    require(np.allclose(np.ravel(screen["strip"][2:]), [bottom, floor]), "the strip is not under the curve")
    require(floor - bottom > 12 * screen.pixel("curve")[1], "the strip is too thin for its marks")
    for name in MARKS:
        require(np.all((bottom < screen[name][1]) & (screen[name][1] < floor)), f"{name} is off the strip")

    free, knots = screen["free"][0], screen["knots"][0]
    if len(free) < MOST_MARKS:
        require(same(free, knots[~among(knots, screen["flat"][0])]), "the free are not the knots")
        require(stray(screen, free) < 1, "the curve bends where it is held flat")
    require(
        same(screen["released"][0], screen["entering"][0]) or too_many(screen, "released"),
        "another is released",
    )
    gone = np.r_[screen["flat"][0], screen["leaving"][0]]
    require(same(screen["held_again"][0], gone) or too_many(screen, "held_again"), "another is held again")
    changing = {"add": "released", "part": "held_again", "drop": "held_again"}.get(screen.frame["line"])
    require(not changing or changing in screen.layers, "the one that changes is not marked")

    anywhere = given.sign > 0 or "intervals" in screen.layers
    if anywhere or len(ticks) > 42:
        band_is_true(screen, free)
    else:
        inner = ticks[1:-1]
        require(among(free, inner).all(), "a knot is at no inner value")
        require(same(screen["held"][0], inner[~among(inner, free)]), "others are held flat")
        require("held_band" not in screen.layers, "a band hides the values")


def too_many(screen, layer):
    return len(screen[layer][0]) == MOST_MARKS


def band_is_true(screen, free):
    require("held_band" in screen.layers and "held" not in screen.layers, "there is no band")
    (low,), (high,), _, _ = screen["held_band"]
    pixel, (left, right, _, _) = screen.pixel("curve")[0], screen["gaps"]
    start, end = np.clip(screen["curve"][0][[0, -1]], *screen.axes("curve")[0])
    require(low < start + pixel and end - pixel < high, "the band is shorter than the curve")
    require(len(left) == len(free), "the band has other gaps")
    require(np.all((left + 3 * pixel < free) & (free < right - 3 * pixel)), "a knot has no gap in the band")
    require(np.all(right - left < 25 * pixel), "a gap is wider than its knot")
