"""The controls that choose a model and how it is fitted."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets

from ..fits.models import MODELS
from .controls import Panel, Text, reveal

TITLES = {
    "log-concave": "Log-concave",
    "gaussian-ratio": "Gaussian tails",
    "gamma-ratio": "Gamma tails",
    "censored": "Censored",
}
METHODS = {
    "textbook": "Textbook",
    "active-set": "Fast",
    "icma": "ICMA",
    "em": "EM",
    "accelerated": "Accelerated",
}
STARTS = [("Straight line", "linear"), ("A concave guess", "feasible"), ("Unconstrained", "unconstrained")]


class ModelPanel(Panel):
    _pseudo_weight, _stepping = 0.001, True

    def __init__(self, on_change: Callable[[], None], on_model: Callable[[], None]) -> None:
        """`on_model` is called when the user picks another model, before `on_change`."""
        super().__init__(on_change)
        self.model = ipywidgets.Dropdown(
            description="Model", options=[(title, name) for name, title in TITLES.items()]
        )
        self.method = ipywidgets.Dropdown(description="Method")
        self.start = ipywidgets.Dropdown(description="Start", options=STARTS)
        self.loc = ipywidgets.FloatText(0, description="Ref. mean", step=0.1)
        self.scale = ipywidgets.FloatText(1, description="Ref. sd", step=0.1)
        self.shape = ipywidgets.FloatText(0.5, description="Ref. shape", step=0.1)
        self.rate = ipywidgets.FloatText(0.5, description="Ref. rate", step=0.1)
        self.cure = ipywidgets.Dropdown(
            description="Cure", options=[("None", False), ("Estimate", True), ("Fix at", "fixed")]
        )
        self.fixed_cure = ipywidgets.FloatText(0.2, step=0.05, description="fraction")
        self.pseudo_weight = ipywidgets.Checkbox(description="Pseudo-observations", indent=False)
        self.race = ipywidgets.Checkbox(description="Compare all methods", indent=False)
        self.note, self.problem = Text("note"), Text("problem")
        settings = [self.loc, self.scale, self.shape, self.rate, self.cure, self.fixed_cure]
        settings += [self.method, self.start, self.pseudo_weight, self.race]
        self.children = [Text("section", "Model"), self.model, *settings, self.note, self.problem]

        def model_changed() -> None:
            self._arrange()
            on_model()

        self._arrange()
        self.watch(self.model, then=model_changed)
        self.watch(*settings, then=self._arrange)

    def _arrange(self) -> None:
        """Offer what applies to the chosen model and method."""
        model = MODELS[self.model.value]
        methods = tuple((title, name) for name, title in METHODS.items() if name in model.methods)
        if methods != tuple(self.method.options):
            chosen = self.method.value
            self.method.options = methods
            self.method.value = chosen if chosen in model.methods else methods[0][1]
        for name in {name for other in MODELS.values() for name in other.parameters}:
            reveal(getattr(self, name), name in model.parameters)
        reveal(self.fixed_cure, "cure" in model.parameters and self.cure.value == "fixed")
        reveal(self.method, self._stepping)
        reveal(self.start, self._has_start and self._stepping)
        reveal(self.race, self.model.value == "log-concave" and self._stepping)

    def stepping(self, stepping: bool) -> None:
        """How the fit is found matters only while its steps are on show."""
        self._stepping = stepping
        with self.silently():
            self._arrange()

    @property
    def _has_start(self) -> bool:
        return self.model.value == "log-concave" and self.method.value != "icma"

    @property
    def options(self) -> dict[str, Any]:
        """The arguments of the fit function."""
        names = [*MODELS[self.model.value].parameters, "method", *["start"] * self._has_start]
        options = {name: getattr(self, name).value for name in names}
        if options.get("cure") == "fixed":
            options["cure"] = self.fixed_cure.value
        if "pseudo_weight" in options:
            options["pseudo_weight"] *= self._pseudo_weight
        return options

    def adopt(self, model: str, options: Mapping[str, Any]) -> None:
        with self.silently():
            self.model.value = model
            self._arrange()
            for name, value in options.items():
                if name == "cure" and not isinstance(value, bool):
                    self.fixed_cure.value, value = value, "fixed"
                elif name == "pseudo_weight":
                    self._pseudo_weight, value = value or self._pseudo_weight, bool(value)
                getattr(self, name).value = value
            self._arrange()
