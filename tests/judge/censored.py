"""What is said of censored rows, their weights and the support."""

import re

import numpy as np
from scipy import integrate

from .bends import feasible
from .rules import PARTS, VISIBLE, is_share, require, rule, value
from .seeing import marked


@rule(r"Of the rows, <share> are censored", "expect")
def censored_share(screen, given, share):
    drawn = given.weights @ (given.left < given.right) / given.weights.sum()
    require(is_share(share, drawn), "another share of the rows is censored")


@rule(r"The weight of each is spread over its interval")
def spreads(screen, given):
    require("rows" in screen.views and len(screen.keys) == 2, "nothing spreads")
    left, _, right, _ = screen["intervals"]
    x, y = screen["ridges"][:2]
    row = np.floor(y[np.isfinite(y)] + 1e-4).astype(int)
    x, pixel = x[np.isfinite(y)], screen.pixel("rows")[0]
    require(np.all((left[row] - pixel < x) & (x < right[row] + pixel)), "weight lies outside its interval")


@rule(r"What if some rows were watched only from a late entry on\?", "question")
@rule(
    r"Each line is one row, from its entry|Those whose event came before their entry were never seen",
    "question",
)
def asks_about_the_entries(screen, given):
    require("rows" in screen.views and "entries" in screen.layers, "the entries are not shown")
    require(np.ptp(screen["entries"][0]) >= VISIBLE * screen.pixel("rows")[0], "all enter at once")


@rule(r"the law is that of those who reached <n>, the earliest entry", "answer")
def earliest_entry(screen, given, place):
    x, survival = screen["survival"]
    require(np.all(survival[x <= value(place)] > 1 - 1e-6), "the curve falls before the earliest entry")


@rule(
    r"A late entrant stands for others whose event came first: here <n> for each row that was seen", "expect"
)
def unseen_for_each(screen, given, count):
    x, density = screen["density"]
    below = integrate.cumulative_trapezoid(density, x, initial=0)
    missed = np.interp(given.entry, x, below)
    drawn = given.weights @ (missed / (1 - missed)) / given.weights.sum()
    require(abs(value(count) - drawn) < 0.05 * drawn, "the drawn density leaves another number unseen")


@rule(r"Their weight is spread before its entry", "expect")
def spreads_before_entry(screen, given):
    require("rows" in screen.views, "the rows are not shown")
    x, y = screen["unseen"][:2]
    row = np.floor(y[np.isfinite(y)] + 1e-4).astype(int)
    require(len(row), "nobody is unseen")
    entry = screen["entries"][0][row]
    require(np.all(x[np.isfinite(y)] < entry + screen.pixel("rows")[0]), "unseen weight lies after its entry")


@rule(r"Adding up the rows gives the bars", "sum")
@rule(r"fits a log-concave density to the bars", "maximise")
def weights_add_up(screen, given):
    require("spread" in screen.views, "the bars are not shown")
    left, right, _, top = screen["spread"]
    if "unseen_bars" in screen.layers:
        require(
            screen["unseen_bars"][3][left >= given.entry.max()].sum() == 0, "the unseen lie past every entry"
        )
    labels = " ".join(text for name in ("below_text", "beyond_text") for text in screen[name][2])
    shares = re.findall(PARTS["<share>"], labels)
    said = sum(value(share.removeprefix("over ")) for share in shares) / 100
    unshaded = right - left
    for low, high in zip(*screen["beyond"][:2], strict=True):
        unshaded = unshaded - np.maximum(np.minimum(right, high) - np.maximum(left, low), 0)
    whole, touched = unshaded > 0.999 * (right - left), unshaded > -0.001 * (right - left)
    mass, slack = top * (right - left), 0.005 * (len(shares) + 1)
    touched &= np.convolve(unshaded > 0, [1, 1, 1], "same") > 0
    require(
        mass[whole].sum() - slack < 1 - said < mass[touched].sum() + slack, "the weights do not add up to 1"
    )
    require(screen.apart("spread", top, 0) >= VISIBLE, "the bars are too short")
    feasible(screen, given)


@rule(r"<share> goes to the cured")
def cured_weight(screen, given, share):
    require(f"cured, at ∞: {share}%" in "".join(screen["beyond_text"][2]), "the label has another share")


@rule(r"cure fraction (?:for it )?is <share>")
def cure(screen, given, share):
    require(is_share(share, screen["cure"][0].sum()), "another cure fraction is drawn")


@rule(r"ask for (?:a new knot|new knots) at <places>")
def new_knots(screen, given, places):
    marked(screen, places, "entering", "curve")


@rule(r"(?<=\. )The knots? at <places> leaves?", "maximise")
def old_knots(screen, given, places):
    marked(screen, places, "leaving", "curve")


@rule(r"so end it at <n>", "reduce")
@rule(r"The rows that reach past <n>", "reduce")
@rule(r"the end moves out to <n>", "extend")
def new_end(screen, given, place):
    if np.isinf(value(place)):
        require(not screen["new_end"][0].size, "an end is drawn")
        return
    marked(screen, place, "new_end", "curve")
    distance = np.abs(screen["leaving_guide"][0] - screen["new_end"][0])
    require(np.all(distance >= VISIBLE * screen.pixel("curve")[0]), "the two ends cannot be told apart")


@rule(r"Just past <n>, mass would earn <n> times what it costs")
def old_end(screen, given, place, worth):
    marked(screen, place, "leaving_guide", "curve")
    require(value(worth) > 1, "the mass would earn no more than it costs")


@rule(r"The (left|right) tail is cut|The support shrinks on the (left|right)", "reduce")
@rule(r"The support (g)rows on the (left|right)", "extend")
def side(screen, given, *groups):
    j, outward = (-1, 1) if "right" in groups else (0, -1)
    growth = outward * (screen["curve"][0][j] - screen["curve_before"][0][j])
    require(growth > 0 if "g" in groups else growth < 0, "that end does not move that way")
