"""From a table's columns to a sample."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..dataset import Dataset, require_data
from ..facts import facts_in, recorded
from . import groups
from .doubts import Doubt, whole
from .guessing.column_kinds import groups_in, splits
from .guessing.sample_columns import complete
from .roles import codes_and_totals, faulty_cells, rows, units_and_stars
from .roles.description import Account
from .roles.layouts import require_a_layout
from .roles.roles import SAMPLE_ROLES, Roles
from .roles.rows import Rows
from .table import Cells, Table, counted, listing, quoted


def read(table: Table, given: Roles) -> Account:
    """Roles that are not given are guessed. The data set's `about` says in words how the table was understood."""
    require_a_layout(given)
    roles, doubts = complete(table, _with_those_of_the_source(table, given))
    skipped = np.zeros(len(table.rows), dtype=bool)
    if roles.skip is not None:
        skipped = codes_and_totals.chosen_rows(table, roles.skip)
    chosen = np.ones_like(skipped) if roles.level is None else groups.members(table, roles, roles.level)
    own, compared = _fitted_and_compared(table, roles, chosen, skipped)
    if roles.column and not given.column:
        units_and_stars.doubt_stars(own.reading.table, roles.column, chosen, doubts)
    doubts += own.reading.doubts
    if roles.skip is None and (name := roles.column or roles.time or roles.left):
        skipped = codes_and_totals.summary_rows(own.reading.table, name, own.values(), chosen, doubts)

    used = chosen & ~own.missing & ~skipped
    reasons = {
        "a missing value": own.missing & chosen & ~skipped,
        "skipped": skipped & chosen,
        "another group": ~chosen,
    }
    left_out = {reason: table.rows[marked] for reason, marked in reasons.items() if marked.any()}
    for reason in dict.fromkeys(row.reason for row in table.left_out):
        left_out[reason] = np.array([row.number for row in table.left_out if row.reason == reason])
    kinds = own.kinds(used)
    dataset = _dataset(own, used, compared, skipped, _about(own, used, kinds, reasons))
    dataset = replace(dataset, origin=(id(table), dataset.censored))

    unsettled = [doubt for doubt in table.doubts if not _is_answered(doubt, given, roles)]
    doubts = [*unsettled, *doubts, *faulty_cells.doubts_of(table, given, roles, skipped, chosen)]
    doubts = whole(doubts, roles.chosen(), given.chosen())
    return Account(dataset, roles, roles.by_column(table), int(used.sum()), left_out, kinds, doubts)


def _fitted_and_compared(
    table: Table, roles: Roles, chosen: Cells, skipped: Cells
) -> tuple[Rows, Rows | str]:
    """The rows to fit, and those to compare or else why there are none.

    Other groups help to show how a column is written, so all are read together if that raises nothing. Otherwise
    the chosen group is read alone, and a fault in another stops only the comparison.
    """
    try:
        together = rows.read(table, roles, ~skipped)
    except ValueError as problem:
        if chosen.all():
            raise
        return rows.read(table, roles, chosen & ~skipped), str(problem)
    if together.reading.doubts and not chosen.all():
        return rows.read(table, roles, chosen & ~skipped), together
    return together, together


def _about(own: Rows, used: Cells, kinds: dict[str, int], reasons: dict[str, Cells]) -> str:
    """How the table was understood."""
    table, roles = own.reading.table, own.reading.roles
    names = [getattr(roles, role) for role in SAMPLE_ROLES]
    columns = listing(filter(None, (*names, roles.entry)))
    if not used.any():
        raise ValueError(f"There is no data: every value of {columns} is missing.")
    if not len(own.places(used)):
        raise ValueError(f"There is no data: every count in {columns} is zero.")
    tally = ": " * bool(kinds) + ", ".join(f"{count:,} {kind}" for kind, count in kinds.items())
    sentences = [f"{counted(used.sum(), 'row')} of {columns}{tally}."]
    if (skipped := reasons["skipped"]).any():
        sentences.append(f"Skipped {counted(skipped.sum(), 'row')}, first {table.row(skipped.argmax())}.")
    if missing := np.count_nonzero(reasons["a missing value"]):
        sentences.append(f"Left out {counted(missing, 'row')} with a missing value.")
    sentences += own.reading.notes
    if roles.level is not None:
        sentences.append(f"Only the group {quoted(roles.level)} is fitted.")
    return " ".join(dict.fromkeys([*sentences, *table.notes]))


def _dataset(own: Rows, used: Cells, compared: Rows | str, skipped: Cells, about: str) -> Dataset:
    table, roles = own.reading.table, own.reading.roles
    said = facts_in(roles.chosen())
    if own.ends.counts is not None and not roles.weights and own.sample(used).size.counted:
        said = {"weighting": "counts"} | said
    dataset = Dataset(
        require_data(own.sample(used)),
        about,
        "log-concave" if own.ends.right is own.ends.left else "censored",
        pair_first=not roles.group
        or roles.versus is not None
        or len(groups_in(table.columns[roles.group])) <= 2,
        table=lambda: _cells_of(table, own.sources(used)),
        groups=lambda: splits(table, roles.by_column(table), own.sources(used)),
    )
    if isinstance(compared, str):
        return recorded(replace(dataset, why_no_pair=compared), said, [own.row_name(used)])
    present = ~compared.missing & ~skipped
    pair = groups.pair(compared, present)
    dataset = replace(
        dataset,
        pair=(pair[0].sample, pair[1].sample) if pair else None,
        why_no_pair=groups.why_no_pair(table, roles.group) if roles.group and not pair else "",
        levels=lambda: groups.levels(compared, present, said),
    )
    return recorded(dataset, said, [own.row_name(used), *(part.row_name for part in pair)])


def _cells_of(table: Table, sources: Cells) -> dict[str, Cells]:
    """If rows are left out or repeated, all get their numbers, so that they can be matched to the original."""
    columns = {name: cells[sources] for name, cells in table.columns.items()}
    if np.array_equal(sources, np.arange(len(table.rows))):
        return columns
    return {**columns, "row" + "_" * ("row" in columns): table.rows[sources]}


def _with_those_of_the_source(table: Table, given: Roles) -> Roles:
    """An object such as a Counter knows its roles. They fill in what the user leaves open about the same sample."""
    if not table.roles:
        return given
    own = given.spelled_as_in(table).chosen()
    if any(own[role] != table.roles.get(role) for role in own.keys() & set(SAMPLE_ROLES)):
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
