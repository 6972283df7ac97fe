"""What an active-set step did and why, said with that step's own numbers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...solver.steps import Step
from ..drawing.words import Places, amount, counted, percent


class Vocabulary(NamedTuple):
    curve: str
    shape: str
    right_way: str
    wrong_way: str
    gain: str
    reason: str  # what a positive gain at a place says about fit and data
    optimum: str


CONCAVE = Vocabulary(
    curve="log-density",
    shape="concave",
    right_way="downward",
    wrong_way="upward",
    gain="H",
    reason="the fit is more spread out around there than the data",
    optimum="No concave log-density is more likely.",
)


class Narrator:
    words = CONCAVE

    def __init__(self, places: Places, *, textbook: bool) -> None:
        self.at, self.textbook = places, textbook

    def tell(self, steps: Sequence[Step], index: int) -> tuple[str, str]:
        """A heading and a sentence or two."""
        step = steps[index]
        change = step.objective - steps[index - 1].objective if index else 0.0
        heading, text = getattr(self, f"_{step.kind}")(step, change)
        return heading, text

    @staticmethod
    def _rise(change: float) -> str:
        return f"rises by {amount(change)}" if change > 1e-14 else "rises by less than rounding can show"

    def _start(self, step: Step, change: float) -> tuple[str, str]:
        objective, inner = amount(step.objective, 5), len(step.spline.nodes) - 2
        if inner == 0:
            return "Start with a straight line", (
                f"With no knot between the ends, {self.at(*step.spline.nodes)}, this is the best the log-density "
                f"can do: it matches the data's mean, and the objective is {objective}. Can a bend do better?"
            )
        return "Start from a guess", (
            f"A bell through {counted(inner, 'inner knot')} is concave, so it is allowed, but it is not yet "
            f"fitted: the objective is {objective}. First find the best heights for these knots."
        )

    def _unconstrained(self, step: Step, change: float) -> tuple[str, str]:
        return "Start with no constraint", (
            f"With a knot at each of the {len(step.spline.nodes):,} points the fit chases every one, and the "
            f"objective is {amount(step.objective, 5)}. {self._wrong_kinks(step)}"
        )

    def _prune(self, step: Step, change: float) -> tuple[str, str]:
        return "Prune the wrong bends", (
            f"Drop the {counted(len(step.changed), 'knot')} that bent upward and fit again. Less freedom costs "
            f"{amount(abs(change))} of the objective. {self._wrong_kinks(step)}"
        )

    def _wrong_kinks(self, step: Step) -> str:
        wrong = sum(kink <= 0 for kink in step.spline.kinks(-1))
        if wrong:
            return f"It is not concave: it bends upward at {counted(wrong, 'knot')}."
        return "It is concave, so from here on the objective can only rise."

    def _add(self, step: Step, change: float) -> tuple[str, str]:
        words = self.words
        gain, best = max(zip(step.gains, step.changed, strict=True))
        if len(step.changed) == 1:
            return f"A knot enters at {self.at(best)}", (
                f"{words.gain}(t) is largest there, at {amount(gain)}: {words.reason}, so bending the "
                f"{words.curve} {words.right_way} pays most. The curve has not moved yet; it is now free to."
            )
        return f"{len(step.changed)} knots enter", (
            f"{words.gain}(t) is positive in {len(step.changed)} pieces, and each gets a knot at its peak: "
            f"{self.at(*step.changed)}. Bending {words.right_way} pays most at {self.at(best)}, where "
            f"{words.gain} is {amount(gain)}."
        )

    def _newton(self, step: Step, change: float) -> tuple[str, str]:
        words, knots = self.words, counted(len(step.spline.knots), "knot")
        if self.textbook:
            return "Accept the proposal", (
                f"The best {words.curve} on these {knots} is {words.shape}, so go all the way to it. "
                f"The objective {self._rise(change)}."
            )
        return "Climb on these knots", (
            f"After {counted(step.count, 'Newton step')} on these {knots} the {words.curve} is still "
            f"{words.shape}, so no knot has to leave. The objective {self._rise(change)}."
        )

    def _drop(self, step: Step, change: float) -> tuple[str, str]:
        words, where, several = self.words, self.at(*step.changed), len(step.changed) > 1
        heading = f"{len(step.changed)} knots leave" if several else f"The knot at {where} leaves"
        fault = f"The proposal bends {words.wrong_way} at {where}, so it is not {words.shape}."
        kinks, knots = ("those kinks are", "the knots") if several else ("that kink is", "the knot")
        if step.fraction == 0:
            return heading, f"{fault} No move towards it is allowed, as {kinks} flat already: drop {knots}."
        return heading, (
            f"{fault} Go {percent(step.fraction)} of the way, where {kinks} flat, and drop {knots}. "
            f"The objective {self._rise(change)}."
        )

    def _optimal(self, step: Step, change: float) -> tuple[str, str]:
        words, knots = self.words, len(step.spline.knots)
        own = f"The curve is the best on its {counted(knots, 'knot')}" if knots else "The curve needs no knot"
        return "This is the optimum", (
            f"{own}, and {words.gain}(t) is nowhere above zero, so no new bend can help. {words.optimum} "
            f"The objective is {amount(step.objective, 6)}."
        )

    def _stopped(self, step: Step, change: float) -> tuple[str, str]:
        return "Stopped short of the optimum", (
            f"The optimality conditions are still violated by {amount(step.gap)}, so this is not the "
            f"maximum-likelihood fit. The objective is {amount(step.objective, 8)}."
        )
