"""What a step of a fit to censored data did and why."""

from __future__ import annotations

import math

import numpy as np

from ....fits.solution import Solution
from ....observations.recording import statements
from ....solver.censored import domain
from ....solver.censored.accelerated import Censored
from ....solver.censored.expectation import Expectation
from ....solver.steps import Step
from ...drawing.scene import Story
from ...drawing.words import Places, amount, counted, percent
from ...stepping.beats import Beat
from ...stepping.listings import Line, active_set
from ...stepping.m_steps import InnerNarrator
from ...stepping.narration import CONCAVE, Narrator

_CENSORED_OBJECTIVE = "Σ wᵢ log P(row i) − ∫ exp φ − cure"
_PRESSURE = "g(t) = Σ wᵢ / P(row i), over rows that hold t"
ACCELERATED = active_set(
    "φ",
    "concave",
    "H",
    _CENSORED_OBJECTIVE,
    "∫ᵗ (fit's CDF − E-step's CDF)",
    Line("slide", "  slide the knots"),
    Line("reduce extend restart", "  move the support's ends", _PRESSURE + "; widen where g > 1"),
)
EM = (
    Line("start", "start with a concave φ", f"L = {_CENSORED_OBJECTIVE} + 1"),
    Line("expect", "repeat: E: spread each row over its interval", "in proportion to exp φ"),
    Line("sum", "  and add the rows up", "weight at t: g(t) exp φ(t); " + _PRESSURE),
    Line("maximise", "  M: fit φ to the weights; update the cure", "Σ wᵢ / P(row i) = 1, over open rows"),
    Line("reduce extend", "  cut ends that earn too little", "cut a cell if, without it, g ≤ 1 there"),
    Line("optimal stopped", "until the density stops moving", "∫ |new − old| < 10⁻⁶"),
)


def changed_knots(step: Step) -> tuple[list[float], list[float]]:
    """Those that an M-step has added, and those that it has dropped."""
    assert step.before
    old, new = set(step.before.nodes[1:-1]), set(step.spline.nodes[1:-1])
    return sorted(new - old), sorted(old - new)


def among_entrants(solution: Solution) -> str:
    """With delayed entry, a sentence on whose law the fit is."""
    said = statements(solution.observations).get("delayed entry")
    return f" With delayed entry, {said}." if said else ""


def cured_weight(state: Expectation) -> float:
    """What the E-step gives to the cured. It equals the cure fraction only if that is estimated."""
    rows = state.rows
    pressure = rows.weights[rows.open] @ np.exp(-state.log_rows[rows.open])
    # The entries' negative weights have taken the unseen rows off that sum, although none of those is cured.
    return float(state.cure * (pressure + state.unseen / (state.mass + state.cure)) / (1 + state.unseen))


