"""Two columns of dates, with the time between them as the sample.

The pair is the latest in which the ends follow the starts. It is passed over if a column is named as a time,
and only offered if another column may be the sample and none speaks of events. Otherwise it is taken: with
a doubt if ends are blank, or if another flag or date may have been meant.
"""

from __future__ import annotations

from itertools import permutations
from typing import NamedTuple

import numpy as np

from ..cells import column_names, dates
from ..doubts import Answer
from ..table import listing, quoted
from .column_kinds import Column
from .findings import Evidence, Finding
from .time_and_event import speaks_of_events

MOST_DATES = 6  # columns among which the two are looked for
MOST_OFFERED = 3  # flags, and other pairs of dates


class Span(NamedTuple):
    start: Column
    end: Column
    order: int  # 0 with the day first, and 1 with the month first
    latest: tuple[float, float]  # end and start. A date of birth lies further back than one of enrolment
    is_running: bool  # some rows have a start and no end


def find(free: list[Column], measured: list[Column]) -> Finding | None:
    dated = [each for each in free if each.dates is not None][:MOST_DATES]
    spans = [span for pair in permutations(dated, 2) if (span := _span(*pair))]
    spans.sort(key=lambda span: span.latest, reverse=True)
    codes = [each for each in free if each.is_code and each not in dated]
    rivals = [each for each in measured if each not in (*codes, *dated) and _may_be_the_sample(each)]
    if not spans or any(each.is_time for each in rivals):
        return None
    events = [each for each in codes if speaks_of_events(each) or each.has(column_names.STATUSES)]
    text, answers = _readings(spans, events, codes)
    if rivals and not events:
        named = any(each.has(column_names.VALUES | column_names.CONCENTRATIONS) for each in rivals)
        return Finding(Evidence.SLIGHT if named else Evidence.POSSIBLE, text, answers)
    settled = len(answers) == 1 and not spans[0].is_running
    return Finding(Evidence.SETTLED if settled else Evidence.LIKELY, text, answers)


def _span(start: Column, end: Column) -> Span | None:
    """If nearly every end follows its start. A slip of the pen is named later, with its row."""
    assert start.dates is not None
    assert end.dates is not None
    both = np.stack([start.dates, end.dates], axis=1)  # NaN is a blank, and ∞ is no date
    unreadable = np.isinf(both).sum(axis=(1, 2))
    for order in np.flatnonzero(unreadable == unreadable.min()):
        starts, ends = both[order]
        if (starts < ends).sum() > 5 * (starts > ends).sum() and np.isnan(starts).mean() < 0.5:
            latest = ends[np.isfinite(ends)].max(initial=-np.inf), starts[np.isfinite(starts)].max()
            return Span(start, end, int(order), latest, bool((np.isfinite(starts) & np.isnan(ends)).any()))
    return None


def _may_be_the_sample(column: Column) -> bool:
    known = column.has(column_names.AGES | column_names.COVARIATES | column_names.COUNTS)
    numbering = column_names.is_label(column.name) or column.counts_rows or column.is_serial
    return not (known or numbering or column.is_constant)


def _readings(spans: list[Span], events: list[Column], codes: list[Column]) -> tuple[str, list[Answer]]:
    span, *others = spans
    text = f"The time may be the days from {quoted(span.start.name)} to {quoted(span.end.name)}."
    answers = [_between(span, event) for event in events[:MOST_OFFERED]] or [_between(span, None)]
    flags = [each for each in codes if each.is_flag or not each.is_constant]
    flags = [each for each in flags if not each.has(column_names.COVARIATES)]
    if events:
        text += f" The event may be in {listing(each.name for each in events)}."
    elif flags and not span.is_running:
        text += f" {listing(each.name for each in flags)} may say which rows are censored."
        answers += [_between(span, flag) for flag in flags[:MOST_OFFERED]]
    if span.is_running:
        text += (
            f" A blank in {quoted(span.end.name)} is then censored on the day on which the records close. "
            "The table's last date stands in for that day: give the true one if it is later."
        )
    if others := [each for each in others if each.start is span.start or each.end is span.end]:
        names = (each.end.name if each.start is span.start else each.start.name for each in others)
        text += f" There are other dates in {listing(names)}."
        answers += [_between(other, events[0] if events else None) for other in others[:MOST_OFFERED]]
    return text, answers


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
