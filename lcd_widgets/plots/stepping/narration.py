"""What a beat of an active-set run shows and why, said with its own numbers."""

from __future__ import annotations

from typing import NamedTuple

from ...observations.observations import Size
from ...solver.spline import Spline
from ..drawing.scene import Story
from ..drawing.words import Places, amount, counted, percent
from .beats import Beat


def counted_values(size: Size) -> str:
    return f"these {size.n:,.0f} values" if size.counted and size.n > 1 else "these data"


class Vocabulary(NamedTuple):
    """The words that differ between a concave and a convex curve."""

    curve: str
    shape: str
    sign: int  # of a permitted change of slope
    right_way: str
    wrong_way: str
    gain: str
    reason: str  # what a positive gain at a place says about fit and data
    optimum: str


CONCAVE = Vocabulary(
    curve="log-density",
    shape="concave",
    sign=-1,
    right_way="downward",
    wrong_way="upward",
    gain="H",
    reason="the data crowd more closely around it than the fit does",
    optimum="No allowed curve scores more.",
)


class Narrator:
    """Has a method for each name of a beat: `_add` tells the beat "add". A model adds or replaces some."""

    words = CONCAVE

    def __init__(self, places: Places, *, textbook: bool) -> None:
        self.at = self._places = places
        self.textbook = textbook

    def tell(self, beat: Beat) -> Story:
        self.at = self.places_for(beat.own)
        return getattr(self, f"_{beat.name}")(beat)

    def places_for(self, beat: Beat) -> Places:
        """With enough digits that close knots differ."""
        return Places(min(self._places.spread, 10 * beat.clearance))

    @staticmethod
    def _rise(beat: Beat) -> str:
        if beat.change > 1e-14:
            return f"rises by {amount(beat.change)}"
        return "changes by no more than rounding"

    def _wrong(self, spline: Spline) -> int:
        return sum(kink < 0 for kink in spline.kinks(self.words.sign))

    def _start(self, beat: Beat) -> Story:
        held = "The constraints that hold it flat are the active set."
        if knots := inner_knots(beat.spline):
            return (
                "Start from an allowed curve",
                f"It bends {self.words.right_way} at {counted(knots, 'knot')}. {held}",
            )
        return "Start with a straight line", f"It is held flat at every inner value. {held}"

    def _unconstrained(self, beat: Beat) -> Story:
        return "Start with no constraint", (
            f"Free to bend at each of the {inner_knots(beat.spline):,} inner values, the fit chases every one. "
            f"{self._wrong_bends(beat)}"
        )

    def _prune(self, beat: Beat) -> Story:
        knots = counted(len(beat.step.changed), "knot").removeprefix("1 ")
        return "Prune the wrong bends", (
            f"Hold the curve flat at the {knots} where it did not bend downward, and fit again. "
            f"That costs {amount(abs(beat.change))} of the score. {self._wrong_bends(beat)}"
        )

    def _wrong_bends(self, beat: Beat) -> str:
        if wrong := self._wrong(beat.spline):
            return f"It bends upward at {counted(wrong, 'knot')}, which is not allowed."
        return "It breaks no constraint, so from here on the score can only rise."

    def _add(self, beat: Beat) -> Story:
        changed = beat.step.changed
        gain = f"{self.words.gain}(t), the gain from a bend at t,"
        released = "A knot is a constraint that has been released from the active set."
        if len(changed) > 1:
            return f"{len(changed)} knots enter", (
                f"{gain} is above zero in {len(changed)} pieces, and each gets a knot at its peak: "
                f"{self.at(*changed)}. {released}"
            )
        reason = self.words.reason
        if beat.clearance < self._places.spread / 50:
            reason = f"the knot {amount(beat.clearance)} away is not quite in the right place"
        return f"A knot enters at {self.at(*changed)}", f"{gain} peaks there: {reason}. {released}"

    def _proposal(self, beat: Beat) -> str:
        """What the proposal is."""
        knots = inner_knots(beat.spline)
        on = {0: "with no knot", 1: "on this knot"}.get(knots, f"on these {knots:,} knots")
        if self.textbook:
            return f"The proposal, dashed, is the best curve {on}."
        return f"The proposal, dashed, is the result of {counted(beat.step.count or 1, 'Newton step')} {on}."

    def _newton_proposal(self, beat: Beat) -> Story:
        return "The proposal is allowed", (
            f"{self._proposal(beat)} It nowhere bends {self.words.wrong_way}, so it breaks no constraint."
        )

    def _newton(self, beat: Beat) -> Story:
        return (
            "Move to the proposal",
            f"Go all the way. The score, or mean log-likelihood, {self._rise(beat)}.",
        )

    def _drop_proposal(self, beat: Beat) -> Story:
        assert beat.proposal
        changed = beat.step.changed
        text = f"{self._proposal(beat)} It breaks the constraint there, so the fit cannot go all the way."
        if (others := self._wrong(beat.proposal) - len(changed)) > 0:
            text += f" It breaks {counted(others, 'other')} too, but later on the way."
        return f"The proposal bends {self.words.wrong_way} at {self.at(*changed)}", text

    def _part(self, beat: Beat) -> Story:
        step = beat.step
        bends = "bends at {} are" if len(step.changed) > 1 else "bend at {} is"
        return f"Go {percent(step.fraction)} of the way", (
            f"Here the {bends.format(self.at(*step.changed))} flat. Any further, and the curve would bend "
            f"{self.words.wrong_way}. The score {self._rise(beat)}."
        )

    def _drop(self, beat: Beat) -> Story:
        step = beat.step
        already = " already, so no move towards the proposal is allowed" if step.fraction == 0 else ""
        if len(step.changed) > 1:
            return f"{len(step.changed)} knots leave", (
                f"Their bends are flat{already}. Hold them flat: their constraints are back in the active set."
            )
        return f"The knot at {self.at(*step.changed)} leaves", (
            f"Its bend is flat{already}. Hold it flat: its constraint is back in the active set."
        )

    def _optimal(self, beat: Beat) -> Story:
        words = self.words
        knots = inner_knots(beat.spline)
        own = f"The curve is the best on its {counted(knots, 'knot')}" if knots else "The curve needs no knot"
        return "This is the optimum", (
            f"{own}, and {words.gain}(t) is nowhere above zero, so no new bend can help. {words.optimum}"
        )

    def _stopped(self, beat: Beat) -> Story:
        return "Stopped short of the optimum", (
            f"The optimality gap is still {amount(beat.step.gap)}, so this is not the maximum-likelihood fit. "
            f"The score is {amount(beat.step.objective, 8)}."
        )


def inner_knots(spline: Spline) -> int:
    """How many places it may bend at. On screen, the ends of a support do not count as knots."""
    return len(spline.nodes) - 2
