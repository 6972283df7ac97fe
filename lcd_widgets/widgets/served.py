"""The dashboard as a page of its own."""

from __future__ import annotations

import os

from .explorer import Explorer
from .links import Link
from .page.stage import Stage
from .tour import tour_scene


def dashboard() -> Explorer | Stage:
    """Opens on the data that the link names, or else on the file that was named to `lcd-widgets`, or on the tour.

    A visitor cannot name a file.
    """
    served = os.environ.get("SERVER_SOFTWARE", "").startswith("voila")
    query = os.environ.get("QUERY_STRING", "") if served else ""
    # Under a plain Voila, as on Binder. Our own server sends the tour itself.
    if served and wants_tour(query):
        stage = Stage()
        stage.show(tour_scene(), 0)
        return stage
    return explorer_for(query, served=served)


def wants_tour(query: str) -> bool:
    """Someone who comes with data or a link skips it."""
    link = Link(query)
    return not (link or link.left_over() or os.environ.get("LCD_WIDGETS_FILE"))


def explorer_for(query: str, *, served: bool) -> Explorer:
    file = os.environ.get("LCD_WIDGETS_FILE")
    try:
        return Explorer(None if Link(query).names_data else file, link=query, served=served)
    except ValueError as problem:
        notice = f"This link does not work: {problem} Here is the default instead."
        return Explorer(file, served=served, notice=notice)
