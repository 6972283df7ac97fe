"""A run as one HTML file: the dashboard's own player, its scene and BokehJS, with nothing to fetch."""

from __future__ import annotations

import html
import json
from collections.abc import Mapping

from . import assets
from .scene import Scene

PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:">
<title>{title}</title>
<style>
body {{ margin: 8px; font: 14px/1.35 system-ui, sans-serif; color: #1f2328; background: #fff; }}
.lcd-explorer {{ --lcd-height: clamp(480px, 100vh - 56px, 1200px); padding: 0 12px; }}
.lcd-top {{ display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 16px; overflow-wrap: anywhere; }}
.lcd-top details {{ position: relative; margin-left: auto; }}
.lcd-top details > div {{
  position: absolute; right: 0; z-index: 20; width: min(320px, 85vw); padding: 0 12px 6px;
  background: #fff; border-radius: 6px; box-shadow: 0 2px 14px rgb(0 0 0 / 30%);
}}
@media (min-width: 1000px) {{ .lcd-top:has([open]) + main {{ margin-right: 356px; }} }}
summary {{ cursor: pointer; }}
h1 {{ margin: 4px 0; font-size: 15px; color: #59636e; }}
{style}
</style>
<div class="lcd-explorer">
<header class="lcd-top">
<h1>{title}</h1><button id="m-step" hidden></button>
<details><summary>Data and algorithm</summary><div><p>{about}</p><div class="lcd-aside"></div></div></details>
</header>
<main class="lcd-main"></main>
</div>
<script id="handout" type="application/json">{content}</script>
<script type="module">{script}</script>
</html>
"""


def handout(title: str, about: str, scene: Scene, m_steps: Mapping[int, Scene]) -> str:
    """`m_steps` can be opened from the steps at these positions."""
    opened = {step: inner.as_dict() for step, inner in m_steps.items()}
    content = json.dumps(
        {"scene": scene.as_dict(), "mSteps": opened, "bokeh": assets.bokeh_script()}, separators=(",", ":")
    )
    return PAGE.format(
        title=html.escape(f"{title}, step by step"),
        about=html.escape(about),
        style=assets.player_style(),
        content=content.replace("<", "\\u003c"),  # so that no text can end the script element
        script=assets.player_script() + assets.script("handout"),
    )
