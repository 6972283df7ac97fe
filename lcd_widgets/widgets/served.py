"""The dashboard as a page of its own."""

from __future__ import annotations

import os

from .explorer import Explorer
from .links import Link


def dashboard() -> Explorer:
    """Opens on the visitor's link, or else on the file that was named to `lcd-widgets`. A visitor cannot name one."""
    served = os.environ.get("SERVER_SOFTWARE", "").startswith("voila")
    query = os.environ.get("QUERY_STRING", "") if served else ""
    if not Link(query):
        return Explorer(os.environ.get("LCD_WIDGETS_FILE"), served=served)
    try:
        return Explorer(link=query, served=served)
    except ValueError as problem:
        return Explorer(
            served=served, notice=f"This link does not work: {problem} Here is the default instead."
        )
