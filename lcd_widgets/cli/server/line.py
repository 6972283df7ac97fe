"""Who has a place at the controls, and whose kernel starts next. A visitor is known by their kernel's id."""

from __future__ import annotations

import time
from collections.abc import Set

LONGEST_WAIT = 20  # seconds for which a page's first picture holds up the kernels
LONGEST_TURN = 10  # seconds for which one starting kernel holds up the next


class Line:
    """Kernels that all started together would all be late, and would leave no core for the first pictures."""

    def __init__(self, places: int, turns: int, running: Set[str]) -> None:
        """`turns` kernels may start at once. The caller keeps `running` up to date."""
        self.places = places
        self._turns = turns
        self._running = running
        self._waiting: dict[str, float] = {}  # in their order; each of these three has the time when it began
        self._starting: dict[str, float] = {}
        self._drawing: dict[str, float] = {}

    def join(self, visitor: str) -> bool:
        """False if every place is taken."""
        if len({*self._waiting, *self._starting, *self._running}) >= self.places:
            return False
        self._waiting[visitor] = time.monotonic()
        return True

    def leave(self, visitor: str) -> None:
        """A kernel that is running keeps its place."""
        for group in (self._waiting, self._starting, self._drawing):
            group.pop(visitor, None)

    def expect_picture(self, visitor: str) -> None:
        self._drawing[visitor] = time.monotonic()

    def has_drawn(self, visitor: str) -> None:
        self._drawing.pop(visitor, None)

    def number_of(self, visitor: str) -> int:
        """1 for whoever is next."""
        return list(self._waiting).index(visitor) + 1

    def take_turn(self, visitor: str) -> bool:
        """Whether this visitor's kernel may start now."""
        if self.number_of(visitor) > 1 or _recent(self._starting, LONGEST_TURN) >= self._turns:
            return False
        # When a class has come at once, pictures go first. Later arrivals cannot keep anyone waiting for ever.
        is_overdue = time.monotonic() - self._waiting[visitor] >= LONGEST_WAIT
        if _recent(self._drawing, LONGEST_WAIT) > 1 and not is_overdue:
            return False
        del self._waiting[visitor]
        self._starting[visitor] = time.monotonic()
        return True


def _recent(began: dict[str, float], seconds: float) -> int:
    return sum(time.monotonic() - each < seconds for each in began.values())
