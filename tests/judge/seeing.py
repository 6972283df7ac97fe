"""Where a mark, a bend or a move can be seen. A view that is not shown proves nothing."""

import re

import numpy as np

from .rules import NUMBER, VISIBLE, is_place, require, value


def marked(screen, text, layer, view):
    """The places in the text are those of a layer's marks, and the view shows them."""
    x, *y = screen[layer]
    names, count = re.findall(NUMBER, text), 0
    if text.endswith("more places"):
        count = value(names.pop())
    require(len(x) == len(names) + count, f"{layer} has another number of marks")
    require(all(is_place(name, x).any() for name in names), f"{layer} is marked elsewhere")
    require(len(set(names)) == len(names), "two places have one name")
    require(screen.holds(view, x, *y[:1]), f"{layer} is off the screen")


def bar_at(screen, layer, place):
    x, heights = screen.bars(layer)
    require(len(x) and np.abs(x - place).min() < screen.pixel("kinks")[0], f"{layer} has no bar there")
    return heights[np.abs(x - place).argmin()]


def wrong_bars(screen, given, layer):
    return int((given.sign * screen.bars(layer)[1] < 0).sum())


def marked_on_bars(screen, text, layer):
    if "kinks" in screen.views or not screen.calm:
        marked(screen, text, layer, "kinks")


def among(places, others):
    """For each place, whether it is one of the others. Either may have been sent in single precision."""
    return np.isin(places, np.r_[others, np.float32(others)]) | np.isin(np.float32(places), others)


def moves(screen, suffix):
    sizes = [screen.between(view, view, view + suffix) for view in ("curve", "closeup", "slope")]
    if "plane" in screen.views:
        other = screen["plane_proposal"] if suffix == "_proposal" else screen.previous["plane_now"]
        if screen.holds("plane", *other) and screen.holds("plane", *screen["plane_now"]):
            sizes.append(np.hypot(*np.subtract(other, screen["plane_now"]).ravel() / screen.pixel("plane")))
    require(max(sizes) >= VISIBLE, "the move is too small to see")


def bend(screen, view, place):
    """How far the proposal lies below a chord around the place, in pixels: positive for an upward bend."""
    if view not in screen.views or f"{view}_proposal" not in screen.layers:
        return 0.0
    x, y = screen[f"{view}_proposal"]
    j = np.abs(x - place).argmin()
    if not 0 < j < len(x) - 1 or not screen.holds(view, x[j], y[j]):
        return 0.0
    knots = np.r_[-np.inf, screen["knots"][0], np.inf]
    at = np.abs(knots - place).argmin()
    ends = np.clip(knots[[at - 1, at + 1]], x[0], x[-1])
    if np.abs(ends - x[j]).min() < VISIBLE * screen.pixel(view)[0]:
        return 0.0
    return (np.interp(x[j], ends, np.interp(ends, x, y)) - y[j]) / screen.pixel(view)[1]


def on_plane(screen, layer, place):
    """How far a point lies on the allowed side of this knot's wall, in pixels, or NaN if that is not shown."""
    if "plane" not in screen.views or "plane_walls" not in screen.layers:
        return np.nan
    labels = (screen.settings("plane")[label].partition(" bend at ")[2] for label in ("xLabel", "yLabel"))
    _, j, name = min((abs(value(name) - place), j, name) for j, name in enumerate(labels) if name)
    others = screen["knots"][0][~among(screen["knots"][0], [place])]
    named = is_place(name, place) and np.all(abs(value(name) - place) <= np.abs(value(name) - others))
    low, high = screen.axes("plane")[j]
    if named and low < 0 < high and screen.holds("plane", *screen[layer]):
        return screen[layer][j][0] / screen.pixel("plane")[j]
    return np.nan


def is_flat(screen, place):
    """Whether a knot's bar has no height, and its point, if the plane has an axis for it, is on the wall."""
    off_wall = abs(on_plane(screen, "plane_now", place))
    if not screen.settings("kinks"):  # a scene without bars
        return off_wall < 0.5
    return abs(bar_at(screen, "kinks", place)) < 0.5 * screen.pixel("kinks")[1] and not off_wall >= 0.5


def stray(screen, corners):
    """How far the visible curve strays from straight pieces between these places, in pixels."""
    x, y = screen["curve"]
    low, high = screen.heights("curve")
    piece, worst = np.sort(corners).searchsorted(x), 0.0
    at_corner = among(x, corners)
    for inside in ((piece == each) & ~at_corner for each in set(piece)):
        near = np.convolve(inside, [1, 1, 1])[1:-1] > 0
        reach = 2 * (high - low)  # further off, a curve is cut
        chosen = (inside | (near & at_corner)) & (low - reach < y) & (y < high + reach)
        if chosen.sum() > 2:
            line = np.interp(x[chosen], x[chosen][[0, -1]], y[chosen][[0, -1]])
            worst = max(worst, np.abs(line - y[chosen]).max() / screen.pixel("curve")[1])
    return worst