class CensoredNarrator(Narrator):
    words = CONCAVE._replace(
        reason="the rows crowd more closely around it than the fit does",
        optimum="Nor can a wider support.",
    )

    def __init__(self, places: Places, setting: Censored, solution: Solution, *, em: bool) -> None:
        super().__init__(places, textbook=False)
        self.setting, self.solution, self.em = setting, solution, em

    def _cured(self, step: Step) -> str:
        if self.setting.cure is not None:
            return ""
        state = self.setting.state(step.spline)
        return f" The best cure fraction for it is {state.cure / (state.mass + state.cure):.1%}."

    def _start(self, beat: Beat) -> Story:
        step = beat.step
        if self.em and self.setting.rows.rare:
            return "Start from an allowed curve", (
                "With so few events EM would hardly move, so it starts from the accelerated fit. "
                f"This one has the score {amount(step.objective, 5)}.{self._cured(step)}"
            )
        return "Start from a guess", (
            "Any allowed curve that gives each row some probability will do. "
            f"This one has the score {amount(step.objective, 5)}.{self._cured(step)}"
        )

    def _expect(self, beat: Beat) -> Story:
        if unseen := self.setting.state(beat.spline).unseen:
            return "E-step: who was never seen?", (
                f"A late entrant stands for others whose event came first: here {amount(unseen)} for each row that was "
                "seen. Their weight is spread before its entry, in the shape of the present density."
            )
        return "E-step: where in its interval is each value?", (
            f"Of the rows, {percent(self.setting.rows.seen.weights.sum())} are censored. "
            "The weight of each is spread over its interval, in the shape of the present density."
        )

    def _sum(self, beat: Beat) -> Story:
        state = self.setting.state(beat.spline)
        cured = f" Of all weight, {percent(cured_weight(state))} goes to the cured." if state.cure else ""
        return "Add the rows up", (
            f"Adding up the rows gives the bars: the E-step's weights, which stand in for exact data.{cured}"
        )

    def _maximise(self, beat: Beat) -> Story:
        step, knots = beat.step, ""
        entering, leaving = changed_knots(step)
        gaps = np.diff(sorted(entering + leaving))
        at = Places(min([self.at.spread, *(10 * gaps)]))  # so that close knots differ
        if entering:
            bends = "new knots" if len(entering) > 1 else "a new knot"
            knots += f" The weights ask for {bends} at {at(*entering)}."
        if len(leaving) > 1:
            knots += f" The knots at {at(*leaving)} leave."
        elif leaving:
            knots += f" The knot at {at(*leaving)} leaves."
        return "M-step: fit the bars", (
            f"The active-set method fits a log-concave density to the bars.{knots} The score "
            f"{self._rise(beat)}.{self._cured(step)}"
        )

    def _side(self, step: Step) -> tuple[int, str]:
        assert step.before
        side = 1 if step.spline.domain[1] != step.before.domain[1] else -1
        return side, "right" if side > 0 else "left"

    def _reduce(self, beat: Beat) -> Story:
        step = beat.step
        assert step.before
        (side, name), end = self._side(step), self.at(*step.changed)
        tail = math.isinf(domain.end_of(step.before, side))
        return f"The {name} tail is cut" if tail else f"The support shrinks on the {name}", (
            f"The rows that reach past {end} gain less from mass there than it costs all the others. The density would "
            f"only creep towards zero, so end it at {end}. The score {self._rise(beat)}."
        )

    def _extend(self, beat: Beat) -> Story:
        step = beat.step
        assert step.before
        side, name = self._side(step)
        worth = 1 + domain.demand(self.setting.state(step.before), self.setting.cure, side)
        return f"The support grows on the {name}", (
            f"Just past {self.at(domain.end_of(step.before, side))}, mass would earn {amount(worth, 4)} times what it "
            f"costs, so the end moves out to {self.at(*step.changed)}. The score {self._rise(beat)}."
        )

    def _slide(self, beat: Beat) -> Story:
        step = beat.step
        return "The knots slide", (
            f"Inside intervals a knot may sit anywhere, so {counted(step.count, 'Newton step')} moved places and "
            f"heights together. The score {self._rise(beat)}."
        )

    def _restart(self, beat: Beat) -> Story:
        return "A second start does better", (
            "This likelihood can have more than one peak. A second run, outward from the narrowest possible support, "
            f"ends here, so take its result. The score {self._rise(beat)}."
        )

    def _optimal(self, beat: Beat) -> Story:
        step = beat.step
        cured = f" The cure fraction is {self.solution.law.cure:.1%}." if self.setting.cure is None else ""
        if len(self.solution.steps) == 1:
            return (
                "One of many optima",
                "All rows share a point, so they leave the shape open. This density fits as well as any.",
            )
        if not self.em:
            heading, text = super()._optimal(beat)
            return heading, text + cured
        return "EM has settled", (
            f"After {counted(step.count, 'iteration')} the density no longer moves, and the optimality "
            f"gap is {amount(step.gap, 1)}. The score is {amount(step.objective, 6)}.{cured}"
        )

    def _stopped(self, beat: Beat) -> Story:
        step = beat.step
        if not self.em:
            return super()._stopped(beat)
        return "EM is still creeping", (
            f"It was stopped after {counted(step.count, 'iteration')}, with an optimality gap of "
            f"{amount(step.gap, 1)} and the score at {amount(step.objective, 8)}. "
            "The accelerated method finishes the job."
        )


class MStepNarrator(InnerNarrator):
    def __init__(self, places: Places, iteration: int, outer_objective: float) -> None:
        super().__init__(places, iteration)
        self.outer_objective = outer_objective

    def _start(self, beat: Beat) -> Story:
        return f"Inside M-step {self.iteration:,}", (
            "The search starts from the last log-density. The "
            f"M-step's score, {amount(beat.step.objective, 3)}, treats the weights as exact values; EM's own, "
            f"{amount(self.outer_objective, 3)}, is about intervals, and rises with it."
        )
