"""From a table's columns to a sample."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..dataset import Array, Dataset, Pair
from . import events, notation, numerals
from .roles import Roles, groups_in
from .table import TEXT, Cells, Table, counted, listing, quoted

MEANINGS = {
    "beyond": "is read as right-censored",
    "above": "is read as right-censored",
    "below": "is read as left-censored",
    "range": "is read as an interval",
    "brackets": "is read as an interval",
}


def dataset_of(table: Table, roles: Roles) -> Dataset:
    """Its `about` says how the table was understood."""
    notes: list[str] = []
    left, right, missing = _ends(table, roles, notes)
    weights = None
    if roles.weights:
        weights = numerals.parse(table, roles.weights, notes)
        _refuse(
            table,
            roles.weights,
            (weights < 0) | np.isinf(weights),
            "but a weight must be finite, and zero or more",
        )
        missing = missing | np.isnan(weights)
        notes.append(f"{quoted(roles.weights)} gives the rows their weights.")
    chosen = np.ones(len(left), dtype=bool) if roles.level is None else _members(table, roles, roles.level)
    if roles.level is not None:
        notes.append(f"Only the group {quoted(roles.level)} is fitted.")
    if dropped := np.count_nonzero(missing & chosen):
        notes.insert(0, f"Left out {counted(dropped, 'row')} with a missing value.")
    used, names = (
        chosen & ~missing,
        list(filter(None, (roles.column, roles.left, roles.right, roles.time, roles.event))),
    )
    if not used.any():
        raise ValueError(f"There is no data: every value of {listing(names)} is missing.")
    about = [f"{counted(np.count_nonzero(used), 'row')} of {listing(names)}.", *notes, *table.notes]
    dataset = Dataset(
        left[used],
        None if weights is None else weights[used],
        None if right is None else right[used],
        roles.column or roles.time or "x",
        " ".join(dict.fromkeys(about)),
        "log-concave" if right is None else "censored",
        origin=(id(table), right is None),
    )
    return (
        dataset if right is not None else replace(dataset, pair=_pair(table, roles, left, weights, ~missing))
    )


def _refuse(table: Table, name: str, wrong: Cells, why: str) -> None:
    if wrong.any():
        raise ValueError(f"{table.cell(name, wrong.argmax())}, {why}.")


def _ends(table: Table, roles: Roles, notes: list[str]) -> tuple[Array, Array | None, Cells]:
    """The values, or the left and right ends; and which rows are missing."""
    if roles.time and roles.event:
        time = numerals.parse(table, roles.time, notes)
        _refuse(table, roles.time, np.isinf(time), "but a time must be finite")
        happened, missing = events.parse(table, roles.event, roles.event_value, notes)
        return time, np.where(happened, time, np.inf), missing | np.isnan(time)
    if roles.left and roles.right:
        left, right = numerals.parse(table, roles.left, notes), numerals.parse(table, roles.right, notes)
        notes.append("A row is the interval (left, right], or exact if its ends are equal.")
        return _intervals(table, roles, roles.left, left, right, notes)
    assert roles.column
    cells = table.columns[roles.column]
    try:
        values = numerals.parse(table, roles.column, notes)
    except ValueError:
        if (ends := _split(cells, notes)) is None:
            raise
        left, right = numerals.parse(table, roles.column, notes, ends).reshape(2, -1)
        return _intervals(table, roles, roles.column, left, right, notes)
    _refuse(table, roles.column, np.isinf(values), "but an exact value must be finite")
    return values, None, np.isnan(values)


def _split(cells: Cells, notes: list[str]) -> Cells | None:
    """The text of all left ends and then of all right ends; None if no cell is written as censored."""
    items, ends = cells.tolist(), {}
    examples: dict[str, str] = {}
    for cell in dict.fromkeys(items):
        if not cell.replace(".", "").isdecimal() and (parts := notation.split(cell)):
            examples.setdefault(parts[0], cell)
            ends[cell] = parts[1:]
    if not ends:
        return None
    notes += [f"{quoted(cell)} {MEANINGS[form]}." for form, cell in examples.items()]
    return np.array(
        [ends[cell][side] if cell in ends else cell for side in (0, 1) for cell in items], dtype=TEXT
    )


def _intervals(
    table: Table, roles: Roles, name: str, left: Array, right: Array, notes: list[str]
) -> tuple[Array, Array, Cells]:
    missing = np.isnan(left) & np.isnan(right)
    open_left, open_right = ~np.isfinite(left) & ~missing, ~np.isfinite(right) & ~missing
    if open_right.any():
        notes.append("An open right end is read as ∞.")
    right, lowest = np.where(open_right, np.inf, right), roles.open_left
    if open_left.any():
        if lowest is None:
            positive = not (left < 0).any() and (right[open_left] > 0).all()
            lowest = 0.0 if positive else -np.inf
        why = ", since no value is negative" if roles.open_left is None and lowest == 0 else ""
        notes.append(f"An open left end is read as {'0' if lowest == 0 else '−∞'}{why}.")
        left = np.where(open_left, lowest, left)
    if (wrong := left > right).any():
        row = wrong.argmax()
        raise ValueError(
            f"{table.cell(name, row)}: the left end, {left[row]:g}, is greater than the right, {right[row]:g}."
        )
    return left, right, missing


def _members(table: Table, roles: Roles, level: str) -> Cells:
    if roles.group is None:
        raise ValueError(f"Name the column in which to look for the group {quoted(level)}.")
    labels, codes = events.labels_of(table.columns[roles.group])
    if events.label(level) not in labels:
        raise ValueError(
            f"Column {quoted(roles.group)} has no group {quoted(level)}, only {listing(labels)}."
        )
    return codes == labels.index(events.label(level))


def _pair(table: Table, roles: Roles, values: Array, weights: Array | None, present: Cells) -> Pair | None:
    if roles.versus is None:
        return None
    if roles.group is None:
        assert roles.column
        second = numerals.parse(table, roles.versus, [])
        _refuse(table, roles.versus, np.isinf(second), "but an exact value must be finite")
        names, samples = (roles.column, roles.versus), (values, second)
        chosen = [present, ~np.isnan(second if weights is None else second + weights)]
    else:
        others = (label for label in groups_in(table.columns[roles.group]) if label != roles.versus)
        names, samples = (roles.level or next(others, roles.versus), roles.versus), (values, values)
        chosen = [present & _members(table, roles, name) for name in names]
    x, y = (
        Dataset(sample[rows], None if weights is None else weights[rows], label=name)
        for sample, rows, name in zip(samples, chosen, names, strict=True)
    )
    return x, y
