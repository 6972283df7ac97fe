"""Views as Bokeh figures. They start empty: the player pours each step's data in."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from bokeh import models
from bokeh.embed import json_item

from .figures import DASHES, DATA, PAPER, Layer, Table, View

# Bokeh's own "2.000e-7" is wider than the margin, and would shift a figure while its axis rescales.
SHORT_TICKS = """
const value = Number(tick.toPrecision(12)), size = Math.abs(value);
return (size && (size < 1e-4 || size >= 1e6) ? value.toExponential() : String(value)).replaceAll("-", "−");
"""


def glyph_of(layer: Layer) -> Any:
    fields: dict[str, Any] = {column: column for column in layer.columns}
    if layer.colour == PAPER:
        return models.Quad(**fields, fill_color="white", line_color=None, tags=["paper"])
    stroke: dict[str, Any] = {
        "line_color": layer.colour,
        "line_width": layer.size,
        "line_dash": DASHES[layer.dash],
        "line_alpha": layer.alpha,
    }
    fill: dict[str, Any] = {"fill_color": layer.colour, "fill_alpha": layer.alpha}
    match layer.mark:
        case "line":
            return models.Line(**fields, **stroke, line_join="round")
        case "steps":
            return models.Step(**fields, **stroke, mode="after")
        case "text" | "text_before":
            align: Any = "left" if layer.mark == "text" else "right"
            size = f"{layer.size:g}px"
            return models.Text(**fields, text_font_size=size, text_align=align, text_baseline="middle")
        case "patch":
            return models.Patch(**fields, **fill, line_color=None)
        case "area":
            return models.VArea(**fields, **fill)
        case "bars":
            return models.Quad(**fields, **fill, line_color=layer.colour, line_alpha=layer.alpha)
        case "segments":
            return models.Segment(**fields, **stroke)
        case "vertical":
            return models.VSpan(**fields, **stroke)
        case "horizontal":
            return models.HSpan(**fields, **stroke)
    hollow = layer.alpha == 0 or layer.mark == "x"
    outline: dict[str, Any] = {
        "line_color": layer.colour,
        "line_width": min(3.5, layer.size / 5) if hollow else 0.5,
    }
    return models.Scatter(**fields, **fill, **outline, marker=layer.mark, size=layer.size)


@lru_cache(maxsize=128)  # bounded, since a title may hold a count
def describe(view: View | Table) -> dict[str, Any]:
    """The figure as JSON, with what the player needs for its heading and legend."""
    if isinstance(view, Table):
        return {"name": view.name, "title": view.title, "tab": view.title}
    plot = models.Plot(
        x_range=models.Range1d(0, 1),
        y_range=models.Range1d(0, 1),
        sizing_mode="stretch_both",
        toolbar_location=None,
        background_fill_color=None,
        border_fill_color=None,
        outline_line_color=None,
        min_border_left=76,
        min_border_right=62 if view.wide_margin else 14,
        min_border_top=8,
        tools=[models.BoxZoomTool()],
    )
    text: dict[str, Any] = {
        "major_label_text_font_size": "13px",
        "axis_label_text_font_size": "14px",
        "axis_label_text_font_style": "normal",
        "minor_tick_line_color": None,
        "axis_label_standoff": 3,
    }
    x_ticker, y_ticker = (
        models.FixedTicker(ticks=[]) if own else models.BasicTicker(desired_num_ticks=5)
        for own in (view.own_x_ticks, view.own_ticks)
    )
    x_axis = models.LinearAxis(ticker=x_ticker, **text)
    y_axis = models.LinearAxis(ticker=y_ticker, axis_label=view.y_label, **text)
    x_axis.formatter = models.BasicTickFormatter(power_limit_low=-6, power_limit_high=10)
    y_axis.formatter = models.CustomJSTickFormatter(code=SHORT_TICKS)
    plot.add_layout(x_axis, "below")
    plot.add_layout(y_axis, "left")
    plot.add_layout(models.Grid(dimension=1, axis=y_axis, grid_line_color=DATA, grid_line_alpha=0.2))
    for layer in view.layers:
        source = models.ColumnDataSource({column: [] for column in layer.columns})
        renderer = models.GlyphRenderer(data_source=source, glyph=glyph_of(layer), name=layer.name)
        plot.renderers.append(renderer)
    legend = [{**layer._asdict(), "dash": DASHES[layer.dash]} for layer in view.layers if layer.label]
    return {
        "name": view.name,
        "title": view.title,
        "tab": view.tab or view.title,
        "hint": view.hint,
        "legend": legend,
        "figure": json_item(plot),
    }
