"""Which columns hold the sample, when the user has not said.

Names suggest a reading. The safety net is the values: a column that is left unused, and would change the
result if it meant what it looks like, raises a doubt in any language. What the user chose is never doubted.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np

from ..cells import column_names
from ..doubts import Answer, Doubt
from ..roles.roles import COLUMN_ROLES, Roles
from ..table import Table, listing, quoted
from . import counts_at_times, counts_limits_groups, kinds_of_censoring, two_dates
from .column_kinds import Column, as_values, columns_of
from .findings import Evidence, Finding
from .time_and_event import FollowUp, as_inspection, as_survival, with_entry

MOST_ANSWERS = 4


def complete(table: Table, given: Roles) -> tuple[Roles, list[Doubt]]:
    """The given roles in the table's own spelling, with guesses for the rest, and what is doubtful about those."""
    roles = _unquoted(given, table).spelled_as_in(table)
    free = [column for column in columns_of(table) if column.name not in roles.by_column(table)]
    doubts: list[Doubt] = []
    if roles.names_the_sample:
        return counts_limits_groups.of_a_chosen_sample(table, roles, free), doubts
    numeric = [column for column in free if column.is_numeric]
    measured = _measurements(numeric)
    found = _other_layout(roles, free, measured)
    if found and found.evidence in (Evidence.SETTLED, Evidence.LIKELY):
        sample = dict(found.answers[0].choices)
        if found.evidence is Evidence.LIKELY:
            text = f"{found.text} The reading taken is: {found.answers[0].label}."
            doubts.append(Doubt(text, tuple(found.answers)))
    elif numeric:
        sample = _plain_layout(table, roles, free, measured, doubts)
        if found:
            _offer(found, sample, doubts)
    else:  # reading a column with some numbers will name the first cell that is none
        partly = [each for each in free if len(each.finite) > 2 or len(table.columns) == 1]
        if not partly:
            raise ValueError(
                f"None of the columns {listing(table.columns)} holds numbers in its rows. "
                "Check the separator and the header."
            )
        sample = {"column": partly[0].name}
    if (fitted := sample.get("column") or sample.get("time")) and not roles.level:
        candidates = [Column(table, roles.group)] if roles.group else free
        if doubt := counts_limits_groups.doubt_words(Column(table, fitted), candidates):
            roles, doubts = complete(table, replace(given, **doubt.answers[0].choices))
            return roles, [doubt, *doubts]
    roles = replace(roles, **(sample | roles.chosen()))
    roles = counts_limits_groups.of_a_guessed_sample(table, roles, free, doubts)
    if not doubts and sample.keys() == {"column"} and not (roles.weights or roles.below or roles.limit):
        counts_limits_groups.doubt_tabulation(sample["column"], numeric, doubts)
    return roles, doubts


def _other_layout(roles: Roles, free: list[Column], measured: list[Column]) -> Finding | None:
    """The one with the best evidence, of those that suit what the user has said."""
    if roles.below or roles.limit:
        return None
    found = [two_dates.find(free, measured)]
    if not roles.event_value:
        found += [kinds_of_censoring.find(free, measured), counts_at_times.find(free)]
    return min(filter(None, found), key=lambda finding: finding.evidence.value, default=None)


def _plain_layout(
    table: Table, roles: Roles, free: list[Column], measured: list[Column], doubts: list[Doubt]
) -> dict[str, Any]:
    """Two ends, a time and its event, or else one column."""
    sample = None
    if not (roles.below or roles.limit):
        follow_up = FollowUp(free, measured)
        sample = _two_ends(free, measured, follow_up, doubts) or follow_up.guess(doubts)
    sample = sample or _one_column(free, measured, roles, doubts)
    if not doubts and sample.keys() == {"column"}:
        _doubt_leftovers(Column(table, sample["column"]), free, doubts)
    return sample


def _offer(found: Finding, sample: dict[str, Any], doubts: list[Doubt]) -> None:
    """Another layout joins the doubt about the sample, so that there is one question."""
    if doubts:
        doubts[0] = doubts[0].adding(found.text, found.answers)
    elif found.evidence is Evidence.POSSIBLE:
        columns = listing(sample.values())
        taken = Answer(f"Only {columns}", sample)
        doubts.append(Doubt(f"The fit is of {columns}. {found.text}", (taken, *found.answers)))


def _unquoted(given: Roles, table: Table) -> Roles:
    """A header may put its names in single quotes. They are found with or without those."""
    bare: dict[str, Any] = {
        role: name[1:-1]
        for role in (*COLUMN_ROLES, "versus")
        if (name := getattr(given, role)) and name[0] == name[-1] == "'" and name[1:-1] in table.columns
    }
    return replace(given, **bare)


