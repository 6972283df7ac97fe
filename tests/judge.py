"""Holds the words of a frame against its picture. It knows the user's data, and nothing of the solver.

A rule is a pattern and a check of what the pattern claims. Every sentence must meet a rule, and every
number in it must lie within one.
"""

import re
from typing import NamedTuple

import numpy as np

VISIBLE = 6  # pixels
NUMBER = r"−?(?:∞|\d+(?:,\d{3})*(?:\.\d+)?(?:×10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)?)"
PARTS = {
    "<n>": f"({NUMBER})",
    "<places>": f"({NUMBER}(?:(?:, | and ){NUMBER})*(?: more places)?)",
    "<share>": f"((?:over )?{NUMBER})%",
}
PLAIN = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789", ",")
MISCOUNTED = re.compile(r"\b(these|are) 1 | [01] (\w+ )?(knot|place|piece|step|level|other|iteration)s\b")
RULES = {}


class Given(NamedTuple):
    """What the user knows. Inside an M-step that is only the sign."""

    sign: int  # of a permitted kink
    left: np.ndarray | None = None
    right: np.ndarray | None = None
    weights: np.ndarray | None = None


class Objection(AssertionError):
    pass


def require(condition, complaint):
    if not condition:
        raise Objection(complaint)


def rule(pattern, *lines):
    """`lines` are the beats in which the words may stand, if not in all."""
    for name, part in PARTS.items():
        pattern = pattern.replace(name, part)

    def register(check):
        RULES[re.compile(pattern)] = check, lines
        return check

    return register


def judge(screen, given):
    """Raises an Objection, or returns the rules that the frame has met."""
    words = f"{screen.frame['title']}. {screen.frame['text']}"
    checked, met = np.zeros(len(words), bool), set()
    for pattern, (check, lines) in RULES.items():
        for match in pattern.finditer(words):
            require(not lines or screen.frame["line"] in lines, f"another line is highlighted: {match[0]}")
            check(screen, given, *match.groups())
            checked[slice(*match.span())] = True
            met.add(pattern)
    for sentence in re.finditer(r"\S.*?[.?](?= |$)", words):
        require(checked[slice(*sentence.span())].any(), f"no rule reads: {sentence[0]}")
    require(all(checked[digit.start()] for digit in re.finditer(r"\d", words)), "no rule reads a number")
    require(not MISCOUNTED.search(words), "bad grammar")
    for check in (
        one_line_is_lit,
        magnifying_is_said,
        scrubbing_stops_at_zero,
        gap_is_true,
        rows_are_counted,
    ):
        check(screen, given)
    return met


# Reading numbers


def value(text):
    return float(text.translate(PLAIN).replace("×10", "e").replace("∞", "inf"))


def last_digit(text):
    mantissa, _, exponent = text.translate(PLAIN).partition("×10")
    return 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2]))


def is_amount(text, drawn, digits=2):
    return abs(value(text) - drawn) <= 0.505 * 10.0 ** (1 - digits) * abs(drawn)


def is_share(text, drawn):
    if text.startswith("over"):
        return 0.99 < drawn <= 1 + 1e-6
    return abs(value(text) - 100 * drawn) <= 0.505 * last_digit(text)


def is_place(text, drawn):
    return np.abs(value(text) - drawn) <= 0.505 * last_digit(text) + 1e-7 * np.abs(drawn)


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


# What holds for every frame


def one_line_is_lit(screen, given):
    lit = [code for beats, code, _ in screen.scene["listing"] if screen.frame["line"] in beats.split()]
    require(len(lit) == 1, "not one line is highlighted")
    if re.search(r"\bconcave φ", lit[0]):
        require(not wrong_bars(screen, given, "kinks"), "the highlighted line says concave")


def magnifying_is_said(screen, given):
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
    if screen.frame["line"] not in ("drop_proposal", "part"):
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
        r"Rows \((?:([\d,]+) of )?([\d,]+)( distinct)?\)", screen.views["rows"]["title"]
    ).groups()
    whole = np.all(given.weights % 1 == 0)
    rows = given.weights.sum() if whole else len({*zip(given.left, given.right, strict=True)})
    require(value(total) == rows and whole != bool(distinct), "the count is not that of the user's rows")
    repeats = sum(value(label[1:]) - 1 for _, label in screen.scene["axes"]["rows"]["ticks"])
    require(value(drawn or total) == len(screen["intervals"][0]) + repeats, "other rows are drawn")


# The objective


@rule(r"objective(?: is| of| at|,)? <n>")
def objective_is(screen, given, text):
    drawn = screen["objective_now"][1][0]
    require(abs(value(text) - drawn) <= 0.505 * last_digit(text), "the objective is another")


