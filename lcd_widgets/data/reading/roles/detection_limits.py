"""Detection limits, as laboratories write them: a sign or a flag in a column of its own, or ND beside a limit."""

from __future__ import annotations

import numpy as np

from ..cells import censored_notation, column_names, numerals
from ..table import TEXT, Array, Cells, Table, counted, listing, quoted
from . import events
from .roles import Roles

BELOW = {"<", "<=", "≤", "lt", "u", "uj", "below", "less than"}  # U is the EPA's "undetected"
ABOVE = {">", ">=", "≥", "gt", "above", "greater than"}
EXACT = {"=", "==", "eq", "j", "e", "b", "d", "detect", "detected"}  # J: estimated, but measured


def _is_below(label: str) -> bool:
    return label in BELOW or censored_notation.is_nondetect(label)


def are_qualifiers(labels: list[str]) -> bool:
    signs = [label for label in labels if label not in EXACT]
    return bool(signs) and all(_is_below(label) or label in ABOVE for label in signs)


def nondetects(cells: Cells) -> Cells:
    """Which cells say ND, or the like."""
    found = np.zeros(len(cells), dtype=bool)
    if cells.dtype == TEXT:
        words = np.flatnonzero(cells >= "<")  # digits, signs and decimal marks sort before it; letters after
        found[words] = [censored_notation.is_nondetect(cell) for cell in cells[words].tolist()]
    return found


def _flagged(table: Table, name: str, notes: list[str]) -> tuple[Cells, Cells]:
    """The rows that lie below their value, and those that lie above it. A blank flags nothing."""
    labels, codes = events.labels_of(table.columns[name])
    below = [label for label in labels if _is_below(label)]
    above = [label for label in labels if label in ABOVE]
    if set(labels) <= events.YES | events.NO:
        negated = column_names.has(name, column_names.NEGATIONS | column_names.BELOW | column_names.LIMITS)
        inverse = column_names.has(name, column_names.DETECTED | {"uncensored"}) and not negated
        below = [label for label in labels if label in (events.NO if inverse else events.YES)]
    elif len(labels) == 1 and (codes < 0).any() and not above:
        below = labels
    elif odd := [label for label in labels if label not in (*below, *above, *EXACT)]:
        raise ValueError(
            f"{table.cell(name, (codes == labels.index(odd[0])).argmax())}, which does not say whether the value is a "
            "limit. Use <, ND, 1, TRUE or yes for a value below its limit, and a blank, 0, FALSE or no for the others."
        )
    for side, marks in (("below", below), ("above", above)):
        if marks:
            notes.append(f"In {quoted(name)}, {listing(marks)} is read as {side} the row's value.")
    return np.isin(codes, [*map(labels.index, below)]), np.isin(codes, [*map(labels.index, above)])


def apply(
    table: Table, roles: Roles, left: Array, right: Array, unseen: Cells, notes: list[str]
) -> tuple[Array, Array]:
    """The ends, with an open one (NaN) for each row that is only a limit. `unseen` are the cells that say ND."""
    assert roles.column
    below = above = np.zeros(len(left), dtype=bool)
    if roles.below:
        below, above = _flagged(table, roles.below, notes)
    limit = np.full(len(left), np.nan)
    if roles.limit:
        is_column = roles.limit in table.columns
        limit[:] = (
            numerals.parse(table, roles.limit, notes) if is_column else float(roles.limit.replace(",", "."))
        )
        if not (roles.below or unseen.any()):
            unseen = right < limit
    unseen = unseen | (below & ~(right > 0) & ~np.isnan(limit))  # flagged, with a blank or a zero for a value
    if (lacking := (unseen | below & np.isnan(right)) & np.isnan(limit)).any():
        raise ValueError(
            f"{table.cell(roles.column, lacking.argmax())}: a value below a detection limit that is not given. "
            "Give the limit, as a number or a column (--limit, or Limit in the dashboard), or write it as <0.5."
        )
    if unseen.any():
        notes.append(
            f"{counted(unseen.sum(), 'value')} of {quoted(roles.column)}: below the limit {quoted(roles.limit or '')}."
        )
    return np.where(below | unseen, np.nan, left), np.where(unseen, limit, np.where(above, np.inf, right))