def _measurements(numeric: list[Column]) -> list[Column]:
    """The columns that may be the sample. Each kind that is unlikely to be is set aside, if that leaves any."""
    unlikely = (
        lambda column: column_names.is_label(column.name),
        lambda column: column.is_constant,
        lambda column: column.is_flag and not column.is_distinct,
        lambda column: (
            column_names.is_only(column.name, column_names.DATES) or column.has(frozenset(["date"]))
        ),
        lambda column: (
            counts_limits_groups.names_weights(column, numeric)
            or (column.has(column_names.LIMITS) and not column.has(column_names.VALUES))
        ),
        lambda column: (column.counts_rows or column.is_serial) and not _is_named_sample(column),
        lambda column: column.is_code and column.has(column_names.COVARIATES | column_names.STATUSES),
    )
    for is_unlikely in unlikely:
        numeric = [each for each in numeric if each.holds_durations or not is_unlikely(each)] or numeric
    # With a word after each number, as in "10 mg", a column is more often a label than the sample.
    return sorted(numeric, key=lambda column: column.unit[:1].isalpha())


def _doubt_leftovers(values: Column, free: list[Column], doubts: list[Doubt]) -> None:
    """A column may be fitted only because the one that was meant is empty, or is not written as numbers."""
    others = [each for each in free if each.name != values.name and not each.is_numeric]
    numbering = column_names.is_label(values.name) or (values.counts_rows and not _is_named_sample(values))
    telling = column_names.VALUES | column_names.COUNTS | column_names.OUTCOMES
    empty = [each.name for each in others if each.has(telling) and not each.labels]
    if numbering and others:
        why = f"it may only number the rows. No numbers were found in {listing(each.name for each in others)}"
    elif empty:
        why = f"{listing(empty)} is empty and may have been meant to go with it"
    elif dated := [each.name for each in others if values.is_nonnegative and _dates_some_rows(each)]:
        why = f"only some rows have a date in {listing(dated)}. If the others are censored, add a column that says so"
    else:
        return
    doubts.append(Doubt(f"{quoted(values.name)} is fitted, but {why}.", (as_values(values),)))


def _dates_some_rows(column: Column) -> bool:
    """As a date of death does, which is blank for the living."""
    return column.dates is not None and bool(np.isnan(column.dates).mean() > 0.1)


def _is_named_sample(column: Column) -> bool:
    return column.has(column_names.VALUES) or column_names.words_of(column.name) == {"x"} or column.is_time


def _two_ends(
    free: list[Column], measured: list[Column], follow_up: FollowUp, doubts: list[Doubt]
) -> dict[str, Any] | None:
    """The roles, if two columns are named like an interval's ends; otherwise None."""
    named = [column for column in free if column.has(column_names.END_WORDS)]
    for left, right in permutations(named[:20], 2):
        sure = column_names.are_ends(left.name, right.name, column_names.SURE_ENDS)
        if not sure and (
            follow_up.events or not column_names.are_ends(left.name, right.name, column_names.OTHER_ENDS)
        ):
            continue
        if not all(end.is_numeric or not end.labels for end in (left, right)):
            continue
        ends = {"left": left.name, "right": right.name}
        both = f"{quoted(left.name)} and {quoted(right.name)}"
        between = [each for each in measured if left.never_above(each) and each.never_above(right)]
        open_ended = not (np.isfinite(left.values) & np.isfinite(right.values)).all()
        if between and not open_ended:
            values = between[-1].name
            text = (
                f"In every row {both} enclose {listing(each.name for each in between)}, so they are taken for a "
                f"range around a known value, and {quoted(values)} is fitted. They may instead be censoring intervals."
            )
            doubts.append(Doubt(text, (*map(as_values, between[::-1][:MOST_ANSWERS]), as_ends(left, right))))
            return {"column": values}
        if not (sure or open_ended or counts_limits_groups.are_classes(left, right)):
            text = f"{both} are read as the ends of an interval that holds each value. They may be two measurements."
            answers = [as_ends(left, right), as_values(left), as_values(right)]
            if left.has(column_names.ENTRIES):
                text += f" Or rows came under observation only at {quoted(left.name)}."
                answers.append(with_entry(as_values(right), left))
            doubts.append(Doubt(text, tuple(answers)))
        return ends
    return None


