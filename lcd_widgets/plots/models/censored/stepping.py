"""The scenes that replay a fit to censored data, and one M-step of it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ....fits.distribution import Distribution
from ....fits.log_concave import LOG_CONCAVE
from ....fits.solution import Solution
from ....fits.solver_data import pooled_as
from ....solver import active_set
from ....solver.censored import em
from ....solver.measures.measure import quietly
from ....solver.sample import Sample
from ....solver.spline import Array, Spline
from ....solver.steps import Step, run, worth_showing
from ...drawing import thinning
from ...drawing.figures import FIT, Layer, View
from ...drawing.scales import extent, padded, probabilities
from ...drawing.scene import Layers, Picture, Scene, Story
from ...drawing.unconstrained import survival_steps
from ...drawing.words import Places, percent
from ...stepping import listings, panels
from ...stepping.beats import Beat
from ...stepping.magnifying import LEAST_WIDTH, length, widened
from ...stepping.replay import Replay, Truth
from .e_step import SPREAD, EStep
from .m_step import MStepReplay
from .narration import ACCELERATED, EM, CensoredNarrator, among_entrants, changed_knots

SCALED = "fit scaled to the uncured weight"
EM_COMPANIONS = {
    **dict.fromkeys(("maximise", "reduce", "extend"), "curve"),
    **dict.fromkeys(("optimal", "stopped"), "objective"),
}
SURVIVAL = View(
    "survival",
    "Survival",
    "probability",
    (
        *panels.UNCONSTRAINED,
        panels.CURE,
        panels.truth("true_survival"),
        panels.DENSITY_LINE._replace(name="survival"),
        Layer("survival_mark", "circle", FIT, size=14),
    ),
    hint="The share that lies beyond each place, beside the estimate that assumes no shape.",
    wide_margin=True,
)


def span_of(solution: Solution) -> tuple[float, float]:
    """The end points, but not those far beyond the fit's mass, and some of any tail."""
    rows, share = solution.data, 1 - solution.law.cure
    low, high = Distribution(solution.law).ppf(np.array([0.001, 0.999]) * share)
    reach = high - low
    ends = np.clip(
        rows.ends[[0, -1]], min(low - reach, rows.earliest_end), max(high + reach, rows.latest_start)
    )
    tails = np.clip(
        [low, high], ends[0] - 0.2 * (np.ptp(ends) or reach), ends[1] + 0.2 * (np.ptp(ends) or reach)
    )
    left, right, _ = rows.columns()
    far = (left > high) | (right < low)  # all of such a row's weight would be off the axis
    entry = solution.observations.entry
    return extent(
        ends, tails, left[far], right[far], [] if entry is None else [max(entry.min(), low - reach)]
    )


