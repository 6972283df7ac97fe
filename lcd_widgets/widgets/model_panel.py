"""The controls that choose a model and how it is fitted."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets

from .controls import Panel, Text, reveal

METHODS = [("Textbook", "textbook"), ("Fast (the default)", "active-set")]
STARTS = [("Straight line", "linear"), ("A concave guess", "feasible"), ("Unconstrained", "unconstrained")]


class ModelPanel(Panel):
    def __init__(self, on_change: Callable[[], None]) -> None:
        super().__init__(on_change)
        self.method = ipywidgets.Dropdown(description="Method", options=METHODS)
        self.start = ipywidgets.Dropdown(description="Start", options=STARTS)
        self.problem = Text("problem")
        self.children = [Text("section", "Model"), self.method, self.start, self.problem]
        self.watch(self.method, self.start)
        reveal(self.start, True)

    @property
    def options(self) -> dict[str, Any]:
        """The arguments of the fit function."""
        return {"method": self.method.value, "start": self.start.value}

    def adopt(self, options: Mapping[str, Any]) -> None:
        with self.silently():
            for name, value in options.items():
                getattr(self, name).value = value