def objective_change(screen):
    earlier = screen.previous
    while (
        earlier["objective_now"][0] == screen["objective_now"][0]
        and earlier.frame["step"] == screen.frame["step"]
    ):
        if screen.frame["line"] in ("pool", "maximise") and earlier.frame["line"] == "pool_proposal":
            break
        earlier = earlier.previous
    if earlier.frame["step"] < screen.frame["step"] - 1:
        return None  # the step before has no frame
    return screen["objective_now"][1][0] - earlier["objective_now"][1][0]


@rule(r"objective rises by <n>")
def objective_rises(screen, given, text):
    change = objective_change(screen)
    require(change is None or (change > 0 and is_amount(text, change)), "the objective rises otherwise")


@rule(r"objective falls by <n>|costs <n> of the objective")
def objective_falls(screen, given, *texts):
    change = objective_change(screen)
    require(change is None or is_amount(texts[0] or texts[1], -change), "the objective falls otherwise")


@rule(r"objective changes by no more than rounding")
def objective_stays(screen, given):
    change = objective_change(screen)
    require(change is None or abs(change) < 1e-11, "the objective changes")


# H


def peak_is_seen(screen, layer, place):
    x, heights = screen[layer][:2]
    require(len(x), f"{layer} is not marked")
    best = heights.argmax()
    require(is_place(place, x[best]), "the peak is elsewhere")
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


@rule(r"Next, look at [Hh]\(t\): it is above zero, and peaks at <n>")
def outlook(screen, given, place):
    peak_is_seen(screen, "gain_next", place)


@rule(r"A knot enters at <n>", "add")
def knot_enters(screen, given, place):
    peak_is_seen(screen, "gain_entering", place)
    marked(screen, place, "entering", "curve")
    marked(screen, place, "kink_entering", "kinks")
    distance = np.abs(screen["gain_knots"][0] - screen["gain_entering"][0]).min(initial=np.inf)
    require(distance >= VISIBLE * screen.pixel("gain")[0], "the knot hides behind another")


@rule(r"<n> knots enter", "add")
@rule(r"is positive in <n> pieces")
def knots_enter(screen, given, count):
    require(len(screen["gain_entering"][0]) == value(count), "another number of knots enters")


@rule(r"each gets a knot at its peak: <places>")
def each_gets_a_knot(screen, given, places):
    marked(screen, places, "entering", "curve")
    marked(screen, places, "gain_entering", "gain")


@rule(r"fastest at <n>")
def fastest(screen, given, place):
    peak_is_seen(screen, "gain_entering", place)


@rule(r"[Bb]ending (upward|downward).*?at the rate <n>")
def rate(screen, given, way, text):
    require(given.sign == (1 if way == "upward" else -1), "that bend is not allowed")
    require(is_amount(text, screen["gain_entering"][1].max()), "the rate is another")


@rule(r"at a rate barely above rounding")
def tiny_rate(screen, given):
    width = np.ptp(screen.scene["axes"]["curve"]["x"])
    require(screen["gain_entering"][1].max() < 1e-9 * width, "the rate is larger")


@rule(r"the net shaded area between the CDFs (up to t|from t on)")
def area(screen, given, side):
    require(given.sign == (1 if side == "from t on" else -1), "the area is on the other side")
    require({"gap", "cdf"} & {*screen.views} and screen.tool["kind"] == "probe", "no area is shown")
    x, heights = screen["gain_entering"]
    require(abs(screen.tool["at"] - x[heights.argmax()]) < screen.pixel("gain")[0], "the area ends elsewhere")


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


# Kinks


@rule(r"Start with a straight line", "start")
@rule(r"With no knot between the ends|For now all are equal|The curve needs no knot")
def straight(screen, given):
    x, heights = screen.bars("kinks")
    if "The bar at 0 is" in screen.frame["text"]:
        heights = heights[np.abs(x) > screen.pixel("kinks")[0]]
    require(screen.apart("kinks", heights, 0) < 0.5, "the curve bends")


@rule(r"The bar at 0 is that slope")
def first_slope(screen, given):
    x, y = screen["curve"]
    require(screen.apart("kinks", bar_at(screen, "kinks", 0), np.ptp(y) / np.ptp(x)) < 0.5, "it is another")


@rule(r"Start with the reference itself", "start")
@rule(r"level at zero")
def level(screen, given):
    require(screen.apart("curve", screen["curve"][1], 0) < 0.5, "the curve is not zero")


@rule(r"A log-ratio of slope <n>")
def slope(screen, given, text):
    x, y = screen["curve"]
    drawn = (y[-1] - y[0]) / (x[-1] - x[0])
    require(is_amount(text, drawn) or abs(value(text) - drawn) * np.ptp(x) < 1e-9, "the slope is another")


