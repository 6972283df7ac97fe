"""A chart as a static picture, which needs no script, no style sheet and no Bokeh."""

from __future__ import annotations

import html
import math
from urllib.parse import quote

import numpy as np

from ...solver.spline import Array
from ..drawing.figures import DASHES, Layer
from ..drawing.scene import Range, Ticks
from ..drawing.words import amount
from .chart import INK, Chart, Series

FONT = 12  # pixels
LETTER = 6.6  # about the width of one, in pixels
ROW = 17  # of the legend
THINNER = 0.75  # the dashboard's lines are sized for a lecture hall
FAR = 9999  # pixels, beyond which a point is as good as infinitely far outside


def image(chart: Chart, width: int, height: int) -> str:
    """An <img> element. JupyterLab keeps that in a notebook that is not trusted, but strips an inline <svg>."""
    source = quote(svg(chart, width, height), safe=" <>/=:;,.'()")
    about = html.escape(f"{chart.title}: {chart.y_label} against {chart.x_label}")
    return f'<img src="data:image/svg+xml,{source}" alt="{about}" width="{width}" style="max-width:100%">'


def svg(chart: Chart, width: int, height: int) -> str:
    height = max(height, round(chart.lines * (FONT + 2)) + 62)
    y_ticks = _within(chart.y_ticks, chart.y) or ticks(chart.y, 5)
    left = round(26 + LETTER * max((len(text) for _, text in y_ticks), default=0))
    legend, top = _legend(chart, left, width)
    frame = Frame(chart, width - left - 14, height - top - 38)
    return (
        f"<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' "
        f"font-family='system-ui,sans-serif' font-size='{FONT}' fill='{INK}'>{legend}"
        f"<g transform='translate({left},{top})'>{frame.axes(y_ticks, left)}"
        # An inner <svg> cuts off what lies outside it.
        f"<svg width='{frame.width}' height='{frame.height}'>{''.join(map(frame.draw, chart.series))}</svg></g></svg>"
    )


