"""One frame of a scene as static HTML, for pages on which the player cannot run."""

from __future__ import annotations

import base64
import html
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..drawing.figures import Table, View
from ..drawing.scene import Scene
from .chart import Chart, Series
from .svg import image

WIDTH, HEIGHT = 440, 280  # pixels, so that two figures fit side by side in a notebook


def snapshot(scene: Scene, step: int, only: Sequence[str] = ()) -> str:
    """The sentence and the figures of one of its steps. `only` is as in `Scene.as_dict`."""
    content = scene.as_dict(only)
    last = content["frames"][-1]  # a step may have several beats, and this one ends the run
    frame = last if step == last["step"] else next(each for each in content["frames"] if each["step"] == step)
    calm = frame.get("calm") if not content["picked"] else None
    wishes = [*content.get("featured", []), *frame.get("focus", [])]
    figures = []
    for panel in scene.panels(calm or only):
        view = next((view for name in wishes for view in panel if view.name == name), panel[0])
        if isinstance(view, Table):
            body = _table(content["tables"][view.name])
        else:
            body = image(_chart(view, content, frame), WIDTH, HEIGHT)
        note = html.escape(frame.get("notes", {}).get(view.name, ""))
        figures.append(f"<div><div><b>{html.escape(view.title)}</b> <i>{note}</i></div>{body}</div>")
    title = frame["title"] and frame["title"] + "." * (not frame["title"].endswith("?"))
    # The two long classes keep MathJax 2 and 3 from typesetting a column's name that has dollars in it.
    return (
        '<div class="lcd-snapshot tex2jax_ignore mathjax_ignore">'
        f"<p><strong>{html.escape(title)}</strong> {html.escape(frame['text'])}</p>"
        f'<div style="display:flex;flex-wrap:wrap;gap:12px">{"".join(figures)}</div></div>'
    )


def _chart(view: View, content: dict[str, Any], frame: dict[str, Any]) -> Chart:
    axes = content["axes"][view.name] | frame.get("axes", {}).get(view.name, {})
    data, labels = content["fixed"] | frame["data"], content.get("labels", {})
    series = []
    for layer in view.layers:
        if layer.name in data:
            columns = [
                column if name == "text" else _array(content["arrays"][column])
                for name, column in data[layer.name].items()
            ]
            label = layer.label and labels.get(layer.name, layer.label)
            series.append(Series(layer._replace(label=label), columns))
    return Chart(
        view.name,
        view.title,
        axes["xLabel"],
        axes.get("yLabel", view.y_label),
        axes["x"],
        axes["y"],
        series,
        x_ticks=axes["xTicks"] if view.own_x_ticks else None,
        y_ticks=axes["ticks"] if view.own_ticks else None,
    )


def _array(text: str) -> np.ndarray:
    """The last byte says how wide the floats are."""
    packed = base64.b64decode(text)
    return np.frombuffer(packed[:-1], f"<f{packed[-1]}").astype(float)


def _table(rows: Sequence[Sequence[str]]) -> str:
    lines = []
    for number, cells in enumerate(rows):
        tag, span = "td" if number else "th", len(rows[0]) if len(cells) == 1 else 1
        lines.append("".join(f'<{tag} colspan="{span}">{html.escape(cell)}</{tag}>' for cell in cells))
    return f"<table><tr>{'</tr><tr>'.join(lines)}</tr></table>"
