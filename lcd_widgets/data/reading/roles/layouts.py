"""The ways in which a table can hold a sample, the roles that say each, and the function that reads it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from . import follow_up, inspections, kinds, two_dates, values
from .ends import Ends
from .roles import Roles


class Layout(NamedTuple):
    name: str
    title: str
    meaning: str  # of its rows, in one line
    header: tuple[str, ...]  # of the example. Its columns have the roles of `needs`, and then those of `may`
    rows: tuple[tuple[str, ...], tuple[str, ...]]
    read: Callable[..., Ends]  # takes a `Reading`, and the names of the columns that it needs
    needs: tuple[str, ...]  # fields of `Roles`
    may: tuple[str, ...] = ()  # besides weights, groups, entry, rounding and bounds, which go with any


_LAYOUTS = (
    Layout(
        "values",
        "Values",
        "Each row is one value, which may be written as 12+, <5 or 10-20.",
        ("value",),
        (("4.1",), ("12+",)),
        read=values.one_column,
        needs=("column",),
        may=("below", "limit", "open_left"),
    ),
    Layout(
        "two-ends",
        "Two ends",
        "Each value lies between two ends. A blank end is open, and equal ends are an exact value.",
        ("left", "right"),
        (("2", "5"), ("7", "")),
        read=values.two_ends,
        needs=("left", "right"),
        may=("open_left",),
    ),
    Layout(
        "time-and-event",
        "Time and event",
        "At each time either the event happened, or the row was last seen without it.",
        ("time", "event"),
        (("41", "1"), ("130", "0")),
        read=follow_up.time_and_event,
        needs=("time", "event"),
        may=("event_value", "unmarked"),
    ),
    Layout(
        "kind-with-time",
        "Time and kind of censoring",
        "A column says whether each time is exact, left-censored or right-censored.",
        ("time", "kind"),
        (("3.5", "exact"), ("6.1", "left")),
        read=kinds.with_a_time,
        needs=("time", "kind"),
        may=("kind_codes", "unmarked", "open_left"),
    ),
    Layout(
        "kind-with-ends",
        "Two ends and kind of censoring",
        "A column says exact, left, right or interval. Only an interval needs both ends.",
        ("time 1", "time 2", "kind"),
        (("7.4", "", "right"), ("9.2", "11", "interval")),
        read=kinds.with_two_ends,
        needs=("left", "right", "kind"),
        may=("kind_codes", "unmarked", "open_left"),
    ),
    Layout(
        "one-inspection",
        "One inspection",
        "Each row was inspected once, and says whether the event had happened by then.",
        ("day", "positive"),
        (("97", "no"), ("130", "yes")),
        read=inspections.one_inspection,
        needs=("time", "positive"),
        may=("event_value", "unmarked", "open_left"),
    ),
    Layout(
        "tested-and-positive",
        "Tested and positive",
        "At each time so many were inspected once, and in so many the event had happened by then.",
        ("age", "tested", "positive"),
        (("2", "40", "3"), ("5", "52", "14")),
        read=inspections.tested_and_positive,
        needs=("time", "tested", "positive"),
        may=("open_left",),
    ),
    Layout(
        "life-table",
        "Life table",
        "At each time so many had the event, and so many were last seen without it.",
        ("month", "events", "censored"),
        (("3", "2", "1"), ("6", "5", "3")),
        read=follow_up.life_table,
        needs=("time", "event_count", "censored_count"),
    ),
    Layout(
        "two-dates",
        "Two dates",
        "The time is the days from start to end. A blank end was still running on a closing date.",
        ("start", "end"),
        (("2021-01-14", "2021-02-24"), ("2021-02-20", "")),
        read=two_dates.read,
        needs=("start", "end"),
        may=("event", "until", "dates", "event_value", "unmarked"),
    ),
)
LAYOUTS = {layout.name: layout for layout in _LAYOUTS}
# These only say how to understand cells. They point to no layout, and one that has no use for them ignores them.
CODINGS = ("event_value", "unmarked", "open_left", "kind_codes", "dates")
NEEDED = tuple(dict.fromkeys(role for layout in _LAYOUTS for role in layout.needs))
LAYOUT_ROLES = tuple(dict.fromkeys([*NEEDED, *(role for layout in _LAYOUTS for role in layout.may)]))


def _given(roles: Roles) -> list[str]:
    return [role for role in LAYOUT_ROLES if role not in CODINGS and getattr(roles, role) is not None]


def _with_room_for(given: Iterable[str]) -> list[Layout]:
    return [layout for layout in _LAYOUTS if {*given} <= {*layout.needs, *layout.may}]


def layout_of(roles: Roles) -> Layout | None:
    """The layout that these roles say in full, if there is one."""
    given = _given(roles)
    return next((layout for layout in _with_room_for(given) if {*layout.needs} <= {*given}), None)


def require_a_layout(roles: Roles, spell: Callable[[str], str] = str, prefix: str = "The choices ") -> None:
    """Refuses roles that do not go together. They may also leave the sample to be guessed."""

    def joined(names: Iterable[str]) -> str:
        *others, last = map(spell, names)
        return f"{', '.join(others)} and {last}" if others else last

    def said(layout: Layout) -> str:
        first, *others = layout.needs
        return f"{spell(first)} with {joined(others)}" if others else spell(first)

    given = _given(roles)
    if layout_of(roles) or not given:
        return
    if not (possible := _with_room_for(given)):
        if len(whole := [layout for layout in _LAYOUTS if {*layout.needs} <= {*given}]) == 1:
            extra = [role for role in given if role not in (*whole[0].needs, *whole[0].may)]
            homes = "; or ".join(map(said, _with_room_for(extra[:1])))
            raise ValueError(
                f"{prefix}{joined([*whole[0].needs, extra[0]])} do not go together. "
                f"Leave out {spell(extra[0])}, or give it with {homes}."
            )
        raise ValueError(f"Give only one of {'; '.join(map(said, whole or _LAYOUTS))}.")
    first, *others = possible
    if len(first.needs) == 1:  # one column can be guessed
        return
    all_of_them = "both" if len(first.needs) == 2 else "them all"
    ways = f" Or give {'; or '.join(map(said, others))}." if others else ""
    raise ValueError(f"{prefix}{joined(first.needs)} go together. Give {all_of_them}.{ways}")
