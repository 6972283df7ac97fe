"""What holds for every frame, whatever it says."""

import re

import numpy as np

from .rules import require, value
from .seeing import wrong_bars
from .strip import strip_is_true


def companion_is_drawn(screen, given):
    large, companion = screen.frame["calm"]
    require(large != companion, "one figure is shown twice")
    if "chapters" not in screen.scene:
        require(large == screen.scene["frames"][0]["calm"][0], "the large figure has changed")
    for view in {"plane", "closeup"} & {companion}:
        require({view, f"{view}_now"} & {*screen.layers}, "the companion is empty")


def one_line_is_lit(screen, given):
    if screen.frame["line"] in ("question", "answer") or "listing" not in screen.scene:
        return
    lit = [code for beats, code, _ in screen.scene["listing"] if screen.frame["line"] in beats.split()]
    require(len(lit) == 1, "not one line is highlighted")
    if re.search(r"\bconcave φ", lit[0]):
        require(not wrong_bars(screen, given, "kinks"), "the highlighted line says concave")


def magnifying_is_said(screen, given):
    if "chapters" in screen.scene:  # a tour has no axes of its own to compare with
        return
    run = np.ptp(screen.scene["axes"]["curve"]["x"])
    for view in {"curve", "slope", "kinks", "gain", "gap", "closeup"} & {*screen.views}:
        x, y = screen.axes(view)
        require(x[0] < x[1] and y[0] < y[1], f"{view} has empty axes")
        if view in screen.frame.get("faint", []):
            continue
        if run > 1.6 * np.ptp(x):
            require("width ×" in screen.note(view), f"{view} does not say that it is wider")
        if view in ("curve", "slope", "kinks") and np.ptp(screen.scene["axes"][view]["y"]) > 1.6 * np.ptp(y):
            require("height ×" in screen.note(view), f"{view} does not say that it is taller")


def scrubbing_stops_at_zero(screen, given):
    if screen.frame["line"] not in ("drop_proposal", "part") or "kinks" not in screen.layers:
        return
    stop, pixel = screen.tool.get("stop"), screen.pixel("kinks")[1]
    require(stop is not None, "there is nothing to scrub")
    left, right, _, start = screen.keys[0]["kinks"]
    bars = given.sign * (start + stop * (screen.keys[1]["kinks"][3] - start)) / pixel
    require(bars.min() > -0.1, "a bar crosses zero before the stop")
    for place in screen["offending" if screen.frame["line"] == "drop_proposal" else "flat"][0]:
        require(
            abs(bars[np.abs((left + right) / 2 - place).argmin()]) < 0.1, "the bar is not zero at the stop"
        )


def data_cdf(screen, given, t):
    """Bounds on the data's distribution function at each t."""
    if "spread" in screen.layers:
        left, right, _, top = screen["spread"]
        levels = np.r_[0, np.cumsum(top * (right - left))]
        outside = max(1 - levels[-1], 0) if "below_text" in screen.layers else 0
        return bracket(np.r_[left, right[-1]], levels, t) + np.array([[-1e-3], [outside + 1e-3]])
    if given.left is None:
        return bracket(*(column[1::2] for column in screen["ecdf"]), t)  # it may skip some points
    below = given.weights @ (given.left[:, None] <= t) / given.weights.sum()
    return np.array([below, below])


def bracket(x, levels, t):
    """Bounds on a distribution function that is known at some places."""
    after = x.searchsorted(t)
    return np.array([np.r_[0, levels][after], np.r_[levels, max(levels[-1], 1)][after]])


def gap_is_true(screen, given):
    if "gap" not in screen.layers or not ({"gap", "cdf"} & {*screen.views}):
        return
    (t, gap), (x, gain) = screen["gap"], screen["gain"]
    shown = (t[:-1] >= screen.axes("gap")[0][0]) & (t[1:] <= screen.axes("gap")[0][1]) & np.isfinite(gap[:-1])
    a, b, gap = t[:-1][shown], t[1:][shown], gap[:-1][shown]
    area = -given.sign * np.cumsum(gap * (b - a))
    rise = np.cumsum(np.interp(b, x, gain) - np.interp(a, x, gain))
    slack = screen.pixel("gain")[1] + 0.01 * np.abs(rise).max()
    require(np.abs(area - rise).max() < slack, "the gap does not integrate to the gain")
    blur = 2e-7 * np.abs(t).max()  # single precision
    fit = screen["cdf"] if "cdf" in screen.layers else (screen["survival"][0], 1 - screen["survival"][1])
    if "scaled to the uncured weight" in screen.note("gap"):
        cure, open_ = screen["cure"][0][0], given.right == np.inf
        chances = cure / np.interp(given.left[open_], *screen["survival"])
        fit = fit[0], fit[1] * (1 - given.weights[open_] @ chances / given.weights.sum()) / (1 - cure)
    least = bracket(*fit, a - blur)[0] - data_cdf(screen, given, b + blur)[1]
    most = bracket(*fit, b + blur)[1] - data_cdf(screen, given, a - blur)[0]
    if "scaled up by the unseen rows" in screen.note("gap"):
        gap = gap / (given.weights @ (1 / (1 - np.interp(given.entry, *fit))) / given.weights.sum())
    if "levelled" in screen.note("gap"):  # then each piece may be shifted as a whole
        require("cdf" not in screen.views, "the area between the CDFs is not the gain")
        pieces = screen["gain_knots"][0].searchsorted((a + b) / 2)
        for piece in (pieces == each for each in set(pieces)):
            gap[piece] += (least - gap)[piece].max()
    require(np.all((least - 1e-4 < gap) & (gap < most + 1e-4)), "the gap is not fit's CDF − data's CDF")


def rows_are_counted(screen, given):
    if "rows" not in screen.views:
        return
    drawn, total, distinct = re.fullmatch(
        r"Rows \((?:([\d,]+) of )?([\d,]+)( distinct)?\)", screen.title("rows")
    ).groups()
    whole = np.all(given.weights % 1 == 0)
    rows = given.weights.sum() if whole else len({*zip(given.left, given.right, strict=True)})
    require(value(total) == rows and whole != bool(distinct), "the count is not that of the user's rows")
    repeats = sum(value(label[1:]) - 1 for _, label in screen.settings("rows")["ticks"])
    require(value(drawn or total) == len(screen["intervals"][0]) + repeats, "other rows are drawn")


CHECKS = (
    companion_is_drawn,
    one_line_is_lit,
    magnifying_is_said,
    scrubbing_stops_at_zero,
    gap_is_true,
    rows_are_counted,
    strip_is_true,
)
