"""The scenes that replay a fit to censored data, and one M-step of it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ....fits.distribution import Distribution
from ....fits.log_concave import LOG_CONCAVE
from ....fits.solution import Solution
from ....fits.turnbull import Turnbull, name_for
from ....solver import active_set
from ....solver.censored import em
from ....solver.censored.expectation import Expectation
from ....solver.censored.rows import Rows
from ....solver.measures.measure import quietly
from ....solver.sample import Sample
from ....solver.spline import Array
from ....solver.steps import Step, run, worth_showing
from ...drawing import thinning
from ...drawing.figures import View
from ...drawing.scales import extent
from ...drawing.scene import Layers, Scene
from ...drawing.words import Places
from ...stepping import listings, panels
from ...stepping.replay import Replay, Truth
from .narration import ACCELERATED, EM, CensoredNarrator, MStepNarrator

MOST_ROWS, RIDGE_POINTS, BARS = 16, 14, 60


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
    return extent(ends, tails)


def survival_steps(rows: Rows, span: tuple[float, float]) -> tuple[str, Layers]:
    """The unconstrained estimate's name, its staircase, and the boxes inside which it is not determined."""
    estimate = Turnbull(rows)
    kept = thinning.evenly(len(estimate.mass), 400)
    after = 1 - estimate.mass.cumsum()[kept]
    left, right = np.clip(estimate.left[kept], *span), np.clip(estimate.right[kept], *span)
    finite = np.isfinite(estimate.right[kept])
    x, y = (
        thinning.staircase(right[finite], after[finite], 1.0)
        if finite.any()
        else (np.array([span[0]]), np.ones(1))
    )
    wide = finite & (left < right)
    return name_for(rows), {
        "unconstrained": (np.r_[span[0], x, span[1]], np.r_[1.0, y, y[-1]]),
        "undetermined": (left[wide], right[wide], after[wide], after[wide] + estimate.mass[kept][wide]),
    }


