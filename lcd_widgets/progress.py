"""What long work shares, in any room: places at which it can be cancelled, and a measure of how far it has come."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from itertools import chain, islice
from typing import TypeVar

T = TypeVar("T")

# Called at every checkpoint, if set. An exception from it abandons the work: that is how a page cancels it.
checkpoint: ContextVar[Callable[[], None] | None] = ContextVar("checkpoint", default=None)

BATCH = 2000  # items between two checkpoints
HALFWAY = 4.0  # seconds after which the bar of work of unknown length is half full


def pause() -> None:
    if check := checkpoint.get():
        check()


def pausing(items: Iterable[T]) -> Iterator[T]:
    """The same items, with a checkpoint now and then."""
    rest = iter(items)

    def batches() -> Iterator[list[T]]:
        while batch := list(islice(rest, BATCH)):
            pause()
            yield batch

    return chain.from_iterable(batches()) if checkpoint.get() else rest


class Meter:
    """Work that counts its rounds calls `report`. For other work, the bar only shows that time is passing."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._counted: float | None = None

    def report(self, done: int, total: int) -> None:
        self._counted = done / total

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._start

    @property
    def share(self) -> float:
        return self.seconds / (self.seconds + HALFWAY) if self._counted is None else self._counted
