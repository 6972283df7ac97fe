"""Values with their counts: a Counter, a dictionary, or what `value_counts` returns."""

from __future__ import annotations

import numbers
from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .containers import columns_of, is_series

NAMES = ("count", "proportion")  # that pandas and polars give to the result of value_counts
MOST_WHOLE_VALUES = 100  # more distinct whole numbers than these may as well be the labels of rows


class Counted(NamedTuple):
    values: Any
    counts: Any
    name: Any = None  # of the values
    likely: bool = True  # if not, the counts are more likely to be the sample themselves
    sure: bool = True
    in_frame: bool = False  # two columns of a table, which has names of its own


def counted_in(data: Any) -> Counted | None:
    if isinstance(data, Mapping):
        return _of_mapping(data)
    if hasattr(type(data), "iloc") and data.shape[1:] == (1,) and data.columns[0] in NAMES:
        data = data.iloc[:, 0]  # value_counts().to_frame()
    if is_series(data):
        return _of_series(data)
    if getattr(data, "_fields", None) == ("values", "counts"):  # numpy.unique_counts
        return Counted(*data)
    if type(data).__name__ == "StructArray" and [each.name for each in data.type] == ["values", "counts"]:
        return Counted(*data.flatten())  # pyarrow's value_counts
    return None


def counted_in_frame(data: Any) -> Counted | None:
    """A table of just values and "count", which is what polars' `value_counts` returns."""
    columns = columns_of(data)
    if not columns or len(columns) != 2:
        return None
    (name, values), (title, counts) = columns
    if title not in NAMES or not _are_counts(counts, title):
        return None
    return Counted(values, counts, name, in_frame=True)


def _are_counts(column: Any, name: Any) -> bool:
    """Whole numbers or, under the name "proportion", shares of one whole."""
    counts = np.asarray(column)
    if counts.dtype.kind not in "iuf" or not counts.size or not (np.isfinite(counts) & (counts >= 0)).all():
        return False
    return bool(np.isclose(counts.sum(), 1) if name == "proportion" else (counts % 1 == 0).all())


def _of_mapping(data: Mapping[Any, Any]) -> Counted | None:
    if not all(isinstance(count, numbers.Real) for count in data.values()):
        return None
    if not isinstance(data, Counter) and any(map(_is_word, data)):  # the names of a table's columns
        return None
    return Counted(list(data), list(data.values()))


def _is_word(key: Any) -> bool:
    return isinstance(key, str) and key[:1].isalpha()


def _of_series(series: Any) -> Counted | None:
    """Only its name and its index tell the result of `value_counts` from a table's column called "count"."""
    index = series.index.get_level_values(0) if series.index.nlevels == 1 else series.index
    named = index.name is not None
    if (type(index).__name__ == "RangeIndex" and not named) or series.dtype.kind not in "iuf":
        return None
    if series.name not in (*NAMES, None) or not index.is_unique or not _are_counts(series, series.name):
        return None
    counts, labels = np.asarray(series, dtype=float), np.asarray(index)
    counted = Counted(index, counts, index.name)
    unlikely = counted._replace(likely=False, sure=False)
    if hasattr(labels[0], "closed"):  # the classes of pandas.cut
        return counted
    kind, commonest_first = labels.dtype.kind, series.is_monotonic_decreasing
    if series.name is None:  # as from groupby(...).size()
        return unlikely if kind == "f" or (named and kind in "ium") else None
    if kind in "fm":
        return counted
    if kind not in "iu":
        return unlikely if commonest_first or kind != "M" else None
    few = len(counts) <= MOST_WHOLE_VALUES
    if named or commonest_first:
        return counted._replace(sure=few)
    return counted._replace(likely=few, sure=False)
