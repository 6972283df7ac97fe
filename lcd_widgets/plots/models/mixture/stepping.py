"""The scenes that replay a mixture's EM, and the M-step of one component."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ....fits.mixture import MixtureSolution
from ....fits.solution import Solution
from ....inference.diagnosis.alternatives import gaussian_mixture
from ....solver.measures.measure import quietly
from ....solver.mixture import em
from ....solver.sample import Sample
from ....solver.spline import Array, Spline
from ....solver.steps import Step
from ...drawing import thinning
from ...drawing.scales import extent, padded
from ...drawing.scene import Layers, Picture, Scene, Story
from ...drawing.words import Places, listed, percent
from ...stepping import panels as common
from ...stepping.m_steps import InnerReplay
from ...stepping.narration import counted_values
from ...stepping.progress import Progress
from ...stepping.replay import Playback, Replay, Truth
from ...stepping.terms import TERMS
from . import narration, panels

MOST_MARKS = 150  # values that get a bar of shares
MOST_BINNED = 3000  # points that stand for a large sample in the coloured histogram


class ComponentReplay(InnerReplay):
    """An ordinary active-set run, on one component's shares."""

    def __init__(self, solution: Solution, iteration: int, k: int) -> None:
        super().__init__(solution)
        self.iteration, self.k = iteration, k

    def narrator(self) -> narration.ComponentNarrator:
        return narration.ComponentNarrator(Places(self.setting.scale), self.iteration, self.k)

    def _outer_points(self) -> Array:
        """Where a component has hardly any share, its log-density plunges."""
        return self.sample.points[self.sample.weights > 0.01 * self.sample.weights.max()][[0, -1]]

    def _set_density_axes(self, scene: Scene) -> None:
        super()._set_density_axes(scene)
        scene.extras["labels"] = dict.fromkeys(("histogram", "ecdf"), f"shares of component {self.k + 1}")


