"""The player's JavaScript and style, and the BokehJS that it draws with. Nothing comes from the network."""

from __future__ import annotations

from functools import cache
from importlib.resources import files
from pathlib import Path

from bokeh.settings import settings

PLAYER = (
    "dom",
    "terms",
    "motion",
    "gauge",
    "labels",
    "panel",
    "listing",
    "actions",
    "probe",
    "tools",
    "hand",
    "pace",
    "words",
    "chapters",
    "player",
)


def script(name: str) -> str:
    return files("lcd_widgets.plots").joinpath("player", f"{name}.js").read_text(encoding="utf-8")


def player_script() -> str:
    """Defines `loadBokeh` and `Player`."""
    return "\n".join(map(script, PLAYER))


def style(name: str) -> str:
    return files("lcd_widgets.plots").joinpath("player", f"{name}.css").read_text(encoding="utf-8")


def player_style() -> str:
    return style("player")


@cache
def bokeh_script() -> str:
    """BokehJS's core, which is a quarter of the whole library and all that the figures need."""
    return Path(settings.bokehjs_path(), "js", "bokeh.min.js").read_text(encoding="utf-8")
