"""The pages that play: the tour and the runs, and the files that they share.

A page that is opened from a disk may neither fetch a file nor import a module. So its scene is in the page, and
the shared scripts are classic ones. All files lie in one folder and name each other by their bare names.
"""

from __future__ import annotations

import html
from functools import cache
from importlib.resources import files

from ...plots.drawing import assets, handout
from ...plots.tour import Exit
from ..page.stage import static
from ..tour import tour_scene
from .entries import Entry, Page
from .packing import pack, packed_within

FIRST_VISIT = 2_950_000  # bytes of a page and all that it loads; with the index, that stays under 3 MB
INDEX, TOUR, STYLE, PLAYER, BOKEH = "index.html", "tour.html", "site.css", "player.js", "bokeh.min.js"

HEAD = f'<link rel="icon" href="data:,">\n<link rel="stylesheet" href="{STYLE}">'
BACK = f'<a href="{INDEX}">← All examples</a>'
NEEDS_PYTHON = (
    '<p class="lcd-python">To fit and check your own data, or to choose the knots yourself, you need Python: '
    "ask your lecturer for the package <b>lcd-widgets</b>.</p>"
)
FOOT = """{needs_python}
<noscript>The pictures need JavaScript.</noscript>
<script src="{bokeh}"></script>
<script src="{player}"></script>
<script>playPacked("{content}");</script>"""
SCRIPT = """(() => {{
"use strict";
{script}
window.playPacked = async (content) => {{
  Bokeh.set_log_level("warn");
  playHandout(JSON.parse(await unpacked(content)), Bokeh);
}};
}})();
"""
TO_INDEX = Exit(
    "The examples →",
    INDEX,
    (
        "Now step through the examples",
        "Open “The examples”, at the top right. Each is a whole run, and most can be watched by several methods.",
    ),
)


@cache
def shared() -> dict[str, bytes]:
    """By their names."""
    own_style = files(__package__).joinpath("site.css").read_text(encoding="utf-8")
    return {
        STYLE: (handout.style() + own_style).encode(),
        PLAYER: SCRIPT.format(script=static("parcels.js") + handout.script()).encode(),
        BOKEH: assets.bokeh_script().encode(),
    }


def tour_page() -> bytes:
    content = pack(handout.content(tour_scene(TO_INDEX).as_dict(), {}))
    return encoded(handout.page("The tour", "", head=HEAD, foot=_foot(content)))


def run_page(entry: Entry, page: Page) -> bytes:
    opening = page.opening()
    run = opening.run
    about = " ".join([f"{entry.model}.", run.dataset.description, *run.notes]).strip()
    methods = method_links(entry, current=page)

    def holding(content: str) -> bytes:
        foot = _foot(content)
        return encoded(handout.page(entry.title, about, head=HEAD, foot=foot, before=BACK, after=methods))

    room = FIRST_VISIT - sum(map(len, shared().values())) - len(holding(""))
    return holding(packed_within(room, opening))


def method_links(entry: Entry, current: Page | None = None) -> str:
    links = []
    for page in entry.pages:
        mark = ' aria-current="page"' if page is current else ""
        links.append(f'<a href="{page.name}"{mark}>{html.escape(page.method)}</a>')
    return (
        f'<nav class="lcd-methods" aria-label="Methods for {html.escape(entry.title)}">{"".join(links)}</nav>'
    )


def encoded(text: str) -> bytes:
    return text.encode(errors="replace")  # a file's name need not be valid Unicode


def _foot(content: str) -> str:
    return FOOT.format(needs_python=NEEDS_PYTHON, bokeh=BOKEH, player=PLAYER, content=content)
