"""A table from a list, an array, a dictionary, or a pandas or polars object, without importing either."""

from __future__ import annotations

import numbers
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .table import TEXT, Cells, Table, distinct_names


def read(data: Any) -> Table:
    if isinstance(data, Mapping):
        names, columns = list(data), list(data.values())
    elif hasattr(data, "columns"):
        names = list(data.columns)
        columns = [data.iloc[:, j] if hasattr(data, "iloc") else data[name] for j, name in enumerate(names)]
    elif fields := getattr(getattr(data, "dtype", None), "names", None):
        names, columns = list(fields), [data[name] for name in fields]
    else:
        array = _array(list(data) if isinstance(data, Iterator | set) else data)
        if array.ndim > 2:
            raise ValueError(f"The data have the shape {array.shape}. Pass one column, or a table.")
        columns = list(array.T) if array.ndim == 2 and len(array) > 1 else [array.reshape(-1)]
        names = [getattr(data, "name", None) or "x"] if len(columns) == 1 else [""] * len(columns)
    cells = [_cells(_array(column).reshape(-1)) for column in columns]
    if not cells or not len(cells[0]):
        raise ValueError("There is no data: it is empty.")
    if len(lengths := {len(column) for column in cells}) > 1:
        raise ValueError(f"The columns have unequal lengths, from {min(lengths)} to {max(lengths)}.")
    return Table(
        dict(zip(distinct_names(map(str, names)), cells, strict=True)),
        np.arange(len(cells[0])),
        from_zero=True,
    )


def _array(values: Any) -> Any:
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.nan, values.data)
    try:
        return np.asarray(values)
    except ValueError:
        raise ValueError("The data are not a column or a table: their rows have different lengths.") from None


def _cells(array: Any) -> Cells:
    if array.dtype.kind in "fiub":
        return array.astype(float, copy=False)
    items = array.astype(str).tolist() if array.dtype.kind in "mMS" else array.tolist()
    items = [np.nan if item is None or repr(item) == "<NA>" else item for item in items]
    if all(isinstance(item, numbers.Real) for item in items):
        return np.array(items, dtype=float)
    return np.strings.strip(np.array(list(map(str, items)), dtype=TEXT))