class CensoredReplay(Replay):
    def __init__(self, solution: Solution) -> None:
        super().__init__(solution)
        self.rows = solution.data
        self.long = solution.method == "em" and len(self.steps) > 1
        self.iterations = self.steps[-1].count if self.long else 0
        left, right, _ = self.rows.columns()
        order = np.lexsort((right, left))[thinning.evenly(len(left), MOST_ROWS)]
        self.left, self.right = left[order], right[order]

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

    @quietly
    def m_step(self, iteration: int) -> Replay:
        """The active-set steps of this iteration's M-step, found again from the spline that it began with."""
        spline = next(step.spline for step in self.steps if step.kind == "expect" and step.count == iteration)
        problem, start, _ = em.m_step_problem(self.setting.state(spline), em.grid_for(self.setting.rows))
        steps = run(active_set.iterate(problem, start), keep=True)
        options = LOG_CONCAVE.quickest()
        return _MStepReplay(
            LOG_CONCAVE.solution(LOG_CONCAVE, problem.sample, self.solution.size, options, steps, True),
            iteration,
        )

    def first_m_steps(self, most: int) -> dict[int, Replay]:
        chosen = [index for index in self.shown if self.steps[index].kind == "maximise"][:most]
        return {index: self.m_step(self.steps[index].count) for index in chosen}

    def narrator(self) -> CensoredNarrator:
        return CensoredNarrator(Places(self.setting.scale), self.setting, self.solution, em=self.long)

    def listing(self) -> listings.Listing:
        return EM if self.long else ACCELERATED

    def panels(self) -> list[list[View]]:
        count = f" ({len(self.left)} of {len(self.rows):,})" if len(self.left) < len(self.rows) else ""
        return [
            [panels.rows(count), panels.SPREAD],
            [panels.curve("Log-density", "log-density"), panels.gain("H")],
            [panels.SURVIVAL],
            panels.progress(long=self.long),
        ]

    def _own_span(self) -> tuple[float, float]:
        return span_of(self.solution)

    def _gain_at(self, index: int) -> Array:
        state = self.setting.state(self._judged(index))
        edges, height = self.setting.gain_on(state, self.grid)
        gain = np.interp(self.grid, edges, height, left=np.nan, right=np.nan)
        return np.where(np.abs(gain) < 1e-12 * self.setting.scale, 0.0, gain)

    def _marks(self) -> Array:
        return self.rows.ends[thinning.evenly(len(self.rows.ends), 400)]

    def _set_density_axes(self, scene: Scene) -> None:
        name, layers = survival_steps(self.rows, self.across)
        scene.fix(layers)
        scene.extras["labels"] = {"unconstrained": name}
        scene.axes("survival", self.across, (-0.03, 1.05))
        self.top = 1.5 * extent(self._distribution(self.steps[-1].spline)["density"][1])[1]
        scene.axes("spread", self.across, (0, self.top))
        level, exact = np.arange(len(self.left), dtype=float), self.left == self.right
        left, right = np.clip(self.left, *self.across), np.clip(self.right, *self.across)
        scene.axes("rows", self.across, (-0.7, len(level) + 0.8), ticks=[])
        scene.fix({"intervals": (left, level, right, level), "exact": (left[exact], level[exact])})

    def _truth(self, truth: Truth) -> Layers:
        layers = super()._truth(truth)
        x, cdf = layers["true_cdf"]
        return {**layers, "true_survival": (x, 1 - np.asarray(cdf))}

    def _curves(self, step: Step) -> Layers:
        layers: dict[str, Any] = dict(super()._curves(step))
        state = self.setting.state(step.spline)
        layers["survival"] = (self.grid, 1 - layers["cdf"][1] / (state.mass + state.cure))
        layers["cure"] = ([state.cure / (state.mass + state.cure)] if state.cure else [],)
        if step.kind in ("reduce", "extend"):
            layers["leaving"] = layers["leaving_guide"] = ((),)
            layers["new_end"] = (np.clip(step.changed, *self.across),)
        # The M-step is shown over the weights that it was fitted to.
        return {
            **layers,
            **self._e_step(self.setting.state(step.before) if step.kind == "maximise" else state),
        }

    def _e_step(self, state: Expectation) -> Layers:
        edges = np.linspace(*self.span(), BARS + 1)
        cells = state.cells(np.union1d(state.rows.ends, edges))
        mass = np.histogram(cells.edges[:-1] + cells.mean, edges, weights=cells.expected)[0]
        mass = mass + np.histogram(cells.edges, edges, weights=cells.atoms)[0]
        return {
            "spread": (edges[:-1], edges[1:], np.zeros(BARS), mass / np.diff(edges)),
            **self._ridges(state),
        }

    def _ridges(self, state: Expectation) -> Layers:
        """On each interval the density's own shape, at a height that shows the share of the row not cured."""
        measure, level = state.measure, np.arange(len(self.left), dtype=float)
        low, high = (measure.clip(np.clip(ends, *self.across)) for ends in (self.left, self.right))
        drawn = low < high
        x = np.linspace(low[drawn], high[drawn], RIDGE_POINTS, axis=1)
        height = state.spline(x)
        cured = (
            state.cure / (state.cure + np.exp(measure.log_sf(self.left)))
            if state.cure
            else np.zeros(len(level))
        )
        cured = np.where(self.right == np.inf, cured, 0.0)
        height = (
            0.9
            * np.exp(height - height.max(axis=1, keepdims=True, initial=-np.inf))
            * np.sqrt(1 - cured[drawn, None])
        )
        rim, gap = np.zeros((len(x), 1)), np.full((len(x), 1), np.nan)
        outline = (
            np.hstack((x[:, :1], x, x[:, -1:], gap)),
            level[drawn, None] + np.hstack((rim, height, rim, gap)),
        )
        edge, width = self.across[1], 0.05 * (self.across[1] - self.across[0])
        some = cured > 0.005
        return {
            "ridges": outline,
            "cured": (edge - width * cured[some], np.full(some.sum(), edge), level[some], level[some] + 0.7),
        }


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


class _MStepReplay(Replay):
    def __init__(self, solution: Solution, iteration: int) -> None:
        super().__init__(solution)
        self.iteration = iteration

    def narrator(self) -> MStepNarrator:
        return MStepNarrator(Places(self.setting.scale), self.iteration)

    def scene(self, label: str = "x", truth: Truth | None = None) -> Scene:
        scene = super().scene(label, truth)
        scene.extras["labels"] = dict.fromkeys(("histogram", "ecdf"), "E-step's weights")
        return scene