@rule(r"Start from a (?:concave curve|guess)|Inside M-step [\d,]*\d(?:, for component \d)?", "start")
@rule(r"every kink is on the allowed side of zero|It is concave")
def feasible(screen, given):
    require(not wrong_bars(screen, given, "kinks"), "a kink is on the wrong side")


@rule(r"has <n> inner knots?")
def inner_knots(screen, given, count):
    require(len(screen["kinks"][0]) == value(count), "another number of kinks is drawn")


@rule(r"a knot at each of the <n> distinct values", "unconstrained")
def knot_everywhere(screen, given, count):
    require(len({*given.left}) == value(count) == len(screen["kinks"][0]) + 2, "another number of values")


@rule(r"on (?:these|its) <n> knots?|on this (k)not|with no (k)not(?! between)")
def on_knots(screen, given, count, one, none):
    require(len(screen["knots"][0]) == (value(count) if count else bool(one)), "other knots are drawn")


@rule(r"It is not concave: it bends upward at <n> knots?")
def infeasible(screen, given, count):
    require(wrong_bars(screen, given, "kinks_wrong") == value(count), "another number of wrong bars")
    require(
        screen.apart("kinks", screen.bars("kinks_wrong")[1], 0) >= VISIBLE, "the wrong bars are too short"
    )


@rule(r"Drop the (?:<n> )?knots? that did not bend downward", "prune")
def prune(screen, given, count):
    before, after = (len(each["kinks"][0]) for each in (screen.previous, screen))
    require(before - after == value(count or "1"), "another number of knots has left")


@rule(r"The new kink is still flat")
def new_kink(screen, given):
    require(screen.apart("kinks", bar_at(screen, "kinks", screen["kink_entering"][0]), 0) < 0.5, "it is bent")


def moves(screen, suffix):
    sizes = [screen.between(view, view, view + suffix) for view in ("curve", "closeup")]
    if "slope" in screen.views and "slope" + suffix in screen.layers:
        sizes.append(screen.between("slope", "slope", "slope" + suffix))
    require(max(sizes) >= VISIBLE, "the move is too small to see")


@rule(r"(?:[Tt]his|The) proposal is (concave|convex)", "newton_proposal", "pool_proposal")
def proposal_is_feasible(screen, given, shape):
    require(given.sign == (1 if shape == "convex" else -1), "the shape is the other")
    require(not screen["kinks_wrong"][0].size, "a bar is marked as wrong")
    require(not wrong_bars(screen, given, "kinks_proposal"), "the proposal has a wrong kink")


@rule(r"None of its kinks is on the wrong side of zero")
def no_wrong_kink(screen, given):
    require("kinks" in screen.views and not screen["kinks_wrong"][0].size, "a bar is marked as wrong")


@rule(r"is dashed\. None")
def proposal_is_seen(screen, given):
    moves(screen, "_proposal")


@rule(r"Go all the way(?! to)", "newton")
@rule(r"Go all the way to the proposal", "pool")
def goes_all_the_way(screen, given):
    moves(screen, "_before")
    x = np.clip(screen["curve"][0], *screen.axes("curve")[0])
    proposed, now = np.interp(x, *screen.previous["curve_proposal"]), np.interp(x, *screen["curve"])
    require(screen.apart("curve", proposed, now) < 1, "the curve is not the proposal")


@rule(r"The proposal is not (concave|convex)", "drop_proposal")
def proposal_is_infeasible(screen, given, shape):
    require(given.sign == (1 if shape == "convex" else -1), "the shape is the other")
    require(wrong_bars(screen, given, "kinks_wrong"), "no bar is on the wrong side")


def bend(screen, view, place):
    """How far the proposal lies on the wrong side of a chord around the place, in pixels, signed as a kink."""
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


@rule(r"is dashed\. It bends (upward|downward) at <places>: th\w+ kink\S+ bars? \w+ on the wrong side")
def bends_wrongly(screen, given, way, places):
    sign, x = 1 if way == "upward" else -1, screen["offending"][0]
    require(sign == -given.sign, "that bend is allowed")
    require(all(is_place(name, x).any() for name in re.findall(NUMBER, places)[:3]), "it is marked elsewhere")
    require(screen.holds("kinks", x), "the bar is off the screen")
    bar = bar_at(screen, "kinks_wrong", x[0])
    require(sign * bar > 0 and screen.apart("kinks", bar, 0) >= VISIBLE, "the offending bar is too short")
    require(
        max(sign * bend(screen, view, x[0]) for view in ("curve", "closeup")) >= VISIBLE, "no bend is seen"
    )
    others = np.sort(np.abs(screen.bars("kinks")[0] - x[0]))[1:]
    require(
        len(x) > 1 or np.all(others >= VISIBLE * screen.pixel("kinks")[0]), "the bar hides behind another"
    )


