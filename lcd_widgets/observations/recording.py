"""How data were recorded: rounded, within bounds, or from a late entry on.

`Observations` keeps the rows as they were written down, and these facts beside them. `with_facts` checks and adds
them. `as_intervals` works out where each row's true value can lie, which is what a likelihood needs.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from . import durations, validation
from .axis import on_one_axis
from .durations import Array
from .observations import UNBOUNDED, Observations

RowName = Callable[[Any], str]  # how a message names the row at a position

CELL_STARTS = {
    "nearest": -0.5,
    "up": -1.0,
    "down": 0.0,
}  # from the recorded value, in units of the resolution
OFF_GRID = (
    1e-3  # of a step: chosen, so that single precision and thirds in four decimals are still on their grid
)
FINEST = 1000  # steps between the two closest values. Any numbers lie near a grid that is fine enough


def with_facts(
    observations: Observations,
    *,
    entry: Any = None,
    rounded: Any = None,
    resolution: Any = None,
    bounds: Any = None,
    row_name: RowName = validation.row_name,
) -> Observations:
    """The sample with these facts too, if its rows agree with them."""
    facts: dict[str, Any] = {}
    if entry is not None:
        facts["entry"] = _on_the_axis(entry, "entry", observations.unit)
        validation.require_equal_lengths(observations.left, facts["entry"], "The data and entry")
    if rounded is not None:
        facts["rounded"] = validation.choice(rounded, "rounded", CELL_STARTS)
        facts["resolution"] = _resolution(resolution, observations)
    elif resolution is not None:
        raise ValueError(
            'resolution is the step of a rounding. Say which: rounded="nearest", "up" or "down".'
        )
    if bounds is not None:
        facts["bounds"] = _bounds(bounds, observations.unit)
    if not facts:
        return observations
    observations = replace(observations, **facts)
    require_agreement(observations, row_name)
    return observations


def require_agreement(observations: Observations, row_name: RowName = validation.row_name) -> None:
    """Refuse a row that ends before its entry, or that lies outside the bounds."""
    left, right, entry = observations.left, observations.right, observations.entry
    if entry is not None:
        end = np.where((right == np.inf) & (left > -np.inf), left, right)
        # An interval that ends at its entry has nothing left; an event or a censoring at the entry is possible.
        if (wrong := (entry > end) | ((entry == right) & (left < right))).any():
            row = wrong.argmax()
            raise ValueError(
                f"In {row_name(row)}, the entry, {entry[row]:g}, is not before the row's end, {end[row]:g}. Both must "
                "be on one clock, such as age. Correct that row, or leave it out."
            )
    if observations.bounds != UNBOUNDED:
        low, high = observations.bounds
        cells = as_intervals(observations)
        if (
            wrong := np.where(
                cells.left == cells.right,
                (left != right) | bool(observations.rounded),
                cells.left > cells.right,
            )
        ).any():
            row = wrong.argmax()
            written = f"{left[row]:g}" if left[row] == right[row] else f"({left[row]:g}, {right[row]:g}]"
            raise ValueError(
                f"In {row_name(row)}, {written} lies outside the bounds, {low:g} to {high:g}. Correct that row or the "
                "bounds."
            )


def as_intervals(observations: Observations) -> Observations:
    """The same sample, with each row's ends moved to where its true value can lie. Entries and bounds stay."""
    if not observations.facts:
        return observations
    left, right, entry = observations.left, observations.right, observations.entry
    if observations.rounded:
        left, right, entry = _cells(observations)
    low, high = observations.bounds
    left = np.maximum(left, low if entry is None else np.maximum(entry, low))
    return replace(
        observations, left=left, right=np.minimum(right, high), entry=entry, rounded=None, resolution=None
    )


def _cells(observations: Observations) -> tuple[Array, Array, Array | None]:
    """A rounded value is its cell, and a rounded time of censoring the middle of its cell. Also the entries."""
    left, right, entry = observations.left, observations.right, observations.entry
    step, offset = float(observations.resolution or 0), CELL_STARTS[str(observations.rounded)]
    exact, followed = left == right, (right == np.inf) & (left > -np.inf)
    start, end = _cell_ends(left, step, offset, exact | followed)
    if (
        observations.bounds[0] == -math.inf and left.min() >= 0
    ):  # nothing suggests that a value can be negative
        start = np.maximum(start, 0)
        if end.min() <= 0:  # zero, rounded up, is a lifetime that ended at once, or else a negative value
            is_lifetime = followed.any() or entry is not None or bool(observations.unit)
            start = start if is_lifetime else np.where(end > 0, start, -step)
            end = np.where(exact & (end <= 0) & is_lifetime, step, end)
    low, high = observations.bounds
    # The cell of a value on a bound may lie wholly outside. It then joins the cell beside it.
    end = np.where(exact & (left == low) & (end <= low), low + step, end)
    start = np.where(exact & (left == high) & (start >= high), high - step, start)
    if entry is not None and entries_were_rounded(observations):
        entry = np.maximum(entry - step / 2, max(low, 0 if entry.min() >= 0 else -math.inf))
    middle = (np.clip(start, low, high) + np.clip(end, low, high)) / 2
    return np.select([exact, followed], [start, middle], left), np.where(exact, end, right), entry


