"""Two columns that are named like an interval's ends."""

from __future__ import annotations

from itertools import permutations
from typing import Any

import numpy as np

from ..cells import column_names
from ..doubts import Doubt
from ..table import listing, quoted
from .column_kinds import (
    Column,
    are_classes,
    as_ends,
    as_values,
)
from .entries import with_entry
from .time_and_event import FollowUp

MOST_OFFERED = 4  # columns that the ends enclose


def guess(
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
            doubts.append(Doubt(text, (*map(as_values, between[::-1][:MOST_OFFERED]), as_ends(left, right))))
            return {"column": values}
        if not (sure or open_ended or are_classes(left, right)):
            text = f"{both} are read as the ends of an interval that holds each value. They may be two measurements."
            answers = [as_ends(left, right), as_values(left), as_values(right)]
            if left.has(column_names.ENTRIES):
                text += f" Or rows came under observation only at {quoted(left.name)}."
                answers.append(with_entry(as_values(right), left))
            doubts.append(Doubt(text, tuple(answers)))
        return ends
    return None
