"""A run as one HTML file: the dashboard's own player, its scene and BokehJS, with nothing to fetch.

A site's pages are the same `page`, with the `style` and the `script` in files that they share.
"""

from __future__ import annotations

import html
import json
from collections.abc import Mapping
from typing import Any

from . import assets
from .scene import Scene

PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
{head}
<div class="lcd-explorer">
<header class="lcd-top">
{before}<h1>{title}</h1>{after}<button id="m-step" hidden></button>
<details><summary>Data and algorithm</summary><div><p>{about}</p><div class="lcd-aside"></div></div></details>
</header>
<main class="lcd-main"></main>
</div>
{foot}
</html>
"""
HEAD = """<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:">
<style>
{style}
</style>"""
FOOT = """<script id="handout" type="application/json">{content}</script>
<script type="module">{script}
const handout = JSON.parse(document.getElementById("handout").textContent);
playHandout(handout, loadBokeh(handout.bokeh));
</script>"""


def style() -> str:
    return assets.style("handout") + assets.player_style()


def script() -> str:
    """Defines `playHandout`."""
    return assets.player_script() + assets.script("handout")


def page(title: str, about: str, *, head: str, foot: str, before: str = "", after: str = "") -> str:
    """`title` and `about` are text, and the rest is HTML. `before` and `after` stand beside the title."""
    return PAGE.format(
        title=html.escape(title), about=html.escape(about), head=head, foot=foot, before=before, after=after
    )


def content(
    scene: dict[str, Any], m_steps: Mapping[int, dict[str, Any]], step: int = 0, view: str = "calm"
) -> dict[str, Any]:
    """What `playHandout` takes. It opens on this step and view, unless the page's address names others."""
    return {"scene": scene, "mSteps": m_steps, "step": step, "view": view}


def handout(title: str, about: str, scene: Scene, m_steps: Mapping[int, Scene]) -> str:
    """`m_steps` can be opened from the steps at these positions."""
    opened = {step: inner.as_dict() for step, inner in m_steps.items()}
    whole = content(scene.as_dict(), opened) | {"bokeh": assets.bokeh_script()}
    text = json.dumps(whole, separators=(",", ":")).replace("<", "\\u003c")  # or text could end the script
    return page(
        f"{title}, step by step",
        about,
        head=HEAD.format(style=style()),
        foot=FOOT.format(content=text, script=script()),
    )
