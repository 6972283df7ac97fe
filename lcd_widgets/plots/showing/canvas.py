"""From a chart to a `bokeh.plotting` figure, and back."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from bokeh import models, plotting
from bokeh.core.enums import MarkerType, NamedColor

from ..drawing.figures import DASHES, DATA, Layer
from ..drawing.glyphs import SHORT_TICKS, glyph_of
from ..drawing.scales import extent, padded
from ..drawing.scene import Range, Ticks, as_text
from .chart import INK, Chart, Series, as_result

WIDTH, HEIGHT = 680, 380
MARGINS, TEXT_LINE = (
    110,
    22,
)  # pixels: of the height, what is outside the axes; and a line of text inside them
TAG = "lcd-widgets "  # in front of the kind: a figure has one such tag for each result in it
MARKS = {
    "Line": "line",
    "Step": "steps",
    "Patch": "patch",
    "VArea": "area",
    "Quad": "bars",
    "Segment": "segments",
    "VSpan": "vertical",
    "HSpan": "horizontal",
    "Text": "text",
    "Scatter": "circle",
}


def kinds_in(figure: Any) -> list[str]:
    return [tag.removeprefix(TAG) for tag in figure.tags if str(tag).startswith(TAG)]


def new_figure(chart: Chart) -> Any:
    """With no background and a grey ink, so that it suits a light page and a dark one."""
    figure = plotting.figure(
        title=chart.title,
        width=WIDTH,
        height=max(HEIGHT, round(MARGINS + TEXT_LINE * chart.lines)),
        x_range=chart.x,
        y_range=chart.y,
        x_axis_label=chart.x_label,
        y_axis_label=chart.y_label,
        tools="box_zoom,pan,wheel_zoom,reset,save",
        toolbar_location="above",
        background_fill_color=None,
        border_fill_color=None,
        outline_line_color=None,
    )
    figure.toolbar.logo = None
    figure.title.text_color = INK
    for axis in figure.axis:
        axis.update(
            axis_label_text_color=INK, major_label_text_color=INK, axis_label_text_font_style="normal"
        )
        axis.update(axis_line_color=INK, major_tick_line_color=INK, minor_tick_line_color=None)
        axis.major_label_text_font_size = "12px"
    figure.xaxis.formatter = models.BasicTickFormatter(power_limit_low=-6, power_limit_high=10)
    figure.yaxis.formatter = models.CustomJSTickFormatter(code=SHORT_TICKS)
    for axis, ticks in ((figure.xaxis, chart.x_ticks), (figure.yaxis, chart.y_ticks)):
        if ticks:
            axis.ticker, axis.major_label_overrides = [place for place, _ in ticks], dict(ticks)
    if chart.floor is not None:
        figure.yaxis.bounds = chart.floor, chart.y[1]
    figure.xgrid.visible = False
    figure.ygrid.grid_line_color, figure.ygrid.grid_line_alpha = DATA, 0.2
    return figure


def draw(figure: Any, chart: Chart, label: str | None) -> None:
    earlier = len(kinds_in(figure))
    if not figure.legend:
        legend = models.Legend(label_text_color=INK, background_fill_color=None, border_line_color=None)
        legend.update(
            location="top_left", click_policy="hide", inactive_fill_color=INK, inactive_fill_alpha=0.3
        )
        figure.add_layout(legend, "right")
    for layer, columns in as_result(chart, label, earlier, list(_labels(figure).values())).series:
        columns = [
            list(map(as_text, each)) if name == "text" else each
            for name, each in zip(layer.columns, columns, strict=True)
        ]
        source = models.ColumnDataSource(dict(zip(layer.columns, columns, strict=True)))
        renderer = figure.add_glyph(source, glyph_of(layer), name=layer.name)
        if layer.mark.startswith("text"):
            renderer.glyph.text_color = layer.colour
        if layer.label:
            item = models.LegendItem(label={"value": as_text(layer.label)}, renderers=[renderer])
            figure.legend[0].items.append(item)
    if earlier:
        _widen(figure.x_range, chart.x)
        _widen(figure.y_range, chart.y)
    figure.tags = [*figure.tags, TAG + chart.kind]


def _widen(axis: Any, limits: Range) -> None:
    if isinstance(axis, models.Range1d):
        axis.update(start=min(axis.start, limits[0]), end=max(axis.end, limits[1]))


def _labels(figure: Any) -> dict[Any, str]:
    """The legend's entries, by their renderers."""
    items = [item for legend in figure.legend for item in legend.items if item.renderers]
    return {item.renderers[0]: str(getattr(item.label, "value", "")) for item in items}