def entries_were_rounded(observations: Observations) -> bool:
    """An event that is rounded up to its own entry shows it. Entries then go to the middle of their cells."""
    entry = observations.entry
    return observations.rounded == "up" and entry is not None and bool((observations.right == entry).any())


def earliest_entry(observations: Observations) -> float:
    """−∞ without delayed entry."""
    entry = as_intervals(observations).entry if entries_were_rounded(observations) else observations.entry
    return -math.inf if entry is None else float(entry.min())


def _cell_ends(values: Array, step: float, offset: float, recorded: Any) -> tuple[Array, Array]:
    """Neighbouring cells get the very same edge, which adding a step such as 0.1 to each value would not give."""
    origin = values[recorded].min() if recorded.any() else 0.0
    steps = np.where(recorded, values - origin, 0.0) / step
    steps = np.where(np.abs(steps - steps.round()) < OFF_GRID, steps.round(), steps) + offset
    return origin + steps * step, origin + (steps + 1) * step


def grid_step(values: Array) -> float | None:
    """The widest step of a grid that holds all the values, if there is one."""
    values = np.unique(values)
    if len(values) < 2:
        return None
    gaps = np.diff(values)
    narrowest = np.sort(gaps)[:50]
    for step in gaps.min() / np.arange(1, FINEST + 1):
        if np.abs(narrowest / step - (narrowest / step).round()).max() < OFF_GRID:
            counts = (gaps / step).round()
            step = (values[-1] - values[0]) / counts.sum()
            if np.abs((values[1:] - values[0]) / step - counts.cumsum()).max() < OFF_GRID:
                return float(f"{step:.12g}")
    return None


def statements(observations: Observations) -> dict[str, str]:
    """The facts in words, each under its heading, for wherever a result is shown."""
    said = {}
    if observations.entry is not None:
        earliest = earliest_entry(observations)
        said["delayed entry"] = f"the law is that of those who reached {earliest:g}, the earliest entry"
    if observations.rounded:
        way = (
            "to the nearest" if observations.rounded == "nearest" else f"{observations.rounded}, in steps of"
        )
        said["rounded"] = f"{way} {observations.resolution:g}"
    if entries_were_rounded(observations):
        said["delayed entry"] += "; some events are at their entry, so the entries are taken as rounded too"
    if observations.bounds != UNBOUNDED:
        said["bounds"] = "{:g} to {:g}".format(*observations.bounds).replace("inf", "∞")
    return said


def _resolution(given: Any, observations: Observations) -> float:
    left, right = observations.left, observations.right
    events = left[left == right]
    recorded = np.concatenate((events, left[(right == np.inf) & (left > -np.inf)]))
    if not len(recorded):
        raise ValueError("Every row is an interval already, so there is nothing to round. Leave out rounded.")
    if given is not None:
        if durations.is_duration(given):
            given = _on_the_axis([given], "resolution", observations.unit).item()
        return validation.number(given, "resolution", positive=True)
    # A study may end between two points of the grid, and that one time of censoring says nothing of the step.
    step = grid_step(events if len(np.unique(events)) > 5 else recorded) or grid_step(events)
    if step is None:
        raise ValueError(
            "The values do not show the step to which they were rounded. Give it as resolution=."
        )
    return step


def _bounds(given: Any, unit: str | None) -> tuple[float, float]:
    if not isinstance(given, tuple | list | np.ndarray) or np.ndim(given) == 0 or len(given) != 2:
        raise ValueError(f"bounds must be a pair, (low, high), such as (0, None); not {given!r}.")
    ends = []
    for bound, unbounded in zip(given, UNBOUNDED, strict=True):
        if durations.is_duration(bound):
            bound = _on_the_axis([bound], "bounds", unit).item()
        is_open = bound is None or (isinstance(bound, float) and bound == unbounded)
        ends.append(unbounded if is_open else validation.number(bound, "A bound, unless it is None,"))
    low, high = ends
    if not low < high:
        raise ValueError(f"bounds must be (low, high), with low below high; not ({low:g}, {high:g}).")
    return low, high


def _on_the_axis(values: Any, name: str, unit: str | None) -> Array:
    """Numbers in the data's unit. Zero needs none."""
    (column,), own = on_one_axis({name: values})
    if own and unit:
        return durations.in_unit(column * durations.SECONDS_IN[own], unit) if own != unit else column
    if own != unit and column.any():
        raise ValueError(
            f"Only one of the data and {name} holds durations. Give both as durations, or both as numbers."
        )
    return column
