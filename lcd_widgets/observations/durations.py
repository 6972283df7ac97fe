"""Durations as numbers in a named unit."""

from __future__ import annotations

import datetime
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

DAY = 86400.0
SECONDS_IN = {
    "days": DAY,
    "hours": 3600.0,
    "minutes": 60.0,
    "seconds": 1.0,
    "milliseconds": 1e-3,
    "microseconds": 1e-6,
    "nanoseconds": 1e-9,
}
COARSE_TICKS = {"Y": "years", "M": "months", "W": "weeks", "D": "days", "h": "hours", "m": "minutes"}
FINE_TICKS = {"s": "seconds", "ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}


def is_duration(item: Any) -> bool:
    return isinstance(item, datetime.timedelta | np.timedelta64) or type(item).__name__ == "DurationScalar"


def is_missing(item: Any) -> bool:
    if isinstance(item, float):
        return math.isnan(item)
    return item is None or type(item).__name__ in ("NAType", "NaTType")


def seconds_of(array: NDArray[Any]) -> Array | None:
    """NaN where one is missing, and None unless the array holds durations. ±∞ may stand among them."""
    if array.dtype.kind == "m":
        if np.datetime_data(array.dtype)[0] in (
            "Y",
            "M",
        ):  # NumPy casts by their mean length, but will not divide
            array = array.astype("m8[s]")
        return np.asarray(array / np.timedelta64(1, "s"))
    if array.dtype.kind != "O":
        return None
    seconds, found = [], False
    for item in array.flat:
        if is_duration(item):
            seconds.append(_seconds_in(item))
            found = True
        elif is_missing(item):
            seconds.append(math.nan)
        elif isinstance(item, float) and math.isinf(item):
            seconds.append(item)
        else:
            return None
    return np.reshape(seconds, array.shape) if found else None


def _seconds_in(duration: Any) -> float:
    if hasattr(duration, "as_py"):  # pyarrow's
        return _seconds_in(duration.as_py()) if duration.is_valid else math.nan
    if hasattr(duration, "to_timedelta64"):  # pandas', whose total_seconds drops the nanoseconds
        duration = duration.to_timedelta64()
    if isinstance(duration, np.timedelta64):
        return np.asarray(seconds_of(np.asarray(duration))).item()
    return duration.total_seconds()


def are_whole_days(seconds: Array) -> bool:
    lengths = _lengths(seconds)
    return len(lengths) > 0 and not (lengths % DAY).any()


def unit_for(*columns: Array) -> str:
    """Days if a column is in whole days, or else the longest unit that the median reaches.

    Columns that come together share one unit, since they may be compared.
    """
    lengths = np.concatenate([_lengths(seconds) for seconds in columns])
    if not len(lengths) or any(map(are_whole_days, columns)):
        return "days"
    median = np.median(lengths)
    return next((unit for unit, seconds in SECONDS_IN.items() if median >= seconds), "nanoseconds")


def _lengths(seconds: Array) -> Array:
    return np.abs(seconds[np.isfinite(seconds) & (seconds != 0)])


def in_unit(seconds: Array, unit: str) -> Array:
    length = SECONDS_IN[unit]
    return seconds / length if length >= 1 else seconds * round(1 / length)  # 0.001 is not exact, and 1000 is


def tick_of(array: NDArray[Any], seconds: Array) -> str | None:
    """The unit that NumPy's durations were written in. Whole days in a fine one are only stored that way."""
    if array.dtype.kind != "m":
        return None
    tick, multiple = np.datetime_data(array.dtype)
    if multiple != 1 or (tick in FINE_TICKS and are_whole_days(seconds)):
        return None
    return (COARSE_TICKS | FINE_TICKS).get(tick)
