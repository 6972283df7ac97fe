"""Which form a Python object has: values, values with their counts, intervals, or a pair of columns.

This is the one place that decides. The fit functions' `door` and the reader of tables both ask here, so an object
means the same to both. It is known by its attributes: pandas, polars, pyarrow and `scipy.stats` are not imported.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from . import containers
from .counts import Counted, counted_in, counted_in_frame


class Form(NamedTuple):
    data: Any  # the object itself, or what it promised, if it was lazy
    counted: Counted | None  # if it may be values with their counts
    ends: tuple[Any, Any] | None  # if it, or those values, are intervals
    is_pair: bool  # two columns, such as (time, event)


def recognise(data: Any) -> Form:
    data = containers.collected(data)
    counted = counted_in(data) or counted_in_frame(data)
    ends = containers.ends_of(counted.values if counted else data)
    return Form(data, counted, ends, not counted and containers.is_pair(data))