@rule(r"So (?:is|are) <n> others?, but later")
def other_offenders(screen, given, count):
    wrong = wrong_bars(screen, given, "kinks_wrong")
    require(wrong == value(count) + len(screen["offending"][0]), "another number of wrong bars")


@rule(r"Go <share> of the way", "part")
def part_of_the_way(screen, given, share):
    require(
        is_share(share, screen.tool["stop"]) and screen.tool["at"] == screen.tool["stop"], "another share"
    )


@rule(r"Here the kinks? at <places> reach(?:es)? zero")
def reaches_zero(screen, given, places):
    marked(screen, places, "kink_flat", "kinks")
    for place in screen["kink_flat"][0]:
        require(screen.apart("kinks", bar_at(screen, "kinks", place), 0) < 0.5, "the bar is not zero")


@rule(r"Any further, and the \S+ would not be (?:concave|convex)")
def any_further(screen, given):
    require(given.sign * bar_at(screen, "kinks_wrong", screen["kink_flat"][0][0]) < 0, "it would")


@rule(r"The knot at <n> leaves", "drop")
def knot_leaves(screen, given, place):
    marked(screen, place, "leaving", "curve")
    marked(screen, place, "kink_leaving", "kinks")


@rule(r"<n> knots leave", "drop")
def knots_leave(screen, given, count):
    x, y = screen["leaving"][:2]
    require(len(x) == value(count) and screen.holds("curve", x, y), "another number of knots is marked")


@rule(r"(?:Its kink is|Their kinks are) flat")
def was_flat(screen, given):
    earlier = screen.previous
    for place in screen["kink_leaving"][0]:
        require(earlier.apart("kinks", bar_at(earlier, "kinks", place), 0) < 0.5, "the kink was not flat")
    require(len(earlier["kinks"][0]) - len(screen["kinks"][0]) == len(screen["leaving"][0]), "its bar stays")


# Knots that move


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


# ICMA


@rule(r"Iteration <n>, (?:before pooling|after pooling|the move|E-step|the sum|M-step)")
@rule(r"(?:After|gave up after|stopped after) <n> iterations?")
def iteration(screen, given, count):
    require(screen.frame["counter"][1] == value(count), "the counter shows another")


@rule(r"The result goes up at <n> places?, so it is not concave", "propose")
def slopes_rise(screen, given, count):
    require(wrong_bars(screen, given, "kinks_wrong") == value(count), "another number of wrong bars")
    require(
        screen.apart("kinks", screen.bars("kinks_wrong")[1], 0) >= VISIBLE, "the wrong bars are too short"
    )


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


# Censored data


@rule(r"<share> of the (?:rows are|rows' weight is) censored", "expect")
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


@rule(r"Adding up the rows gives the bars", "sum")
@rule(r"fits a concave log-density to the bars", "maximise")
def weights_add_up(screen, given):
    require("spread" in screen.views, "the bars are not shown")
    left, right, _, top = screen["spread"]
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


@rule(r"ask for (?:a new bend|new bends) at <places>")
def new_bends(screen, given, places):
    marked(screen, places, "entering", "curve")


@rule(r"The bends? at <places> go(?:es)? flat")
def old_bends(screen, given, places):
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


# Headings that only name their beat, and words that explain without pointing at the picture.


def nothing_drawn(screen, given, *groups):
    pass


for heading, *beats in (
    ("Start with no constraint", "unconstrained"),
    ("Prune the wrong bends", "prune"),
    ("Move to the proposal", "newton"),
    ("Knots merge|A spare knot leaves", "merge"),
    ("The knots slide", "slide"),
    ("A second start does better", "restart"),
    ("This is the optimum|EM has settled|One of many optima", "optimal"),
    ("Stopped short of the optimum|EM is still creeping", "stopped"),
):
    rule(heading, *beats)(nothing_drawn)

BACKGROUND = (
    r"It may bend,? if it stays con\w+",
    r"No con\w+ log-\w+ (?:is more likely|fits these weights better)",
    r"Nor can a wider support",
    r"Try without (?:it|them)",
    r"The result of <n> Newton steps?",
    r"optimality gap (?:is still|is|of) <n>",
    r"ICMA gives every gap between observations a slope",
    r"Each slope takes the Newton step",
    r"Some rows are censored|Any concave log-density that gives each some probability",
    r"Where in its interval is each value",
    r"This likelihood can have more than one peak",
    r"The accelerated method finishes the job",
    r"The E-step's weights are the data now|EM's own, <n>",
    r"All rows share a point|This density fits as well as any",
)
rule("|".join(BACKGROUND))(nothing_drawn)
