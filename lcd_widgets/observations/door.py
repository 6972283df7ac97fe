"""From the objects that fit functions are given to plain columns, with a warning where that takes a guess."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..notes import warn_of_reading
from . import containers, durations, validation
from .counts import counted_in, counted_in_frame
from .durations import Array


class Values(NamedTuple):
    x: Array
    weights: Array | None
    unit: str | None  # if they were durations


class Intervals(NamedTuple):
    left: Array
    right: Array
    weights: Array | None
    unit: str | None


def values_of(x: Any, weights: Any) -> Values:
    if (
        type(x) is np.ndarray and x.dtype == float and weights is None
    ):  # nothing to recognise, and a small fit is quick
        return Values(validation.column(x, "x"), None, None)
    x, weights = exact_and_counted(x, weights, "x")
    (column,), unit = on_one_axis({"x": x})
    return Values(column, weights_of(weights, len(column), "x", {"x": x}), unit)


def label_of(column: Any) -> str:
    """The name of a Series. That of a Series of counts is "count", and its values are in the index."""
    name = getattr(column, "name", None)
    if name in ("count", "proportion") and containers.is_series(column):
        name = column.index.name
    return name if isinstance(name, str) else ""


def exact_and_counted(x: Any, weights: Any, name: str) -> tuple[Any, Any]:
    """As `_with_counts`, for a function that takes no censored data."""
    x, weights = _with_counts(x, weights, name)
    if containers.ends_of(x):
        raise ValueError(
            f"{name} holds intervals or censored data, not exact values. Pass it to fit_censored."
        )
    return x, weights


def intervals_of(left: Any, right: Any, weights: Any, event: Any) -> Intervals:
    if right is not None and event is not None:
        raise ValueError(
            "Give either right, for intervals, or event, for times. Give any weights as weights=."
        )
    if right is None and event is None:
        left, right, weights, event = _parts_of(left, weights)
    if event is None:
        given = {"left": containers.collected(left), "right": containers.collected(right)}
        _refuse_flags_as_ends(*given.values())
        (left, right), unit = on_one_axis(given, infinite=True)
        _require_equal_lengths(left, right, "left and right")
    else:
        given = {"time": left, "event": event}
        (left,), unit = on_one_axis({"time": left})
        happened = _flags(event)
        _require_equal_lengths(left, happened, "time and event")
        right = np.where(happened, left, np.inf)
    return Intervals(left, right, weights_of(weights, len(left), next(iter(given)), given), unit)


def _parts_of(data: Any, weights: Any) -> tuple[Any, Any, Any, Any]:
    """Left, right, weights and event, from one object that holds the whole sample."""
    if containers.is_pair(data) and not counted_in(data):
        if "cens" in str(name := getattr(data[1], "name", "")).casefold():
            warn_of_reading(
                f"In {name!r}, 1 or True is taken as an event. If it means censored, pass event=(flags == 0)."
            )
        return data[0], None, weights, data[1]
    values, counts = _with_counts(data, weights, "left")
    if ends := containers.ends_of(values):
        return *ends, counts, None
    if counts is not weights:
        return values, values, counts, None
    raise ValueError(
        "Say which rows are censored: give the intervals' right ends as right, or flags as event=, with 1 or "
        "True where the event was seen."
    )


def _with_counts(x: Any, weights: Any, name: str) -> tuple[Any, Any]:
    """The values and their weights, which come from x itself if it is a table of counts."""
    x = containers.collected(x)
    counted = counted_in(x) or counted_in_frame(x)
    if counted is None:
        return x, weights
    if not counted.likely or (containers.is_series(x) and weights is not None):
        warn_of_reading(
            f"The numbers in {name} are taken as the values, but they may be counts of its index. If they are, "
            f"pass {name}.to_dict(); if not, {name}.to_numpy()."
        )
        return x, weights
    if weights is not None:
        raise ValueError(f"{name} holds values with their counts, which are the weights. Leave out weights.")
    if not counted.sure:
        warn_of_reading(
            f"{name} is taken as counts of the values in its index. If that is right, pass {name}.to_dict(); "
            f"if its numbers are the values, {name}.to_numpy()."
        )
    return counted.values, counted.counts


def on_one_axis(columns: dict[str, Any], *, infinite: bool = False) -> tuple[list[Array], str | None]:
    """The columns as numbers and, if they hold durations, the one unit that all are in."""
    arrays = {name: containers.collected(values) for name, values in columns.items()}
    timed = {name: seconds for name, values in arrays.items() if (seconds := _seconds_of(values)) is not None}
    unit = durations.unit_for(*timed.values()) if timed else None
    if unit:
        arrays |= {name: durations.in_unit(seconds, unit) for name, seconds in timed.items()}
    numbers = {name: validation.column(values, name, infinite=infinite) for name, values in arrays.items()}
    for name, column in numbers.items():
        if (
            timed and name not in timed and (np.isfinite(column) & (column != 0)).any()
        ):  # 0 and ∞ need no unit
            raise ValueError(
                f"{next(iter(timed))} holds durations, but {name} holds plain numbers, whose unit is unknown. "
                "Give both as durations, or both as numbers."
            )
    return list(numbers.values()), unit


def _seconds_of(values: Any) -> Array | None:
    """None also for what is no proper column, since `checks.column` says why."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        return None
    try:
        return durations.seconds_of(np.asarray(values))
    except ValueError:
        return None


