"""Warnings, and a way to receive them as notes that is safe in threads, as `catch_warnings` is not."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class ReadingWarning(UserWarning):
    """The data were read in one of several possible ways. The message says which, and how to choose."""


class ConvergenceWarning(UserWarning):
    """The method stopped before it met the optimality conditions."""


class NotUniqueWarning(UserWarning):
    """Other estimates fit the data equally well."""


_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


def warn(text: str, category: type[Warning], stacklevel: int) -> None:
    if (notes := _notes.get()) is None:
        warnings.warn(text, category, stacklevel=stacklevel + 1)
    else:
        notes.append(text)


def warn_of_reading(text: str) -> None:
    warn_caller(text, ReadingWarning)


def warn_caller(text: str, category: type[Warning]) -> None:
    """It points at the caller's own line, however deep in this package the cause was found."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("lcd_widgets."):
        frame, level = frame.f_back, level + 1
    warn(text, category, level)


@contextmanager
def collected() -> Iterator[list[str]]:
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)
