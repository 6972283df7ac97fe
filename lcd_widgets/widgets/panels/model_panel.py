"""The controls that choose a model and how it is fitted."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets

from ...fits.model import Model, Type
from ...fits.models import MODELS, PARAMETERS
from ...plots.models.table import VIEWS
from ..page.controls import Panel, Text, reveal
from .parameters import FIELDS


class ModelPanel(Panel):
    _stepping = True

    def __init__(self, on_change: Callable[[], None], on_model: Callable[[], None]) -> None:
        """`on_model` is called when the user picks another model, before `on_change`."""
        super().__init__(on_change)
        models = [(model.label, name) for name, model in MODELS.items()]
        self.model = ipywidgets.Dropdown(description="Model", options=models)
        self.method = ipywidgets.Dropdown(description="Method")
        self.race = ipywidgets.Checkbox(description="Compare all methods", indent=False)
        self.fields = {name: FIELDS[parameter.type](parameter) for name, parameter in PARAMETERS.items()}
        self.note, self.problem = Text("note"), Text("problem")

        above: dict[str, Any] = {}
        below: dict[str, Any] = {}
        for field in self.fields.values():
            minor = field.parameter.methods or field.parameter.type is Type.SWITCH
            (below if minor else above).update(field.controls)
        settings = {**above, "method": self.method, **below, "race": self.race}
        self.controls = {"model": self.model, **settings}  # by their keys in a link, from top to bottom
        # These choose how the fit is found. They belong with its steps, and are shown there.
        self.steering = [
            self.method,
            *(self.controls[name] for name, each in PARAMETERS.items() if each.methods),
            self.race,
        ]
        defining = [control for control in self.controls.values() if control not in self.steering]
        self.children = [Text("section", "Model"), *defining, self.note, self.problem]

        def model_changed() -> None:
            self._arrange()
            on_model()

        self._arrange()
        self.watch(self.model, then=model_changed)
        self.watch(*settings.values(), then=self._arrange)

    @property
    def chosen(self) -> Model:
        return MODELS[self.model.value]

    def _applicable(self) -> list[str]:
        method = self.method.value
        return [each.name for each in self.chosen.parameters if not each.methods or method in each.methods]

    def _arrange(self) -> None:
        """Offer what applies to the chosen model and method."""
        model = self.chosen
        methods = tuple((model.methods[name].label, name) for name in model.taught_first())
        if methods != tuple(self.method.options):
            chosen = self.method.value
            self.method.options = methods
            self.method.value = chosen if chosen in model.methods else methods[0][1]
        applicable = self._applicable()
        for name, field in self.fields.items():
            field.reveal(name in applicable and (self._stepping or not field.parameter.methods))
        reveal(self.method, self._stepping and len(methods) > 1)
        reveal(self.race, self._stepping and VIEWS[model.name].race is not None)

    def stepping(self, stepping: bool) -> None:
        """How the fit is found matters only while its steps are on show."""
        self._stepping = stepping
        with self.silently():
            self._arrange()

    @property
    def options(self) -> dict[str, Any]:
        """The arguments of the fit function."""
        return {"method": self.method.value, **{name: self.fields[name].value for name in self._applicable()}}

    def forget_method(self) -> None:
        self.adopt(self.chosen.name, {"method": self.chosen.taught_first()[0]})

    def adopt(self, model: str, options: Mapping[str, Any]) -> None:
        with self.silently():
            self.model.value = model
            self._arrange()
            for name, value in options.items():
                if name == "method":
                    self.method.value = value
                else:
                    self.fields[name].set(value)
            self._arrange()
