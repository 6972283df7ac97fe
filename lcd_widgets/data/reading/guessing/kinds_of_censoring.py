"""A column that says of each row whether it is exact, left-censored, right-censored or an interval.

1. It goes with two ends if one of its labels marks just the rows whose ends differ, and the ends alone
   do not tell the other labels apart.
2. It goes with a time if one of its labels names a side, if one of three says "exact", or if it is named for
   censoring and holds −1, 0 and 1.

Known words settle the reading. For other labels, each way to give them the remaining kinds is offered.
"""

from __future__ import annotations

from itertools import permutations

import numpy as np

from ..cells import column_names
from ..cells.kind_words import kind_of
from ..doubts import Answer
from ..roles.detection_limits import are_qualifiers
from ..roles.kinds import USUAL_CODES, codes_in
from ..table import listing, quoted
from .column_kinds import Column, ordered_pairs
from .findings import Evidence, Finding
from .time_and_event import as_survival, likely_times, speaks_of_events

MOST_TRIED = 8  # columns of labels, and columns of ends


def find(free: list[Column], measured: list[Column]) -> Finding | None:
    coded = [each for each in free if each.has_few_labels and not each.has(column_names.COVARIATES)]
    for column in sorted(coded, key=lambda column: not _known_kinds(column))[:MOST_TRIED]:
        others = [each for each in measured if each is not column]
        if others and (found := _beside_two_ends(column, others) or _beside_a_time(column, others, free)):
            return found
    return None


def as_kinds(time: Column, kind: Column) -> Answer:
    label = f"{quoted(kind.name)} says how {quoted(time.name)} is censored"
    return Answer(label, {"time": time.name, "kind": kind.name})


def _known_kinds(column: Column) -> dict[str, str]:
    """The kind that each label names, if it is a known word."""
    return {label: kind for label in column.labels if not column.is_numeric and (kind := kind_of(label))}


def _beside_two_ends(column: Column, others: list[Column]) -> Finding | None:
    labels, codes = column.coded
    known = _known_kinds(column)
    for left, right in ordered_pairs(others[:MOST_TRIED]):
        differ = (left.values < right.values) & np.isfinite(right.values) & (left.values != 0)
        marks = np.unique(codes[differ])
        if len(marks) != 1 or marks[0] < 0 or not (left.values < right.values)[codes == marks[0]].all():
            continue
        ends = {"left": left.name, "right": right.name, "kind": column.name}
        if len(known) == len(labels) and known[labels[marks[0]]] == "interval":
            return Finding(Evidence.SETTLED, "", [Answer("Two ends and their kind", ends)])
        # The cells that a row fills are all that its ends can say of its kind.
        filled = np.isfinite(left.values) + 2 * np.isfinite(right.values) + 4 * (left.values < right.values)
        patterns = [frozenset(filled[codes == code]) for code in range(len(labels)) if code != marks[0]]
        answers = _codings(ends, labels, known | {labels[marks[0]]: "interval"})
        if answers and len(set(patterns)) < len(patterns):
            text = (
                f"{quoted(column.name)} may say how each row of {quoted(left.name)} and {quoted(right.name)} is "
                "censored, and the table does not tell which of its values means what."
            )
            # Named ends need no such column, and a covariate may fall into this pattern.
            named_ends = any(each.has(column_names.END_WORDS) for each in others)
            by_chance = named_ends and not (known or column.has(column_names.OUTCOMES))
            return Finding(Evidence.POSSIBLE if by_chance else Evidence.LIKELY, text, answers)
    return None


def _beside_a_time(column: Column, others: list[Column], free: list[Column]) -> Finding | None:
    labels, known = column.labels, _known_kinds(column)
    kinds = set(known.values())
    named = column.has(column_names.CENSORINGS | column_names.EITHER_WAY)
    signed = named and set(labels) == {"-1", "0", "1"}
    sided = "left" in kinds or any(column_names.has(label, column_names.SIDES) for label in labels)
    says_exact = len(labels) == 3 and any(column_names.has(label, column_names.EXACT) for label in labels)
    if not (sided or says_exact or signed) or "interval" in kinds or are_qualifiers(labels):
        return None
    if not named and any(each is not column and each.is_flag and speaks_of_events(each) for each in free):
        return None  # beside an event flag, left and right are more likely two eyes

    times = [each for each in others if each.has(column_names.VALUES)] or likely_times(others)
    text = (
        f"{quoted(column.name)} may say of each {quoted(times[0].name)} whether it is exact, left-censored or "
        "right-censored."
    )
    if len(known) < len(labels):
        answers = _codings({"time": times[0].name, "kind": column.name}, labels, known)
        evidence = Evidence.SLIGHT  # one L may be a size
        if len(labels) == 3 and (named or says_exact or len(kinds) > 1):
            evidence = Evidence.LIKELY if named else Evidence.POSSIBLE
        return Finding(evidence, text, answers) if answers else None
    answers = [as_kinds(time, column) for time in times[:4]]
    if len(times) > 1:
        text += f" The time may also be in {listing(each.name for each in times[1:])}."
    if not (named or "exact" in kinds):
        return Finding(Evidence.SLIGHT, text, answers)
    if "left" in labels and not (named or {"right", "exact"} & set(labels)):
        text += " But 'left' may mean that the row left the study."
        answers.append(as_survival(times[0], column))
    return Finding(Evidence.SETTLED if len(answers) == 1 else Evidence.LIKELY, text, answers)


def _codings(columns: dict[str, str], labels: list[str], known: dict[str, str]) -> list[Answer]:
    """Each way to give the unknown labels the kinds that remain, with the usual codes first."""
    unknown = [label for label in labels if label not in known]
    remaining = [kind for kind in ("exact", "right", "left") if kind not in known.values()]
    codings = [
        known | dict(zip(unknown, kinds, strict=True)) for kinds in permutations(remaining, len(unknown))
    ]
    usual = [codes_in(codes) for codes in USUAL_CODES.values()]
    codings.sort(key=lambda coding: [not coding.items() <= each.items() for each in usual])
    written = (",".join(f"{kind}={label}" for label, kind in sorted(each.items())) for each in codings)
    return [Answer(codes.replace(",", ", "), {**columns, "kind_codes": codes}) for codes in written]
