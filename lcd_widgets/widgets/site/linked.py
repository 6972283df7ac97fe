"""The run that a link to the dashboard shows. Only the link's query is read: its address is never opened."""

from __future__ import annotations

import math
import threading
from typing import NamedTuple

from ...data.facts import facts_in
from ..explorer import LINKS_EXAMPLE
from ..fitter import Fitter
from ..link_keys import VIEWS
from ..links import TABS, Link
from ..page.closing import widgets_in
from ..panels.table_choices import from_keywords
from ..runs import Run


class Opening(NamedTuple):
    """A run, and the picture of it with which its page opens."""

    run: Run
    step: int = 0
    view: str = "calm"
    source: str = ""  # of a link's data: the title of an example, or a simulation


def opening_of(text: str) -> Opening:
    """The dashboard's own controls follow the link, so that it means the same here as there."""
    link = Link(text)
    if not link:
        hint = link.left_over() or "A link reads like example=gumbel25&method=icma."
        raise ValueError(f"It has none of the dashboard's keys. {hint}")
    view = link.choice("view", VIEWS, "calm")
    step = math.floor(link.number("step", -1, 1e9, 0))
    tab = link.choice("tab", TABS, "step")
    if tab != "step":
        raise _needs_python(f"tab={tab}")
    if link.choice("upload", (False, True), False):
        raise _needs_python("upload=true")
    run, source = _followed(link)
    return Opening(run, step, view, source)


def _followed(link: Link) -> tuple[Run, str]:
    """The run, and a name for its data."""
    fitter = Fitter(threading.RLock(), None, ())
    fitter.on_data = fitter.on_refit = fitter.on_run = fitter.on_failure = lambda: None
    try:
        if not link.names_data:
            fitter.data.example.value = LINKS_EXAMPLE
        facts = facts_in(from_keywords(link.facts(), for_file=False))
        fitter.follow(link, facts, None)
        if left_over := link.left_over():
            raise ValueError(left_over)
        if fitter.steps.mode.value != "watch":
            raise _needs_python(f"mode={fitter.steps.mode.value}")
        fitter.open(None)
        data = fitter.data
        simulated = f"Simulated: {data.simulation.family.label}, n = {data.simulation.n.value:,}"
        return fitter.run, data.example.label if data.source.value == "example" else simulated
    finally:
        for widget in list(widgets_in(fitter)):
            widget.close()


def _needs_python(part: str) -> ValueError:
    return ValueError(f"{part} needs Python, and a site can only step through a run. Leave it out.")
