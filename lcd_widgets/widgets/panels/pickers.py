"""Menus of a table's columns, or of the cells in one."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import ipywidgets

from ...data.reading.table import Table

MOST_OFFERED = 2000
MOST_EXAMINED = 200  # for menus that offer only the columns whose cells suit them
DETECT = ("Detect", "")


def picker(description: str, options: Iterable[tuple[str, Any]] = ()) -> ipywidgets.Dropdown:
    """The value "" stands for no choice, because ipywidgets takes None for no selection."""
    return ipywidgets.Dropdown(description=description, options=list(options))


def free_columns(table: Table, *taken: str | None) -> list[str]:
    return [name for name in list(table.columns)[:MOST_EXAMINED] if name not in taken]


def offer(
    menu: ipywidgets.Dropdown, names: Iterable[str], chosen: str | None, nothing: str | None = None
) -> None:
    """`nothing` is the label of no choice, if that is allowed."""
    names = list(dict.fromkeys([*names, *filter(None, [chosen])]))
    options = [(nothing, "")] * bool(nothing) + [(name[:60], name) for name in names]
    if options != list(menu.options):
        menu.options = options
    menu.value = chosen or (options[0][1] if options else None)
