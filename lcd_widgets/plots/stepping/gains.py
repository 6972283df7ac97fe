"""H(t), the rate at which a bend at t raises the score, and the area that it equals.

H is the integral of the gap between the fit's distribution function and the data's, so that gap is read
off H's own slope. The player shades it up to a t of the viewer's choice (see probe.js).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...solver.spline import Array, Spline
from ..drawing.scales import SignedLog, extent, padded
from ..drawing.scene import Picture, Range, Scene
from .beats import Beat
from .magnifying import length, magnified, window

HEADROOM = 1.35  # above the peak, for its marker
LEAST_PEAK = 0.3  # the share of the positive axis below which a peak gets a new one
WIDE_GAP = 0.08  # a gap between distribution functions that can be seen without magnifying it


class Gains:
    """Draws H for each beat of one run, on axes that follow its peak down as the run converges."""

    def __init__(
        self,
        beats: Sequence[Beat],
        gain: Callable[[Spline, Array], Array],
        grid_over: Callable[[Range], Array],
        across: Range,
        sign: int,
        scale: float,
    ) -> None:
        """`gain` gives H, or NaN where no knot can go. `sign` is that of a permitted kink."""
        self.gain = gain
        self.grid_over, self.across = grid_over, across
        self.sign, self.scale = sign, scale
        self._curves: dict[int, tuple[Array, Array]] = {}
        self._axes: tuple[Range, Range] | None = None
        self._peak = 0.0
        for beat in sorted(beats, key=lambda beat: not beat.coming):
            self.curve(beat)
        low, high = extent(*(heights for _, heights in self._curves.values()))
        size = max(-low, high, 1e-6 * scale)
        peaks = [max(beat.coming.gains) for beat in beats if beat.coming]
        self.largest = HEADROOM * max(peaks, default=high)
        self.stretch = SignedLog(float(np.clip(min(peaks, default=size) / 3, size / 1e5, size / 10)))
        self._log_limits = padded(*extent(self.stretch([low, high, -size / 10, size / 10])), 0.1)

    def set_axes(self, scene: Scene) -> None:
        scene.axes("log_gain", self.across, self._log_limits, ticks=self.stretch.ticks(*self._log_limits))
        for view in ("gain", "gap"):
            scene.axes(view, self.across, (-1, 1))

    def curve(self, beat: Beat) -> tuple[Array, Array]:
        """Places and H there. The places hold the knots, where H is zero, and the peaks that matter."""
        spline = beat.judged
        if id(spline) not in self._curves:
            t = self.grid_over(window(beat, self.across) if beat.coming else self.across)
            marks = np.r_[spline.knots[:150], beat.places[:150] if beat.coming else []]
            if beat.coming:
                marks = np.r_[marks, max(zip(beat.coming.gains, beat.coming.changed, strict=True))[1]]
            t = np.union1d(t, marks[(marks > t[0]) & (marks < t[-1])])
            heights = self.gain(spline, t)
            self._curves[id(spline)] = t, np.where(np.abs(heights) < 1e-14 * self.scale, 0.0, heights)
        return self._curves[id(spline)]

    def draw(self, picture: Picture, beat: Beat, *, waiting: bool) -> None:
        """While H is `waiting` for the curve to settle, it is faint and keeps its axes."""
        t, heights = self.curve(beat)
        known = np.nan_to_num(heights)
        if not (waiting and self._axes):
            self._axes = self._axes_for(beat, t, heights)
            self._peak = 0.0 if beat.name == "optimal" else max(float(known.max()), 0.0)
        across, limits = self._axes
        picture.magnify("gain", across, limits, peak=self._peak)
        stretched = length(self.across) / length(across)
        picture.notes["gain"] = magnified(stretched, self.largest / limits[1])
        marks: dict[str, Any] = {"": (t, heights)}
        if len(knots := beat.judged.nodes[1:-1]) <= 150:
            marks["_knots"] = (knots, np.zeros(len(knots)))
        if waiting:
            picture.faint += ["gain", "log_gain"]
            picture.notes["gain"] = picture.notes["gap"] = (
                "counts again once the curve is the best on its knots"
            )
        elif beat.coming:
            role = "_entering" if beat.name == "add" else "_next"
            places = np.sort(beat.coming.changed)
            marks[role] = (places, self.gain(beat.judged, places))
        elif beat.name != "optimal" and known.max() > 0:
            marks["_peak"] = (t[[known.argmax()]], known[[known.argmax()]])
        for name, scaled in (("gain", np.asarray), ("log_gain", self.stretch)):
            picture.layers |= {name + role: (x, scaled(y)) for role, (x, y) in marks.items()}
            if not waiting and self._peak:
                picture.layers[f"{name}_area"] = (t, np.zeros(len(t)), scaled(np.maximum(known, 0)))
        if not waiting:
            self._draw_gap(picture, t, heights, self.summed(beat))

    def _axes_for(self, beat: Beat, t: Array, heights: Array) -> tuple[Range, Range]:
        """The ranges of x and y. The last beat's are kept while its successor's peak shows well on them."""
        across = window(beat, self.across) if beat.coming else self.across
        low, peak = extent(heights[(t >= across[0]) & (t <= across[1])], [0.0])
        if beat.coming:
            peak = max(beat.coming.gains)
        if beat.name == "optimal" or peak <= 0:
            # What the tolerance leaves above zero is no event, and must not look like one.
            depth = max(-low, 100 * max(peak, beat.step.gap * self.scale), 1e-9 * self.scale)
            return across, (-1.1 * depth, 0.35 * depth)
        if self._axes and self._axes[0] == across and LEAST_PEAK < peak / self._axes[1][1] < 1 / 1.2:
            return self._axes
        return across, (float(np.clip(1.1 * low, -2.5 * peak, -0.3 * peak)), HEADROOM * peak)

    def summed(self, beat: Beat) -> Range | None:
        """In a window, the stretch from the entering knot back to one at which H is zero. Its area is the peak."""
        if not beat.coming or length(window(beat, self.across)) >= length(self.across):
            return None
        (place,) = beat.places
        knots = beat.judged.knots
        behind = knots[self.sign * (knots - place) > 0]
        if not len(behind):
            return None
        knot = float(behind[np.abs(behind - place).argmin()])
        return min(knot, place), max(knot, place)

    def _draw_gap(self, picture: Picture, t: Array, heights: Array, summed: Range | None) -> None:
        """The mean of fit's CDF − data's CDF between neighbouring places."""
        across = padded(*summed, 0.5) if summed else self.across
        apart = np.r_[True, np.diff(t) > 1e-6 * length(across)]  # or rounding would decide the slope
        t, heights = t[apart], heights[apart]
        gap = -self.sign * np.diff(heights) / np.diff(t)
        low, high = summed or across
        seen = (t[1:] > low) & (t[:-1] < high)
        size = max(extent(np.abs(gap[seen]))[1], 1e-12)
        picture.layers["gap"] = (t, np.r_[gap, gap[-1:]])
        picture.magnify("gap", across, (-1.15 * size, 1.15 * size))
        picture.notes["gap"] = magnified(length(self.across) / length(across), 1 / (2.3 * size))

    def area_view(self, picture: Picture) -> list[str]:
        """The views that show the area well, best first."""
        x, y = picture.axes["gap"]["x"], picture.axes["gap"]["y"]
        return ["cdf", "gap"] if y[1] > WIDE_GAP and tuple(x) == self.across else ["gap"]
