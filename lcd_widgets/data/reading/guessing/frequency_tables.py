"""Distinct values beside their counts, under names that do not say so."""

from __future__ import annotations

from itertools import permutations
from typing import Any

import numpy as np

from ..cells import column_names
from ..doubts import Answer, Doubt
from ..table import quoted
from .column_kinds import (
    Column,
    are_classes,
    as_values,
)
from .weights import names_weights


def frequency_table(free: list[Column], measured: list[Column], doubts: list[Doubt]) -> dict[str, Any] | None:
    """Whole numbers beside distinct sorted values or classes, under names that do not say what they are."""
    numeric = _varying_numbers(free)
    if len(numeric) != 2 or any(names_weights(each, numeric) for each in numeric):
        return None
    values, counts = numeric[::-1] if numeric[1].has_intervals else numeric
    ordered = values.is_sorted or (values.has_intervals and values.is_distinct)
    named_otherwise = counts.has(column_names.VALUES | column_names.MEASURES | column_names.LIMITS)
    if not (ordered and counts.is_whole) or counts.is_flag or named_otherwise:
        return None
    if values.has(column_names.DATES) or (values.never_above(counts) and are_classes(values, counts)):
        return None
    weighted = _as_counts(values, counts)
    dosed = values.unit[:1].isalpha() and not values.has_intervals  # such as 10 mg, beside a response
    alone = [as_values(counts), as_values(values)]
    if (values.has_intervals or values.is_even) and not (values.is_row_number or dosed):
        text = (
            f"{quoted(counts.name)} is read as how often each value of {quoted(values.name)} occurs. It "
            "may be a measurement."
        )
        answers = (weighted, *alone)
    else:
        alone = alone if dosed or (values.counts_rows and values not in measured) else alone[::-1]
        text = (
            f"{quoted(alone[0].choices['column'])} is fitted, row by row. But {quoted(values.name)} is sorted and "
            f"{quoted(counts.name)} holds whole numbers, so this may be a table of values and their counts."
        )
        answers = (alone[0], weighted, alone[1])
    doubts.append(Doubt(text, answers))
    return dict(answers[0].choices)


def doubt_tabulation(fitted: str, numeric: list[Column], doubts: list[Doubt]) -> None:
    """Distinct values beside counts or shares, sorted by either, in any order of columns and among others."""
    for values, counts in permutations(_varying_numbers(numeric[:20]), 2):
        if fitted not in (values.name, counts.name) or counts.is_flag:
            continue
        commonest_first = len(counts.finite) > 4 and (np.diff(counts.finite) <= 0).all()
        if not (values.is_sorted or (commonest_first and values.is_distinct and values.name == fitted)):
            continue
        if counts.has(column_names.VALUES | column_names.MEASURES | column_names.DATES) or counts.is_even:
            continue
        shares = (counts.finite >= 0).all() and np.isclose(counts.finite.sum(), [1, 100], rtol=0.005).any()
        numbering = values.is_serial or values.has(column_names.DATES) or values.is_row_number
        if shares or (counts.is_whole and (values.name == fitted or not numbering)):
            text = (
                f"{quoted(fitted)} is fitted, row by row. But {quoted(values.name)} never repeats, and "
                f"{quoted(counts.name)} may say how often each of its values occurs."
            )
            row_by_row = as_values(values if values.name == fitted else counts)
            doubts.append(Doubt(text, (row_by_row, _as_counts(values, counts))))
            return


def _varying_numbers(columns: list[Column]) -> list[Column]:
    """Those that could be either side of a table of values and their counts."""
    numeric = [each for each in columns if each.is_numeric and not each.is_constant]
    return [each for each in numeric if not column_names.is_label(each.name)]


def _as_counts(values: Column, counts: Column) -> Answer:
    label = f"{quoted(counts.name)} counts {quoted(values.name)}"
    return Answer(label, {"column": values.name, "weights": counts.name})
