"""What is said of bends, knots and moves."""

import re

import numpy as np

from .rules import NUMBER, VISIBLE, is_amount, is_place, is_share, require, rule, value
from .seeing import among, bar_at, bend, is_flat, marked, marked_on_bars, moves, on_plane, stray, wrong_bars


def sign_of(way):
    return 1 if way in ("upward", "convex") else -1


@rule(r"Start with a straight line", "start")
@rule(r"For now all are equal|The curve needs no knot")
def straight(screen, given):
    require({"curve", "slope"} & {*screen.views} and stray(screen, []) < 0.5, "the curve bends")


@rule(r"It is held flat at every inner value", "start")
def all_held(screen, given):
    require("curve" in screen.views and "free" not in screen.layers, "a value is free")


@rule(r"The constraints that hold it flat are the active set", "start")
def active_set(screen, given):
    drawn = {"held", "held_band"} & {*screen.layers} or len(screen["rug"][0]) == len(screen["free"][0]) + 2
    require("curve" in screen.views and drawn, "the active set is not drawn")


@rule(r"A knot is a constraint that has been released from the active set", "add")
def released(screen, given):
    x = screen["released"][0]
    require(len(x) and screen.holds("curve", x), "no constraint is released")
    require(not among(x, screen["held"][0]).any(), "it is still held")


@rule(r"Hold (?:it|them) flat: (?:its constraint is|their constraints are) back in the active set", "drop")
def held_again(screen, given):
    x = screen["held_again"][0]
    require(len(x) and screen.holds("curve", x), "no constraint is held again")
    require(not among(x, screen["free"][0]).any(), "it is still free")


@rule(r"The knot at 0 keeps that slope from being negative", "start")
def first_slope(screen, given):
    require(0 in screen["knots"][0] and screen.holds("curve", 0), "no knot is at 0")
    require(np.diff(screen["curve"][1]).min() >= 0, "the slope is negative")


@rule(r"Start with the reference itself", "start")
@rule(r"level at zero")
def level(screen, given):
    require(screen.apart("curve", screen["curve"][1], 0) < 0.5, "the curve is not zero")


@rule(r"A log-ratio of slope <n>")
def slope(screen, given, text):
    x, y = screen["curve"]
    drawn = (y[-1] - y[0]) / (x[-1] - x[0])
    require(is_amount(text, drawn) or abs(value(text) - drawn) * np.ptp(x) < 1e-9, "the slope is another")


@rule(r"Start from (?:an allowed curve|a guess)|Inside M-step [\d,]*\d(?:, for component \d)?", "start")
@rule(r"It breaks no constraint, so from here on the score can only rise")
def feasible(screen, given):
    require(not wrong_bars(screen, given, "kinks"), "a bend is on the wrong side")


@rule(r"It bends (upward|downward) at <n> knots?(?=\.)", "start")
def bends_rightly(screen, given, way, count):
    require(sign_of(way) == given.sign, "that bend is not allowed")
    require("curve" in screen.views and len(screen["kinks"][0]) == value(count), "other knots are drawn")


@rule(r"Free to bend at each of the <n> inner values", "unconstrained")
def knot_everywhere(screen, given, count):
    require(len({*given.left}) - 2 == value(count) == len(screen["kinks"][0]), "another number of values")


@rule(r"on (?:these|its) <n> knots?|on this (k)not|with no (k)not")
def on_knots(screen, given, count, one, none):
    require(len(screen["knots"][0]) == (value(count) if count else bool(one)), "other knots are drawn")


@rule(r"It bends upward at <n> knots?, which is not allowed")
def infeasible(screen, given, count):
    require(wrong_bars(screen, given, "kinks_wrong") == value(count), "another number of wrong bars")
    require(
        screen.apart("kinks", screen.bars("kinks_wrong")[1], 0) >= VISIBLE, "the wrong bars are too short"
    )


@rule(r"Hold the curve flat at the (?:<n> )?knots? where it did not bend downward", "prune")
def prune(screen, given, count):
    before, after = (len(each["kinks"][0]) for each in (screen.previous, screen))
    require(before - after == value(count or "1"), "another number of knots has left")


@rule(r"This proposal is (concave)", "pool_proposal")
@rule(r"It nowhere bends (upward|downward), so it breaks no constraint", "newton_proposal")
def proposal_is_feasible(screen, given, word):
    require(word == "concave" or sign_of(word) == -given.sign, "that bend is allowed")
    require(not screen["kinks_wrong"][0].size, "a bar is marked as wrong")
    require(not wrong_bars(screen, given, "kinks_proposal"), "the proposal has a wrong bend")
    for knot in screen["knots"][0]:
        require(not on_plane(screen, "plane_proposal", knot) < -0.5, "the proposal is behind a wall")


@rule(r"The proposal is allowed", "newton_proposal")
def proposal_is_seen(screen, given):
    moves(screen, "_proposal")


@rule(r"The proposal, dashed, is the (?:best curve|result of <n> Newton steps?)")
def dashed(screen, given, _):
    require("curve" in screen.views and "curve_proposal" in screen.layers, "no proposal is drawn")


