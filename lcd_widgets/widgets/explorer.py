"""The dashboard: data and model on the left, three tabs on the right."""

from __future__ import annotations

import html
import math
import os
import threading
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import ipywidgets
import numpy as np
import traitlets
from IPython.display import display

from ..data import bundled
from ..data.dataset import Dataset
from ..data.reading.table import AmbiguousError
from ..fits.fit import Fit
from ..fits.model import Model
from ..fits.models import MODELS
from ..fits.solution import Solution
from ..inference.diagnosis.advice import Advice, remedy_of
from ..notes import ReadingWarning
from ..plots.drawing.scene import Scene
from ..plots.models.table import VIEWS
from . import compact, links
from .heading import Heading
from .link_keys import VIEWS as VIEWS_OF_A_RUN
from .page.closing import widgets_in
from .page.connection import Connection
from .page.controls import reveal
from .page.unattended import unattended
from .page.worker import Worker
from .panels import table_choices
from .panels.data_panel import EARLIER, DataPanel
from .panels.model_panel import ModelPanel
from .panels.sources import Reading
from .runs import Run, fitted, glimpse
from .tabs import exports
from .tabs.remedies import Applied, WayBack
from .tabs.step_tab import StepTab
from .tabs.toolbar import Offer, Toolbar

if TYPE_CHECKING:
    from .tabs.analysis import Analysis

TABS = STEP, CHECK, COMPARE = "Step through", "Check my data", "Compare two samples"
BRISK = 0.05  # seconds of computing, up to which a slider waits for the whole run
LINKS_EXAMPLE = "reliability"  # what a link means that has keys, but names no data
TOURS_EXAMPLE = "teaching_waits"  # what someone who comes from the tour has just seen
MOVED = "You have moved points. Reset, under Move the points, brings the data back."
UPLOAD_LOST = "After reloading, choose your file or paste your data again."
CHANGES_LOST = "Reloading brings back the data as they were at first, without your changes."
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
EXAMPLE = "Meanwhile, the picture shows an example."


class _FitOnScreen(traitlets.Instance):
    """A trait that warns whoever reads it while it is not the fit that was asked for."""

    def __get__(self, explorer: Any, owner: Any = None) -> Any:
        if explorer is not None and (caveat := explorer._caveat):  # noqa: SLF001
            warnings.warn(caveat, ReadingWarning, stacklevel=2)
        return super().__get__(explorer, owner)


