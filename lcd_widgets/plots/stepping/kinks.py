"""The constraint, drawn: each knot's change of slope is a bar that must stay on its side of zero."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...solver.spline import Array, Spline
from ..drawing.scene import Layers, Picture, Range
from ..drawing.thinning import evenly
from .beats import Beat
from .magnifying import LEAST_HEIGHT, length, magnified

MOST_BARS = 1000
TALLEST = 6  # a magnified axis is this many times as long as the bar that it is for


class Kinks:
    """Sizes here are kinks times `sign`: positive on the permitted side."""

    def __init__(self, beats: Sequence[Beat], sign: int, across: Range, scale: float, wrong_way: str) -> None:
        self.sign, self.across, self.wrong_way = sign, across, wrong_way
        splines = [s for beat in beats if beat.step.feasible for s in (beat.spline, beat.proposal) if s]
        sizes = np.concatenate([[0.0], *(spline.kinks(sign) for spline in splines)])
        final = max(beats[-1].spline.kinks(sign), default=0.0)
        self.permitted = 1.1 * max(min(sizes.max(), 3 * final), 0.1 / scale)
        self.forbidden = float(np.clip(-1.1 * sizes.min(), 0.35 * self.permitted, 0.8 * self.permitted))

    @property
    def limits(self) -> Range:
        return self._limits(self.permitted, self.forbidden)

    def _limits(self, permitted: float, forbidden: float) -> Range:
        return (-forbidden, permitted) if self.sign > 0 else (-permitted, forbidden)

    def draw(self, picture: Picture, beat: Beat, across: Range) -> None:
        limits = self._limits_for(beat)
        picture.magnify("kinks", across, limits)
        stretched = length(self.across) / length(across)
        picture.notes["kinks"] = magnified(stretched, length(self.limits) / length(limits))
        edge = limits[0] if self.sign > 0 else limits[1]
        picture.layers |= {
            "forbidden": ([across[0]], [across[1]], [0.0], [edge]),
            "forbidden_text": ([across[0]], [0.72 * edge], [f" not allowed: {self.wrong_way} bends"]),
            **self.moving(beat.spline, across),
        }
        if beat.proposal:
            picture.layers["kinks_proposal"] = self._bars(beat.proposal, across, 2.2, wrong=False)
        judged = beat.proposal or (None if beat.step.feasible else beat.spline)
        if judged:
            picture.layers["kinks_wrong"] = self._bars(judged, across, 2.2, wrong=True)
        flat = {"add": "kink_entering", "part": "kink_flat", "drop": "kink_leaving"}.get(beat.name)
        if flat and len(changed := beat.step.changed) <= 150:
            picture.layers[flat] = (changed, np.zeros(len(changed)))

    def moving(self, spline: Spline, across: Range) -> Layers:
        left, right, bottom, top = self._bars(spline, across, 1)
        few = len(top) <= 40
        return {"kinks": (left, right, bottom, top), "kink_tips": ((left + right) / 2, top) if few else ((),)}

    def _bars(
        self, spline: Spline, across: Range, width: float, wrong: bool | None = None
    ) -> tuple[Array, ...]:
        """Of all kinks, or only of those that are, or are not, on the wrong side."""
        nodes, kinks = np.array(spline.nodes), np.array(spline.kinks(1))
        gaps = np.diff(nodes)
        half = width * np.minimum(0.008 * length(across), 0.2 * np.minimum(gaps[:-1], gaps[1:]))
        chosen = np.arange(len(kinks)) if wrong is None else np.flatnonzero((self.sign * kinks < 0) == wrong)
        chosen = chosen[evenly(len(chosen), MOST_BARS)]
        places, half = nodes[1:-1][chosen], half[chosen]
        return places - half, places + half, np.zeros(len(chosen)), kinks[chosen]

    def _limits_for(self, beat: Beat) -> Range:
        """The run's own, unless the bars that the beat is about would be too short, or all too long."""
        step = beat.step
        if step.kind == "drop" and step.before and step.proposal:
            knot = step.before.nodes.index(step.changed[0]) - 1
            size = -step.proposal.kinks(self.sign)[knot]
            if step.fraction > 0:
                size = min(size, step.before.kinks(self.sign)[knot])
        else:
            sizes = np.array((beat.proposal or beat.spline).kinks(self.sign))
            if not (beat.proposal or not step.feasible) or not (sizes < 0).any():
                return self.limits
            size = -float(np.median(sizes[sizes < 0]))
            if size > self.forbidden:
                return self._limits(3 * size, 3 * size)
        if size <= 0 or size >= LEAST_HEIGHT * length(self.limits):
            return self.limits
        return self._limits(0.6 * TALLEST * size, 0.4 * TALLEST * size)
