"""The dashboard's state as the query of a link. A link names examples and simulations, never a file."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any
from urllib.parse import urlencode

import ipywidgets

from ..data.facts import FACTS
from .link_keys import KEYS, SIMULATION, meant_by, pairs_in
from .panels.data_panel import DataPanel
from .panels.model_panel import ModelPanel
from .panels.simulation import SIZES, SizeSlider

TABS = ("step", "check", "compare")
MOST_NOTES = 4  # more would push the controls off the screen


def _text(value: Any) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value).lower()


def _is_shown(control: ipywidgets.DOMWidget) -> bool:
    return control.layout.display != "none"


def data_controls(data: DataPanel) -> Iterator[tuple[str, Any]]:
    """In an order in which they can be set: a control may depend on those before it."""
    if data.source.value == "example":
        yield "example", data.example
    if data.source.value != "simulate":
        return
    panel = data.simulation
    yield "family", panel.family
    yield from ((f"true_{each.description}", each) for each in panel.parameters.sliders if _is_shown(each))
    for name in SIMULATION:
        yield name, getattr(panel, name)


def query_of(data: DataPanel, model: ModelPanel, **more: Any) -> str:
    controls = (*data_controls(data), *model.controls.items())
    shown = {name: _text(control.value) for name, control in controls if _is_shown(control)}
    return urlencode({**shown, **data.said, **more})


class Link:
    """Each part is taken out as it is used, so that what is left over at the end did not apply."""

    def __init__(self, query: str) -> None:
        pairs = dict(pairs_in(query))
        self._parts = {key: value for key, value in pairs.items() if key in KEYS or key.startswith("true_")}
        self._slips = {key: meant for key in pairs if key not in KEYS and (meant := meant_by(key))}

    @property
    def names_data(self) -> bool:
        return "example" in self._parts or "family" in self._parts

    @property
    def query(self) -> str:
        """Our own keys alone."""
        return urlencode(self._parts)

    def __bool__(self) -> bool:
        return bool(self._parts)

    def __contains__(self, name: str) -> bool:
        return name in self._parts

    def facts(self) -> dict[str, str]:
        """What it says of how the data were recorded."""
        return {name: self._parts.pop(name) for name in FACTS if name in self._parts}

    def choice(self, name: str, options: Any, default: Any) -> Any:
        if name not in self._parts:
            return default
        by_text = {_text(option): option for option in options}
        text = self._parts.pop(name)
        if text not in by_text:
            raise ValueError(f"{name} is {text[:30]!r}, which is none of {', '.join(by_text)}.")
        return by_text[text]

    def number(self, name: str, low: float, high: float, default: float) -> float:
        text = self._parts.pop(name, str(default))
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not (low <= value <= high and math.isfinite(value)):
            raise ValueError(f"{name} is {text[:30]!r}, which is not a number from {low:g} to {high:g}.")
        return value

    def set(self, name: str, control: Any) -> None:
        """Give the control the value of this key, if the link has it, within what the control allows."""
        if isinstance(control, ipywidgets.Checkbox):
            control.value = self.choice(name, (False, True), control.value)
        elif isinstance(control, SizeSlider):
            size = self.number(name, SIZES[0], SIZES[-1], control.value)
            if not size.is_integer():
                raise ValueError(f"{name} is {size}, which is not a whole number.")
            control.stop_at(int(size))
        elif hasattr(control, "options"):
            control.value = self.choice(name, [value for _, value in control.options], control.value)
        else:
            low, high = getattr(control, "min", -math.inf), getattr(control, "max", math.inf)
            control.value = self.number(name, low, high, control.value)

    def left_over(self) -> str:
        """A sentence for each near miss, and for each of our keys that nothing has used."""
        slips = [
            f"{key[:30]!r} means nothing here: did you mean {meant!r}?" for key, meant in self._slips.items()
        ]
        unused = [f"{key[:30]!r} means nothing here." for key in self._parts if key not in self._slips]
        return " ".join([*slips, *unused][:MOST_NOTES])
