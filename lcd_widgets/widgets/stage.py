"""The widget in which the player runs."""

from __future__ import annotations

from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import anywidget
import bokeh
import traitlets

from ..plots.drawing import assets
from ..plots.drawing.scene import Scene


def static(name: str) -> str:
    return files(__package__).joinpath("static", name).read_text(encoding="utf-8")


class Stage(anywidget.AnyWidget):
    _esm = assets.player_script() + static("stage.js")
    _css = assets.player_style() + static("dashboard.css")

    scene = traitlets.Unicode().tag(sync=True)
    step = traitlets.Int().tag(sync=True)
    bokeh_version = traitlets.Unicode(bokeh.__version__).tag(sync=True)
    bokeh_source = traitlets.Unicode().tag(sync=True)

    def __init__(self, *, brings_bokeh: bool = True, only: Sequence[str] = ()) -> None:
        """Of the stages that are displayed together, one must bring BokehJS. `only` names the views to show."""
        self._steps, self._only = [0], only
        super().__init__(bokeh_source=assets.bokeh_script() if brings_bokeh else "")

    def show(self, scene: Scene, step: int = -1) -> None:
        text = scene.as_json(only=self._only)
        self._steps = [frame["step"] for frame in scene.frames]
        if text == self.scene:
            self.send("unchanged")
        with self.hold_sync():
            self.scene, self.step = text, step

    def nearest(self, step: int) -> int:
        """The shown step that is nearest to this one. A negative number counts from the end."""
        wanted = step if step >= 0 else self._steps[-1] + 1 + step
        return min(self._steps, key=lambda shown: abs(shown - wanted))

    @traitlets.validate("step")
    def _snap(self, proposal: Any) -> int:
        return self.nearest(proposal["value"])

    def __repr__(self) -> str:
        return "Stage()"  # the default would print BokehJS
