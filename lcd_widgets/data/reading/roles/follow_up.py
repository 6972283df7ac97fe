"""Times at which the event happened or follow-up ended: one a row, or counted in a life table."""

from __future__ import annotations

import numpy as np

from ..cells.numerals import without_dashes
from ..table import quoted
from . import events
from .ends import EVENTS_AND_CENSORED, Ends, Reading, in_turn


def time_and_event(reading: Reading, time_column: str, event_column: str) -> Ends:
    time = reading.times(time_column)
    happened, unknown = events.parse(reading, event_column)
    return Ends(time, np.where(happened, time, np.inf), unknown | np.isnan(time), EVENTS_AND_CENSORED)


def life_table(reading: Reading, time_column: str, event_column: str, censored_column: str) -> Ends:
    time = reading.times(time_column)
    happened, censored = (
        reading.counts(name, without_dashes(reading.table.columns[name]))
        for name in (event_column, censored_column)
    )
    reading.notes.append(
        f"{quoted(event_column)} counts the events at each time, and {quoted(censored_column)} "
        "those censored then."
    )
    if (np.isnan(happened) != np.isnan(censored)).any():
        reading.notes.append("A blank beside a count is read as 0.")
    return Ends(
        time.repeat(2),
        in_turn(time, np.full(len(time), np.inf)),
        np.isnan(time) | (np.isnan(happened) & np.isnan(censored)),
        EVENTS_AND_CENSORED,
        np.nan_to_num(in_turn(happened, censored)),
    )
