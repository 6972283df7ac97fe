"""The three tabs: which of them is in sight, what it is given to show, and what it offers to take away."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import ipywidgets

from ..data.facts import Said
from ..plots.models.table import VIEWS
from .fitter import Fitter
from .page.controls import reveal
from .tabs import exports
from .tabs.suggestions import Suggestions, bound_for, rounding_for
from .tabs.toolbar import Offer, Toolbar

TABS = STEP, CHECK, COMPARE = "Step through", "Check my data", "Compare"


class Tabs:
    """Each tab has `controls`, which stand in the `side` column, and `parts`, which stand in the `main` one."""

    def __init__(self, lock: Any, fitter: Fitter, on_change: Callable[[], None]) -> None:
        """`on_change` is called when there may be other things to take away."""
        self._lock = lock
        self._on_change = on_change
        self.fitter = fitter
        self.toolbar = toolbar = Toolbar(TABS, lock)
        self.analyses: dict[str, Any] = {}  # the other two tabs, once they have been opened
        self.side = ipywidgets.VBox([fitter.data, fitter.model, fitter.worker, fitter.steps.controls])
        self.suggestions = Suggestions(self._follow_suggestion)
        above = [toolbar, toolbar.worker, fitter.data.asking, fitter.way_back, self.suggestions]
        self.main = ipywidgets.VBox([*above, fitter.steps.stage])
        fitter.on_data, fitter.on_refit = self._data_changed, self._stop_analyses
        fitter.data.on_shortfall = fitter.on_failure = lambda: self.suggestions.show([])
        toolbar.observe(self._switched, "tab")
        for control in (fitter.steps.mode, fitter.model.model):
            control.observe(self._arrange_model, "value")

    @property
    def current(self) -> str:
        return TABS[self.toolbar.tab]

    def offers(self) -> dict[str, Offer]:
        return (exports if self.current == STEP else self.analyses[self.current]).offers(self.fitter.run)

    def suggest(self, _: Any = None) -> None:
        """Facts are said of the chosen data as they came, so only a fit of those can suggest any."""
        fitter, run = self.fitter, self.fitter.run
        is_changed = run.dataset.made_by or fitter.steps.has_moved_points
        if is_changed or fitter.caveat or fitter.data.asking.children or self.current == COMPARE:
            self.suggestions.show([])
            return
        bandwidth = self.analyses[CHECK].bandwidth(run) if self.current == CHECK else 0.0
        rounding = [] if "rounded" in fitter.data.said else rounding_for(run.solution)
        self.suggestions.show([*rounding, *bound_for(run.solution, bandwidth)])

    def _follow_suggestion(self, facts: Said) -> None:
        self.fitter.data.recording.folded.selected_index = 0  # where it can be taken back
        self.fitter.data.state(facts)

    def _switched(self, change: Any) -> None:
        fitter, current = self.fitter, self.current
        with self._lock:
            self._stop_analyses()
            if current != STEP and current not in self.analyses:
                self._add(current)
            for name, tab in {STEP: fitter.steps, **self.analyses}.items():
                for part in (*tab.parts, tab.controls):
                    reveal(part, name == current)
            reveal(fitter.way_back, current != COMPARE)
            reveal(fitter.model, current != COMPARE)
            fitter.steps_in_sight = current == STEP
            self._arrange_model()
            if COMPARE in (TABS[change.old], current):
                fitter.data.compare(current == COMPARE)
            if current != STEP:
                self.analyses[current].show(fitter.dataset if current == COMPARE else fitter.run)
            self.suggest()
            self._on_change()

    def _add(self, name: str) -> None:
        """These tabs are loaded and made when first opened, which keeps the first plot quick."""
        from .tabs.check_tab import CheckTab
        from .tabs.compare_tab import CompareTab

        tab = (
            CheckTab(self._lock, self.fitter.follow_advice)
            if name == CHECK
            else CompareTab(self._lock, self._on_change)
        )
        self.analyses[name] = tab
        if isinstance(tab, CheckTab):
            for control in (tab.smoothed, tab.smoothing):
                control.observe(self.suggest, "value")
        self.side.children += (tab.controls,)
        self.main.children += tab.parts

    def _arrange_model(self, _: Any = None) -> None:
        model = self.fitter.model
        watching = self.fitter.steps.mode.value == "watch" or not VIEWS[model.chosen.name].game
        model.stepping(self.current == STEP and watching)

    def _stop_analyses(self) -> None:
        for tab in self.analyses.values():
            tab.stop()

    def _data_changed(self) -> None:
        if self.current == COMPARE:
            self.analyses[COMPARE].show(self.fitter.dataset)
            self._on_change()  # censored groups have other downloads
