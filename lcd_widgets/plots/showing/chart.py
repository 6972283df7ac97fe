"""A chart is one view with its data and axes: all that is needed to draw it, with Bokeh, with Matplotlib or as SVG."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

import numpy as np

from ..drawing.figures import DATA, FIT, GAIN, OTHER, THIRD, Layer, View
from ..drawing.scene import Layers, Range, Scene, Ticks, as_text

INK = "#777c85"  # for text and axes: it has a contrast of over 4 to 1 on white and on a dark theme's black
# Of one result after another.
STYLES = ((FIT, "solid"), (OTHER, "dashed"), (THIRD, "dashdot"), (GAIN, "dotted"))


class Series(NamedTuple):
    layer: Layer
    columns: list[Any]  # in the order of the layer's


class Chart(NamedTuple):
    kind: str  # the view's name, and that of the layer that matters most
    title: str
    x_label: str
    y_label: str
    x: Range
    y: Range
    series: list[Series]
    x_ticks: Ticks | None = None  # for a transformed axis
    y_ticks: Ticks | None = None
    converged: bool = True
    floor: float | None = None  # below this height there is text, and no y axis
    lines: float = 0  # of text, which must fit above each other between the axes

    @property
    def main(self) -> str:
        """The name of the layer that stands for the result."""
        return "observed" if self.kind == "evidence" else self.kind


def as_result(chart: Chart, label: str | None, earlier: int, taken: Collection[str]) -> Chart:
    """The chart as it joins `earlier` results in a figure, whose legend has the `taken` labels.

    A further result has a colour of its own, for its data too, and one entry in the legend.
    """
    if chart.lines and (earlier or label is not None):
        raise ValueError(
            "A comparison names its own curves, and comes first in a figure. Plot it with no label, on new axes."
        )
    colour, dash = STYLES[earlier % len(STYLES)]
    series = []
    for layer, columns in chart.series:
        if layer.name == chart.main:
            name = layer.label + f" {earlier + 1}" * (layer.label in taken) if label is None else str(label)
            # The title says so too, but it may be another result's, or the user's.
            layer = layer._replace(label=name if chart.converged else f"{name} (not converged)")
            if earlier:
                layer = layer._replace(colour=colour, dash=dash)
        elif earlier and layer.colour in (FIT, DATA):
            layer = layer._replace(colour=colour, label="", alpha=layer.alpha / 2)
        elif earlier and layer.label in taken:
            layer = layer._replace(label="")
        series.append(Series(layer, columns))
    return chart._replace(series=series)


class Sheet(Scene):
    """Takes what the dashboard would draw in a scene, and keeps it as arrays."""

    def __init__(self, x_label: str = "") -> None:
        super().__init__([], x_label)
        self.layers: dict[str, Any] = {}
        self.ranges: dict[str, tuple[Range, Range]] = {}
        self._x_labels: dict[str, str] = {}
        self._scales: dict[str, dict[str, Any]] = {}  # the ticks and the floor

    def fix(self, layers: Layers) -> None:
        self.layers.update(layers)

    def axes(
        self, view: str, x: Iterable[float], y: Iterable[float], *, x_label: str = "", **scales: Any
    ) -> None:
        (left, right), (bottom, top) = map(float, x), map(float, y)
        self.ranges[view] = (left, right), (bottom, top)
        self._x_labels[view] = as_text(x_label or self._x_label)
        self._scales[view] = scales

    def rename(self, layer: str, label: str) -> None:
        self.extras.setdefault("labels", {})[layer] = label

    def chart(self, view: View) -> Chart:
        labels = self.extras.get("labels", {})
        series = [
            Series(layer._replace(label=labels.get(layer.name, layer.label)), self._columns_of(layer))
            for layer in view.layers
            if layer.name in self.layers and np.size(self.layers[layer.name][0])
        ]
        scales = self._scales[view.name]
        return Chart(
            view.name,
            view.title,
            self._x_labels[view.name],
            view.y_label,
            *self.ranges[view.name],
            series,
            x_ticks=scales.get("x_ticks") if view.own_x_ticks else None,
            y_ticks=scales.get("ticks") if view.own_ticks else None,
            floor=scales.get("floor"),
        )

    def _columns_of(self, layer: Layer) -> list[Any]:
        """What is not finite becomes NaN, which leaves a gap in a line."""
        return [
            list(column) if name == "text" else np.where(np.isfinite(column), column, np.nan)
            for name, column in zip(layer.columns, self.layers[layer.name], strict=True)
        ]
