"""The scene that replays an active-set run."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from ...fits.solution import Solution
from ...solver.measures.measure import Measure, quietly
from ...solver.sample import Sample
from ...solver.spline import Array, Spline
from ...solver.steps import Step
from ..drawing import thinning
from ..drawing.figures import View
from ..drawing.scales import SignedLog, extent, padded
from ..drawing.scene import Layers, Scene
from ..drawing.words import Places
from . import listings, panels
from .narration import Narrator
from .progress import Progress


class Truth(Protocol):
    @property
    def pdf(self) -> Callable[[Array], Array]: ...
    @property
    def cdf(self) -> Callable[[Array], Array]: ...


class Replay:
    """Frames for the steps of an active-set run on a log-density. All axes are set once, to hold every frame."""

    long = False  # a long run counts iterations instead of steps
    iterations = 0  # of those, the ones that have an M-step to open
    fixed_span: tuple[float, float] | None = None
    anchor: Replay | None = None  # another replay, whose heights this one keeps

    def __init__(self, solution: Solution) -> None:
        self.solution, self.setting, self.steps = solution, solution.setting(), solution.steps
        self.n, self.reference = solution.size.n, solution.reference
        self.textbook = solution.method == "textbook"

    @property
    def sample(self) -> Sample:
        return self.solution.data

    @cached_property
    def shown(self) -> list[int]:
        """The steps that get a frame."""
        return thinning.frames(len(self.steps), len(self.sample.points))

    def narrator(self) -> Narrator:
        return Narrator(Places(self.setting.scale), textbook=self.textbook)

    def listing(self) -> listings.Listing:
        return listings.LOG_CONCAVE

    def m_step(self, iteration: int) -> Replay:
        raise NotImplementedError

    def first_m_steps(self, most: int) -> dict[int, Replay]:
        """By the positions of their steps."""
        return {}

    def panels(self) -> list[list[View]]:
        return [
            [panels.curve("Log-density", "log-density"), panels.SLOPE],
            [panels.DENSITY, panels.CDF],
            [panels.gain("H")],
            panels.progress(long=self.long),
        ]

    def span(self) -> tuple[float, float]:
        return self.fixed_span or self._own_span()

    def _own_span(self) -> tuple[float, float]:
        return self.sample.points[0], self.sample.points[-1]

    @quietly
    def stage(self, label: str, truth: Truth | None, views: list[list[View]] | None = None) -> Scene:
        """A scene with its axes and the data, but no frames yet."""
        scene = Scene(views or self.panels(), label)
        scene.extras["listing"] = self.listing()
        if self.anchor:
            self.anchor.stage(label, None)
        self.grid, self.across = self._grid(), padded(*self.span(), 0.03)
        self._drawn: dict[int, Layers] = {}
        self._gains = {index: self._gain_at(index) for index in self.shown}
        self._set_curve_axes(scene)
        self._set_density_axes(scene)
        self._set_gain_axis(scene)
        if truth:
            scene.fix(self._truth(truth))
        return scene

    @quietly
    def layers(self, index: int) -> Layers:
        step = self.steps[index]
        return {**self._curves(step), **self._gain(step, self._judged(index), self._gains[index])}

    def scene(self, label: str = "x", truth: Truth | None = None) -> Scene:
        scene = self.stage(label, truth)
        numbers = [step.count for step in self.steps] if self.long else None
        progress, narrator = Progress(scene, self.steps, numbers), self.narrator()
        for index in self.shown:
            layers = {**self.layers(index), **progress.at(index)}
            step = self.steps[index]
            counter = f"iteration {step.count:,} of {self.steps[-1].count:,}" if self.long else None
            scene.frame(index, *narrator.tell(self.steps, index), layers, kind=step.kind, counter=counter)
        return scene

    def _grid(self) -> Array:
        knots = np.unique([knot for index in self.shown for knot in self.steps[index].changed[:20]])
        parts = (
            np.linspace(*self.span(), 200),
            thinning.landmarks(self.sample, 160),
            knots[thinning.evenly(len(knots), 100)],
            self.steps[-1].spline.knots[thinning.evenly(len(self.steps[-1].spline.knots), 60)],
        )
        return np.unique(np.clip(np.concatenate(parts), *self.span()))

    def _judged(self, index: int) -> Spline:
        """New knots do not move the curve, so their step shows the gain that chose them."""
        return self.steps[index - bool(self.steps[index].gains)].spline

    def _gain_at(self, index: int) -> Array:
        gain = self.setting.gain(self._judged(index), self.grid)
        return np.where(np.abs(gain) < 1e-13 * self.setting.scale, 0.0, gain)

    def _set_curve_axes(self, scene: Scene) -> None:
        """Hold the final curve whole, and as much of the others as leaves it half of the height."""
        final, splines = self.steps[-1].spline, [self.steps[index].spline for index in self.shown]
        low, high = extent(final(self.grid))
        if self.setting.sign < 0:  # where no row lies, a log-density may plunge
            low = max(low, min(high - 8, extent(final(self.sample.points[[0, -1]]))[0]))
        lowest, highest = extent(
            *(spline(self.grid[[0, -1]]) for spline in splines), *(s.values[1:-1] for s in splines)
        )
        room = max(high - low, 2) / 2
        low, high = max(min(low, lowest), low - room), min(max(high, highest), high + room)
        self.heights = padded(min(low, high - 1), high, 0.12)
        if self.anchor:
            self.heights = self.anchor.heights[0] - 3, self.anchor.heights[1] + 0.5
        scene.axes("curve", self.across, self.heights)
        low, high = extent(final.slopes(), [0.0])
        self.slopes = padded(low - 0.2 / self.setting.scale, high + 0.2 / self.setting.scale, 0.15)
        scene.axes("slope", self.across, self.slopes)
        marks = self._marks()
        floor = np.full(len(marks), self.heights[0])
        scene.fix({"rug": (marks, floor, marks, floor + 0.04 * np.ptp(self.heights)), "zero": ([0.0],)})

    def _marks(self) -> Array:
        return thinning.landmarks(self.sample, 400)

    def _set_density_axes(self, scene: Scene) -> None:
        bars = thinning.histogram(self.sample, self.n)
        marks = thinning.landmarks(self.sample, 600)
        scene.fix({"histogram": bars, "ecdf": thinning.staircase(marks, self.sample.cdf_at(marks))})
        peaks = [
            extent(self._distribution(self.steps[index].spline)["density"][1])[1] for index in self.shown
        ]
        needed = max(bars[3].max(), min(peaks[-1], 4 * bars[3].max()))
        self.top = 1.08 * max(needed, min(max(peaks), 1.5 * needed))
        self.top = 1.3 * self.anchor.top if self.anchor else self.top
        scene.axes("density", self.across, (0, self.top))
        scene.axes("cdf", self.across, (-0.03, 1.05))

    def _set_gain_axis(self, scene: Scene) -> None:
        low, high = extent(*self._gains.values())
        size = max(-low, high, 1e-6 * self.setting.scale)
        wanted = [max(self.steps[index].gains) for index in self.shown if self.steps[index].gains]
        self.stretch = SignedLog(float(np.clip(min(wanted, default=size) / 3, size / 1e5, size / 10)))
        limits = padded(*extent(self.stretch([low, high, -size / 10, size / 10])), 0.1)
        scene.axes("gain", self.across, limits, ticks=self.stretch.ticks(*limits))

    def _truth(self, truth: Truth) -> Layers:
        x = np.linspace(*self.across, 300)
        density = truth.pdf(x)
        curve = np.log(density) - self.reference.log_density(x)
        return {"true_curve": (x, curve), "true_density": (x, density), "true_cdf": (x, truth.cdf(x))}

    def _distribution(self, spline: Spline) -> Layers:
        if id(spline) not in self._drawn:
            measure = Measure(spline, self.reference)
            self._drawn[id(spline)] = {
                "density": (self.grid, np.exp(measure.log_density(self.grid))),
                "cdf": (self.grid, np.exp(measure.log_cdf(self.grid))),
            }
        return self._drawn[id(spline)]

    def _curves(self, step: Step) -> Layers:
        layers: dict[str, Any] = dict(self._distribution(step.spline))
        for suffix, spline in (("", step.spline), ("_before", step.before), ("_proposal", step.proposal)):
            if spline:
                layers["curve" + suffix] = thinning.outline(spline, self.grid, self.heights)
                layers["slope" + suffix] = thinning.slope_outline(spline, self.grid, self.slopes)
        if len(knots := step.spline.knots) <= 150:
            layers["knots"] = (knots, step.spline(knots))
        if 0 < len(step.changed) <= 150:
            role = "entering" if step.gains else "leaving"
            layers[role] = (
                step.changed,
                (step.before if step.kind == "merge" and step.before else step.spline)(step.changed),
            )
            if len(step.changed) <= 8:
                layers[f"{role}_guide"] = (step.changed,)
        return layers

    def _gain(self, step: Step, spline: Spline, gain: Array) -> Layers:
        grid, knots = self.grid, step.spline.knots
        if step.gains:
            knots = np.setdiff1d(knots, step.changed)
        height = self.stretch(gain)
        layers: dict[str, Any] = {"gain": (grid, height)}
        if len(knots) <= 150:
            layers["gain_knots"] = (knots, np.zeros(len(knots)))
        gain, height = np.nan_to_num(gain), np.nan_to_num(height)
        if step.kind != "optimal" and gain.max() > 0:
            layers["gain_area"] = (grid, np.zeros(len(grid)), np.maximum(height, 0))
            if step.gains:
                layers["gain_entering"] = (step.changed, self.stretch(step.gains))
            else:
                layers["gain_peak"] = (grid[[gain.argmax()]], [height.max()])
        return layers
