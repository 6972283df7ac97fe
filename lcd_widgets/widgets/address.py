"""The way back to the picture on a served page: as a link to share, and for a reload after the kernel has ended."""

from __future__ import annotations

from . import links
from .page.connection import Connection
from .panels.sources import Reading
from .tab_switching import STEP, Tabs

UPLOAD_LOST = "After reloading, choose your file or paste your data again."
CHANGES_LOST = "Reloading brings back the data as they were at first, without your changes."


def link_to(tabs: Tabs, step: int) -> str:
    if tabs.current == STEP and tabs.fitter.steps.in_m_step:
        raise ValueError("A link cannot open an M-step. Go back to the EM run first.")
    return _query(tabs, step)


def bookmark(page: Connection, tabs: Tabs, step: int, given: Reading | None) -> None:
    """Tell the page its query, and what a reload would lose. `given` is the reading with which it opened."""
    data, steps = tabs.fitter.data, tabs.fitter.steps
    if data.source.value in ("upload", "paste"):
        page.query, page.loss, page.stage_id = f"tab={links.TABS[tabs.toolbar.tab]}", UPLOAD_LOST, ""
        return
    reread = data.source.value == "given" and data.reading is not given
    page.query = _query(tabs, step)
    page.loss = CHANGES_LOST if reread or steps.has_moved_points or tabs.fitter.run.dataset.made_by else ""
    page.stage_id = "" if steps.aside else steps.stage.model_id


def _query(tabs: Tabs, step: int) -> str:
    steps = tabs.fitter.steps
    view = {"tab": links.TABS[tabs.toolbar.tab], "mode": steps.mode.value, "step": step}
    if steps.stage.view != "calm":
        view["view"] = steps.stage.view
    return links.query_of(tabs.fitter.data, tabs.fitter.model, **view)