def ticks(limits: Range, most: int) -> list[tuple[float, str]]:
    """Round numbers, with enough digits to tell them apart."""
    low, high = sorted(limits)
    if not 0 < high - low < math.inf:
        return []
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor * most >= high - low)
    digits = 1 + max(0, math.floor(math.log10(max(-low, high))) - round(math.log10(power)))
    places = [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return [(place, amount(place, min(digits, 16))) for place in places]


def _within(given: Ticks | None, limits: Range) -> Ticks:
    return [(place, text) for place, text in given or () if min(limits) <= place <= max(limits)]


class Frame:
    """The rectangle between the axes. Its methods turn data into pixels from its top left corner."""

    def __init__(self, chart: Chart, width: int, height: int) -> None:
        self.chart, self.width, self.height = chart, width, height

    def across(self, x: Array | float) -> Array:
        low, high = self.chart.x
        return np.clip((np.asarray(x) - low) / (high - low) * self.width, -FAR, FAR).round(1)

    def down(self, y: Array | float) -> Array:
        low, high = self.chart.y
        return np.clip((high - np.asarray(y)) / (high - low) * self.height, -FAR, FAR).round(1)

    def axes(self, y_ticks: list[tuple[float, str]], margin: int) -> str:
        x_ticks = ticks(self.chart.x, 7)
        if sum(LETTER * (len(text) + 2) for _, text in x_ticks) > self.width:
            x_ticks = ticks(self.chart.x, 3)
        x_ticks = _within(self.chart.x_ticks, self.chart.x) or x_ticks
        grid = "".join(f"M0 {self.down(y):g}h{self.width}" for y, _ in y_ticks)
        marks = "".join(f"M{self.across(x):g} {self.height}v4" for x, _ in x_ticks)
        parts = [
            f"<path d='{grid}' stroke='{INK}' stroke-opacity='.2'/>",
            f"<path d='M0 0V{self.height}H{self.width}{marks}' stroke='{INK}' fill='none'/>",
            *(_text(-5, self.down(y) + 4, text, "end") for y, text in y_ticks),
            *(_text(self.across(x), self.height + 17, text, "middle") for x, text in x_ticks),
            _text(self.width / 2, self.height + 33, self.chart.x_label, "middle"),
            f"<g transform='rotate(-90)'>{_text(-self.height / 2, FONT - margin, self.chart.y_label, 'middle')}</g>",
        ]
        return "".join(parts)

    def draw(self, series: Series) -> str:
        layer, columns = series
        at = {
            name: self.across(column) if name in ("x", "x0", "x1", "left", "right") else self.down(column)
            for name, column in zip(layer.columns, columns, strict=True)
            if name != "text"
        }
        match layer.mark:
            case "line":
                return _stroked(_through(at["x"], at["y"]), layer)
            case "steps":
                return _stroked(_through(at["x"].repeat(2)[1:], at["y"].repeat(2)[:-1]), layer)
            case "patch":
                return _filled(_through(at["x"], at["y"]), layer)
            case "area":
                x, y = np.r_[at["x"], at["x"][::-1]], np.r_[at["y1"], at["y2"][::-1]]
                return _filled(_through(x[~np.isnan(y)], y[~np.isnan(y)]), layer)
            case "bars":
                return _filled(_each("M{0:g} {2:g}H{1:g}V{3:g}H{0:g}Z", *at.values()), layer)
            case "segments":
                return _stroked(_each("M{:g} {:g}L{:g} {:g}", *at.values()), layer)
            case "vertical":
                return _stroked(_each(f"M{{:g}} 0v{self.height}", at["x"]), layer)
            case "horizontal":
                return _stroked(_each(f"M0 {{:g}}h{self.width}", at["y"]), layer)
            case "text" | "text_before":
                anchor = "start" if layer.mark == "text" else "end"
                rows = zip(at["x"], at["y"] + 4, columns[2], strict=True)
                return "".join(_text(x, y, text, anchor) for x, y, text in rows)
        return _dots(_each("M{:g} {:g}h0", at["x"], at["y"]), layer)


def _through(x: Array, y: Array) -> str:
    """A line, with a gap at every NaN."""
    path, drawing = [], False
    for here, height in zip(x.tolist(), y.tolist(), strict=True):
        known = not math.isnan(here + height)
        if known:
            path.append(f"{'L' if drawing else 'M'}{here:g} {height:g}")
        drawing = known
    return "".join(path)


def _each(pattern: str, *columns: Array) -> str:
    rows = np.column_stack(columns)
    return "".join(pattern.format(*row) for row in rows[~np.isnan(rows).any(axis=1)].tolist())


def _stroked(path: str, layer: Layer) -> str:
    dashes = " ".join(map(str, DASHES[layer.dash])) or "none"
    return (
        f"<path d='{path}' fill='none' stroke='{html.escape(layer.colour)}' stroke-width='{THINNER * layer.size:g}' "
        f"stroke-opacity='{layer.alpha:g}' stroke-dasharray='{dashes}' stroke-linejoin='round'/>"
    )


def _filled(path: str, layer: Layer) -> str:
    colour = html.escape(layer.colour)
    outline = colour if layer.mark == "bars" else "none"
    return f"<path d='{path}' fill='{colour}' fill-opacity='{layer.alpha:g}' stroke='{outline}' stroke-opacity='.3'/>"


def _dots(path: str, layer: Layer) -> str:
    """A line of no length with round ends is a dot, in a third of the bytes of a circle."""
    if layer.alpha == 0:  # a hollow marker, which rings what is under it
        radius = THINNER * layer.size / 2
        ring = f"m0 {-radius:g}a{radius:g} {radius:g} 0 1 0 .1 0"
        return _stroked(path.replace("h0", ring), layer._replace(size=2.5, alpha=1))
    return f"<g stroke-linecap='round'>{_stroked(path, layer)}</g>"


def _text(x: Array | float, y: Array | float, text: str, anchor: str = "start") -> str:
    printable = "".join(filter(str.isprintable, text))  # XML forbids control characters
    return f"<text x='{x:g}' y='{y:g}' text-anchor='{anchor}' xml:space='preserve'>{html.escape(printable)}</text>"


def _legend(chart: Chart, left: int, width: int) -> tuple[str, int]:
    """In rows above the frame; and the height that it takes."""
    parts, x, y = [], float(left), 10
    for layer in (each.layer for each in chart.series if each.layer.label):
        length = 34 + LETTER * len(layer.label)
        if x > left and x + length > width:
            x, y = left, y + ROW
        if layer.mark in ("bars", "area"):
            parts.append(_filled(f"M{x:g} {y - 5}h18v10h-18Z", layer))
        elif layer.mark in ("line", "segments", "vertical", "horizontal"):
            parts.append(_stroked(f"M{x:g} {y}h18", layer))
        else:
            parts.append(_dots(f"M{x + 9:g} {y}h0", layer))
        parts.append(_text(x + 23, y + 4, layer.label))
        x += length
    return "".join(parts), y + 14
