"""Checks of columns and of single arguments. Each error names the cause, the row, and the way out."""

from __future__ import annotations

import math
import numbers
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from .durations import Array, is_duration, is_missing

WIDEST, NARROWEST = 1e100, 1e-100  # the spans of data whose third powers floating point can hold


def column(values: Any, name: str, *, infinite: bool = False) -> Array:
    """`values` as a one-dimensional float array without NaN and, unless allowed, without ±∞."""
    if isinstance(values, Iterator):
        values = list(values)
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        row = int(np.ma.getmaskarray(values).argmax())
        raise ValueError(f"{name} has a masked (missing) value in {row_name(row)}. Leave that row out.")
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(
            f"{name} must be one column of numbers, but its rows have different lengths."
        ) from None
    if array.ndim > 1 and array.size != max(array.shape):
        raise ValueError(f"{name} must be one-dimensional, but has the shape {array.shape}. Pass one column.")
    array = array.reshape(-1)
    if array.size == 0:
        raise ValueError(f"There is no data: {name} is empty.")
    if array.dtype.kind not in "fiub":
        array = _from_objects(values, array, name)
    array = array.astype(float, copy=False)
    if not np.isfinite(array).all():
        if (missing := np.isnan(array)).any():
            raise ValueError(
                f"{name} has NaN (a missing value) in {row_name(missing.argmax())}. "
                "Leave out the rows with missing values."
            )
        if not infinite:
            raise ValueError(
                f"{name} has an infinite value in {row_name(np.isinf(array).argmax())}. "
                "Every value must be finite."
            )
    return array


def _from_objects(values: Any, array: Any, name: str) -> Array:
    if array.dtype.kind == "M":
        raise ValueError(f"{name} holds dates. Subtract a starting date from them, which gives durations.")
    if array.dtype.kind == "m":
        raise ValueError(f"{name} holds durations, but must hold plain numbers.")
    items = np.asarray(values, dtype=object).reshape(-1).tolist()
    for row, item in enumerate(items):
        if isinstance(item, str | bytes):
            raise ValueError(f"{name} has text, {item[:40]!r}, in {row_name(row)}. Pass numbers only.")
        try:
            items[row] = math.nan if is_missing(item) else float(item)
        except (TypeError, ValueError, OverflowError):
            raise ValueError(
                f"{name} has {repr(item)[:40]} in {row_name(row)}, which is not a real number."
            ) from None
    return np.array(items, dtype=float)


def row_name(row: Any) -> str:
    return f"row {int(row)} (counting from 0)"


def weights_for(weights: Any, length: int, of: str = "x") -> Array | None:
    if weights is None:
        return None
    array = column(weights, "weights")
    if len(array) != length:
        raise ValueError(
            f"{of} and weights have unequal lengths, {length} and {len(array)}. Give one weight a row."
        )
    if (negative := array < 0).any():
        row = negative.argmax()
        raise ValueError(
            f"weights has a negative value, {array[row]:g}, in {row_name(row)}. Use zero or more."
        )
    if not array.any():
        raise ValueError("There is no data: all weights are zero. At least one must be positive.")
    return array


def require_equal_lengths(first: Array, second: Array, names: str) -> None:
    if len(first) != len(second):
        raise ValueError(
            f"{names} have unequal lengths, {len(first)} and {len(second)}. Give both for each row."
        )


def require_ordered(left: Array, right: Array) -> None:
    if (wrong := (left > right) | (left == np.inf) | (right == -np.inf)).any():
        row = wrong.argmax()
        fault = "left is greater than right" if left[row] > right[row] else "both ends are the same infinity"
        raise ValueError(
            f"In {row_name(row)}, {fault}: {left[row]:g} and {right[row]:g}. A row is (left, right]; "
            "only right may be ∞, and only left −∞."
        )


def require_span(low: float, high: float, name: str) -> None:
    if not NARROWEST <= high - low <= WIDEST:
        raise ValueError(
            f"The values of {name} run from {low:g} to {high:g}, a span that floating point cannot work "
            f"with. Change the units so that it lies between {NARROWEST:g} and {WIDEST:g}."
        )


def choice(value: Any, name: str, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}.")
    return value


def number(value: Any, name: str, *, positive: bool = False) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()] if value.dtype.kind == "m" else value.item()
    if is_duration(value):  # NumPy counts its own among the whole numbers
        raise ValueError(f"{name} must be a plain number, in the unit of the fit, not a duration.")
    if not isinstance(value, numbers.Real) or not math.isfinite(value) or (positive and value <= 0):
        raise ValueError(f"{name} must be a {'positive, ' if positive else ''}finite number, not {value!r}.")
    return float(value)


def count(value: Any, name: str, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number, at least {least}, not {value!r}.")
    return int(value)
