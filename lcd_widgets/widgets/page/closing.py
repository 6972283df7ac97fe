"""Closing a widget with all its parts. ipywidgets closes neither children nor a layout or a style."""

from __future__ import annotations

from typing import Any

import ipywidgets

from .parcels import Parcel


def widgets_in(owner: object) -> list[ipywidgets.Widget]:
    """The owner's widgets, on screen or not: all that its attributes lead to within this room."""
    seen: dict[int, Any] = {}
    waiting = [owner]
    while waiting:
        each = waiting.pop()
        if id(each) in seen or isinstance(each, Parcel):  # a parcel is only borrowed
            continue
        seen[id(each)] = each
        if isinstance(each, dict):
            waiting += each.values()
        elif isinstance(each, list | tuple):
            waiting += each
        elif isinstance(each, ipywidgets.Widget) or type(each).__module__.startswith("lcd_widgets.widgets."):
            waiting += getattr(each, "__dict__", {}).values()
    return [each for each in seen.values() if isinstance(each, ipywidgets.Widget)]


def close_control(control: ipywidgets.DOMWidget) -> None:
    """Close a button or another control that has no children."""
    for part in (control, control.layout, control.style):
        part.close()
