"""From a traced fit to the scene that replays it."""

from __future__ import annotations

from collections.abc import Sequence

from ...fits.censored import CensoredFit
from ...fits.fit import Fit
from ...fits.log_concave import LogConcaveFit
from ...fits.ratio import RatioFit
from ...solver.steps import Step
from ..drawing.scene import Scene
from ..stepping.replay import Replay, Truth
from .censored.stepping import CensoredReplay
from .ratio.stepping import RatioReplay


def replay(fit: Fit, label: str = "x", truth: Truth | None = None) -> Scene:
    return (CensoredReplay(fit) if isinstance(fit, CensoredFit) else replay_of(fit)).scene(label, truth)


def replay_of(
    fit: Fit, steps: Sequence[Step] | None = None, span: tuple[float, float] | None = None
) -> Replay:
    """For an uncensored fit's own steps, or for other steps on its data."""
    assert isinstance(fit, LogConcaveFit | RatioFit)
    kind = RatioReplay if isinstance(fit, RatioFit) else Replay
    found = kind(
        fit._setting(), steps or fit._steps, fit.n, method="textbook" if steps else fit._options["method"]
    )
    found.fixed_span = span
    return found
