"""What a search for one layout has found, and how much the table speaks for it."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

from ..doubts import Answer


class Evidence(Enum):
    SETTLED = auto()  # the reading is taken
    LIKELY = auto()  # it is taken, with a doubt
    POSSIBLE = auto()  # it is offered, in a doubt about the plainer reading
    SLIGHT = auto()  # it is offered only if the plainer reading is in doubt anyway


class Finding(NamedTuple):
    evidence: Evidence
    text: str  # names the columns, and says what they may mean
    answers: list[Answer]  # the likeliest first
