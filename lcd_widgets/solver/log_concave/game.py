"""The game's rules for a log-concave density: a knot sits at an observation."""

from __future__ import annotations

from .. import active_set
from ..game import Game
from ..spline import Array, Spline
from .setting import LogConcave


class LogConcaveGame(Game[LogConcave]):
    """Choosing the knots of a concave log-density."""

    def first_spline(self) -> Spline:
        """The best straight line, so that every knot is the student's own."""
        return active_set.best_on_nodes(self.setting, self.setting.linear_start())

    def places(self, spline: Spline) -> Array:
        return self.setting.sample.points
