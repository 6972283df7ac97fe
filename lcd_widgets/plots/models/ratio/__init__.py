"""The views of the two tail-inflation models."""

from ....solver.ratio.game import RatioGame
from ..record import Views
from .checking import RatioChecking
from .stepping import GammaReplay, RatioReplay

GAUSSIAN_VIEWS = Views(RatioReplay, RatioChecking, RatioGame)
GAMMA_VIEWS = Views(GammaReplay, RatioChecking, RatioGame)
