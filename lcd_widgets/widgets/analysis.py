"""What the two analysing tabs share: a picture that fills in as slow results arrive."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets

from .controls import Text, reveal
from .stage import Stage
from .worker import Report, Worker


class Analysis:
    def __init__(self, lock: Any, title: str, controls: Sequence[ipywidgets.Widget]) -> None:
        self._lock, self.stage = lock, Stage()
        self.parts: tuple[ipywidgets.DOMWidget, ...] = (self.stage,)  # from top to bottom
        self.worker, self.problem = Worker(lock, self._interrupted, patience=0), Text("problem")
        self.again = ipywidgets.Button(description="Continue")
        self.again.on_click(lambda _: self.resume())
        self.controls = ipywidgets.VBox(
            [Text("section", title), self.worker, self.problem, self.again, *controls]
        )

    def _draw(self) -> None:
        raise NotImplementedError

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
            self._draw()
            if job := self._next_job():
                self.worker.run(*job, self._done)

    def _done(self, result: Any) -> None:
        self._take(result)
        self.resume()

    def _interrupted(self, reason: str) -> None:
        self.problem.say(reason)
        reveal(self.again, True)
