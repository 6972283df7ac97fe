"""The views of the log-concave density."""

from ....solver.log_concave.game import LogConcaveGame
from ..record import Views
from .checking import LogConcaveChecking
from .race import add_race
from .stepping import replay

VIEWS = Views(replay, LogConcaveChecking, LogConcaveGame, add_race)
