"""From a table's columns to a sample."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...notes import collected
from ...observations.observations import Observations
from ...observations.recording import RowName
from ..dataset import Array, Dataset, require_data
from ..facts import NONE, facts_in, recorded
from .cells import censored_notation, numerals
from .doubts import Answer, Doubt
from .guessing.column_kinds import MOST_GROUPS, groups_in, splits
from .guessing.sample_columns import complete
from .roles import codes_and_totals, detection_limits, events, faulty_cells, units_and_stars
from .roles.description import Account
from .roles.roles import Roles
from .table import TEXT, Cells, Table, counted, listing, quoted, shown

MEANINGS = {
    "beyond": "is read as right-censored",
    "starred": "is read as right-censored",
    "above": "is read as right-censored",
    "below": "is read as left-censored",
    "range": "is read as an interval",
    "brackets": "is read as an interval",
}


class _Part(NamedTuple):
    sample: Observations
    rows: Cells  # which of the table's it has


def read(table: Table, given: Roles) -> Account:
    """Roles that are not given are guessed. The data set's `about` says in words how the table was understood."""
    roles, doubts = complete(table, _with_those_of_the_source(table, given))
    notes: list[str] = []
    origin = id(table)
    table = units_and_stars.plainly(table, roles, notes)
    if roles.column and not given.column:
        units_and_stars.doubt_stars(table, roles.column, doubts)
    left, right, missing = _ends(table, roles, notes, doubts)
    name = roles.column or roles.time or roles.left
    assert name
    weights = None
    if roles.weights:
        weights = numerals.parse(table, roles.weights, notes)
        wrong = (weights < 0) | np.isinf(weights)
        _refuse(table, roles.weights, wrong, "but a weight must be finite, and zero or more")
        missing = missing | np.isnan(weights)
        notes.append(f"{quoted(roles.weights)} gives the rows their weights.")
        if roles.weights in table.booleans:
            text = (
                f"The weights in {quoted(roles.weights)} are Boolean: True is taken as 1 and False as 0, which leaves "
                f"out {counted((weights == 0).sum(), 'row')}. If they say which times are events, choose "
                "them as the event."
            )
            doubts.append(Doubt(text))
    entry = None
    if roles.entry:
        entry = _numbers(table, roles.entry, roles, notes, doubts)
        _refuse(table, roles.entry, np.isinf(entry), "but an entry must be finite")
        missing = missing | np.isnan(entry)
        notes.append(f"{quoted(roles.entry)} says when each row came under observation.")
    skipped = codes_and_totals.summary_rows(table, name, np.where(missing, np.nan, left), roles, doubts)
    chosen = np.ones(len(left), dtype=bool) if roles.level is None else _members(table, roles, roles.level)
    if roles.level is not None:
        notes.append(f"Only the group {quoted(roles.level)} is fitted.")
    if dropped := np.count_nonzero(missing & chosen & ~skipped):
        notes.insert(0, f"Left out {counted(dropped, 'row')} with a missing value.")
    if skipped.any():
        notes.insert(0, f"Skipped {counted(skipped.sum(), 'row')}, first {table.row(skipped.argmax())}.")
    used = chosen & ~missing & ~skipped
    columns = listing(
        filter(None, (roles.column, roles.left, roles.right, roles.time, roles.event, roles.entry))
    )
    if not used.any():
        raise ValueError(f"There is no data: every value of {columns} is missing.")

    reasons = {
        "a missing value": missing & chosen & ~skipped,
        "skipped": skipped & chosen,
        "another group": ~chosen,
    }
    left_out = {reason: table.rows[rows] for reason, rows in reasons.items() if rows.any()}
    for reason in dict.fromkeys(row.reason for row in table.left_out):
        left_out[reason] = np.array([row.number for row in table.left_out if row.reason == reason])
    kinds = {} if right is None else _kinds(left[used], right[used], bool(roles.time))
    tally = ": " * bool(kinds) + ", ".join(f"{count:,} {kind}" for kind, count in kinds.items())
    unit = table.units.get(name)
    label = (roles.column or roles.time or "x") + f" ({unit})" * bool(unit)
    # These have the missing rows too.
    all_rows = Observations(left, left if right is None else right, weights, name=label, entry=entry)
    pair = _pair(table, roles, all_rows, ~missing & ~skipped)
    levels = groups_in(table.columns[roles.group]) if roles.group else []
    dataset = Dataset(
        require_data(all_rows.at(used)),
        " ".join(dict.fromkeys([f"{counted(used.sum(), 'row')} of {columns}{tally}.", *notes, *table.notes])),
        "log-concave" if right is None else "censored",
        pair=(pair[0].sample, pair[1].sample) if pair else None,
        why_no_pair=_about_levels(table, roles.group) if roles.group and not pair else "",
        levels=lambda: _levels(table, roles, all_rows, ~missing & ~skipped, levels),
        pair_first=len(levels) <= 2 or roles.versus is not None,
        table=lambda: _rows_of(table, used),
        groups=lambda: splits(table, roles.by_column(table), used),
    )
    row_names = [_row_name(table, rows) for rows in (used, *(part.rows for part in pair))]
    dataset = recorded(dataset, facts_in(roles.chosen()), row_names)
    dataset = replace(dataset, origin=(origin, dataset.censored))
    unsettled = [doubt for doubt in table.doubts if not _is_answered(doubt, given, roles)]
    doubts = [*unsettled, *doubts, *faulty_cells.doubts_of(table, given, roles, skipped)]
    if roles.weights and not given.weights:
        doubts = [_keeping(roles.weights, doubt) for doubt in doubts]
    return Account(dataset, roles, roles.by_column(table), int(used.sum()), left_out, kinds, doubts)


