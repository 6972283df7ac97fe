"""The scenes that replay a log-concave fit. The active-set methods need nothing of their own."""

from __future__ import annotations

from typing import Any

from ....fits.solution import Solution
from ....solver.steps import Step
from ...drawing.scene import Layers, Scene
from ...drawing.words import Places
from ...stepping.listings import Listing
from ...stepping.replay import Replay, Truth
from .narration import ICMA, IcmaNarrator


class IcmaReplay(Replay):
    long = True
    _unpooled: Any = ((), ())

    def narrator(self) -> IcmaNarrator:
        return IcmaNarrator(Places(self.setting.scale), textbook=False)

    def listing(self) -> Listing:
        return ICMA

    def scene(self, label: str = "x", truth: Truth | None = None) -> Scene:
        scene = super().scene(label, truth)
        scene.feature("slope")
        return scene

    def _curves(self, step: Step) -> Layers:
        layers = dict(super()._curves(step))
        if step.kind == "pool":
            layers["slope_unpooled"] = self._unpooled
        elif step.kind == "propose":
            self._unpooled = layers["slope_unpooled"] = layers.pop("slope_proposal")
        return layers


def replay(solution: Solution) -> Replay:
    return IcmaReplay(solution) if solution.method == "icma" else Replay(solution)
