"""The dashboard as the widget that users hold: data and model on the left, three tabs on the right.

It opens the page that its arguments or a link ask for, and mirrors the fit and the step as traits. From then on the
`Fitter` answers the controls, and `Tabs` decides what is in sight.
"""

from __future__ import annotations

import html
import math
import os
import threading
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import ipywidgets
import traitlets
from IPython.display import display

from ..data.facts import Said, facts_in
from ..fits.fit import Fit
from ..notes import ReadingWarning
from . import address, compact, links
from .fitter import EXAMPLE, Fitter
from .link_keys import VIEWS
from .page.closing import widgets_in
from .page.connection import Connection
from .page.displaying import display_widget
from .page.unattended import unattended
from .page.worker import Worker
from .panels.sources import given_reading
from .panels.table_choices import from_keywords
from .tab_switching import CHECK, STEP, Tabs
from .tabs import exports
from .tabs.toolbar import Offer

LINKS_EXAMPLE = "reliability"  # what a link means that has keys, but names no data
TOURS_EXAMPLE = "teaching_waits"  # what someone who comes from the tour has just seen


class _FitOnScreen(traitlets.Instance):
    """A trait that warns whoever reads it while it is not the fit that was asked for."""

    def __get__(self, explorer: Any, owner: Any = None) -> Any:
        if explorer is not None and not explorer._opening and (caveat := explorer._fitter.caveat):  # noqa: SLF001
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

        `reading` has the keywords of `explore` that say how to read a table, and how the data were recorded.
        """
        super().__init__()
        self._lock = threading.RLock()
        try:
            for_file = isinstance(data, str | os.PathLike)
            chosen = from_keywords(links.Link(link).facts(), for_file=for_file)
            chosen |= from_keywords(reading or {}, for_file=for_file)
            self._given = given_reading(data, chosen)
            show = [show] if isinstance(show, str) else list(show)
            self._build(show, served)
            self._open(link, facts_in(chosen), show, notice)
        except BaseException:
            self.close()  # nobody else could
            raise

    def _build(self, show: Sequence[str], served: bool) -> None:
        self._fitter = fitter = Fitter(self._lock, self._given, show)
        self._data, self._model, self._steps = fitter.data, fitter.model, fitter.steps
        self._stage = fitter.steps.stage
        self._tabs = Tabs(self._lock, fitter, self._offer)
        self._toolbar = self._tabs.toolbar
        self._heading = ipywidgets.HTML().add_class("lcd-door")
        self._connection = Connection() if served else None
        self.children = [self._tabs.side.add_class("lcd-side"), self._tabs.main.add_class("lcd-main")]
        self.add_class("lcd-explorer")
        fitter.on_run = self._run_arrived
        self._stage.observe(self._stage_moved, "step")
        self._stage.observe(self._bookmark, ["scene", "view"])
        self._steps.mode.observe(self._bookmark, "value")

    def _open(self, link: str, facts: Said, show: Sequence[str], notice: str) -> None:
        """Set the controls as the link says, make the first fit, and turn to the link's step and tab."""
        given = self._given
        served = self._connection is not None
        parts = links.Link(link)
        self._stage.view = parts.choice("view", VIEWS, "calm")
        uploading = parts.choice("upload", (False, True), False)
        if (parts or uploading) and not given and not parts.names_data:
            self._data.example.value = LINKS_EXAMPLE if parts else TOURS_EXAMPLE
        tab = parts.choice("tab", links.TABS, "step")
        step = parts.number("step", -1, 1e9, -1) if "step" in parts else None
        if show and tab != "step":
            raise ValueError(f"`show` picks from the tab {STEP}. Leave out either it or the link's tab.")
        parts.facts()  # they are among `facts`
        self._fitter.follow(parts, facts, given)
        if left_over := parts.left_over():
            if not served:
                raise ValueError(left_over)  # in Python a link is mended where it was typed
            notice = f"Part of this link was left out. {left_over}"
        if show:
            self._keep_only(show)
        elif served or not given:
            self.children = [self._heading, *self.children]
            self.add_class("lcd-served" if served else "lcd-introduced")
        self._fitter.open(given)
        self._opening = self._fitter.opening = False
        if step is not None and not self._steps.aside:
            self.step = math.floor(step)
        if uploading:
            self._data.meanwhile = EXAMPLE
            self._data.source.value = "upload"
        self._toolbar.tab = links.TABS.index(tab)
        self._bookmark()
        if notice:
            self._data.problem.say(f"{notice} {html.unescape(self._data.problem.value)}".strip())

    def _keep_only(self, show: Sequence[str]) -> None:
        """Turn into the compact form."""
        controls = {} if self._given else dict(links.data_controls(self._data))
        controls |= self._data.recording.controls
        controls |= {**self._model.controls, "mode": self._steps.mode, "iteration": self._steps.opener}
        kept, views = compact.controls_in(show, controls), compact.views_in(show)
        if "race" in views:
            self._model.race.value = True
        news = [self._fitter.worker, self._data.problem, self._model.problem]
        self._tabs.side.children = [*kept, *news] if kept else []
        self._tabs.main.children = [self._data.asking, self._stage, *([] if kept else news)]
        self.children = [self._tabs.side, self._tabs.main] if kept else [self._tabs.main]
        if 0 < len(views) <= compact.VIEWS_IN_A_ROW and "calm" not in views:
            self.add_class("lcd-one-row")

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

    def _run_arrived(self) -> None:
        run = self._fitter.run
        self._heading.value = f"<h1>{html.escape(run.solution.model.title)}</h1>"
        self._offer()
        self._tabs.suggest()
        self.set_trait("fit", run.fit)
        if self._tabs.current == CHECK:
            self._tabs.analyses[CHECK].show(run)

    def _offer(self) -> None:
        offers = self._tabs.offers()
        changed = self._steps.has_moved_points or self._fitter.run.dataset.made_by
        if self._connection and self._data.source.value in ("example", "simulate") and not changed:
            offers["A link to this picture"] = Offer(None, self._link)
        self._toolbar.offer(offers)
        self._bookmark()

    def _link(self) -> str:
        return address.link_to(self._tabs, self.step)

    def _bookmark(self, _: Any = None) -> None:
        if self._connection and not self._opening:
            address.bookmark(self._connection, self._tabs, self.step, self._given)

    def _ipython_display_(self) -> None:
        display_widget(self)
        if self.comm is not None and unattended():
            # An output of its own: of one output's forms nbconvert keeps only the widget, which needs a network.
            stage = self._tabs.analyses.get(self._tabs.current, self._steps).stage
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
        return (
            f"<Explorer: step {self.step} of {self._fitter.run.fit!r}. {self._fitter.caveat}".removesuffix(
                ". "
            )
            + ">"
        )


def warn_of_doubts(explorer: Explorer) -> None:
    """For a public function to call: the warnings point at its caller."""
    for text in explorer._fitter.warnings():  # noqa: SLF001
        warnings.warn(text, ReadingWarning, stacklevel=3)


def explorer_of(source: Any) -> Explorer:
    """The explorer itself, or one that shows the fit of `source`, and never an example in its place."""
    if isinstance(source, Explorer):
        return source
    explorer = Explorer(source)
    explorer.close()  # it is never displayed
    if problem := explorer._fitter.shortfall:  # noqa: SLF001
        raise ValueError(problem)
    return explorer


def first_view_of(explorer: Explorer) -> tuple[str, str, int, str] | None:
    """The heading as HTML, the scene, the step and the view, unless they need the controls to explain them."""
    stage, steps = explorer._stage, explorer._steps  # noqa: SLF001
    if steps.aside or explorer._fitter.shortfall or explorer._data.problem.value:  # noqa: SLF001
        return None
    return explorer._heading.value, stage.scene, stage.step, stage.view  # noqa: SLF001


def handout_of(explorer: Explorer) -> str:
    return exports.page(explorer._fitter.run)  # noqa: SLF001
