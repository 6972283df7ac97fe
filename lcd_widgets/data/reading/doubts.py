"""A choice that the table does not settle, and the answers that would."""

from __future__ import annotations

import math
import shlex
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

Choices = Mapping[str, Any]  # by the fields of `Roles` or of `Format`


class Answer(NamedTuple):
    label: str  # on its button
    choices: Choices


class Doubt(NamedTuple):
    text: str  # names the columns, the reading that was taken, and the other one
    answers: tuple[Answer, ...] = ()  # the reading that was taken comes first

    def sentence(self, spell: Callable[[Choices], str]) -> str:
        """With the answers, as flags or as keywords."""
        ways = "; or ".join(spell(answer.choices) for answer in self.answers)
        return f"{self.text} To settle it: {ways}." if ways else self.text


def _given(choices: Choices) -> dict[str, Any]:
    """The choices that are made, with the values that a user would type."""
    given = {name: value for name, value in choices.items() if value is not None}
    if "open_left" in given:
        given["open_left"] = "infinite" if math.isinf(given["open_left"]) else "zero"
    return given


def as_flags(choices: Choices) -> str:
    def flag(name: str, value: Any) -> str:
        name = name.replace("_", "-")
        if isinstance(value, bool):
            return f"--{'' if value else 'no-'}{name}"
        # A terminal would obey control characters.
        text = "".join(each if each.isprintable() else "?" for each in str(value))
        return f"--{name}{'=' if text.startswith('-') else ' '}{shlex.quote(text)}"

    return " ".join(flag(name, value) for name, value in _given(choices).items())


def as_keywords(choices: Choices) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in _given(choices).items())
