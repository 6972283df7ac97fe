"""Two columns of counts beside a time: a life table, or the numbers tested and positive."""

from __future__ import annotations

from itertools import combinations, permutations

import numpy as np

from ..cells import column_names
from ..doubts import Answer
from ..table import quoted
from .column_kinds import Column
from .findings import Evidence, Finding

MOST_COUNTS = 6  # columns of whole numbers among which the two are looked for
NOT_COUNTS = column_names.MEASURES | column_names.DATES | column_names.VALUES
LOSSES = column_names.CENSORINGS | column_names.EITHER_WAY | column_names.LOSSES


def find(free: list[Column]) -> Finding | None:
    numeric = [each for each in free if each.is_numeric and each.is_nonnegative]
    times = [each for each in numeric if not (column_names.is_label(each.name) or each.is_constant)]
    if len(times) > 3 and times[0].counts_rows and times[1].rises and not _is_named_time(times[0]):
        del times[0]
    if not times or any(each.has_intervals for each in times):
        return None
    time = max(times, key=lambda column: (_is_named_time(column), column.rises))
    counts = [each for each in numeric if each is not time and _may_count(each)]
    if not 2 <= len(counts) <= MOST_COUNTS or time.has(column_names.END_WORDS):
        return None
    found = (_balanced(time, counts) if time.rises else None) or _by_names(time, counts)
    if found or any(each.is_flag and each.has(column_names.OUTCOMES) for each in free):
        return found  # beside an event flag, other whole numbers are covariates
    return _by_values(time, [each for each in counts if not each.is_flag])


def _by_names(time: Column, counts: list[Column]) -> Finding | None:
    sure = Evidence.SETTLED if _is_named_time(time) else Evidence.LIKELY if time.rises else Evidence.POSSIBLE
    for one, other in permutations(counts, 2):
        if one.has(column_names.TOTALS) and other.has(column_names.POSITIVES) and other.never_above(one):
            return _inspections(sure, time, (one, other))
        # One subject cannot both have the event and be censored.
        counted = (one.values * other.values > 0).any() or min(one.finite.max(), other.finite.max()) > 1
        if _counts_events(one) and other.has(LOSSES) and time.rises and counted:
            return _life_table(
                Evidence.LIKELY if one.is_flag or other.is_flag else sure, time, [(one, other)]
            )
    return None


def _by_values(time: Column, counts: list[Column]) -> Finding | None:
    """Under unknown names. A part of a total that grows with the time speaks for inspections."""
    pairs = sorted(permutations(counts, 2), key=lambda pair: (not _counts_events(pair[1]), pair[0].falls))
    parts = [(total, part) for total, part in pairs if part.never_above(total) and not total.is_code]
    growing = [pair for pair in parts if _grows(time, *pair)]
    if not time.rises:
        return _inspections(Evidence.SLIGHT, time, growing[0]) if growing else None
    if not pairs:
        return None
    other, events = (growing or pairs)[0]
    if (other, events) in parts and (-np.diff(other.values) >= events.values[:-1]).all():
        found = _inspections(Evidence.POSSIBLE, time, (other, events))
        advice = f"If {quoted(other.name)} is the number at risk, add a column that counts the censored."
        return found._replace(text=f"{found.text} {advice}")
    plain = time.has(column_names.VALUES | column_names.DATES)
    likely = (growing or _counts_events(events)) and not plain
    evidence = Evidence.LIKELY if likely else Evidence.POSSIBLE
    life_table = _life_table(evidence, time, [(events, other), (other, events)])
    if not parts:
        return life_table
    found = _inspections(evidence, time, (growing or parts)[0])
    first, second = (found, life_table) if growing else (life_table, found)
    return Finding(evidence, f"{first.text} {second.text}", first.answers + second.answers)


def _grows(time: Column, total: Column, part: Column) -> bool:
    """Whether the part's share of the total is higher at the later time, in nine of ten pairs of rows."""
    known = np.isfinite(time.values + part.values) & (total.values > 0)
    times, shares = time.values[known], part.values[known] / total.values[known]
    changes = (shares - shares[:, None])[times > times[:, None]]
    return bool(len(times) > 3 and (changes > 0).sum() > 9 * (changes < 0).sum())


def _is_named_time(column: Column) -> bool:
    return column.is_time or column.has(column_names.AGES)


def _may_count(column: Column) -> bool:
    if (
        column.has(NOT_COUNTS | column_names.COVARIATES | column_names.STATUSES - {"d", "e"})
        or column.is_time
    ):
        return False
    numbering = column_names.is_label(column.name) or column.is_serial
    return column.is_whole and not numbering


def _counts_events(column: Column) -> bool:
    return column.has(column_names.EVENTS | column_names.COUNTED_EVENTS) and not column.has(LOSSES)


def _balanced(time: Column, counts: list[Column]) -> Finding | None:
    """A life table shows itself: the number at risk falls by the two counts from each row to the next."""
    onward = np.diff(time.values) > 0  # elsewhere another group begins
    for at_risk in counts:
        drops = -np.diff(at_risk.values)[onward]
        for pair in combinations([each for each in counts if each is not at_risk], 2):
            leaving = np.nan_to_num(pair[0].values) + np.nan_to_num(pair[1].values)
            if len(drops) > 1 and drops.any() and (drops == leaving[:-1][onward]).all():
                if _counts_events(pair[1]) or pair[0].has(LOSSES):
                    pair = pair[::-1]
                if _counts_events(pair[0]) != _counts_events(pair[1]) or pair[1].has(LOSSES):
                    return _life_table(Evidence.SETTLED, time, [pair])
                return _life_table(Evidence.LIKELY, time, [pair, pair[::-1]])
    return None


def _life_table(evidence: Evidence, time: Column, pairs: list[tuple[Column, Column]]) -> Finding:
    answers = [
        Answer(
            f"{quoted(events.name)} counts events, {quoted(censored.name)} the censored",
            {"time": time.name, "event_count": events.name, "censored_count": censored.name},
        )
        for events, censored in pairs
    ]
    text = (
        f"This may be a life table, in which {quoted(pairs[0][0].name)} counts the events at each "
        f"{quoted(time.name)} and {quoted(pairs[0][1].name)} the censored"
        f"{', or the other way round' * (len(pairs) > 1)}."
    )
    return Finding(evidence, text, answers)


def _inspections(evidence: Evidence, time: Column, pair: tuple[Column, Column]) -> Finding:
    tested, positive = (each.name for each in pair)
    answer = Answer(
        f"{quoted(positive)} of {quoted(tested)} were positive",
        {"time": time.name, "positive": positive, "tested": tested},
    )
    text = (
        f"At each {quoted(time.name)}, {quoted(tested)} may count those who were inspected once, and "
        f"{quoted(positive)} those of them who had had the event by then."
    )
    return Finding(evidence, text, [answer])