class MixtureReplay(Playback):
    solution: MixtureSolution

    def __init__(self, solution: Solution) -> None:
        super().__init__(solution)
        self.sample: Sample = solution.data
        self.iterations, self.parts = self.steps[-1].count, len(self.steps[-1].parts)

    def part_of(self, step: Step) -> int:
        return step.parts.index(step.spline) if step.kind == "maximise" else 0

    def m_step(self, iteration: int, part: int = 0) -> Replay:
        outer = next(step for step in self.steps if step.count == iteration)
        return ComponentReplay(self.solution.m_step(outer, part, trace=True), iteration, part)

    def first_m_steps(self, most: int) -> dict[int, Replay]:
        chosen = [(index, step) for index, step in enumerate(self.steps) if step.kind == "maximise"]
        return {index: self.m_step(step.count, self.part_of(step)) for index, step in chosen[:most]}

    @quietly
    def scene(self, label: str = "x", truth: Truth | None = None) -> Scene:
        scene = self._stage(label)
        if truth:
            x = np.linspace(*self.across, 300)
            scene.fix({"true_density": (x, truth.pdf(x))})
        progress, shares_before = Progress(scene, self.steps), None
        for index, step in enumerate(self.steps):
            picture = Picture(
                dict(progress.at(index)), calm=("density", "curve" if step.kind == "maximise" else "shares")
            )
            if step.kind == "start":
                story = self._draw_start(picture, step)
            elif step.kind == "maximise":
                story = self._draw_refit(picture, step, self.steps[index - 1].objective)
            else:
                shares = self._draw_shares(picture, step.parts, range(self.parts))
                self._draw_parts(picture, step.parts)
                story = narration.end(step, _masses(step.parts), self.solution.options["n_components"])
                if step.kind == "expect":
                    story, shares_before = self._point_out(picture, shares, shares_before), shares
            counter = ["iteration", step.count, self.iterations]
            scene.frame(index, *story, picture, kind=step.kind, line=step.kind, counter=counter)
        self.ask_and_answer(scene)
        return scene

    def question(self) -> tuple[Story, Picture]:
        return (
            f"Which groups hide in {counted_values(self.solution.size)}?",
            "We want a mixture: a sum of components, one for each group. No component's logarithm may bend upward.",
        ), Picture(calm=("density", "shares"))

    def answer(self) -> tuple[Story, Picture]:
        parts = self.steps[-1].parts
        peaks = listed([self.at(part.nodes[np.argmax(part.values)]) for part in parts])
        story = "The fit has one group", f"It peaks at {peaks}."
        if len(parts) > 1:
            shares = listed([percent(mass) for mass in _masses(parts)])
            story = f"The groups hold {shares} of the values", f"They peak at {peaks}."
        return story, Picture(calm=("density", "gaussian"))

    def _stage(self, label: str) -> Scene:
        sample, count = self.sample, self.parts
        self.marks, self.at = thinning.landmarks(sample, MOST_MARKS), Places(sample.spread)
        views = [
            [panels.density(count)],
            [panels.gaussian(count)],
            [panels.shares(count, 6 if len(self.marks) <= 60 else 3)],
            [panels.curves(count), *common.progress()],
        ]
        scene = Scene(views, label)
        scene.extras |= {"listing": narration.LISTING, "terms": TERMS | narration.TERMS}
        self.across = padded(sample.points[0], sample.points[-1], 0.03)
        self.grid = np.union1d(np.linspace(*self.across, 240), thinning.landmarks(sample, 60))
        self.bars = thinning.histogram(sample, self.solution.size.n, 2 if len(sample.points) > 15 else 1)
        self.binned = gathered(sample, MOST_BINNED)
        peaks = [
            math.exp(max(part.values)) for step in (self.steps[0], self.steps[-1]) for part in step.parts
        ]
        self.top = 1.18 * max(self.bars[3].max(), min(max(peaks), 2 * self.bars[3].max()))
        lowest = extent(self.solution.curve_of(self.steps[-1])(self.marks))[0]
        self.heights = padded(
            max(lowest, math.log(self.top) - 12) - 2, math.log(max(self.top, *peaks)) + 0.5, 0.05
        )
        for name in ("density", "gaussian"):
            scene.axes(name, self.across, (0, self.top))
        scene.axes("shares", self.across, (-0.03, 1.15))
        scene.axes("curve", self.across, self.heights)
        densities = gaussian_mixture(sample, count, self.grid)
        scene.fix({"all_bars": self.bars, "gaussian_sum": (self.grid, densities.sum(axis=0))})
        for k, density in enumerate(densities):
            scene.fix(named(f"gaussian{k}", k, self.grid, density, self.top))
        return scene

    def _density(self, part: Spline) -> tuple[Array, Array]:
        """With the drops to zero at the ends of its support."""
        x = np.union1d(self.grid[(self.grid > part.nodes[0]) & (self.grid < part.nodes[-1])], part.nodes)
        return np.r_[x[0], x, x[-1]], np.r_[0, np.minimum(np.exp(part(x)), 3 * self.top), 0]

    def _draw_parts(self, picture: Picture, parts: em.Parts, only: int | None = None) -> None:
        for k, part in enumerate(parts):
            if only in (None, k):
                picture.layers |= named(f"part{k}", k, *self._density(part), self.top)
                picture.layers[f"knots{k}"] = (part.knots, part.values)
            picture.layers[f"log{k}"] = thinning.outline(part, self.grid, self.heights)
        if only is None:
            knots = np.concatenate([part.knots for part in parts])
            ends = np.ravel([part.domain for part in parts]) + 1e-5 * np.ptp(self.across) * np.tile(
                [-1, 1], len(parts)
            )
            x = np.unique(np.r_[self.grid, knots, ends])
            picture.layers["sum"] = (x, np.minimum(sum(np.exp(part(x)) for part in parts), 3 * self.top))

    def _draw_shares(self, picture: Picture, parts: em.Parts, in_histogram: Any) -> Array:
        """Returns the marked values' posteriors."""
        shares = em.expect(Sample(self.marks, 0 * self.marks), parts).posteriors
        for k, top in enumerate(shares.cumsum(axis=0)):
            picture.layers[f"share{k}"] = (self.marks, top - shares[k], self.marks, top)
        left, right, floor, heights = self.bars
        bar = right[:-1].searchsorted(self.binned.points)
        held = em.expect(self.binned, parts).posteriors * self.binned.weights
        totals = np.array([np.bincount(bar, each, len(left)) for each in held])
        for k in in_histogram:
            ceiling = floor + heights * np.nan_to_num(totals[k] / totals.sum(axis=0))
            picture.layers[f"bars{k}"], floor = (left, right, floor, ceiling), ceiling
        return shares

    def _draw_start(self, picture: Picture, step: Step) -> Story:
        self._draw_parts(picture, step.parts)
        picture.layers |= {
            "histogram": self.bars,
            "unshared": (self.marks, 0 * self.marks, self.marks, 0 * self.marks + 1),
        }
        return narration.start(_masses(step.parts))

    def _point_out(self, picture: Picture, shares: Array, before: Array | None) -> Story:
        """The value at which the E-step shows best."""
        if before is None:
            j = int(shares.max(axis=0).argmin())
            k = int(shares[:, j].argmax())
            story = narration.first_shares(self.at(self.marks[j]), k, shares[k, j])
        else:
            change = np.abs(shares - before).round(9)
            k, j = divmod(int(change.argmax()), len(self.marks))
            story = narration.later_shares(self.at(self.marks[j]), k, before[k, j], shares[k, j])
            cuts, moved = before.cumsum(axis=0)[:-1], change.max(axis=0) >= 0.01
            picture.layers["share_before"] = (np.tile(self.marks[moved], len(cuts)), cuts[:, moved].ravel())
            if not moved.any():
                return story
        picture.layers["pointed"] = ([self.marks[j]], [1.08])
        return story

    def _draw_refit(self, picture: Picture, step: Step, objective_before: float) -> Story:
        k, old = self.part_of(step), step.before
        assert old
        self._draw_shares(picture, step.parts_before, [k])
        self._draw_parts(picture, step.parts, only=k)
        picture.layers[f"part{k}_before"] = self._density(old)
        picture.layers[f"log{k}_before"] = thinning.outline(old, self.grid, self.heights)
        mass_before, mass = _masses([old, step.spline])
        return narration.refit(k, mass_before, mass, step.objective - objective_before)


def gathered(sample: Sample, most: int) -> Sample:
    """Each of a few values takes the weight of those since the one before."""
    points = thinning.landmarks(sample, most)
    return Sample(points, np.diff(sample.cdf_at(points), prepend=0))


def _masses(parts: em.Parts) -> list[float]:
    return list(map(em.mass_of, parts))


def named(layer: str, k: int, x: Array, density: Array, top: float) -> Layers:
    """A component's curve, with its number over its peak."""
    peak = density.argmax()
    return {
        layer: (x, density),
        f"{layer}_name": ([x[peak]], [min(density[peak] + 0.06 * top, 0.95 * top)], [str(k + 1)]),
    }
