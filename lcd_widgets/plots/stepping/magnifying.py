"""When an event is too small for the run's axes, and how a figure says that it is magnified."""

from __future__ import annotations

from ..drawing.scene import Range
from ..drawing.words import amount
from .beats import Beat

# Shares of an axis. The smallest figures are about 400 by 130 pixels, so both are 8 pixels or more.
LEAST_HEIGHT = 0.07
LEAST_WIDTH = 0.02


def length(limits: Range) -> float:
    return limits[1] - limits[0]


def window(beat: Beat, across: Range) -> Range:
    """The stretch of the data's axis in which the beat's knots can be seen, and told from their neighbours."""
    places = beat.places
    if len(places) == 1 and beat.clearance < LEAST_WIDTH * length(across):
        return places[0] - 4 * beat.clearance, places[0] + 4 * beat.clearance
    return widened(across, places)


def widened(limits: Range, values: list[float]) -> Range:
    """The same limits if they hold the values, and otherwise wider ones."""
    low, high = min([limits[0], *values]), max([limits[1], *values])
    margin = 0.06 * (high - low)
    return low - margin * (low < limits[0]), high + margin * (high > limits[1])


def magnified(width: float, height: float) -> str:
    """The note for a figure whose axes are stretched by these factors."""
    factors = [f"{name} ×{amount(by)}" for name, by in (("width", width), ("height", height)) if by >= 1.5]
    return f"magnified: {', '.join(factors)}" if factors else ""
