"""Telling our keys from those that mail programs and course sites add to a link."""

from __future__ import annotations

import re
from collections.abc import Iterator
from urllib.parse import parse_qsl

from ..data.facts import FACTS
from ..data.simulate import FAMILIES
from ..fits.model import Type
from ..fits.models import PARAMETERS

SIMULATION = ("n", "seed", "scheme", "intensity", "cured", "lateness", "rounding", "grid", "shift", "stretch")
KEYS = (
    *("example", "family", *SIMULATION, *FACTS),
    *(f"true_{parameter.name}" for family in FAMILIES.values() for parameter in family.parameters),
    *("model", "method", "race", *PARAMETERS),
    *(f"fixed_{name}" for name, parameter in PARAMETERS.items() if parameter.type is Type.SHARE),
    *("tab", "mode", "step", "view", "upload"),
)
VIEWS = ("calm", "all")
LOOKALIKES = ("tag", "share", "more", "gid", "guid")  # common on other sites, and so not taken for slips


def pairs_in(link: str) -> Iterator[tuple[str, str]]:
    """The keys that have a value, from a query or a whole address."""
    query = re.sub(r"^[^?&=]*\?", "", link.strip()).partition("#")[0]
    for key, value in parse_qsl(query):
        # Each pass through HTML turns "&" into "&amp;", and some sites append their keys with a second "?".
        key, value = re.sub(r"^(amp;)+", "", key), value.partition("?")[0]
        if value and (key != "view" or value in VIEWS):  # other sites have views too
            yield key, value


def meant_by(key: str) -> str | None:
    """Our key of which this one is a near miss, if there is one."""
    key = key.strip().lower()
    if key in KEYS:
        return key
    if key in LOOKALIKES:
        return None
    return next((ours for ours in KEYS if _one_slip_apart(key, ours)), None)


def _one_slip_apart(typed: str, ours: str) -> bool:
    """Whether they differ by one letter that is added, dropped or changed, or by two that are swapped."""
    shorter = min(len(typed), len(ours))
    same = next((i for i in range(shorter) if typed[i] != ours[i]), shorter)
    if same == 0 or shorter < 3:
        return False  # "code" is not a slip for "mode", nor "ns" for "n"
    typed, ours = typed[same:], ours[same:]
    added = typed[1:] == ours
    dropped = typed == ours[1:]
    changed = typed[1:] == ours[1:]
    swapped = typed[:2] == ours[:2][::-1] and typed[2:] == ours[2:]
    return added or dropped or changed or swapped