def _row_name(table: Table, rows: Cells) -> RowName:
    """Names a position among these rows as the source does."""
    return lambda position: table.row(np.flatnonzero(rows)[position])


def _rows_of(table: Table, used: Cells) -> dict[str, Cells]:
    """If some are left out, the others get their numbers, so that they can be matched to the original."""
    columns = {name: cells[used] for name, cells in table.columns.items()}
    return columns if used.all() else {**columns, "row" + "_" * ("row" in columns): table.rows[used]}


def _keeping(weights: str, doubt: Doubt) -> Doubt:
    """Naming the sample ends all guessing, so an answer that does must name the guessed weights too."""

    def kept(answer: Answer) -> Answer:
        choices = answer.choices
        names_sample = any(choices.get(role) for role in ("column", "left", "time"))
        if (
            not names_sample
            or "weights" in choices
            or weights in choices.values()
            or quoted(weights) in doubt.text
        ):
            return answer
        return answer._replace(choices={**choices, "weights": weights})

    return doubt._replace(answers=tuple(map(kept, doubt.answers)))


def _with_those_of_the_source(table: Table, given: Roles) -> Roles:
    """An object such as a Counter knows its roles. They fill in what the user leaves open about the same sample."""
    if not table.roles:
        return given
    own = given.spelled_as_in(table).chosen()
    if any(
        own[role] != table.roles.get(role)
        for role in own.keys() & {"column", "left", "right", "time", "event"}
    ):
        return given
    if given.weights and own["weights"] == table.roles.get("column"):
        return given
    choices: dict[str, Any] = table.roles | own
    return Roles(**choices)


def _is_answered(doubt: Doubt, given: Roles, roles: Roles) -> bool:
    """Whether the reading is one of its answers, and the user had a part in that."""
    return any(
        answer.choices.items() <= roles.chosen().items() and answer.choices.keys() & given.chosen().keys()
        for answer in doubt.answers
    )


def _kinds(left: Array, right: Array, timed: bool) -> dict[str, int]:
    exact, open_right = int((left == right).sum()), int(np.isinf(right).sum())
    if timed:
        return {"events": exact, "censored": open_right}
    kinds = {
        "exact": exact,
        "right-censored": open_right,
        "in an interval or below a limit": len(left) - exact - open_right,
    }
    return {kind: count for kind, count in kinds.items() if count}


def _refuse(table: Table, name: str, wrong: Cells, why: str) -> None:
    if wrong.any():
        raise ValueError(f"{table.cell(name, wrong.argmax())}, {why}.")


def _numbers(
    table: Table, name: str, roles: Roles, notes: list[str], doubts: list[Doubt], cells: Cells | None = None
) -> Array:
    values = numerals.parse(table, name, notes, cells)
    return codes_and_totals.without_codes(table, name, values, roles, doubts)


def _ends(
    table: Table, roles: Roles, notes: list[str], doubts: list[Doubt]
) -> tuple[Array, Array | None, Cells]:
    """The values, or the left and right ends; and which rows are missing."""

    def numbers(name: str, cells: Cells | None = None) -> Array:
        return _numbers(table, name, roles, notes, doubts, cells)

    if roles.time and roles.event:
        time = numbers(roles.time)
        _refuse(table, roles.time, np.isinf(time), "but a time must be finite")
        happened, missing = events.parse(table, roles, notes, doubts)
        return time, np.where(happened, time, np.inf), missing | np.isnan(time)
    if roles.left and roles.right:
        left, right = numbers(roles.left), numbers(roles.right)
        notes.append("A row is the interval (left, right], or exact if its ends are equal.")
        if roles.weights:
            right = _closing_gaps(left, right, notes)
        return _intervals(table, roles, roles.left, left, right, notes)
    assert roles.column
    cells, unseen = table.columns[roles.column], np.zeros(len(table.rows), dtype=bool)
    try:
        left = right = numbers(roles.column)
        _refuse(table, roles.column, np.isinf(left), "but an exact value must be finite")
    except ValueError:
        if cells.dtype != TEXT:  # only text can be written as censored
            raise
        unseen = detection_limits.nondetects(cells)
        cells = np.where(unseen, "", cells).astype(TEXT) if unseen.any() else cells
        if (ends := _split(cells, notes)) is not None:
            left, right = numerals.parse(table, roles.column, notes, ends).reshape(2, -1)
            right = _closing_gaps(left, right, notes)
        elif unseen.any():
            left = right = numbers(roles.column, cells)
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
        return left, None, np.isnan(left)
    return _intervals(table, roles, roles.column, left, right, notes)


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


