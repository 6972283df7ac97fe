"""A column that says of each row whether it is exact, left-censored, right-censored or an interval."""

from __future__ import annotations

from itertools import permutations, product

import numpy as np

from ..cells import column_names
from ..cells.kind_words import kind_of
from ..doubts import Answer
from ..roles.detection_limits import are_qualifiers
from ..roles.kinds import USUAL_CODES, codes_in
from ..table import Array, listing, quoted
from .column_kinds import Column
from .findings import Evidence, Finding
from .time_and_event import as_survival, speaks_of_events

MOST_ENDS = 8  # columns among which two ends are looked for


def find(free: list[Column], measured: list[Column]) -> Finding | None:
    coded = [each for each in free if each.has_few_labels and not each.has(column_names.COVARIATES)]
    for column in sorted(coded, key=lambda column: not any(_said_by(column)))[:MOST_ENDS]:
        others = [each for each in measured if each is not column]
        flagged = any(each is not column and each.is_flag and speaks_of_events(each) for each in free)
        if others and (found := _beside_two_ends(column, others) or _beside_a_time(column, others, flagged)):
            return found
    return None


def _said_by(column: Column) -> list[str | None]:
    """The kind that each label names, if it is a known word."""
    return [None if column.is_numeric else kind_of(label) for label in column.coded[0]]


def _beside_a_time(column: Column, others: list[Column], flagged: bool) -> Finding | None:
    """`flagged` says that another column holds events. Then left and right are more likely two eyes."""
    labels, said = column.coded[0], _said_by(column)
    named = column.has(column_names.CENSORINGS | column_names.EITHER_WAY)
    sided = "left" in said or any(column_names.has(label, column_names.SIDES) for label in labels)
    signed = set(labels) == {"-1", "0", "1"} and named
    if not (sided or signed) or "interval" in said or are_qualifiers(labels) or (flagged and not named):
        return None
    times = [each for each in others if each.is_time or each.has(column_names.VALUES)] or others
    text = (
        f"{quoted(column.name)} may say of each {quoted(times[0].name)} whether it is exact, left-censored or "
        "right-censored."
    )
    if not all(said):
        codings = _codings(column, [[kind] if kind else ["exact", "right", "left"] for kind in said])
        answers = [_coded({"time": times[0].name, "kind": column.name}, codes) for codes in codings]
        evidence = Evidence.LIKELY if named and len(labels) == 3 else Evidence.SLIGHT
        return Finding(evidence, text, answers) if answers else None
    answers = [as_kinds(time, column) for time in times[:4]]
    if len(times) > 1:
        text += f" The time may also be in {listing(each.name for each in times[1:])}."
    if not (named or "exact" in said):
        return Finding(Evidence.SLIGHT, text, answers)
    if "left" in labels and not (named or {"right", "exact"} & set(labels)):
        text += " But 'left' may mean that the row left the study."
        answers.append(as_survival(times[0], column))
    return Finding(Evidence.SETTLED if len(answers) == 1 else Evidence.LIKELY, text, answers)


def as_kinds(time: Column, kind: Column) -> Answer:
    label = f"{quoted(kind.name)} says how {quoted(time.name)} is censored"
    return Answer(label, {"time": time.name, "kind": kind.name})


def _beside_two_ends(column: Column, others: list[Column]) -> Finding | None:
    said, codes = _said_by(column), column.coded[1]
    for left, right in permutations(others[:MOST_ENDS], 2):
        if not left.never_above(right):
            continue
        ends = {"left": left.name, "right": right.name, "kind": column.name}
        possible = [
            _kinds_that_fit(left.values[codes == code], right.values[codes == code])
            for code in range(len(said))
        ]
        text = (
            f"{quoted(column.name)} may say how each row of {quoted(left.name)} and {quoted(right.name)} is "
            "censored, and the table does not tell which of its values means what."
        )
        if all(said) and "interval" in said and possible[said.index("interval")] == ["interval"]:
            spans = codes == said.index("interval")
            if np.isfinite(right.values[~spans]).all() and not left.overlaps(right):
                continue
            return Finding(Evidence.SETTLED, text, [Answer("Two ends and their kind", ends)])
        # The ends speak for themselves, unless rows that look alike have different codes.
        single = [kinds for kinds in possible if len(kinds) > 1]
        if all(possible) and ["interval"] in possible and any(single.count(kinds) > 1 for kinds in single):
            possible = [[kind] if kind else kinds for kind, kinds in zip(said, possible, strict=True)]
            if answers := [_coded(ends, each) for each in _codings(column, possible)]:
                return Finding(Evidence.LIKELY, text, answers)
    return None


def _kinds_that_fit(left: Array, right: Array) -> list[str]:
    """What rows with these ends may be, the likeliest first. Nothing, if they are not all alike."""
    has_left, has_right = np.isfinite(left), np.isfinite(right)
    if (has_left & has_right & (left < right)).all():
        return ["interval"] if left.any() else ["left"]
    if (left == right).all():
        return ["exact", "right", "left"]
    if not has_right.any():
        return ["right", "exact", "left"]
    return [] if has_left.any() else ["left", "exact"]


def _codings(column: Column, possible: list[list[str]]) -> list[dict[str, str]]:
    """Each way to give every label a kind of its own, with the usual codes first."""
    distinct = (kinds for kinds in product(*possible) if len(set(kinds)) == len(kinds))
    codings = [dict(zip(column.coded[0], kinds, strict=True)) for kinds in distinct]
    usual = [codes_in(codes) for codes in USUAL_CODES.values()]
    return sorted(codings, key=lambda coding: [not coding.items() <= each.items() for each in usual])


def _coded(columns: dict[str, str], coding: dict[str, str]) -> Answer:
    codes = ",".join(f"{kind}={label}" for label, kind in sorted(coding.items()))
    return Answer(codes.replace(",", ", "), {**columns, "kind_codes": codes})
