"""The door: from the objects that a function is given to `Observations`, with a warning where that takes a guess.

A sample passes once. An `Observations` has been through here or through the reader, and is let in as it is.
If the reader left `cautions` on it, they are warned of here, as those of any other sample are.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..notes import warn_of_reading
from . import containers, durations, validation
from .axis import on_one_axis
from .cautions import with_cautions
from .counts import NAMES
from .durations import Array
from .observations import Observations
from .recognition import Form, recognise
from .recording import with_facts

Pair = tuple[Observations, Observations]


def exact_observations(x: Any, weights: Any = None, name: str = "x") -> Observations:
    """The sample, for a function that takes no censored data. `name` is the argument's, for messages."""
    if type(x) is np.ndarray and x.dtype == float and weights is None:  # a small fit has no time to spare
        return Observations.exact(validation.column(x, name))
    return _cautioned(_exact(x, weights, name), x, weights)


def _cautioned(sample: Observations, given: Any, weights: Any, name: str = "") -> Observations:
    """Warn of what is odd in the sample that was made from `given`. Weights that came inside that are counts."""
    if not isinstance(given, Observations):
        sample = with_cautions(sample, counts=weights is None)
    for caution in sample.cautions:
        warn_of_reading(f"In {name}: {caution}" if name else caution)
    return replace(sample, cautions=()) if sample.cautions else sample


def _exact(x: Any, weights: Any, name: str = "x") -> Observations:
    if isinstance(x, Observations):
        if x.censored:
            fact = "entered late" if x.entry is not None else "are rounded" if x.rounded else "are censored"
            raise ValueError(f"These data {fact}, which only the censored model can take.")
        return x
    form, weights = _with_counts(recognise(x), weights, name)
    if form.ends:
        raise ValueError(
            f"{name} holds intervals or censored data, not exact values. Pass it to fit_censored."
        )
    (column,), unit = on_one_axis({name: form.data})
    weights = _weights(weights, len(column), {name: form.data})
    return Observations.exact(column, weights, unit=unit, name=_name_of(x))


def _censored(left: Any, right: Any = None, weights: Any = None, event: Any = None) -> Observations:
    """The sample, from two ends, from times and events, or from one object that holds it all."""
    if isinstance(left, Observations):
        return left
    if right is not None and event is not None:
        raise ValueError(
            "Give either right, for intervals, or event, for times. Give any weights as weights=."
        )
    name = _name_of(left) if right is None else ""  # neither of two ends names the axis
    if right is None and event is None:
        left, right, weights, event = _parts_of(recognise(left), weights)
    if event is None:
        given = {"left": containers.collected(left), "right": containers.collected(right)}
        _refuse_flags_as_ends(*given.values())
        (left, right), unit = on_one_axis(given, infinite=True)
        validation.require_equal_lengths(left, right, "left and right")
        validation.require_ordered(left, right)
    else:
        given = {"time": left, "event": event}
        (left,), unit = on_one_axis({"time": left})
        happened = _flags(event)
        validation.require_equal_lengths(left, happened, "time and event")
        right = np.where(happened, left, np.inf)
    return Observations(left, right, _weights(weights, len(left), given), unit, name)


def recorded_observations(left: Any, right: Any, weights: Any, event: Any, **facts: Any) -> Observations:
    """The sample, for a function that takes censored data, with the facts that `recording.with_facts` takes."""
    if (entry := facts.get("entry")) is not None:
        if hasattr(left, "num_censored") and left.num_censored():
            raise ValueError(
                "CensoredData reorders its rows, so entry cannot be matched to them. Pass time and event=."
            )
        if disorder := containers.disorder_among({"the times": left, "entry": entry}):
            warn_of_reading(disorder)
    if right is None and event is None and (entry is not None or facts.get("rounded") is not None):
        left = containers.collected(left)
        if not holds_rows(left):  # no row is censored, so there is no need to say which
            return _cautioned(with_facts(_exact(left, weights), **facts), left, weights)
    return _cautioned(with_facts(_censored(left, right, weights, event), **facts), left, weights)


def holds_rows(sample: Any) -> bool:
    """Whether it has one of the forms of censored data."""
    if isinstance(sample, Observations):
        return sample.right is not sample.left or sample.censored
    form = recognise(sample)
    return form.is_pair or bool(form.ends)


def exact_pair(x: Any, y: Any, weights: Any, names: tuple[str, str]) -> Pair:
    """Two samples of exact values, in one unit. `weights` is None, or has those of each."""
    first, second = (
        _cautioned(_exact(sample, own, name), sample, own, name)
        for sample, own, name in zip((x, y), _two_weights(weights, names), names, strict=True)
    )
    return _in_one_unit(first, second, names)


def censored_pair(x: Any, y: Any, weights: Any, names: tuple[str, str]) -> Pair:
    """As `exact_pair`, but either may be censored."""
    first, second = map(either_form, (x, y), _two_weights(weights, names), names)
    return _in_one_unit(first, second, names)


