"""The line that names the model on screen."""

from __future__ import annotations

import html

import ipywidgets

from ..fits.model import Model


class Heading(ipywidgets.HTML):
    def __init__(self) -> None:
        super().__init__()
        self.add_class("lcd-door")

    def introduce(self, model: Model) -> None:
        self.value = f"<h1>{html.escape(model.title)}</h1>"