class Explorer(ipywidgets.Box):
    """What `explore` returns: the dashboard, as a widget.

    Attributes
    ----------
    fit : Fit
        The fit on screen, with its trace. It can be observed, as any trait can. If the chosen data have no
        fit, an example's or an earlier one is on screen, and reading this gives a `ReadingWarning`.
    step : int
        The step on screen, as a position in ``fit.trace``. It can be set; a negative number counts from the
        end, and in a long run the nearest step that is shown is taken.
    """

    fit = _FitOnScreen(Fit, read_only=True, help="The fit on screen, with its trace.")
    step = traitlets.Int(help="The step on screen, as a position in `fit.trace`.")
    _opening = True

    def __init__(
        self,
        data: Any = None,
        *,
        link: str = "",
        show: Sequence[str] = (),
        served: bool = False,
        notice: str = "",
        reading: Mapping[str, Any] | None = None,
    ) -> None:
        """Only a page that is `served` has an address, and so offers links. A `notice` is shown as a problem.

        `reading` has the keywords of `explore` that say how to read a table.
        """
        super().__init__()
        self._lock = threading.RLock()
        try:
            self._build(data, link, show, served, notice, reading)
        except BaseException:
            self.close()  # nobody else could
            raise

    def _build(
        self,
        data: Any,
        link: str,
        show: Sequence[str],
        served: bool,
        notice: str,
        reading: Mapping[str, Any] | None,
    ) -> None:
        self._served, self._keep_data = served, False
        self._shortfall = ""  # why the fit on screen is not the one that the controls ask for
        given = _given(data, reading or {})
        show = [show] if isinstance(show, str) else list(show)
        self._model = ModelPanel(self._refit, self._model_changed)
        self._steps = StepTab(
            self._lock,
            self._points_moved,
            compact.views_in(show),
            self._model.steering,
            from_start=bool(show),
        )
        self._heading, self._toolbar = Heading(), Toolbar(TABS, self._lock)
        self._stage = self._steps.stage
        self._analyses: dict[str, Any] = {}
        self._data = DataPanel(self._data_changed, self._lock, given)
        self._worker = Worker(self._lock, self._failed)
        self._dataset = Dataset(None)
        self._side = ipywidgets.VBox([self._data, self._model, self._worker, self._steps.controls])
        self._way_back = WayBack(self._go_back, self._apply)
        self._main = ipywidgets.VBox(
            [self._toolbar, self._toolbar.worker, self._data.asking, self._way_back, self._stage]
        )
        self.children = [self._side.add_class("lcd-side"), self._main.add_class("lcd-main")]
        self.add_class("lcd-explorer")
        self._stage.observe(self._stage_moved, "step")
        self._toolbar.observe(self._tab_changed, "tab")
        for control in (self._steps.mode, self._model.model):
            control.observe(self._arrange_model, "value")
        self._first_reading = given
        self._connection = Connection() if served else None
        self._stage.observe(self._bookmark, "scene")
        self._steps.mode.observe(self._bookmark, "value")
        parts = links.Link(link)
        self._stage.view = parts.choice("view", VIEWS_OF_A_RUN, "calm")
        self._stage.observe(self._bookmark, "view")
        uploading = parts.choice("upload", (False, True), False)
        if (parts or uploading) and not given and not parts.names_data:
            self._data.example.value = LINKS_EXAMPLE if parts else TOURS_EXAMPLE
        tab = parts.choice("tab", links.TABS, "step")
        step = parts.number("step", -1, 1e9, -1) if "step" in parts else None
        if show and tab != "step":
            raise ValueError(f"`show` picks from the tab {STEP}. Leave out either it or the link's tab.")
        self._follow(parts, given)
        if left_over := parts.left_over():
            if not served:
                raise ValueError(left_over)  # in Python a link is mended where it was typed
            notice = f"Part of this link was left out. {left_over}"
        if show:
            self._keep_only(show, given)
        elif served or not given:
            self.children = [self._heading, *self.children]
            self.add_class("lcd-served" if served else "lcd-introduced")
        self._open(given)
        self._opening = False
        if step is not None and not self._steps.aside:
            self.step = math.floor(step)
        if uploading:
            self._data.meanwhile = EXAMPLE
            self._data.source.value = "upload"
        self._toolbar.tab = links.TABS.index(tab)
        self._bookmark()
        if notice:
            self._data.problem.say(f"{notice} {html.unescape(self._data.problem.value)}".strip())

    def _follow(self, link: links.Link, given: Reading | None) -> None:
        """Set the controls as a visitor would, one after the other, but fit only at the end."""
        if link and not given:
            if "family" in link:
                self._data.source.value = "simulate"
            elif "example" not in link:
                link.set("model", self._model.model)
            for name, control in links.data_controls(self._data):
                link.set(name, control)
        if dataset := self._data.dataset():
            self._take(dataset)
        self._keep_data = True
        for name, control in (*self._model.controls.items(), ("mode", self._steps.mode)):
            link.set(name, control)
        self._keep_data = False

    def _keep_only(self, show: Sequence[str], given: Reading | None) -> None:
        """Turn into the compact form."""
        controls = {} if given else dict(links.data_controls(self._data))
        controls |= {**self._model.controls, "mode": self._steps.mode, "iteration": self._steps.opener}
        kept, views = compact.controls_in(show, controls), compact.views_in(show)
        if "race" in views:
            self._model.race.value = True
        news = [self._worker, self._data.problem, self._model.problem]
        self._side.children = [*kept, *news] if kept else []
        self._main.children = [self._data.asking, self._stage, *([] if kept else news)]
        self.children = [self._side, self._main] if kept else [self._main]
        if 0 < len(views) <= compact.VIEWS_IN_A_ROW and "calm" not in views:
            self.add_class("lcd-one-row")

    def _open(self, given: Reading | None) -> None:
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
            self._shortfall, self._data.meanwhile = str(problem), EXAMPLE
            self._data.arrange()
            if not given.problem:
                self._data.problem.say(f"{problem} {EXAMPLE}")

    @property
    def _caveat(self) -> str:
        """What to tell someone who takes the fit on screen for that of the chosen data, if it is not."""
        if self._opening or not (reason := self._data.shortfall or self._shortfall):
            return ""
        whose = "the fit of an example" if self._data.meanwhile == EXAMPLE else "an earlier fit"
        return f"This is {whose}, not the one that you asked for. {reason}"

    def _warnings(self) -> list[str]:
        reading = self._data.reading
        doubts = reading.doubts_for_python() if reading else []
        if doubts and reading and reading.problem:
            return [f"{doubts[0]} {self._data.meanwhile}"]
        return [*filter(None, [self._caveat]), *doubts]

    @traitlets.validate("step")
    def _snap(self, proposal: Any) -> int:
        self._steps.return_to_trace()
        return self._stage.nearest(proposal["value"])

    @traitlets.observe("step")
    def _step_changed(self, change: Any) -> None:
        self._stage.step = change.new

    def _stage_moved(self, change: Any) -> None:
        if not self._steps.aside:
            self.step = change.new

    @property
    def _tab(self) -> str:
        return TABS[self._toolbar.tab]

    def _tab_changed(self, change: Any) -> None:
        with self._lock:
            self._stop_analyses()
            if self._tab != STEP and self._tab not in self._analyses:
                self._analyses[self._tab] = tab = _analysis(self._tab, self._lock, self._follow_advice)
                self._side.children += (tab.controls,)
                self._main.children += tab.parts
            for name, tab in {STEP: self._steps, **self._analyses}.items():
                for part in (*tab.parts, tab.controls):
                    reveal(part, name == self._tab)
            reveal(self._way_back, self._tab != COMPARE)
            reveal(self._model, self._tab != COMPARE)
            self._arrange_model()
            if COMPARE in (TABS[change.old], self._tab):
                self._data.compare(self._tab == COMPARE)
            if self._tab != STEP:
                self._analyses[self._tab].show(self._dataset if self._tab == COMPARE else self._run)
            self._offer()

    def _arrange_model(self, _: Any = None) -> None:
        watching = self._steps.mode.value == "watch" or not VIEWS[self._model.chosen.name].game
        self._model.stepping(self._tab == STEP and watching)

    def _stop_analyses(self) -> None:
        for tab in self._analyses.values():
            tab.stop()

    def _take(self, dataset: Dataset | None) -> None:
        assert dataset
        before, self._dataset = self._dataset, dataset
        if before.teaching and self._model.method.value == before.options["method"]:
            self._model.forget_method()  # it was the example's choice, not the user's
        if dataset.origin is None or dataset.origin != before.origin:
            self._model.adopt(dataset.model, dataset.options)
        model = self._model.chosen
        most = max(method.taught_up_to for method in model.methods.values())
        grown = np.size(before.x) <= most or dataset.origin != before.origin
        if np.size(dataset.x) > most and grown and "method" not in dataset.options:
            self._model.adopt(model.name, model.quickest())

    def _data_changed(self, dataset: Dataset) -> None:
        sliding = dataset.origin is not None and dataset.origin == self._dataset.origin
        self._take(dataset)
        self._refit(hurried=sliding and self._data.source.value == "simulate")
        if self._tab == COMPARE:
            self._analyses[COMPARE].show(dataset)
            self._offer()  # censored groups have other downloads

    def _model_changed(self) -> None:
        if not self._keep_data and self._data.source.value in ("simulate", "example"):
            model = self._model.chosen
            self._data.suit(model, teaching=not self._opening)  # a link's model brings real data
            self._take(self._data.dataset())
            self._model.adopt(model.name, {})  # also if no data suit it

    def _points_moved(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self._refit()

    def _follow_advice(self, advice: Advice) -> None:
        remedy = remedy_of(advice)
        levels = tuple(advice.fits) if remedy.group else ()
        # The advice is about the fit on screen, even if the controls have since asked for one that failed.
        solution = self._run.solution
        self._model.adopt(solution.model.name, solution.options)
        before = self._run.dataset, solution.model.name, self._model.options
        self._apply(Applied(*before, remedy, levels, *levels[:1]))

    def _apply(self, applied: Applied) -> None:
        self._dataset, remedy = applied.dataset(), applied.remedy
        if remedy.model:
            self._model.adopt(remedy.model.name, {**remedy.model.quickest(), **remedy.options})
        self._refit()

    def _go_back(self, applied: Applied) -> None:
        self._dataset = applied.before
        self._model.adopt(applied.model, applied.options)
        self._refit()

    @property
    def _job(self) -> tuple[Dataset, Model, dict[str, Any], bool, Solution | None]:
        reading = self._data.reading
        source = reading.solution if reading and reading.dataset is self._dataset else None
        return self._dataset, self._model.chosen, self._model.options, self._model.race.value, source

    def _refit(self, *, hurried: bool = False) -> None:
        """When `hurried`, as by a slider, a run that takes long to make follows a glimpse of its result."""
        if not self._opening:
            self._stop_analyses()
            job, self._shortfall = self._job, "The new fit is still being computed."

            def whole(*, later: bool = False) -> None:
                self._worker.run("Fitting…", lambda _: fitted(*job), self._show, later=later)

            def glimpsed(scene: Scene) -> None:
                self._steps.glimpse(scene)
                whole(later=True)

            watching = self._tab == STEP and self._steps.is_watching and not self._model.race.value
            if hurried and watching and self._run.seconds > BRISK:
                self._worker.run("Fitting…", lambda _: glimpse(*job[:3]), glimpsed)
            else:
                whole()

    def _failed(self, problem: str) -> None:
        self._model.problem.say(f"{problem} The picture shows the last fit that worked.")
        if self._steps.waits_for(self._dataset):
            self._dataset, self._shortfall = self._run.dataset, ""
            self._steps.refuse(problem)
        else:
            self._shortfall = problem
            self._steps.redraw()

    def _show(self, run: Run) -> None:
        self._run, self._shortfall, self._data.meanwhile = run, "", EARLIER
        self._steps.show(run)
        self._way_back.show(run.dataset, run.solution)
        self._heading.introduce(run.solution.model)
        self._model.problem.say("")
        self._model.note.say(" ".join([*run.notes, MOVED * self._steps.has_moved_points]).strip())
        self._offer()
        self.set_trait("fit", run.fit)
        if self._tab == CHECK:
            self._analyses[CHECK].show(run)

    def _offer(self) -> None:
        offers = (
            exports.offers(self._run) if self._tab == STEP else self._analyses[self._tab].offers(self._run)
        )
        if (
            self._served
            and self._data.source.value in ("example", "simulate")
            and not self._steps.has_moved_points
            and not self._run.dataset.made_by
        ):
            offers["A link to this picture"] = Offer(None, self._link)
        self._toolbar.offer(offers)
        self._bookmark()

    def _link(self) -> str:
        if self._tab == STEP and self._steps.in_m_step:
            raise ValueError("A link cannot open an M-step. Go back to the EM run first.")
        return self._query()

    def _query(self) -> str:
        view = {"tab": links.TABS[self._toolbar.tab], "mode": self._steps.mode.value, "step": self.step}
        if self._stage.view != "calm":
            view["view"] = self._stage.view
        return links.query_of(self._data, self._model, **view)

    def _bookmark(self, _: Any = None) -> None:
        """Tell a served page how to come back to this picture if the kernel ends."""
        if self._opening or not (page := self._connection):
            return
        if self._data.source.value in ("upload", "paste"):
            page.query, page.loss, page.stage_id = f"tab={links.TABS[self._toolbar.tab]}", UPLOAD_LOST, ""
            return
        reread = self._data.source.value == "given" and self._data.reading is not self._first_reading
        changed = reread or self._steps.has_moved_points or self._run.dataset.made_by
        page.query = self._query()
        page.loss = CHANGES_LOST if changed else ""
        page.stage_id = "" if self._steps.aside else self._stage.model_id

    def _ipython_display_(self) -> None:
        """Through `display`, since only then does Colab add the widget manager that anywidget has asked for."""
        if self.comm is None:
            display({"text/plain": repr(self)}, raw=True)
            return
        view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        display({"text/plain": repr(self), WIDGET_VIEW: view}, raw=True)
        if unattended():
            # An output of its own: of one output's forms nbconvert keeps only the widget, which needs a network.
            stage = self._stage if self._tab == STEP else self._analyses[self._tab].stage
            display({"text/html": stage.snapshot()}, raw=True)

    def close(self) -> None:
        """Take the explorer off the page, stop its work and free its widgets. `fit` can still be read."""
        if self.comm is None:
            return
        with self._lock:
            parts = [widget for widget in widgets_in(self) if widget is not self]
            workers = [part for part in parts if isinstance(part, Worker)]
            for worker in workers:
                worker.cancel()
            super().close()
            for part in parts:
                part.close()
        for worker in workers:
            worker.join()

    def __repr__(self) -> str:
        return f"<Explorer: step {self.step} of {self._run.fit!r}. {self._caveat}".removesuffix(". ") + ">"


def _given(data: Any, keywords: Mapping[str, Any]) -> Reading | None:
    chosen = table_choices.from_keywords(keywords, for_file=isinstance(data, str | os.PathLike))
    if data is None:
        if chosen:
            raise ValueError(f"There is no table to which to apply {', '.join(chosen)}. Pass it first.")
        return None
    reading = Reading.of(data, chosen).advanced()
    if chosen and reading.problem and not isinstance(reading.problem, AmbiguousError):
        raise reading.problem  # a keyword is mended where it was typed
    return reading


def warn_of_doubts(explorer: Explorer) -> None:
    """For a public function to call: the warnings point at its caller."""
    for text in explorer._warnings():  # noqa: SLF001
        warnings.warn(text, ReadingWarning, stacklevel=3)


def explorer_of(source: Any) -> Explorer:
    """The explorer itself, or one that shows the fit of `source`, and never an example in its place."""
    if isinstance(source, Explorer):
        return source
    explorer = Explorer(source)
    explorer.close()  # it is never displayed
    if problem := explorer._shortfall:  # noqa: SLF001
        raise ValueError(problem)
    return explorer


def first_view_of(explorer: Explorer) -> tuple[str, str, int, str] | None:
    """The heading as HTML, the scene, the step and the view, unless they need the controls to explain them."""
    stage, steps = explorer._stage, explorer._steps  # noqa: SLF001
    if steps.aside or explorer._shortfall or explorer._data.problem.value:  # noqa: SLF001
        return None
    return explorer._heading.value, stage.scene, stage.step, stage.view  # noqa: SLF001


def handout_of(explorer: Explorer) -> str:
    return exports.page(explorer._run)  # noqa: SLF001


def _analysis(name: str, lock: Any, on_advice: Callable[[Advice], None]) -> Analysis:
    """These tabs are loaded and made when first opened, which keeps the first plot quick."""
    from .tabs.check_tab import CheckTab
    from .tabs.compare_tab import CompareTab

    return CheckTab(lock, on_advice) if name == CHECK else CompareTab(lock)
