"""What a column's values look like, judged on a bounded number of rows from all over the table."""

from __future__ import annotations

import re
from collections import Counter
from contextlib import suppress
from functools import cached_property
from itertools import islice, permutations

import numpy as np

from ..cells import censored_notation, column_names, dates, numerals, units_and_classes
from ..doubts import Answer
from ..formats.layout import headers
from ..roles import detection_limits, events
from ..roles.roles import Roles
from ..table import TEXT, Array, Cells, Table, quoted

MOST_ROWS = 1000  # that are looked at
MOST_COLUMNS = 200
MOST_FAR_FLAGS = 20  # that are looked at beyond those columns
MOST_GROUPS = 20
MOST_SPLITS = 5  # columns by which a check tries to split the rows
MOST_PARTS = 6  # groups in each of those
MOST_DOSES = 6  # distinct amounts with a unit that are taken for the names of groups
YES_OR_NO = events.YES | events.NO
FIRST_GROUPS = {"control", "controls", "healthy", "placebo", "0", "no", "false"}
# One such cell, as 10-2021, may be an interval. A whole column of them holds months.
MONTH = re.compile(r"(0?[1-9]|1[0-2])-(19|20)\d\d|(19|20)\d\d-(0?[1-9]|1[0-2])").fullmatch


def _glance(cells: Cells) -> list[str]:
    """Cells that are not missing, spelled plainly, from all over a text column."""
    glance = [cell for cell in cells[:: max(len(cells) // 200, 1)].tolist() if not numerals.is_missing(cell)]
    found = units_and_classes.of(glance)
    # A few doses, such as "10 mg" and "20 mg", name groups.
    doses = found.unit[:1].isalpha() and len(found.plain) <= min(len(glance) // 2, MOST_DOSES)
    return glance if doses else [found.plain.get(cell, cell) for cell in glance]


def _names_groups(cells: Cells) -> bool:
    """A few labels that repeat, with a word among them and no bare number: "Placebo" and "$5 to $10"."""
    spread = cells[:: max(len(cells) // 200, 1) | 1].tolist()  # an odd step meets groups that alternate
    counts = Counter(cell for cell in spread if not numerals.is_missing(cell))
    if len(counts) > MOST_DOSES or any(map(numerals.is_number, counts)):
        return False
    worded = (label for label in counts if not any(map(str.isdigit, label)) and not headers.is_datum(label))
    return any(counts[label] > 1 for label in worded)


def holds_values(cells: Cells) -> bool:
    if cells.dtype != TEXT:
        return not np.isnan(cells).all()
    if _names_groups(cells):
        return False
    glance = [cell for cell in _glance(cells) if not censored_notation.is_nondetect(cell)]
    return not all(map(MONTH, glance)) and 2 * sum(map(headers.is_value, glance)) >= len(glance)


def holds_intervals(cells: Cells) -> bool:
    return cells.dtype == TEXT and any(
        censored_notation.split(cell) for cell in _glance(cells) if not numerals.is_number(cell)
    )


def groups_in(cells: Cells) -> list[str]:
    """The labels of a column that has few, with controls first."""
    if len(events.labels_of(cells[:2000])[0]) > MOST_GROUPS:
        return []
    labels = events.labels_of(cells)[0]
    return sorted(labels, key=lambda label: label not in FIRST_GROUPS) if len(labels) <= MOST_GROUPS else []


def splits(table: Table, roles: dict[str, str], used: Cells) -> dict[str, Cells]:
    """The label of each row that is used, in the first few columns that have few and no other role."""
    found: dict[str, Cells] = {}
    for name in sorted(list(table.columns)[:MOST_COLUMNS], key=lambda name: roles.get(name) != "group"):
        has_other_role = roles.get(name, "group") != "group"
        if not has_other_role and len(found) < MOST_SPLITS and groups_in(table.columns[name]):
            labels, codes = events.labels_of(table.columns[name][used])
            if 1 < len(labels) <= MOST_PARTS:
                found[name] = np.array([*labels, ""])[codes]
    return found


class Column:
    """The questions that guessing asks of a column. `cells` are at most MOST_ROWS of its rows, evenly spaced."""

    def __init__(self, table: Table, name: str) -> None:
        self.table, self.name = table, name
        self.whole_column = table.columns[name]
        self.cells = self.whole_column[:: -(-len(self.whole_column) // MOST_ROWS)]

    def has(self, vocabulary: frozenset[str]) -> bool:
        return column_names.has(self.name, vocabulary)

    @property
    def holds_durations(self) -> bool:
        return self.name in self.table.units

    @property
    def is_time(self) -> bool:
        return self.holds_durations or column_names.is_time(self.name)

    @cached_property
    def coded(self) -> tuple[list[str], Cells]:
        """Its distinct labels, and each row's position among them."""
        return events.labels_of(self.cells)

    @cached_property
    def labels(self) -> list[str]:
        """A rare flag may be missed at a glance, so a column that seems constant is read whole."""
        few = self.coded[0]
        all_seen = len(self.cells) == len(self.whole_column)
        return few if len(few) > 1 or all_seen else groups_in(self.whole_column)

    @cached_property
    def _is_varied(self) -> bool:
        """Its first rows alone have too many labels for a flag or a code, which spares reading the others."""
        return len(events.labels_of(self.cells[:12])[0]) > 6

    @cached_property
    def is_numeric(self) -> bool:
        return holds_values(self.cells)

    @cached_property
    def has_intervals(self) -> bool:
        return self.is_numeric and holds_intervals(self.cells)

    @cached_property
    def has_nondetects(self) -> bool:
        return self.is_numeric and bool(detection_limits.nondetects(self.cells).any())

    @cached_property
    def words(self) -> Cells:
        """Which cells are text that says nothing of a value."""
        if self.cells.dtype != TEXT or np.isfinite(self.values).all():
            return np.zeros(len(self.cells), dtype=bool)
        return ~np.array(list(map(headers.is_datum, units_and_classes.plainly(self.cells.tolist()))))

    @cached_property
    def values(self) -> Array:
        """NaN where a cell is no number. The decimal mark is a guess, which is enough to compare columns."""
        if self.cells.dtype != TEXT:
            return self.cells
        with suppress(ValueError):
            return self._parsed(self.cells, self.table.decimal)
        plain = units_and_classes.plainly(self.cells.tolist())
        cells = np.array([cell if numerals.is_number(cell) else "" for cell in plain], dtype=TEXT)
        for decimal in (self.table.decimal, "point", "comma"):
            with suppress(ValueError):
                return self._parsed(cells, decimal)
        return np.full(len(cells), np.nan)

    def _parsed(self, cells: Cells, decimal: str | None) -> Array:
        part = Table(
            {self.name: cells}, np.arange(len(cells)), decimal=decimal, separator=self.table.separator
        )
        return numerals.parse(part, self.name, [])

    @cached_property
    def dates(self) -> Array | None:
        """As `dates.both_ways` gives them; None unless most cells that are filled hold a date."""
        if np.isinf(dates.both_ways(self.cells[:3])).all():
            return None
        both = dates.both_ways(self.cells)
        return both if np.isfinite(both).any(axis=0).sum() > np.isinf(both).all(axis=0).sum() else None

    @cached_property
    def unit(self) -> str:
        return units_and_classes.of(self.cells[:200].tolist()).unit if self.cells.dtype == TEXT else ""

    @cached_property
    def finite(self) -> Array:
        return self.values[np.isfinite(self.values)]

    @property
    def is_flag(self) -> bool:
        """Two values, or one that marks some rows and leaves the others blank."""
        if self._is_varied:
            return False
        marks = len(self.labels) == 1 and bool((self.coded[1] < 0).any())
        coded = not self.is_numeric or set(self.labels) <= {"0", "1", "2", "-1"}
        return coded and (len(self.labels) == 2 or marks)

    @property
    def is_code(self) -> bool:
        """A flag, or a few small whole numbers or words, as for the causes of an event."""
        if self._is_varied:
            return False
        small = not self.is_numeric or set(self.labels) <= {"-1", *"0123456789"}
        return self.is_flag or (small and 0 < len(self.labels) <= min(4, len(self.cells) - 1))

    @property
    def has_few_labels(self) -> bool:
        """As many as there are kinds of censoring, at most."""
        return not self._is_varied and 1 < len(self.coded[0]) <= min(4, len(self.cells) - 1)

    @property
    def is_constant(self) -> bool:
        return not self._is_varied and len(self.labels) == 1 and len(self.cells) > 1

    @property
    def is_nonnegative(self) -> bool:
        """Save for a few cells, which may be codes for a missing value."""
        return len(self.finite) > 0 and len(set(self.finite[self.finite < 0])) <= 1

    @property
    def is_whole(self) -> bool:
        finite = self.finite
        return len(finite) > 0 and not self.has_intervals and bool(((finite >= 0) & (finite % 1 == 0)).all())

    @property
    def is_distinct(self) -> bool:
        return len(self.coded[0]) == np.count_nonzero(self.coded[1] >= 0)

    @property
    def is_sorted(self) -> bool:
        """Strictly, either way."""
        steps = np.diff(self.finite)
        return len(steps) > 1 and bool((steps > 0).all() or (steps < 0).all())

    @property
    def rises(self) -> bool:
        """From row to row, but it may begin again for each of a few groups."""
        starts = np.flatnonzero(np.diff(self.finite, prepend=np.inf) <= 0)
        runs = np.diff(starts, append=len(self.finite))
        return len(runs) > 0 and bool(runs.min() > 2 and (self.finite[starts] <= self.finite[1]).all())

    @property
    def is_even(self) -> bool:
        steps = np.diff(self.finite)
        return self.is_sorted and bool(np.allclose(steps, steps[0]))

    @cached_property
    def counts_rows(self) -> bool:
        first = [events.label(cell) for cell in self.whole_column[:200].tolist()]
        return len(first) > 4 and any(
            first == [str(start + row) for row in range(len(first))] for start in (0, 1)
        )

    @cached_property
    def is_serial(self) -> bool:
        """Each row has the number after the last one's, as with years, or samples from 101 on."""
        first = [events.label(cell) for cell in self.whole_column[:200].tolist()]
        start = int(first[0]) if first[0].isdecimal() and len(first[0]) < 20 else 0
        return len(first) > 4 and start > 99 and first == [str(start + row) for row in range(len(first))]

    @property
    def is_row_number(self) -> bool:
        """It counts the rows from 1, or for long. A short run from 0 may as well be the values of a tally."""
        return self.counts_rows and (self.finite[0] == 1 or len(self.cells) > 30)

    def never_above(self, other: Column) -> bool:
        both = ~np.isnan(self.values) & ~np.isnan(other.values)
        mine, theirs = self.values[both], other.values[both]
        return bool((mine <= theirs).all() and (mine < theirs).any())

    def overlaps(self, other: Column) -> bool:
        """Whether the two are on one scale, so that their order in each row is no accident of units."""
        if not (len(self.finite) and len(other.finite)):
            return False
        # The chance that this one would be the greater, if the rows were paired at random.
        chance = np.sort(other.finite).searchsorted(self.finite).mean() / len(other.finite)
        return bool(
            chance > 0.05 or chance * len(self.finite) > 7 or (chance and (self.finite == 0).mean() > 0.25)
        )


def columns_of(table: Table) -> list[Column]:
    """The first columns and, of a wide table's others, those that may be a time or an event flag."""
    names = list(table.columns)
    far = names[MOST_COLUMNS:]
    telling = column_names.OUTCOMES | column_names.DURATIONS | column_names.UNITS_OF_TIME
    named = [name for name in far if column_names.has(name, telling)][:MOST_FAR_FLAGS]
    few = (name for name in reversed(far) if len(set(table.columns[name][:12].tolist())) <= 3)
    flags = [name for name in islice(few, MOST_COLUMNS) if Column(table, name).is_flag][:MOST_FAR_FLAGS]
    return [Column(table, name) for name in dict.fromkeys([*names[:MOST_COLUMNS], *named, *flags])]


def sample_of(table: Table, roles: Roles) -> Column:
    return Column(table, roles.column or roles.left or roles.time or roles.end or "")


def ordered_pairs(columns: list[Column]) -> list[tuple[Column, Column]]:
    """Those in which the first column is never above the second, with the closest pair first."""

    def gap(pair: tuple[Column, Column]) -> float:
        """As a share of their size."""
        both = np.isfinite(pair[0].values) & np.isfinite(pair[1].values)
        low, high = pair[0].values[both], pair[1].values[both]
        size = np.abs(low).sum() + np.abs(high).sum()
        return float((high - low).sum() / size) if size else np.inf

    return sorted(((low, high) for low, high in permutations(columns, 2) if low.never_above(high)), key=gap)


def are_classes(left: Column, right: Column) -> bool:
    """Each interval begins where the one before it ends, or one unit later."""
    gaps = left.values[1:] - right.values[:-1]
    return len(gaps) > 1 and bool((gaps == 0).all() or (gaps == 1).all())


def as_ends(left: Column, right: Column) -> Answer:
    return Answer(
        f"From {quoted(left.name)} to {quoted(right.name)}", {"left": left.name, "right": right.name}
    )


def as_values(column: Column) -> Answer:
    return Answer(f"Values: {quoted(column.name)}", {"column": column.name})
