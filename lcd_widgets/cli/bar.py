"""A progress bar at a terminal."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..progress import Meter

PATIENCE, TICK = 0.5, 0.2  # seconds before the bar appears, and between its moves
WIDTH = 30


@contextmanager
def bar(what: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to tell of progress. Nothing is written if standard error goes to a file or a program."""
    meter = Meter()
    finished = threading.Event()

    def draw() -> None:
        line = ""
        while not finished.wait(TICK if line else PATIENCE):
            line = f"{what} [{'#' * round(WIDTH * meter.share):<{WIDTH}}] {meter.seconds:.1f} s"
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)

    painter = threading.Thread(target=draw, daemon=True)
    if sys.stderr.isatty():
        painter.start()
    try:
        yield meter.report
    finally:
        finished.set()
        if painter.is_alive():
            painter.join()
