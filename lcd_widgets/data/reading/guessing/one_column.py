"""The likeliest single column, when no names point to another layout.

Its doubt offers what the values allow: a column that is never above another may be a left end or an entry,
a column with few values may say which rows are censored, and any other measurement may be the sample.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..cells import column_names
from ..doubts import Answer, Doubt
from ..roles.roles import Roles
from ..table import listing, quoted
from .column_kinds import (
    YES_OR_NO,
    Column,
    are_classes,
    as_ends,
    as_values,
    ordered_pairs,
)
from .entries import with_entry
from .frequency_tables import frequency_table
from .kinds_of_censoring import as_kinds
from .limits import below_flag, limit_for
from .time_and_event import as_inspection, as_survival, likely_times

MOST_RIVALS = 4  # other columns that are offered as the sample
MOST_FLAGS = 3  # that are offered as its event


def guess(free: list[Column], measured: list[Column], given: Roles, doubts: list[Doubt]) -> dict[str, Any]:
    if not given.weights and (table := frequency_table(free, measured, doubts)):
        times = [each for each in measured if each.is_sorted and not each.is_even]
        if times and (flags := _possible_flags(times[0], free)):
            doubts[-1] = doubts[-1].adding(*_readings_of_flags(times[0], times[:1], flags))
        return table
    if len(measured) > 1 and (marked := [each for each in measured if each.has_nondetects]):
        limit = limit_for(marked[0], free)
        measured = [each for each in measured if each is not limit]
    named = [each for each in measured if each.has(column_names.VALUES)] or [
        each
        for each in measured
        if each.has_intervals or each.has_nondetects or column_names.words_of(each.name) == {"x"}
    ]
    values = (named or [each for each in measured if len(each.labels) > 2] or measured)[0]
    settled = len(named) == 1 and values.has(column_names.VALUES)
    times = likely_times([each for each in measured if not settled or each is values or each.is_time])
    pair = _ordered_pair(measured, [values] if settled else [values, *times])
    if pair and values in pair and (np.isinf(pair[1].values).any() or are_classes(*pair)):
        text = f"{quoted(pair[0].name)} and {quoted(pair[1].name)} look like an interval's ends, and are read so."
        doubts.append(Doubt(f"{text} They may be two measurements.", (as_ends(*pair), *map(as_values, pair))))
        return dict(as_ends(*pair).choices)

    how = "each row once" if values.has_intervals or values.has_nondetects else "as exact values"
    doubt = Doubt(f"{quoted(values.name)} is fitted, {how}.", (as_values(values),))
    if pair and not times[0].is_time:
        times = [pair[1], *(each for each in times if each not in pair)]
    flags = [] if given.below or given.limit else _possible_flags(times[0], free)
    if pair:
        doubt = doubt.adding(*_readings_of_pair(*pair, flags))
    if flags:
        doubt = doubt.adding(*_readings_of_flags(values, times, flags))
    if (pair or not settled) and (rivals := [each for each in measured if each is not values]):
        text = f"The sample may also be in {listing(each.name for each in rivals)}."
        doubt = doubt.adding(text, [as_values(each) for each in rivals[:MOST_RIVALS]])
    if len(doubt.answers) > 1:
        doubts.append(doubt)
    return {"column": values.name}


def _ordered_pair(measured: list[Column], likely: list[Column]) -> tuple[Column, Column] | None:
    """Two columns on one scale, of which the first is never above the second, and one is `likely` the sample."""
    for low, high in ordered_pairs(list(dict.fromkeys([*likely, *measured]))[:20]):
        if (low in likely or high in likely) and (low.overlaps(high) or are_classes(low, high)):
            return low, high
    return None


def _readings_of_pair(low: Column, high: Column, flags: list[Column]) -> tuple[str, list[Answer]]:
    text = (
        f"But {quoted(low.name)} is never above {quoted(high.name)}, so the two may be an interval's ends. "
        f"Or rows came under observation only at {quoted(low.name)}."
    )
    readings = [as_survival(high, flag) for flag in flags[:2] if flag not in (low, high)] or [as_values(high)]
    return text, [as_ends(low, high), *(with_entry(each, low) for each in readings)]


def _readings_of_flags(values: Column, times: list[Column], flags: list[Column]) -> tuple[str, list[Answer]]:
    """The likeliest flag is offered in every role, with each of two times."""
    text = (
        f"With few values, {listing(flag.name for flag in flags)} may say which rows are censored, or "
        "below a detection limit, or had had the event by the time of one inspection."
    )
    time, first = times[0], flags[0]
    times = [time, *(each for each in times[1:2] if not each.is_code)]
    coded = [flag for flag in flags[:MOST_FLAGS] if not flag.is_flag]
    answers = [as_survival(time, flag) for flag in flags[:MOST_FLAGS]]
    answers += [as_survival(each, first) for each in times[1:]]
    answers += [as_kinds(each, flag) for each in times for flag in coded[:2]]
    if first.is_flag:
        if set(first.labels) <= YES_OR_NO or len(first.labels) == 1:
            label = f"{quoted(first.name)} marks limits"
            answers.append(Answer(label, {"column": values.name, "below": first.name}))
        answers += [as_inspection(each, first) for each in times]
    return text, answers


def _possible_flags(values: Column, free: list[Column]) -> list[Column]:
    """Columns that would be event flags if the values were times. A name can only speak against that."""
    timed = values.is_time
    if not values.is_nonnegative or values.has_intervals or below_flag(free):
        return []
    flags = []
    for column in free:
        if column is values or column_names.is_label(column.name) or not (column.is_flag or column.is_code):
            continue
        yes_or_no = set(column.labels) <= YES_OR_NO
        coded = column.is_numeric or yes_or_no or len(column.labels) == 1
        if not timed and not column.is_flag and not (coded and "0" in column.labels):
            continue
        harmless = column_names.is_only(column.name, column_names.COVARIATES | column_names.NUMBERINGS) or (
            column.is_constant and not column.is_flag
        )
        if not timed:
            harmless = (
                harmless
                or column.has(column_names.COVARIATES)
                or values.has(column_names.MEASURES - column_names.AGES)
                or (not coded and values.has(column_names.AGES))
                or (not coded and values.has(column_names.VALUES) and column.has(column_names.QUANTITIES))
            )
        if not harmless:
            flags.append(column)
    return sorted(flags, key=lambda flag: (not flag.is_flag, not set(flag.labels) <= YES_OR_NO))
