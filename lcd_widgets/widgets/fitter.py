"""Keeping the fit on screen in step with the controls.

New data, another model, a moved point and a remedy all end in `_refit`, which has a worker make a `Run`. The last
run that worked stays on screen until the next is ready, and also if that one fails.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..data import bundled
from ..data.dataset import Dataset
from ..data.facts import Said
from ..fits.model import Model
from ..fits.models import MODELS
from ..fits.solution import Solution
from ..inference.diagnosis.advice import Advice, remedy_of
from ..observations.observations import Observations
from ..plots.drawing.scene import Scene
from . import compact, links
from .page.worker import Worker
from .panels.data_panel import EARLIER, DataPanel
from .panels.model_panel import ModelPanel
from .panels.sources import Reading
from .runs import Run, fitted, glimpse
from .tabs.remedies import Applied, WayBack
from .tabs.step_tab import StepTab

BRISK = 0.05  # seconds of computing, up to which a slider waits for the whole run
MOVED = "You have moved points. Reset, under Move the points, brings the data back."
EXAMPLE = "Meanwhile, the picture shows an example."


class Fitter:
    """The controls that decide the fit, the `dataset` that they ask for, and the `run` on screen."""

    # Whoever shows the rest of the page sets these.
    on_data: Callable[[], None]  # other data were chosen
    on_refit: Callable[[], None]  # the run on screen is out of date
    on_run: Callable[[], None]  # a new one is there
    on_failure: Callable[[], None]  # there will be none

    def __init__(self, lock: Any, given: Reading | None, show: Sequence[str]) -> None:
        self.opening = True  # while a link sets the controls, nothing is fitted
        self._keep_data = False  # even if another model is chosen
        self.steps_in_sight = True
        self.shortfall = ""  # why the fit on screen is not the one that the controls ask for
        self.dataset = Dataset(Observations.exact(np.empty(0)))
        self.model = ModelPanel(self._refit, self._model_changed)
        views = compact.views_in(show)
        self.steps = StepTab(lock, self._points_moved, views, self.model.steering, from_start=bool(show))
        self.data = DataPanel(self._data_changed, self._facts_changed, lock, given)
        self.worker = Worker(lock, self._failed)
        self.way_back = WayBack(self._go_back, self._apply)

    def follow(self, link: links.Link, facts: Said, given: Reading | None) -> None:
        """Set the controls as a visitor would, one after the other, but fit only at the end."""
        if link and not given:
            if "family" in link:
                self.data.source.value = "simulate"
            elif "example" not in link:
                link.set("model", self.model.model)
            for name, control in links.data_controls(self.data):
                link.set(name, control)
        if facts and not given:
            self.data.state(facts)
            if self.data.shortfall:
                raise ValueError(self.data.shortfall)
        if dataset := self.data.dataset():
            self._take(dataset)
        self._keep_data = True
        for name, control in (*self.model.controls.items(), ("mode", self.steps.mode)):
            link.set(name, control)
        self._keep_data = False

    def open(self, given: Reading | None) -> None:
        """Make the first fit, and wait for it."""
        try:
            if given and given.problem:
                raise given.problem
            self._show(fitted(*self._job))
        except ValueError as problem:
            if not given or (given.content is None and not (given.table and len(given.table.columns) > 1)):
                raise
            # The pickers can mend this, so the page opens all the same.
            example = bundled.load("reliability")
            self._show(fitted(example, MODELS[example.model], {"method": "textbook"}))
            self.on_failure()
            self.shortfall, self.data.meanwhile = str(problem), EXAMPLE
            self.data.arrange()
            if not given.problem:
                self.data.problem.say(f"{problem} {EXAMPLE}")

    @property
    def caveat(self) -> str:
        """What to tell someone who takes the fit on screen for that of the chosen data, if it is not."""
        if not (reason := self.data.shortfall or self.shortfall):
            return ""
        whose = "the fit of an example" if self.data.meanwhile == EXAMPLE else "an earlier fit"
        return f"This is {whose}, not the one that you asked for. {reason}"

    def warnings(self) -> list[str]:
        """The caveat, and the reader's doubts and cautions, for someone who called from Python."""
        reading = self.data.reading
        doubts = reading.doubts_for_python() if reading else []
        if doubts and reading and reading.problem:
            return [f"{doubts[0]} {self.data.meanwhile}"]
        return [*filter(None, [self.caveat]), *doubts, *self.dataset.observations.cautions]

    def _take(self, dataset: Dataset | None) -> None:
        """Make these the data to fit, with their own model unless only a slider has moved."""
        assert dataset
        before, self.dataset = self.dataset, dataset
        if before.teaching and self.model.method.value == before.options["method"]:
            self.model.forget_method()  # it was the example's choice, not the user's
        if dataset.origin is None or dataset.origin != before.origin:
            self.model.adopt(dataset.model, dataset.options)
        model = self.model.chosen
        # A method for teaching gives way to the quickest when the data first outgrow it.
        most = max(method.taught_up_to for method in model.methods.values())
        grown = len(before.observations) <= most or dataset.origin != before.origin
        if len(dataset.observations) > most and grown and "method" not in dataset.options:
            self.model.adopt(model.name, model.quickest())

    def _data_changed(self, dataset: Dataset) -> None:
        sliding = dataset.origin is not None and dataset.origin == self.dataset.origin
        self._take(dataset)
        self._refit(hurried=sliding and self.data.source.value == "simulate")
        self.on_data()

    def _facts_changed(self, dataset: Dataset) -> None:
        """The user's model stays, unless the data now need another kind."""
        if dataset.censored == self.model.chosen.data.censored:
            self.dataset = dataset
        else:
            self._take(dataset)
        self._refit()
        self.on_data()

    def _model_changed(self) -> None:
        if not self._keep_data and self.data.source.value in ("simulate", "example"):
            model = self.model.chosen
            self.data.suit(model, teaching=not self.opening)  # a link's model brings real data
            self._take(self.data.dataset())
            self.model.adopt(model.name, {})  # also if no data suit it

    def _points_moved(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self._refit()

    def follow_advice(self, advice: Advice) -> None:
        remedy = remedy_of(advice)
        levels = tuple(advice.fits) if remedy.group else ()
        # The advice is about the fit on screen, even if the controls have since asked for one that failed.
        solution = self.run.solution
        self.model.adopt(solution.model.name, solution.options)
        before = self.run.dataset, solution.model.name, self.model.options
        self._apply(Applied(*before, remedy, levels, *levels[:1]))

    def _apply(self, applied: Applied) -> None:
        self.dataset = applied.dataset()
        if model := applied.remedy.model:
            self.model.adopt(model.name, {**model.quickest(), **applied.remedy.options})
        self._refit()

    def _go_back(self, applied: Applied) -> None:
        self.dataset = applied.before
        self.model.adopt(applied.model, applied.options)
        self._refit()

    @property
    def _job(self) -> tuple[Dataset, Model, dict[str, Any], bool, Solution | None]:
        reading = self.data.reading
        source = reading.solution if reading and reading.own is self.dataset else None
        return self.dataset, self.model.chosen, self.model.options, self.model.race.value, source

    def _refit(self, *, hurried: bool = False) -> None:
        """When `hurried`, as by a slider, a run that takes long to make follows a glimpse of its result."""
        if not self.opening:
            self.on_refit()
            job = self._job
            self.shortfall = "The new fit is still being computed."

            def whole(*, later: bool = False) -> None:
                self.worker.run("Fitting…", lambda _: fitted(*job), self._show, later=later)

            def glimpsed(scene: Scene) -> None:
                self.steps.glimpse(scene)
                whole(later=True)

            watching = self.steps_in_sight and self.steps.is_watching and not self.model.race.value
            if hurried and watching and self.run.seconds > BRISK:
                self.worker.run("Fitting…", lambda _: glimpse(*job[:3]), glimpsed)
            else:
                whole()

    def _failed(self, problem: str) -> None:
        self.on_failure()
        self.model.problem.say(f"{problem} The picture shows the last fit that worked.")
        if self.steps.waits_for(self.dataset):
            self.dataset, self.shortfall = self.run.dataset, ""
            self.steps.refuse(problem)
        else:
            self.shortfall = problem
            self.steps.redraw()

    def _show(self, run: Run) -> None:
        self.run = run
        self.shortfall = ""
        self.data.meanwhile = EARLIER
        self.steps.show(run)
        self.way_back.show(run.dataset, run.solution)
        self.data.recording.offer_bounds(run.solution.takes_bounds)
        self.model.problem.say("")
        self.model.note.say(" ".join([*run.notes, MOVED * self.steps.has_moved_points]).strip())
        self.on_run()