def _intervals(
    table: Table, roles: Roles, name: str, left: Array, right: Array, notes: list[str]
) -> tuple[Array, Array, Cells]:
    _refuse(table, name, (left == np.inf) & np.isfinite(right), "so the left end is greater than the right")
    missing = (np.isnan(left) & np.isnan(right)) | (left == np.inf) | (right == -np.inf)
    open_left, open_right = ~np.isfinite(left) & ~missing, ~np.isfinite(right) & ~missing
    if open_right.any():
        notes.append("An open right end is read as ∞.")
    right, lowest = np.where(open_right, np.inf, right), roles.open_left
    if open_left.any() and lowest is None and roles.lower_bound not in (None, NONE):
        notes.append("An open left end reaches to the lower bound.")
        left = np.where(open_left, -np.inf, left)
    elif open_left.any():
        if lowest is None:
            positive = not (left < 0).any() and (right[open_left] > 0).all()
            lowest = 0.0 if positive else -np.inf
        why = ", since no value is negative" if roles.open_left is None and lowest == 0 else ""
        notes.append(f"An open left end is read as {'0' if lowest == 0 else '−∞'}{why}.")
        left = np.where(open_left, lowest, left)
    if (wrong := (left > right) & ~missing).any():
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


def _pair(table: Table, roles: Roles, all_rows: Observations, present: Cells) -> list[_Part]:
    """Two groups of the rows, or two columns of exact values. Either may be empty, which only a comparison minds."""
    if roles.group and not roles.versus:
        groups = groups_in(table.columns[roles.group])
        first = roles.level or next(iter(groups), None)
        roles = replace(roles, versus=next((label for label in groups if label != first), None))
    if roles.versus is None or (all_rows.right is not all_rows.left and roles.group is None):
        return []
    if roles.group is None:
        assert roles.column
        second = numerals.parse(table, roles.versus, [])
        _refuse(table, roles.versus, np.isinf(second), "but an exact value must be finite")
        known = ~np.isnan(second if all_rows.weights is None else second + all_rows.weights)
        if all_rows.entry is not None:
            known &= ~np.isnan(all_rows.entry)
        other = replace(all_rows, left=second, right=second)
        return [_part(all_rows, present, roles.column), _part(other, known, roles.versus)]
    others = (label for label in groups_in(table.columns[roles.group]) if label != roles.versus)
    names = roles.level or next(others, roles.versus), roles.versus
    return [_part(all_rows, present & _members(table, roles, name), name) for name in names]


def _levels(
    table: Table, roles: Roles, all_rows: Observations, present: Cells, levels: list[str]
) -> dict[str, Observations]:
    """Each group's rows, under its name as the table spells it. A group that was chosen comes first."""
    if not (roles.group and levels):
        return {}
    cells = table.columns[roles.group]
    labels, codes = events.labels_of(cells)
    present = present & (codes >= 0)
    with collected():  # all groups lie on one grid, so the facts are said of them together
        together = recorded(
            Dataset(all_rows.at(present)), facts_in(roles.chosen()), [_row_name(table, present)]
        )
    groups = {}
    for level in sorted(levels, key=lambda level: level != events.label(roles.level or "")):
        members = codes == labels.index(level)
        groups[shown(cells[members.argmax()]).strip()] = together.observations.at(members[present])
    return groups


def _about_levels(table: Table, group: str) -> str:
    """Why a column of groups gives nothing to compare."""
    count = len(events.labels_of(table.columns[group])[0])
    return (
        f"Column {quoted(group)} has {counted(count, 'group')}, and from 2 to {MOST_GROUPS} can be compared. "
        + (
            "Merge some, keep only the rows of those that matter, or choose"
            if count > MOST_GROUPS
            else "Choose"
        )
        + " another column."
    )


def _part(all_rows: Observations, rows: Cells, name: str) -> _Part:
    return _Part(replace(all_rows.at(rows), name=name), rows)
