"""What a served page shows with no kernel: the tour, or the opening run while a kernel starts.

The player needs no kernel, so the server makes these scenes itself. The live stage later takes a run's player over.
A run plays on a cover, which also says how the controls are coming on.
"""

from __future__ import annotations

import json
import os
import time
from functools import cache
from typing import NamedTuple

from ..data.bundled import EXAMPLES
from ..plots.drawing import assets
from ..progress import checkpoint
from .explorer import first_view_of
from .links import Link
from .page.parcels import digest_of, packed
from .page.stage import static
from .served import explorer_for, wants_tour
from .tour import tour_scene

BUDGET = 1.0  # seconds of computing, after which a scene is left to the visitor's kernel
LARGEST_FILE = 1_000_000  # bytes
USUAL_LINKS = ("upload=true", *(f"example={name}" for name in EXAMPLES))  # the tour leads to the first
DRAWN, TICKET = "lcd-widgets/drawn/", "@ticket@"  # the server fills in the second, for each page

STARTING = "Starting the controls…"
FAILED = (
    "The controls could not start. Reload the page. If that fails too, tell whoever runs the server: "
    "its terminal says more."
)

COVER = """<!DOCTYPE html>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>lcd-widgets</title>
<link rel="icon" href="data:,">
<style>{style}</style>
<div class="lcd-opening {theme}">
<header class="lcd-door"></header><aside role="status">{note}</aside><main></main>
</div>
<script>(() => {{"use strict";\n{script}\nglobalThis.lcdWidgetsCover = new Cover({failed}, {has_tour});\n}})();</script>
"""
PICTURE = """<style>{style}</style>
<script>(() => {{"use strict";\n{script}\nopenEarly({content});\n}})();</script>
"""
TOUR = """<!DOCTYPE html>
<html lang="en" class="{theme}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>lcd-widgets</title>
<link rel="icon" href="data:,">
<style>{style}</style>
<main></main>
<script src="{bokeh}"></script>
<script>(() => {{"use strict";\n{script}\nBokeh.set_log_level("warn");
const player = new Player(document.querySelector("main"), Bokeh);
unpacked("{scene}").then((text) => player.show(JSON.parse(text), 0));\n}})();</script>
"""


class Subject(NamedTuple):
    """All that a first picture depends on."""

    query: str
    file_state: tuple[int, int] | None = None  # when the server's file was changed, and its size


class _TooLongError(Exception):
    pass


def bokeh_address() -> str:
    """Relative to the page. It changes with the content, so a browser may keep that for good."""
    return f"lcd-widgets/{digest_of(assets.bokeh_script())[:16]}.js"


@cache
def tour_page(*, dark: bool) -> str:
    return TOUR.format(
        theme="lcd-dark" * dark,
        style=assets.player_style() + static("tour.css"),
        bokeh=bokeh_address(),
        script=assets.player_script() + static("parcels.js"),
        scene=packed(tour_scene().as_json()),
    )


def cover(*, dark: bool) -> str:
    """The top of every page but the tour's."""
    return COVER.format(
        theme="lcd-dark" * dark,
        style=static("opening.css"),
        note=STARTING,
        script=static("leaving.js") + static("cover.js"),
        failed=_literal(FAILED),
        has_tour=_literal(wants_tour("")),
    )


def news(sentence: str) -> str:
    """HTML that puts this on the cover."""
    return f"<script>lcdWidgetsCover.say({_literal(sentence)})</script>\n"


def last_word(sentence: str) -> str:
    """HTML that says on the cover why no controls will come."""
    return f"<script>lcdWidgetsCover.stop({_literal(sentence)})</script>\n"


def _literal(value: object) -> str:
    """As JavaScript that cannot end its script element."""
    return json.dumps(value).replace("<", r"\u003c")


def subject_of(query: str) -> Subject | None:
    """None if the page opens on another tab, or on a large file."""
    link = Link(query)
    file = os.environ.get("LCD_WIDGETS_FILE")
    if "tab" in link and "tab=step" not in link.query.split("&"):
        return None
    if not file or link.names_data:
        return Subject(link.query)
    try:
        state = os.stat(file)
    except OSError:
        return None
    return Subject(link.query, (state.st_mtime_ns, state.st_size)) if state.st_size <= LARGEST_FILE else None


def picture(subject: Subject) -> str:
    """HTML that plays the run on the cover. It is empty unless the page opens on a run that is quickly made."""
    query, file_state = subject
    is_known = not file_state and query in ("", *USUAL_LINKS)
    deadline = time.thread_time() + BUDGET

    def watch() -> None:
        if time.thread_time() > deadline:
            raise _TooLongError

    token = checkpoint.set(None if is_known else watch)
    try:
        explorer = explorer_for(query, served=True)
    except (_TooLongError, ValueError, OSError):
        return ""
    finally:
        checkpoint.reset(token)
    view = first_view_of(explorer)
    explorer.close()
    if view is None:
        return ""
    heading, scene, step, panels = view
    content = {
        "heading": heading,
        "scene": packed(scene),
        "step": step,
        "view": panels,
        "drawn": DRAWN + TICKET,
        "bokeh": bokeh_address(),
        "digests": {"player": digest_of(assets.player_script()), "bokeh": digest_of(assets.bokeh_script())},
    }
    return PICTURE.format(
        style=assets.player_style(),
        script=assets.player_script() + static("parcels.js") + static("opening.js"),
        content=_literal(content),
    )
