"""The views of the two tail-inflation models."""

from ....solver.game import Game
from ..record import Views
from .checking import RatioChecking
from .stepping import GammaReplay, RatioReplay

GAUSSIAN_VIEWS = Views(RatioReplay, RatioChecking, Game)
GAMMA_VIEWS = Views(GammaReplay, RatioChecking, Game)
