"""The objective by step, and its distance to the final value."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...solver.steps import Step
from ..drawing.scales import decade_ticks, extent, padded
from ..drawing.scene import Layers, Scene
from ..drawing.thinning import early_and_late

FLOOR = 1e-13  # smaller distances are rounding


class Progress:
    def __init__(
        self,
        scene: Scene,
        steps: Sequence[Step],
        iterations: Sequence[int] | None = None,
        x_label: str = "step",
    ) -> None:
        """A long run, of which the steps are a subset, gives their `iterations`; it gets a logarithmic axis."""
        self._x = x = np.arange(len(steps)) if iterations is None else np.log10(np.add(iterations, 1))
        objective = np.array([step.objective for step in steps])
        distance = np.abs(objective[-1] - objective)
        floor = max(FLOOR, distance[distance > FLOOR].min(initial=1.0) / 30)
        self._series = {"objective": objective, "distance": np.log10(np.maximum(distance, floor))}
        drawn = early_and_late(len(steps), 600)
        kinds = np.array([steps[index].kind for index in drawn])
        across = padded(0, x[-1] if iterations else max(x[-1], 5), 0.04)
        x_ticks = (
            None if iterations is None else [(np.log10(1 + n), f"{n:,}") for n in (0, 10, 100, 1000, 10_000)]
        )
        for name, values in self._series.items():
            limits = padded(*extent(values), 0.1)
            ticks = decade_ticks(*limits) if name == "distance" else None
            scene.axes(
                name,
                across,
                limits,
                ticks=ticks,
                x_ticks=x_ticks,
                x_label="iteration" if x_ticks else x_label,
            )
            scene.fix({name: (x[drawn], values[drawn])})
            for kind in ("add", "drop"):
                scene.fix({f"{name}_{kind}": (x[drawn[kinds == kind]], values[drawn[kinds == kind]])})

    def at(self, index: int) -> Layers:
        return {f"{name}_now": ([self._x[index]], [values[index]]) for name, values in self._series.items()}