def either_form(sample: Any, weights: Any, name: str) -> Observations:
    """One of several samples, exact or censored. An error or a caution begins with its name."""
    if weights is not None and hasattr(sample, "num_censored") and sample.num_censored():
        raise ValueError(
            f"CensoredData reorders its rows, so weights cannot be matched to {name}. Pass (time, event) with "
            "the weights, or fit_censored(left, right, counts)."
        )
    try:
        sample = containers.collected(sample)
        rows = _censored(sample, weights=weights) if holds_rows(sample) else _exact(sample, weights)
    except ValueError as problem:
        raise ValueError(f"In {name}: {problem}") from None
    return _cautioned(rows, sample, weights, name)


def _two_weights(weights: Any, names: tuple[str, str]) -> Any:
    if weights is None:
        return None, None
    is_pair = isinstance(weights, tuple | list) or getattr(weights, "ndim", 0) == 2
    if not is_pair or len(weights) != 2 or any(map(np.isscalar, weights)):
        raise ValueError(
            f"weights must be a pair: (the weights of {names[0]}, the weights of {names[1]}). Either may be None."
        )
    return weights


def _in_one_unit(first: Observations, second: Observations, names: tuple[str, str]) -> Pair:
    if first.unit == second.unit:
        return first, second
    if not (first.unit and second.unit):
        raise ValueError(
            f"Only one of {names[0]} and {names[1]} holds durations; the other holds plain numbers, whose unit is "
            "unknown. Give both as durations, or both as numbers."
        )
    unit = first.unit
    if not (first.censored or second.censored):  # the unit that suits both together
        unit = durations.unit_for(
            *(each.left * durations.SECONDS_IN[str(each.unit)] for each in (first, second))
        )
    return first.in_unit(unit), second.in_unit(unit)


def _name_of(column: Any) -> str:
    """The name of a Series. That of a Series of counts is "count", and its values are in the index."""
    name = getattr(column, "name", None)
    if name in NAMES and containers.is_series(column):
        name = column.index.name
    return name if isinstance(name, str) else ""


def _parts_of(form: Form, weights: Any) -> tuple[Any, Any, Any, Any]:
    """Left, right, weights and event, from one object that holds the whole sample."""
    if form.is_pair:
        time, event = form.data
        if "cens" in str(name := getattr(event, "name", "")).casefold():
            warn_of_reading(
                f"In {name!r}, 1 or True is taken as an event. If it means censored, pass event=(flags == 0)."
            )
        return time, None, weights, event
    form, counts = _with_counts(form, weights, "left")
    if form.ends:
        return *form.ends, counts, None
    if counts is not weights:
        return form.data, form.data, counts, None
    raise ValueError(
        "Say which rows are censored: give the intervals' right ends as right, or flags as event=, with 1 or "
        "True where the event was seen."
    )


def _with_counts(form: Form, weights: Any, name: str) -> tuple[Form, Any]:
    """The values and their weights, which come from the object itself if it is a table of counts."""
    counted = form.counted
    if counted is None:
        return form, weights
    if not counted.likely or (containers.is_series(form.data) and weights is not None):
        warn_of_reading(
            f"The numbers in {name} are taken as the values, but they may be counts of its index. If they are, "
            f"pass {name}.to_dict(); if not, {name}.to_numpy()."
        )
        return form._replace(ends=None), weights
    if weights is not None:
        raise ValueError(f"{name} holds values with their counts, which are the weights. Leave out weights.")
    if not counted.sure:
        warn_of_reading(
            f"{name} is taken as counts of the values in its index. If that is right, pass {name}.to_dict(); "
            f"if its numbers are the values, {name}.to_numpy()."
        )
    return form._replace(data=counted.values), counted.counts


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
    if containers.is_boolean(right):
        raise ValueError(f"right is Boolean, but must hold the intervals' right ends. {advice}")
    if len(starts) == len(ends) and (wrong := starts > ends).any():
        raise ValueError(
            f"In {validation.row_name(wrong.argmax())}, left is greater than right, which holds only 0 or 1. {advice}"
        )


def _weights(weights: Any, length: int, beside: dict[str, Any]) -> Array | None:
    """The checked weights for the columns `beside`, which are given by name."""
    weights = containers.collected(weights)
    array = validation.weights_for(weights, length, next(iter(beside)))
    if disorder := containers.disorder_among({**beside, "weights": weights}):
        warn_of_reading(disorder)
    if array is not None and containers.is_boolean(weights):
        warn_of_reading(
            f"The weights are Boolean: True is taken as 1 and False as 0, which leaves out {(array == 0).sum():,} "
            f"of {length:,} rows. If they say which times are events, use fit_censored(time, event=flags)."
        )
    return array
