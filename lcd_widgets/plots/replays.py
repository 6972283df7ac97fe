"""From a traced fit to the scene that replays it."""

from __future__ import annotations

from ..fits.censored import CensoredFit
from ..fits.fit import Fit
from ..fits.log_concave import LogConcaveFit
from ..fits.ratio import RatioFit
from .censored_stepping import CensoredReplay
from .ratio_stepping import RatioReplay
from .scene import Scene
from .stepping import Replay, Truth


def replay(fit: Fit, label: str = "x", truth: Truth | None = None) -> Scene:
    if isinstance(fit, CensoredFit):
        return CensoredReplay(fit).scene(label, truth)
    assert isinstance(fit, LogConcaveFit | RatioFit)
    kind = RatioReplay if isinstance(fit, RatioFit) else Replay
    return kind(fit._setting(), fit._steps, fit.n, method=fit._options["method"]).scene(label, truth)
