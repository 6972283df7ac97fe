"""What a step of ICMA did and why."""

from __future__ import annotations

from ....solver.steps import Step
from ...drawing.words import amount, counted, percent
from ...stepping.listings import Line
from ...stepping.narration import Narrator

ICMA = (
    Line("start", "start with equal slopes s"),
    Line("propose", "repeat: move each slope on its own", "yⱼ = sⱼ + (∂L/∂sⱼ) / dⱼ, dⱼ = −∂²L/∂sⱼ²"),
    Line("pool", "  pool slopes that rise; go towards the result", "least Σ dⱼ (sⱼ − yⱼ)² with s₁ ≥ s₂ ≥ …"),
    Line("optimal stopped", "until nothing would help", "H ≤ 0, and H = 0 at the knots"),
)


class IcmaNarrator(Narrator):
    def _start(self, step: Step, change: float) -> tuple[str, str]:
        return "Start with a straight line", (
            "ICMA gives every gap between observations a slope of its own; concave means that they never go up. "
            f"For now all are equal, and the objective is {amount(step.objective, 5)}."
        )

    def _propose(self, step: Step, change: float) -> tuple[str, str]:
        assert step.proposal
        wrong = sum(kink < 0 for kink in step.proposal.kinks(-1))
        return f"Iteration {step.count:,}, before pooling", (
            "Each slope takes the Newton step that would be right if no other slope moved. The result goes up "
            f"at {counted(wrong, 'place')}, so it is {'not ' * bool(wrong)}concave."
        )

    def _pool(self, step: Step, change: float) -> tuple[str, str]:
        assert step.proposal
        move = "Go all the way to this proposal."
        if step.fraction < 1:
            move = f"Moving all slopes at once overshoots, so go {percent(step.fraction)} of the way."
        levels = counted(len(step.proposal.nodes) - 1, "level")
        return f"Iteration {step.count:,}, after pooling", (
            f"Slopes that went up are averaged with their neighbours, leaving {levels}. "
            f"{move} The objective {self._rise(change)}."
        )

    def _optimal(self, step: Step, change: float) -> tuple[str, str]:
        return "This is the optimum", (
            f"After {counted(step.count, 'iteration')}, H(t) is nowhere above zero and vanishes at the knots, "
            f"to within {amount(step.gap, 1)}. The objective is {amount(step.objective, 6)}."
        )

    def _stopped(self, step: Step, change: float) -> tuple[str, str]:
        heading, text = super()._stopped(step, change)
        return heading, f"ICMA gave up after {counted(step.count, 'iteration')}. {text}"
