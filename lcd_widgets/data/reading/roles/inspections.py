"""Current status data: each subject is inspected once, and the event has happened by then or not."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..table import AmbiguousError, Array, Cells, quoted
from . import events
from .ends import Ends, Reading, closed_on_the_left, in_turn

OUTCOMES = ("positive", "negative")
POSITIVE = {"+", "pos", "positive", "positiv", "positif", "positivo", "positiva", "positief", "present"}
NEGATIVE = {"-", "−", "neg", "negative", "negativ", "négatif", "negativo", "negativa", "negatief", "absent"}


def one_inspection(reading: Reading, time_column: str, positive_column: str) -> Ends:
    roles = reading.roles
    time = reading.times(time_column)
    labels = set(events.labels_of(reading.table.columns[positive_column][reading.in_use])[0])
    if roles.event_value is None and labels & POSITIVE and labels <= POSITIVE | NEGATIVE:
        reading = replace(reading, roles=replace(roles, event_value=",".join(labels & POSITIVE)))
    try:
        happened, unknown = events.parse(reading, positive_column, events.BY_THEN)
    except AmbiguousError as problem:
        if not all(map(str.isdecimal, labels)):
            raise
        text = f"If {quoted(positive_column)} holds counts, name the column of those tested too. {problem}"
        raise AmbiguousError(text, problem.choice, problem.answers) from None
    missing = unknown | np.isnan(time)
    return Ends(*_ends(reading, time, happened, ~missing), missing, OUTCOMES)


def tested_and_positive(reading: Reading, time_column: str, tested_column: str, positive_column: str) -> Ends:
    time = reading.times(time_column)
    tested, positive = reading.counts(tested_column), reading.counts(positive_column)
    for name, counts in ((tested_column, tested), (positive_column, positive)):
        reading.refuse(name, counts % 1 > 0, "but it must be a count, not a share")
    reading.refuse(positive_column, positive > tested, f"which is more than in {quoted(tested_column)}")
    reading.notes.append(
        f"{quoted(tested_column)} counts those inspected at each time, and {quoted(positive_column)} those in "
        "whom the event had happened by then."
    )
    missing = np.isnan(time + tested + positive)
    counts, happened = in_turn(positive, tested - positive), np.tile([True, False], len(time))
    left, right = _ends(reading, time.repeat(2), happened, ~missing.repeat(2) & (counts > 0))
    return Ends(left, right, missing, OUTCOMES, counts)


def _ends(reading: Reading, time: Array, happened: Cells, present: Cells) -> tuple[Array, Array]:
    left, right = np.where(happened, np.nan, time), np.where(happened, time, np.inf)
    return closed_on_the_left(reading, left, right, happened & present), right
