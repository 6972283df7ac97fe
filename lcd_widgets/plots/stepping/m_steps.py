"""What the M-steps of every EM share: an ordinary active-set run, whose data are weights."""

from __future__ import annotations

import re

from ..drawing.figures import View
from ..drawing.words import Places
from . import panels
from .beats import Beat
from .narration import CONCAVE, Narrator, Story
from .replay import Replay


class InnerNarrator(Narrator):
    words = CONCAVE._replace(
        reason="the fit is more spread out around there than the weights",
        optimum="No concave log-density fits these weights better.",
    )

    def __init__(self, places: Places, iteration: int) -> None:
        super().__init__(places, textbook=False)
        self.iteration = iteration

    def tell(self, beat: Beat) -> Story:
        heading, text = super().tell(beat)
        return heading, re.sub(r"\b([Tt])he objective", r"\1he M-step's objective", text)


class InnerReplay(Replay):
    def panels(self) -> list[list[View]]:
        own = [[panels.KINKS, *panels.progress("M-step's objective")], panels.gain("H", "M-step's ")]
        return [*super().panels()[:2], *own]
