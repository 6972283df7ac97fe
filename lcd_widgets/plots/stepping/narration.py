"""What a beat of an active-set run shows and why, said with its own numbers."""

from __future__ import annotations

from typing import NamedTuple

from ...solver.spline import Spline
from ..drawing.words import Places, amount, counted, percent
from .beats import Beat

Story = tuple[str, str]  # a heading, and a sentence or two


class Vocabulary(NamedTuple):
    curve: str
    shape: str
    sign: int  # of a permitted kink
    right_way: str
    wrong_way: str
    gain: str
    area: str  # which area the gain is
    reason: str  # what a positive gain at a place says about fit and data
    optimum: str


CONCAVE = Vocabulary(
    curve="log-density",
    shape="concave",
    sign=-1,
    right_way="downward",
    wrong_way="upward",
    gain="H",
    area="up to t",
    reason="the fit is more spread out around there than the data",
    optimum="No concave log-density is more likely.",
)


class Narrator:
    words = CONCAVE

    def __init__(self, places: Places, *, textbook: bool) -> None:
        self.at = self._places = places
        self.textbook = textbook

    def tell(self, beat: Beat) -> Story:
        self.at = self._places_for(beat.own)
        heading, text = getattr(self, f"_{beat.name}")(beat)
        return heading, text + self._outlook(beat)

    def _places_for(self, beat: Beat) -> Places:
        """With enough digits that close knots differ."""
        return Places(min(self._places.spread, 10 * beat.clearance))

    def _outlook(self, beat: Beat) -> str:
        if not beat.coming or beat.name == "add":
            return ""
        _, best = max(zip(beat.coming.gains, beat.coming.changed, strict=True))
        place = self._places_for(beat)(best)
        return f" Next, look at {self.words.gain}(t): it is above zero, and peaks at {place}."

    @staticmethod
    def _rise(beat: Beat) -> str:
        if beat.change > 1e-14:
            return f"rises by {amount(beat.change)}"
        return "changes by no more than rounding"

    def _wrong(self, spline: Spline) -> int:
        return sum(kink < 0 for kink in spline.kinks(self.words.sign))

    def _start(self, beat: Beat) -> Story:
        step = beat.step
        objective, inner = amount(step.objective, 5), len(step.spline.nodes) - 2
        if inner == 0:
            return "Start with a straight line", (
                f"With no knot between the ends, this is the best that the log-density can do, and the objective "
                f"is {objective}. It may bend, if it stays concave."
            )
        return "Start from a concave curve", (
            f"This log-density has {counted(inner, 'inner knot')}, and every kink is on the allowed side of zero. "
            f"The objective is {objective}."
        )

    def _unconstrained(self, beat: Beat) -> Story:
        step = beat.step
        return "Start with no constraint", (
            f"With a knot at each of the {len(step.spline.nodes):,} distinct values the fit chases every one, and "
            f"the objective is {amount(step.objective, 5)}. {self._wrong_kinks(beat)}"
        )

    def _prune(self, beat: Beat) -> Story:
        knots = counted(len(beat.step.changed), "knot").removeprefix("1 ")
        return "Prune the wrong bends", (
            f"Drop the {knots} that did not bend downward, and fit again. Less "
            f"freedom costs {amount(abs(beat.change))} of the objective. {self._wrong_kinks(beat)}"
        )

    def _wrong_kinks(self, beat: Beat) -> str:
        if wrong := self._wrong(beat.spline):
            return f"It is not concave: it bends upward at {counted(wrong, 'knot')}."
        return "It is concave, so from here on the objective can only rise."

    def _add(self, beat: Beat) -> Story:
        words, step = self.words, beat.step
        gain, best = max(zip(step.gains, step.changed, strict=True))
        rate = f"the rate {amount(gain)}"
        if gain < 1e-9 * self._places.spread:
            rate = "a rate barely above rounding"
        area = f"{words.gain}(t), the net shaded area between the CDFs {words.area},"
        if len(step.changed) > 1:
            return f"{len(step.changed)} knots enter", (
                f"{area} is positive in {len(step.changed)} pieces, and each gets a knot at its peak: "
                f"{self.at(*step.changed)}. Bending {words.right_way} raises the objective fastest at "
                f"{self.at(best)}, at {rate}."
            )
        reason = words.reason
        if beat.clearance < self._places.spread / 50:
            reason = f"the knot {amount(beat.clearance)} away is not quite in the right place"
        return f"A knot enters at {self.at(best)}", (
            f"{area} peaks there: {reason}. So bending {words.right_way} there raises the objective fastest, at "
            f"{rate}. The new kink is still flat."
        )

    def _proposal(self, beat: Beat) -> str:
        """What the proposal is."""
        knots = len(beat.spline.knots)
        on = {0: "with no knot", 1: "on this knot"}.get(knots, f"on these {knots:,} knots")
        if self.textbook:
            return f"The best {self.words.curve} {on}"
        return f"The result of {counted(beat.step.count or 1, 'Newton step')} {on}"

    def _newton_proposal(self, beat: Beat) -> Story:
        return f"The proposal is {self.words.shape}", (
            f"{self._proposal(beat)} is dashed. None of its kinks is on the wrong side of zero, "
            "so no knot has to leave."
        )

    def _newton(self, beat: Beat) -> Story:
        return "Move to the proposal", f"Go all the way. The objective {self._rise(beat)}."

    def _drop_proposal(self, beat: Beat) -> Story:
        assert beat.proposal
        words, changed = self.words, beat.step.changed
        bars = "those kinks' bars are" if len(changed) > 1 else "that kink's bar is"
        text = (
            f"{self._proposal(beat)} is dashed. It bends {words.wrong_way} at {self.at(*changed)}: {bars} "
            "on the wrong side of zero."
        )
        if (others := self._wrong(beat.proposal) - len(changed)) > 0:
            text += f" So {'is' if others == 1 else 'are'} {counted(others, 'other')}, but later on the way there."
        return f"The proposal is not {words.shape}", text

    def _part(self, beat: Beat) -> Story:
        step = beat.step
        kinks = "kinks at {} reach" if len(step.changed) > 1 else "kink at {} reaches"
        return f"Go {percent(step.fraction)} of the way", (
            f"Here the {kinks.format(self.at(*step.changed))} zero. Any further, and the {self.words.curve} "
            f"would not be {self.words.shape}. The objective {self._rise(beat)}."
        )

    def _drop(self, beat: Beat) -> Story:
        step, several = beat.step, len(beat.step.changed) > 1
        heading = (
            f"{len(step.changed)} knots leave" if several else f"The knot at {self.at(*step.changed)} leaves"
        )
        kinks, knots = ("Their kinks are", "them") if several else ("Its kink is", "it")
        if step.fraction == 0:
            return (
                heading,
                f"{kinks} flat already, so no move towards the proposal is allowed. Try without {knots}.",
            )
        return heading, f"{kinks} flat, so the curve is the same without {knots}."

    def _optimal(self, beat: Beat) -> Story:
        words, knots = self.words, len(beat.spline.knots)
        own = f"The curve is the best on its {counted(knots, 'knot')}" if knots else "The curve needs no knot"
        return "This is the optimum", (
            f"{own}, and {words.gain}(t) is nowhere above zero, so no new bend can help. {words.optimum} "
            f"The objective is {amount(beat.step.objective, 6)}."
        )

    def _stopped(self, beat: Beat) -> Story:
        return "Stopped short of the optimum", (
            f"The optimality gap is still {amount(beat.step.gap)}, so this is not the maximum-likelihood fit. "
            f"The objective is {amount(beat.step.objective, 8)}."
        )
