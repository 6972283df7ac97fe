"""The user's choices about a table, by the fields of `Roles` and `Format`: from keywords, and in words."""

from __future__ import annotations

import datetime
import math
import numbers
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from ...data.facts import FACTS, NONE, WEIGHTINGS
from ...data.reading.doubts import Choices
from ...data.reading.formats.text.separators import SEPARATORS
from ...data.reading.roles.layouts import LAYOUTS, NEEDED
from ...data.reading.roles.roles import DATE_ORDERS, Roles
from ...data.reading.table import Format, listing, quoted
from ...observations.durations import is_duration
from ...observations.recording import CELL_STARTS

FORM = tuple(field.name for field in fields(Format))
KEYWORDS = (*(field.name for field in fields(Roles) if field.name not in FACTS), *FORM)  # that need a table
FACT_KEYWORDS = (*FACTS, "bounds")  # that go with any data
SAMPLE = NEEDED  # the columns that hold it
LEADING = {layout.needs[0] for layout in LAYOUTS.values()}  # one of these is named whenever the sample is
COUNTS = ("tested", "event_count")  # with one of these, the layout itself says how many a row stands for
EXPLAINING = {  # the choices that say how to understand a column, and so end with it
    "event": ("event_value", "unmarked"),
    "positive": ("event_value", "unmarked"),
    "kind": ("kind_codes", "unmarked"),
}
DATING = ("until", "dates")  # these go with any two columns of dates
COMPANIONS = ("below", "limit", "weights", "group")  # which are guessed only while the sample is
BESIDE = (*COMPANIONS, "level", "versus")
SHOWN = (*SAMPLE, *DATING, "kind_codes", *BESIDE)  # on the page, to change one of these is to choose them all
LISTS = ("event_value", "missing", "skip")
WORDS: dict[str, dict[Any, Any]] = {  # the keywords that take one of a few values, and what those stand for
    "open_left": {"zero": 0.0, "infinite": -math.inf},
    "unmarked": {"kept": "kept", "missing": "missing"},
    "dates": {order: order for order in DATE_ORDERS},
    "rounded": {way: way for way in (*CELL_STARTS, NONE)},
    "weighting": {kind: kind for kind in (*WEIGHTINGS, NONE)},
    "header": {True: True, False: False},
    "decimal": {"point": "point", "comma": "comma", ".": "point", ",": "comma"},
    "separator": {word: name for name, mark in SEPARATORS.items() for word in (name, mark) if word},
}
PHRASES = {
    "column": "values in {}",
    "left": "from {}",
    "right": "to {}",
    "time": "time in {}",
    "event": "event in {}",
    "kind": "kind in {}",
    "positive": "positive in {}",
    "tested": "tested in {}",
    "event_count": "event count in {}",
    "censored_count": "censored count in {}",
    "start": "start in {}",
    "end": "end in {}",
    "until": "blank ends run until {}",
    "below": "{} marks limits",
    "level": "only the group {}",
    "event_value": "{} is the event",
    "unmarked": "blank flags: {}",
    "open_left": "open left ends at {}",
    "missing": "codes for missing: {}",
    "skip": "rows to skip: {}",
    "entry": "entry in {}",
}
LABELS = {"column": "Values", "event_count": "Events", "censored_count": "Censored"}


def label_of(role: str) -> str:
    """Of the control that chooses its column."""
    return LABELS.get(role, role.capitalize())


def from_keywords(keywords: Mapping[str, Any], *, for_file: bool) -> dict[str, Any]:
    """Python has numbers and lists where the command line has only text."""
    for name in keywords:
        if name not in (known := (*KEYWORDS, *FACT_KEYWORDS)):
            raise TypeError(f"There is no keyword {name!r}. Those for a table are {', '.join(known)}.")
    given = {name: value for name, value in keywords.items() if value is not None}
    if (bounds := given.pop("bounds", None)) is not None:
        if given.keys() & {"lower_bound", "upper_bound"}:
            raise ValueError("Give either bounds, or lower_bound and upper_bound.")
        if not isinstance(bounds, tuple | list | np.ndarray) or np.shape(bounds) != (2,):
            raise ValueError(f"bounds must be a pair, (low, high), such as (0, None); not {bounds!r}.")
        for name, bound in zip(("lower_bound", "upper_bound"), bounds, strict=True):
            given[name] = NONE if bound is None else bound
    return {name: _choice(name, value, for_file) for name, value in given.items()}


def _choice(name: str, value: Any, for_file: bool) -> Any:
    if name in LISTS and isinstance(value, list | tuple | set | range | np.ndarray):
        return ",".join(_choice(name, each, for_file) for each in value) or "none"
    if name == "kind_codes" and isinstance(value, Mapping):
        return _kind_codes(value, for_file)
    if name == "until" and isinstance(value, datetime.date | np.datetime64):
        return str(value).removesuffix(" 00:00:00")
    if name in FACTS and name != "entry" and is_duration(value):
        raise ValueError(f"Give {name} as a number, in the unit that the axis shows.")
    if not isinstance(value, str | numbers.Real | np.bool_):
        raise ValueError(
            f"{name} takes one name or value, not a {type(value).__name__}. Put the columns in one table, as "
            'in explore({"x": x, "n": counts}, column="x", weights="n").'
        )
    if name not in WORDS:
        is_boolean = isinstance(value, bool | np.bool_)
        # A table that came from Python holds Booleans as numbers.
        return str(int(bool(value)) if is_boolean and not for_file else value)
    if value not in WORDS[name]:
        raise ValueError(f"{name} is {value!r}, which is none of {listing(map(str, WORDS[name]))}.")
    return WORDS[name][value]


def _kind_codes(codes: Mapping[str, Any], for_file: bool) -> str:
    """From each kind's code, or its list of codes."""
    return ",".join(
        f"{kind}={_choice('kind_codes', code, for_file)}"
        for kind, given in codes.items()
        for code in (given if isinstance(given, list | tuple | set) else [given])
    )


def in_words(choices: Choices) -> dict[tuple[str, ...], str]:
    """A phrase for each choice that can be undone by itself. Those of columns are made and undone together."""

    def phrase(name: str) -> str:
        value = choices[name]
        if isinstance(value, bool):
            return f"{name}: {'yes' if value else 'no'}"
        if name == "until" and value == NONE:
            return "blank ends: left out"
        if name == "kind_codes":
            return f"kinds: {value.replace(',', ', ')[:100]}"
        if name == "dates" or (name in FACTS and name != "entry"):
            return f"{name.replace('_', ' ')}: {value[:30]}"
        text = quoted(value) if isinstance(value, str) else f"{value:g}".replace("-inf", "−∞")
        return PHRASES.get(name, f"{name}: {{}}").format(text)

    columns = tuple(name for name in (*SAMPLE, *BESIDE) if name in choices)
    sets = [columns, *((name,) for name in choices if name not in columns)]
    return {names: ", ".join(map(phrase, names)) for names in sets if names}
