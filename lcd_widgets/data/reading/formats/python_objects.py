"""A table from a Python object: a column, a table, a pair of columns, intervals, or values with their counts."""

from __future__ import annotations

import math
import numbers
from typing import Any

import numpy as np

from ....observations import containers, durations
from ....observations.counts import Counted
from ....observations.recognition import recognise
from ..doubts import Answer, Doubt
from ..table import TEXT, Cells, Table, distinct_names, quoted

Columns = list[tuple[Any, Any]]  # each with its name


def read(data: Any) -> Table:
    data, counted, ends, is_pair = recognise(list(data) if isinstance(data, set) else data)
    if ends:
        return _of_intervals(ends, counted.counts if counted else None)
    if counted and (not counted.in_frame or _is_from_value_counts(counted)):
        return _of_counts(counted)
    if is_pair:
        return _of_pair(*data)
    columns = containers.columns_of(data)
    return _table(_columns_of_array(data) if columns is None else columns)


def _is_from_value_counts(counted: Counted) -> bool:
    """Guessing knows a column called "count", but not one of proportions, nor values that are called "index"."""
    counts, values = np.asarray(counted.counts, dtype=float), np.asarray(counted.values)
    numbers_rows = np.array_equal(values, np.arange(len(values))) and (np.diff(counts) > 0).any()
    misleading = bool((counts % 1).any()) or (counted.name == "index" and not numbers_rows)
    return misleading and values.dtype.kind in "iufm"


def _of_counts(counted: Counted) -> Table:
    table = _table(
        [("x" if counted.name is None else counted.name, counted.values), ("count", counted.counts)]
    )
    values, counts = table.columns
    weighted = Answer(f"{quoted(counts)} counts {quoted(values)}", {"column": values, "weights": counts})
    alone = Answer(f"Values: {quoted(counts)}", {"column": counts})
    if not counted.likely:
        text = f"The Series' own numbers are fitted. They may instead count its index, here {quoted(values)}."
        table.doubts.append(Doubt(text, (alone, weighted)))
    elif not counted.sure:
        text = (
            f"The Series is read as counts of its index, here {quoted(values)}. It may be the sample itself."
        )
        table.doubts.append(Doubt(text, (weighted, alone)))
    table.roles = dict((weighted if counted.likely else alone).choices)
    return table


def _of_intervals(ends: tuple[Any, Any], counts: Any = None) -> Table:
    table = _table([("left", ends[0]), ("right", ends[1]), *([] if counts is None else [("count", counts)])])
    roles: dict[str, Any] = dict(zip(("left", "right", "weights"), table.columns, strict=False))
    roles["missing"] = "none"  # an end such as −1 or 999 is no code here
    if table.columns["left"].dtype != TEXT and np.isneginf(table.columns["left"]).any():
        roles["open_left"] = -math.inf  # a blank in a file may mean zero, but here it is written out
    table.roles = roles
    return table


def _of_pair(first: Any, second: Any) -> Table:
    """Flags in second place are those of (time, event). Any other pair is a table like another."""
    flags = _cells(_array(second).reshape(-1))
    timed = flags.dtype != TEXT and bool((np.isin(flags, (0, 1)) | np.isnan(flags)).all())
    defaults = ("time", "event") if timed else ("", "")
    table = _table(
        [(_name_of(each, name), each) for each, name in zip((first, second), defaults, strict=True)]
    )
    if timed:
        table.roles = dict(zip(defaults, table.columns, strict=True))
    return table


def _name_of(column: Any, default: str) -> Any:
    return getattr(column, "name", None) or default


def _columns_of_array(data: Any) -> Columns:
    array = _array(data)
    if array.ndim > 2:
        raise ValueError(f"The data have the shape {array.shape}. Pass one column, or a table.")
    if array.ndim == 2 and min(array.shape) > 1:
        return [("", column) for column in array.T]
    return [(_name_of(data, "x"), array)]


def _table(columns: Columns) -> Table:
    given = dict(
        zip(distinct_names(str(name) for name, _ in columns), (each for _, each in columns), strict=True)
    )
    arrays = {name: _array(containers.collected(column)).reshape(-1) for name, column in given.items()}
    lengths = {len(array) for array in arrays.values()}
    if not any(lengths):
        raise ValueError("There is no data: it is empty.")
    if len(lengths) > 1:
        raise ValueError(f"The columns have unequal lengths, from {min(lengths)} to {max(lengths)}.")
    timed = {
        name: each for name, array in arrays.items() if (each := durations.seconds_of(array)) is not None
    }
    units = dict.fromkeys(timed, durations.unit_for(*timed.values())) if timed else {}
    arrays |= {name: durations.in_unit(seconds, units[name]) for name, seconds in timed.items()}
    disorder = containers.disorder_among({quoted(name): column for name, column in given.items()})
    return Table(
        {name: _cells(array) for name, array in arrays.items()},
        np.arange(lengths.pop()),
        notes=[f"{quoted(name)} holds durations, which are taken in {unit}." for name, unit in units.items()],
        from_zero=True,
        doubts=[Doubt(disorder)] if disorder else [],
        units=units,
        booleans=tuple(name for name, array in arrays.items() if containers.is_boolean(array)),
    )


def _array(values: Any) -> Any:
    if isinstance(values, np.ma.MaskedArray):
        missing = np.array("NaT", values.dtype) if values.dtype.kind in "mM" else np.nan
        return np.where(np.ma.getmaskarray(values), missing, values.data)
    try:
        return np.asarray(values)
    except ValueError:
        raise ValueError("The data are not a column or a table: their rows have different lengths.") from None


def _cells(array: Any) -> Cells:
    if array.dtype.kind in "fiub":
        return array.astype(float, copy=False)
    items = array.astype(str).tolist() if array.dtype.kind in "mMS" else array.tolist()
    items = [np.nan if durations.is_missing(item) else item for item in items]
    if all(isinstance(item, numbers.Real | np.bool_) and not durations.is_duration(item) for item in items):
        return np.array(items, dtype=float)
    return np.strings.strip(np.array(list(map(str, items)), dtype=TEXT))
