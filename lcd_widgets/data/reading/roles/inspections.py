"""Current status data: each subject is inspected once, and the event has happened by then or not."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ..cells import column_names
from ..table import AmbiguousError, Array, Cells, quoted
from . import events
from .ends import Ends, Reading, closed_on_the_left, in_turn

OUTCOMES = ("positive", "negative")
# Whole words without accents, as `column_names.words_of` gives them.
_POSITIVE = re.compile(
    r"(sero|siero)?(pos|positi\w+)|pozytywn\w|dodatni\w?|presente?|aanwezig|detected|reactive|infected"
).fullmatch
_NEGATIVE = re.compile(r"(sero|siero)?(neg|negat[iy]\w+)|ujemn\w|a[bsu]sente?|afwezig").fullmatch


def _says_positive(label: str) -> bool | None:
    if label in ("+", "-", "−"):
        return label == "+"
    words = column_names.words_of(label)
    if len(rest := words - column_names.NEGATIONS) != 1:
        return None
    (word,) = rest
    return rest == words if _POSITIVE(word) else False if _NEGATIVE(word) and rest == words else None


def _positives_among(labels: set[str]) -> set[str]:
    """Nothing, unless every label is understood."""
    if labels in ({"s", "n"}, {"o", "n"}):  # sí and oui
        return labels - {"n"}
    meanings = {label: _says_positive(label) for label in labels}
    return set() if None in meanings.values() else {label for label in labels if meanings[label]}


def one_inspection(reading: Reading, time_column: str, positive_column: str) -> Ends:
    roles = reading.roles
    time = reading.times(time_column)
    labels = set(events.labels_of(reading.table.columns[positive_column][reading.in_use])[0])
    if roles.event_value is None and (positives := _positives_among(labels)):
        reading = replace(reading, roles=replace(roles, event_value=",".join(positives)))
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
