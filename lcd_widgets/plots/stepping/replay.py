"""The scene that replays an active-set run.

`Replay.scene` is the way through: `stage` sets axes that hold the whole run; then each beat (see `beats`)
gets a `picture`, and a sentence from the narrator; last, the run is put between a question and its answer.
The curve and the density are drawn here, and the other figures by `gains`, `kinks`, `closeup` and `plane`.
A model changes what differs for it in a subclass, in `plots.models`.
"""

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
from ..drawing.scales import extent, padded
from ..drawing.scene import Layers, Picture, Range, Scene, Story
from ..drawing.words import Places
from . import closeup, listings, panels, strip, tools
from .beats import Beat, beats_of
from .gains import Gains
from .kinks import Kinks
from .magnifying import length, magnified, widened, window
from .narration import Narrator, counted_values
from .plane import Plane, planes_of
from .progress import Progress
from .terms import TERMS

MOST_MARKS = 150  # more knots than this would hide the curve
ROUGH = 1e-5  # a gradient above which a curve is not yet the best on its knots
# For a kind of step, the figure that gives its reason.
COMPANIONS = {
    **dict.fromkeys(("add", "optimal", "stopped"), "gain"),
    **dict.fromkeys(("newton", "drop", "unconstrained", "prune"), "kinks"),
}
LEVELLED = "levelled: the fit is rough"


class Truth(Protocol):
    """The distribution that simulated data came from."""

    @property
    def pdf(self) -> Callable[[Array], Array]: ...
    @property
    def cdf(self) -> Callable[[Array], Array]: ...


class Playback:
    """What the screen needs of any traced run."""

    iterations = 0  # that have M-steps to open,
    parts = 1  # and the M-steps in each

    def __init__(self, solution: Solution) -> None:
        self.solution, self.steps = solution, solution.steps

    def scene(self, label: str = "x", truth: Truth | None = None) -> Scene:
        """All frames of the run. `label` names the x axis."""
        raise NotImplementedError

    def question(self) -> tuple[Story, Picture]:
        """What the run is for, in the data's terms, and what to draw over its first frame."""
        raise NotImplementedError

    def answer(self) -> tuple[Story, Picture]:
        """What it has found, and what to draw over its last frame."""
        raise NotImplementedError

    @quietly
    def ask_and_answer(self, scene: Scene) -> None:
        """Put the question before the frames and the answer after them, on copies of the first and the last."""
        question = scene.retold(scene.frames[0], *self.question(), strip.CONSTRAINTS, line="question")
        (headline, text), picture = self.answer()
        if not self.solution.converged:
            text += " But this fit has not converged."
        answer = scene.retold(scene.frames[-1], (headline, text), picture, line="answer")
        scene.frames = [question, *scene.frames, answer]

    def result(self, label: str, truth: Truth | None) -> Scene:
        """For a fit that has no trace yet: its last step alone."""
        scene = self.scene(label, truth)
        last = scene.frames[-1] | {"title": "The new fit", "text": "The steps that lead to it will follow."}
        scene.frames = [last]
        return scene

    def part_of(self, step: Step) -> int:
        """Which of its iteration's M-steps goes with this step."""
        return 0

    def m_step(self, iteration: int, part: int = 0) -> Replay:
        """The replay of the active-set run inside an iteration of EM."""
        raise NotImplementedError

    def first_m_steps(self, most: int) -> dict[int, Replay]:
        """By the positions of their steps."""
        return {}


