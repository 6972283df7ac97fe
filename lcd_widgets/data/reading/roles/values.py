"""Values in one column, which may be written as censored; or their two ends, in a column each."""

from __future__ import annotations

import numpy as np

from ..cells import censored_notation, numerals
from ..table import TEXT, Array, Cells, quoted
from . import detection_limits
from .ends import Ends, Reading, intervals

MEANINGS = {
    "beyond": "is read as right-censored",
    "starred": "is read as right-censored",
    "above": "is read as right-censored",
    "below": "is read as left-censored",
    "range": "is read as an interval",
    "brackets": "is read as an interval",
}


def one_column(reading: Reading, column: str) -> Ends:
    table, roles, notes = reading.table, reading.roles, reading.notes
    cells, unseen = table.columns[column], np.zeros(len(table.rows), dtype=bool)
    try:
        left = right = reading.numbers(column)
        reading.refuse(column, np.isinf(left), "but an exact value must be finite")
    except ValueError:
        if cells.dtype != TEXT:  # only text can be written as censored
            raise
        unseen = detection_limits.nondetects(cells)
        cells = np.where(unseen, "", cells).astype(TEXT) if unseen.any() else cells
        if (ends := _split(cells, notes)) is not None:
            left, right = numerals.parse(table, column, notes, ends).reshape(2, -1)
            right = _closing_gaps(left, right, notes)
        elif unseen.any():
            left = right = reading.numbers(column, cells)
        else:
            raise
    if roles.below or roles.limit or unseen.any():
        limited = detection_limits.apply(table, roles, left, right, unseen, notes)
        if not (
            np.array_equal(limited[0], left, equal_nan=True)
            and np.array_equal(limited[1], right, equal_nan=True)
        ):
            left, right = limited
    if left is right:
        return Ends(left, left, np.isnan(left))
    return intervals(reading, column, left, right)


def two_ends(reading: Reading, left_column: str, right_column: str) -> Ends:
    roles = reading.roles
    left, right = reading.numbers(left_column), reading.numbers(right_column)
    reading.notes.append("A row is the interval (left, right], or exact if its ends are equal.")
    if roles.weights:
        right = _closing_gaps(left, right, reading.notes)
    return intervals(reading, left_column, left, right)


def _closing_gaps(left: Array, right: Array, notes: list[str]) -> Array:
    """Classes of whole numbers, such as ages 0–9 and 10–19, leave nothing out: the first ends at 10."""
    if len(left) > 100_000 or not (wide := np.isfinite(right) & ~(left >= right)).any():
        return right
    classes = np.unique(
        np.nan_to_num([left, right], nan=-np.inf, posinf=np.inf, neginf=-np.inf).T[wide], axis=0
    )
    if (
        len(last := np.unique(left[np.isfinite(left) & ~np.isfinite(right)])) == 1
        and last[0] > classes[-1, 1]
    ):
        classes = np.vstack([classes, [last[0], np.inf]])  # "20 and over" begins after "10–19"
    gaps = np.round(classes[1:, 0] - classes[:-1, 1], 9)
    if np.isinf(classes[0, 0]) and len(gaps) and gaps[0] == 0:  # "under 5" ends where "5–9" begins
        gaps, wide = gaps[1:], wide & np.isfinite(left)
    unit = float(gaps[0]) if len(gaps) > 1 and (gaps == gaps[0]).all() else 0.0
    if unit not in (1, 0.1, 0.01) or not np.allclose(np.round(classes[1:] / unit), classes[1:] / unit):
        return right
    notes.append(f"The classes leave gaps of {unit:g}, so each is taken to reach up to the next.")
    return np.where(wide, np.round(right + unit, 9), right)


def _split(cells: Cells, notes: list[str]) -> Cells | None:
    """The text of all left ends and then of all right ends; None if no cell is written as censored."""
    items, ends = cells.tolist(), {}
    examples: dict[str, str] = {}
    for cell in dict.fromkeys(items):
        if not cell.replace(".", "").isdecimal() and (parts := censored_notation.split(cell)):
            examples.setdefault(parts[0], cell)
            ends[cell] = parts[1:]
    if not ends:
        return None
    notes += [f"{quoted(cell)} {MEANINGS[form]}." for form, cell in examples.items()]
    return np.array(
        [ends[cell][side] if cell in ends else cell for side in (0, 1) for cell in items], dtype=TEXT
    )
