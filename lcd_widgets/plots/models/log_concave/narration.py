"""What a step of ICMA did and why."""

from __future__ import annotations

from ...drawing.scene import Story
from ...drawing.words import amount, counted, percent
from ...stepping.beats import Beat
from ...stepping.listings import Line
from ...stepping.narration import Narrator

ICMA = (
    Line("start", "start with equal slopes s"),
    Line("propose", "repeat: move each slope on its own", "yⱼ = sⱼ + (∂L/∂sⱼ) / dⱼ, dⱼ = −∂²L/∂sⱼ²"),
    Line("pool_proposal", "  pool the slopes that rise", "least Σ dⱼ (sⱼ − yⱼ)² with s₁ ≥ s₂ ≥ …"),
    Line("pool", "  go towards the result"),
    Line("optimal stopped", "until nothing would help", "H ≤ 0, and H = 0 at the knots"),
)


class IcmaNarrator(Narrator):
    def _start(self, beat: Beat) -> Story:
        step = beat.step
        return "Start with a straight line", (
            "ICMA gives every gap between observations a slope of its own; concave means that they never go up. "
            f"For now all are equal, and the score is {amount(step.objective, 5)}."
        )

    def _propose(self, beat: Beat) -> Story:
        step = beat.step
        assert step.proposal
        wrong = sum(kink < 0 for kink in step.proposal.kinks(-1))
        verdict = f"at {counted(wrong, 'place')}, so it is not" if wrong else "nowhere, so it is"
        return f"Iteration {step.count:,}, before pooling", (
            "Each slope takes the Newton step that would be right if no other slope moved. The result goes up "
            f"{verdict} concave."
        )

    def _pool_proposal(self, beat: Beat) -> Story:
        assert beat.proposal
        return f"Iteration {beat.step.count:,}, after pooling", (
            "Slopes that went up are averaged with their neighbours, leaving "
            f"{counted(len(beat.proposal.nodes) - 1, 'level')}. This proposal is concave."
        )

    def _pool(self, beat: Beat) -> Story:
        move = "Go all the way to the proposal."
        if beat.step.fraction < 1:
            move = f"Moving all slopes at once overshoots, so go {percent(beat.step.fraction)} of the way."
        return f"Iteration {beat.step.count:,}, the move", f"{move} The score {self._rise(beat)}."

    def _optimal(self, beat: Beat) -> Story:
        step = beat.step
        when = f"After {counted(step.count, 'iteration')}" if step.count else "From the start"
        return "This is the optimum", (
            f"{when}, H(t) is nowhere above zero and vanishes at the knots, "
            f"to within {amount(step.gap, 1)}. The score is {amount(step.objective, 6)}."
        )

    def _stopped(self, beat: Beat) -> Story:
        step = beat.step
        heading, text = super()._stopped(beat)
        return heading, f"ICMA gave up after {counted(step.count, 'iteration')}. {text}"