class Replay(Playback):
    """Frames for the steps of an active-set run on a log-density.

    Axes are set once, to hold the whole run. A frame changes them only if they would hide its event.
    """

    long = False  # a long run counts iterations instead of steps
    large = "curve"  # the calm view's large figure
    overview = "density"  # its companion, where no other gives the reason for a step
    has_planes = True  # its moves are on fixed knots, and its objective is concave
    knots_at_data = True  # or else anywhere
    fixed_span: Range | None = None
    anchor: Replay | None = None  # another replay, whose heights this one keeps

    def __init__(self, solution: Solution) -> None:
        super().__init__(solution)
        self.setting = solution.setting()
        self.n = solution.size.n
        self.reference = solution.reference
        self.textbook = solution.method == "textbook"

    @property
    def sample(self) -> Sample:
        return self.solution.data

    @cached_property
    def shown(self) -> list[int]:
        """The steps that get frames."""
        return thinning.frames(len(self.steps), len(self.sample.points))

    @cached_property
    def beats(self) -> list[Beat]:
        return [beat for index in self.shown for beat in beats_of(self.steps, index)]

    @cached_property
    def planes(self) -> dict[int, Plane]:
        """For each move that has one, by its position: the map of the score over the curves on its knots."""
        moves = sorted({beat.index for beat in self.beats if beat.proposal})
        return planes_of(self.setting, self.steps, moves) if self.has_planes else {}

    def question(self) -> tuple[Story, Picture]:
        return (
            f"What density lies behind {counted_values(self.solution.size)}?",
            "We want the likeliest one under one constraint: its logarithm, the log-density, never bends upward.",
        ), Picture(calm=(self.large, self.overview))

    def answer(self) -> tuple[Story, Picture]:
        at = Places(self.setting.scale)
        spline = self.solution.spline
        low, high = self.solution.law.quantile(np.array([0.05, 0.95]), np.array([0.95, 0.05]))
        return (
            f"The density is highest at {at(spline.nodes[np.argmax(spline.values)])}",
            f"Nine tenths of it lie between {at(low)} and {at(high)}. There was no bin width or bandwidth to choose.",
        ), Picture(calm=(self.large, self.overview))

    def narrator(self) -> Narrator:
        return Narrator(Places(self.setting.scale), textbook=self.textbook)

    def listing(self) -> listings.Listing:
        return listings.PRUNING if self.steps[0].kind == "unconstrained" else listings.LOG_CONCAVE

    def panels(self) -> list[list[View]]:
        """Row by row. Bends stand under their curve, and H under the area that it equals."""
        return [
            [panels.curve("Log-density", "log-density"), panels.SLOPE],
            [panels.DENSITY, panels.CDF, panels.GAP, panels.CLOSEUP],
            [panels.KINKS, *self._plane_view(), *panels.progress(long=self.long)],
            panels.gain("H"),
        ]

    def _plane_view(self) -> list[View]:
        return [panels.PLANE] if self.has_planes else []

    def span(self) -> Range:
        return self.fixed_span or self._own_span()

    def _own_span(self) -> Range:
        return self.sample.points[0], self.sample.points[-1]

    @quietly
    def stage(self, label: str, truth: Truth | None, views: list[list[View]] | None = None) -> Scene:
        """A scene with its axes and the data, but no frames yet."""
        scene = Scene(views or self.panels(), label)
        scene.extras |= {"listing": self.listing(), "terms": TERMS}
        if self.anchor:
            self.anchor.stage(label, None)
        self.words = self.narrator().words
        sign, scale = self.setting.sign, self.setting.scale
        self.grid = self._grid()
        self.across = padded(*self.span(), 0.03)
        self._drawn: dict[int, Layers] = {}
        self._set_curve_axes(scene)
        self._set_density_axes(scene)
        self.gains = Gains(self.beats, self._gain, self._grid_over, self.across, sign, scale)
        self.gains.set_axes(scene)
        self.kinks = Kinks(self.beats, sign, self.across, scale, self.words.wrong_way)
        scene.axes("kinks", self.across, self.kinks.limits)
        for view in ("closeup", "plane"):
            scene.axes(view, self.across, (-1, 1))
        if truth:
            scene.fix(self._truth(truth))
        return scene

    def scene(self, label: str = "x", truth: Truth | None = None) -> Scene:
        scene = self.stage(label, truth)
        numbers = [step.count for step in self.steps] if self.long else None
        progress = Progress(scene, self.steps, numbers)
        narrator = self.narrator()
        for beat in self.beats:
            picture = self.picture(beat)
            picture.layers |= progress.at(beat.index if beat.moved else beat.index - 1)
            counter = ["iteration", beat.step.count, self.steps[-1].count] if self.long else None
            title, text = narrator.tell(beat)
            scene.frame(
                beat.index, title, text, picture, kind=beat.step.kind, line=beat.name, counter=counter
            )
        self.ask_and_answer(scene)
        return scene

    @quietly
    def picture(self, beat: Beat) -> Picture:
        """All figures for one beat, with the choice of those that prove its sentence, and its tool.

        Call it for the beats in their order, since H's axis is kept for as long as it serves.
        """
        picture = Picture(calm=(self.large, COMPANIONS.get(beat.step.kind, self.overview)))
        near = window(beat.own, self.across)
        waiting = not (beat.settled or self.long)  # H has no say until the curve is the best on its knots
        lens = closeup.lens_for(beat, self.span())
        self._draw_curves(picture, beat)
        self.kinks.draw(picture, beat, near)
        self.gains.draw(picture, beat, waiting=waiting)
        areas = [] if waiting else self._area_views(picture, beat)
        closeup.draw(picture, beat, lens, self.across, self.heights)
        if closeup.is_needed(lens, beat, self.across, self.heights):
            picture.focus.append("closeup")
            picture.accompany("kinks" if beat.step.kind in ("drop", "prune") else "closeup")
        elif beat.name == "add":
            picture.focus += areas
        if length(near) < length(self.across):
            picture.layers["window"] = ([near[0]], [near[1]], *([end] for end in self.heights))
        if beat.step.before and beat.proposal and beat.proposal.nodes == beat.step.before.nodes:
            ends = [self._moving(spline, near, lens) for spline in (beat.step.before, beat.proposal)]
            picture.tool = tools.scrub(beat, ends, self.words)
        elif not waiting:
            picture.tool = tools.probe(beat, *self.gains.curve(beat), self.words, areas)
            if picture.tool:
                picture.tool["summed"] = self.gains.summed(beat)
        if plane := self.planes.get(beat.index):
            self._draw_plane(picture, beat, plane, near)
        else:
            picture.notes["plane"] = "this step has no map"
        return picture

    def _draw_plane(self, picture: Picture, beat: Beat, plane: Plane, near: Range) -> None:
        """Show the move on its map, and let the viewer drag the curve there."""
        plane.draw(picture, beat, self.words.right_way, self.narrator().places_for(beat.own))
        picture.accompany("plane")
        tool = picture.tool or {"kind": "none"}
        if "keys" in tool and len(plane.knots) == 2:
            for key, end in zip(tool["keys"], filter(None, (beat.step.before, beat.proposal)), strict=True):
                key["plane_now"] = plane.point(end)
        corners = [self._moving(corner, near, None) for corner in plane.corners]
        picture.tool = tool | tools.drag(plane, corners, self.words)

    def _area_views(self, picture: Picture, beat: Beat) -> list[str]:
        """The solver's H is zero at every knot, but the area is only for the best curve on those knots.

        For a rougher one, H is the area of the gap less its mean on each piece, which the CDFs do not show.
        """
        if self.setting.newton(beat.judged).residual < ROUGH:
            return self.gains.area_view(picture)
        picture.notes["gap"] = "; ".join(filter(None, [picture.notes["gap"], LEVELLED]))
        return ["gap"]

    def _grid(self) -> Array:
        """Where curves are evaluated: at even steps, at the data, and at knots, so that bends stay sharp."""
        final = self.steps[-1].spline.knots
        knots = np.unique([knot for index in self.shown for knot in self.steps[index].changed[:20]])
        parts = (
            np.linspace(*self.span(), 200),
            thinning.landmarks(self.sample, 160),
            knots[thinning.evenly(len(knots), 100)],
            final[thinning.evenly(len(final), 60)],
        )
        return np.unique(np.clip(np.concatenate(parts), *self.span()))

    def _grid_over(self, across: Range) -> Array:
        """The run's grid, made fine enough for a window."""
        if across == self.across:
            return self.grid
        points = self.sample.points
        inside = points[points.searchsorted(across[0]) : points.searchsorted(across[1])]
        more = np.r_[np.linspace(*across, 80), inside[thinning.evenly(len(inside), 80)]]
        return np.union1d(self.grid, np.clip(more, *self.steps[0].spline.domain).clip(self.reference.lower))

    def _gain(self, spline: Spline, t: Array) -> Array:
        return self.setting.gain(spline, t)

    def _set_curve_axes(self, scene: Scene) -> None:
        """Hold the final curve whole, and as much of the others as leaves it half of the height."""
        final = self.steps[-1].spline
        splines = [spline for beat in self.beats for spline in (beat.spline, beat.proposal) if spline]
        low, high = extent(final(self.grid))
        if self.setting.sign < 0:  # where no row lies, a log-density may plunge
            low = max(low, min(high - 8, extent(final(self._outer_points()))[0]))
        at_ends = [spline(self.grid[[0, -1]]) for spline in splines]
        lowest, highest = extent(*at_ends, *(spline.values[1:-1] for spline in splines))
        room = max(high - low, 2) / 2
        low, high = max(min(low, lowest), low - room), min(max(high, highest), high + room)
        self.heights = padded(min(low, high - 1), high, 0.12)
        if self.anchor:
            self.heights = self.anchor.heights[0] - 3, self.anchor.heights[1] + 0.5
        scene.axes("curve", self.across, strip.axis(self.heights), floor=self.heights[0])
        low, high = extent(final.slopes(), [0.0])
        self.slopes = padded(low - 0.2 / self.setting.scale, high + 0.2 / self.setting.scale, 0.15)
        scene.axes("slope", self.across, self.slopes)
        self.marks = self._marks()
        scene.fix({"zero": ([0.0],)})

    def _outer_points(self) -> Array:
        return self.sample.points[[0, -1]]

    def _marks(self) -> Array:
        return thinning.landmarks(self.sample, 400)

    def _set_density_axes(self, scene: Scene) -> None:
        """Hold the histogram and the final density, but let no narrow peak flatten the rest."""
        bars = thinning.histogram(self.sample, self.n)
        marks = thinning.landmarks(self.sample, 600)
        scene.fix({"histogram": bars, "ecdf": thinning.staircase(marks, self.sample.cdf_at(marks))})
        densities = [self._distribution(self.steps[index].spline)["density"][1] for index in self.shown]
        peaks = [extent(density)[1] for density in densities]
        needed = max(bars[3].max(), min(peaks[-1], 4 * bars[3].max()))
        self.top = 1.08 * max(needed, min(max(peaks), 1.5 * needed))
        self.top = 1.3 * self.anchor.top if self.anchor else self.top
        scene.axes("density", self.across, (0, self.top))
        scene.axes("cdf", self.across, (-0.03, 1.05))

    def _truth(self, truth: Truth) -> Layers:
        x = np.linspace(*self.across, 300)
        density = truth.pdf(x)
        curve = np.log(density) - self.reference.log_density(x)
        return {"true_curve": (x, curve), "true_density": (x, density), "true_cdf": (x, truth.cdf(x))}

    def _density(self, spline: Spline) -> tuple[Array, Array]:
        # A wild proposal must not overflow: exp(60) is far off any axis, and fits in single precision.
        return self.grid, np.exp(np.minimum(spline(self.grid) + self.reference.log_density(self.grid), 60))

    def _distribution(self, spline: Spline) -> Layers:
        """Density and CDF on the grid. They are kept, because several beats show one spline."""
        if id(spline) not in self._drawn:
            cdf = np.exp(Measure(spline, self.reference).log_cdf(self.grid))
            self._drawn[id(spline)] = {"density": self._density(spline), "cdf": (self.grid, cdf)}
        return self._drawn[id(spline)]

    def _moving(self, spline: Spline, near: Range, lens: closeup.Lens | None) -> dict[str, Any]:
        """What follows the viewer's hand between a curve and its proposal. Nothing is cut, so the two blend."""
        whole = padded(*self.heights, 1e3)
        layers: dict[str, Any] = {
            "curve": thinning.corners(spline, self.grid, whole),
            "slope": thinning.slope_outline(spline, self.grid, padded(*self.slopes, 1e3)),
            "density": self._density(spline),
            **self.kinks.moving(spline, near),
        }
        if len(knots := spline.nodes[1:-1]) <= MOST_MARKS:
            layers["knots"] = (knots, np.clip(spline(knots), *whole))
        if lens:
            layers["closeup"] = (lens.x, lens.height(spline))
            layers["closeup_knot"] = (lens.x[1:2], layers["closeup"][1][1:2]) if len(lens.x) == 3 else ((),)
        return layers

    def _changes(self, beat: Beat) -> dict[str, list[float]]:
        """The knots to mark on the curve, by their role."""
        role = {"add": "entering", "drop_proposal": "offending", "part": "flat"}.get(beat.name, "leaving")
        return {role: list(beat.step.changed)}

    def _draw_curves(self, picture: Picture, beat: Beat) -> None:
        """The curve with its past and its proposal. The axes widen if a knot of this beat lies beyond them."""
        layers = picture.layers
        heights = self.heights
        layers |= self._distribution(beat.spline)
        across = widened(self.across, [*beat.places, *filter(np.isfinite, beat.step.changed)])
        for role, places in self._changes(beat).items():
            if 0 < len(places) <= MOST_MARKS:
                owner = beat.proposal if role == "offending" else beat.before if role == "leaving" else None
                layers[role] = (places, (owner or beat.spline)(places))
                across = widened(across, places)
                if role != "offending":  # a proposal that far off is left to the close-up
                    heights = widened(heights, list(filter(np.isfinite, layers[role][1])))
                if len(places) <= 8:
                    layers["entering_guide" if role == "entering" else "leaving_guide"] = (places,)
        grid = self.grid if across == self.across else np.union1d(self.grid, np.linspace(*across, 100))
        self._draw_strip(picture, beat, across, heights)
        for suffix, spline in (("", beat.spline), ("_before", beat.before), ("_proposal", beat.proposal)):
            if spline:
                layers["curve" + suffix] = thinning.outline(spline, grid, heights)
                layers["slope" + suffix] = thinning.slope_outline(spline, self.grid, self.slopes)
        if beat.proposal:
            x, density = self._density(beat.proposal)
            layers["density_proposal"] = (x, np.minimum(density, 3 * self.top))
        if len(knots := beat.spline.nodes[1:-1]) <= MOST_MARKS:
            layers["knots"] = (knots, beat.spline(knots))

    def _draw_strip(self, picture: Picture, beat: Beat, across: Range, heights: Range) -> None:
        """Under a curve that has these axes."""
        if (across, heights) != (self.across, self.heights):
            picture.magnify("curve", across, strip.axis(heights), floor=heights[0])
            picture.notes["curve"] = magnified(length(self.across) / length(across), 1) or "axes widened"
        changes = self._changes(beat)
        picture.layers |= strip.layers(beat.spline, changes, self.marks, self.knots_at_data, across, heights)
