"""What a step of a fit to censored data did and why."""

from __future__ import annotations

import math

from ....fits.solution import Solution
from ....solver.censored import domain
from ....solver.censored.accelerated import Censored
from ....solver.steps import Step
from ...drawing.words import Places, amount, counted, percent
from ...stepping.listings import Line, active_set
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
    Line(
        "expect", "repeat: E: spread each row over its interval", "weight at t: g(t) exp φ(t); " + _PRESSURE
    ),
    Line("maximise", "  M: fit φ to the weights; update the cure", "Σ wᵢ / P(row i) = 1, over open rows"),
    Line("reduce extend", "  cut ends that earn too little", "cut a cell if, without it, g ≤ 1 there"),
    Line("optimal stopped", "until the density stops moving", "∫ |new − old| < 10⁻⁶"),
)


class CensoredNarrator(Narrator):
    words = CONCAVE._replace(
        reason="the fit is more spread out around there than the rows, once each is spread over its interval",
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

    def _start(self, step: Step, change: float) -> tuple[str, str]:
        return "Start from a guess", (
            f"Any concave log-density that gives every row some probability will do. This one has the objective "
            f"{amount(step.objective, 5)}.{self._cured(step)}"
        )

    def _expect(self, step: Step, change: float) -> tuple[str, str]:
        rows, state = self.setting.rows, self.setting.state(step.spline)
        text = (
            f"Where in its interval is each value? The current density answers: {percent(rows.weights.sum())} of the "
            "weight is censored, and is spread over the intervals in that density's shape."
        )
        cured = f" Of all weight, {percent(state.cure)} goes to the cured." if state.cure else ""
        return f"Iteration {step.count:,}, E-step", text + cured

    def _maximise(self, step: Step, change: float) -> tuple[str, str]:
        return f"Iteration {step.count:,}, M-step", (
            f"Treat the spread weights as data, and fit a log-concave density by the active-set method. It moves by "
            f"at most {amount(step.gap)} in L¹, and the objective {self._rise(change)}.{self._cured(step)}"
        )

    def _side(self, step: Step) -> tuple[int, str]:
        assert step.before
        side = 1 if step.spline.domain[1] != step.before.domain[1] else -1
        return side, "right" if side > 0 else "left"

    def _reduce(self, step: Step, change: float) -> tuple[str, str]:
        assert step.before
        (side, name), end = self._side(step), self.at(*step.changed)
        tail = math.isinf(domain.end_of(step.before, side))
        return f"The {name} tail is cut" if tail else f"The support shrinks on the {name}", (
            f"The rows that reach past {end} gain less from mass there than it costs all the others. The density would "
            f"only creep towards zero, so end it at {end}. The objective {self._rise(change)}."
        )

    def _extend(self, step: Step, change: float) -> tuple[str, str]:
        assert step.before
        side, name = self._side(step)
        worth = 1 + domain.demand(self.setting.state(step.before), self.setting.cure, side)
        return f"The support grows on the {name}", (
            f"Just past {self.at(domain.end_of(step.before, side))}, mass would earn {amount(worth, 4)} times what it "
            f"costs, so the end moves out to {self.at(*step.changed)}. The objective {self._rise(change)}."
        )

    def _slide(self, step: Step, change: float) -> tuple[str, str]:
        return "The knots slide", (
            f"Inside intervals a knot may sit anywhere, so {counted(step.count, 'Newton step')} moved places and "
            f"heights together. The objective {self._rise(change)}."
        )

    def _restart(self, step: Step, change: float) -> tuple[str, str]:
        return "A second start does better", (
            "This likelihood can have more than one peak. A second run, outward from the narrowest possible support, "
            f"ends here, so take its result. The objective {self._rise(change)}."
        )

    def _optimal(self, step: Step, change: float) -> tuple[str, str]:
        cured = f" The cure fraction is {self.solution.law.cure:.1%}." if self.setting.cure is None else ""
        if len(self.solution.steps) == 1:
            return (
                "One of many optima",
                "All rows share a point, so they leave the shape open. This density fits as well as any.",
            )
        if not self.em:
            heading, text = super()._optimal(step, change)
            return heading, text + cured
        return "EM has settled", (
            f"After {counted(step.count, 'iteration')} the density no longer moves, and the optimality "
            f"conditions hold to {amount(step.gap, 1)}. The objective is {amount(step.objective, 6)}.{cured}"
        )

    def _stopped(self, step: Step, change: float) -> tuple[str, str]:
        if not self.em:
            return super()._stopped(step, change)
        return "EM is still creeping", (
            f"It was stopped after {counted(step.count, 'iteration')}, with an optimality gap of "
            f"{amount(step.gap, 1)} and the objective at {amount(step.objective, 8)}. "
            "The accelerated method finishes the job."
        )


class MStepNarrator(Narrator):
    def __init__(self, places: Places, iteration: int) -> None:
        super().__init__(places, textbook=False)
        self.iteration = iteration

    def _start(self, step: Step, change: float) -> tuple[str, str]:
        return f"Inside M-step {self.iteration:,}", (
            "The E-step's weights are the data now. The search starts warm, from the last log-density and its "
            f"{counted(len(step.spline.knots), 'knot')}."
        )
