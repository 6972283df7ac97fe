"""What the screen needs to know of a model."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ...fits.solution import Solution
from ...solver.game import Game
from ..checking.verdict import Checking, Selection
from ..drawing.scene import Scene
from ..stepping.replay import Playback


class Views(NamedTuple):
    replay: Callable[[Solution], Playback]
    checking: type[Checking]
    game: Callable[[Any], Game] | None = None  # on its setting; with one, its points can be moved too
    race: Callable[[Scene, Solution], str] | None = None  # adds a view of all methods, and returns a note
    # Of a fit: rows to take away, on every tab.
    selections: Callable[[Any], dict[str, Selection]] = lambda _: {}
