"""What the two analysing tabs share: a picture that fills in as slow results arrive."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets

from ...plots.drawing.scene import Scene
from ..page.controls import Text, reveal
from ..page.stage import Stage
from ..page.worker import Report, Worker


class Analysis:
    """`resume` draws what is known, starts `_next_job`, hands its result to `_take`, and resumes, until none is left.

    Drawing has a worker of its own, so that a control can redraw the picture without ending a long job.
    """

    def __init__(self, lock: Any, title: str, controls: Sequence[ipywidgets.Widget]) -> None:
        self._lock = lock
        self.stage = Stage()
        self.parts: tuple[ipywidgets.DOMWidget, ...] = (self.stage,)  # from top to bottom
        self.worker = Worker(lock, self._interrupted, patience=0)
        self.problem = Text("problem")
        self.painter = Worker(lock, self._interrupted)
        self.again = ipywidgets.Button(description="Continue").add_class("lcd-again")
        self._going_on = False  # the next job waits for the picture
        self.again.on_click(lambda _: self.resume())
        self.controls = ipywidgets.VBox(
            [Text("section", title), self.painter, self.worker, self.problem, self.again, *controls]
        ).add_class("lcd-analysis")

    def _picture(self) -> Callable[[], Scene]:
        """Arranges the controls, and returns what makes the scene as things stand now."""
        raise NotImplementedError

    def _draw(self) -> None:
        """On large data even drawing takes long."""
        with self._lock:
            picture = self._picture()
            self.painter.run("Drawing…", lambda _: picture(), self._drawn)

    def _drawn(self, scene: Scene) -> None:
        self.stage.show(scene)
        going_on, self._going_on = self._going_on, False
        if going_on and (job := self._next_job()):
            self.worker.run(*job, self._done)

    def stop(self) -> None:
        self._going_on = False
        self.painter.cancel()
        self.worker.cancel()

    def wait(self) -> None:
        """Until there is nothing left to work out or to draw."""
        while True:
            with self._lock:
                if not (self.painter.busy or self.worker.busy):
                    return
            self.painter.wait()
            self.worker.wait()

    def _next_job(self) -> tuple[str, Callable[[Report], Any]] | None:
        """What is still to be worked out, in words and as a function."""
        raise NotImplementedError

    def _take(self, result: Any) -> None:
        raise NotImplementedError

    def resume(self) -> None:
        with self._lock:
            self.worker.cancel()
            self.problem.say("")
            reveal(self.again, False)
            self._going_on = True
            self._draw()

    def _done(self, result: Any) -> None:
        self._take(result)
        self.resume()

    def _interrupted(self, reason: str) -> None:
        self._going_on = False
        self.problem.say(reason)
        reveal(self.again, True)
