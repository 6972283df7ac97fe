"""Tables, pairs of columns, and intervals, from whichever library."""

from __future__ import annotations

import math
from collections.abc import Iterator, KeysView, Mapping, ValuesView
from itertools import combinations
from typing import Any

import numpy as np

from .durations import Array, is_missing


def collected(data: Any) -> Any:
    """The data themselves, for an object that only promises them."""
    if hasattr(type(data), "collect_schema") and hasattr(type(data), "collect"):  # a polars LazyFrame
        return data.collect()
    return list(data) if isinstance(data, Iterator | KeysView | ValuesView) else data


def is_series(data: Any) -> bool:
    """Whether it is one of pandas', which has an index."""
    return hasattr(type(data), "iloc") and data.ndim == 1


def is_boolean(values: Any) -> bool:
    """With a missing cell among them, Booleans come as objects."""
    array = np.asarray(values)
    if array.dtype.kind != "O":
        return array.dtype.kind == "b"
    present = (item for item in array.flat if not is_missing(item))
    return isinstance(next(present, None), bool | np.bool_) and all(
        isinstance(x, bool | np.bool_) for x in present
    )


def columns_of(data: Any) -> list[tuple[Any, Any]] | None:
    """The names and columns of a table. Names may repeat."""
    if isinstance(data, Mapping):
        return list(data.items())
    if hasattr(type(data), "column_names") and hasattr(type(data), "columns"):  # pyarrow
        return list(zip(data.column_names, data.columns, strict=True))
    if hasattr(data, "columns") and not is_series(data):
        return [
            (name, data.iloc[:, j] if hasattr(data, "iloc") else data[name])
            for j, name in enumerate(data.columns)
        ]
    fields = getattr(getattr(data, "dtype", None), "names", None)
    return [(name, data[name]) for name in fields] if fields else None


def is_pair(data: Any) -> bool:
    """Whether it is two columns, such as (time, event). Two lists of two are a table's rows."""
    if not isinstance(data, tuple | list) or len(data) != 2:
        return False
    if any(isinstance(each, str | bytes) or not hasattr(each, "__len__") for each in data):
        return False
    return all(getattr(each, "ndim", 1) == 1 and len(each) > 2 for each in data)


def ends_of(data: Any) -> tuple[Any, Any] | None:
    """The left and right ends of `scipy.stats.CensoredData`, or of a column of pandas' intervals."""
    if hasattr(type(data), "interval_censored"):
        return _ends_of_censored_data(vars(data))
    if not isinstance(data, list | tuple) and getattr(getattr(data, "dtype", None), "kind", "") != "O":
        return None
    if getattr(data, "ndim", 1) != 1:
        return None
    classes = getattr(data, "cat", data)
    if hasattr(getattr(classes, "categories", None), "left"):  # far quicker than row by row
        codes, intervals = np.asarray(classes.codes), classes.categories
        return _at_codes(intervals.left, codes), _at_codes(intervals.right, codes)
    if not hasattr(next((item for item in data if not is_missing(item)), None), "closed_left"):
        return None
    items = list(data)
    if not all(is_missing(item) or hasattr(item, "closed_left") for item in items):
        return None
    left, right = ([getattr(item, end, math.nan) for item in items] for end in ("left", "right"))
    return left, right


def _at_codes(ends: Any, codes: Any) -> Any:
    """The code of a missing row is −1, so a missing end goes last."""
    ends = np.asarray(ends)
    return np.append(ends, np.array("NaT", ends.dtype) if ends.dtype.kind in "mM" else np.nan)[codes]


def _ends_of_censored_data(parts: dict[str, Array]) -> tuple[Array, Array]:
    """SciPy has no public way to the values."""
    exact, below, above, between = (parts[name] for name in ("_uncensored", "_left", "_right", "_interval"))
    left = np.concatenate([exact, np.full(len(below), -np.inf), above, between[:, 0]])
    right = np.concatenate([exact, below, np.full(len(above), np.inf), between[:, 1]])
    return left, right


def disorder_among(columns: Mapping[str, Any]) -> str | None:
    """A warning's text, if two Series have the same labels in another order: pandas would pair them by label."""
    indexes = {name: column.index for name, column in columns.items() if is_series(column)}
    for (one, first), (other, second) in combinations(list(indexes.items())[:20], 2):
        comparable = len(first) == len(second) and first.nlevels == second.nlevels
        if comparable and not first.equals(second) and first.isin(second).all():
            return (
                f"The indexes of {one} and {other} have the same labels in a different order, and their rows are "
                "paired by position, not by label. To pair them by label, call sort_index() on both; to keep "
                "the positions, to_numpy()."
            )
    return None
