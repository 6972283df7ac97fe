"""A menu for each distinct cell of the column of kinds, in which the user says what that cell stands for."""

from __future__ import annotations

from typing import Any

import ipywidgets
import traitlets

from ...data.reading.roles import events
from ...data.reading.table import Cells
from ..page.controls import reveal
from .pickers import DETECT, picker

MOST_CODES = 8
MEANINGS = [
    ("exact", "exact"),
    ("left-censored", "left"),
    ("right-censored", "right"),
    ("in an interval", "interval"),
]


class KindCodes(ipywidgets.VBox):
    """`value` is written as the keyword `kind_codes` is: "right=0,exact=1"."""

    value = traitlets.Unicode()

    def __init__(self) -> None:
        super().__init__()
        self._menus: list[ipywidgets.Dropdown] = []
        self._codes: list[str] = []  # in the order of the menus

    def show(self, cells: Cells | None, said: str | None) -> None:
        codes = [] if cells is None else sorted(events.labels_of(cells)[0])
        self._codes = codes if len(codes) <= MOST_CODES else []
        while len(self._menus) < len(self._codes):
            self._menus.append(picker("", [DETECT, *MEANINGS]))
            self._menus[-1].observe(self._changed, "value")
        pairs = (pair.partition("=") for pair in (said or "").split(","))
        meanings = {events.label(code.strip()): kind.strip().lower() for kind, _, code in pairs}
        for menu, code in zip(self._menus, self._codes, strict=False):
            menu.description = f"“{code[:20]}” is"
            menu.value = next((kind for _, kind in MEANINGS if kind == meanings.get(code)), "")
        self.children = self._menus[: len(self._codes)]
        reveal(self, bool(self._codes))
        self._changed()

    def _changed(self, _: Any = None) -> None:
        chosen = zip(self._menus, self._codes, strict=False)
        self.value = ",".join(f"{menu.value}={code}" for menu, code in chosen if menu.value)
