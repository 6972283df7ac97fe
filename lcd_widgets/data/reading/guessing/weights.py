"""The column that says how often each row occurs."""

from __future__ import annotations

import numpy as np

from ..cells import column_names
from ..doubts import Answer, Doubt
from ..roles.layouts import LAYOUT_ROLES
from ..roles.roles import Roles
from ..table import Table, quoted
from .column_kinds import (
    Column,
    are_classes,
    sample_of,
)

EVEN_SIZES = 0.1  # the relative spread below which a column of large numbers looks like study sizes
MOST_WEIGHTED = 6  # readings that are offered again with counts


def names_weights(column: Column, numeric: list[Column]) -> bool:
    """A "weight" may be a body's, and a "w" a time of entry, so those names need plain company."""
    words = column_names.words_of(column.name)
    if words not in ({"weight"}, {"weights"}, {"w"}):
        return words == {"n"} or column_names.is_only(column.name, column_names.COUNTS)
    others = [each for each in numeric if each is not column]
    if words == {"weight"} and len(others) != 1 + all(each.has(column_names.END_WORDS) for each in others):
        return False
    times = [each for each in others if each.is_time]
    if any(column.never_above(time) and column.overlaps(time) for time in times) and not column.is_whole:
        return False
    plain = column_names.VALUES | column_names.END_WORDS | {"x"}
    beside_a_time = bool(times) and words != {"weight"}
    return beside_a_time or any(column_names.is_only(each.name, plain) for each in others)


def guess(
    table: Table, roles: Roles, spare: list[Column], numeric: list[Column], doubts: list[Doubt]
) -> str | None:
    """The column of counts, if any; with a doubt, unless its name and the table agree."""
    sample = sample_of(table, roles)
    has_ids = any(
        column_names.is_label(each.name) or (not each.is_numeric and each.is_distinct) for each in spare
    )
    if named := next((each for each in spare if each.is_numeric and names_weights(each, numeric)), None):
        large = named.finite.min(initial=np.inf) > 100
        are_sizes = large and named.finite.std() < EVEN_SIZES * named.finite.mean()
        vague = column_names.words_of(named.name) == {"n"}
        tabulated = sample.is_sorted or sample.has_intervals or not roles.column
        if tabulated or not (has_ids or are_sizes or (vague and not sample.is_whole)):
            return named.name
        taken = not (vague and (has_ids or are_sizes))
        doubts.append(_doubt(roles, sample, named, taken))
        return named.name if taken else None

    whole = [each for each in spare if _looks_like_counts(each)]
    if whole and roles.right and are_classes(sample, Column(table, roles.right)):
        doubts.append(_doubt(roles, sample, whole[0], taken=True))
        return whole[0].name
    if doubts and (offer := _with_counts(doubts[0], numeric)):
        doubts[0] = offer
        return None
    if roles.column:
        return None  # `frequency_tables` judges those
    likely = [each for each in whole if column_names.is_only(each.name, column_names.AMOUNTS)]
    if not likely and len(whole) == 1 and not (has_ids and len(spare) > 1):
        likely = whole if _may_count_rows(whole[0], sample, roles, spare) else []
    if likely and not any(quoted(likely[0].name) in doubt.text for doubt in doubts):
        doubts.append(_doubt(roles, sample, likely[0], taken=False))
    return None


def _looks_like_counts(column: Column) -> bool:
    numbering = column_names.is_label(column.name) and (
        column.is_distinct or not column.has(column_names.AMOUNTS)
    )
    if numbering or column.has(column_names.MEASURES | column_names.DATES):
        return False
    varied = column.is_whole and not (column.is_constant or column.counts_rows)
    return varied and (not column.is_code or _mostly_ones(column))


def _mostly_ones(column: Column) -> bool:
    """As counts of tied rows are, and stages or grades seldom."""
    named = column.has(column_names.COVARIATES | column_names.OUTCOMES)
    return not (named or column.is_flag) and column.finite.min() == 1 and (column.finite == 1).mean() >= 0.5


def _may_count_rows(counts: Column, sample: Column, roles: Roles, spare: list[Column]) -> bool:
    """Counts mostly begin at 1, and go with sorted rows. The more covariates there are, the more it takes."""
    from_one = bool(counts.finite.min() == 1)
    in_order = bool((np.diff(sample.finite) >= 0).all())
    if len(spare) == 1:
        return bool(roles.left) or from_one or in_order
    beside_a_group = len(spare) == 2 and not all(each.is_numeric for each in spare)
    often_one = bool((counts.finite == 1).mean() >= 0.3)
    return from_one and (often_one or (in_order and beside_a_group))


def _with_counts(doubt: Doubt, numeric: list[Column]) -> Doubt | None:
    """Naming a layout ends the guessing, so the layouts that a doubt offers must come with the counts too."""
    possible = [each.name for each in numeric if _looks_like_counts(each) and each.finite.min() == 1]
    answers = []
    for label, choices in doubt.answers:
        unused = [name for name in possible if name not in choices.values()]
        if unused and choices.keys() & {"event", "kind", "positive", "end"} and "tested" not in choices:
            answers.append(Answer(f"{label}, counts {quoted(unused[0])}", {**choices, "weights": unused[0]}))
    if not answers:
        return None
    text = f"{quoted(answers[0].choices['weights'])} may say how often each row occurs."
    return doubt.adding(text, answers[:MOST_WEIGHTED])


def _doubt(roles: Roles, sample: Column, counts: Column, taken: bool) -> Doubt:
    layout = {role: name for role, name in roles.chosen().items() if role in LAYOUT_ROLES}
    weighted = Answer(f"{quoted(counts.name)} counts rows", {**layout, "weights": counts.name})
    unweighted = Answer("Each row counts once", layout)
    meaning = f"how often each row of {quoted(sample.name)} occurs"
    if taken:
        text = f"{quoted(counts.name)} is read as {meaning}. It may be a measurement of its own."
        return Doubt(text, (weighted, unweighted))
    return Doubt(f"{quoted(counts.name)} is left unused, but may be {meaning}.", (unweighted, weighted))
