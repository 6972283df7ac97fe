"""The widget in which the player runs."""

from __future__ import annotations

from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import anywidget
import ipywidgets
import traitlets

from ...plots.drawing import assets
from ...plots.drawing.scene import Scene
from ...plots.showing.snapshot import snapshot
from .displaying import display_widget
from .parcels import Parcel, borrow, packed


def static(name: str) -> str:
    return files("lcd_widgets.widgets").joinpath("static", name).read_text(encoding="utf-8")


def _parcel() -> Any:
    return traitlets.Instance(Parcel, allow_none=True).tag(sync=True, **ipywidgets.widget_serialization)


class Stage(anywidget.AnyWidget):
    """`scene` is what it shows, as JSON. The browser gets that packed, in one of two ways.

    The first scene is a parcel, since running a cell again gives the same one. Later scenes are its own.
    """

    _esm = static("parcels.js") + static("stage.js")

    scene = traitlets.Unicode()
    step = traitlets.Int().tag(sync=True)
    view = traitlets.Enum(["calm", "all"], "calm").tag(sync=True)  # of a run: one large figure, or all panels
    first_scene = _parcel()
    later_scene = traitlets.Unicode().tag(sync=True)
    bokeh = _parcel()
    player = _parcel()
    sheet = _parcel()

    def __init__(self, *, only: Sequence[str] = ()) -> None:
        """`only` names the views to show."""
        self._steps = [0]  # those that the scene has a frame for
        self._only = only
        # These three are never given back, so that a kernel sends them once.
        super().__init__(
            sheet=borrow(assets.player_style() + static("dashboard.css")),
            player=borrow(assets.player_script()),
            bokeh=borrow(assets.bokeh_script()),
        )

    def show(self, scene: Scene, step: int = -1) -> None:
        if self.comm is None:  # closed
            return
        text = scene.as_json(only=self._only)
        self._shown, self._steps = scene, [frame["step"] for frame in scene.frames]
        with self.hold_sync():
            if text == self.scene:
                self.send("unchanged")
            elif self.scene:
                self.later_scene = packed(text)
            else:
                self.first_scene = borrow(text)
            self.scene, self.step = text, step
        if self.later_scene:
            self._give_back()

    def snapshot(self) -> str:
        """What is on screen, as static HTML; and the end of the run, to which its reader cannot step."""
        steps = sorted({self.step, self._steps[-1]})
        return "".join(snapshot(self._shown, step, self._only) for step in steps)

    def _give_back(self) -> None:
        parcel, self.first_scene = self.first_scene, None
        if parcel:
            parcel.give_back()

    def close(self) -> None:
        if self.comm is not None:
            self.scene = self.later_scene = ""
            self._give_back()
        super().close()

    def nearest(self, step: int) -> int:
        """The shown step that is nearest to this one. A negative number counts from the end."""
        wanted = step if step >= 0 else self._steps[-1] + 1 + step
        return min(self._steps, key=lambda shown: abs(shown - wanted))

    @traitlets.validate("step")
    def _snap(self, proposal: Any) -> int:
        return self.nearest(proposal["value"])

    def _ipython_display_(self) -> None:
        display_widget(self)

    def __repr__(self) -> str:
        return "Stage()"  # the default would print the scene
