"""The one figure of a comparison of groups, for a page and for paper.

The curves are named where they are. For counts of right-censored times a strip between the curves and the axis
has the numbers at risk, a column at each tick.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...fits.fit import Fit
from ...inference.comparison.common_start import common_start
from ...inference.comparison.compare import Comparison, samples_of
from ...inference.comparison.logrank import at_risk, right_censored
from ...observations.observations import Observations
from ...solver.measures.measure import quietly
from ...solver.spline import Array
from ..drawing import thinning
from ..drawing.figures import DASHES, DATA, FIT, GAIN, OTHER, REFERENCE, THIRD, Layer, View
from ..drawing.scales import extent, padded, probabilities
from ..drawing.scene import Range, Scene, Ticks
from .comparing_rows import steps_from
from .curve_names import Curve, clear_start, is_clear, shortened, spread

KINDS = {"sf": ("Survival", "survival"), "cdf": ("CDF", "probability"), "pdf": ("Density", "density")}
COLOURS = FIT, OTHER, THIRD, GAIN, REFERENCE  # with the four dashes, no two of twenty curves are alike
FEW = 4  # groups, whose steps can be drawn too
COLUMN = 44  # the letters that fit across a figure in one column of a journal
TYPE = 14  # pixels


def kind_of(comparison: Comparison, kind: str | None = None) -> str:
    """The one asked for. By default, survival if any row is censored, and else the density."""
    if kind is None:
        censored = any((each.left < each.right).any() for each in samples_of(comparison).values())
        return "sf" if censored else "pdf"
    if kind not in KINDS:
        raise ValueError(f"A comparison has no plot of the kind {kind!r}. It has 'sf', 'cdf' and 'pdf'.")
    return kind


def axis_label(comparison: Comparison) -> str:
    """What the groups' values are called, if they agree on that, and their unit."""
    names = {sample.name for sample in samples_of(comparison).values()}
    name, unit = names.pop() if len(names) == 1 else "", next(iter(comparison.fits.values())).unit
    usual = "time" if _has_risk_table(comparison, "sf") else "x"
    return f"{name} ({unit})" if name and unit else name or unit or usual


def view_of(comparison: Comparison, kind: str | None = None) -> View:
    """It is named after its kind."""
    kind = kind_of(comparison, kind)
    steps, curves, pointers = [], [], []
    for j in range(len(comparison.fits)):
        colour, dash = COLOURS[j % len(COLOURS)], list(DASHES)[j % len(DASHES)]
        steps.append(Layer(f"steps{j}", "line", colour, size=1.2, alpha=0.45))
        curves.append(
            Layer(f"curve{j}", "line", colour, size=3 if len(comparison.fits) <= FEW else 2, dash=dash)
        )
        pointers.append(Layer(f"pointer{j}", "segments", colour, size=0.8, alpha=0.7))
        pointers.append(Layer(f"dot{j}", "circle", colour, size=6))
    words = Layer("names", "text", DATA, size=TYPE), Layer("at_risk", "text", DATA, size=TYPE - 1)
    layers = (*steps, *curves, *pointers, *words)
    return View(kind, *KINDS[kind], layers, own_ticks=True, own_x_ticks=True)


def lines_of(comparison: Comparison, kind: str | None = None) -> float:
    """How many lines of text the figure must be high, inside its axes, for none to overlap."""
    return sum(_lines(comparison, kind_of(comparison, kind)))


@quietly
def draw(scene: Scene, comparison: Comparison, kind: str | None = None, letters: int = COLUMN) -> None:
    """Fill the view of `view_of`, for a figure that is at least so many letters wide inside its axes."""
    kind = kind_of(comparison, kind)
    fits, samples = list(comparison.fits.values()), list(samples_of(comparison).values())
    span = _span(samples, kind)
    curves = [_curve(fit, kind, span, sample.follow_up) for fit, sample in zip(fits, samples, strict=True)]
    for j, (curve, sample) in enumerate(zip(curves, samples, strict=True)):
        scene.fix({f"curve{j}": curve})
        if kind != "pdf" and len(fits) <= FEW:
            steps: Any = steps_from(sample, common_start(samples), (span[0], curve[0][-1]))[1]
            x, survival = steps["unconstrained"]
            scene.fix({f"steps{j}": (x, survival if kind == "sf" else 1 - survival)})

    bottom, top = _heights(curves, kind)
    curve_lines, risk_lines = _lines(comparison, kind)
    line = (top - bottom) / curve_lines
    names = shortened(comparison.fits, int(0.4 * letters))
    points = _named_points(curves, kind)
    heights = spread(points[:, 1], line, (bottom + 0.6 * line, top - 0.5 * line))
    longest = max(map(len, names)) + 3
    # Among many curves a name would seem to belong to the nearest, so the names then stand in a column.
    beyond = points[:, 0] if len(fits) <= FEW else np.full(len(fits), span[1])
    # The least margin that holds the names, in letters.
    for margin in range(longest if risk_lines else 0, longest + 1):
        letter = (span[1] - span[0]) / (letters - margin - 2)
        starts = [
            clear_start(curves, x, (y - line / 2, y + line / 2), len(name) * letter, letter)
            for x, y, name in zip(beyond, heights, names, strict=True)
        ]
        right = span[1] + margin * letter
        if all(start + len(name) * letter <= right for start, name in zip(starts, names, strict=True)):
            break
    for j, (x, y) in enumerate(points):
        band, width = (heights[j] - line / 2, heights[j] + line / 2), len(names[j]) * letter
        before, tip = x - width - 2 * letter, starts[j] - 0.3 * letter
        # A name that other curves have pushed far away goes to the left of its own, if there is room.
        others = curves[:j] + curves[j + 1 :]
        room = is_clear(others, (before, x), (y, y)) and is_clear(curves, (before, before + width), band)
        if starts[j] > x + 4 * letter and before > span[0] and room:
            starts[j], tip = before, before + width
        scene.fix({f"dot{j}": ([x], [y]), f"pointer{j}": ([x], [y], [tip], [heights[j]])})
    scene.fix({"names": (starts, heights, names)})

    digits = len(f"{max(fit.n for fit in fits):,.0f}") if risk_lines else 0
    widest = max(digits, *(len(text) for _, text in _ticks(span, 8)))
    x_ticks = _ticks(span, min(8, (letters - margin) / (widest + 2)))
    if risk_lines:
        scene.fix(
            {
                "at_risk": _risk_table(
                    samples, names, x_ticks, (right - (longest - 3) * letter, bottom), letter, line
                )
            }
        )
    scene.axes(
        kind,
        (span[0] - max(2, digits / 2 + 0.5) * letter, right),
        (bottom - risk_lines * line, top),
        ticks=_ticks((bottom, top), 6),
        x_ticks=x_ticks,
        floor=bottom if risk_lines else None,
    )


