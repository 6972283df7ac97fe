"""What a step of a tail-inflation fit did and why."""

from __future__ import annotations

from ...drawing.scene import Story
from ...drawing.words import amount, counted
from ...stepping.beats import Beat
from ...stepping.listings import Line, active_set
from ...stepping.narration import Narrator, Vocabulary

CONVEX = Vocabulary(
    curve="log-ratio",
    shape="convex",
    sign=+1,
    right_way="upward",
    wrong_way="downward",
    gain="h",
    reason="beyond that point the data's tail is heavier than the fit's",
    optimum="No allowed curve scores more.",
)

RATIO = active_set(
    "θ",
    "convex",
    "h",
    "Σ wᵢ θ(xᵢ) − ∫ exp θ dM",
    "∫ₜ (fit's CDF − data's CDF)",
    Line("merge slide", "  merge knots in one gap; if fast, slide them", "at a knot, fit's CDF = data's CDF"),
)


class RatioNarrator(Narrator):
    words = CONVEX

    verb = "shifts"  # what a straight log-ratio does to the reference

    def _start(self, beat: Beat) -> Story:
        step = beat.step
        return "Start with a straight line", (
            f"A log-ratio of slope {amount(step.spline.slopes()[-1])} {self.verb} the "
            "reference to the data's mean. The constraints that hold it flat are the active set."
        )

    def _merge(self, beat: Beat) -> Story:
        step = beat.step
        assert step.before
        new = sorted(set(step.spline.nodes) - set(step.before.nodes))
        where = f"meet at {self.at(*new)}" if new else "take over"
        return "Knots merge" if new else "A spare knot leaves", (
            f"A piece next to {self.at(*step.changed)} holds no observation, so let the lines beside it {where}. "
            f"θ stays the same at every observation and needs less mass: the score {self._rise(beat)}."
        )

    def _slide(self, beat: Beat) -> Story:
        step = beat.step
        return "The knots slide", (
            f"Here a knot may sit anywhere between observations, so {counted(step.count, 'Newton step')} moved "
            f"places and heights together, towards where each tail holds as much mass as data. "
            f"The score {self._rise(beat)}."
        )


class GammaNarrator(RatioNarrator):
    verb = "stretches"

    def _start(self, beat: Beat) -> Story:
        step = beat.step
        if len(step.spline.knots) == 0:
            return "Start with the reference itself", (
                "The data's mean is no larger than the reference's, and the log-ratio may not fall, so the best "
                "straight line is level at zero. The constraints that hold it flat are the active set."
            )
        heading, text = super()._start(beat)
        return heading, f"{text} The knot at 0 keeps that slope from being negative."