def _one_column(
    free: list[Column], measured: list[Column], given: Roles, doubts: list[Doubt]
) -> dict[str, Any]:
    """The roles when no names point to a pair of columns: the likeliest column, with a doubt if it has rivals."""
    if not given.weights and (table := counts_limits_groups.frequency_table(free, measured, doubts)):
        times = [each for each in measured if each.is_sorted and not each.is_even]
        if times and (flags := _possible_flags(times[0], free)):
            readings = _readings_of_flags(times[0], times[0], flags, measured)
            doubts[-1] = doubts[-1].adding(_about_flags(flags), readings)
        return table
    if len(measured) > 1 and (marked := [each for each in measured if each.has_nondetects]):
        limit = counts_limits_groups.limit_for(marked[0], free)
        measured = [each for each in measured if each is not limit]
    named = [each for each in measured if each.has(column_names.VALUES)] or [
        each
        for each in measured
        if each.has_intervals or each.has_nondetects or column_names.words_of(each.name) == {"x"}
    ]
    values = (named or [each for each in measured if len(each.labels) > 2] or measured)[0]
    others = [each for each in measured if each is not values]
    pairs = [(a, b) for each in others[:20] for a, b in ((values, each), (each, values)) if a.never_above(b)]
    pair = next(((a, b) for a, b in pairs if a.overlaps(b) or counts_limits_groups.are_classes(a, b)), None)
    settled = len(named) == 1 and values.has(column_names.VALUES) and not pair
    time = next((each for each in measured if each.is_time), pair[1] if pair else values)
    flags = [] if given.below or given.limit else _possible_flags(time, free)
    rivals = [] if settled else others
    if not rivals and not flags:
        return {"column": values.name}

    how = "each row once" if values.has_intervals or values.has_nondetects else "as exact values"
    text = f"{quoted(values.name)} is fitted, {how}."
    answers = [as_values(values)]
    if pair:
        text += (
            f" But {quoted(pair[0].name)} is never above {quoted(pair[1].name)}, so the two may be an "
            "interval's ends."
        )
        answers.append(as_ends(*pair))
        text += f" Or rows came under observation only at {quoted(pair[0].name)}."
        answers += [with_entry(as_survival(pair[1], flag), pair[0]) for flag in flags[:2]]
        answers += [] if flags else [with_entry(as_values(pair[1]), pair[0])]
    if flags:
        text += f" {_about_flags(flags)}"
        answers += _readings_of_flags(time, values, flags, others)
    if rivals:
        text += f" The sample may also be in {listing(each.name for each in rivals)}."
        answers += map(as_values, rivals[:MOST_ANSWERS])
    if pair and (np.isinf(pair[1].values).any() or counts_limits_groups.are_classes(*pair)):
        text = f"{quoted(pair[0].name)} and {quoted(pair[1].name)} look like an interval's ends, and are read so."
        doubts.append(Doubt(f"{text} They may be two measurements.", (as_ends(*pair), *map(as_values, pair))))
        return dict(as_ends(*pair).choices)
    doubts.append(Doubt(text, tuple(answers)))
    return {"column": values.name}


def _about_flags(flags: list[Column]) -> str:
    return (
        f"With few values, {listing(flag.name for flag in flags)} may say which rows are censored, or "
        "below a detection limit, or had had the event by the time of one inspection."
    )


def _readings_of_flags(
    time: Column, values: Column, flags: list[Column], others: list[Column]
) -> list[Answer]:
    flag = flags[0]
    answers = [as_survival(time, each) for each in flags[:2]]
    counts = [
        each for each in others if each not in (time, flag) and counts_limits_groups.looks_like_counts(each)
    ]
    if len(counts) == 1:
        label = f"{answers[0].label}, counts {quoted(counts[0].name)}"
        answers.append(Answer(label, {**answers[0].choices, "weights": counts[0].name}))
    if not flag.is_flag:
        return [*answers, kinds_of_censoring.as_kinds(time, flag)]
    if set(flag.labels) <= counts_limits_groups.YES_OR_NO or len(flag.labels) == 1:
        answers.append(
            Answer(f"{quoted(flag.name)} marks limits", {"column": values.name, "below": flag.name})
        )
    return [*answers, as_inspection(time, flag)]


def _possible_flags(values: Column, free: list[Column]) -> list[Column]:
    """Columns that would be event flags if the values were times. A name can only speak against that."""
    timed = values.is_time
    if not values.is_nonnegative or values.has_intervals or counts_limits_groups.below_flag(free):
        return []
    flags = []
    for column in free:
        if column is values or column_names.is_label(column.name) or not (column.is_flag or column.is_code):
            continue
        yes_or_no = set(column.labels) <= counts_limits_groups.YES_OR_NO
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
    return sorted(flags, key=lambda flag: not flag.is_flag)


def as_ends(left: Column, right: Column) -> Answer:
    return Answer(
        f"From {quoted(left.name)} to {quoted(right.name)}", {"left": left.name, "right": right.name}
    )
