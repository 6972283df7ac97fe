"""The views of the fit to censored data."""

from ..record import Views
from .checking import CensoredChecking
from .stepping import CensoredReplay

VIEWS = Views(CensoredReplay, CensoredChecking)
