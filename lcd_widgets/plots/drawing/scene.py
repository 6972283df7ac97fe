"""A scene is all that the player needs, as one JSON text: figures, fixed axes, and every frame's data.

A panel of the screen offers one or several views, and a view is a stack of named layers (see `figures`).
Whoever makes a scene sets each view's `axes`, `fix`es the layers that never change, and adds a `frame` for
each `Picture`. Frames name their arrays by number, in a pool, because most recur from frame to frame.

The player shows either all panels or the calm view: one large figure, and one companion beside it.
"""

from __future__ import annotations

import base64
import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...progress import pause
from .figures import Table, View

Layers = Mapping[str, Sequence[ArrayLike]]  # for each layer's name, its columns in order
Ticks = list[tuple[float, str]]
Range = tuple[float, float]
Story = tuple[str, str]  # a headline, and a sentence or two
Frame = dict[str, Any]

FRAMING = ("question", "answer")  # the frames before and after a run's own


def as_text(label: str) -> str:
    """Bokeh would typeset a label that has $$ or the like in it; a space without width keeps it text."""
    return re.sub(r"([$\\])", "\\1\u200b", label[:80])


@dataclass
class Picture:
    """What one frame shows. Axes and notes are by the names of their views."""

    layers: dict[str, Any] = field(default_factory=dict)
    axes: dict[str, dict[str, Any]] = field(default_factory=dict)  # in the place of the scene's
    notes: dict[str, str] = field(default_factory=dict)  # such as "magnified"
    calm: tuple[str, str] | None = None  # the calm view's large figure, and its companion
    focus: list[str] = field(default_factory=list)  # among all panels, the views that prove the sentence
    faint: list[str] = field(default_factory=list)  # and those that have no say just now
    tool: dict[str, Any] | None = None  # what the viewer can drag or probe; see `stepping.tools`

    def accompany(self, view: str) -> None:
        """Make this view the large figure's companion."""
        assert self.calm
        self.calm = self.calm[0], view

    def magnify(self, view: str, x: Range, y: Range, **more: Any) -> None:
        """Give a view other axes than the scene's, for this frame only."""
        self.axes[view] = {"x": [*map(float, x)], "y": [*map(float, y)], **more}

    @property
    def needs_digits(self) -> bool:
        """Whether a figure is magnified so much that single precision would show."""
        return any(high - low < 1e-3 * abs(high) for axes in self.axes.values() for low, high in [axes["x"]])


