"""The views of the log-concave density."""

from ....solver.game import Game
from ..record import Views
from .checking import LogConcaveChecking
from .race import add_race
from .stepping import replay

VIEWS = Views(replay, LogConcaveChecking, Game, add_race)
