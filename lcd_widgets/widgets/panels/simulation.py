"""Sliders for a simulated sample."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import ipywidgets

from ...data import censoring, simulate
from ...data.dataset import Dataset
from ...data.entry_and_rounding import ROUNDINGS, conditioned, entering_late, rounded
from ...fits.model import Model
from ..page.controls import Panel, reveal

SIZES = [2, 3, 5, 10, 15, 25, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 100_000]
GRIDS = [0.05, 0.1, 0.2, 0.5, 1.0, 2.0]
UNCENSORED = UNROUNDED = "none"  # a menu would take None for no selection, and show a blank


class SizeSlider(ipywidgets.SelectionSlider):
    """The size of the sample. It stops at round numbers, and at any other that a link asks for."""

    def __init__(self) -> None:
        super().__init__(description="n", options=[(f"{n:,}", n) for n in SIZES], value=25)

    def stop_at(self, size: int) -> None:
        if size not in SIZES:
            self.options = [(f"{n:,}", n) for n in sorted([*SIZES, size])]
        self.value = size


class ParameterSliders(ipywidgets.VBox):
    """A fixed set of sliders that takes on the parameters of whatever is chosen."""

    def __init__(self, count: int) -> None:
        self.sliders = [ipywidgets.FloatSlider() for _ in range(count)]
        self._names: list[str] = []
        super().__init__(self.sliders)

    def offer(self, parameters: tuple[simulate.Parameter, ...]) -> None:
        self._names = [parameter.name for parameter in parameters]
        for index, slider in enumerate(self.sliders):
            reveal(slider, index < len(parameters))
        for slider, (name, default, low, high, step) in zip(self.sliders, parameters, strict=False):
            decimals = len(f"{step:g}".partition(".")[2])
            with slider.hold_sync(), slider.hold_trait_notifications():
                slider.description, slider.min, slider.max, slider.step = name, low, high, step
                slider.value, slider.readout_format = default, f".{decimals}f"

    @property
    def values(self) -> dict[str, float]:
        return {name: round(slider.value, 9) for name, slider in zip(self._names, self.sliders, strict=False)}


class SimulationPanel(Panel):
    def __init__(self, on_change: Callable[[], None]) -> None:
        super().__init__(on_change)
        options = [(family.title, name) for name, family in simulate.FAMILIES.items()]
        self.family = ipywidgets.Dropdown(description="Family", options=options)
        self.parameters = ParameterSliders(2)
        self.n = SizeSlider()
        self.seed = ipywidgets.IntSlider(description="seed", value=1, min=0, max=99)
        schemes = [("None", UNCENSORED), *((title, name) for name, title in censoring.SCHEMES.items())]
        self.scheme = ipywidgets.Dropdown(description="Censoring", options=schemes)
        self.intensity = ipywidgets.FloatSlider(0.5, min=0.05, max=0.95, step=0.05, description="intensity")
        self.cured = ipywidgets.FloatSlider(0, min=0, max=0.8, step=0.05, description="cured")
        self.lateness = ipywidgets.FloatSlider(0, min=0, max=1, step=0.05, description="late entry")
        ways = [("None", UNROUNDED), *((way.capitalize(), way) for way in ROUNDINGS)]
        self.rounding = ipywidgets.Dropdown(description="Rounding", options=ways)
        grids = [(f"{grid:g}", grid) for grid in GRIDS]
        self.grid = ipywidgets.SelectionSlider(description="grid", options=grids, value=0.5)
        self.shift = ipywidgets.FloatSlider(0.5, min=-3, max=3, step=0.1, description="2nd: shift")
        self.stretch = ipywidgets.FloatSlider(1, min=0.2, max=3, step=0.1, description="2nd: stretch")
        self._comparing = False
        self.children = [self.family, self.parameters, self.n, self.seed]
        self.children += (self.scheme, self.intensity, self.cured, self.lateness, self.rounding, self.grid)
        self.children += (self.shift, self.stretch)
        self._reveal()
        self.watch(self.scheme, self.rounding, then=self._reveal)
        self.watch(self.intensity, self.cured, self.lateness, self.grid, self.shift, self.stretch)
        self._offer_parameters()
        self.watch(self.family, then=self._offer_parameters)
        self.watch(*self.parameters.sliders, self.n, self.seed)

    def _offer_parameters(self) -> None:
        family = simulate.FAMILIES[self.family.value]
        self.parameters.offer(family.parameters)
        self.n.value = max(self.n.value, family.least_n)

    def _reveal(self) -> None:
        for slider in (self.intensity, self.cured):
            reveal(slider, self.scheme.value != UNCENSORED and not self._comparing)
        for slider in (self.shift, self.stretch):
            reveal(slider, self._comparing)
        for control in (self.scheme, self.lateness):
            reveal(control, not self._comparing)
        reveal(self.rounding, self._can_round)
        reveal(self.grid, self._grid is not None)

    @property
    def _can_round(self) -> bool:
        """The other schemes give intervals already."""
        return self.scheme.value in (UNCENSORED, "right") and not self._comparing

    @property
    def _grid(self) -> float | None:
        return self.grid.value if self._can_round and self.rounding.value != UNROUNDED else None

    def compare(self, comparing: bool) -> None:
        self._comparing = comparing
        self._reveal()

    def suit(self, model: Model) -> None:
        """Turn to a family that suits the model, if this one does not and there is one."""
        suitable = [name for name, family in simulate.FAMILIES.items() if family.model == model.name]
        with self.silently():
            self.scheme.value = "inspections" if model.data.censored else UNCENSORED
            self.lateness.value, self.rounding.value = 0, UNROUNDED
            self._reveal()
            if model.data.censored:
                self.family.value, self.n.value = "gamma", max(self.n.value, 100)
                self._offer_parameters()
            elif suitable and self.family.value not in suitable:
                self.family.value = suitable[0]
                self._offer_parameters()

    def dataset(self) -> Dataset:
        draw = partial(simulate.simulate, self.family.value, self.parameters.values)
        n, seed, lateness = self.n.value, self.seed.value, round(self.lateness.value, 9)
        if self._comparing:
            second = draw(n, seed + 100)  # a seed beyond the slider's
            return simulate.paired(draw(n, seed), second, self.shift.value, self.stretch.value)
        dataset = entering_late(draw, n, seed, lateness, self._grid) if lateness else draw(n, seed)
        if self.scheme.value != UNCENSORED:
            way = censoring.Censoring(
                self.scheme.value, round(self.intensity.value, 9), round(self.cured.value, 9)
            )
            dataset = censoring.censor(dataset, way, seed)
        if self._grid:
            dataset = rounded(dataset, self.rounding.value, self._grid)
        return conditioned(dataset)
