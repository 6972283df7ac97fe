"""Figures, described by their layers. Nothing here loads Bokeh."""

from __future__ import annotations

from typing import NamedTuple

# One colour, one meaning, from Okabe and Ito's palette for colour-blind viewers. Dashes and marker
# shapes repeat what the colours say.
FIT = "#0a7ac2"
PROPOSAL = "#e69f00"
GAIN = "#009e73"  # and what enters
LEAVING = "#d55e00"
TRUTH = "#cc79a7"
REFERENCE = "#56b4e9"
OTHER, THIRD = "#a64fc4", "#a6761d"  # what the fit is compared with: another method, estimate or sample
DATA = "#8a8f98"
PAPER = "none"  # the player paints this in the colour of the page

DASHES = {"solid": [], "dashed": [9, 6], "dotted": [2, 4], "dashdot": [10, 4, 2, 4]}
COLUMNS = {
    "area": ("x", "y1", "y2"),
    "bars": ("left", "right", "bottom", "top"),
    "segments": ("x0", "y0", "x1", "y1"),
    "vertical": ("x",),
    "horizontal": ("y",),
    "text": ("x", "y", "text"),  # which starts at x, or
    "text_before": ("x", "y", "text"),  # ends there
}


class Layer(NamedTuple):
    """One series. `mark` is "line", "steps", "patch", a key of COLUMNS, or one of Bokeh's marker shapes."""

    name: str
    mark: str
    colour: str
    label: str = ""  # in the legend, if the layer has data; in the calm view, beside a line or a mark itself
    size: float = 3
    dash: str = "solid"
    alpha: float = 1.0
    in_key: bool = False  # its label goes under the figure even in the calm view, as that of an area does

    @property
    def columns(self) -> tuple[str, ...]:
        return COLUMNS.get(self.mark, ("x", "y"))


class View(NamedTuple):
    """One figure. A panel of the screen offers one or several."""

    name: str
    title: str
    y_label: str
    layers: tuple[Layer, ...]
    own_ticks: bool = False  # the y axis is transformed, and the scene supplies its ticks
    own_x_ticks: bool = False
    hint: str = ""  # what it shows, on hovering over its title
    wide_margin: bool = False  # on the right: for H's gauge, and to keep the figures above H in line with it
    tab: str = ""  # a shorter title, for where it stands beside others


class Table(NamedTuple):
    """A table of text, in the place of a figure."""

    name: str
    title: str
    layers: tuple[Layer, ...] = ()
