"""A Bokeh figure as HTML that needs no network.

A notebook keeps every output, so only one of a kernel's plots carries BokehJS. Each holds a static picture
too, which stays wherever scripts do not run or that one output is gone.
"""

from __future__ import annotations

import base64
import gzip
import html
import json
import sys
from functools import cache
from importlib.resources import files
from typing import Any

import bokeh
from bokeh.embed import json_item

from ..drawing import assets
from . import canvas, svg

FRAGMENT = """<div class="tex2jax_ignore mathjax_ignore">
<div class="lcd-plot"><div><b>{title}</b></div>{picture}</div>
<script>(() => {{
{script}
showPlot(document.currentScript.parentElement.querySelector(".lcd-plot"), {content});
}})();</script>
</div>"""
PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<body style="font-family: system-ui, sans-serif">
{body}
</body>
</html>
"""


class Carrier:
    """Remembers which cell's output has BokehJS. Running that cell again discards it, so it is sent again."""

    def __init__(self) -> None:
        self._sent_in: tuple[str | None, str | None] | None = None

    def is_due(self, cell: str | None, run: str | None) -> bool:
        if self._sent_in is not None:
            carrying_cell, carrying_run = self._sent_in
            if cell is None or cell != carrying_cell or run == carrying_run:
                return False
        self._sent_in = cell, run
        return True


CARRIER = Carrier()


def output(figure: Any) -> str:
    return _fragment(figure, CARRIER.is_due(*_cell_and_run()))


def page(figure: Any) -> str:
    title = html.escape(str(getattr(figure.title, "text", "")) or "Plot")
    return PAGE.format(title=title, body=_fragment(figure, True))


def _cell_and_run() -> tuple[str | None, str | None]:
    """The ids of the running cell and of this run of it, as far as the front end tells them."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    request = getattr(shell, "parent_header", None) or {}
    return request.get("metadata", {}).get("cellId"), request.get("header", {}).get("msg_id")


def _fragment(figure: Any, with_library: bool) -> str:
    chart = canvas.chart_in(figure)
    picture = svg.image(chart, figure.width or canvas.WIDTH, (figure.height or canvas.HEIGHT) - 20)
    content = {
        "version": bokeh.__version__,
        "packed": _packed() if with_library else "",
        "item": json_item(figure),
    }
    text = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")  # no text may end the script
    script = files(__package__).joinpath("live.js").read_text(encoding="utf-8")
    return FRAGMENT.format(title=html.escape(chart.title), picture=picture, script=script, content=text)


@cache
def _packed() -> str:
    return base64.b64encode(gzip.compress(assets.bokeh_script().encode(), 6, mtime=0)).decode()
