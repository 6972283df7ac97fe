"""The scenes that replay a log-concave fit. The active-set methods need nothing of their own."""

from __future__ import annotations

from typing import Any

from ....fits.solution import Solution
from ...drawing.scene import Picture
from ...drawing.words import Places
from ...stepping.beats import Beat
from ...stepping.listings import Listing
from ...stepping.replay import Replay
from .narration import ICMA, IcmaNarrator


class IcmaReplay(Replay):
    long = True
    has_planes = False  # ICMA does not move on fixed knots
    _unpooled: Any = ((), ())

    def narrator(self) -> IcmaNarrator:
        return IcmaNarrator(Places(self.setting.scale), textbook=False)

    def listing(self) -> Listing:
        return ICMA

    def picture(self, beat: Beat) -> Picture:
        picture = super().picture(beat)
        picture.focus.append("slope")
        if beat.step.kind not in ("optimal", "stopped"):
            picture.accompany("closeup" if beat.name == "pool" else "slope")
        if beat.name == "pool":  # slopes can differ by little where the curves differ by much
            picture.focus.append("closeup")
        elif beat.name == "pool_proposal":
            picture.layers["slope_unpooled"] = self._unpooled
        elif beat.name == "propose":
            self._unpooled = picture.layers["slope_unpooled"] = picture.layers.pop("slope_proposal")
        return picture


def replay(solution: Solution) -> Replay:
    return IcmaReplay(solution) if solution.method == "icma" else Replay(solution)
