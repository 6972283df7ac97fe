"""A chart on Matplotlib axes. Fonts and line widths are those of the current style."""

from __future__ import annotations

import unicodedata
from typing import Any

import matplotlib
import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.ticker import AutoLocator

from ..drawing.figures import DATA, FIT, Layer
from .chart import Chart, Series, as_result

TAG = "lcd"  # an artist's gid is this, the number of its result, that result's kind, and its layer's name
LINE, MARKER, FONT = 3, 10, 16  # the sizes of layers that are drawn at the style's own sizes
LETTER = 0.58  # the width of a letter of a text layer, as a share of the style's font size
LINE_STYLES = {"solid": "-", "dashed": "--", "dotted": ":", "dashdot": "-."}
MARKERS = {"square": "s", "diamond": "D", "triangle": "^", "inverted_triangle": "v", "x": "x", "cross": "+"}
NO_WIDTH = "\u200b"
UNPRINTABLE = ("Cc", "Cs")  # control characters and halves of pairs, which no font has and XML forbids


def kinds_in(ax: Any) -> list[str]:
    """One for each result that has been drawn."""
    gids = (str(artist.get_gid()).split(":") for artist in ax.get_children())
    return list({gid[1]: gid[2] for gid in gids if len(gid) == 4 and gid[0] == TAG}.values())


def letters_across(ax: Any) -> int:
    """About as many of a text layer's letters as fit between the axes."""
    return int(_points(ax)[0] / (LETTER * matplotlib.rcParams["font.size"]))


def _points(ax: Any) -> Any:
    """The width and the height between the axes."""
    return ax.bbox.size * 72 / ax.figure.dpi


def add_result(ax: Any, chart: Chart, label: str | None) -> None:
    """Draw in the next colours of the axes' cycle. A title, labels and limits that the user has set stay."""
    taken = [_unescaped(text) for text in ax.get_legend_handles_labels()[1]]
    draw(ax, _in_style(ax, as_result(chart, label, len(kinds_in(ax)), taken)))
    if ax.get_legend_handles_labels()[0]:
        show_as_text(ax.legend())


def draw(ax: Any, chart: Chart) -> None:
    number, reach = len(kinds_in(ax)), ax.dataLim.get_points().copy()
    for order, series in enumerate(chart.series):
        is_text = series.layer.mark.startswith("text")
        artists = _texts(ax, series, chart.lines) if is_text else _artists(ax, series)
        for artist in artists:
            artist.set_gid(f"{TAG}:{number}:{chart.kind}:{series.layer.name}")
            artist.set_zorder(1.6 + order / 1000)  # in the layers' order, above a grid that lies below lines
            artist.sticky_edges.x[:], artist.sticky_edges.y[:] = chart.x, chart.y
        if series.layer.label and artists and not is_text:
            # A legend leaves out any label that starts with an underscore.
            artists[0].set_label(NO_WIDTH * series.layer.label.startswith("_") + escaped(series.layer.label))
    # The axes are to reach as far as the chart's, whatever its layers do.
    ax.dataLim.set_points(reach)
    ax.update_datalim(list(zip(chart.x, chart.y, strict=True)))
    ax.autoscale_view()
    if chart.floor is not None:
        ax.spines["left"].set_bounds(chart.floor, chart.y[1])
    if not any(ax.get_title(place) for place in ("left", "center", "right")):
        ax.set_title(escaped(chart.title), usetex=False)
    for axis, text, ticks in (
        (ax.xaxis, chart.x_label, chart.x_ticks),
        (ax.yaxis, chart.y_label, chart.y_ticks),
    ):
        if not axis.get_label_text():
            axis.set_label_text(escaped(text), usetex=False)
        if ticks and isinstance(axis.get_major_locator(), AutoLocator):
            axis.set_ticks([place for place, _ in ticks], [escaped(text) for _, text in ticks], usetex=False)


def escaped(text: str) -> str:
    """What Matplotlib shows as this text, and does not take for mathematics."""
    lines = (
        "".join(letter for letter in line if unicodedata.category(letter) not in UNPRINTABLE)
        for line in text.split("\n")
    )
    text = "\n".join(lines).replace(NO_WIDTH, "")
    return text.replace("$", r"\$") if matplotlib.rcParams["text.parse_math"] else text


