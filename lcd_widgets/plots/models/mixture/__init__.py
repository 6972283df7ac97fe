"""The views of a mixture."""

from ..record import Views
from .checking import MixtureChecking, posteriors
from .stepping import MixtureReplay

VIEWS = Views(MixtureReplay, MixtureChecking, selections=posteriors)
