"""Numbers on one axis, from columns that may hold durations."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..notes import warn_of_reading
from . import containers, durations, validation
from .durations import Array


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


def unmasked(x: Any) -> Array:
    """As plain numbers, with NaN in any masked cell, whatever lay under the mask."""
    if not isinstance(x, np.ma.MaskedArray):
        return np.asarray(x, dtype=float)
    numbers, shown = np.full(x.shape, np.nan), ~np.ma.getmaskarray(x)
    numbers[shown] = x.data[shown]
    return numbers


def masked_like(x: Any, result: Any) -> Any:
    """The result at the points x, with their mask if they have one. It may have further axes, after those of x."""
    if not isinstance(x, np.ma.MaskedArray):
        return result
    mask = np.zeros(np.shape(result), dtype=bool)
    mask[np.ma.getmaskarray(x)] = True
    return np.ma.MaskedArray(result, mask)[()]


def points_of(x: Any, unit: str | None) -> Array:
    """Places on the axis of a fit, which has this unit if it was made from durations. A mask is kept."""
    if isinstance(x, np.ma.MaskedArray):
        points, shown = np.full(x.shape, np.nan), ~np.ma.getmaskarray(x)
        if shown.any():
            points[shown] = points_of(x.data[shown], unit)
        return np.ma.MaskedArray(points, ~shown)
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