def _unescaped(text: str) -> str:
    return text.removeprefix(NO_WIDTH).replace(r"\$", "$")


def show_as_text(legend: Any) -> None:
    for entry in legend.get_texts():
        entry.set(text=entry.get_text().removeprefix(NO_WIDTH), usetex=False)


def _in_style(ax: Any, chart: Chart) -> Chart:
    """Each colour that a curve has gives way to the next of the cycle. Data stay grey, and warnings red."""
    curves = [layer.colour for layer, _ in chart.series if layer.name == chart.main]
    curves += [layer.colour for layer, _ in chart.series if layer.mark == "line" or layer.colour == FIT]
    cycled = {colour: _next_colour(ax) for colour in dict.fromkeys(curves) if colour != DATA}
    series = []
    for layer, columns in chart.series:
        size = max(layer.size, LINE) if layer.name == chart.main and layer.mark == "line" else layer.size
        series.append(
            Series(layer._replace(colour=cycled.get(layer.colour, layer.colour), size=size), columns)
        )
    return chart._replace(series=series)


def _next_colour(ax: Any) -> str:
    (probe,) = ax.plot([], [])
    probe.remove()
    return matplotlib.colors.to_hex(probe.get_color())


def _artists(ax: Any, series: Series) -> list[Any]:
    layer, columns = series
    style = matplotlib.rcParams
    paint: dict[str, Any] = {"color": layer.colour, "alpha": layer.alpha}
    width = style["lines.linewidth"] * layer.size / LINE
    stroke: dict[str, Any] = paint | {"linewidth": width, "linestyle": LINE_STYLES[layer.dash]}
    match layer.mark:
        case "line":
            return ax.plot(*columns, **stroke, marker="")
        case "steps":
            return ax.plot(*columns, **stroke, marker="", drawstyle="steps-post")
        case "patch":
            return ax.fill(*columns, **paint, linewidth=0)
        case "area":
            return [ax.fill_between(*columns, **paint, linewidth=0)]
        case "bars":
            left, right, bottom, top = columns
            corners = np.transpose([[left, left, right, right], [bottom, top, top, bottom]])
            return [ax.add_collection(PolyCollection(list(corners), **paint, linewidth=0.4))]
        case "segments":
            ends = np.column_stack(columns).reshape(-1, 2, 2)
            return [ax.add_collection(LineCollection(list(ends), **stroke))]
        case "vertical":
            return [ax.axvline(x, **stroke, marker="") for x in columns[0]]
        case "horizontal":
            return [ax.axhline(y, **stroke, marker="") for y in columns[0]]
    return _markers(ax, layer, columns)


def _markers(ax: Any, layer: Layer, columns: list[Any]) -> list[Any]:
    hollow = layer.alpha == 0 or layer.mark in ("x", "cross")
    return ax.plot(
        *columns,
        linestyle="",
        color=layer.colour,
        alpha=layer.alpha or 1,
        marker=MARKERS.get(layer.mark, "o"),
        markersize=matplotlib.rcParams["lines.markersize"] * layer.size / MARKER,
        markerfacecolor="none" if hollow else layer.colour,
        markeredgecolor=layer.colour,
        markeredgewidth=1 if hollow else 0,
    )


def _texts(ax: Any, series: Series, lines: float) -> list[Any]:
    """Grey words get the style's colour for text. They shrink if the axes are too low for so many lines."""
    layer, columns = series
    style = matplotlib.rcParams
    font = {
        "size": min(style["font.size"] * layer.size / FONT, _points(ax)[1] / max(lines, 1)),
        "color": style["text.color"] if layer.colour == DATA else layer.colour,
        "horizontalalignment": "left" if layer.mark == "text" else "right",
        "verticalalignment": "center",
        "usetex": False,
    }
    rows = (row for row in zip(*columns, strict=True) if np.isfinite(row[:2]).all())
    return [ax.text(x, y, escaped(text), **font) for x, y, text in rows]
