"""The columns that mark values below a detection limit, or give that limit."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..cells import column_names
from ..doubts import Answer, Doubt
from ..roles import detection_limits
from ..roles.roles import Roles
from ..table import quoted
from .column_kinds import (
    YES_OR_NO,
    Column,
)


def with_limits(values: Column, roles: Roles, spare: list[Column], doubts: list[Doubt]) -> Roles:
    if not roles.below and (flag := below_flag(spare)):
        roles = replace(roles, below=flag.name)
    if not roles.limit and (roles.below or values.has_nondetects) and (limit := limit_for(values, spare)):
        roles = replace(roles, limit=limit.name)
        if not limit.has(column_names.LIMITS):
            text = (
                f"{quoted(limit.name)} is read as the detection limit of {quoted(values.name)}. If it is "
                "not, give the limit."
            )
            answer = Answer("It is the limit", {"column": values.name, "limit": limit.name})
            doubts.append(Doubt(text, (answer,)))
    return roles


def below_flag(free: list[Column]) -> Column | None:
    """A column of signs such as <, or one whose name speaks of detection."""
    for column in free:
        if 0 < len(column.labels) <= 6 and detection_limits.are_qualifiers(column.labels):
            return column
    for column in free:
        named = column.has(column_names.BELOW | column_names.DETECTED) or (
            column.has(frozenset(["left"])) and column.has(column_names.CENSORINGS)
        )
        named = named or (column.has(column_names.LIMITS) and not column.is_constant)
        if named and column.labels and set(column.labels) <= YES_OR_NO:
            return column
    return None


def limit_for(values: Column, free: list[Column]) -> Column | None:
    """The column that is named a limit or, failing that, the only one with a number beside each ND."""
    numeric = [
        each for each in free if each.name != values.name and each.is_numeric and not each.has_nondetects
    ]
    named = [each for each in numeric if each.has(column_names.LIMITS) and not set(each.labels) <= {"0", "1"}]
    beside = [
        each for each in numeric if not (column_names.is_label(each.name) or each.counts_rows or each.is_flag)
    ]
    typical = np.median(values.finite) if len(values.finite) else -np.inf
    low = [each for each in beside if len(each.finite) and np.median(each.finite) <= typical]
    return named[0] if named else low[0] if len(low) == 1 and values.has_nondetects else None
