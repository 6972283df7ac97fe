"""What is said of H."""

import numpy as np

from .rules import VISIBLE, is_amount, is_place, require, rule, value
from .seeing import marked, marked_on_bars


def peak_is_seen(screen, layer):
    x, heights = screen[layer][:2]
    require(len(x), f"{layer} is not marked")
    best = heights.argmax()
    require(screen.holds("gain", x[best], heights[best]), "the peak is off the screen")
    require("gain" not in screen.frame.get("faint", []), "the gain is faint")
    require(screen.apart("gain", heights[best], 0) >= VISIBLE and heights.min() > 0, "the peak is too low")
    t, gain = screen["gain"]
    require(
        abs(np.nanmax(gain) - heights[best]) < 2 * screen.pixel("gain")[1], "the gain peaks at another height"
    )
    require(
        screen.apart("gain", gain[np.abs(t - x[best]).argmin()], heights[best]) < 2,
        "the mark is off the line",
    )


@rule(r"A knot enters at <n>", "add")
def knot_enters(screen, given, place):
    require(is_place(place, screen["gain_entering"][0]).any(), "the peak is elsewhere")
    marked(screen, place, "entering", "curve")
    marked_on_bars(screen, place, "kink_entering")
    distance = np.abs(screen["gain_knots"][0] - screen["gain_entering"][0]).min(initial=np.inf)
    require(distance >= VISIBLE * screen.pixel("gain")[0], "the knot hides behind another")


@rule(r"[Hh]\(t\), the gain from a bend at t, (?:peaks there|is above zero)", "add")
def peaks(screen, given):
    peak_is_seen(screen, "gain_entering")
    x, heights = screen["gain_entering"]
    require(screen.tool.get("kind") == "probe", "there is no t to move")
    require(abs(screen.tool["at"] - x[heights.argmax()]) < screen.pixel("gain")[0], "t starts elsewhere")
    require(screen.calm or {"gap", "cdf"} & {*screen.views}, "no area is shown")


@rule(
    r"the (?:data|weights|rows) crowd more closely around it than the fit does|the data's (tail) is heavier"
)
def reason(screen, given, tail):
    require(given.sign == (1 if tail else -1), "that is the reason for the other bend")


@rule(r"<n> knots enter", "add")
@rule(r"in <n> pieces")
def knots_enter(screen, given, count):
    require(len(screen["gain_entering"][0]) == value(count), "another number of knots enters")


@rule(r"each gets a knot at its peak: <places>")
def each_gets_a_knot(screen, given, places):
    marked(screen, places, "entering", "curve")
    marked(screen, places, "gain_entering", "gain")


@rule(r"the knot <n> away is not quite in the right place")
def neighbour(screen, given, text):
    distance = np.abs(screen["gain_knots"][0] - screen["gain_entering"][0]).min(initial=np.inf)
    require(is_amount(text, distance), "no knot is that far away")


@rule(r"[Hh]\(t\) is nowhere above zero", "optimal")
def nowhere_above_zero(screen, given):
    require("gain" in screen.views, "the gain is not shown")
    require(screen.apart("gain", np.maximum(screen["gain"][1], 0), 0) < 1.5, "the gain is above zero")


@rule(r"vanishes at the knots, to within <n>")
def vanishes(screen, given, text):
    require(screen.apart("gain", np.interp(screen["gain_knots"][0], *screen["gain"]), 0) < 1.5, "it does not")
