"""What a served page shows with no kernel: the tour, or the opening run while a kernel starts.

The player needs no kernel, so the server makes these scenes itself. The live stage later takes a run's player over.
"""

from __future__ import annotations

import json
import os
import time
from functools import cache, lru_cache

from ..plots.drawing import assets
from ..progress import checkpoint
from .explorer import first_view_of
from .links import Link
from .page.parcels import digest_of, packed
from .page.stage import static
from .served import explorer_for
from .tour import tour_scene

BUDGET = 1.0  # seconds of computing, after which a scene is left to the visitor's kernel
LARGEST_FILE = 1_000_000  # bytes
DRAWN, TICKET = "lcd-widgets/drawn/", "@ticket@"  # the server fills in the second, for each page

TOP = """<!DOCTYPE html>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>{style}</style>
<div class="lcd-opening">
<header class="lcd-door">{heading}</header><aside role="status">Starting the controls…</aside><main></main>
</div>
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


def top_of_page(query: str) -> str:
    """Empty if the page opens on anything but a run that is quickly made."""
    link = Link(query)
    file = os.environ.get("LCD_WIDGETS_FILE")
    if "tab" in link and "tab=step" not in link.query.split("&"):
        return ""
    if not file or link.names_data:
        return _top(link.query, None)
    try:
        state = os.stat(file)
    except OSError:
        return ""
    return _top(link.query, (state.st_mtime_ns, state.st_size)) if state.st_size <= LARGEST_FILE else ""


@lru_cache(maxsize=32)  # a class opens the same link
def _top(query: str, file_state: object) -> str:
    deadline = time.thread_time() + BUDGET

    def watch() -> None:
        if time.thread_time() > deadline:
            raise _TooLongError

    token = checkpoint.set(watch if query or file_state else None)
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
        "scene": packed(scene),
        "step": step,
        "view": panels,
        "drawn": DRAWN + TICKET,
        "bokeh": bokeh_address(),
        "digests": {"player": digest_of(assets.player_script()), "bokeh": digest_of(assets.bokeh_script())},
    }
    return TOP.format(
        style=assets.player_style() + static("opening.css"),
        heading=heading,
        script=assets.player_script() + static("parcels.js") + static("leaving.js") + static("opening.js"),
        content=json.dumps(content),
    )
