"""Two columns of dates, with the time between them as the sample."""

from __future__ import annotations

from itertools import permutations
from typing import NamedTuple

import numpy as np

from ..cells import column_names, dates
from ..doubts import Answer
from ..table import Array, listing, quoted
from .column_kinds import Column
from .findings import Evidence, Finding
from .time_and_event import speaks_of_events

MOST_DATES = 6  # columns among which the two are looked for


class Span(NamedTuple):
    start: Column
    end: Column
    order: int  # 0 with the day first, and 1 with the month first
    seconds: Array  # two rows: the starts and the ends. NaN is a blank, and ∞ is no date

    @property
    def is_running(self) -> bool:
        """Whether some rows have a start and no end."""
        return bool((np.isfinite(self.seconds[0]) & np.isnan(self.seconds[1])).any())


def find(free: list[Column], measured: list[Column]) -> Finding | None:
    dated = [each for each in free if each.dates is not None][:MOST_DATES]
    spans = sorted(
        filter(None, (_span(*pair) for pair in permutations(dated, 2))), key=_lateness, reverse=True
    )
    flags = [each for each in free if each.is_code and each not in dated]
    rivals = [each for each in measured if each not in (*flags, *dated) and _may_be_the_sample(each)]
    if not spans or any(each.is_time for each in rivals):
        return None
    span = spans[0]
    others = [each for each in spans[1:] if each.start is span.start or each.end is span.end][:3]
    events = [each for each in flags if speaks_of_events(each) or each.has(column_names.STATUSES)]
    unnamed = [
        each
        for each in flags
        if (each.is_flag or not each.is_constant) and not each.has(column_names.COVARIATES)
    ]

    text = f"The time may be the days from {quoted(span.start.name)} to {quoted(span.end.name)}."
    answers = [_between(span, event) for event in events[:3]] or [_between(span, None)]
    if events:
        text += f" The event may be in {listing(each.name for each in events)}."
    elif unnamed and not span.is_running:
        text += f" {listing(each.name for each in unnamed)} may say which rows are censored."
        answers += [_between(span, flag) for flag in unnamed[:3]]
    if span.is_running:
        text += (
            f" A blank in {quoted(span.end.name)} is then censored on the day on which the records close. "
            "The table's last date stands in for that day: give the true one if it is later."
        )
    if others:
        text += f" There are other dates in {listing(each.name for each in dated if each not in span[:2])}."
        answers += [_between(other, next(iter(events), None)) for other in others]

    if rivals and not events:
        plain = any(each.has(column_names.VALUES | column_names.CONCENTRATIONS) for each in rivals)
        return Finding(Evidence.SLIGHT if plain else Evidence.POSSIBLE, text, answers)
    settled = len(answers) == 1 and not span.is_running
    return Finding(Evidence.SETTLED if settled else Evidence.LIKELY, text, answers)


def _span(start: Column, end: Column) -> Span | None:
    """If nearly every end follows its start. A slip of the pen is named later, with its row."""
    assert start.dates is not None
    assert end.dates is not None
    both = np.stack([start.dates, end.dates], axis=1)
    wrong = np.isinf(both).sum(axis=(1, 2))
    for order in np.flatnonzero(wrong == wrong.min()):
        starts, ends = both[order]
        if (starts < ends).sum() > 5 * (starts > ends).sum() and np.isnan(starts).mean() < 0.5:
            return Span(start, end, int(order), both[order])
    return None


def _lateness(span: Span) -> tuple[float, float]:
    """The last end goes with the last start, since a date of birth lies further back."""
    starts, ends = (row[np.isfinite(row)] for row in span.seconds)
    return ends.max(initial=-np.inf), starts.max(initial=-np.inf)


def _may_be_the_sample(column: Column) -> bool:
    known = column.has(column_names.AGES | column_names.COVARIATES | column_names.COUNTS)
    numbering = column_names.is_label(column.name) or column.counts_rows or column.is_serial
    return not (known or numbering or column.is_constant)


def _between(span: Span, event: Column | None) -> Answer:
    label = f"From {quoted(span.start.name)} to {quoted(span.end.name)}"
    choices = {"start": span.start.name, "end": span.end.name}
    if event:
        label += f", event {quoted(event.name)}"
        choices["event"] = event.name
    if span.is_running:
        every = np.array([dates.both_ways(each.whole_column)[span.order] for each in (span.start, span.end)])
        choices["until"] = dates.as_iso(every[np.isfinite(every)].max())
        label += f", until {choices['until']}"
    return Answer(label, choices)
