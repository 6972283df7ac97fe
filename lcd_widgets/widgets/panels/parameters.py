"""The controls of one parameter of a model, made from its record."""

from __future__ import annotations

from typing import Any

import ipywidgets

from ...fits.model import Parameter, Type
from ..page.controls import reveal


class Field:
    """A parameter with one control. `controls` are by their keys in a link."""

    def __init__(self, parameter: Parameter) -> None:
        self.parameter = parameter
        self.main = self._control(parameter.default if parameter.suggested is None else parameter.suggested)
        self.main.tooltip = parameter.help
        self.controls = {parameter.name: self.main}

    def _control(self, value: Any) -> Any:
        return ipywidgets.FloatText(value, description=self.parameter.label, step=0.1)

    @property
    def value(self) -> Any:
        return self.main.value

    def set(self, value: Any) -> None:
        self.main.value = value

    def reveal(self, visible: bool) -> None:
        reveal(self.main, visible)


class CountField(Field):
    def _control(self, value: Any) -> Any:
        least, most = self.parameter.limits
        return ipywidgets.BoundedIntText(value, min=least, max=most, description=self.parameter.label)


class ChoiceField(Field):
    def _control(self, value: Any) -> Any:
        options = [(label, name) for name, label in self.parameter.choices.items()]
        return ipywidgets.Dropdown(description=self.parameter.label, options=options, value=value)


class SwitchField(Field):
    def _control(self, value: Any) -> Any:
        self._size = value
        return ipywidgets.Checkbox(description=self.parameter.label, indent=False)

    @property
    def value(self) -> float:
        return self._size if self.main.value else 0.0

    def set(self, value: Any) -> None:
        self._size = value or self._size
        self.main.value = bool(value)


class ShareField(Field):
    def __init__(self, parameter: Parameter) -> None:
        super().__init__(parameter)
        self.fraction = ipywidgets.FloatText(parameter.suggested, step=0.05, description="fraction")
        self.controls[f"fixed_{parameter.name}"] = self.fraction

    def _control(self, value: Any) -> Any:
        options = [("None", False), ("Estimate", True), ("Fix at", "fixed")]
        return ipywidgets.Dropdown(description=self.parameter.label, options=options)

    @property
    def value(self) -> Any:
        return self.fraction.value if self.main.value == "fixed" else self.main.value

    def set(self, value: Any) -> None:
        if not isinstance(value, bool):
            self.fraction.value = value
        self.main.value = value if isinstance(value, bool) else "fixed"

    def reveal(self, visible: bool) -> None:
        super().reveal(visible)
        reveal(self.fraction, visible and self.main.value == "fixed")


FIELDS = {
    Type.NUMBER: Field,
    Type.COUNT: CountField,
    Type.CHOICE: ChoiceField,
    Type.SWITCH: SwitchField,
    Type.SHARE: ShareField,
}