def chart_in(figure: Any) -> Chart:
    """The figure as it is now, with a user's changes, as far as a static picture can follow them."""
    labels = _labels(figure) if any(legend.visible for legend in figure.legend) else {}
    series = [found for each in _drawn(figure) if (found := _series_of(each, labels.get(each, "")))]
    x_label, y_label = (
        str(axes[0].axis_label or "") if axes else "" for axes in (figure.xaxis, figure.yaxis)
    )
    x = _limits(figure.x_range, series, ("x", "x0", "x1", "left", "right"))
    y = _limits(figure.y_range, series, ("y", "y0", "y1", "y2", "bottom", "top"))
    bounds: Any = figure.yaxis[0].bounds if figure.yaxis else "auto"
    return Chart(
        "",
        str(getattr(figure.title, "text", "")),
        x_label,
        y_label,
        x,
        y,
        series,
        x_ticks=_fixed_ticks(figure.xaxis),
        y_ticks=_fixed_ticks(figure.yaxis),
        floor=None if bounds == "auto" else bounds[0],
        lines=((figure.height or HEIGHT) - MARGINS) / TEXT_LINE,
    )


def not_followed(figure: Any) -> list[str]:
    """Bokeh's names for those parts of the figure that `chart_in` leaves out."""
    parts = [each.glyph for each in _drawn(figure) if _series_of(each, "") is None]
    parts += [
        each for each in figure.center if each.visible and not isinstance(each, models.Grid | models.Legend)
    ]
    parts += [scale for scale in (figure.x_scale, figure.y_scale) if isinstance(scale, models.LogScale)]
    return sorted({type(part).__name__ for part in parts})


def _drawn(figure: Any) -> list[Any]:
    return [each for each in figure.renderers if each.visible and isinstance(each, models.GlyphRenderer)]


def _fixed_ticks(axes: Any) -> Ticks | None:
    if not (axes and isinstance(axes[0].ticker, models.FixedTicker)):
        return None
    texts = axes[0].major_label_overrides
    return [(place, str(texts.get(place, f"{place:g}"))) for place in axes[0].ticker.ticks]


def _series_of(renderer: Any, label: str) -> Series | None:
    glyph = renderer.glyph
    if not (mark := MARKS.get(type(glyph).__name__)):
        return None
    part = "fill" if mark in ("area", "bars", "patch", "circle") else "text" if mark == "text" else "line"
    colour, alpha = getattr(glyph, f"{part}_color"), getattr(glyph, f"{part}_alpha")
    size = getattr(glyph, "size" if mark == "circle" else "line_width", 1)
    if mark == "text":
        size = _pixels(glyph.text_font_size)
    elif mark == "circle" and glyph.marker in MarkerType:
        mark = glyph.marker
    dashes = getattr(glyph, "line_dash", [])
    dash = next((name for name, pattern in DASHES.items() if dashes in (name, pattern)), "dashed")
    mark = "text_before" if mark == "text" and glyph.text_align == "right" else mark
    try:
        layer = Layer(renderer.name or "", mark, _colour(colour), label, float(size), dash, float(alpha))
        return Series(layer, [_column(renderer, name) for name in layer.columns])
    except (
        KeyError,
        TypeError,
        ValueError,
    ):  # dates, or styles and places that Bokeh works out in the browser
        return None


def _colour(given: Any) -> str:
    """As a name or in hexadecimal, which every writer reads. Colours that come from a column are a ValueError."""
    if given is None:
        return "none"
    if levels := re.match(r"rgba?\((\d+),\s*(\d+),\s*(\d+)", str(given)):
        return "#" + bytes(map(int, levels.groups())).hex()
    if str(given).startswith("#") or given in NamedColor:
        return str(given)
    raise ValueError(given)


def _pixels(font_size: Any) -> float:
    """Of a size such as "13px"; for any other, a usual one."""
    found = re.fullmatch(r"([\d.]+)px", str(getattr(font_size, "value", font_size)))
    return float(found[1]) if found else 13


def _column(renderer: Any, name: str) -> Any:
    column = renderer.data_source.data[getattr(renderer.glyph, name)]
    return list(map(str, column)) if name == "text" else np.asarray(column, dtype=float)


def _limits(axis: Any, series: list[Series], names: tuple[str, ...]) -> Range:
    if isinstance(axis, models.Range1d):
        return axis.start, axis.end
    pairs = (pair for layer, columns in series for pair in zip(layer.columns, columns, strict=True))
    return padded(*extent([], *(column for name, column in pairs if name in names)))