class CensoredReplay(Replay):
    overview = "spread"
    has_planes = False  # the objective is not concave
    knots_at_data = False

    def __init__(self, solution: Solution) -> None:
        super().__init__(solution)
        self.rows = solution.data
        self.long = solution.method == "em" and (len(self.steps) > 1 or not solution.traced)
        self.iterations = self.steps[-1].count if self.long else 0
        self.e_step = EStep(self.rows, solution.observations)
        if self.long:
            self.large, self.overview = "spread", "rows"

    def question(self) -> tuple[Story, Picture]:
        if self.e_step.late:
            return (
                "What if some rows were watched only from a late entry on?",
                "Each line is one row, from its entry. Those whose event came before their entry were never seen. "
                "We want the share that lies beyond each place.",
            ), Picture(calm=(self.large, "rows"))
        return (
            "What if values are known only to lie in intervals?",
            "Each line is one row of the data. It is censored if its value may lie anywhere on the line. "
            "We want the share that lies beyond each place.",
        ), Picture(calm=(self.large, "rows"))

    def answer(self) -> tuple[Story, Picture]:
        law, last = Distribution(self.solution.law), min(self.rows.ends[-1], self.span()[1])
        place = float(law.median()) if law.sf(last) < 0.5 else last
        beyond = float(law.sf(place))
        share = f"All but {percent(1 - beyond)}" if 0.99 < beyond < 1 else percent(beyond)
        return (
            f"{share} of the values lie beyond {Places(self.setting.scale)(place)}",
            "The survival curve gives that share for every place. Beside it is the estimate that assumes no shape."
            + among_entrants(self.solution),
        ), Picture({"survival_mark": ([place], [beyond])}, calm=(self.large, "survival"))

    @property
    def sample(self) -> Sample:
        return self.rows.imputed

    @cached_property
    def shown(self) -> list[int]:
        most = 120 if len(self.rows) <= 5000 else 24
        return (
            _em_frames(self.steps, most)
            if self.long
            else thinning.early_and_late(len(self.steps), most).tolist()
        )

    @cached_property
    def beats(self) -> list[Beat]:
        """An E-step is two beats: each row is spread, and the rows are added up."""
        beats = []
        for beat in super().beats:
            beats += [beat, replace(beat, name="sum")] if beat.name == "expect" else [beat]
        return beats

    @quietly
    def m_step(self, iteration: int, part: int = 0) -> Replay:
        """The active-set steps of this iteration's M-step, found again from the spline that it began with."""
        outer = next(step for step in self.steps if step.kind == "expect" and step.count == iteration)
        grid = np.union1d(em.grid_for(self.setting.rows), self.steps[0].spline.nodes[1:-1])
        problem, start, _ = em.m_step_problem(self.setting.state(outer.spline), grid)
        steps = run(active_set.iterate(problem, start), keep=True)
        expected = pooled_as(self.solution.observations, problem.sample)
        return MStepReplay(
            LOG_CONCAVE.solution(LOG_CONCAVE, expected, LOG_CONCAVE.quickest(), steps, True), outer
        )

    def first_m_steps(self, most: int) -> dict[int, Replay]:
        chosen = [index for index in self.shown if self.steps[index].kind == "maximise"][:most]
        return {index: self.m_step(self.steps[index].count) for index in chosen}

    def narrator(self) -> CensoredNarrator:
        return CensoredNarrator(Places(self.setting.scale), self.setting, self.solution, em=self.long)

    def listing(self) -> listings.Listing:
        return EM if self.long else ACCELERATED

    def panels(self) -> list[list[View]]:
        curve, rows = panels.curve("Log-density", "log-density"), self.e_step.view
        if self.long:
            gain = panels.gain("H")[0]._replace(title="H(t)")
            return [
                [rows],
                [curve, panels.KINKS],
                [SPREAD],
                [SURVIVAL, panels.CLOSEUP, gain, *panels.progress(long=True)],
            ]
        above_gain = [view._replace(wide_margin=True) for view in (rows, SPREAD)]
        return [
            [curve, panels.SLOPE],
            [*above_gain, SURVIVAL, panels.GAP, panels.CLOSEUP],
            [panels.KINKS, *panels.progress()],
            panels.gain("H"),
        ]

    def _own_span(self) -> tuple[float, float]:
        return span_of(self.solution)

    def _gain(self, spline: Spline, t: Array) -> Array:
        edges, height = self.setting.gain_on(self.setting.state(spline), t)
        gain = np.interp(t, edges, height, left=np.nan, right=np.nan)
        return np.where(
            (t < self.rows.ends[0]) | (t > self.rows.ends[-1]), np.nan, gain
        )  # a tail gets no knot

    def _marks(self) -> Array:
        return self.rows.ends[thinning.evenly(len(self.rows.ends), 400)]

    def _set_density_axes(self, scene: Scene) -> None:
        name, layers = survival_steps(self.solution.observations, self.across)
        scene.fix(layers)
        scene.extras["labels"] = {"unconstrained": name}
        reached = Distribution(self.solution.law).cdf(self.across[1]) if self.rows.rare else 1.0
        scene.axes("survival", self.across, probabilities(reached, falling=True))
        self.top = 1.5 * extent(self._distribution(self.steps[-1].spline)["density"][1])[1]
        self.e_step.stage(scene, self.span(), self.across, self.top)

    def _truth(self, truth: Truth) -> Layers:
        layers = super()._truth(truth)
        x, cdf = layers["true_cdf"]
        return {**layers, "true_survival": (x, 1 - np.asarray(cdf))}

    def _changes(self, beat: Beat) -> dict[str, list[float]]:
        if beat.name == "maximise":
            return dict(zip(("entering", "leaving"), changed_knots(beat.step), strict=True))
        return {} if beat.name in ("reduce", "extend") else super()._changes(beat)

    @quietly
    def picture(self, beat: Beat) -> Picture:
        picture, step = super().picture(beat), beat.step
        layers, state = picture.layers, self.setting.state(beat.spline)
        layers["survival"] = (self.grid, 1 - layers["cdf"][1] / (state.mass + state.cure))
        layers["cure"] = ([state.cure / (state.mass + state.cure)] if state.cure else [],)
        if beat.name in ("reduce", "extend"):
            self._draw_ends(picture, beat)
        if self.setting.cure and "gap" in layers:  # with a fixed cure, fit and rows differ in mass
            picture.notes["gap"] = "; ".join(filter(None, [picture.notes["gap"], SCALED]))
        if state.unseen and "gap" in layers:
            picture.notes["gap"] = "; ".join(
                filter(None, [picture.notes["gap"], "scaled up by the unseen rows"])
            )
        if beat.before:
            layers["density_before"] = self._density(beat.before)
        if self.long:
            picture.tool = None  # EM's knots are not chosen by this H
            picture.accompany(EM_COMPANIONS.get(beat.name, "rows"))
        elif beat.name == "start":
            picture.accompany("rows")
        # The M-step is shown over the weights that it was fitted to.
        self.e_step.draw(picture, self.setting.state(step.before) if beat.name == "maximise" else state, beat)
        if not self.long and beat.name != "start":
            picture.focus.append("survival" if step is self.steps[-1] else "spread")
        return picture

    def _draw_ends(self, picture: Picture, beat: Beat) -> None:
        """The support's end, where it was and where it is. An endless tail has none to mark."""
        step = beat.step
        assert step.before
        side = int(step.spline.domain[1] != step.before.domain[1])
        old, new = step.before.domain[side], step.spline.domain[side]
        picture.layers |= {
            "leaving_guide": ([old] * math.isfinite(old),),
            "new_end": ([new] * math.isfinite(new),),
        }
        ends = [end for end in (old, new) if math.isfinite(end)]
        # Of a tail that comes or goes, show some.
        tail = [ends[0] + (0.1 if side else -0.1) * length(self.across)] if len(ends) == 1 else []
        across = widened(self.across, ends + tail)
        picture.focus = [view for view in picture.focus if view != "closeup"]
        if len(ends) == 2 and abs(new - old) < LEAST_WIDTH * length(across):
            across = padded(min(ends), max(ends), 3)
        highest = np.maximum(step.spline(ends + tail), step.before(ends + tail))
        heights = widened(self.heights, list(filter(np.isfinite, highest)))
        self._draw_strip(picture, beat, across, heights)
        picture.accompany("rows")
        for name, spline in (("curve", step.spline), ("curve_before", step.before)):
            picture.layers[name] = thinning.outline(spline, np.linspace(*across, 100), heights)


def _em_frames(steps: Sequence[Step], most: int) -> list[int]:
    """Iterations at ever longer intervals, each with both of its steps, and the changes of the domain."""
    iterations = [count for count in range(1, steps[-1].count + 1) if worth_showing(count)]
    chosen = {iterations[j] for j in thinning.early_and_late(len(iterations), most // 3)}
    moves = [index for index, step in enumerate(steps) if step.kind in ("reduce", "extend")]
    plain = (
        index
        for index, step in enumerate(steps)
        if step.kind in ("expect", "maximise") and step.count in chosen
    )
    return sorted({0, *plain, *(moves[j] for j in thinning.evenly(len(moves), most // 3)), len(steps) - 1})
