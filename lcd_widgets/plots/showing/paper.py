"""Figures as PDF, SVG and PNG files, made by Matplotlib with no display and without pyplot."""

from __future__ import annotations

import io
import textwrap
import threading
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from . import matplotlib_axes
from .chart import Chart

WIDTH = 85 / 25.4  # inches: one column of a journal
TEXT_LINE = 0.14  # inches
INSIDE, OUTSIDE = 12.5, 3  # the height in such lines: at least that between the axes, and for the x axis
DPI = 300
ACROSS, UP = 175, 125  # points: the longest line of a title or label that is sure to fit along the axes
COLUMN: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.labelsize": 8,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "legend.handlelength": 2.4,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "savefig.bbox": "standard",
    "savefig.dpi": DPI,
}
# Text stays text, which journals ask for and editors can change: TrueType fonts, and no outlines.
REAL_TEXT: dict[Any, Any] = {"pdf.fonttype": 42, "svg.fonttype": "none"}
SETTINGS_LOCK = threading.RLock()  # Matplotlib's settings are shared by all threads


def chart_bytes(chart: Chart, suffix: str) -> bytes:
    with SETTINGS_LOCK, matplotlib.rc_context(COLUMN):
        return as_bytes(in_one_column(chart), suffix)


def as_bytes(figure: Any, suffix: str) -> bytes:
    """A PNG has the resolution that the style gives for saving, or else one that is fit to print."""
    file = io.BytesIO()
    with SETTINGS_LOCK, matplotlib.rc_context(REAL_TEXT):
        dpi = matplotlib.rcParams["savefig.dpi"]
        figure.savefig(file, format=suffix.removeprefix("."), dpi=DPI if dpi == "figure" else dpi)
    return file.getvalue()


def in_one_column(chart: Chart) -> Figure:
    """With the legend beneath the axes, where it hides nothing. The figure grows to hold its words."""
    series = [
        each._replace(layer=each.layer._replace(label=_wrapped(each.layer.label))) for each in chart.series
    ]
    chart = chart._replace(
        title=_wrapped(chart.title),
        x_label=_wrapped(chart.x_label),
        y_label=_wrapped(chart.y_label, UP),
        series=series,
    )
    lines = max(chart.lines, INSIDE) + OUTSIDE + len(chart.title.splitlines()) + chart.x_label.count("\n")
    figure = Figure((WIDTH, TEXT_LINE * lines), layout="constrained")
    ax = figure.add_subplot()
    matplotlib_axes.draw(ax, chart)
    ax.set(xlim=chart.x, ylim=chart.y)
    figure.set_figheight(TEXT_LINE * lines + _add_legend(figure, *ax.get_legend_handles_labels()))
    return figure


def _add_legend(figure: Figure, handles: list[Any], labels: list[str]) -> float:
    """In as many columns as fit. Returns its height in inches."""
    for columns in range(min(len(labels), 4), 0, -1):
        legend = figure.legend(handles, labels, loc="outside lower center", ncols=columns)
        matplotlib_axes.show_as_text(legend)
        box = legend.get_window_extent()
        if box.width < 0.98 * figure.bbox.width or columns == 1:
            return box.height / figure.dpi
        legend.remove()
    return 0.0


def _wrapped(text: str, points: float = ACROSS) -> str:
    """In lines that are no longer than this, in the font of the style."""
    for letters in range(60, 4, -2):
        lines = [line for part in text.splitlines() for line in textwrap.wrap(part, letters)]
        if all(_length(line) <= points for line in lines):
            break
    return "\n".join(lines)


def _length(line: str) -> float:
    shown = matplotlib_axes.escaped(line)
    return text_to_path.get_text_width_height_descent(shown, FontProperties(), ismath=False)[0]
