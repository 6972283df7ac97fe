"""Names for the two ends of a support, so that one piece of code serves both.

A side is the sign of the way out: `side * x` grows as x moves towards that end and past it.
"""

from __future__ import annotations

LEFT, RIGHT = -1, 1


def outermost(side: int) -> int:
    """The position of this side's entry in a sequence that runs from left to right."""
    return -1 if side == RIGHT else 0


def outward(side: int) -> slice:
    """Orders a left-to-right sequence so that it ends on this side. Used again, it restores the order."""
    return slice(None) if side == RIGHT else slice(None, None, -1)


def inward(side: int) -> slice:
    """Orders a left-to-right sequence so that it begins on this side."""
    return slice(None, None, -1) if side == RIGHT else slice(None)
