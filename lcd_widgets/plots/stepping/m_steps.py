"""What the M-steps of every EM share: an ordinary active-set run, whose data are weights."""

from __future__ import annotations

import re

from ..drawing.figures import View
from ..drawing.scene import Picture, Story
from ..drawing.words import Places
from . import panels
from .beats import Beat
from .narration import CONCAVE, Narrator
from .replay import Replay


class InnerNarrator(Narrator):
    words = CONCAVE._replace(
        reason="the weights crowd more closely around it than the fit does",
        optimum="No allowed curve fits these weights better.",
    )

    def __init__(self, places: Places, iteration: int) -> None:
        super().__init__(places, textbook=False)
        self.iteration = iteration

    def tell(self, beat: Beat) -> Story:
        heading, text = super().tell(beat)
        return heading, re.sub(r"\b([Tt])he score", r"\1he M-step's score", text)


class InnerReplay(Replay):
    def question(self) -> tuple[Story, Picture]:
        return (
            "Which density fits the E-step's weights best?",
            "An M-step treats the bars as data, under the same constraint: the log-density never bends upward.",
        ), Picture(calm=(self.large, self.overview))

    def answer(self) -> tuple[Story, Picture]:
        (headline, _), picture = super().answer()
        return (headline, "EM takes this density into its next E-step."), picture

    def panels(self) -> list[list[View]]:
        own = [
            [panels.KINKS, panels.PLANE, *panels.progress("M-step's score")],
            panels.gain("H", "M-step's "),
        ]
        return [*super().panels()[:2], *own]