class Scene:
    """Built up by the methods below, then sent by `as_json`. `extras` go to the player as they are."""

    def __init__(self, panels: Sequence[Sequence[View | Table]], x_label: str) -> None:
        self._panels = [list(panel) for panel in panels]
        self._x_label = x_label
        self._columns = {
            layer.name: layer.columns for panel in panels for view in panel for layer in view.layers
        }
        self._arrays: dict[bytes, int] = {}
        self._axes: dict[str, Any] = {}
        self._fixed: dict[str, Any] = {}
        self.frames: list[Frame] = []
        self.extras: dict[str, Any] = {}

    def offer(self, view: View, beside: str) -> None:
        """Put one more view in the panel that has another."""
        next(panel for panel in self._panels if beside in (each.name for each in panel)).append(view)
        self._columns.update({layer.name: layer.columns for layer in view.layers})
        self.feature(view.name)

    def feature(self, view: str) -> None:
        """Have the player turn to this view when the panels change."""
        self.extras.setdefault("featured", []).append(view)

    def axes(
        self,
        view: str,
        x: Iterable[float],
        y: Iterable[float],
        *,
        ticks: Ticks | None = None,
        x_ticks: Ticks | None = None,
        x_label: str = "",
        floor: float | None = None,
    ) -> None:
        """Set the ranges that a view has in every frame that does not magnify it.

        `ticks` and `x_ticks` are places with their labels. Below the height `floor`, the y axis is not drawn.
        """
        x_label = as_text(x_label or self._x_label)
        self._axes[view] = {
            "x": [*map(float, x)],
            "y": [*map(float, y)],
            "ticks": ticks,
            "xTicks": x_ticks,
            "xLabel": x_label,
            "floor": floor,
        }

    def fix(self, layers: Layers) -> None:
        """Data that every frame shows."""
        self._fixed.update(self._encode(layers))

    def frame(self, step: int, title: str, text: str, picture: Picture, **more: Any) -> None:
        """Add a frame for the step at this position in the run. `more` goes to the player, unless it is empty."""
        pause()
        precise = picture.needs_digits
        parts = {
            "calm": picture.calm,
            "axes": picture.axes,
            "notes": {view: note for view, note in picture.notes.items() if note},
            "focus": picture.focus,
            "faint": picture.faint,
            "tool": _with_layers(picture.tool, lambda layers: self._encode(layers, precise)),
            **more,
        }
        frame = {"step": step, "title": title, "text": text, "data": self._encode(picture.layers, precise)}
        self.frames.append(frame | {name: part for name, part in parts.items() if part})

    def retold(
        self, frame: Frame, story: Story, picture: Picture, without: Sequence[str] = (), **more: Any
    ) -> Frame:
        """A copy of a frame with other words, and with what `picture` has in the place of its own."""
        data = {name: columns for name, columns in frame["data"].items() if name not in without}
        title, text = story
        copy = frame | more | {"title": title, "text": text, "data": data | self._encode(picture.layers)}
        copy["axes"] = frame.get("axes", {}) | picture.axes
        if picture.calm:
            copy |= {"calm": picture.calm, "focus": [picture.calm[1]]}
            copy["tool"] = _with_layers(picture.tool, self._encode)
        return copy

    def borrowed(self, source: Scene, frame: Frame) -> Frame:
        """A frame of another scene, with that scene's axes and fixed data, as one that this scene can show."""
        packed = list(source._arrays)

        def moved(columns: dict[str, Any]) -> dict[str, Any]:
            return {
                key: each if key == "text" else self._number(packed[each]) for key, each in columns.items()
            }

        def pooled(layers: dict[str, Any]) -> dict[str, Any]:
            return {name: moved(columns) for name, columns in layers.items() if name in self._columns}

        axes = {
            view.name: {"title": view.title, "yLabel": view.y_label}
            | source._axes[view.name]
            | frame.get("axes", {}).get(view.name, {})
            for view in source.figures
            if isinstance(view, View) and view.name in self.views
        }
        data = pooled(source._fixed | frame["data"])
        return frame | {"axes": axes, "data": data, "tool": _with_layers(frame.get("tool"), pooled)}

    def table(self, name: str, rows: Sequence[Sequence[str]]) -> None:
        """The first row is the heading."""
        self.extras.setdefault("tables", {})[name] = rows

    def still(self, title: str, text: str, warning: bool) -> None:
        """Make this a scene of one picture, without the player's controls."""
        self.extras["still"] = True
        self.frame(0, title, text, Picture(), kind="warning" if warning else "")

    @property
    def figures(self) -> list[View | Table]:
        return [view for panel in self._panels for view in panel]

    @property
    def views(self) -> list[str]:
        return [view.name for view in self.figures]

    def panels(self, only: Sequence[str] = ()) -> list[list[View | Table]]:
        """All panels, or one for each of the views in `only` that this scene has."""
        named = {view.name: view for view in self.figures}
        return [[named[name]] for name in only if name in named] or self._panels

    def as_dict(self, only: Sequence[str] = ()) -> dict[str, Any]:
        """With `only`, nothing tells how long the run is, and those views get a panel each.

        They need not be the ones that the run's question and answer speak of, so these are then left out.
        """
        from .glyphs import describe  # Bokeh loads only now

        picked = any(name in self.views for name in only)
        own = [frame for frame in self.frames if frame.get("line") not in FRAMING]
        return {
            "panels": [[describe(view) for view in panel] for panel in self.panels(only)],
            "compact": bool(only),
            "picked": picked,
            "arrays": [base64.b64encode(array).decode() for array in self._arrays],
            "axes": self._axes,
            "fixed": self._fixed,
            "frames": own if picked and own else self.frames,
            **self.extras,
        }

    def as_json(self, only: Sequence[str] = ()) -> str:
        return json.dumps(self.as_dict(only), separators=(",", ":"), allow_nan=False)

    def _encode(self, layers: Layers, precise: bool = False) -> dict[str, Any]:
        """Layers with their columns named and pooled. Those that are empty, or in no view, are left out."""
        return {
            name: {
                title: column if title == "text" else self._pool(column, precise)
                for title, column in zip(self._columns[name], columns, strict=True)
            }
            for name, columns in layers.items()
            if name in self._columns and np.size(columns[0])
        }

    def _pool(self, column: ArrayLike, precise: bool) -> int:
        """The number of this array. Equal arrays are sent once, in single precision where that is enough."""
        array = np.asarray(column, dtype=float).reshape(-1)
        finite = np.isfinite(array)
        if not finite.all():
            array = np.where(finite, array, np.nan)
        low, high = np.fmin.reduce(array), np.fmax.reduce(array)
        size = max(abs(low), abs(high))
        # Single precision has seven digits, and reaches 1e±38: enough if the values differ in the first two.
        single = not precise and 1e-30 < size < 1e30 and high - low > 0.01 * size
        # The last byte tells the player how many bytes a number has.
        packed = array.astype("<f4").tobytes() + b"\4" if single else array.astype("<f8").tobytes() + b"\10"
        return self._number(packed)

    def _number(self, packed: bytes) -> int:
        return self._arrays.setdefault(packed, len(self._arrays))


def _with_layers(tool: dict[str, Any] | None, change: Callable[[Any], Any]) -> dict[str, Any] | None:
    """The tool, with `change` applied to each set of layers that it holds."""
    return tool and tool | {key: list(map(change, tool[key])) for key in ("keys", "corners") if key in tool}


def notice(heading: str, text: str) -> Scene:
    """Words in the place of a picture."""
    scene = Scene([], "")
    scene.still(heading, text, False)
    return scene
