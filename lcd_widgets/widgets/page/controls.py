"""Small building blocks for the side panel."""

from __future__ import annotations

import html
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets

from .closing import close_control


class Text(ipywidgets.HTML):
    """Plain text, never markup, that takes no room while it is empty. `style` is a class in dashboard.css."""

    def __init__(self, style: str, text: str = "") -> None:
        super().__init__()
        self.add_class("lcd-text")
        self.add_class(f"lcd-{style}")
        self.say(text)

    def say(self, text: str) -> None:
        self.value = html.escape(text)
        reveal(self, bool(text))


def reveal(widget: ipywidgets.DOMWidget, visible: bool) -> None:
    widget.layout.display = None if visible else "none"


def button(label: str, action: Callable[[], None], tooltip: str) -> ipywidgets.Button:
    made = ipywidgets.Button(description=label, tooltip=tooltip)
    made.on_click(lambda _: action())
    return made


def replace_buttons(box: ipywidgets.Box, buttons: list[ipywidgets.Button]) -> None:
    """No button is used again, so that the second half of a double click cannot answer the next question."""
    old, box.children = box.children, buttons
    for each in old:
        close_control(each)


class Panel(ipywidgets.VBox):
    """Controls that report the user's changes, but not the ones that the program makes."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        super().__init__()
        self._on_change = on_change
        self._silent = False

    def watch(self, *controls: ipywidgets.Widget, then: Callable[[], None] | None = None) -> None:
        """When the user changes one of the controls, call `then` and report."""

        def changed(change: Any) -> None:
            # When a slider is drawn, it sends its value back with a rounding error.
            floats = type(change.old) is type(change.new) is float
            echo = floats and math.isclose(change.old, change.new, abs_tol=1e-15)
            if not self._silent and not echo:
                with self.silently():
                    if then:
                        then()
                self._on_change()

        for control in controls:
            control.observe(changed, "value")

    @contextmanager
    def silently(self) -> Iterator[None]:
        before, self._silent = self._silent, True
        try:
            yield
        finally:
            self._silent = before