def _flags(event: Any) -> Array:
    advice = "It must be 1 or True where the event was seen, and 0 or False where the time is censored"
    example = 'such as event=(status == "dead")'
    event = containers.collected(event)
    if any(isinstance(item, str) for item in np.ravel(event)[:100].tolist()):
        raise ValueError(f"event holds text. {advice}, {example}.")
    flags = validation.column(event, "event", infinite=True)
    if (wrong := (flags != 0) & (flags != 1)).any():
        row = wrong.argmax()
        raise ValueError(f"event has {flags[row]:g} in {validation.row_name(row)}. {advice}, {example}.")
    return flags


def _refuse_flags_as_ends(left: Any, right: Any) -> None:
    """Ends of 0 and 1 may be meant, but not where they are Boolean or lie below their left ends."""
    try:
        ends = validation.column(right, "right")
        if not np.isin(ends, (0, 1)).all():
            return
        starts = on_one_axis({"left": left}, infinite=True)[0][0]
    except ValueError:  # the same fault is named later, if it is one
        return
    advice = "If it says which times are events, pass it by name: event=flags."
    if _is_boolean(right):
        raise ValueError(f"right is Boolean, but must hold the intervals' right ends. {advice}")
    if len(starts) == len(ends) and (wrong := starts > ends).any():
        raise ValueError(
            f"In {validation.row_name(wrong.argmax())}, left is greater than right, which holds only 0 or 1. {advice}"
        )


def _is_boolean(values: Any) -> bool:
    array = np.asarray(values)
    return array.dtype.kind == "b" or (
        array.dtype.kind == "O" and all(isinstance(item, bool | np.bool_) for item in array.flat)
    )


def _require_equal_lengths(first: Array, second: Array, names: str) -> None:
    if len(first) != len(second):
        raise ValueError(
            f"{names} have unequal lengths, {len(first)} and {len(second)}. Give both for each row."
        )


def weights_of(weights: Any, length: int, of: str, beside: dict[str, Any]) -> Array | None:
    weights = containers.collected(weights)
    array = validation.weights_for(weights, length, of)
    if disorder := containers.disorder_among({**beside, "weights": weights}):
        warn_of_reading(disorder)
    if array is not None and _is_boolean(weights):
        warn_of_reading(
            f"The weights are Boolean: True is taken as 1 and False as 0, which leaves out {(array == 0).sum():,} "
            f"of {length:,} rows. If they say which times are events, use fit_censored(time, event=flags)."
        )
    return array


def points_of(x: Any, unit: str | None) -> Array:
    """Places on the axis of a fit, which has this unit if it was made from durations."""
    array = np.asarray(x)
    seconds = durations.seconds_of(array)
    if seconds is None:
        return np.asarray(x, dtype=float)
    if unit:
        warn_of_reading(f"The durations are taken in {unit}, the unit of the fit.")
        return durations.in_unit(seconds, unit)
    tick = None if hasattr(x, "to_numpy") else durations.tick_of(array, seconds)  # only NumPy's user chose it
    warn_of_reading(
        f"The durations are taken in {tick or 'days'}, but the fit does not know the unit of its data. If that "
        "is another, pass numbers in it."
    )
    return (
        np.where(np.isnan(seconds), np.nan, array.astype(float))
        if tick
        else durations.in_unit(seconds, "days")
    )
