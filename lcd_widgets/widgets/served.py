"""The dashboard as a page of its own."""

from __future__ import annotations

import os

from .explorer import Explorer
from .links import Link


def dashboard() -> Explorer:
    """Opens on the data that the link names, or else on the file that was named to `lcd-widgets`.

    A visitor cannot name a file.
    """
    served = os.environ.get("SERVER_SOFTWARE", "").startswith("voila")
    return explorer_for(os.environ.get("QUERY_STRING", "") if served else "", served=served)


def explorer_for(query: str, *, served: bool) -> Explorer:
    file = os.environ.get("LCD_WIDGETS_FILE")
    try:
        return Explorer(None if Link(query).names_data else file, link=query, served=served)
    except ValueError as problem:
        notice = f"This link does not work: {problem} Here is the default instead."
        return Explorer(file, served=served, notice=notice)
