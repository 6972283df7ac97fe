"""The column that splits the rows into groups, and whether those measure different things."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from ..cells import column_names
from ..doubts import Answer, Doubt
from ..roles.roles import Roles
from ..table import Cells, Table, listing, quoted
from .column_kinds import (
    MOST_GROUPS,
    Column,
    groups_in,
    sample_of,
)


def guess(spare: list[Column]) -> str | None:
    """The first column with a few labels. Numbers must be named as a group."""
    labelled = (
        each for each in spare if not each.is_numeric or column_names.words_of(each.name) == {"group"}
    )
    return next((each.name for each in labelled if len(groups_in(each.whole_column)) > 1), None)


def doubt_words(sample: Column, free: list[Column]) -> Doubt | None:
    """In a long table some quantities may be words, such as a colour. Then one of the others is fitted."""
    if not sample.words.any():
        return None
    unusable = sample.words | (sample.coded[1] < 0)
    for column in free:
        labels, codes = column.coded
        if column.name == sample.name or len(labels) > min(MOST_GROUPS, len(codes) // 2):
            continue
        worded = [code for code in range(len(labels)) if unusable[codes == code].all()]
        others = [label for code, label in enumerate(labels) if code not in worded]
        if others and np.isin(codes[sample.words], worded).all():
            text = (
                f"{quoted(sample.name)} holds words where {quoted(column.name)} is "
                f"{listing(labels[code] for code in worded)}, so only the rows of {quoted(others[0])} are fitted."
            )
            only = (
                Answer(f"Only {quoted(each)}", {"group": column.name, "level": each}) for each in others[:4]
            )
            return Doubt(text, tuple(only))
    return None


def doubt_mixed_quantities(table: Table, roles: Roles, spare: list[Column], doubts: list[Doubt]) -> None:
    """In a long table one column says what each row has measured."""
    sample = sample_of(table, roles)
    for column in spare:
        labels, codes = column.coded
        few = 1 < len(labels) <= min(MOST_GROUPS, len(codes) // 2)
        if column.is_numeric or not few or column.has(column_names.COVARIATES):
            continue
        named_so = column.has(column_names.QUANTITIES)
        if named_so or _lie_apart(sample, codes, len(labels), _is_crossed(column, spare)):
            named = {role: name for role, name in roles.chosen().items() if role != "group"}
            each = (
                Answer(f"Only {quoted(label)}", {**named, "group": column.name, "level": label})
                for label in labels[:4]
            )
            text = (
                f"All rows of {quoted(sample.name)} are fitted together, but {quoted(column.name)} may say that they "
                f"measure different things: {listing(labels)}."
            )
            doubts.append(Doubt(text, (Answer("All rows together", named), *each)))
            return


def _is_crossed(column: Column, spare: list[Column]) -> bool:
    """Whether some other column has each of its labels once with each of this one's, as subjects would."""
    labels, codes = column.coded
    return any(
        len(other.coded[0]) * len(labels) == len(codes) == len(set(zip(codes, other.coded[1], strict=True)))
        for other in spare
        if other is not column
    )


def _lie_apart(sample: Column, codes: Cells, count: int, crossed: bool) -> bool:
    """Whether some groups' values are further from each other than they are wide; if `crossed`, merely apart."""
    groups = [sample.values[(codes == code) & np.isfinite(sample.values)] for code in range(count)]
    ranges = sorted((group.min(), group.max()) for group in groups if len(group) > 2 - crossed)
    return any(b[0] - a[1] > (0 if crossed else max(a[1] - a[0], b[1] - b[0])) for a, b in pairwise(ranges))
