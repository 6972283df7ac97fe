"""The Step through tab: watching a run, opening its M-steps, choosing its knots, or moving its data."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import ipywidgets

from ...data.dataset import Dataset
from ...plots.drawing.scene import Scene, notice
from ...plots.stepping.playing import points_scene, turn_scene
from ...solver.game import Game
from ..page.controls import Text, reveal
from ..page.stage import Stage
from ..page.worker import Worker
from ..runs import Run
from .moves import MOST_POINTS, moved

MODES = [("Watch", "watch"), ("Your turn", "turn"), ("Move the points", "points")]
NO_PLACE = "No knot was added: every place where one may sit has one already."


class Move(NamedTuple):
    """Moved points that wait for their fit."""

    dataset: Dataset
    done: str


class StepTab:
    def __init__(
        self,
        lock: Any,
        on_points: Callable[[Dataset], None],
        views: Sequence[str],
        steering: Sequence[Any],
        *,
        from_start: bool,
    ) -> None:
        """`on_points` is given the data with their points moved, and leads to `show` or `refuse`.

        If there are `views`, only they are shown. `steering` are the controls that choose the method. `from_start`
        opens every run at its first step.
        """
        self._lock = lock
        self._on_points = on_points
        self.stage = Stage(only=views)
        self.parts = (self.stage,)
        self._from_start = from_start
        self.mode = ipywidgets.Dropdown(description="Mode", options=MODES)
        self.iteration = ipywidgets.BoundedIntText(1, min=1, description="Iteration")
        self.part = ipywidgets.BoundedIntText(1, min=1, description="Component")
        self.open = ipywidgets.Button(description="Open its M-step")
        self.back = ipywidgets.Button(description="Back to the EM run")
        self.problem = Text("problem")
        self.worker = Worker(lock, self.problem.say)
        buttons = ipywidgets.HBox([self.open, self.back])
        self.opener = ipywidgets.VBox([self.iteration, self.part, buttons, self.worker, self.problem])
        listing = ipywidgets.HTML('<div class="lcd-aside"></div>')
        inside = ipywidgets.VBox([*steering, self.mode, listing])
        self.folded = ipywidgets.Accordion([inside], selected_index=None)
        self.folded.set_title(0, "Method and algorithm")  # ipywidgets 7 has no `titles`
        self.controls = ipywidgets.VBox([self.folded, self.opener])
        self.mode.observe(lambda _: self.redraw(), "value")
        self.open.on_click(self._open)
        self.back.on_click(lambda _: self.return_to_trace())
        self.stage.observe(self._follow, "step")
        self.stage.on_msg(self._act)
        self.aside = False  # the stage shows something other than the fit's own trace
        self._run: Run | None = None
        self._original: Run  # before any point was moved
        self._move: Move | None = None
        self._game: Game | None = None
        self._step = -1

    def show(self, run: Run) -> None:
        move, self._move = self._move, None
        remark = move.done if move and move.dataset is run.dataset else ""
        refitted = self._run is not None and run.dataset is self._run.dataset
        if not (remark or refitted) or run.dataset is self._original.dataset:
            self._original = run  # other data, or the same with no point moved
        self._run = run
        self._game = None
        self._revealed = False
        self._step = 0 if self._from_start or run.dataset.teaching else -1
        self.iteration.max = max(run.replay.iterations, 1)
        self.part.max = run.replay.parts
        reveal(self.part, run.replay.parts > 1)
        reveal(self.opener, run.replay.iterations > 0)
        reveal(self.mode, run.views.game is not None)
        self.redraw(remark=remark)

    def glimpse(self, scene: Scene) -> None:
        """Show a fit whose run is still to come."""
        self.worker.cancel()
        self.aside = True
        reveal(self.back, False)
        self.stage.show(scene, 0)

    def refuse(self, problem: str) -> None:
        """The moved points have no fit, so the last one stays."""
        self._move = None
        self.redraw(remark=f"That move was not made. {problem}")

    def waits_for(self, dataset: Dataset) -> bool:
        """Whether these are moved points that have no fit yet."""
        return self._move is not None and self._move.dataset is dataset

    @property
    def has_moved_points(self) -> bool:
        return self._run is not None and self._run.dataset is not self._original.dataset

    @property
    def is_watching(self) -> bool:
        """Whether a new run would open at its last step."""
        playing = self.mode.value != "watch" and self._run and self._run.views.game
        return not (self._from_start or playing)

    @property
    def in_m_step(self) -> bool:
        return self.back.layout.display != "none"

    def redraw(self, *, asked: bool = False, remark: str = "") -> None:
        with self._lock:
            self.worker.cancel()
            if self._run:
                scene = self._scene(self._run, asked, remark)
                self.aside = scene is not self._run.scene
                reveal(self.back, False)
                self.stage.show(scene, 0 if self.aside else self._step)

    def _scene(self, run: Run, asked: bool, remark: str) -> Scene:
        """What the mode shows. A `remark` tells how the last move went."""
        if self.mode.value == "watch" or not run.views.game:
            return run.scene
        replay = run.views.replay
        axis = run.dataset.label, run.dataset.truth
        if self.mode.value == "turn":
            self._game = self._game or run.views.game(run.solution.setting())
            scene = turn_scene(replay, run.fit, self._game, *axis, revealed=self._revealed, asked=asked)
            if remark:
                scene.frames[0] |= {"title": "No place is free", "text": remark}
            return scene
        x = run.dataset.observations.left
        if len(x) > MOST_POINTS:
            way_out = f"Choose a sample of at most {MOST_POINTS}, such as the Gumbel sample of 25."
            return notice("Too many points to move", way_out)
        return points_scene(replay, run.fit, self._original.fit, x, *axis, remark=remark)

    def _act(self, _: Any, action: dict[str, Any], buffers: Any) -> None:
        """A click or a drag in the picture, as the player reports it."""
        move = action["move"]
        if self.mode.value == "points":
            self._move_points(action)
        elif game := self._game:
            remark = ""
            if move == "knot":
                played = len(game.rounds)
                game.play(float(action["x"]))
                if len(game.rounds) == played:
                    remark = NO_PLACE
            elif move == "undo":
                del game.rounds[-1:]
            self._revealed ^= move == "reveal"
            self.redraw(asked=move == "ask", remark=remark)

    def _move_points(self, action: dict[str, Any]) -> None:
        assert self._run
        if action["move"] != "reset":
            try:
                dataset, done = moved(self._run.dataset, action)
            except ValueError as reason:
                self.redraw(remark=str(reason))
                return
        elif self.has_moved_points:
            dataset, done = self._original.dataset, "The points are back where they began."
        else:
            self.redraw(remark="Nothing to reset: no point has been moved.")
            return
        self._move = Move(dataset, done)
        self._on_points(dataset)

    def _follow(self, _: Any) -> None:
        if not self.aside and self._run:
            self._step = self.stage.step
            if self._run.replay.iterations:
                step = self._run.solution.steps[self._step]
                self.iteration.value, self.part.value = step.count, self._run.replay.part_of(step) + 1

    def _open(self, _: Any) -> None:
        run = self._run
        iteration, part = self.iteration.value, self.part.value - 1
        assert run

        def show(scene: Scene) -> None:
            self.aside = True
            self.stage.show(scene, 0)
            reveal(self.back, True)

        self.problem.say("")
        self.worker.run(
            "Opening…", lambda _: run.replay.m_step(iteration, part).scene(run.dataset.label), show
        )

    def return_to_trace(self) -> None:
        if self.aside:
            self.mode.value = "watch"
            self.redraw()
