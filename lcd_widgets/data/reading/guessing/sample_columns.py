"""Which columns hold the sample, when the user has not said.

Names suggest a reading. The safety net is the values: a column that is left unused, and would change the
result if it meant what it looks like, raises a doubt in any language. What the user chose is never doubted.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..cells import column_names
from ..doubts import Answer, Doubt
from ..roles.roles import COLUMN_ROLES, Roles
from ..table import Table, listing, quoted
from . import (
    counts_at_times,
    entries,
    frequency_tables,
    groups,
    kinds_of_censoring,
    limits,
    one_column,
    two_dates,
    two_ends,
    weights,
)
from .column_kinds import (
    Column,
    as_values,
    columns_of,
)
from .findings import Evidence, Finding
from .time_and_event import FollowUp


def complete(table: Table, given: Roles) -> tuple[Roles, list[Doubt]]:
    """The given roles in the table's own spelling, with guesses for the rest, and what is doubtful about those."""
    roles = _unquoted(given, table).spelled_as_in(table)
    free = [column for column in columns_of(table) if column.name not in roles.by_column(table)]
    doubts: list[Doubt] = []
    if roles.names_the_sample:
        return _of_a_chosen_sample(table, roles, free), doubts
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
        if doubt := groups.doubt_words(Column(table, fitted), candidates):
            roles, doubts = complete(table, replace(given, **doubt.answers[0].choices))
            return roles, [doubt, *doubts]
    roles = replace(roles, **(sample | roles.chosen()))
    entries.doubt_entry(table, roles, measured, doubts)
    roles = _with_companions(table, roles, free, doubts)
    if not doubts and sample.keys() == {"column"} and not (roles.weights or roles.below or roles.limit):
        frequency_tables.doubt_tabulation(sample["column"], numeric, doubts)
    return roles, doubts


def _of_a_chosen_sample(table: Table, roles: Roles, free: list[Column]) -> Roles:
    """Only what the chosen column cannot be read without: the counts of its classes, and what marks its limits."""
    if not roles.column:
        return roles
    values = Column(table, roles.column)
    if values.has_intervals and not roles.weights:
        counts = (each for each in free if column_names.is_only(each.name, column_names.COUNTS | {"n"}))
        roles = replace(roles, weights=next((each.name for each in counts), None))
    limit = (
        limits.limit_for(values, free) if not roles.limit and (values.has_nondetects or roles.below) else None
    )
    return replace(roles, limit=limit.name) if limit and limit.has(column_names.LIMITS) else roles


def _with_companions(table: Table, roles: Roles, free: list[Column], doubts: list[Doubt]) -> Roles:
    """The roles of a guessed sample, with the limits, counts and groups that the remaining columns seem to hold."""

    def spare() -> list[Column]:
        return [each for each in free if each.name not in roles.by_column(table)]

    if roles.column:
        roles = limits.with_limits(Column(table, roles.column), roles, spare(), doubts)
    if not (roles.weights or roles.tested or roles.event_count):
        numeric = [each for each in free if each.is_numeric]
        roles = replace(roles, weights=weights.guess(table, roles, spare(), numeric, doubts))
    if not roles.level:
        unused = spare()
        labels = [each for each in free if each in unused or each.name == roles.group]
        groups.doubt_mixed_quantities(table, roles, labels, doubts)
    return replace(roles, group=roles.group or groups.guess(spare()))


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
        sample = two_ends.guess(free, measured, follow_up, doubts) or follow_up.guess(doubts)
    sample = sample or one_column.guess(free, measured, roles, doubts)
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
            weights.names_weights(column, numeric)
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