def _has_risk_table(comparison: Comparison, kind: str) -> bool:
    samples = samples_of(comparison).values()
    followed = any(each.follow_up < math.inf or each.entry is not None for each in samples)
    return kind != "pdf" and followed and all(right_censored(each) and each.size.counted for each in samples)


def _lines(comparison: Comparison, kind: str) -> tuple[float, float]:
    """Of text: beside the curves, and in the strip of numbers at risk."""
    groups = len(comparison.fits)
    return max(11, groups + 8), groups + 1.5 if _has_risk_table(comparison, kind) else 0


def _span(samples: list[Observations], kind: str) -> Range:
    """Times that are followed up start at 0, or when every group had its first entrant."""
    first, last = extent(*(ends for each in samples for ends in (each.left, each.right)))
    low, high = padded(first, last, 0.04)
    if all(each.follow_up < math.inf for each in samples) and first < last:
        high = last
    if first >= 0:
        low = 0 if kind != "pdf" and first < last / 2 else max(low, 0)
    return max(low, common_start(samples)), high


def _curve(fit: Fit, kind: str, span: Range, follow_up: float) -> Curve:
    """Past the follow-up it would be a guess. A density jumps at its outer knots, so these come with neighbours."""
    last = max(span[0], min(span[1], follow_up))
    knots = fit.knots[thinning.evenly(len(fit.knots), 60)]
    beside_knots = np.r_[np.nextafter(knots, -np.inf), knots, np.nextafter(knots, np.inf)]
    x = np.union1d(np.linspace(span[0], last, 250), np.clip(beside_knots, span[0], last))
    return x, getattr(fit, kind)(x)


def _heights(curves: list[Curve], kind: str) -> Range:
    low, high = extent(*(y for _, y in curves))
    if kind == "pdf":
        return 0, 1.08 * high or 1
    return probabilities(1 - low, falling=True) if kind == "sf" else probabilities(high)


def _named_points(curves: list[Curve], kind: str) -> Array:
    """A density's peak, and another curve's end. Curves that end together get a level each, from left to right."""
    if kind == "pdf":
        places = [int(np.nanargmax(y)) for _, y in curves]
    else:
        survivals = [y if kind == "sf" else 1 - y for _, y in curves]
        places = [-1] * len(curves)
        if sum(each[-1] < 0.1 for each in survivals) > 1:
            areas = np.array([np.trapezoid(each, x) for each, (x, _) in zip(survivals, curves, strict=True)])
            ranks = areas.argsort().argsort()
            levels = np.where(ranks, ranks, 0.5) / (len(curves) + 0.3)  # curves lie further apart lower down
            places = [
                int(np.abs(each - level).argmin()) for each, level in zip(survivals, levels, strict=True)
            ]
    return np.array([(x[place], y[place]) for (x, y), place in zip(curves, places, strict=True)])


def _ticks(limits: Range, most: float) -> Ticks:
    """At round numbers."""
    least = (limits[1] - limits[0]) / max(most, 2)
    power = 10.0 ** math.floor(math.log10(least))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
    numbers = range(math.ceil(limits[0] / step), math.floor(limits[1] / step + 1e-9) + 1)
    return [(number * step, f"{number * step:.12g}".replace("-", "−")) for number in numbers]


def _risk_table(
    samples: list[Observations], names: list[str], ticks: Ticks, corner: Range, letter: float, line: float
) -> tuple[list[float], list[float], list[str]]:
    """Each text with where it starts. `corner` is at the top left of the names, which end the rows."""
    times = np.array([time for time, _ in ticks])
    # At the common start nobody of some group had entered before, so the count is of those just after it.
    counted_at = np.maximum(times, np.nextafter(common_start(samples), np.inf))
    cells = [(times[0] - letter, corner[1] - 0.8 * line, "number at risk")]
    for j, (sample, name) in enumerate(zip(samples, names, strict=True)):
        y = corner[1] - (j + 1.8) * line
        counts = (f"{abs(count):,.0f}" for count in at_risk(sample, counted_at))
        cells += [
            (time - 0.45 * letter * len(text), y, text) for time, text in zip(times, counts, strict=True)
        ]
        cells.append((corner[0], y, name))
    across, down, texts = map(list, zip(*cells, strict=True))
    return across, down, texts
