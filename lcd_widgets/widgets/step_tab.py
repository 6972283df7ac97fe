"""The Step through tab: watching a run, opening its M-steps, choosing its knots, or moving its data."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import ipywidgets
import numpy as np

from ..data.dataset import Dataset
from ..plots.drawing.scene import Scene, notice
from ..plots.stepping.playing import points_scene, turn_scene
from ..solver.game import Game
from .controls import reveal
from .runs import Run
from .stage import Stage

MODES = [("Watch", "watch"), ("Your turn", "turn"), ("Move the points", "points")]
MOST_POINTS = 200  # that can be moved


class StepTab:
    def __init__(self, lock: Any, on_points: Callable[[Dataset], None]) -> None:
        """`on_points` is given the data with their points moved, and leads to `show` or `redraw`."""
        self._lock, self._on_points, self.stage = lock, on_points, Stage()
        self.mode = ipywidgets.Dropdown(description="Mode", options=MODES)
        self.iteration = ipywidgets.BoundedIntText(1, min=1, description="Iteration")
        self.open = ipywidgets.Button(description="Open its M-step")
        self.back = ipywidgets.Button(description="Back to the EM run")
        self._opener = ipywidgets.VBox([self.iteration, ipywidgets.HBox([self.open, self.back])])
        self.controls = ipywidgets.VBox(
            [self.mode, self._opener, ipywidgets.HTML('<div class="lcd-aside"></div>')]
        )
        self.mode.observe(lambda _: self.redraw(), "value")
        self.open.on_click(self._open)
        self.back.on_click(lambda _: self.return_to_trace())
        self.stage.observe(self._follow, "step")
        self.stage.on_msg(self._act)
        self.aside = False  # the stage shows something other than the fit's own trace
        self._run: Run | None = None
        self._moved: Dataset | None = None
        self._game: Game | None = None
        self._step = -1

    def show(self, run: Run) -> None:
        if run.dataset is not self._moved:
            self._original = run
        self._run, self._game, self._revealed = run, None, False
        self._step = 0 if run.dataset.teaching else -1
        self.iteration.max = max(run.replay.iterations, 1)
        reveal(self._opener, run.replay.iterations > 0)
        reveal(self.mode, run.views.game is not None)
        self.redraw()

    @property
    def has_moved_points(self) -> bool:
        return self._run is not None and self._run.dataset is not self._original.dataset

    @property
    def in_m_step(self) -> bool:
        return self.back.layout.display != "none"

    def redraw(self, *, asked: bool = False) -> None:
        with self._lock:
            if self._run:
                scene = self._scene(self._run, asked)
                self.aside = scene is not self._run.scene
                reveal(self.back, False)
                self.stage.show(scene, 0 if self.aside else self._step)

    def _scene(self, run: Run, asked: bool) -> Scene:
        fit, dataset = run.fit, run.dataset
        if self.mode.value == "watch" or not run.views.game:
            return run.scene
        if self.mode.value == "turn":
            self._game = self._game or run.views.game(run.solution.setting())
            return turn_scene(
                run.views.replay,
                fit,
                self._game,
                dataset.label,
                dataset.truth,
                revealed=self._revealed,
                asked=asked,
            )
        if len(dataset.x) > MOST_POINTS:
            return notice(
                "Too many points to move",
                f"Choose a sample of at most {MOST_POINTS}, such as the Gumbel sample of 25.",
            )
        return points_scene(
            run.views.replay, fit, self._original.fit, dataset.x, dataset.label, dataset.truth
        )

    def _act(self, _: Any, action: dict[str, Any], buffers: Any) -> None:
        move = action["move"]
        if self.mode.value == "points":
            self._move_points(move, action)
        elif game := self._game:
            if move == "knot":
                game.play(float(action["x"]))
            elif move == "undo":
                del game.rounds[-1:]
            self._revealed ^= move == "reveal"
            self.redraw(asked=move == "ask")

    def _move_points(self, move: str, action: dict[str, Any]) -> None:
        assert self._run
        dataset = self._run.dataset
        x, weights = np.array(dataset.x, dtype=float), dataset.weights
        if move == "add" and len(x) < MOST_POINTS:
            x, weights = (
                np.append(x, action["x"]),
                None if weights is None else np.append(weights, weights[weights > 0].min()),
            )
        elif move == "drag" and action["point"] < len(x):
            x[action["point"]] = action["x"]
        elif move == "remove" and action["point"] < len(x):
            x, weights = (
                np.delete(x, action["point"]),
                None if weights is None else np.delete(weights, action["point"]),
            )
        self._moved = (
            None if move == "reset" else replace(dataset, x=x, weights=weights, right=None, pair=None)
        )
        self._on_points(self._moved or self._original.dataset)

    def _follow(self, _: Any) -> None:
        if not self.aside and self._run:
            self._step = self.stage.step
            if self._run.replay.iterations:
                self.iteration.value = self._run.solution.steps[self._step].count

    def _open(self, _: Any) -> None:
        assert self._run
        self.aside = True
        self.stage.show(self._run.replay.m_step(self.iteration.value).scene(self._run.dataset.label), 0)
        reveal(self.back, True)

    def return_to_trace(self) -> None:
        if self.aside:
            self.mode.value = "watch"
            self.redraw()