@rule(r"Go all the way(?! to)", "newton")
@rule(r"Go all the way to the proposal", "pool")
def goes_all_the_way(screen, given):
    moves(screen, "_before")
    x = np.clip(screen["curve"][0], *screen.axes("curve")[0])
    proposed, now = np.interp(x, *screen.previous["curve_proposal"]), np.interp(x, *screen["curve"])
    require(screen.apart("curve", proposed, now) < 1, "the curve is not the proposal")


@rule(r"The proposal bends (upward|downward) at <places>", "drop_proposal")
def bends_wrongly(screen, given, way, places):
    """Among all panels both the bend and its bar are seen. The calm view needs a bend, a bar or a wall."""
    sign, x = sign_of(way), screen["offending"][0]
    require(sign == -given.sign, "that bend is allowed")
    require(all(is_place(name, x).any() for name in re.findall(NUMBER, places)[:3]), "it is marked elsewhere")
    bent = max(sign * bend(screen, view, x[0]) for view in ("curve", "closeup")) >= VISIBLE
    if screen.calm and "kinks" not in screen.views:
        require(bent or on_plane(screen, "plane_proposal", x[0]) <= -VISIBLE, "no bend is seen")
        require(not on_plane(screen, "plane_proposal", x[0]) >= 0, "the proposal is not behind the wall")
        return
    require(screen.holds("kinks", x), "the bar is off the screen")
    bar = bar_at(screen, "kinks_wrong", x[0])
    require(sign * bar > 0 and screen.apart("kinks", bar, 0) >= VISIBLE, "the offending bar is too short")
    require(bent or screen.calm, "no bend is seen")
    others = np.sort(np.abs(screen.bars("kinks")[0] - x[0]))[1:]
    require(
        len(x) > 1 or np.all(others >= VISIBLE * screen.pixel("kinks")[0]), "the bar hides behind another"
    )


@rule(r"It breaks the constraint there, so the fit cannot go all the way", "drop_proposal")
def cannot_go_all_the_way(screen, given):
    require((screen.tool.get("stop") or 0) < 1, "it can")


@rule(r"It breaks <n> others? too, but later")
def other_offenders(screen, given, count):
    wrong = wrong_bars(screen, given, "kinks_wrong")
    require(wrong == value(count) + len(screen["offending"][0]), "another number of wrong bars")


@rule(r"Go <share> of the way", "part")
def part_of_the_way(screen, given, share):
    require(
        is_share(share, screen.tool["stop"]) and screen.tool["at"] == screen.tool["stop"], "another share"
    )


@rule(r"Here the bends? at <places> (?:is|are) flat", "part")
def reaches_zero(screen, given, places):
    x = screen["flat"][0]
    marked_on_bars(screen, places, "kink_flat")
    marked(screen, places, "flat", "curve")
    require(all(is_flat(screen, place) for place in x), "the bend is not flat")
    require("kinks" in screen.views or abs(on_plane(screen, "plane_now", x[0])) < 0.5, "no wall is seen")


@rule(r"Any further, and the curve would bend (upward|downward)", "part")
def any_further(screen, given, way):
    require(sign_of(way) == -given.sign, "that bend is allowed")
    place = screen["flat"][0][0]
    if screen.settings("kinks"):
        require(given.sign * bar_at(screen, "kinks_wrong", place) < 0, "it would not")
    require(
        "kinks" in screen.views or on_plane(screen, "plane_proposal", place) <= -VISIBLE, "it is not seen"
    )


@rule(r"^The knot at <n> leaves", "drop")
def knot_leaves(screen, given, place):
    marked(screen, place, "leaving", "curve")
    marked_on_bars(screen, place, "kink_leaving")


@rule(r"<n> knots leave", "drop")
def knots_leave(screen, given, count):
    x, y = screen["leaving"][:2]
    require(len(x) == value(count) and screen.holds("curve", x, y), "another number of knots is marked")


@rule(r"(?:Its bend is|Their bends are) flat", "drop")
def was_flat(screen, given):
    earlier, x = screen.previous, screen["leaving"][0]
    require(all(is_flat(earlier, place) for place in x), "the bend was not flat")
    layer = "kinks" if screen.settings("kinks") else "knots"
    require(len(earlier[layer][0]) - len(screen[layer][0]) == len(x), "the knot stays")
    require("kinks" in screen.views or abs(on_plane(screen, "plane_now", x[0])) < 0.5, "no wall is seen")


@rule(r"A piece next to <places> holds no observation", "merge")
def empty_piece(screen, given, places):
    marked(screen, places, "leaving", "curve")


@rule(r"let the lines beside it meet at <places>")
def lines_meet(screen, given, places):
    require(
        all(is_place(name, screen["knots"][0]).any() for name in re.findall(NUMBER, places)[:3]), "no knot"
    )
    moves(screen, "_before")


@rule(r"θ stays the same at every observation")
def same_at_the_data(screen, given):
    now, before = (np.interp(given.left, *screen[name]) for name in ("curve", "curve_before"))
    require(screen.apart("curve", now, before) < 0.5, "it changes at an observation")


@rule(r"<n> Newton steps? moved places and heights", "slide")
@rule(r"A second run, .* ends (h)ere", "restart")
def slides(screen, given, _):
    moves(screen, "_before")
