"""Two columns of counts beside a time: a life table, or the numbers tested and positive.

The first of these rules that applies decides:

1. A third column falls by the two counts from each row to the next. It is the number at risk in a life table.
2. The names say tested and positive, or events and censored.
3. Under other names the layouts are only offered, and not even that beside an event flag.
"""

from __future__ import annotations

from itertools import combinations, permutations

import numpy as np

from ..cells import column_names
from ..doubts import Answer
from ..table import quoted
from .column_kinds import Column, are_classes
from .findings import Evidence, Finding

MOST_COUNTS = 6  # columns of whole numbers among which the two are looked for
NOT_COUNTS = column_names.MEASURES | column_names.DATES | column_names.VALUES | column_names.COVARIATES
EVENTS = column_names.EVENTS | column_names.COUNTED_EVENTS
LOSSES = column_names.CENSORINGS | column_names.EITHER_WAY | column_names.LOSSES


def find(free: list[Column]) -> Finding | None:
    numeric = [each for each in free if each.is_numeric and each.is_nonnegative]
    times = [each for each in numeric if not (column_names.is_label(each.name) or each.is_constant)]
    if not times or any(each.has_intervals for each in times):
        return None
    numbered = times[0].counts_rows and not _is_named_time(times[0])
    if numbered and sum(map(_may_count, times[2:])) > 1 and times[1].rises:
        del times[0]  # the layout is whole without it
    periods = len(times) > 1 and are_classes(times[0], times[1])  # from and to, of which the end is the time
    time = times[1] if periods else max(times, key=lambda column: (_is_named_time(column), column.rises))
    counts = [each for each in times[2 if periods else 0 :] if each is not time and _may_count(each)]
    counts += [each for each in numeric if each.is_constant and _may_count(each)]  # as many tested each time
    if not 2 <= len(counts) <= MOST_COUNTS or (time.has(column_names.END_WORDS) and not periods):
        return None
    if found := _by_number_at_risk(time, counts) or _by_names(time, counts):
        return found._replace(evidence=Evidence.LIKELY) if periods else found
    flagged = any(each.is_flag and each.has(column_names.OUTCOMES) for each in free)
    if flagged or (periods and any(each.has(column_names.COUNTS) for each in counts)):
        return None
    return _offered(
        time, counts if any(map(_counts_events, counts)) else [each for each in counts if not each.is_flag]
    )


def _is_named_time(column: Column) -> bool:
    return column.is_time or column.has(column_names.AGES)


def _may_count(column: Column) -> bool:
    named_otherwise = column.has(NOT_COUNTS) or column.is_time or column_names.is_label(column.name)
    return column.is_whole and not (named_otherwise or column.is_serial)


def _by_number_at_risk(time: Column, counts: list[Column]) -> Finding | None:
    onward = np.diff(time.values) > 0  # elsewhere another group begins
    for at_risk, (one, other) in ((each, pair) for each in counts for pair in combinations(counts, 2)):
        drops = -np.diff(at_risk.values)[onward]
        leaving = np.nan_to_num(one.values) + np.nan_to_num(other.values)
        if time.rises and drops.any() and np.array_equal(drops, leaving[:-1][onward]):
            orders = [(one, other), (other, one)]
            named = [(events, lost) for events, lost in orders if _counts_events(events) or lost.has(LOSSES)]
            if len(named) == 1:
                return _life_table(Evidence.SETTLED, time, named)
            return _life_table(Evidence.LIKELY, time, orders)
    return None


def _by_names(time: Column, counts: list[Column]) -> Finding | None:
    evidence = Evidence.LIKELY if time.rises else Evidence.POSSIBLE
    if _is_named_time(time):
        evidence = Evidence.SETTLED
    for one, other in permutations(counts, 2):
        if one.has(column_names.TOTALS) and other.has(column_names.POSITIVES) and other.never_above(one):
            return _inspections(evidence, time, one, other)
        if _counts_events(one) and other.has(LOSSES) and time.rises:
            if not (one.is_flag or other.is_flag):
                return _life_table(evidence, time, [(one, other)])
            if (
                one.values * other.values > 0
            ).any():  # one subject cannot both have the event and be censored
                return _life_table(Evidence.LIKELY, time, [(one, other)])
    return None


def _counts_events(column: Column) -> bool:
    return column.has(EVENTS) and not column.has(LOSSES)


def _offered(time: Column, counts: list[Column]) -> Finding | None:
    """Inspections need one count that is never above another, and a life table needs its times in order."""
    evidence = Evidence.POSSIBLE if time.rises else Evidence.SLIGHT
    found = [
        _inspections(evidence, time, total, part)
        for total, part in permutations(counts, 2)
        if part.never_above(total) and (time.rises or _share_grows(time, total, part))
    ][:2]
    if time.rises and len(counts) > 1:
        one, other = sorted(counts, key=lambda column: column.finite.sum())[:2]  # not the number at risk
        found.append(_life_table(evidence, time, [(other, one), (one, other)]))
    answers = [answer for each in found for answer in each.answers]
    return Finding(evidence, " ".join(each.text for each in found), answers) if found else None


def _share_grows(time: Column, total: Column, part: Column) -> bool:
    """Whether the part's share of the total is higher at the later time, in four of five pairs of rows."""
    known = np.isfinite(time.values + part.values) & (total.values > 0)
    times, shares = time.values[known], part.values[known] / total.values[known]
    changes = (shares - shares[:, None])[times > times[:, None]]
    return bool(len(times) > 3 and (changes > 0).sum() > 4 * (changes < 0).sum())


def _life_table(evidence: Evidence, time: Column, pairs: list[tuple[Column, Column]]) -> Finding:
    """Each of the `pairs` is a count of events and a count of censored rows."""
    answers = [
        Answer(
            f"{quoted(events.name)} counts events, {quoted(censored.name)} the censored",
            {"time": time.name, "event_count": events.name, "censored_count": censored.name},
        )
        for events, censored in pairs
    ]
    events, censored = pairs[0]
    text = (
        f"This may be a life table, in which {quoted(events.name)} counts the events at each "
        f"{quoted(time.name)} and {quoted(censored.name)} the censored"
    )
    return Finding(evidence, text + (", or the other way round." if len(pairs) > 1 else "."), answers)


def _inspections(evidence: Evidence, time: Column, tested: Column, positive: Column) -> Finding:
    answer = Answer(
        f"{quoted(positive.name)} of {quoted(tested.name)} were positive",
        {"time": time.name, "positive": positive.name, "tested": tested.name},
    )
    text = (
        f"At each {quoted(time.name)}, {quoted(tested.name)} may count those who were inspected once, and "
        f"{quoted(positive.name)} those of them who had had the event by then."
    )
    return Finding(evidence, text, [answer])
